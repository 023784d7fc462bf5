"""Read one sheet of a workbook into a grid of cells."""

from collections.abc import Callable
from datetime import datetime, time, timedelta

import pyarrow as pa

from qcore.errors import ReadError
from qcore.io.source import SAVE_AS, refusing_damage
from qcore.io.tables.layout.grid import Block, Grid
from qcore.io.tables.workbooks.book import Book, Sheet
from qcore.io.tables.workbooks.ods import Ods
from qcore.io.tables.workbooks.xls import Xls
from qcore.io.tables.workbooks.xlsx import Xlsx
from qcore.notes import Notes, quote, quoted
from qcore.progress import pulse

BOOKS: dict[str, Callable[[bytes], Book]] = {"xlsx": Xlsx, "xls": Xls, "ods": Ods}


def split_workbook(
    data: bytes, format: str, sheet: str | None, notes: Notes
) -> tuple[Grid, str, tuple[str, ...]]:
    """Return the cells of a sheet, its name, and the names of all the sheets."""
    with refusing_damage(format):
        book = BOOKS[format](data)
        names = tuple(book.sheets)
        sheet = _first_table(book, notes) if sheet is None else _named(sheet, names)
        cells = book.load(sheet, notes)
    grid = _grid(cells)
    if not grid.columns:
        raise ReadError(f"The sheet {quote(sheet)} is empty. Choose another sheet.", "sheet")
    return grid, sheet, names


def _first_table(book: Book, notes: Notes) -> str:
    """Choose the first sheet that is not empty, and not a cover page beside a far larger one."""
    names = [name for name, visible in book.sheets.items() if visible] or list(book.sheets)
    sizes = {}
    for name in names:
        columns = book.first_columns(name)
        sizes[name] = 1 if len(set(columns)) == 1 else len(columns)
    if not sizes:
        raise ReadError(f"The workbook has no sheet with cells. {SAVE_AS}")
    chosen = next(name for name in names if sizes[name] >= min(30, max(sizes.values()) / 3))
    if others := [name for name in names if name != chosen and sizes[name]]:
        notes.add(f"The sheet {quote(chosen)} was read. To read {quoted(others)}, set the sheet.")
    return chosen


def _named(sheet: str, names: tuple[str, ...]) -> str:
    alike = [name for name in names if name.strip().casefold() == sheet.strip().casefold()]
    if not alike:
        raise ReadError(
            f"The workbook has no sheet {quote(sheet)}. Its sheets are {quoted(names or [''])}.",
            "sheet",
        )
    return sheet if sheet in names else alike[0]


def _grid(sheet: Sheet) -> Grid:
    columns, pointed = [], set()
    for index, cells in enumerate(zip(*sheet.rows, strict=True)):
        pulse()
        types = set(map(type, cells))
        if timedelta in types or any(type(c) is float and not c.is_integer() for c in cells):
            pointed.add(index)
        if timedelta in types:  # then a time under a day is a length of time too
            cells = tuple(_elapsed(cell) if type(cell) is time else cell for cell in cells)
        texts = [cell if type(cell) is str else _text(cell) for cell in cells]
        columns.append(pa.chunked_array([texts], pa.string()))
    height, width = len(sheet.rows), len(columns)
    merged = [
        Block(top, min(bottom, height), left, min(right, width))
        for top, bottom, left, right in sheet.merged
        if top < min(bottom, height) and left < min(right, width) and sheet.rows[top][left] != ""
    ]
    return Grid(columns, pointed=frozenset(pointed), merged=merged)


def _elapsed(clock: time) -> timedelta:
    return datetime.combine(datetime.min, clock) - datetime.min


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"  # all that a spreadsheet shows: 0.1 + 0.2 is 0.3 there
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, timedelta):
        return f"{cell.total_seconds() / 3600:.15g} hours"
    if isinstance(cell, time):
        return cell.isoformat("auto" if cell.second else "minutes")
    if isinstance(cell, datetime):
        return cell.isoformat(" ")
    return str(cell)
