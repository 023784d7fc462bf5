"""The part of a table that one picture shows: all of it, or with some parents held at a level."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from qcore.analysis.monotonicity import breaks, effects
from qcore.cache import Cache
from qcore.estimators import as_estimator, cover_edges
from qcore.network.family import Family
from qcore.network.network import Network
from qcore.notes import listing
from qcore.project.project import SIGN_MARKS
from qcore.views.text.sentences import level_phrase

MAX_ROWS = 256


@dataclass(frozen=True, eq=False)
class Slice:
    """A family's rows at the `fixed` levels (axis: level), and what a picture needs to know.

    With no `verdicts` the picture does not say which breaks are beyond chance.
    """

    family: Family
    prior: float
    fixed: Mapping[int, int] = field(default_factory=dict)
    titles: Mapping[str, str] = field(default_factory=dict)
    verdicts: breaks.Verdicts = field(default_factory=dict)

    @property
    def memo(self) -> Cache:
        return self.family.memo

    @cached_property
    def free(self) -> list[int]:
        """The axes of the parents that vary."""
        return [axis for axis in range(len(self.family.parents)) if axis not in self.fixed]

    @cached_property
    def sizes(self) -> tuple[int, ...]:
        """How many levels each parent has."""
        return self.family.counts.shape[:-1]

    @cached_property
    def rows(self) -> np.ndarray:
        """The rows' places in the whole table, in rising order."""
        at = tuple(self.fixed.get(axis, slice(None)) for axis in range(len(self.sizes)))
        return np.ravel(np.arange(math.prod(self.sizes)).reshape(self.sizes)[at])

    @cached_property
    def codes(self) -> np.ndarray:
        """Each row's level of each parent, shaped (rows, parents)."""
        strides = [math.prod(self.sizes[axis + 1 :]) for axis in range(len(self.sizes))]
        return self.rows[:, None] // np.array(strides, int) % np.array(self.sizes, int)

    @cached_property
    def links(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The `cover_edges` inside: their indices, and their two ends as places in `rows`."""
        low, high = cover_edges(self.sizes, self.family.signs)
        inside = np.flatnonzero(np.isin(low, self.rows) & np.isin(high, self.rows))
        return inside, self.rows.searchsorted(low[inside]), self.rows.searchsorted(high[inside])

    @cached_property
    def causes(self) -> np.ndarray:
        """Why STAND breaks each of the whole table's `cover_edges`."""
        return breaks.causes(self.family, self.prior, self.verdicts)

    @cached_property
    def is_backed(self) -> np.ndarray:
        """For each row, whether it has data or given numbers of its own."""
        cases = self.family.counts + (0 if self.family.judged is None else self.family.judged)
        return np.asarray(np.ravel(cases.any(axis=-1))[self.rows])

    @property
    def unbacked(self) -> str:
        """What a key calls the rows that have neither."""
        family = self.family
        if family.imported:
            return "not yet given"
        return "no complete row" if family.group else "no data" if family.rows else "filled in"

    @property
    def child(self) -> str:
        return self.titles.get(self.family.child.name, self.family.child.name)

    def title(self, axis: int) -> str:
        name = self.family.parents[axis].name
        return self.titles.get(name, name)

    def heading(self, axis: int) -> str:
        """A parent with its sign, and a cross if the data contradict that."""
        cross = " ✗" if self.verdicts.get(axis) == "contradicted" else ""
        return f"{self.title(axis)} ({SIGN_MARKS[self.family.signs[axis]]}){cross}"

    def table(self, method: str) -> np.ndarray:
        return np.asarray(effects.values(self.family, method, self.prior, False)[self.rows])

    def phrase(self) -> str:
        """Which slice this is, or nothing for a whole table."""
        if not self.fixed:
            return ""
        held = [level_phrase(self.family.parents[a], self.fixed[a]) for a in sorted(self.fixed)]
        size = f"{self.rows.size:,} of the {math.prod(self.sizes):,} rows"
        return f"These are the {size} where {listing(held, most=len(held))}."

    def caption(self) -> str:
        """What a picture that stands alone must say: its `phrase`, and what a cross means."""
        wrong = [self.title(a) for a, verdict in self.verdicts.items() if verdict == "contradicted"]
        cross = wrong and f"✗ The data contradict the sign on {listing(wrong, most=len(wrong))}."
        return f"{self.phrase()} {cross or ''}".strip()


def slice_of(network: Network, child: str, method: str) -> Slice:
    """A child's table, or its `default_slice`, for a picture under one estimator.

    The signs of a table too large to draw whole take seconds to check. So it has verdicts only
    under an estimator that ignores the signs, whose breaks they sort.
    """
    family, project = network.family(child), network.project
    fixed = default_slice(family)
    is_spared = fixed and as_estimator(method).uses_signs
    verdicts = {} if is_spared else breaks.sign_verdicts(network, child)
    return Slice(family, project.settings.prior, fixed, project.titles, verdicts)


def default_slice(family: Family) -> dict[int, int]:
    """For a family too large to draw: parents to fix, ? ones first, and their levels.

    Each is held where the data and the judgements are, and among equals where STAND breaks a sign.
    """
    sizes = family.counts.shape[:-1]
    fixed: dict[int, int] = {}
    if math.prod(sizes) <= MAX_ROWS:
        return fixed
    cases = family.row_counts + (0 if family.judged is None else family.judged.sum(-1).ravel())
    counts = (cases * (1 + effects.breaking_rows(family, 1.0))).reshape(sizes)
    for axis in sorted(range(len(sizes)), key=lambda a: (family.signs[a] != "?", -a)):
        if counts.size <= MAX_ROWS:
            break
        fixed[axis] = int(np.moveaxis(counts, axis, 0).reshape(sizes[axis], -1).sum(1).argmax())
        counts = np.take(counts, [fixed[axis]], axis)
    return fixed
