import numpy as np
import pytest

from qcore.errors import ConvergenceError, QcoreError
from qcore.estimators import estimate
from qcore.reference import dykstra, dykstra_steps

COUNTS = np.random.default_rng(0).poisson(2, (3, 4, 2, 3))


@pytest.mark.parametrize("signs", ["+++", "-+-", "+?-", "??-", "???"])
@pytest.mark.parametrize("prior", [0, 1])
def test_converges_to_iso(signs, prior):
    expected = estimate(COUNTS, signs, prior=prior)
    np.testing.assert_allclose(dykstra(COUNTS, signs, prior=prior), expected, atol=1e-7)


def test_each_pass_orders_its_own_parent():
    steps = list(dykstra_steps(COUNTS, "+-?"))
    assert [(step.sweep, step.parent) for step in steps[:4]] == [(1, 0), (1, 1), (2, 0), (2, 1)]
    for step in steps:
        assert step.cdf.shape == COUNTS.shape
        rises = np.diff(step.cdf, axis=step.parent) * (1, -1)[step.parent]
        assert rises.max() <= 1e-12
    exact = estimate(COUNTS, "+-?").cumsum(axis=-1)
    assert np.abs(steps[0].cdf - exact).max() > 0.01
    np.testing.assert_allclose(steps[-1].cdf, exact, atol=1e-7)


def test_running_out_of_sweeps_is_reported():
    with pytest.raises(ConvergenceError, match="2 sweeps"):
        dykstra(COUNTS, "+++", max_sweeps=2)


@pytest.mark.parametrize(
    ("counts", "prior", "message"),
    [([[0, 0], [1, 2]], 0, "prior above 0"), (COUNTS, 1, "one table"), (np.eye(2), -1, "prior")],
)
def test_refusals(counts, prior, message):
    with pytest.raises(QcoreError, match=message):
        dykstra(counts, "+", prior=prior)
