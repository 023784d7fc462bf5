"""The log-likelihood as a system of springs, made safe for Newton's method.

A row's cells lie end to end between 0 and 1, and the entries of its CDF are the joints. A cell
with count c and length p pushes its ends apart with the force s = c / p, the derivative of
c · log p. Written as p · s = c with p, s ≥ 0, that law covers a cell with no count too, which is
either slack (s = 0) or shut (p = 0). The likelihood is greatest where the forces balance.

The law is all but a wall when c is small, so each cell is cushioned: the distance d between its
joints may fall short of its length, at a price.

    φ(d) = max over p ≥ 0 of  c · log p − load · (p − d) − firmness · (p − d)² / 2

φ is concave and smooth for every d, with slope s = load + firmness · (p − d). Once `load` equals
the force at the optimum, p = d there and the cushion changes nothing. Setting the load to the
latest force, again and again, is the method of multipliers for this augmented Lagrangian.

Cells are held as (batch, child levels, rows), and joints as (batch, child levels − 1, rows).
"""

from dataclasses import dataclass

import numpy as np

TINY = 1e-300
"""Added to divisors that are zero in an empty row."""

_FIRST_RATIO = 10.0
_GROWTH = 4.0
_LAST_RATIO = 1e12


@dataclass(frozen=True)
class Springs:
    """The cushioned cells of a batch of tables, each with counts that sum to about 1."""

    counts: np.ndarray
    totals: np.ndarray
    """Each row's total, which is the force in all its cells if no constraint acts on it."""
    load: np.ndarray
    ratio: np.ndarray
    """Each cushion's firmness, relative to the forces in its cell."""

    @classmethod
    def starting_at(cls, distance: np.ndarray, counts: np.ndarray) -> "Springs":
        """Load the cells as they would be if these distances were the optimum."""
        totals = counts.sum(axis=1, keepdims=True)
        load = np.where(distance > 1e-12, 0, totals)
        np.divide(counts, np.maximum(distance, counts), out=load, where=counts > 0)
        return cls(counts, totals, load, np.full(counts.shape, _FIRST_RATIO))

    @property
    def firmness(self) -> np.ndarray:
        return self.ratio * (self.totals + self.load) + TINY

    def respond(self, distance: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return each cell's length p and force s when its joints are `distance` apart.

        p and s / firmness have a known product and difference. The smaller is found by division,
        as subtraction would cancel its digits.
        """
        firmness = self.firmness
        difference, product = distance - self.load / firmness, self.counts / firmness
        larger = (np.abs(difference) + np.sqrt(difference**2 + 4 * product)) / 2
        smaller = product / (larger + TINY)
        is_open = difference > 0
        force = firmness * np.where(is_open, smaller, larger) * (self.totals > 0)
        return np.where(is_open, larger, smaller), force

    def stiffness(self, length: np.ndarray, force: np.ndarray) -> np.ndarray:
        """Return −φ″, that of a cell and its cushion in series."""
        firmness = self.firmness
        return firmness * (force / (force + firmness * length + TINY))

    def reloaded(self, tables: np.ndarray, force: np.ndarray, squashed: np.ndarray) -> "Springs":
        """In the marked tables, take `force` as the load and firm up the `squashed` cushions."""
        tables = tables[:, None, None]
        firmer = np.minimum(_GROWTH * self.ratio, _LAST_RATIO)
        ratio = np.where(tables & squashed, firmer, self.ratio)
        return Springs(self.counts, self.totals, np.where(tables, force, self.load), ratio)

    def select(self, tables: np.ndarray) -> "Springs":
        """Keep some of the tables."""
        return Springs(
            self.counts[tables], self.totals[tables], self.load[tables], self.ratio[tables]
        )


def net(force: np.ndarray) -> np.ndarray:
    """Return the upward force on each joint: the push from below less the push from above."""
    return force[:, :-1] - force[:, 1:]


def around(cells: np.ndarray) -> np.ndarray:
    """Add up, for each joint, the two cells that meet there."""
    return cells[:, :-1] + cells[:, 1:]
