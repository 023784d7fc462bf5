"""Intervals for a table's probabilities, by a Bayesian bootstrap that resamples the prior too.

A count n becomes a Gamma(n) draw, which is Rubin's (1981) Bayesian bootstrap. By itself that would
leave an empty row, or a row with all its data in one level, the same in every draw. So the prior's
mass keeps its expected size but lands at random: child level y gets a share that is multiplied by
u_y, a Gamma draw with mean 1.

All rows of a draw share one u. If each had its own, the order-restricted estimators would average
the noise away as they pool rows, and a large empty region would come out looking certain.
"""

from collections.abc import Sequence
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from qcore import progress
from qcore.errors import QcoreError
from qcore.estimators import check_counts, check_signs, estimate
from qcore.estimators.shrink import pseudo_counts
from qcore.limits import check_replications

SPREAD = 1.5  # the shapes of the u_y add up to this, and so does a row's least prior mass

_TRACE = 1e-3
_CHUNK_CELLS = 200_000


def intervals(
    counts: ArrayLike,
    signs: Sequence[str],
    method: str,
    *,
    prior: float = 1.0,
    level: float = 0.9,
    draws: int = 200,
    seed: int = 0,
    cumulative: bool = False,
) -> tuple[np.ndarray, np.ndarray]:
    """Return (lower, upper) for each probability of `estimate(counts, signs, method, prior=prior)`.

    The bounds are the central `level` quantiles of `draws` refits, widened where needed to hold
    the estimate itself. With `cumulative` they are for P(Y ≤ y | x). Each interval stands by
    itself, and all but STAND's take the signs to be true.

    >>> lower, upper = intervals([[0, 0], [400, 600]], ["?"], "stand", prior=0)
    >>> (upper - lower)[:, 0].round(1)
    array([0.9, 0.1])
    """
    signs = check_signs(signs)
    counts = check_counts(counts, signs)
    if not isinstance(level, Real) or not 0 < level < 1:
        raise QcoreError(f"An interval's level must lie between 0 and 1, like 0.9, not {level!r}.")
    if not isinstance(draws, int | np.integer) or draws < 2:
        raise QcoreError(f"Intervals need a whole number of draws, at least 2, not {draws!r}.")
    check_replications(draws, counts.size)
    point = estimate(counts, signs, method, prior=prior)

    rng = np.random.default_rng(seed)
    refits = np.empty((draws, *counts.shape))
    size = max(1, _CHUNK_CELLS // max(counts.size, 1))
    for start in progress.steps(range(0, draws, size)):
        chunk = refits[start : start + size]
        chunk[:] = _refit(counts, signs, method, prior, len(chunk), rng)
    if cumulative:
        point = point.cumsum(axis=-1)
        refits.cumsum(axis=-1, out=refits)
    tails = [(1 - level) / 2, (1 + level) / 2]
    # Weibull's positions leave the stated share outside on average, even with few draws.
    lower, upper = np.quantile(refits, tails, axis=0, method="weibull", overwrite_input=True)
    return np.minimum(lower, point).clip(0, 1), np.maximum(upper, point).clip(0, 1)


def _refit(
    counts: np.ndarray,
    signs: tuple[str, ...],
    method: str,
    prior: float,
    draws: int,
    rng: np.random.Generator,
) -> np.ndarray:
    """Return `draws` tables, each fitted to resampled counts and a resampled prior."""
    levels = counts.shape[-1]
    data = rng.gamma(counts, size=(draws, *counts.shape))
    shape = SPREAD / levels
    luck = _TRACE + rng.gamma(shape, 1 / shape, (draws, *[1] * (counts.ndim - 1), levels))
    if method != "shrink":
        return estimate(data + max(prior, shape) * luck, signs, method, prior=0)
    tables = data.reshape(-1, *counts.shape[counts.ndim - len(signs) - 1 :])
    pseudo = pseudo_counts(tables, signs).reshape(data.shape)
    tilted = pseudo * luck ** (1 / np.sqrt(1 + counts.sum(axis=-1, keepdims=True)))
    tilted *= pseudo.sum(axis=-1, keepdims=True) / tilted.sum(axis=-1, keepdims=True)
    return estimate(data + tilted, signs, "iso", prior=0)
