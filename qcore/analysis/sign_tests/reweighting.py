"""The counts that a sign is checked on, when the complete rows are no fair sample.

Suppose that a parent has no influence, but rows are incomplete more often at some values of a third
column, which the parent and the child both affect. Among the complete rows they then go together.
So the rows are sorted into kinds, by a small tree of the splits in `missing.py`, and
each kind is weighted down until as small a share of it is complete as of any other. No weight is
above 1, so the counts never claim more evidence than the rows hold.
"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from qcore.analysis.sign_tests.missing import Link, Screen, screen, screen_key
from qcore.learning.dataset import cells_of, tally
from qcore.network.family import Family
from qcore.network.network import Network

_DEPTH = 4
_FURTHER_LEVEL = 0.3  # once the gaps are known not to be chance, a missed split is the worse error


@dataclass(frozen=True, eq=False)
class Checked:
    """`counts` are the complete rows, reweighted by the columns under `headers`, if any."""

    counts: np.ndarray
    headers: tuple[str, ...] = ()


def checked(network: Network, family: Family) -> Checked:
    """A family's complete rows as a fair sample. Nothing is filled in.

    Gaps that go with the parents alone, or with the child alone, cannot make the two go together.
    The rows then stay as they are.
    """
    if family.is_complete or not family.rows:
        return Checked(family.counts)

    def reweigh() -> Checked:
        cells = cells_of([member.codes for member in family.members], family.counts.shape)
        cases = np.ones(len(cells)) if network.weights is None else network.weights
        *parents, child = (network.headers[member.name] for member in family.members)
        screens = screen(network), screen(network).of([*parents, child])
        tree = _Tree(screens, network.data.frame, cases, cases * (cells >= 0))
        tree.grow(np.ones(len(cells), bool), 0, frozenset(parents))
        if set(tree.headers) <= {child}:
            return Checked(family.counts)
        return Checked(tally(cells, tree.kept, family.counts.shape), tuple(tree.headers))

    key = ("checked", screen_key(network), *(member.key for member in family.members))
    return network.memo.remember(key, reweigh)


@dataclass(eq=False)
class _Tree:
    """Lowers `kept`, what each complete row counts for, and lists the columns that it went by."""

    screens: tuple[Screen, Screen]  # of all columns, and of the family's own
    frame: pd.DataFrame
    cases: np.ndarray
    kept: np.ndarray
    headers: dict[str, None] = field(default_factory=dict)

    def grow(self, rows: np.ndarray, depth: int, harmless: frozenset[str]) -> None:
        """Even out these rows. A split on a `harmless` column is left uneven, if it comes first."""
        if not (link := self._link(rows, depth)):
            return
        header = link.split.header
        inside, outside = (rows & side for side in link.split.sides(self.frame))
        for side in inside, outside:
            self.grow(side, depth + 1, harmless if header in harmless else frozenset())
        # Nothing can stand in for a side with no complete row, so the check leaves that side out.
        least = min(self._share(inside) or 1, self._share(outside) or 1)
        if header not in harmless:
            self.headers[header] = None
            for side in inside, outside, rows & ~inside & ~outside:
                self.kept[side] *= least / max(self._share(side), least)

    def _link(self, rows: np.ndarray, depth: int) -> Link | None:
        gaps, (every, own) = (self.kept == 0)[None], self.screens
        if not depth:
            return every.links(gaps, rows)[0]
        found = (tests.links(gaps, rows, _FURTHER_LEVEL)[0] for tests in (every, own))
        return next(filter(None, found), None) if depth < _DEPTH else None

    def _share(self, rows: np.ndarray) -> float:
        return float(self.kept @ rows / max(self.cases @ rows, 1e-300))
