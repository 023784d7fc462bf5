"""From a table of counts to a table of probabilities, by any of the estimators."""

import math
from collections.abc import Iterable, Sequence
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from qcore import progress
from qcore.errors import QcoreError
from qcore.estimators.elicited import judged_rows, kept_between, open_to_surprise
from qcore.estimators.iso import frequencies, iso_cdf
from qcore.estimators.order import (
    MAX_COUNT,
    TOLERANCE,
    check_counts,
    check_signs,
    cover_edges,
    reversals,
)
from qcore.estimators.registry import ANTITONIC_SOLVER, Estimator, Solver, as_estimator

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
    counts: ArrayLike,
    signs: Iterable[str],
    method: str | Estimator,
    prior: float,
    judged: ArrayLike | None,
) -> np.ndarray:
    """Do as `estimate` does, with an expert's elicited counts in place of the prior in some rows.

    `judged` has the shape of one table, and is 0 in the rows that were not judged. With no data,
    judgements that obey the signs come back as they were given, under every estimator.

    >>> estimate_judged([[0, 0]] * 3, "+", "iso", 1.0, [[0, 0], [6, 2], [0, 0]]).tolist()
    [[0.75, 0.25], [0.75, 0.25], [0.5, 0.5]]
    """
    signs, estimator, prior = check_signs(signs), as_estimator(method), check_prior(prior)
    counts = check_counts(counts, signs)
    shape = counts.shape[counts.ndim - len(signs) - 1 :]
    elicited = check_judged(judged, shape, signs)

    tables = counts.reshape(-1, *shape)
    result = np.empty(tables.shape)
    size = max(1, _CHUNK_CELLS // math.prod(shape))
    for start in progress.steps(range(0, len(tables), size)):
        chunk = slice(start, start + size)
        smoothed = tables[chunk] + prior_counts(tables[chunk], signs, estimator, prior, elicited)
        # Judged tables are often in order already, and then need no solver and suffer no rounding.
        settled = elicited is not None and _in_order(frequencies(smoothed), signs)
        result[chunk] = _fit(smoothed, signs, None if settled else estimator.solver)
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
    levels, estimator = counts.shape[-1], as_estimator(method)
    low, high = cover_edges(counts.shape[:-1], signs)
    if estimator.solver is None or levels == 1 or not low.size:
        return np.zeros((low.size, levels - 1), bool)
    elicited = check_judged(judged, counts.shape, signs)
    smoothed = counts[None] + prior_counts(counts[None], signs, estimator, prior, elicited)
    rows = smoothed.reshape(1, -1, levels)
    # For a binary child the most likely table is ISO's.
    if estimator.solver != ANTITONIC_SOLVER and not (
        levels == 2 and estimator.maximises_likelihood
    ):
        # Another solver's blocks are the ties in its solution that the frequencies did not have.
        tables = estimator.solver(rows, low, high), frequencies(rows)
        cdf, plain = (table[0, :, :-1].cumsum(axis=1) for table in tables)
        moved = np.abs(cdf - plain) > 100 * TOLERANCE
        return np.asarray((np.abs(cdf[low] - cdf[high]) < TOLERANCE) & (moved[low] | moved[high]))
    block = iso_cdf(rows, low, high)[1].reshape(levels - 1, -1).T
    return np.asarray(block[low] == block[high])


def check_prior(prior: object) -> float:
    """Return a prior as a float, or refuse it."""
    if not isinstance(prior, Real) or not 0 <= prior <= MAX_COUNT:  # type: ignore[operator]
        raise QcoreError(f"The prior must be a number from 0 to {MAX_COUNT:g}, not {prior!r}.")
    return float(prior)


def check_judged(
    judged: ArrayLike | None, shape: tuple[int, ...], signs: Sequence[str]
) -> np.ndarray | None:
    """Return elicited counts of one table's shape as floats, or None if no row is judged."""
    if judged is None:
        return None
    elicited = check_counts(judged, signs)
    if elicited.shape != shape:
        raise QcoreError(f"The judgements have the shape {elicited.shape}, but the table {shape}.")
    return elicited if elicited.any() else None


def prior_counts(
    tables: np.ndarray,
    signs: Sequence[str],
    estimator: Estimator,
    prior: float,
    judged: np.ndarray | None,
) -> np.ndarray:
    """Return what an estimator adds to tables of shape (batch, *parent levels, child levels).

    A judged row gets its elicited counts. Any other row gets the prior, or the estimator's own
    pseudo-counts from real and elicited counts together, kept in order with the judged rows.
    """
    if judged is None:
        return estimator.prior(tables, signs) if estimator.prior else np.full(tables.shape, prior)
    marked = judged_rows(judged)
    if marked.all():
        return np.broadcast_to(judged, tables.shape)
    if estimator.has_own_prior:
        judged = open_to_surprise(judged, tables)
    pseudo = prior_counts(tables + judged, signs, estimator, prior, None)
    if estimator.uses_signs:
        pseudo = kept_between(pseudo, (tables + judged) * marked, signs)
    return np.where(marked, judged, pseudo)


def _in_order(tables: np.ndarray, signs: Sequence[str]) -> bool:
    return bool(reversals(tables, signs).max(initial=0) <= _ROUNDING)


def _fit(smoothed: np.ndarray, signs: tuple[str, ...], solve: Solver | None) -> np.ndarray:
    """Fit counts of shape (batch, *parent levels, child levels), with their prior included."""
    levels, child_levels = smoothed.shape[1:-1], smoothed.shape[-1]
    ordered = [axis for axis, sign in enumerate(signs) if sign != "?" and levels[axis] > 1]
    if solve is None or child_levels == 1 or not ordered:
        return frequencies(smoothed)

    # Each configuration of the unsigned parents is a problem of its own, so it joins the batch.
    source, target = [axis + 1 for axis in ordered], range(-len(ordered) - 1, -1)
    moved = np.moveaxis(smoothed, source, target)
    grid = [levels[axis] for axis in ordered]
    low, high = cover_edges(grid, [signs[axis] for axis in ordered])
    fitted = solve(moved.reshape(-1, math.prod(grid), child_levels), low, high)
    return np.moveaxis(fitted.reshape(moved.shape), target, source)
