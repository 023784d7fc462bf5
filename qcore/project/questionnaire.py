"""What an expert is asked, and what they answer. `exchange` reads and writes both as files."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from qcore.errors import QcoreError
from qcore.project.panel import LevelOrder, Vote
from qcore.project.priors import ElicitedPrior


@dataclass(frozen=True)
class ShownVariable:
    """A variable as the expert sees it. `levels` are in words, with their ranges, lowest first."""

    order: LevelOrder
    name: str
    levels: tuple[str, ...]
    ordered: bool = True


@dataclass(frozen=True)
class ShownArrow:
    """An arrow between two ids. Only a questionnaire for numbers gives its `sign`."""

    parent: str
    child: str
    sign: str | None = None


@dataclass(frozen=True)
class Item:
    """One question: the sign from `parent` to `child`, or else a `row` of the child's table.

    A row has a level number for each parent, in the order of the arrows.
    """

    child: str
    parent: str | None = None
    row: tuple[int, ...] | None = None


@dataclass(frozen=True)
class Questionnaire:
    """Questions of the `kind` "signs" or "numbers", asked for the `Panel` with the id `panel`."""

    panel: str
    kind: str
    title: str
    introduction: str
    variables: tuple[ShownVariable, ...]
    arrows: tuple[ShownArrow, ...]
    items: tuple[Item, ...]

    def __post_init__(self) -> None:
        ends = {(arrow.parent, arrow.child) for arrow in self.arrows}
        if not (
            len(self.by_id) == len(self.variables)
            and all(map(_has_its_levels, self.variables))
            and len(ends) == len(self.arrows)
            and all(a != b and a in self.by_id and b in self.by_id for a, b in ends)
            and 0 < len(set(self.items)) == len(self.items)
            and all(map(self._can_be_asked, self.items))
        ):
            raise QcoreError("Its questions do not match its variables and arrows.")

    def _can_be_asked(self, item: Item) -> bool:
        parents = self.parents(item.child)
        if self.kind == "signs":
            return item.row is None and any(p.order.id == item.parent for p in parents)
        if item.child not in self.by_id or item.row is None or len(item.row) != len(parents):
            return False
        inside = (0 <= at < len(p.levels) for at, p in zip(item.row, parents, strict=True))
        return item.parent is None and all(inside)

    @cached_property
    def by_id(self) -> Mapping[str, ShownVariable]:
        return {variable.order.id: variable for variable in self.variables}

    def parents(self, child: str) -> list[ShownVariable]:
        return [self.by_id[arrow.parent] for arrow in self.arrows if arrow.child == child]

    def signs(self, child: str) -> list[str]:
        return [arrow.sign or "?" for arrow in self.arrows if arrow.child == child]

    def given(self, item: Item) -> dict[str, str]:
        """A row as `ElicitedPrior.given` has it."""
        orders = (parent.order for parent in self.parents(item.child))
        return {o.id: o.level_ids[at] for o, at in zip(orders, item.row or (), strict=True)}


@dataclass(frozen=True)
class Response:
    """The answer to one `Item`: a `sign`, or `probabilities` that are worth `worth` cases.

    With neither, the question was skipped.
    """

    sign: str | None = None
    probabilities: tuple[float, ...] | None = None
    worth: float | None = None
    reason: str = ""


@dataclass(frozen=True)
class Reply:
    """A response to each question, or None where there is none yet. `written` is in ISO 8601."""

    questionnaire: Questionnaire
    expert: str
    responses: tuple[Response | None, ...]
    written: str = ""

    @classmethod
    def blank(cls, questionnaire: Questionnaire) -> "Reply":
        return cls(questionnaire, "", (None,) * len(questionnaire.items))

    def with_response(self, at: int, response: Response) -> "Reply":
        return replace(self, responses=(*self.responses[:at], response, *self.responses[at + 1 :]))

    @cached_property
    def votes(self) -> tuple[Vote, ...]:
        shown = self.questionnaire.by_id
        return tuple(
            Vote(self.expert, shown[item.parent].order, shown[item.child].order, r.sign, r.reason)
            for item, r in zip(self.questionnaire.items, self.responses, strict=True)
            if item.parent is not None and r and r.sign
        )

    @cached_property
    def priors(self) -> tuple[ElicitedPrior, ...]:
        asked = self.questionnaire
        return tuple(
            ElicitedPrior(
                tuple(
                    (member.order.id, member.order.level_ids)
                    for member in (*asked.parents(item.child), asked.by_id[item.child])
                ),
                tuple(asked.given(item).values()),
                response.probabilities,
                response.worth,
                response.reason,
                self.expert,
            )
            for item, response in zip(asked.items, self.responses, strict=True)
            if item.row is not None and response and response.probabilities is not None
        )


def _has_its_levels(variable: ShownVariable) -> bool:
    ids = variable.order.level_ids
    return 0 < len(variable.levels) == len(ids) == len(set(ids))
