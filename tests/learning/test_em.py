import itertools

import numpy as np
import pytest
from scipy.special import xlogy

from qcore import progress
from qcore.estimators import METHODS, estimate, reversals
from qcore.learning import em, incomplete
from qcore.learning.dataset import CptSpec, Dataset
from qcore.learning.fit import fit_tables
from qcore.learning.identifiability import unidentified
from qcore.learning.incomplete import linked_groups, prepare
from tests.inference.agrum import as_agrum, learner_for, table_of
from tests.inference.brute import blanked, drawn, full_joint, margin, node, outlines_of, random_net

pytestmark = pytest.mark.filterwarnings("error")


def random_case(rng, rows=30, signs="+-?", nodes=5):
    net = random_net(rng, nodes, least_levels=2, zeros=0)
    specs = outlines_of(net, lambda: str(rng.choice(list(signs))))
    codes = drawn(net, rows, rng)
    spared = {name: codes[name] for name in net if rng.random() < 0.25}
    return net, specs, Dataset(blanked(codes, 0.3, rng) | spared, rng.integers(0, 4, rows) / 2)


def each_row(samples):
    for at, weight in enumerate(samples.weights):
        yield {name: codes[at] for name, codes in samples.codes.items()}, weight


def with_tables(net, tables):
    return {name: node(tables[name], *entry.parents) for name, entry in net.items()}


def below(net, name):
    children = [child for child, entry in net.items() if name in entry.parents]
    return {name}.union(*(below(net, child) for child in children))


def brute_counts(net, samples, child):
    total = np.zeros(net[child].table.shape)
    for row, weight in each_row(samples):
        if any(row[name] >= 0 for name in below(net, child)):
            joint = full_joint(net, row)
            total += weight * margin(net, joint, [*net[child].parents, child]) / joint.sum()
    return total


def engine(group, samples, method, prior=1.0):
    complete = [samples.counts(spec) for spec in group]
    return em.Em(group, prepare(group, samples), complete, method, prior)


def test_expected_counts_equal_brute_force():
    rng, seen = np.random.default_rng(0), 0
    for _ in range(15):
        net, specs, samples = random_case(rng, 15, nodes=6)
        found = {o.child: samples.counts(o) for o in specs}
        for group in linked_groups(specs, samples):
            tables = [net[o.child].table[None] for o in group]
            counts, _ = prepare(group, samples).counts(tables, np.arange(1))
            found.update(zip((o.child for o in group), counts, strict=True))
            seen += len(group)
        for name in net:
            np.testing.assert_allclose(found[name][0], brute_counts(net, samples, name), atol=1e-10)
    assert seen > 50


@pytest.mark.parametrize("method", ["stand", "cml"])
def test_the_penalised_likelihood_never_falls(method):
    rng, gains = np.random.default_rng(1), []
    for _ in range(5):
        net, specs, samples = random_case(rng, 20, "+-", nodes=4)
        for group in linked_groups(specs, samples):
            fit, heights = engine(group, samples, method, 0.5), []
            for state in itertools.islice(fit.rounds([net[o.child].table[None] for o in group]), 8):
                tables = {o.child: table[0] for o, table in zip(group, state.tables, strict=True)}
                now = with_tables(net, {name: e.table for name, e in net.items()} | tables)
                rows = sum(w * np.log(full_joint(now, row).sum()) for row, w in each_row(samples))
                heights.append(rows + sum(xlogy(0.5, table).sum() for table in tables.values()))
            assert np.diff(heights).min(initial=0) > -1e-7
            gains.append(heights[-1] - heights[0])
    assert max(gains) > 0.05


@pytest.mark.parametrize("method", METHODS)
def test_the_result_is_a_fixed_point_that_obeys_every_sign(method):
    rng = np.random.default_rng(2)
    for _ in range(3):
        net, specs, samples = random_case(rng, nodes=4)
        fitted = fit_tables(specs, samples, method, 1.0, "em")
        assert not fitted.not_converged
        result = with_tables(net, {name: table[0] for name, table in fitted.tables.items()})
        for o in specs:
            again = estimate(brute_counts(result, samples, o.child), o.signs, method)
            np.testing.assert_allclose(result[o.child].table, again, atol=1e-3)
            if method != "stand":
                assert reversals(result[o.child].table, o.signs).max(initial=0) < 1e-9


@pytest.mark.filterwarnings("ignore")
def test_unconstrained_em_agrees_with_pyagrum_from_the_same_start():
    gum = pytest.importorskip("pyagrum")
    rng = np.random.default_rng(3)
    net = random_net(rng, 5, least_levels=2, zeros=0)
    samples = Dataset(blanked(drawn(net, 80, rng), 0.2, rng))
    start = with_tables(
        net, {n: rng.dirichlet([5] * len(e.labels), e.table.shape[:-1]) for n, e in net.items()}
    )
    peer = as_agrum(gum, start)
    learner = learner_for(gum, peer, samples.codes)
    learner.useEMWithDiffCriterion(1e-9, 0.0)
    learner.fitParameters(peer)

    specs = outlines_of(net)
    ours = {o.child: estimate(samples.counts(o)[0], o.signs, "stand") for o in specs}
    for group in linked_groups(specs, samples):
        tables = [start[o.child].table[None] for o in group]
        *_, last = engine(group, samples, "stand").rounds(tables, 1e-8)
        ours.update((o.child, table[0]) for o, table in zip(group, last.tables, strict=True))
    for name, entry in net.items():
        np.testing.assert_allclose(ours[name], table_of(peer, name, entry.parents), atol=1e-4)


