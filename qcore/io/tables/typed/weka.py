"""Weka's ARFF files. A nominal attribute keeps the order in which its values are declared."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

import arff
import pyarrow as pa

from qcore.errors import ReadError
from qcore.io.source import MOST_PARSED_CELLS, check_extent
from qcore.io.tables.typed.fields import Field
from qcore.notes import quote
from qcore.progress import pulse

_START = re.compile(rb"(?:\s|%[^\r\n]*)*+@relation\s", re.IGNORECASE)
_QUOTED = r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+\""""
_BEFORE_COMMENT = re.compile(rf"(?:{_QUOTED}|[^%])*+")
_VALUE = re.compile(rf"{_QUOTED}|[^\s,]+")
_ATTRIBUTE = re.compile(
    rf"@attribute\s+(?P<name>{_QUOTED}|[^\s{{]++)\s*"
    r"(?:\{(?P<values>.*)\}|(?P<type>numeric|real|integer|string|date)\b.*)",
    re.IGNORECASE,
)
_SPARSE_INDEX = re.compile(rf"{_QUOTED}|[{{,]\s*([0-9]+)\s")
_ROWS_AT_ONCE = 10_000

Line = tuple[int, str]


def is_arff(text: bytes) -> bool:
    """Tell whether a text starts, after any comments, by naming a relation."""
    return _START.match(text) is not None


def arff_fields(text: bytes) -> list[Field]:
    """Return the columns of dense or sparse data."""
    lines = _lines(text)
    attributes = []
    for number, line in islice(lines, 1, None):
        if line.lower().rstrip(" ,;") == "@data":
            break
        if not (attribute := _ATTRIBUTE.fullmatch(line)):
            raise ReadError(
                f"Line {number} of the ARFF file is not a numeric, nominal, string or date "
                f"attribute: {quote(line)}. Correct it, or save the table as CSV."
            )
        name = ",".join(_values(number, attribute["name"]))
        attributes.append((name, attribute["type"], _values(number, attribute["values"] or "")))
    body = list(lines)
    check_extent(len(body), len(attributes), MOST_PARSED_CELLS)
    columns = _columns(body, [levels[0] if levels else "0" for *_, levels in attributes])
    return [_field(*about, cells, body) for about, cells in zip(attributes, columns, strict=True)]


def _lines(text: bytes) -> Iterator[Line]:
    for number, raw in enumerate(text.splitlines(), 1):
        line = raw.decode()
        if "%" in line and (kept := _BEFORE_COMMENT.match(line)):
            line = kept[0]
        if line := line.strip(" \t\x1a"):
            yield number, line


def _values(number: int, listed: str) -> list[str]:
    if not (values := _VALUE.findall(listed)):
        return []
    # In quotes, the library keeps a lone "?" and does not take a leading "{" for a sparse row.
    line = ",".join(value if value[0] in "'\"" else repr(value) for value in values)
    return [value or "" for value in next(_rows([(number, line)], values))]


def _rows(lines: Iterable[Line], zeros: Sequence[str]) -> Iterator[list[str | None]]:
    """Split lines into text, with `zeros` for the cells that a sparse row leaves out.

    Every attribute is declared a string: the library's own types cut 2.5 to 2, and have no dates.
    """
    width = len(zeros)
    current: Line = (0, "")

    def texts() -> Iterator[str]:
        nonlocal current
        for current in lines:
            line = current[1]
            spaced = line[0] != "{" and (" " in line or "\t" in line)
            yield ",".join(_VALUE.findall(line)) if spaced else line  # Weka splits at spaces too

    header = ["@relation r", *(f"@attribute a{index} string" for index in range(width)), "@data"]
    rows = arff.load(chain(header, texts()), return_type=arff.DENSE_GEN)["data"]
    try:
        for row in rows:
            if current[1][0] == "{":
                given = {int(cell) for cell in _SPARSE_INDEX.findall(current[1]) if cell}
                row = [row[index] if index in given else zero for index, zero in enumerate(zeros)]
            yield row
    except (arff.ArffException, ValueError, TypeError, csv.Error):
        raise ReadError(
            f"Line {current[0]} of the ARFF file does not have one value for each of "
            f"{width:,} attributes: {quote(current[1])}. Correct it, or export the table again."
        ) from None


def _columns(body: list[Line], zeros: Sequence[str]) -> list[pa.ChunkedArray]:
    chunks: list[list[pa.Array]] = [[] for _ in zeros]
    rows = _rows(body, zeros) if zeros else iter(())
    while part := list(islice(rows, _ROWS_AT_ONCE)):
        pulse()
        for column, cells in zip(chunks, zip(*part, strict=True), strict=True):
            column.append(pa.array(cells, pa.string()))
    return [pa.chunked_array(column, pa.string()).fill_null("") for column in chunks]


def _field(
    name: str, declared: str | None, levels: list[str], cells: pa.ChunkedArray, body: list[Line]
) -> Field:
    if declared:
        return Field(name, cells, is_numeric=declared.lower() not in ("string", "date"))
    if strays := set(cells.unique().to_pylist()) - {"", *levels}:
        row = min(cells.index(stray).as_py() for stray in islice(strays, 20))
        raise ReadError(
            f"Line {body[row][0]} of the ARFF file gives {quote(name)} the value "
            f"{quote(cells[row].as_py())}, which is not declared for it. Correct the value, or "
            "add it to the attribute."
        )
    return Field(name, cells, dict(zip(levels, levels, strict=True)))
