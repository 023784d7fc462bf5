"""Give every column one name of its own, from however many header rows."""

import unicodedata
from collections import Counter
from functools import reduce

from qcore.io.tables.layout.header import is_filler
from qcore.notes import Notes, quoted


def column_names(header: list[list[str]], kept: list[int], notes: Notes) -> list[str]:
    """Name the columns at the positions `kept`."""
    if not header:
        return [_numbered(index) for index in kept]
    rows = [[_tidy(row[index]) for index in kept] for row in header]
    names = next(filter(_is_enough, rows), None) or reduce(_joined, rows)
    if blank := [_numbered(index) for index, name in zip(kept, names, strict=True) if not name]:
        notes.add(f"Columns without a name are called by their place: {quoted(blank)}.")
    names = [name or _numbered(index) for index, name in zip(kept, names, strict=True)]
    return _distinct(names, notes)


def _is_enough(row: list[str]) -> bool:
    """Tell whether one row of the header names every column by itself."""
    return all(row) and len(set(row)) == len(row) and not any(map(is_filler, row))


def _numbered(index: int) -> str:
    return f"Column {index + 1}"


def _tidy(cell: str) -> str:
    return " ".join(unicodedata.normalize("NFC", cell).split())


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """Put each heading before the names below it, as far as the next heading."""
    repeats = Counter(lower)
    names, heading, opens_with_repeat = [], "", False
    for above, below in zip(upper, lower, strict=True):
        if above:
            heading, opens_with_repeat = above, repeats[below] > 1
        elif not below or (opens_with_repeat and repeats[below] == 1):
            heading = ""  # groups with the same members have ended
        parts = (heading, "" if is_filler(below) or below == heading else below)
        names.append(" – ".join(filter(None, parts)))
    return names


def _distinct(names: list[str], notes: Notes) -> list[str]:
    taken, copies, result, renamed = set(names), Counter[str](), [], []
    for name in names:
        copies[name] += 1
        if copies[name] == 1:
            result.append(name)
            continue
        while f"{name} ({copies[name]})" in taken:
            copies[name] += 1
        result.append(f"{name} ({copies[name]})")
        taken.add(result[-1])
        renamed.append(result[-1])
    if renamed:
        notes.add(f"Columns that repeat a name were numbered: {quoted(renamed)}.")
    return result
