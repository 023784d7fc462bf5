import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

from qcore import estimate
from qcore.analysis.elicitation.bounds import bounds, narrowing, tails_of
from tests.estimators.oracle import neighbours


def partly_known(seed):
    rng = np.random.default_rng(seed)
    signs = rng.choice(list("++--?"), rng.integers(1, 4)).tolist()
    levels = tuple(rng.integers(1, 4, len(signs)))
    tails = tails_of(estimate(rng.integers(0, 9, (*levels, 2)), signs, "shrink"))
    return tails, rng.random(levels) < 0.3, signs


@pytest.mark.parametrize("seed", range(12))
def test_bounds_are_the_extremes_of_all_tables_that_obey_the_signs(seed):
    tails, known, signs = partly_known(seed)
    found, each = bounds(tails, known, signs), np.eye(known.size)
    lower, higher = neighbours(known.shape, signs)
    falls = each[lower] - each[higher]
    free = [(t, t) if fixed else (0, 1) for t, fixed in zip(tails.flat, known.flat, strict=True)]
    for way, ends in (1, found.lower), (-1, found.upper):
        best = [way * linprog(way * row, falls, [0] * len(falls), bounds=free).fun for row in each]
        assert ends.ravel() == pytest.approx(best, abs=1e-6)


@pytest.mark.parametrize("seed", range(12))
def test_narrowing_is_what_answering_each_row_takes_off_the_bounds(seed):
    tails, known, signs = partly_known(seed)
    before = bounds(tails, known, signs)
    answers = before.lower + (before.upper - before.lower) * np.array([0, 0.3, 1])
    expected = np.zeros(answers.shape)
    for row, at in itertools.product(np.ndindex(known.shape), range(3)):
        told, marked = tails.copy(), known.copy()
        told[row], marked[row] = answers[row][at], True
        expected[row][at] = before.widths.sum() - bounds(told, marked, signs).widths.sum()
    found = narrowing(before.lower[..., 0], before.upper[..., 0], signs, answers)
    assert found == pytest.approx(expected.mean(axis=-1))


def test_a_row_between_two_that_clash_is_open_from_one_to_the_other():
    found = bounds(np.array([[0.8], [0], [0.3]]), np.array([True, False, True]), "+")
    assert found.lower.ravel().tolist() == [0.8, 0.3, 0.3]
    assert found.upper.ravel().tolist() == [0.8, 0.8, 0.3]
