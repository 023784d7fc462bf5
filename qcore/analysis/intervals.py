"""Intervals for a table's probabilities, by a Bayesian bootstrap with mass for what was not seen.

A count n becomes a Gamma(n) draw, which is Rubin's (1981) Bayesian bootstrap. By itself that would
leave an empty row, or a row with all its data in one level, the same in every draw. So each of the
K child levels also gets u_y ~ Gamma(UNSEEN / K), and a row is then Dirichlet(counts + UNSEEN / K),
close to Jeffreys' posterior. This mass stands in for the prior, whatever its size: a large prior
moves the estimate, but it is no reason to be sure.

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

UNSEEN = 1.5  # the observations' worth of mass that lands at random in every row
TRUST = 0.5  # the share of SHRINK's pseudo-counts that a draw keeps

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
        chunk[:] = _refit(counts, signs, method, len(chunk), rng)
    if cumulative:
        point = point.cumsum(axis=-1)
        refits.cumsum(axis=-1, out=refits)
    tails = [(1 - level) / 2, (1 + level) / 2]
    # Weibull's positions leave the stated share outside on average, even with few draws.
    lower, upper = np.quantile(refits, tails, axis=0, method="weibull", overwrite_input=True)
    return np.minimum(lower, point).clip(0, 1), np.maximum(upper, point).clip(0, 1)


def _refit(
    counts: np.ndarray, signs: tuple[str, ...], method: str, draws: int, rng: np.random.Generator
) -> np.ndarray:
    """Return `draws` tables, each fitted to resampled counts and the unseen mass."""
    levels = counts.shape[-1]
    data = rng.gamma(counts, size=(draws, *counts.shape))
    unseen = _TRACE + rng.gamma(UNSEEN / levels, size=(draws, *[1] * (counts.ndim - 1), levels))
    if method == "shrink":
        tables = data.reshape(-1, *counts.shape[counts.ndim - len(signs) - 1 :])
        pseudo = pseudo_counts(tables, signs).reshape(data.shape)
        data += rng.gamma(TRUST * _tilted(pseudo, unseen, counts.sum(axis=-1, keepdims=True)))
        method = "iso"
    return estimate(data + unseen, signs, method, prior=0)


def _tilted(pseudo: np.ndarray, unseen: np.ndarray, totals: np.ndarray) -> np.ndarray:
    """Lean each row's pseudo-counts towards the unseen mass, by a power of 1 / (1 + its total).

    Refitting SHRINK's smooth model shows its noise but not its bias, and in a row with few
    observations nothing would reveal a bias. `TRUST` allows for the same thing in fuller rows.
    """
    tilted = pseudo * unseen ** (1 / (1 + totals))
    return tilted * pseudo.sum(axis=-1, keepdims=True) / tilted.sum(axis=-1, keepdims=True)
