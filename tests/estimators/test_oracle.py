"""ISO and CML against independent solutions of the same problems."""

import itertools

import numpy as np
import pytest

from qcore.estimators import TOLERANCE, estimate
from qcore.estimators.solvers import antitonic, newton
from tests.estimators import oracle
from tests.estimators.tables import KINDS, random_counts, random_tables, worst_breach

PRIORS = (1, 0.001, 0)
EVEN_KINDS = ("sparse", "dense", "fractional")
SETTINGS = {"tol_gap_abs": 1e-10, "tol_gap_rel": 1e-10, "tol_feas": 1e-10}


def squared_error(counts, table):
    totals = counts.sum(axis=-1, keepdims=True)
    observed = counts.cumsum(axis=-1) / np.where(totals > 0, totals, 1)
    return (totals * (table.cumsum(axis=-1) - observed) ** 2).sum()


def max_min_formula(counts, signs):
    """ISO's CDFs by brute force over all lower and upper sets: equation 2 of Feelders (2007)."""
    rows = counts.reshape(-1, counts.shape[-1])
    lower, higher = oracle.neighbours(counts.shape[:-1], signs)
    subsets = np.array(list(itertools.product([False, True], repeat=len(rows))))
    down = subsets[(subsets[:, lower] >= subsets[:, higher]).all(axis=1)]
    sums = (down[:, None] & ~down[None]) @ rows.cumsum(axis=1)
    means = sums / np.where(sums[..., -1:] > 0, sums[..., -1:], np.nan)
    cdf = [means[member][:, ~member].min(axis=1).max(axis=0) for member in down.T]
    return np.reshape(cdf, counts.shape)


@pytest.mark.parametrize("prior", PRIORS)
@pytest.mark.parametrize("kind", KINDS)
def test_iso_is_as_near_as_cvxpy_gets(kind, prior):
    for counts, signs in random_tables(kind, 8):
        table = estimate(counts, signs, "iso", prior=prior)
        shares = (counts + prior) / (counts + prior).sum()
        expected = oracle.solve(shares, signs, "iso", **SETTINGS)
        assert worst_breach(table, signs) <= TOLERANCE
        assert squared_error(shares, table) <= squared_error(shares, expected) + 1e-9
        if kind in EVEN_KINDS:
            seen = counts.sum(axis=-1) > 0
            np.testing.assert_allclose(table[seen], expected[seen], atol=1e-3)


@pytest.mark.parametrize("prior", PRIORS)
@pytest.mark.parametrize("kind", KINDS)
def test_cml_is_as_likely_as_cvxpy_gets(kind, prior):
    for counts, signs in random_tables(kind, 8):
        table = estimate(counts, signs, "cml", prior=prior)
        shares = (counts + prior) / (counts + prior).sum()
        expected = oracle.solve(shares, signs, "cml", **SETTINGS).clip(1e-300)
        assert worst_breach(table, signs) <= TOLERANCE
        assert (
            oracle.log_likelihood(shares, table) >= oracle.log_likelihood(shares, expected) - 1e-8
        )
        if kind in EVEN_KINDS:
            np.testing.assert_allclose(table[counts > 0], expected[counts > 0], atol=1e-3)


@pytest.mark.parametrize("rounds", [antitonic.POOLING_ROUNDS, 0], ids=["pooling", "cuts alone"])
@pytest.mark.parametrize("kind", ["dense", "uneven rows", "uneven cells"])
def test_iso_is_right_even_in_rows_too_light_for_cvxpy_to_see(kind, rounds, monkeypatch):
    monkeypatch.setattr(antitonic, "POOLING_ROUNDS", rounds)
    rng = np.random.default_rng(1)
    for levels, signs in [((3, 3), "+-"), ((2, 2, 2), "++-"), ((2, 5), "--")]:
        counts = random_counts(rng, kind, (40, *levels, 4))
        tables = estimate(counts, signs, prior=1e-7)
        expected = [max_min_formula(one + 1e-7, signs) for one in counts]
        np.testing.assert_allclose(tables.cumsum(axis=-1), expected, atol=1e-7)


def test_cml_fits_light_rows_beside_heavy_ones():
    light = np.array([[1.0, 2, 5], [4, 1, 1], [2, 3, 1]])
    counts = np.vstack([[1e9, 1, 1], 1e-6 * light, [1, 1, 1e9]])
    expected = oracle.solve(light, "+", "cml", **SETTINGS)
    assert np.abs(estimate(light, "+", "iso", prior=0) - expected).max() > 1e-3
    np.testing.assert_allclose(estimate(counts, "+", "cml", prior=0)[1:4], expected, atol=1e-5)


@pytest.mark.parametrize("method", ["iso", "cml"])
def test_a_probability_that_is_zero_comes_back_as_exactly_zero(method):
    zeros = 0
    for counts, signs in random_tables("sparse", 15, seed=2):
        # An interior-point solver stays off zero wherever any of the optima does.
        zero = oracle.solve(counts, signs, method, **SETTINGS) < 1e-7
        zero &= counts.sum(axis=-1, keepdims=True) > 0
        assert not estimate(counts, signs, method, prior=0)[zero].any()
        zeros += zero.sum()
    assert zeros > 50


@pytest.mark.parametrize("iterations", [1_000, 1], ids=["converging", "giving up"])
@pytest.mark.parametrize("prior", PRIORS)
def test_conjugate_gradients_give_the_answer_of_a_factorisation(prior, iterations, monkeypatch):
    counts = random_counts(np.random.default_rng(3), "lumpy", (4, 4, 3, 5))
    expected = estimate(counts, "+-+", "cml", prior=prior)
    monkeypatch.setattr(newton, "_FACTOR_UP_TO", 0)
    monkeypatch.setattr(newton, "_MAX_ITERATIONS", iterations)
    table = estimate(counts, "+-+", "cml", prior=prior)
    np.testing.assert_allclose(table[counts > 0], expected[counts > 0], atol=1e-8)
