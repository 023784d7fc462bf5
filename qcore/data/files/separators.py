"""Split a sample of text into records, and find the sign that does so best."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from qcore.data.notes import Notes
from qcore.data.values.numbers import parse_number

SEPARATORS = ("\t", ";", "|", ",")  # the rarer a sign is in ordinary text, the earlier
SAMPLE_ROWS = 200
QUOTED = r'"(?:[^"]++|"")*+"'


def split_records(text: str, separator: str) -> Iterator[list[str]]:
    """Split text as Arrow does, for the few rows that Arrow cannot be given."""
    sign = re.escape(separator)
    cell = re.compile(rf"(?: *({QUOTED}))?([^{sign}\r\n]*)({sign}|\r\n|\r|\n|\Z)")
    plain_line = re.compile(r'([^"\r\n]*+)(?:\r\n|\r|\n|\Z)')
    position = 0
    while position < len(text):
        if line := plain_line.match(text, position):
            position = line.end()
            yield line[1].split(separator)
            continue
        record = []
        for match in cell.finditer(text, position):
            record.append((match[1] or "")[1:-1].replace('""', '"') + match[2])
            if match[3] != separator:
                position = match.end()
                break
        yield record


def reach(record: list[str]) -> int:
    """Count the cells up to the last one that holds something."""
    return next((i for i in range(len(record), 0, -1) if record[i - 1].strip()), 0)


def guess_separator(sample: str, notes: Notes) -> str:
    """Return the separator of a text that starts with `sample`."""
    scores = {sign: _score(sample, sign) for sign in SEPARATORS if sign in sample}
    best = max(scores, key=scores.__getitem__, default=",")
    if not sample.replace(best, "").strip():
        return best
    if scores.get(best, 0) > 0.3:
        return best if best != "," or not _is_one_column(sample) else ";"
    rows = [line.split() for line in sample.splitlines()[:SAMPLE_ROWS] if line.strip()]
    if len(rows) > 2 and len(rows[0]) > 1 and _are_aligned(rows):
        notes.add("The columns were split at spaces. If that is wrong, set the separator.")
        return " "
    return best if scores.get(best, 0) else next((s for s in ",;\t|" if s not in sample), ",")


def _score(sample: str, separator: str) -> float:
    """Return about the share of rows that `separator` splits cleanly into the same cells."""
    records = [r for r in islice(split_records(sample, separator), SAMPLE_ROWS) if reach(r)]
    lengths = Counter(len(record) for record in records if len(record) > 1)
    if not lengths:
        return 0.0
    usual, agreeing = lengths.most_common(1)[0]
    if agreeing == 1 and len(records) > 2 and len(records[0]) == 1:
        return 0.0
    split = lengths.total()
    others = "".join(sign for sign in SEPARATORS[:2] if sign != separator)
    leftover = re.compile(f'[{others}"]')
    unclean = sum(leftover.search("".join(record)) is not None for record in records)
    named = any(len(record) == usual for record in records[:1])
    return ((agreeing + split) / 2 - unclean / 4) / len(records) + 0.1 * named


def _is_one_column(sample: str) -> bool:
    """Tell whether the commas are inside numbers, under one name that has none."""
    name, *values = [line for line in sample.splitlines()[:SAMPLE_ROWS] if line.strip()]
    numbers = [value for value in values if "," in value]
    return "," not in name and all(parse_number(value) is not None for value in numbers)


def _are_aligned(rows: list[list[str]]) -> bool:
    """Tell whether words make a table: as many in each row, with numbers in some column."""
    if len({len(row) for row in rows[1:]}) > 1 or not 0 <= len(rows[1]) - len(rows[0]) <= 1:
        return False
    columns = zip(*rows[1:], strict=True)
    numeric = sum(all(parse_number(cell) is not None for cell in column) for column in columns)
    return numeric >= 2 or (numeric == 1 and len(rows[0]) > 2 and len(rows) > 10)
