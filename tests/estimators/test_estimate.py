"""What `estimate` promises for any counts, and what it refuses."""

import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from qcore import progress
from qcore.errors import ConvergenceError, QcoreError
from qcore.estimators import METHODS, TOLERANCE, cml, estimate
from tests.estimators.oracle import log_likelihood
from tests.estimators.tables import KINDS, random_counts, random_tables, worst_breach

ORDERED = ("iso", "cml")


def assert_sound(table, counts, signs):
    assert table.shape == counts.shape
    assert table.min() >= 0
    assert (table[counts > 0] > 0).all()
    np.testing.assert_allclose(table.sum(axis=-1), 1, rtol=0, atol=1e-14)
    assert worst_breach(table, signs) <= TOLERANCE


@pytest.mark.parametrize("prior", [1, 0.001, 0])
@pytest.mark.parametrize("kind", KINDS)
def test_tables_are_distributions_that_obey_their_signs(kind, prior):
    counts = random_counts(np.random.default_rng(0), kind, (12, 3, 2, 4, 2, 4))
    iso, most_likely = (estimate(counts, "+?-+", method, prior=prior) for method in ORDERED)
    assert_sound(iso, counts + prior, "+?-+")
    assert_sound(most_likely, counts + prior, "+?-+")
    assert log_likelihood(counts + prior, most_likely) > log_likelihood(counts + prior, iso)


@pytest.mark.parametrize("prior", [1, 0.001, 0])
def test_cml_converges_on_samples_of_real_families(data_dir, prior):
    rng = np.random.default_rng(0)
    for family in json.loads((data_dir / "families.json").read_text()):
        full = np.array(family["counts"])
        draws = [rng.multivariate_hypergeometric(full.ravel(), n, 4) for n in (20, 100)]
        counts = np.reshape(draws, (-1, *full.shape))
        assert_sound(estimate(counts, family["signs"], "cml", prior=prior), counts, family["signs"])


def test_stand_adds_the_prior_and_ignores_the_signs():
    table = estimate([[0, 2], [5, 1]], "+", "stand", prior=0.5)
    np.testing.assert_allclose(table, [[0.5 / 3, 2.5 / 3], [5.5 / 7, 1.5 / 7]])


def test_iso_weights_rows_by_their_totals_with_the_prior():
    np.testing.assert_allclose(estimate([[0, 2], [5, 1]], "+"), [[7 / 12, 5 / 12]] * 2)


@pytest.mark.parametrize("prior", [1, 0])
def test_iso_is_the_most_likely_table_for_a_binary_child(prior):
    # A third level that never occurs sends the same problem through Newton's method.
    for counts, signs in random_tables("fractional", 15, child_levels=2):
        iso = estimate(counts, signs, "iso", prior=prior)
        np.testing.assert_array_equal(estimate(counts, signs, "cml", prior=prior), iso)
        padded = np.insert(counts + prior, 2, 0, axis=-1)
        seen = padded.any(axis=-1)
        most_likely = estimate(padded, signs, "cml", prior=0)
        np.testing.assert_allclose(most_likely[seen][:, :2], iso[seen], atol=1e-9)


@pytest.mark.parametrize("method", ORDERED)
@pytest.mark.parametrize("kind", KINDS)
def test_a_table_in_order_comes_back_as_stand(kind, method):
    rng = np.random.default_rng(0)
    for counts, signs in random_tables(kind, 5):
        ordered = estimate(counts, signs, prior=0) * rng.uniform(1, 100, (*counts.shape[:-1], 1))
        expected = estimate(ordered, signs, "stand", prior=0)
        np.testing.assert_allclose(estimate(ordered, signs, method, prior=0), expected, atol=1e-10)


@pytest.mark.parametrize("method", ORDERED)
def test_a_minus_sign_is_a_flipped_axis(method):
    counts = random_counts(np.random.default_rng(0), "dense", (3, 4, 4))
    flipped = estimate(counts[:, ::-1], ["+", "+"], method)[:, ::-1]
    np.testing.assert_allclose(estimate(counts, "+−", method), flipped, atol=1e-10)


@pytest.mark.parametrize("prior", [1, 0])
@pytest.mark.parametrize("method", ["stand", *ORDERED])
def test_a_batch_equals_a_loop_however_it_is_chunked(method, prior, monkeypatch):
    counts = random_counts(np.random.default_rng(0), "sparse", (2, 7, 3, 3, 4))
    looped = np.array([[estimate(one, "+-", method, prior=prior) for one in row] for row in counts])
    whole = estimate(counts, "+-", method, prior=prior)
    monkeypatch.setattr("qcore.estimators.methods._CHUNK_CELLS", 150)
    chunked = estimate(counts, "+-", method, prior=prior)
    unique = (counts + prior > 0) | (method != "cml")
    np.testing.assert_allclose(whole[unique], looped[unique], atol=1e-9)
    np.testing.assert_allclose(chunked[unique], looped[unique], atol=1e-9)


@pytest.mark.parametrize("method", ORDERED)
class TestEmptyRows:
    def test_order_passes_through_them(self, method):
        table = estimate([[1, 1, 2], [0, 0, 0], [3, 1, 0]], "+", method, prior=0)
        np.testing.assert_allclose(table, [[0.5, 0.25, 0.25]] * 3, atol=1e-10)

    def test_they_are_as_uniform_as_their_neighbours_allow(self, method):
        counts = [[0, 0, 0], [1, 8, 1], [0, 0, 0], [0, 2, 8], [0, 0, 0]]
        expected = [[1 / 3, 0.9], [0.1, 0.9], [0.1, 2 / 3], [0, 0.2], [0, 0.2]]
        table = estimate(counts, "+", method, prior=0)
        np.testing.assert_allclose(table.cumsum(axis=1)[:, :2], expected, atol=1e-10)

    def test_a_table_with_no_data_is_uniform(self, method):
        assert (estimate(np.zeros((2, 3, 4)), "+-", method, prior=0) == 0.25).all()


