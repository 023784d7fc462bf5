"""Whatever a user does, in whatever order: an answer or a refusal, and nothing lost in saving."""

import contextlib
import random

import numpy as np
import pandas as pd
import pytest

import qcore
from qcore import QcoreError
from qcore.estimators import METHODS, reversals
from qcore.network import edits
from qcore.network.opening import open_network
from qcore.project import document
from qcore.project.datafile import DataFile
from qcore.project.project import Project


def data_file(seed):
    rng = np.random.default_rng(seed)
    frame = pd.DataFrame(
        {
            "size": rng.normal(size=40).round(2),
            "rooms": rng.integers(1, 4, 40),
            "mood": rng.choice(["low", "medium", "high"], 40),
            "pet": rng.choice(["cat", "dog", "owl"], 40),
            "day": pd.Timestamp("2020-01-01") + pd.to_timedelta(rng.integers(0, 99, 40), "D"),
            "count": rng.integers(0, 4, 40),
        }
    )
    return DataFile("a.csv", frame.mask(rng.random(frame.shape) < 0.1).to_csv(index=False).encode())


def any_edit(network, rng):
    one, other = rng.choice(network.names), rng.choice(network.names)
    labels, fresh = list(network.levels(one)), f"v{rng.randrange(4)}"
    given = {parent: rng.choice(network.levels(parent)) for parent in network.parents(one)}
    rules = [None, qcore.Quantiles(2), qcore.Mdl(other, 1), qcore.Cuts([0, 2]), qcore.Levels()]
    choices = [
        *[(edits.set_arrow, one, rng.choice("+-?"), other)] * 5,
        (edits.remove_arrow, one, other),
        (edits.set_rule, one, rng.choice(rules)),
        (edits.order_levels, one, rng.sample(labels, len(labels))),
        (edits.merge_levels, one, labels[: rng.choice([1, 2])], fresh),
        (edits.name_bins, one, [f"bin {at}" for at in range(len(labels))]),
        (edits.add_variable, fresh, ["no", "yes"]),
        (edits.rename_variable, one, rng.choice([fresh, other, "size"])),
        (edits.remove_variable, rng.choice([fresh, one])),
        (edits.set_weight, network.name_of("count"), rng.choice(["frequency", "sampling"])),
        (edits.set_missing, one, labels[:1]),
        *[(edits.judge, qcore.Judgement(one, given, [rng.random() for _ in labels]))] * 2,
        (lambda n: edits.set_settings(n, method=rng.choice(METHODS), relearn=rng.random() < 0.5),),
        (lambda n: edits.set_settings(n, gaps=rng.choice(["drop", "em"])),),
    ]
    edit, *arguments = rng.choice(choices)
    return edit(network, *arguments)


@pytest.mark.parametrize("seed", range(8))
def test_any_run_of_edits(seed):
    rng, source = random.Random(seed), data_file(seed)
    network = open_network(source, Project.new())
    for _ in range(25):
        with contextlib.suppress(QcoreError):
            network = open_network(source, any_edit(network, rng))
    assert network.project != Project.new()

    saved = document.dump(source, edits.pin_defaults(network), with_data=True)
    reopened, settings = open_network(*document.load(saved)), network.project.settings
    assert reopened.nodes == network.nodes
    for family in network.families():
        name = family.child.name
        pd.testing.assert_frame_equal(reopened.table(name), network.table(name))
        if settings.method != "stand":
            table = family.probabilities(settings.method, settings.prior)
            assert reversals(table, family.signs).max(initial=0) < 1e-7
    last = (network.nodes or network.names)[-1]
    for use in (
        lambda: network.notes,
        lambda: qcore.verdicts(network),
        lambda: qcore.log_loss(network, sizes=10, replications=2).answers(),
        lambda: qcore.predict(network, source.content, last),
        lambda: qcore.suggest(network, last),
        lambda: qcore.read_network(qcore.network_text(network, "dne").encode()),
    ):
        with contextlib.suppress(QcoreError):
            use()
