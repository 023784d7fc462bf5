"""Judgements that no table obeying the signs can hold together.

A row is a tuple of the parents' level numbers.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from qcore.errors import QcoreError
from qcore.estimators import TOLERANCE
from qcore.network.family import Family
from qcore.network.network import Network
from qcore.network.variable import Variable
from qcore.notes import Note, Severity
from qcore.project.project import SIGN_MARKS

Row = tuple[int, ...]
Clause = Callable[[Variable, int], str]  # puts one level of a variable into words

_DIRECTION = {"+": 1, "-": -1, "?": 0}


@dataclass(frozen=True)
class Clash:
    """The signs put `high` above `low`, but `size` more of `low`'s cases lie above level `cut`."""

    low: Row
    high: Row
    cut: int
    size: float

    @property
    def parents(self) -> list[int]:
        """The parents whose signs put the two rows in order."""
        return [axis for axis, level in enumerate(self.low) if level != self.high[axis]]


def find_clashes(judged: np.ndarray, signs: Sequence[str], rows: Sequence[Row]) -> list[Clash]:
    """Compare each of `rows` with every row that has pseudo-counts. The worst clash comes first.

    Rows need not be neighbours to clash. Where no two do, a table that obeys the signs holds all.

    >>> find_clashes(np.array([[1, 3], [0, 0], [2, 2]]), "+", [(0,)])
    [Clash(low=(0,), high=(2,), cut=0, size=0.25)]
    """
    codes = np.argwhere(judged.any(axis=-1))
    found = set()
    if rows and len(codes) > 1:
        cdf = _cdf(judged[tuple(codes.T)])
        for row in rows:
            for way in (1, -1):
                excess = way * (cdf - _cdf(judged[row]))
                ordered = at_or_above(way * (codes - row), signs)
                for at in np.flatnonzero(ordered & (excess.max(axis=1) > TOLERANCE)):
                    low, high = (row, tuple(codes[at].tolist()))[::way]
                    found.add(Clash(low, high, int(excess[at].argmax()), float(excess[at].max())))
    return sorted(found, key=lambda clash: (-clash.size, clash.low, clash.high))


def at_or_above(steps: np.ndarray, signs: Sequence[str]) -> np.ndarray:
    """Mark the changes of the parents' levels, on the last axis, that cannot lower the child."""
    direction = np.array([_DIRECTION[sign] for sign in signs], int)
    return np.asarray(((steps == 0) | (steps * direction > 0)).all(axis=-1))


def answered(family: Family) -> list[Row]:
    """The rows that the expert has judged, in the table's order."""
    marked = family.judged_rows.reshape(family.counts.shape[:-1])
    return [tuple(row) for row in np.argwhere(marked).tolist()]


def clashes(family: Family) -> list[Clash]:
    """Where a judgement clashes with another, or with a row of the imported table."""
    judged = family.judged
    return [] if judged is None else find_clashes(judged, family.signs, answered(family))


def _clause(variable: Variable, level: int) -> str:
    return f"{variable.name} is {variable.labels[level]}"


def clash_sentence(family: Family, clash: Clash, clause: Clause = _clause) -> str:
    """Name both rows, their numbers, and the signs that they break together."""
    assert family.judged is not None
    child, judged, own = family.child, family.judged, answered(family)
    shares = [100 * (1 - _cdf(judged[row])[clash.cut]) for row in (clash.high, clash.low)]
    digits = next((n for n in range(9) if len({round(share, n) for share in shares}) > 1), 9)
    high, low = (
        f"{round(abs(share), digits):.11g} where {row_phrase(family, row, (), clause)}"
        + ("" if row in own else " (as imported)")
        for share, row in zip(shares, (clash.high, clash.low), strict=True)
    )
    signs = " and your ".join(
        f"{SIGN_MARKS[family.signs[axis]]} sign on {family.parents[axis].name}"
        for axis in clash.parents
    )
    levels = levels_phrase(child.labels, range(clash.cut + 1, len(child.labels)))
    return (
        f"Of 100 cases, {child.name} is judged to be {levels} in {high}, but in {low}. "
        f"That breaks your {signs}."
    )


def clash_notes(network: Network) -> Iterator[Note]:
    """A note on each table's worst clash."""
    project = network.project
    for child in dict.fromkeys(project.name_of(prior.child_id) for prior in project.judgements):
        try:
            found = clashes(family := network.family(child)) if network.is_node(child) else []
        except QcoreError:
            continue  # a note of its own says why the table cannot be made
        if found:
            more = f" It is the worst of {len(found):,} clashes there." if len(found) > 1 else ""
            text = (
                f"{clash_sentence(family, found[0])}{more} Until a judgement or a sign is changed, "
                "the table holds a compromise."
            )
            yield Note(text, (child,), "clash", Severity.PROBLEM)


def row_phrase(family: Family, row: Row, axes: Sequence[int] = (), clause: Clause = _clause) -> str:
    """Such as: rainfall is high and grazing is low. `axes` picks some of the parents."""
    parts = [clause(family.parents[axis], row[axis]) for axis in axes or range(len(row))]
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def levels_phrase(labels: Sequence[str], levels: range) -> str:
    """One level, or a run of them that reaches an end of the scale."""
    if len(levels) <= 2:
        return " or ".join(f"“{labels[level]}”" for level in levels)
    return f"“{labels[levels[0]]}” or higher" if levels[0] else f"“{labels[levels[-1]]}” or lower"


def _cdf(counts: np.ndarray) -> np.ndarray:
    return np.asarray(counts.cumsum(axis=-1) / counts.sum(axis=-1, keepdims=True))
