"""EM's M-step for many tables at once, each sample's tables laid end to end in one row.

A network has many small tables, so a call for each would cost more than its arithmetic. Where the
pseudo-counts do not depend on the data, all rows are normalised and checked against the signs in
one pass, and only the tables that break a sign go to the solver.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Hashable, Sequence

import numpy as np

from qcore.estimators import Estimator, estimate_judged
from qcore.estimators.elicited import judged_rows
from qcore.estimators.order import cover_edges
from qcore.learning.dataset import CptSpec

_ROUNDING = 1e-12


class Maximisation:
    """Maps counts to the estimator's tables, both shaped (samples, the cells of all `specs`).

    `pseudo_counts` has the elicited counts in judged rows, and the flat prior in the others.
    """

    def __init__(self, specs: Sequence[CptSpec], estimator: Estimator, prior: float) -> None:
        self._specs, self._estimator, self._prior = specs, estimator, prior
        ends = itertools.accumulate((math.prod(spec.shape) for spec in specs), initial=0)
        self._cells = [slice(start, stop) for start, stop in itertools.pairwise(ends)]
        self._widths = np.concatenate([[s.shape[-1]] * math.prod(s.shape[:-1]) for s in specs])
        self.row_starts = self._widths.cumsum() - self._widths
        self._uniform = np.repeat(1 / self._widths, self._widths)
        self.pseudo_counts = np.concatenate([_pseudo_counts(spec, prior) for spec in specs])

        # Tables of one kind are fitted in one batch, which costs little more than one of them.
        self._adaptive: dict[Hashable, list[int]] = defaultdict(list)
        self._signed: dict[Hashable, list[int]] = defaultdict(list)
        edges = [np.zeros((3, 0), int)]
        for at, spec in enumerate(specs):
            if not _has_fixed_prior(spec, estimator):
                self._adaptive[(spec.shape, spec.signs) if spec.judged is None else at].append(at)
            elif estimator.uses_signs:
                self._signed[spec.shape, spec.signs].append(at)
                low, high = _cdf_edges(spec) + self._cells[at].start
                edges.append(np.array([low, high, np.full(low.size, at)]))
        self._low, self._high, self._table_of_edge = np.hstack(edges)

    def __call__(self, counts: np.ndarray) -> np.ndarray:
        smoothed = counts + self.pseudo_counts
        totals = np.add.reduceat(smoothed, self.row_starts, axis=1).repeat(self._widths, axis=1)
        uniform = np.tile(self._uniform, (len(counts), 1))
        tables = np.divide(smoothed, totals, out=uniform, where=totals > 0)
        broken, solver = self._broken(tables), self._estimator.with_flat_prior()
        for kind in self._signed.values():
            if places := [(rows, at) for at in kind if (rows := broken[at].nonzero()[0]).size]:
                self._fit(tables, smoothed, places, solver, 0.0, None)
        for kind in self._adaptive.values():
            places = [(np.arange(len(counts)), at) for at in kind]
            judged = self._specs[kind[0]].judged
            self._fit(tables, counts, places, self._estimator, self._prior, judged)
        return tables

    def split(self, flat: np.ndarray) -> list[np.ndarray]:
        """Each table's part, shaped (samples, *shape)."""
        parts = zip(self._cells, self._specs, strict=True)
        return [flat[:, cells].reshape(-1, *spec.shape) for cells, spec in parts]

    def _broken(self, tables: np.ndarray) -> np.ndarray:
        """Mark, as (tables, samples), those with a fixed prior that break a sign."""
        # Less the uniform rows, the running sum is 0 again after each row, and loses no digits.
        cdf = (tables - self._uniform).cumsum(axis=1)
        sample, edge = np.nonzero(cdf[:, self._high] - cdf[:, self._low] > _ROUNDING)
        broken = np.zeros((len(self._specs), len(tables)), bool)
        broken[self._table_of_edge[edge], sample] = True
        return broken

    def _fit(
        self,
        tables: np.ndarray,
        counts: np.ndarray,
        places: Sequence[tuple[np.ndarray, int]],
        estimator: Estimator,
        prior: float,
        judged: np.ndarray | None,
    ) -> None:
        """Fit tables of one kind, each given by its samples and its index, into `tables`."""
        spec = self._specs[places[0][1]]
        stack = np.concatenate([counts[rows, self._cells[at]] for rows, at in places])
        fits = estimate_judged(stack.reshape(-1, *spec.shape), spec.signs, estimator, prior, judged)
        parts = np.split(fits.reshape(stack.shape), np.cumsum([rows.size for rows, _ in places]))
        for (rows, at), part in zip(places, parts, strict=False):
            tables[rows, self._cells[at]] = part


def _has_fixed_prior(spec: CptSpec, estimator: Estimator) -> bool:
    if spec.judged is None:
        return not estimator.has_own_prior
    return bool(judged_rows(spec.judged).all())


def _pseudo_counts(spec: CptSpec, prior: float) -> np.ndarray:
    judged = np.zeros(spec.shape) if spec.judged is None else spec.judged
    return np.where(judged_rows(judged), judged, prior).ravel()


def _cdf_edges(spec: CptSpec) -> np.ndarray:
    """The `cover_edges` between the table's cells, for each child level but the last."""
    levels, rows = spec.shape[-1], np.array(cover_edges(spec.shape[:-1], spec.signs))
    return (rows[..., None] * levels + np.arange(levels - 1)).reshape(2, -1)