@pytest.mark.parametrize("method", METHODS)
def test_it_is_consistent_where_dropping_rows_is_biased(method):
    rng = np.random.default_rng(4)
    net = {"x": node([0.5, 0.5]), "y": node([[0.7, 0.3], [0.35, 0.65]], "x")}
    codes = drawn(net, 100_000, rng)
    codes["x"][rng.random(100_000) < np.where(codes["y"], 0.7, 0.1)] = -1

    def error(gaps):
        fitted = fit_tables(outlines_of(net, lambda: "+"), Dataset(codes), method, 1.0, gaps)
        return max(np.abs(fitted.tables[name][0] - net[name].table).max() for name in net)

    assert error("em") < 0.01
    assert error("drop") > 0.2


def test_with_no_gaps_or_gaps_in_a_leaf_alone_em_does_not_run():
    rng = np.random.default_rng(5)
    net = random_net(rng, least_levels=2)
    codes, specs = drawn(net, 50, rng), outlines_of(net, lambda: "+")
    for samples in Dataset(codes), Dataset(codes | blanked({"v6": codes["v6"]}, 0.5, rng)):
        both = [fit_tables(specs, samples, "shrink", 1.0, gaps) for gaps in ("em", "drop")]
        assert both[0].rounds == 0
        for name in net:
            np.testing.assert_array_equal(*(fitted.tables[name] for fitted in both))


def test_a_batch_gives_what_each_sample_would_and_a_weight_what_copies_would():
    rng = np.random.default_rng(6)
    _, specs, samples = random_case(rng, 60)
    owner, times = np.arange(60) % 3, rng.integers(0, 3, 60)
    batch = fit_tables(specs, Dataset(samples.codes, 1.0 * times, owner, 3), "iso", 1.0, "em")
    assert batch.rounds > 2
    for at in range(3):
        codes = {name: c.repeat(times * (owner == at)) for name, c in samples.codes.items()}
        for name, table in fit_tables(specs, Dataset(codes), "iso", 1.0, "em").tables.items():
            np.testing.assert_allclose(batch.tables[name][at], table[0], atol=1e-3)


def latent_class(rng, rows=5_000):
    net = {"h": node([0.7, 0.3])} | {n: node([[0.85, 0.15], [0.2, 0.8]], "h") for n in "abcd"}
    return net, Dataset(drawn(net, rows, rng) | {"h": np.full(rows, -1)})


@pytest.mark.parametrize("method", METHODS)
def test_signs_let_an_unobserved_variable_be_recovered(method):
    net, samples = latent_class(np.random.default_rng(7))
    fitted = fit_tables(outlines_of(net, lambda: "+"), samples, method, 1.0, "em")
    for name, entry in net.items():
        np.testing.assert_allclose(fitted.tables[name][0], entry.table, atol=0.04)


@pytest.mark.parametrize("method", METHODS)
def test_judgements_hold_and_a_judged_zero_gives_way_to_a_row_that_refutes_it(method):
    sure = np.array([[1e6, 0], [0, 1e6]])
    specs = [CptSpec("x", (), (), (2,)), CptSpec("y", ("x",), ("+",), (2, 2), sure)]
    codes = {"x": np.full(100, -1), "y": (np.arange(100) < 80) * 1}
    fitted = fit_tables(specs, Dataset(codes), method, 1.0, "em")
    np.testing.assert_allclose(fitted.counts["x"], [[20, 80]])
    np.testing.assert_allclose(fitted.tables["y"][0], np.eye(2), atol=1e-9)

    specs[1] = CptSpec("y", ("x",), ("+",), (2, 2), np.array([[10.0, 0], [10, 0]]))
    fitted = fit_tables(specs, Dataset(codes), method, 1.0, "em")
    assert fitted.counts["y"][..., 1].sum() == pytest.approx(80)


def test_prior_zero_gives_finite_tables():
    rng = np.random.default_rng(8)
    for method in "stand", "iso", "cml":
        _, specs, samples = random_case(rng, 8, nodes=4)
        for table in fit_tables(specs, samples, method, 0.0, "em").tables.values():
            np.testing.assert_allclose(table.sum(axis=-1), 1)


def test_it_shows_progress_can_be_interrupted_and_owns_up(monkeypatch):
    net, samples = latent_class(np.random.default_rng(9), 200)
    arguments = outlines_of(net, lambda: "+"), samples, "iso", 1.0
    shares = []
    with progress.watching(shares.append):
        fit_tables(*arguments, "em")
    assert shares == sorted(shares)
    assert len(set(shares)) > 5

    def stop(share):
        if share > 0.3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), progress.watching(stop):
        fit_tables(*arguments, "em")

    monkeypatch.setattr(em, "MAX_ROUNDS", 2)
    assert fit_tables(*arguments, "em").not_converged == set(net)

    monkeypatch.setattr(incomplete, "_SMALL_TREE", 1)
    monkeypatch.setattr(incomplete, "_MAX_WORK", 1)
    dense, dropped = (fit_tables(*arguments, gaps) for gaps in ("em", "drop"))
    assert dense.crowded == set(net)
    np.testing.assert_array_equal(dense.tables["a"], dropped.tables["a"])


@pytest.mark.parametrize(
    ("signs", "judged", "reason"),
    [
        ("", False, "unseen"),
        ("???", False, "unlabelled"),
        ("++", False, "too few"),
        ("+??", False, None),
        ("??", True, None),
    ],
)
def test_an_unobserved_variable_that_nothing_identifies_is_found(signs, judged, reason):
    elicited = np.array([[8.0, 2], [2, 8]]) if judged else None
    children = [CptSpec(f"c{at}", ("h",), (s,), (2, 2), elicited) for at, s in enumerate(signs)]
    assert unidentified([CptSpec("h", (), (), (2,)), *children], ["h"]).get("h") == reason
