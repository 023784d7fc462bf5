"""From a table of counts to a table of probabilities, by any of the estimators."""

import math
from collections.abc import Iterable
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from qcore import progress
from qcore.errors import QcoreError
from qcore.estimators.cml import cml
from qcore.estimators.iso import frequencies, iso
from qcore.estimators.order import MAX_COUNT, check_counts, check_signs, cover_edges
from qcore.estimators.shrink import pseudo_counts

METHODS = ("iso", "cml", "stand", "shrink")

_CHUNK_CELLS = 30_000


def estimate(
    counts: ArrayLike, signs: Iterable[str], method: str = "iso", *, prior: float = 1.0
) -> np.ndarray:
    """Estimate P(child | parents) from counts, under the signs of the parents' influences.

    Parameters
    ----------
    counts
        Shape (*batch, *parent levels, child levels), every axis from low to high. Axes before
        the parents' index independent tables. Counts may be fractional.
    signs
        One for each parent. "+" says that raising the parent, with the others held fixed, never
        raises any P(child ≤ y); "-" that it never lowers one; "?" says nothing.
    method
        "stand": the row frequencies, which ignore the signs.
        "iso": the nearest cumulative frequencies that obey the signs, in least squares.
        "cml": the most likely table that obeys the signs.
        "shrink": "iso" with pseudo-counts from a smooth monotone model in place of `prior`.
    prior
        Added to every cell. At 0 a row may be empty: it is uniform under "stand", and as near to
        uniform as the observed rows allow under "iso" and "cml".

    Returns
    -------
    Probabilities in the shape of `counts`, summing to 1 over the last axis.

    Raises
    ------
    QcoreError
        For input that makes no sense or is too large; `ConvergenceError` if a solver stops short.

    References
    ----------
    A. Feelders, "A new parameter learning method for Bayesian networks with qualitative
    influences", UAI 2007.

    Examples
    --------
    >>> estimate([[1, 3], [3, 1]], "+", prior=0).tolist()
    [[0.5, 0.5], [0.5, 0.5]]
    >>> estimate([[1, 3], [3, 1]], "-", prior=0).tolist()
    [[0.25, 0.75], [0.75, 0.25]]
    """
    signs = check_signs(signs)
    if not isinstance(method, str) or method not in METHODS:
        raise QcoreError(f"The method must be one of {', '.join(METHODS)}, not {method!r}.")
    if not isinstance(prior, Real) or not 0 <= prior <= MAX_COUNT:
        raise QcoreError(f"The prior must be a number from 0 to {MAX_COUNT:g}, not {prior!r}.")
    counts = check_counts(counts, signs)

    shape = counts.shape[counts.ndim - len(signs) - 1 :]
    tables = counts.reshape(-1, *shape)
    result = np.empty(tables.shape)
    size = max(1, _CHUNK_CELLS // math.prod(shape))
    for start in progress.steps(range(0, len(tables), size)):
        chunk = slice(start, start + size)
        result[chunk] = _fit(tables[chunk], signs, method, float(prior))
    return result.reshape(counts.shape)


def _fit(tables: np.ndarray, signs: tuple[str, ...], method: str, prior: float) -> np.ndarray:
    """Fit tables of shape (batch, *parent levels, child levels)."""
    smoothed = tables + (pseudo_counts(tables, signs) if method == "shrink" else prior)
    levels, child_levels = tables.shape[1:-1], tables.shape[-1]
    ordered = [axis for axis, sign in enumerate(signs) if sign != "?" and levels[axis] > 1]
    if method == "stand" or child_levels == 1 or not ordered:
        return frequencies(smoothed)

    # Each configuration of the unsigned parents is a problem of its own, so it joins the batch.
    source, target = [axis + 1 for axis in ordered], range(-len(ordered) - 1, -1)
    moved = np.moveaxis(smoothed, source, target)
    grid = [levels[axis] for axis in ordered]
    low, high = cover_edges(grid, [signs[axis] for axis in ordered])
    solve = cml if method == "cml" else iso
    fitted = solve(moved.reshape(-1, math.prod(grid), child_levels), low, high)
    return np.moveaxis(fitted.reshape(moved.shape), target, source)
