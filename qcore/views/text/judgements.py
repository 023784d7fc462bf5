"""Questions to an expert, and the answers read back."""

from collections.abc import Iterable, Mapping, Sequence
from xml.etree.ElementTree import Element

import pandas as pd

from qcore.analysis.elicitation import interview
from qcore.analysis.elicitation.design import Question, Surprise
from qcore.discretise.labels import count_text
from qcore.network.family import Family
from qcore.network.network import Network
from qcore.network.notes.clashes import Clash, Row, clash_sentence, levels_phrase, row_phrase
from qcore.project.priors import ElicitedPrior
from qcore.project.project import Arrow
from qcore.views.export.spreadsheet import frame_csv
from qcore.views.markup import Child, grid, tag
from qcore.views.text.sentences import arrow_sentence, level_phrase, level_words

_MOST_SPOKEN = 3  # levels that a question spells out


def where(family: Family, row: Row, axes: Sequence[int] = ()) -> str:
    return row_phrase(family, row, axes, level_phrase)


def spoken_levels(family: Family) -> list[str]:
    return [level_words(family.child, level) for level in range(len(family.child.labels))]


def question(family: Family, row: Row) -> str:
    among = f" where {where(family, row)}" if row else ""
    child = family.child
    if not 1 < len(child.labels) <= _MOST_SPOKEN:
        return f"Of 100 cases{among}, how many have each level of {child.name}?"
    *first, last = spoken_levels(family)
    levels = ", in how many ".join(first)
    return f"Of 100 cases{among}, in how many is {child.name} {levels}, and in how many {last}?"


def hint(family: Family, asked: Question) -> str:
    """Why this row is asked about, with the answer to hold it against if there is one."""
    first, child = interview.plan(family)[0].row, family.child.name
    if asked.kind in ("highest", "lowest"):
        return f"By your signs, this is where {child} is at its {asked.kind}."
    if asked.parent is None:
        return ""
    parent, earlier = family.parents[asked.parent], interview.answers(family).get(first)
    text = f"Only {parent.name} differs from the first question."
    if earlier:
        numbers = _numbers(spoken_levels(family), earlier.judgement.probabilities)
        text += f" When that was {level_words(parent, first[asked.parent])}, you said: {numbers}."
    return text


def glossary(family: Family, titles: Mapping[str, str]) -> str:
    """What the names in a question stand for, where an imported file has longer ones."""
    names = (name for name in family.spec.members if titles.get(name, name) != name)
    return " ".join(f"{name} is “{titles[name]}”." for name in names)


def of_100(share: float) -> str:
    return f"{100 * share:.3g}" if share < 0.999 else f"{100 * share:.6g}"


def confidence(worth: float) -> str:
    cases = f"worth {count_text(worth)} case{'s' * (worth != 1)}"
    return f"{interview.CONFIDENCE[worth]}, {cases}" if worth in interview.CONFIDENCE else cases


def summary(family: Family, row: Row, answer: interview.Answer) -> list[Child]:
    """One answer, as a line or two of text."""
    judgement = answer.judgement
    return [
        tag("b", f"Where {where(family, row)}: " if row else "Of all cases: "),
        f"{_numbers(spoken_levels(family), judgement.probabilities)}. ",
        tag("small", f"{confidence(judgement.worth)}. {judgement.reason}"),
    ]


def listing(family: Family) -> Element | None:
    """A table of the family's judgements, if it has any."""
    rows = [
        [
            where(family, row) or "all cases",
            _numbers(spoken_levels(family), answer.judgement.probabilities),
            confidence(answer.judgement.worth),
            answer.judgement.reason,
        ]
        for row, answer in interview.answers(family).items()
    ]
    header = ["where", f"{family.child.name}, of 100 cases", "how sure", "reason"]
    return grid(header, rows, name="Judgements", text_columns=4) if rows else None


def conflict(network: Network, family: Family, clash: Clash) -> str:
    """A clash; and if it breaks a single sign, what that claims."""
    text, (axis, *others) = clash_sentence(family, clash, level_phrase), clash.parents
    arrow = Arrow(family.parents[axis].name, family.signs[axis], family.child.name)
    return text if others else f"{text} It says: {arrow_sentence(arrow, network)}"


def doubt(family: Family, found: Surprise) -> str:
    """A judgement, and the real cases that speak against it."""
    among = f" where {where(family, found.row)}" if found.row else ""
    cases = {
        "here": "such cases",
        "above": "cases that by your signs are at least as high",
        "below": "cases that by your signs are at most as high",
    }[found.where]
    return (
        f"The data make a judgement unlikely. It has {family.child.name} "
        f"{levels_phrase(family.child.labels, found.levels)} in {of_100(found.expected)} of 100 "
        f"cases{among}. In the data that holds for {count_text(found.seen)} of the "
        f"{count_text(found.cases)} {cases}."
    )


def doubts(family: Family) -> list[str]:
    return [doubt(family, found) for found in interview.surprises(family)]


def dormant(network: Network, prior: ElicitedPrior, why: str) -> list[Child]:
    """What a judgement or an imported table said when it last applied, and why it does not now."""
    name_of, label_of = network.project.name_of, network.label_of
    child = name_of(prior.child_id)
    if prior.is_imported:
        return [tag("b", f"The imported table of {child}. "), f"Dormant: {why}."]
    row = " and ".join(f"{name_of(v)} is {label_of(v, level)}" for v, level in prior.given.items())
    labels = (label_of(prior.child_id, level) for level in prior.levels[-1][1])
    return [
        tag("b", f"{child}, where {row}: " if row else f"{child}: "),
        f"{_numbers(labels, prior.probabilities)}. Dormant: {why}. ",
        tag("small", prior.reason),
    ]


def blank_csv(network: Network) -> str:
    """A header for collecting cases. Once filled, its columns match the variables by themselves."""
    headers = (network.project.columns.get(name) or name for name in network.nodes)
    return frame_csv(pd.DataFrame(columns=list(headers), dtype=float))


def _numbers(labels: Iterable[str], shares: Sequence[float]) -> str:
    return "; ".join(f"{label}: {of_100(p)}" for label, p in zip(labels, shares, strict=True))
