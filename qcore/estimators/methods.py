"""From a table of counts to a table of probabilities, by any of the estimators."""

import math
from collections.abc import Iterable, Sequence
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from qcore import progress
from qcore.errors import QcoreError
from qcore.estimators.cml import cml
from qcore.estimators.elicited import judged_rows, kept_between, open_to_surprise
from qcore.estimators.iso import frequencies, iso, iso_cdf
from qcore.estimators.order import (
    MAX_COUNT,
    TOLERANCE,
    check_counts,
    check_signs,
    cover_edges,
    reversals,
)
from qcore.estimators.shrink import pseudo_counts

METHODS = ("iso", "cml", "stand", "shrink")

_CHUNK_CELLS = 30_000
_ROUNDING = 1e-12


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
    return estimate_judged(counts, signs, method, prior, None)


def estimate_judged(
    counts: ArrayLike, signs: Iterable[str], method: str, prior: float, judged: ArrayLike | None
) -> np.ndarray:
    """Do as `estimate` does, with an expert's imagined counts in place of the prior in some rows.

    `judged` has the shape of one table, and is 0 in the rows that were not judged. With no data,
    judgements that obey the signs come back as they were given, under every estimator.

    >>> estimate_judged([[0, 0]] * 3, "+", "iso", 1.0, [[0, 0], [6, 2], [0, 0]]).tolist()
    [[0.75, 0.25], [0.75, 0.25], [0.5, 0.5]]
    """
    signs, method, prior = check_signs(signs), check_method(method), check_prior(prior)
    counts = check_counts(counts, signs)
    shape = counts.shape[counts.ndim - len(signs) - 1 :]
    elicited = check_judged(judged, shape, signs)

    tables = counts.reshape(-1, *shape)
    result = np.empty(tables.shape)
    size = max(1, _CHUNK_CELLS // math.prod(shape))
    for start in progress.steps(range(0, len(tables), size)):
        chunk = slice(start, start + size)
        smoothed = tables[chunk] + prior_counts(tables[chunk], signs, method, prior, elicited)
        # Judged tables are often in order already, and then need no solver and suffer no rounding.
        settled = elicited is not None and _in_order(frequencies(smoothed), signs)
        result[chunk] = _fit(smoothed, signs, "stand" if settled else method)
    return result.reshape(counts.shape)


def pooled_links(
    counts: np.ndarray, signs: Sequence[str], method: str, prior: float, judged: np.ndarray | None
) -> np.ndarray:
    """Mark where an estimator pooled the two ends of each of one table's `cover_edges`.

    `result[edge, k]` says that both rows lie in one block of P(child ≤ level k). Rows that merely
    happen to be equal are not pooled.

    >>> pooled_links(np.array([[1, 3], [3, 1], [2, 2]]), "+", "iso", 0, None).tolist()
    [[True], [False]]
    """
    levels = counts.shape[-1]
    low, high = cover_edges(counts.shape[:-1], signs)
    if method == "stand" or levels == 1 or not low.size:
        return np.zeros((low.size, levels - 1), bool)
    elicited = check_judged(judged, counts.shape, signs)
    smoothed = counts[None] + prior_counts(counts[None], signs, method, prior, elicited)
    rows = smoothed.reshape(1, -1, levels)
    if method == "cml" and levels > 2:
        # CML's blocks are those of its own solution: the ties that the frequencies did not have.
        cdf, plain = (
            t[0, :, :-1].cumsum(axis=1) for t in (cml(rows, low, high), frequencies(rows))
        )
        moved = np.abs(cdf - plain) > 100 * TOLERANCE
        return np.asarray((np.abs(cdf[low] - cdf[high]) < TOLERANCE) & (moved[low] | moved[high]))
    block = iso_cdf(rows, low, high)[1].reshape(levels - 1, -1).T
    return np.asarray(block[low] == block[high])


def check_method(method: object) -> str:
    """Return the name of an estimator, or refuse it."""
    if not isinstance(method, str) or method not in METHODS:
        raise QcoreError(f"The method must be one of {', '.join(METHODS)}, not {method!r}.")
    return method


def check_prior(prior: object) -> float:
    """Return a prior as a float, or refuse it."""
    if not isinstance(prior, Real) or not 0 <= prior <= MAX_COUNT:  # type: ignore[operator]
        raise QcoreError(f"The prior must be a number from 0 to {MAX_COUNT:g}, not {prior!r}.")
    return float(prior)


def check_judged(
    judged: ArrayLike | None, shape: tuple[int, ...], signs: Sequence[str]
) -> np.ndarray | None:
    """Return imagined counts of one table's shape as floats, or None if no row is judged."""
    if judged is None:
        return None
    elicited = check_counts(judged, signs)
    if elicited.shape != shape:
        raise QcoreError(f"The judgements have the shape {elicited.shape}, but the table {shape}.")
    return elicited if elicited.any() else None


def prior_counts(
    tables: np.ndarray, signs: Sequence[str], method: str, prior: float, judged: np.ndarray | None
) -> np.ndarray:
    """Return what an estimator adds to tables of shape (batch, *parent levels, child levels).

    A judged row gets its imagined counts. Any other row gets the prior, or SHRINK's pseudo-counts
    from a model of real and imagined counts together, kept in order with the judged rows.
    """
    if judged is None:
        return pseudo_counts(tables, signs) if method == "shrink" else np.full(tables.shape, prior)
    marked = judged_rows(judged)
    if marked.all():
        return np.broadcast_to(judged, tables.shape)
    if method == "shrink":
        judged = open_to_surprise(judged, tables)
    pseudo = prior_counts(tables + judged, signs, method, prior, None)
    if method != "stand":
        pseudo = kept_between(pseudo, (tables + judged) * marked, signs)
    return np.where(marked, judged, pseudo)


def _in_order(tables: np.ndarray, signs: Sequence[str]) -> bool:
    return bool(reversals(tables, signs).max(initial=0) <= _ROUNDING)


def _fit(smoothed: np.ndarray, signs: tuple[str, ...], method: str) -> np.ndarray:
    """Fit counts of shape (batch, *parent levels, child levels), with their prior included."""
    levels, child_levels = smoothed.shape[1:-1], smoothed.shape[-1]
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
