"""Likely orders, for labels that are not surely a scale. Each is shown to the user as a guess."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

from qcore.io.tables.order import vocabulary
from qcore.io.tables.order.phrases import NEGATIONS, folded
from qcore.io.tables.order.ranges import range_order
from qcore.io.tables.order.scales import is_non_answer, numbered, pole, scale_order
from qcore.io.tables.values.number_columns import unit_key
from qcore.io.tables.values.numbers import read_number

_MOST_WORDS = 3  # beside numbers: both ends of a scale, and its middle
_PREFIXES = {"k": 1e3, "": 1.0, "d": 0.1, "c": 0.01, "m": 1e-3, "µ": 1e-6, "μ": 1e-6, "n": 1e-9}
_METRIC = re.compile(rf"({'|'.join(_PREFIXES)})([glm](?:/.+)?)")


def negation_first(first: str, second: str) -> list[str] | None:
    """Order two labels if one denies more than the other: "Without pain" before "With pain"."""
    one, other = _denial(first, second), _denial(second, first)
    return None if one == other else [first, second] if one > other else [second, first]


def _denial(label: str, other: str) -> int:
    text = folded(re.sub(r"n['’]t\b", " not", label, flags=re.IGNORECASE))
    if re.fullmatch(vocabulary.UNTICKED, text):
        return 3
    if is_non_answer(label):
        return 0
    denied = {
        form
        for word in folded(other).split()
        for form in (f"{word}less", *(prefix + word for prefix in vocabulary.NEGATING_PREFIXES))
        if len(word) > 2
    }
    if not (NEGATIONS | denied).isdisjoint(text.split()):
        return 2
    return int(re.fullmatch(vocabulary.NOTHING, text) is not None)


def amounts(labels: Sequence[str]) -> dict[str, float]:
    """Return the labels that are numbers, from low to high; none unless they share a unit."""
    readings = {label: reading for label in labels if (reading := read_number(label))}
    mark = "comma" if any(math.isnan(reading.point) for reading in readings.values()) else "point"
    values, units = {}, set()
    for label, reading in readings.items():
        metric = _METRIC.fullmatch(key := unit_key(reading.unit))
        values[label] = getattr(reading, mark) * (_PREFIXES[metric[1]] if metric else 1)
        units.add(metric[2] if metric else key)
    distinct = {value for value in values.values() if not math.isnan(value)}
    if len(units - {""}) > 1 or len(distinct) < len(values):
        return {}
    return dict(sorted(values.items(), key=lambda item: item[1]))


def anchored_order(labels: Sequence[str]) -> list[str] | None:
    """Order numbers with a few words among them, if the words say where they belong.

    >>> anchored_order(["20 mg", "Placebo", "5 mg"])
    ['Placebo', '5 mg', '20 mg']
    >>> anchored_order(["2", "3", "Very likely", "Not at all likely"])
    ['Not at all likely', '2', '3', 'Very likely']
    """
    if len(labels) < 3 or any(map(is_non_answer, labels)):
        return None
    zeros = [label for label in labels if re.fullmatch(vocabulary.NOTHING, folded(label))]
    if len(zeros) == 1:
        rest = [label for label in labels if label not in zeros]
        doses = amounts(rest)
        if len(doses) == len(rest) and min(doses.values()) > 0:
            return [*zeros, *doses]
        if not doses and (ranges := range_order(rest)):
            return [*zeros, *ranges]
    steps = {label: step for label in labels if (step := numbered(label))}
    words = [label for label in labels if label not in steps]
    order = sorted(steps, key=steps.__getitem__)
    if sum(not word for _, word in steps.values()) < 2 or len(words) > _MOST_WORDS:
        return None
    if not words:
        return _by_named_end(order, [steps[label] for label in order])
    return _between_ends(order, [steps[label][0] for label in order], words)


def _by_named_end(order: list[str], steps: list[tuple[int, str]]) -> list[str] | None:
    """Order "2, 3, 4, 5 - Excellent" by number, and "1 - Excellent, 2, 3" against it."""
    numbers, words = zip(*steps, strict=True)
    if not any(words) or any(map(is_non_answer, words)) or len(set(numbers)) < len(numbers):
        return None
    return order[::-1] if pole(words[0]) > pole(words[-1]) else order


def _between_ends(order: list[str], numbers: list[int], words: list[str]) -> list[str] | None:
    """Put words at the ends of a run of whole numbers, and a third in the run's one hole."""
    holes = [at + 1 for at, (a, b) in enumerate(pairwise(numbers)) if b - a != 1]
    if numbers[-1] - numbers[0] > 2 * len(numbers):
        return None
    if len(words) == 1:
        side = pole(words[0])
        if side < 0 < numbers[0]:
            return [*words, *order]
        return [*order, *words] if side > 0 else None
    sure = scale_order(words)
    ends = sure or sorted(words, key=pole)
    opposed = pole(ends[0]) * pole(ends[-1])
    if opposed > 0 or (opposed == 0 and not sure):
        return None
    if len(ends) == 2:
        return [ends[0], *order, ends[1]]
    if len(holes) != 1:
        return None
    return [ends[0], *order[: holes[0]], ends[1], *order[holes[0] :], ends[2]]


def outside(labels: Sequence[str]) -> tuple[list[str], list[str]] | None:
    """Split labels into an ordered scale and the few that have no place on it."""
    answers = [label for label in labels if not is_non_answer(label)]
    order = None
    if 1 < len(answers) < len(labels):
        order = scale_order(answers) or anchored_order(answers)
    if not order and len(numbers := amounts(labels)) >= max(2, len(labels) - _MOST_WORDS):
        order = list(numbers)
    # With a single stranger, one of two separate pairs is free of it, which is quick to see.
    if (
        not order
        and 3 < len(answers) < 12
        and (scale_order(answers[:2]) or scale_order(answers[2:4]))
    ):
        rests = (scale_order([a for a in answers if a != odd]) for odd in answers)
        found = [rest for rest in rests if rest]
        order = found[0] if len(found) == 1 else None
    odd = [label for label in labels if order and label not in order]
    return (order, odd) if order and odd else None
