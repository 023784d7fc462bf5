"""Whether two variables go together within strata, by more than chance would have it."""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

_FEWEST_CASES = 5  # in a level that is tested by itself
_MOST_LEVELS = 20


class Association(NamedTuple):
    """A p-value, and for a trend its direction: above 0 if the two rise together."""

    p: float
    direction: float = 0.0


def association(counts: np.ndarray, trend: bool, child_ordered: bool) -> Association:
    """The generalised Cochran–Mantel–Haenszel test on counts shaped (strata, parent, child).

    Each side is scored by its ranks (the parent with `trend`, the child if it is ordered), or else
    by an indicator for each level. With scores A and B, and N a stratum's counts, the statistic is
    d' V⁻ d, where d sums A'(N − E N)B over the strata and V is its exact variance under shuffling
    within them. Each entry of d is first moved half a step towards 0, which keeps the χ² tail
    honest when levels are rare.

    Landis, Heyman and Koch, International Statistical Review 46 (1978).
    """
    counts = counts[counts.sum(axis=(1, 2)) > 1]
    by_parent, by_child = counts.sum(axis=2), counts.sum(axis=1)
    a, b = _scores(by_parent.sum(axis=0), trend), _scores(by_child.sum(axis=0), child_ordered)
    if not a.size or not b.size:
        return Association(1.0)
    n = by_parent.sum(axis=1)
    surplus = counts.sum(axis=0) - (by_parent / n[:, None]).T @ by_child
    d = (a.T @ surplus @ b).ravel()
    d = np.sign(d) * np.maximum(np.abs(d) - _step(a) * _step(b) / 2, 0)
    spreads = _spread(by_parent, a) / (n - 1)[:, None, None], _spread(by_child, b)
    variance = np.tensordot(*spreads, (0, 0)).swapaxes(1, 2).reshape(d.size, d.size)
    sizes, axes = np.linalg.eigh(variance)
    free = sizes > 1e-9 * max(sizes.max(), 1)
    if not free.any():
        return Association(1.0)
    statistic = ((d @ axes[:, free]) ** 2 / sizes[free]).sum()
    return Association(float(chdtrc(free.sum(), statistic)), float(d[0]) if d.size == 1 else 0.0)


def _scores(totals: np.ndarray, ranked: bool) -> np.ndarray:
    """A column of mid-ranks, or one for each level but the commonest, which rare ones join."""
    if np.count_nonzero(totals) < 2:
        return np.zeros((len(totals), 0))
    if ranked:
        return ((np.cumsum(totals) - totals / 2) / totals.sum())[:, None]
    common = np.argsort(-totals, kind="stable")[1:_MOST_LEVELS]
    return np.eye(len(totals))[:, common[totals[common] >= _FEWEST_CASES]]


def _step(scores: np.ndarray) -> float:
    return float(np.diff(np.unique(scores)).min())


def _spread(totals: np.ndarray, scores: np.ndarray) -> np.ndarray:
    """Each stratum's sums of squares and products of the scores, about their means there."""
    sums = totals @ scores
    squares = np.tensordot(totals, scores[:, :, None] * scores[:, None, :], 1)
    return squares - sums[:, :, None] * sums[:, None, :] / totals.sum(axis=1)[:, None, None]
