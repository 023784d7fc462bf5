import numpy as np
import pytest
from scipy.optimize import isotonic_regression

from qcore.errors import QcoreError
from qcore.reference import pav, pav_steps


@pytest.mark.parametrize("length", [1, 2, 7, 60])
def test_matches_scipy(length):
    rng = np.random.default_rng(length)
    values, weights = rng.normal(size=length), rng.uniform(0.1, 9, length)
    expected = isotonic_regression(values, weights=weights, increasing=False).x
    np.testing.assert_allclose(pav(values, weights), expected)
    np.testing.assert_allclose(list(pav_steps(values, weights))[-1].fitted, expected)


def test_a_pool_can_reach_backwards():
    assert [(s.fitted.tolist(), s.blocks, s.pooled) for s in pav_steps([4, 2, 9, 1])] == [
        ([4, 2, 9, 1], ((0, 1), (1, 2), (2, 3), (3, 4)), None),
        ([4, 5.5, 5.5, 1], ((0, 1), (1, 3), (3, 4)), (1, 3)),
        ([5, 5, 5, 1], ((0, 3), (3, 4)), (0, 3)),
    ]


def test_ties_are_not_violations():
    assert len(list(pav_steps([3, 3, 1]))) == 1


@pytest.mark.parametrize(
    ("values", "weights"),
    [([1, 2], [1]), ([1, 2], [1, 0]), ([1, np.nan], None), ([[1, 2]], None), (["a"], None)],
)
def test_refusals(values, weights):
    with pytest.raises(QcoreError, match="PAV"):
        pav(values, weights)
