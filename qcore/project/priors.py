"""Probabilities that do not come from the data: an expert's judgements, and imported tables."""

import hashlib
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from qcore.checks import as_name, shown
from qcore.discretise.scale import Scale
from qcore.errors import QcoreError
from qcore.limits import check_cells

MAX_WORTH = 1e9


@dataclass(frozen=True)
class Judgement:
    """One row of a table as an expert sees it, worth `worth` cases.

    `given` has a label for every parent of `child`. `probabilities` has one number for each of the
    child's levels, from low to high; they are scaled to sum to 1, so "of 100 cases" will do.

    >>> Judgement("cover", {"rain": "high"}, [10, 30, 60]).probabilities
    (0.1, 0.3, 0.6)
    """

    child: str
    given: Mapping[str, Any]
    probabilities: Sequence[float]
    worth: float = 20
    _: KW_ONLY
    reason: str = ""

    def __post_init__(self) -> None:
        if not isinstance(self.given, Mapping):
            raise QcoreError(
                f'A judgement is given {{"parent": "label"}}, or {{}} for a variable with no '
                f"parents, not {shown(self.given)}."
            )
        check_worth(self.worth)
        shares = _shares(self.probabilities, as_name(self.child))
        object.__setattr__(self, "child", as_name(self.child))
        object.__setattr__(self, "given", {as_name(n): label for n, label in self.given.items()})
        object.__setattr__(self, "probabilities", tuple(shares.tolist()))


@dataclass(frozen=True)
class ElicitedPrior:
    """A judged row or a whole imported table, as a project keeps it.

    `levels` has each parent and then the child, with what its levels meant at the time
    (`Scale.meanings`). That ties the numbers to the levels in whatever order, and shows when they
    no longer apply. `row` has a level of each parent, or is None for all rows, last parent fastest.
    A `worth` of None stands for the project's setting.
    """

    levels: tuple[tuple[str, tuple[str, ...]], ...]
    row: tuple[str, ...] | None
    probabilities: tuple[float, ...]
    worth: float | None = None
    reason: str = ""

    def __post_init__(self) -> None:
        shape = [len(set(meanings)) for _, meanings in self.levels]
        if not (shape and all(shape)) or len(dict(self.levels)) < len(shape):
            raise QcoreError("A judgement or an imported table lacks its variables or levels.")
        check_cells(shape, f"The table of “{self.child}”")
        if self.worth is not None:
            check_worth(self.worth)
        rows = math.prod(shape[:-1]) if self.row is None else 1
        table = np.array(self.probabilities, float)
        if not (
            shape == [len(meanings) for _, meanings in self.levels]
            and table.shape == (rows * shape[-1],)
            and (table >= 0).all()
            and (abs(table.reshape(rows, -1).sum(axis=1) - 1) < 1e-6).all()
            and (self.row is None or self._names_a_row(self.row))
        ):
            raise QcoreError(f"The probabilities given for “{self.child}” do not fit its levels.")

    def _names_a_row(self, row: tuple[str, ...]) -> bool:
        parents = self.levels[:-1]
        pairs = zip(row, parents, strict=False)
        return len(row) == len(parents) and all(at in meanings for at, (_, meanings) in pairs)

    @classmethod
    def of(cls, judgement: Judgement, members: Sequence[Scale]) -> "ElicitedPrior":
        """Tie a judgement to the scales of its parents and, last, its child."""
        *parents, child = members
        if judgement.given.keys() != {parent.name for parent in parents}:
            example = {parent.name: parent.labels[0] for parent in parents}
            raise QcoreError(
                f"A judgement of “{child.name}” is given a level of each parent and nothing else, "
                f"such as {example!r}."
            )
        if len(judgement.probabilities) != len(child.labels):
            raise QcoreError(
                f"“{child.name}” has {len(child.labels)} levels, but a judgement of it has "
                f"{len(judgement.probabilities)} probabilities. Give one each, from low to high."
            )
        codes = [parent.level_of(judgement.given[parent.name]) for parent in parents]
        if min(codes, default=0) < 0:
            raise QcoreError(f"A judgement of “{child.name}” leaves a parent's level open.")
        return cls(
            tuple((member.name, member.meanings) for member in members),
            tuple(parent.meanings[code] for parent, code in zip(parents, codes, strict=True)),
            tuple(judgement.probabilities),
            float(judgement.worth),
            judgement.reason,
        )

    @cached_property
    def cache_key(self) -> bytes:
        """Identifies all but the reason."""
        layout = repr((self.levels, self.row, self.worth)).encode()
        return hashlib.sha256(layout + np.array(self.probabilities).tobytes()).digest()

    @property
    def child(self) -> str:
        return self.levels[-1][0]

    @property
    def given(self) -> dict[str, str]:
        """The judged row, as each parent's level."""
        return dict(zip(dict(self.levels), self.row or (), strict=False))

    def misfit(self, members: Sequence[Scale]) -> str | None:
        """Why it does not apply to this family, or None if it does.

        An imported table also fits a family with more parents, which then start with no effect.
        """
        own, now = dict(self.levels), {member.name: member for member in members}
        if own.keys() - now.keys() or (self.row is not None and now.keys() - own.keys()):
            return "its parents have changed"
        changed = [name for name in own if now[name].places(own[name]) is None]
        return f"the levels of “{changed[0]}” have changed" if changed else None

    def judgement(self, members: Sequence[Scale]) -> Judgement:
        """A judged row that fits this family, in the family's present labels and order."""
        own, (*parents, child) = dict(self.levels), members
        given = {
            p.name: p.labels[_places(p, own)[own[p.name].index(self.given[p.name])]]
            for p in parents
        }
        shares = np.array(self.probabilities)[np.argsort(_places(child, own))]
        return Judgement(child.name, given, shares.tolist(), self.worth or 0, reason=self.reason)

    def table(self, members: Sequence[Scale]) -> np.ndarray:
        """The probabilities in the shape of a family that they fit, and 0 in the other rows."""
        own = dict(self.levels)
        table = np.zeros([len(meanings) for meanings in own.values()])
        at = tuple(own[name].index(level) for name, level in self.given.items())
        table[at] = np.reshape(self.probabilities, table[at].shape)
        kept = [member for member in members if member.name in own]
        table = table.transpose([list(own).index(member.name) for member in kept])
        table = table[np.ix_(*(np.argsort(_places(member, own)) for member in kept))]
        added = tuple(axis for axis, member in enumerate(members) if member.name not in own)
        return np.broadcast_to(np.expand_dims(table, added), [len(m.labels) for m in members])

    def renamed(self, name: str, new_name: str, levels: Mapping[str, str]) -> "ElicitedPrior":
        """The same belief, with another name for one variable and for some of its levels."""
        if name not in dict(self.levels):
            return self

        def level(variable: str, meaning: str) -> str:
            return levels.get(meaning, meaning) if variable == name else meaning

        members = tuple(
            (new_name if n == name else n, tuple(level(n, meaning) for meaning in meanings))
            for n, meanings in self.levels
        )
        row = None if self.row is None else tuple(level(*pair) for pair in self.given.items())
        return replace(self, levels=members, row=row)


