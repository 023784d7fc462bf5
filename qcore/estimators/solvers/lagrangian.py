"""CML's log-likelihood as an augmented Lagrangian, which is safe for Newton's method.

A cell with count c and probability p adds c · log p to the likelihood, with the gradient s = c / p.
Written as p · s = c with p, s ≥ 0, that covers a cell with no count too, where s = 0 or p = 0.

For a small c the logarithm is all but a wall. So p is a variable of its own, tied to the difference
d of the two CDF entries around the cell by the constraint p = d, with a multiplier and a penalty:

    φ(d) = max over p ≥ 0 of  c · log p − multiplier · (p − d) − penalty · (p − d)² / 2

φ is concave and smooth for every d, with the gradient s = multiplier + penalty · (p − d). Once the
multiplier equals the gradient at the optimum, p = d there. Setting the multiplier to the latest
gradient, again and again, is the method of multipliers.

Cells are held as (batch, child levels, rows), and CDF entries as (batch, child levels − 1, rows).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

TINY = 1e-300
"""Added to divisors that are zero in an empty row."""

_FIRST_RATIO = 10.0
_GROWTH = 4.0
_LAST_RATIO = 1e12
_WELL_SCALED = 1e-3  # a table's least count, over its largest


@dataclass(frozen=True)
class Lagrangian:
    """φ for each cell of a batch of tables, each with counts that sum to about 1."""

    counts: np.ndarray
    totals: np.ndarray
    """Each row's total, which is the gradient in all its cells if the order does not bind it."""
    multiplier: np.ndarray
    ratio: np.ndarray
    """Each cell's penalty, relative to the size of its gradient."""

    @classmethod
    def starting_at(cls, difference: np.ndarray, counts: np.ndarray) -> "Lagrangian":
        """Set the multipliers as they would be if these differences were the optimum.

        A table with no small count has no wall to fear. It starts at the largest penalty, under
        which φ is the likelihood itself, and so needs no rounds for its multipliers.
        """
        totals = counts.sum(axis=1, keepdims=True)
        multiplier = np.where(difference > 1e-12, 0, totals)
        np.divide(counts, np.maximum(difference, counts), out=multiplier, where=counts > 0)
        least, most = (extreme(counts, axis=(1, 2), keepdims=True) for extreme in (np.min, np.max))
        ratio = np.where(least >= _WELL_SCALED * most, _LAST_RATIO, _FIRST_RATIO)
        return cls(counts, totals, multiplier, np.broadcast_to(ratio, counts.shape))

    @cached_property
    def penalty(self) -> np.ndarray:
        return self.ratio * (self.totals + self.multiplier) + TINY

    def solve(self, difference: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the maximising probability p and the gradient s of each cell, at d = `difference`.

        p and s / penalty have a known product and difference. The smaller is found by division,
        as subtraction would cancel its digits.
        """
        penalty = self.penalty
        gap, product = difference - self.multiplier / penalty, self.counts / penalty
        larger = (np.abs(gap) + np.sqrt(gap**2 + 4 * product)) / 2
        smaller = product / (larger + TINY)
        is_open = gap > 0
        gradient = penalty * np.where(is_open, smaller, larger) * (self.totals > 0)
        return np.where(is_open, larger, smaller), gradient

    def curvature(self, probability: np.ndarray, gradient: np.ndarray) -> np.ndarray:
        """Return −φ″, given what `solve` returned."""
        penalty = self.penalty
        return penalty * (gradient / (gradient + penalty * probability + TINY))

    def updated(
        self, tables: np.ndarray, gradient: np.ndarray, violated: np.ndarray
    ) -> "Lagrangian":
        """In the marked tables, make `gradient` the multiplier, and raise `violated` penalties."""
        tables = tables[:, None, None]
        raised = np.minimum(_GROWTH * self.ratio, _LAST_RATIO)
        ratio = np.where(tables & violated, raised, self.ratio)
        multiplier = np.where(tables, gradient, self.multiplier)
        return Lagrangian(self.counts, self.totals, multiplier, ratio)

    def select(self, tables: np.ndarray) -> "Lagrangian":
        """Keep some of the tables."""
        return Lagrangian(
            self.counts[tables], self.totals[tables], self.multiplier[tables], self.ratio[tables]
        )


def cdf_gradient(gradient: np.ndarray) -> np.ndarray:
    """Turn a gradient in the cells into one in the CDF entries between them."""
    return gradient[:, :-1] - gradient[:, 1:]


def around(cells: np.ndarray) -> np.ndarray:
    """Add up, for each CDF entry, the two cells that meet there."""
    return cells[:, :-1] + cells[:, 1:]
