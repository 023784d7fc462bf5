"""OpenDocument spreadsheets, as LibreOffice writes them."""

import io
import re
import zipfile
from dataclasses import dataclass, field
from datetime import timedelta
from xml.parsers import expat

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from qcore.errors import ReadError
from qcore.io.source import MOST_PARSED_CELLS, SAVE_AS, check_extent, check_size
from qcore.io.tables.layout.grid import Block
from qcore.io.tables.workbooks.book import Sheet, calamine_rows
from qcore.notes import Notes

_CELLS = ("table:table-cell", "table:covered-table-cell")
_DURATION = re.compile(r"(-?)PT([0-9]{1,9})H([0-9]{1,2})M([0-9]{1,2}(?:\.[0-9]+)?)S")


class Ods:
    """A `Book`. The parser holds all its sheets at once, so the limits are for them together."""

    def __init__(self, data: bytes) -> None:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if b"encryption-data" in archive.read("META-INF/manifest.xml"):
                raise ReadError(f"This is a workbook with a password. {SAVE_AS}")
            self._specs = _Survey(archive.read("content.xml")).specs
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        self.sheets = {
            sheet.name: sheet.visible == SheetVisibleEnum.Visible
            for sheet in self._book.sheets_metadata
        }

    def first_columns(self, name: str) -> list[int]:
        return self._specs[name].first_columns

    def load(self, name: str, notes: Notes) -> Sheet:
        rows = calamine_rows(self._book.get_sheet_by_name(name), {})
        for row in rows:
            row[:] = [_duration(c) if type(c) is str and c[-1:] == "S" else c for c in row]
        return Sheet(rows, self._specs[name].merged)


def _duration(text: str) -> timedelta | str:
    """Read a time of a day or more, which the parser leaves as it is stored: "PT25H10M00S"."""
    if not (match := _DURATION.fullmatch(text)):
        return text
    length = timedelta(hours=int(match[2]), minutes=int(match[3]), seconds=float(match[4]))
    return -length if match[1] else length


@dataclass
class _Outline:
    height: int = 0
    width: int = 0
    first_columns: list[int] = field(default_factory=list)
    merged: list[Block] = field(default_factory=list)


class _Survey:
    """Find each sheet's extent and merged ranges. A few bytes can say "repeat a million times"."""

    def __init__(self, markup: bytes) -> None:
        self.specs: dict[str, _Outline] = {}
        self._sheet = _Outline()
        self._top = self._bottom = self._right = self._earlier_cells = 0
        self._copies = self._size = 0
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        parser.CharacterDataHandler = lambda text: self._count(len(text))
        parser.Parse(markup, True)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        def number(name: str) -> int:
            return abs(int(attributes.get(name, 1)))

        if tag in _CELLS:
            left = self._right
            self._right += number("table:number-columns-repeated")
            self._copies = (self._right - left) * (self._bottom - self._top)
            if "office:value-type" in attributes or "office:value" in attributes:
                self._fill(left)
            self._count(len(attributes.get("office:string-value", "")))
            down, across = (number(f"table:number-{way}-spanned") for way in ("rows", "columns"))
            if down * across > 1:
                self._sheet.merged.append(Block(self._top, self._top + down, left, left + across))
        elif tag == "table:table-row":
            self._top, self._right = self._bottom, 0
            self._bottom += number("table:number-rows-repeated")
        elif tag == "text:s":
            self._count(number("text:c"))
        elif tag == "table:table":
            self._earlier_cells += self._sheet.height * self._sheet.width
            self._sheet = self.specs[attributes.get("table:name", "")] = _Outline()
            self._bottom = 0

    def _fill(self, left: int) -> None:
        sheet = self._sheet
        sheet.height, sheet.width = self._bottom, max(sheet.width, self._right)
        check_extent(sheet.height, sheet.width, MOST_PARSED_CELLS - self._earlier_cells)
        if len(sheet.first_columns) < 100:
            sheet.first_columns += [*range(left, self._right)] * min(self._bottom - self._top, 100)

    def _count(self, characters: int) -> None:
        self._size += characters * self._copies
        check_size(self._size, "Unpacked, the file is at least")
