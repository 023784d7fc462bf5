"""Split UTF-8 text into a grid of cells."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np
import pyarrow as pa
from pyarrow import csv

from qcore.data.grid import Grid
from qcore.data.notes import Notes, quote
from qcore.data.numbers import parse_number
from qcore.data.source import SAVE_AS, check_extent
from qcore.errors import ReadError
from qcore.progress import pulse

SEPARATORS = ("\t", ";", "|", ",")  # the rarer a sign is in ordinary text, the earlier

_SAMPLE_BYTES = 2**18
_SAMPLE_ROWS = 200
_SEP_LINE = re.compile(rb'"?sep=([^\r\n])"?[,;\t]*(?:\r\n|\r|\n)', re.IGNORECASE)
_QUOTED = r'"(?:[^"]++|"")*+"'
_MARKUP = re.compile(rb'\s*(?:<(?:!doctype|html|\?xml|table)|\[\s*\{|\{\s*"[^"\n]*"\s*:)', re.I)


def split_text(data: bytes, separator: str | None, notes: Notes) -> tuple[Grid, str]:
    """Return the cells of a delimited text, and the separator between them."""
    if _MARKUP.match(data):
        raise ReadError(f"This is a web page, XML or JSON, not rows and columns. {SAVE_AS}")
    if declared := _SEP_LINE.match(data):
        data, separator = data[declared.end() :], separator or declared[1].decode()
    data = data.removesuffix(b"\x1a")
    if not data or data.isspace():
        raise ReadError("The file is empty. Export the table again.")
    sample = _sample(data)
    separator = separator or _guess_separator(sample, notes)
    if separator == " ":
        data = _single_spaces(data)
    elif b'"' in data and f'{separator} "'.encode() in data:
        data = _without_spaces_before_quotes(data, separator)
    records = list(islice(_records(_sample(data), separator), _SAMPLE_ROWS))
    lengths = [len(record) for record in records if any(record)] or [1]
    widest = max(map(_reach, records))
    usual = Counter(lengths).most_common(1)[0][0]
    check_extent(0, widest)
    lines = _count_lines(data)
    check_extent(lines, max(widest, usual))
    try:
        grid = _parse(data, separator, usual, max(widest, usual))
    except pa.ArrowInvalid:
        _check_quotes(data, separator, notes)
        raise ReadError(
            "The file cannot be split into rows and columns. Set the separator, or export the "
            "table again.",
            "separator",
        ) from None
    last_line = data[max(data.rfind(end, 0, len(data) - 2) for end in (b"\n", b"\r")) + 1 :]
    if grid.height != lines or last_line.count(b'"') % 2:
        _check_quotes(data, separator, notes)
    return grid, separator


def _sample(data: bytes) -> str:
    """Return the first lines of the text: whole ones, and at least one."""
    end = re.compile(rb"[\r\n]|\Z").search(data, min(_SAMPLE_BYTES, len(data)))
    return data[: end.end() if end else None].decode()


def _count_lines(data: bytes) -> int:
    ends = data.count(b"\n")
    if b"\r" in data:
        ends += data.count(b"\r") - data.count(b"\r\n")
    return ends + (data[-1:] not in b"\r\n")


def _records(text: str, separator: str) -> Iterator[list[str]]:
    """Split text as Arrow does, for the few rows that Arrow cannot be given."""
    sign = re.escape(separator)
    cell = re.compile(rf"(?: *({_QUOTED}))?([^{sign}\r\n]*)({sign}|\r\n|\r|\n|\Z)")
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


def _reach(record: list[str]) -> int:
    """Count the cells up to the last one that holds something."""
    return next((i for i in range(len(record), 0, -1) if record[i - 1].strip()), 0)


def _guess_separator(sample: str, notes: Notes) -> str:
    scores = {sign: _score(sample, sign) for sign in SEPARATORS if sign in sample}
    best = max(scores, key=scores.__getitem__, default=",")
    if scores.get(best, 0) > 0.3:
        return best if best != "," or not _is_one_column(sample) else ";"
    rows = [line.split() for line in sample.splitlines()[:_SAMPLE_ROWS] if line.strip()]
    if len(rows) > 2 and len(rows[0]) > 1 and _are_aligned(rows):
        notes.add("The columns were split at spaces. If that is wrong, set the separator.")
        return " "
    return best if scores.get(best, 0) else next((s for s in ",;\t|" if s not in sample), ",")


def _score(sample: str, separator: str) -> float:
    """Return about the share of rows that `separator` splits cleanly into the same cells."""
    records = [r for r in islice(_records(sample, separator), _SAMPLE_ROWS) if _reach(r)]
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
    name, *values = [line for line in sample.splitlines()[:_SAMPLE_ROWS] if line.strip()]
    numbers = [value for value in values if "," in value]
    return "," not in name and all(parse_number(value) is not None for value in numbers)


def _are_aligned(rows: list[list[str]]) -> bool:
    """Tell whether words make a table: as many in each row, with numbers in some column."""
    if len({len(row) for row in rows[1:]}) > 1 or not 0 <= len(rows[1]) - len(rows[0]) <= 1:
        return False
    columns = zip(*rows[1:], strict=True)
    numeric = sum(all(parse_number(cell) is not None for cell in column) for column in columns)
    return numeric >= 2 or (
        numeric == 1 and parse_number(" ".join(rows[1])) is None and len(rows[0]) > 2
    )


def _single_spaces(data: bytes) -> bytes:
    padding = rb"(%b)|(?<![^\r\n])[ \t]+|[ \t]+(?![^\r\n])|[ \t]*( )" % _QUOTED.encode()
    return re.sub(padding, rb"\1\2", data)


def _without_spaces_before_quotes(data: bytes, separator: str) -> bytes:
    sign = re.escape(separator).encode()
    return re.sub(rb"(?<![^%b\r\n]) *+(%b)" % (sign, _QUOTED.encode()), rb"\1", data)


def _parse(data: bytes, separator: str, usual: int, width: int) -> Grid:
    """Let Arrow read the rows of the usual length, and put the others in their places."""
    odd: dict[int, str] = {}

    def keep(row: csv.InvalidRow) -> str:
        odd[row.number - 1] = row.text
        return "skip"

    names = [str(index) for index in range(usual)]
    block = max(2**20, usual * 2**14)

    def read(block_size: int) -> pa.Table:
        odd.clear()
        return csv.read_csv(
            pa.BufferReader(data),
            csv.ReadOptions(column_names=names, use_threads=False, block_size=block_size),
            csv.ParseOptions(
                delimiter=separator,
                newlines_in_values=b'"' in data,
                ignore_empty_lines=False,
                invalid_row_handler=keep,
            ),
            csv.ConvertOptions(check_utf8=False, column_types=dict.fromkeys(names, pa.string())),
        )

    try:
        table = read(min(block, 2**30))
    except pa.ArrowInvalid:  # some row is longer than a block
        table = read(len(data) + 1)
    pulse()
    return _with_odd_rows(table.columns, odd, separator, width)


def _with_odd_rows(
    columns: list[pa.ChunkedArray], odd: dict[int, str], separator: str, width: int
) -> Grid:
    usual, regular = len(columns), len(columns[0])
    lengths = np.full(regular + len(odd), usual, np.int32)
    if not odd:
        return Grid(columns, lengths)
    records = [
        next(_records(text, separator), [""]) if '"' in text else text.split(separator)
        for text in odd.values()
    ]
    rows = np.fromiter(odd, np.int64, len(odd))
    lengths[rows] = [len(record) for record in records]
    overflow = [row for row, r in zip(odd, records, strict=True) if len(r) > width < _reach(r)]
    is_odd = np.zeros(len(lengths), bool)
    is_odd[rows] = True
    order = np.empty(len(lengths), np.int32)
    order[~is_odd], order[is_odd] = np.arange(regular), np.arange(regular, len(lengths))
    columns += [pa.chunked_array([pa.repeat("", regular)])] * (width - usual)
    for index, column in enumerate(columns):
        cells = pa.array([r[index] if index < len(r) else "" for r in records], pa.string())
        if len(odd) > 100:
            columns[index] = pa.chunked_array([*column.chunks, cells]).take(order)
        else:
            columns[index] = _spliced(column, cells, rows)
    return Grid(columns, lengths, overflow)


def _spliced(column: pa.ChunkedArray, cells: pa.Array, rows: np.ndarray) -> pa.ChunkedArray:
    """Insert cells so that they land in these rows, without copying the column."""
    chunks, used = [], 0
    for index, row in enumerate(rows.tolist()):
        chunks += [*column[used : row - index].chunks, cells[index : index + 1]]
        used = row - index
    return pa.chunked_array([c for c in chunks + column[used:].chunks if len(c)], pa.string())


def _check_quotes(data: bytes, separator: str, notes: Notes) -> None:
    """Refuse a quote that swallows the rows after it, and point out one that may."""
    sign = re.escape(separator).encode()
    opening = re.compile(rb'"(?<![^%b\r\n]")((?:[^"]++|"")*+)("?) *([^%b\r\n]?)' % (sign, sign))
    suspect = None
    for match in opening.finditer(data):
        content, closed, trailing = match.groups()
        if closed and b"\n" not in content and b"\r" not in content:
            continue
        if not closed or trailing:
            raise ReadError(
                f"A quotation mark on line {_line(data, match.start())} is never closed, at "
                f"{_excerpt(content)}. Close it or delete it, and open the file again."
            )
        if suspect is None and _holds_rows(data, match, separator.encode()):
            suspect = match
    if suspect:
        notes.add(
            f"Lines {_line(data, suspect.start())} to {_line(data, suspect.end())} were read as "
            f"one row, because quotation marks enclose {_excerpt(suspect[1])}. If they are "
            "separate rows, delete the marks."
        )


def _holds_rows(data: bytes, match: re.Match[bytes], separator: bytes) -> bool:
    following = data[match.end() : match.end() + 2**16].splitlines()[1:2]
    return match[1].count(separator) >= max(1, b"".join(following).count(separator))


def _line(data: bytes, position: int) -> int:
    return _count_lines(data[:position] + b" ")


def _excerpt(content: bytes) -> str:
    return quote(content[:200].decode(errors="ignore"))