@pytest.mark.parametrize("method", ORDERED)
@pytest.mark.parametrize("level", range(4))
def test_a_level_that_never_occurs_gets_no_probability(level, method):
    counts = np.insert(
        random_counts(np.random.default_rng(0), "sparse", (30, 3, 3, 3)), level, 0, -1
    )
    table = estimate(counts, "+-", method, prior=0)
    assert not table[counts.any(axis=-1), level].any()


def test_stand_is_uniform_in_an_empty_row():
    assert estimate([[0, 0], [1, 0]], "+", "stand", prior=0).tolist() == [[0.5, 0.5], [1, 0]]


@pytest.mark.parametrize("method", ["stand", *ORDERED])
@pytest.mark.parametrize(
    ("shape", "signs"),
    [((4,), ""), ((5, 4), ""), ((1, 1, 3), "+-"), ((3, 2, 1), "+-"), ((3, 2, 3), "??")],
)
def test_with_nothing_to_order_the_answer_is_the_frequencies(shape, signs, method):
    counts = np.random.default_rng(0).poisson(2, shape)
    expected = (counts + 1) / (counts + 1).sum(axis=-1, keepdims=True)
    np.testing.assert_allclose(estimate(counts, signs, method), expected)


@pytest.mark.parametrize("method", METHODS)
def test_an_empty_batch_gives_an_empty_batch(method):
    assert estimate(np.zeros((2, 0, 3, 4)), "+", method).shape == (2, 0, 3, 4)


@pytest.mark.parametrize("method", METHODS)
def test_counts_are_left_untouched(method):
    counts = random_counts(np.random.default_rng(0), "sparse", (3, 3, 3))
    counts.flags.writeable = False
    assert not np.shares_memory(estimate(counts, "-+", method, prior=0), counts)


@pytest.mark.parametrize("method", ORDERED)
@pytest.mark.parametrize("scale", [1e-200, 1e90])
def test_the_unit_of_the_counts_does_not_matter(scale, method):
    counts = random_counts(np.random.default_rng(0), "dense", (3, 3, 4))
    table = estimate(scale * counts, "++", method, prior=scale)
    np.testing.assert_allclose(table, estimate(counts, "++", method), atol=1e-10)


@pytest.mark.parametrize("method", ORDERED)
@pytest.mark.parametrize("prior", [1e-300, 1e-30, 1e-12, 1e100])
def test_extreme_priors_give_sound_tables(prior, method):
    counts = random_counts(np.random.default_rng(0), "sparse", (5, 3, 3, 4))
    assert_sound(estimate(counts, "+-", method, prior=prior), counts + prior, "+-")


def test_a_solver_that_stops_short_says_so(monkeypatch):
    monkeypatch.setattr(cml, "MAX_STEPS", 1)
    with pytest.raises(ConvergenceError, match="did not converge"):
        estimate(random_counts(np.random.default_rng(0), "dense", (4, 4, 4)), "++", "cml")


@pytest.mark.parametrize("method", ORDERED)
def test_a_watcher_can_stop_the_fit_of_a_single_table(method):
    calls = []

    def watcher(share):
        calls.append(share)
        if len(calls) == 3:
            raise InterruptedError

    with progress.watching(watcher), pytest.raises(InterruptedError):
        estimate(random_counts(np.random.default_rng(0), "dense", (5, 5, 5, 4)), "+++", method)


def test_a_large_batch_reports_its_progress():
    shares = []
    with progress.watching(shares.append):
        estimate(np.ones((10_000, 3, 4)), "+")
    assert shares == sorted(shares)
    assert shares[0] == 0
    assert 0.5 <= shares[-1] < 1


def test_threads_do_not_disturb_each_other():
    batches = list(random_counts(np.random.default_rng(0), "sparse", (8, 10, 3, 3, 4)))
    with ThreadPoolExecutor(4) as threads:
        together = list(threads.map(lambda counts: estimate(counts, "++", "cml"), batches))
    np.testing.assert_array_equal(together, [estimate(counts, "++", "cml") for counts in batches])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"counts": [[1, -2], [3, 4]]}, "negative"),
        ({"counts": [[1, np.nan], [3, 4]]}, "finite"),
        ({"counts": [[1, np.inf], [3, 4]]}, "finite"),
        ({"counts": [[1, 1e300], [3, 4]]}, "Scale the counts"),
        ({"counts": [[1, 2], [3]]}, "rectangular"),
        ({"counts": [["1", "2"], ["3", "4"]]}, "real numbers"),
        ({"counts": [[1j, 2], [3, 4]]}, "real numbers"),
        ({"counts": [1, 2]}, "an axis for each sign"),
        ({"counts": np.zeros((0, 2))}, "at least one level"),
        ({"counts": np.zeros((121, 2))}, "121 levels"),
        ({"counts": np.broadcast_to(1, (50,) * 8), "signs": "+" * 7}, "limit is 100,000"),
        ({"signs": ["up"]}, "not 'up'"),
        ({"signs": [1]}, "not 1"),
        ({"signs": None}, "sequence"),
        ({"method": "mle"}, "not 'mle'"),
        ({"prior": -1}, "prior"),
        ({"prior": np.nan}, "prior"),
        ({"prior": np.inf}, "prior"),
        ({"prior": "1"}, "prior"),
        ({"prior": -1, "method": "shrink"}, "prior"),
    ],
)
def test_bad_input_is_refused_with_the_reason(change, message):
    with pytest.raises(QcoreError, match=message):
        estimate(**{"counts": [[1, 2], [3, 4]], "signs": "+"} | change)
