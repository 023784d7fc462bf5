"""A variable in a data set: its scale, and each row's level."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from qcore.cache import Cache
from qcore.discretise.fitting import (
    binned_scale,
    declared_scale,
    grouped_scale,
    learn_cuts,
    own_values,
)
from qcore.discretise.labels import as_numbers, kind_of, value_text
from qcore.discretise.rules import Cuts, Levels, Mdl, Quantiles, Rule
from qcore.discretise.scale import GAP, UNKNOWN, Scale
from qcore.io.tables.table import Column, Kind
from qcore.notes import quoted


@dataclass(frozen=True, eq=False)
class Variable:
    """`codes` has each row's level, or -1 for a gap, and `counts` each level's rows.

    `unplaced` are values of the column that the scale has no level for; they count as gaps. `key`
    identifies the codes in caches.
    """

    scale: Scale
    codes: np.ndarray
    counts: np.ndarray
    key: Hashable
    notes: tuple[str, ...] = ()
    unplaced: tuple[str, ...] = ()

    @property
    def cache_key(self) -> Hashable:
        return self.key

    @property
    def name(self) -> str:
        return self.scale.name

    @property
    def kind(self) -> Kind:
        return self.scale.kind

    @property
    def rule(self) -> Rule:
        return self.scale.rule

    @property
    def labels(self) -> tuple[str, ...]:
        return self.scale.labels

    @property
    def ranges(self) -> tuple[str, ...]:
        return self.scale.ranges

    @property
    def ordered(self) -> bool:
        return self.scale.ordered

    @property
    def cuts(self) -> tuple[float, ...]:
        return self.scale.cuts


def unobserved_variable(name: str, rule: Rule, rows: int, key: Hashable) -> Variable:
    """A variable that no column holds: a gap in every row."""
    scale = declared_scale(name, rule)
    return Variable(scale, np.full(rows, GAP, np.int8), np.zeros(len(scale.labels)), key)


def observed_variable(
    column: pd.Series,
    found: Column,
    rule: Rule,
    weights: np.ndarray | None,
    against: Variable | None,
    inputs: Hashable,
    memo: Cache,
) -> Variable:
    """Learn a scale from a column, and apply it. `inputs` identifies all but the rule."""
    name, notation = str(column.name), found.notation
    notes: list[str] = []
    if isinstance(rule, Levels):
        scale = grouped_scale(name, rule, column, notation)
    elif kind_of(column) == "words":
        scale = declared_scale(name, rule, notation)
    else:
        numbers = as_numbers(column)
        if isinstance(rule, Cuts):
            cuts = rule.points
        else:
            search = Mdl(rule.against, rule.min_cuts) if isinstance(rule, Mdl) else rule
            classes = against.codes if against else None
            cuts = memo.remember(
                ("cuts", inputs, search),
                lambda: learn_cuts(search, numbers, weights, classes, found.bounds),
            )
        scale = binned_scale(name, rule, cuts, numbers, notation)
        notes += _cut_notes(scale, len(cuts) + 1)
        if split := [cut for cut in cuts if not found.bounds[0] <= cut <= found.bounds[1]]:
            notes.append(
                f"The cut of “{name}” at {value_text(split[0])} lies inside the range of a value "
                "that is only a bound, so the side that it falls on is a guess. Move the cut."
            )

    codes, unplaced = scale.codes(column), tuple[str, ...]()
    if (unknown := codes == UNKNOWN).any():
        values, index = own_values(column[unknown])
        unplaced = tuple(values[at] for at in np.unique(index))
        codes[unknown] = GAP
    counts = np.bincount(codes + 1, weights, len(scale.labels) + 1)[1:]
    notes += _fit_notes(scale, rule, counts, unplaced)
    return Variable(scale, codes, counts, (inputs, rule), tuple(notes), unplaced)


def _cut_notes(scale: Scale, found: int) -> list[str]:
    name, rule, notes = scale.name, scale.rule, []
    if isinstance(rule, Quantiles) and found < rule.bins:
        notes.append(
            f"“{name}” has {found} of the {rule.bins} bins asked for: many rows share a value."
        )
    if isinstance(rule, Mdl) and found == 1:
        notes.append(
            f"MDL finds no cut in “{name}”: no split tells enough about “{rule.against}” to pay "
            "for itself, so the link is weak or the rows are few. With one level, it can "
            "influence nothing."
        )
    if isinstance(rule, Mdl) and found > rule.max_bins:
        notes.append(
            f"MDL finds {found} bins in “{name}”; its most informative cuts are kept, for "
            f"{rule.max_bins} bins."
        )
    if not isinstance(rule, Levels) and rule.labels and rule.labels != scale.labels:
        notes.append(
            f"“{name}” has {len(scale.labels)} bins but {len(rule.labels)} names for them, so it "
            "shows their ranges instead."
        )
    return notes


def _fit_notes(
    scale: Scale, rule: Rule, counts: np.ndarray, unplaced: tuple[str, ...]
) -> list[str]:
    """Where levels that were chosen beforehand and the column's values do not meet."""
    name, notes = scale.name, []
    empty = [label for label, count in zip(scale.labels, counts, strict=True) if not count]
    if isinstance(rule, Levels) and empty:
        notes.append(f"No row has {quoted(empty)} for “{name}”; the level is kept, with no data.")
    if isinstance(rule, Cuts) and empty and len(empty) == len(counts) - 1:
        notes.append(f"Every row of “{name}” falls in one bin. Check its cuts.")
    if unplaced:
        notes.append(
            f"“{name}” has values that are not among its levels: {quoted(unplaced)}. Those rows "
            "count as missing until the values are given a place."
        )
    return notes
