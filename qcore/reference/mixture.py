"""Hoff's (2003) EM for the constrained maximum likelihood, as in section 4 of the paper.

The tables that obey the signs form a convex set. Its extreme points are the deterministic ones,
which give each parent configuration a single child level. So a table is a mixture of those, and EM
finds the mixing weights.
"""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array, vstack

from qcore.errors import ConvergenceError, QcoreError
from qcore.estimators import check_signs, cover_edges
from qcore.limits import MAX_LEVELS
from qcore.progress import pulse
from qcore.reference.table import smoothed_table

MAX_POINTS = 250_000
MAX_ENTRIES = 8_000_000  # extreme points × parent configurations

_PIECE = 9
_NEGLIGIBLE = 1e-16
_REVIEW = 50


@dataclass(frozen=True)
class HoffStep:
    """The mixture after `iteration` EM updates."""

    iteration: int
    weights: np.ndarray  # one for each of `extreme_points`, in its order
    probabilities: np.ndarray  # shaped like the counts
    log_likelihood: float  # of the counts plus the prior


def extreme_points(levels: Sequence[int], signs: Sequence[str], child_levels: int) -> np.ndarray:
    """List every assignment of a child level to each configuration that obeys the signs.

    The result is shaped (points, *levels) and holds child levels, counted from 0. A problem with
    more than `MAX_POINTS` points is refused as soon as the list grows past that.

    >>> extreme_points([2], ["+"], 2).tolist()
    [[0, 0], [0, 1], [1, 1]]
    """
    signs = check_signs(signs)
    sizes = (*levels, child_levels)
    if not all(isinstance(size, int | np.integer) and 1 <= size <= MAX_LEVELS for size in sizes):
        raise QcoreError(f"Each variable needs from 1 to {MAX_LEVELS} levels, not {sizes}.")
    # With every sign turned to +, a configuration comes after all those that lie below it.
    low, high = cover_edges(levels, ["?" if sign == "?" else "+" for sign in signs])
    configurations = math.prod(levels)
    if child_levels == 1:
        return np.zeros((1, *levels), dtype=np.int8)
    limit = min(MAX_POINTS, MAX_ENTRIES // configurations)
    points = np.zeros((1, 0), dtype=np.int8)
    for configuration in range(configurations):
        least = points[:, low[high == configuration]].max(axis=1, initial=0)
        allowed = np.arange(child_levels) >= least[:, None]
        if allowed.sum() > limit:
            raise QcoreError(
                f"Hoff's EM lists every extreme point, and {configurations:,} parent "
                f"configurations with {child_levels} child levels have more than {limit:,}. "
                'Use qcore.estimate with method "cml", which needs no such list.'
            )
        point, level = np.nonzero(allowed)
        points = np.column_stack([points[point], level.astype(np.int8)])
    minus = tuple(axis + 1 for axis, sign in enumerate(signs) if sign == "-")
    return np.flip(points.reshape(-1, *levels), minus)


def hoff(
    counts: ArrayLike,
    signs: Sequence[str],
    *,
    prior: float = 1.0,
    tolerance: float = 1e-6,
    max_iterations: int = 100_000,
) -> np.ndarray:
    """Return the CML table of probabilities, by running `hoff_steps` to its end.

    >>> hoff([[1, 3], [3, 1]], ["+"], prior=0).round(3)
    array([[0.5, 0.5],
           [0.5, 0.5]])
    """
    steps = hoff_steps(
        counts, signs, prior=prior, tolerance=tolerance, max_iterations=max_iterations
    )
    return deque(steps, maxlen=1).pop().probabilities


def hoff_steps(
    counts: ArrayLike,
    signs: Sequence[str],
    *,
    prior: float = 1.0,
    tolerance: float = 1e-6,
    max_iterations: int = 100_000,
) -> Iterator[HoffStep]:
    """Yield the even mixture as iteration 0, then the mixture after each EM update.

    With n(y, x) the counts plus the prior, and s_i(x) the level that point i gives to x,

        P(y | x) = Σ_i π_i [s_i(x) = y],   r_i = Σ_x n(s_i(x), x) / P(s_i(x) | x) / n,

    and the update is π_i ← π_i r_i. By concavity the log-likelihood is within n · (max r − 1) of
    its maximum, so the steps end when max r − 1 ≤ `tolerance`. EM's last digits come slowly: there
    can be many thousands of steps, each with its own weights, so keep only those you need.
    """
    signs = check_signs(signs)
    smoothed = smoothed_table(counts, signs, prior)
    points = extreme_points(smoothed.shape[:-1], signs, smoothed.shape[-1])
    pieces, cells = _incidence(points.reshape(len(points), -1), smoothed.shape[-1])
    observed = smoothed.ravel()
    seen, shares = observed > 0, observed / observed.sum()
    weights = np.full(len(points), 1 / len(points))
    live, live_pieces = np.arange(len(points)), pieces
    for iteration in range(max_iterations + 1):
        pulse()
        table = (weights[live] @ live_pieces) @ cells
        likelihood = float(observed[seen] @ np.log(table[seen]))
        yield HoffStep(iteration, weights.copy(), table.reshape(smoothed.shape), likelihood)
        pull = cells @ np.divide(shares, table, out=np.zeros(table.size), where=seen)
        ratios = live_pieces @ pull
        if iteration % _REVIEW == 0 or ratios.max() - 1 <= tolerance:
            ratios = pieces @ pull
            if ratios.max() - 1 <= tolerance:
                return
            # A weight that is negligible and still falling rests until the next review. Most soon
            # are, and updating them would be nearly all of the work.
            live = np.flatnonzero((weights > _NEGLIGIBLE) | (ratios > 1))
            live_pieces, ratios = pieces[live], ratios[live]
        weights[live] *= ratios
    raise ConvergenceError(
        f"Hoff's EM had not settled after {max_iterations:,} iterations. "
        "Allow more iterations or a larger tolerance, or use qcore.estimate."
    )


def _incidence(points: np.ndarray, child_levels: int) -> tuple[csr_array, csr_array]:
    """Return two 0/1 matrices whose product, points × cells, marks the cells each point uses.

    Over a short run of configurations the points show few distinct pieces. Summing over the pieces
    first gives the same sums for a fraction of the work.
    """
    which, cells = [], []
    known = 0
    for start in range(0, points.shape[1], _PIECE):
        run = points[:, start : start + _PIECE].astype(np.int64)
        offsets = np.arange(run.shape[1])
        codes = run @ child_levels**offsets
        _, first, piece = np.unique(codes, return_index=True, return_inverse=True)
        which.append(known + piece)
        known += len(first)
        cells.append(
            _marks(run[first] + (start + offsets) * child_levels, points.shape[1] * child_levels)
        )
    return _marks(np.column_stack(which), known), vstack(cells, format="csr")


def _marks(columns: np.ndarray, width: int) -> csr_array:
    """Return the matrix whose row i has a 1 in each of `columns[i]`."""
    starts = np.arange(0, columns.size + 1, columns.shape[1], dtype=np.int32)
    entries = np.ones(columns.size), columns.ravel().astype(np.int32), starts
    return csr_array(entries, shape=(len(columns), width))
