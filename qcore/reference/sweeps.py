"""Dykstra and Robertson's (1982) antitonic regression on a grid: the paper's IRProductOrder."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from qcore.errors import ConvergenceError
from qcore.estimators import check_signs
from qcore.progress import pulse
from qcore.reference.pooling import pav
from qcore.reference.table import smoothed_table


@dataclass(frozen=True)
class DykstraStep:
    """The state after one parent's pass, which leaves that parent's sign satisfied."""

    sweep: int  # counted from 1
    parent: int  # an index into the signs
    cdf: np.ndarray  # P(Y ≤ y | x), shaped like the counts


def dykstra(
    counts: ArrayLike,
    signs: Sequence[str],
    *,
    prior: float = 1.0,
    tolerance: float = 1e-10,
    max_sweeps: int = 10_000,
) -> np.ndarray:
    """Return the ISO table of probabilities, by running `dykstra_steps` to its end.

    >>> dykstra([[1, 3], [3, 1]], ["+"], prior=0)
    array([[0.5, 0.5],
           [0.5, 0.5]])
    """
    cdf = _cdf(smoothed_table(counts, check_signs(signs), prior))
    for step in dykstra_steps(
        counts, signs, prior=prior, tolerance=tolerance, max_sweeps=max_sweeps
    ):
        cdf = step.cdf
    # Only the limit is sure to be a CDF: an iterate can dip by about the tolerance.
    return np.diff(np.maximum.accumulate(cdf.clip(0, 1), axis=-1), prepend=0.0)


def dykstra_steps(
    counts: ArrayLike,
    signs: Sequence[str],
    *,
    prior: float = 1.0,
    tolerance: float = 1e-10,
    max_sweeps: int = 10_000,
) -> Iterator[DykstraStep]:
    """Yield the CDFs after each signed parent's pass, for one table of counts.

    Let g be the CDFs of the counts plus the prior, and I_j = 0 for each parent. Parent j's pass
    takes g_j = g + Σ_{i≠j} I_i, runs PAV along every line in that parent's direction with the row
    totals as weights, and sets the increment I_j = PAV(g_j) − g_j. A `?` parent has no pass. The
    steps end with the first sweep that moves no increment by more than `tolerance`.
    """
    signs = check_signs(signs)
    smoothed = smoothed_table(counts, signs, prior)
    start, weights = _cdf(smoothed), smoothed.sum(axis=-1)
    increments = {axis: np.zeros(start.shape) for axis, sign in enumerate(signs) if sign != "?"}
    for sweep in range(1, max_sweeps + 1):
        moved = 0.0
        for parent in increments:
            pulse()
            target = start + sum(other for axis, other in increments.items() if axis != parent)
            cdf = _pass(target, weights, parent, signs[parent])
            moved = max(moved, np.abs(cdf - target - increments[parent]).max())
            increments[parent] = cdf - target
            yield DykstraStep(sweep, parent, cdf)
        if moved <= tolerance:
            return
    raise ConvergenceError(
        f"Dykstra and Robertson's iteration had not settled after {max_sweeps:,} sweeps. "
        "Allow more sweeps, or use qcore.estimate."
    )


def _cdf(smoothed: np.ndarray) -> np.ndarray:
    sums = smoothed.cumsum(axis=-1)
    return sums / sums[..., -1:]


def _pass(target: np.ndarray, weights: np.ndarray, parent: int, sign: str) -> np.ndarray:
    """Run PAV on each of one parent's lines that is out of order."""
    cdf = target.copy()
    direction = 1 if sign == "+" else -1
    lines = np.moveaxis(cdf, parent, -1)[..., ::direction]
    line_weights = np.moveaxis(weights, parent, -1)[..., ::direction]
    for line in map(tuple, np.argwhere((np.diff(lines) > 0).any(axis=-1))):
        lines[line] = pav(lines[line], line_weights[line[:-1]])
    return cdf