def elicited_counts(
    priors: Iterable[ElicitedPrior], members: Sequence[Scale], worth: float
) -> np.ndarray | None:
    """The cases that beliefs which fit a family are worth. A later one replaces its rows."""
    counts = None
    for elicited in priors:
        cases = elicited.table(members) * (elicited.worth or worth)
        counts = cases if counts is None else np.where(cases.any(-1, keepdims=True), cases, counts)
    return counts


def check_worth(worth: object) -> None:
    if not isinstance(worth, Real) or not 0 < float(worth) <= MAX_WORTH:
        raise QcoreError(
            f"What a row is worth must be a number of cases above 0, up to {MAX_WORTH:,.0f}, "
            f"not {shown(worth)}."
        )


def _places(scale: Scale, levels: Mapping[str, tuple[str, ...]]) -> list[int]:
    places = scale.places(levels[scale.name])
    assert places is not None
    return places


def _shares(numbers: Any, child: str) -> np.ndarray:
    refusal = QcoreError(
        f"A judgement of “{child}” needs a list with a number for each level, none negative and "
        f"not all 0: not {shown(numbers)}."
    )
    try:
        shares = np.array(numbers, float)
    except (TypeError, ValueError) as error:
        raise refusal from error
    if shares.ndim != 1 or not (shares >= 0).all() or not 0 < shares.sum() < math.inf:
        raise refusal
    total: float = shares.sum()
    return shares if abs(total - 1) < 1e-12 else shares / total
