"""Asking an expert about a network: what is left to ask, and what the answers make of a table."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from qcore.analysis.elicitation.design import Question, Surprise, questions, surprise
from qcore.errors import QcoreError
from qcore.network.family import Family
from qcore.network.network import Network
from qcore.network.notes.clashes import Row, answered
from qcore.project.priors import ElicitedPrior, Judgement

CONFIDENCE = {5.0: "A guess", 20.0: "Fairly sure", 100.0: "Very sure"}
"""The cases that an answer is worth, and how its giver would put that."""


@dataclass(frozen=True)
class Answer:
    """A judged row as the project keeps it, and in the family's present labels and order."""

    elicited: ElicitedPrior
    judgement: Judgement


def applies(network: Network) -> bool:
    """Whether there are judgements, or a table that has nothing else to rest on."""
    return bool(network.project.judgements or wanting(network))


def wanting(network: Network) -> list[str]:
    """The nodes whose tables were not imported and lack a column, parents first."""
    if not network.project.declared:
        return []
    dormant = {id(elicited) for elicited, _ in network.dormant}
    imported = {
        child for child, table in network.project.tables.items() if id(table) not in dormant
    }
    return [
        name
        for name in network.nodes
        if name not in imported and any(map(network.is_unobserved, (name, *network.parents(name))))
    ]


def plan(family: Family) -> list[Question]:
    return questions(family.counts.shape[:-1], family.signs)


def still_open(family: Family, skipped: Collection[Row] = ()) -> list[Question]:
    """The planned questions that have been neither answered nor skipped."""
    done = {*answered(family), *skipped}
    return [question for question in plan(family) if question.row not in done]


def tally(network: Network, names: Collection[str]) -> dict[str, tuple[int, int]]:
    """How many of each table's planned questions are answered, and how many there are."""
    found = {}
    for name in names:
        try:
            family = network.family(name)
        except QcoreError:
            continue  # its own page says why
        planned = len(plan(family))
        found[name] = planned - len(still_open(family)), planned
    return found


def answers(family: Family) -> dict[Row, Answer]:
    """The judgements in force, in the order of the table."""
    scales = [member.scale for member in family.members]
    found = {}
    for elicited in family.priors:
        if elicited.row is not None:
            judgement = elicited.judgement(scales)
            row = tuple(p.labels.index(judgement.given[p.name]) for p in family.parents)
            found[row] = Answer(elicited, judgement)
    return dict(sorted(found.items()))


def given(family: Family, row: Row) -> dict[str, str]:
    return {p.name: p.labels[level] for p, level in zip(family.parents, row, strict=True)}


def without_data(family: Family) -> Family:
    """The family as it would be from its priors alone."""
    if not family.total:
        return family
    nothing, digest = np.zeros(family.counts.shape), ("without data", family.digest)
    return replace(family.alone(), counts=nothing, total=0.0, digest=digest)


def surprises(family: Family) -> list[Surprise]:
    """The judgements that the real, complete rows make unlikely, the least likely first."""
    judged = family.judged
    if judged is None or not family.rows:
        return []
    found = (surprise(family.counts, family.signs, row, judged[row]) for row in answered(family))
    return sorted(filter(None, found), key=lambda each: each.chance)
