import re
from xml.etree import ElementTree

import numpy as np
import pytest

from qcore.errors import QcoreError
from qcore.inference.bayesnet import Node
from qcore.io.networks.contents import NetworkFile, Ranges
from qcore.io.networks.files import FORMATS, read
from qcore.io.networks.syntax.words import identifiers

WORDS = ["low", "High", "lot size", "lot_size", "table", "node x", "united_states", "label", "1"]
WORDS += [
    "growth potential",
    "≤ 5",
    "(3.5, 7]",
    "-1",
    "体重",
    "é",
    "🐟",
    'say "no"',
    "a; {b}",
    "a|b",
]
WORDS += ["50%", "%20", "\\u0041", "a: b", "// x", "/*", "<b>&amp;", "'q'", "x" * 45, "data = ("]
WORDS += ["title", "Name: x", "a\nb", "a\tb", " edge "]


def random_file(rng):
    def words(count):
        drawn = (" ".join(rng.choice(WORDS, rng.choice([1, 1, 2]))) for _ in range(count))
        return list(dict.fromkeys(drawn))

    net = {}
    for name in words(rng.integers(1, 7)):
        labels = tuple(dict.fromkeys([*words(rng.integers(1, 4)), "other"]))
        parents = tuple(map(str, rng.permutation(list(net))[: rng.integers(4)]))
        table = rng.dirichlet(np.full(len(labels), 0.1), [len(net[p].labels) for p in parents])
        net[name] = Node(labels, parents, table)
    titles = {name: " ".join(f"{words(1)[0]} ?".split()) for name in net if rng.random() < 0.5}
    places = {name: tuple(rng.integers(900, size=2)) for name in net}
    judged = {name: [f"Judged {word}" for word in words(rng.integers(3))] for name in net}
    return NetworkFile(net, titles, places, judgements=judged)


def written(file_format, *names, **more):
    net = {name: Node(("≤ 5", "> 5"), (), np.array([0.5, 0.5])) for name in names}
    return FORMATS[file_format].write(NetworkFile(net, **more))


@pytest.mark.parametrize("file_format", FORMATS)
def test_what_is_written_comes_back(file_format):
    for seed in range(80):
        file = random_file(np.random.default_rng(seed))
        text = FORMATS[file_format].write(file)
        assert text.isascii() or file_format not in ("net", "dne")
        back = read(text.encode())
        assert (list(back.net), back.titles, back.notes) == (list(file.net), file.titles, ())
        for name, node in file.net.items():
            assert (back.net[name].labels, back.net[name].parents) == (node.labels, node.parents)
            assert back.net[name].table.tolist() == node.table.tolist()
        assert (
            len({tuple(np.subtract(back.positions[n], file.positions[n])) for n in file.net}) == 1
        )


def test_identifiers_are_plain_distinct_and_stable():
    names = [
        "lot size",
        "lot_size",
        "Lot-size",
        "table",
        "lymph_node",
        "体重",
        "é",
        "<=3",
        "-1",
        "1",
    ]
    found = identifiers([*names, "x" * 40, "x" * 41], "v")
    assert all(re.fullmatch("[A-Za-z][A-Za-z0-9_]{0,29}", name) for name in found)
    assert len({name.lower() for name in found}) == 12
    assert found[:5] == ("lot_size_2", "lot_size", "Lot_size_3", "table_", "lymph_node_")


def test_net_has_the_words_that_grain_looks_for_only_where_it_should_find_them():
    text = re.sub("%.*", "", written("net", "united_states", "growth potential", "label"))
    assert [text.count(word) for word in ("states", "potential", "label")] == [3, 3, 3]


def test_a_label_that_people_see_has_no_escapes():
    assert 'label = "lymph Node status <= 2";' in written("net", "lymph node status ≤ 2")


def test_xmlbif_has_a_doctype():
    assert "<!DOCTYPE BIF [" in written("xmlbif", "a")
    assert ElementTree.fromstring(written("xmlbif", "a")).tag == "BIF"


@pytest.mark.parametrize("file_format", FORMATS)
@pytest.mark.parametrize(
    "ranges",
    [Ranges((5.5,)), Ranges((1 / 3,), True, (-1, 1e20)), Ranges((1.6e9,), True, of_dates=True)],
)
def test_ranges_come_back_exactly(file_format, ranges):
    assert read(written(file_format, "a", ranges={"a": ranges}).encode()).ranges == {"a": ranges}


@pytest.mark.parametrize("file_format", FORMATS)
def test_a_variable_with_one_level_is_left_out(file_format):
    net = {
        "a": Node(("all",), (), np.ones(1)),
        "b": Node(("x", "y"), ("a",), np.array([[0.2, 0.8]])),
    }
    back = read(FORMATS[file_format].write(NetworkFile(net)).encode()).net
    assert {name: node.table.tolist() for name, node in back.items()} == {"b": [0.2, 0.8]}
    with pytest.raises(QcoreError, match="one level"):
        FORMATS[file_format].write(NetworkFile({"a": net["a"]}))


def test_a_node_that_was_renamed_elsewhere_keeps_its_new_name():
    text = written("bif", "lot size").replace("lot_size", "area")
    assert list(read(text.encode()).net) == ["area"]
