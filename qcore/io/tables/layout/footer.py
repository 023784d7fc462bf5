"""Find the totals and footnotes below a table."""

import re

from qcore.io.tables.layout.profile import Profile, filled
from qcore.io.tables.layout.totals import TOTAL
from qcore.io.tables.order.scales import scale_order
from qcore.io.tables.values.numbers import parse_number

_STATISTIC = re.compile(
    r"(?:mean|average|avg|median|min|max|minimum|maximum|sd|std|st\.? ?dev|count|all|overall):?",
    re.IGNORECASE,
)
_FOOTNOTE = re.compile(
    r"(?:(?:foot)?notes?|sources?|quelle|copyright|generated|exported|created)\b ?(?::|on |by |at )"
    r"|[*†‡#]+ ?[^\W\d]+ |©|[-_=*`~]{3,}$|\(?[0-9]+ (?:rows?|records?)\b",
    re.IGNORECASE,
)


def count_footer(rows: list[list[str]], profile: Profile) -> int:
    """Count the rows at the end of `rows`, the last of a table's body, that are not data.

    Going up, rows that could be either (a name with nothing beside it) are passed over, and belong
    to the footer only if some row above them surely does.
    """
    width = len(profile.typed) + len(profile.words)
    start = len(rows)
    for index in range(len(rows) - 1, 0, -1):
        row = rows[index]
        if not any(row):
            continue
        if _is_summary(row, rows[:index], profile):
            start = index
        elif not _is_loose(row, width, profile):
            break
        elif _is_footnote(row, profile) or not any(rows[index - 1]):
            start = index
    return len(rows) - start


def _is_loose(row: list[str], width: int, profile: Profile) -> bool:
    cells, fit = filled(row), profile.fit(row)
    if _FOOTNOTE.match(row[cells[0]]):
        return len(fit.alike) <= len(profile.typed) / 2 and not fit.known
    if len(cells) == 2 and row[cells[0]].endswith(":"):
        return width > 2
    sparse = len(cells) <= min(2, width // 2)
    return (
        sparse and not fit.known and not (set(fit.alike) - {cells[0]}) and cells[0] not in fit.alike
    )


def _is_footnote(row: list[str], profile: Profile) -> bool:
    first = filled(row)[0]
    text = row[first]
    if _FOOTNOTE.match(text) or text.endswith(":"):
        return True
    if first != min([*profile.typed, *profile.words], default=0):
        return False
    if first in profile.typed:
        return profile.sort(text) == "text" and (" " in text or not re.search("[0-9]", text))
    lengths = sorted(map(len, profile.words.get(first, [""])))
    return text.count(" ") > 2 and len(text) > 2 * lengths[len(lengths) // 2]


def _is_summary(row: list[str], above: list[list[str]], profile: Profile) -> bool:
    words = [index for index in filled(row) if profile.sort(row[index]) == "text"]
    numbers = [index for index in filled(row) if profile.sort(row[index]) == "number"]
    if not words:
        return _adds_up(row, numbers, above)
    label = row[words[0]]
    if any(other[words[0]] == label for other in above) or len({row[i] for i in words}) > 1:
        return False
    if TOTAL.fullmatch(label):
        return bool(numbers) or len(words) < len(row)
    # "Average" may be a level, so it needs more than its spelling to be left out.
    after_total = TOTAL.fullmatch(above[-1][words[0]]) or not any(above[-1])
    out_of_place = words[0] in profile.typed or (len(profile.words) > 1 and len(words) == 1)
    if not (numbers and _STATISTIC.fullmatch(label) and (out_of_place or after_total)):
        return False
    return scale_order(sorted({*profile.words.get(words[0], ()), label.casefold()})) is None


def _adds_up(row: list[str], columns: list[int], above: list[list[str]]) -> bool:
    """Tell whether a row with no label holds the sums of the rows above it."""
    if not columns or len(above) < 4:
        return False
    small = len(columns) == 1 or any(len(row[index]) < 3 for index in columns)
    if small and all(row):
        return False  # a few small numbers add up by chance
    for index in columns:
        values = [parse_number(other[index]) or 0.0 for other in above]
        total = parse_number(row[index]) or 0.0
        if sum(map(bool, values)) < 3 or abs(sum(values) - total) > 1e-6 * abs(total):
            return False
    return True
