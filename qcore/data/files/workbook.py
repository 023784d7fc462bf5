"""Read one sheet of an .xlsx workbook into a grid of cells."""

import io
import re
import zipfile
import zlib
from datetime import datetime, time, timedelta
from xml.etree import ElementTree

import pyarrow as pa
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from qcore.data.files.grid import Grid
from qcore.data.files.source import SAVE_AS, check_extent, check_size
from qcore.data.notes import Notes, quote, quoted
from qcore.errors import ReadError
from qcore.progress import pulse

_DAMAGED = "The workbook is damaged or incomplete. Open it in a spreadsheet and save it again."
_MOST_CELLS = 30_000_000  # the parser holds every cell of the used rectangle, filled or not
_FILLED_CELL = re.compile(rb"""c\s(?:[^<>]*\s)?r=["']([A-Z]{1,3})([0-9]{1,8})["'][^<>]*(?<!/)>""")
_ERROR_CELL = re.compile(rb'r="([A-Z]+)([0-9]+)"[^<>]* t="e"[^<>]*>(?:<f[^<]*(?:</f>)?)?<v>([^<]*)')
_UNSAVED_FORMULA = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")


def is_workbook(data: bytes) -> bool:
    """Tell whether the bytes are a zip archive, as every .xlsx file is."""
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def split_workbook(
    data: bytes, sheet: str | None, notes: Notes
) -> tuple[Grid, str, tuple[str, ...]]:
    """Return the cells of a sheet, its name, and the names of all the sheets."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_size(sum(item.file_size for item in archive.infolist()), "Unpacked, the file is")
            if "xl/workbook.xml" not in archive.namelist():
                raise ReadError(
                    f"This is a zip archive or a document, not an .xlsx file. {SAVE_AS}"
                )
            book = CalamineWorkbook.from_filelike(io.BytesIO(data))
            sheets = [s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
            names = tuple(s.name for s in sheets)
            visible = [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible]
            paths = _sheet_paths(archive)
            if sheet is None:
                sheet = _first_table(archive, paths, visible or list(names), notes)
            sheet = _named(sheet, names)
            markup = archive.read(paths[sheet])
        _check_extent(markup)
        rows = book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
    except (
        zipfile.BadZipFile,
        zlib.error,
        ElementTree.ParseError,
        CalamineError,
        KeyError,
        EOFError,
        RuntimeError,
    ):
        raise ReadError(_DAMAGED) from None
    if b"</f>" in markup and (unsaved := len(_UNSAVED_FORMULA.findall(markup))):
        notes.add(
            f"Formulas with no saved result ({unsaved:,}) count as missing. If they should have "
            "one, open the workbook in a spreadsheet and save it again."
        )
    grid = _grid(rows, _errors(markup))
    if not grid.columns:
        raise ReadError(f"The sheet {quote(sheet)} is empty. Choose another sheet.", "sheet")
    return grid, sheet, names


def _sheet_paths(archive: zipfile.ZipFile) -> dict[str, str]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    paths = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        for key, link in sheet.attrib.items():
            if key.endswith("}id"):
                target = targets[link]
                paths[sheet.attrib["name"]] = target[1:] if target[:1] == "/" else f"xl/{target}"
    return paths


def _first_table(
    archive: zipfile.ZipFile, paths: dict[str, str], names: list[str], notes: Notes
) -> str:
    """Choose the first sheet that is not empty, and not a cover page beside a far larger one."""
    sizes = {}
    for name in names:
        with archive.open(paths[name]) as markup:
            cells = _FILLED_CELL.findall(markup.read(2**17))
        one_column = len({letters for letters, _ in cells}) == 1
        sizes[name] = min(len(cells), 1) if one_column else len(cells)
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


def _check_extent(markup: bytes) -> None:
    letters, height = set(), 0
    for cell in _FILLED_CELL.finditer(markup):
        letters.add(cell[1])
        height = max(height, int(cell[2]))
    width = max(map(_column_number, letters), default=0)
    check_extent(height, width, _MOST_CELLS)
    pulse()


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _errors(markup: bytes) -> dict[tuple[int, int], str]:
    """Find cells such as #DIV/0!, which the parser gives as empty."""
    if b't="e"' not in markup:
        return {}
    return {
        (int(row) - 1, _column_number(letters) - 1): text.decode(errors="replace")
        for letters, row, text in _ERROR_CELL.findall(markup)
    }


def _grid(rows: list[list], errors: dict[tuple[int, int], str]) -> Grid:
    for (row, column), text in errors.items():
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = text
    columns, pointed = [], set()
    for index, cells in enumerate(zip(*rows, strict=True)):
        pulse()
        if any(type(cell) is float and not cell.is_integer() for cell in cells):
            pointed.add(index)
        texts = [cell if type(cell) is str else _text(cell) for cell in cells]
        columns.append(pa.chunked_array([texts], pa.string()))
    return Grid(columns, pointed=frozenset(pointed))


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
