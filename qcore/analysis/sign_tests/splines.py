"""Columns with which a regression can follow a smooth function of a few variables.

Everything here goes by ranks, so skew, outliers and units make no difference. A row of weight 2
gives the same columns as two rows of weight 1.
"""

import itertools
import math
from collections.abc import Sequence

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import ndtri

_MOST_IN_SPLINE = 18
_MOST_COLUMNS = 120
_ROWS_A_COLUMN = 3.5
_KNOT_SPREAD = 1.5  # knots at normal quantiles alone would leave the tails too stiff


def mid_ranks(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The share of the weight below each value, plus half of that on it.

    >>> mid_ranks(np.array([5, 7, 7, 9]), np.ones(4)).tolist()
    [0.125, 0.5, 0.5, 0.875]
    """
    index = np.unique(values, return_inverse=True)[1]
    totals = np.bincount(index, weights)
    return np.asarray((totals.cumsum() - totals / 2) / totals.sum())[index]


def normal_scores(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Van der Waerden's scores: the standard normal quantile of each value's mid-rank.

    NaN scores 0.
    """
    scores, seen = np.zeros(len(values)), ~np.isnan(values)
    scores[seen] = ndtri(mid_ranks(values[seen], weights[seen]).clip(1e-9, 1 - 1e-9))
    return scores


def spline_size(rows: float) -> int:
    """Enough columns that a spline's error falls faster than the noise of so many rows."""
    return int(np.clip(round(min(2.8 * rows**0.2, rows / 12)), 1, _MOST_IN_SPLINE))


def spline(scores: np.ndarray, size: int) -> np.ndarray:
    """A natural cubic spline of standard scores, as (rows, size), with no constant column."""
    knots = _KNOT_SPREAD * ndtri((np.arange(size + 1) + 0.5) / (size + 1))
    inner = scores.clip(knots[0], knots[-1])
    cardinal = CubicSpline(knots, np.eye(size + 1)[:, 1:], bc_type="natural")
    values = cardinal(inner)
    for end, beyond in zip(knots[[0, -1]], (scores < inner, scores > inner), strict=True):
        values[beyond] += np.outer(scores[beyond] - end, cardinal(end, 1))
    return np.asarray(values)


def surface(scores: Sequence[np.ndarray], factors: Sequence[np.ndarray], rows: float) -> np.ndarray:
    """A spline of each of the `scores`, the `factors` as they are, and products of every pair.

    A factor is a block of indicator columns. The products are as fine as that many `rows` can
    bear, and are left out if they can bear none.
    """
    room = min(rows / _ROWS_A_COLUMN, _MOST_COLUMNS)
    size = max(1, min(spline_size(rows), int(room * 0.8) // (len(scores) or 1)))
    main = [*(spline(score, size) for score in scores), *factors]
    room -= sum(block.shape[1] for block in main)
    for coarse in range(math.ceil(size / 3), 0, -1):
        blocks = [*(spline(score, coarse) for score in scores), *factors]
        pairs = list(itertools.combinations(blocks, 2))
        if sum(a.shape[1] * b.shape[1] for a, b in pairs) <= room:
            products = ((a[:, :, None] * b[:, None, :]).reshape(len(a), -1) for a, b in pairs)
            return np.hstack([*main, *products])
    return np.hstack(main)


def indicators(codes: np.ndarray) -> np.ndarray:
    """A column of 0 and 1 for each value that occurs."""
    return np.asarray(codes[:, None] == np.unique(codes), float)
