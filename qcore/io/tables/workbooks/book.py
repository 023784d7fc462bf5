"""What the readers of .xlsx, .xls and .ods files have in common."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

from python_calamine import CalamineSheet

from qcore.errors import ReadError
from qcore.io.tables.layout.grid import Block
from qcore.notes import Notes


class Sheet(NamedTuple):
    """The rows from A1 on, all of one length, and the merged ranges."""

    rows: list[list]
    merged: Sequence[Block]


class Book(Protocol):
    """An open workbook. `sheets` says of each worksheet, in order, whether it is visible."""

    sheets: dict[str, bool]

    def first_columns(self, name: str) -> Sequence[object]:
        """Return the column of each of a sheet's first filled cells: a hundred, if it has them."""

    def load(self, name: str, notes: Notes) -> Sheet:
        """Return a sheet's cells, unless they are past the limits."""


def calamine_rows(sheet: CalamineSheet, errors: Mapping[tuple[int, int], str]) -> list[list]:
    """Return the rows, with the text of cells such as #DIV/0!, which the parser gives as empty."""
    margin = [""] * (sheet.start[1] if sheet.start else 0)
    rows: list[list] = []
    try:
        for row in sheet.iter_rows() if sheet.start else ():
            rows.append(margin + row if margin else row)
    except BaseException as error:  # a panic in the parser is not an Exception
        if not isinstance(error, OverflowError) and type(error).__name__ != "PanicException":
            raise
        raise ReadError(
            f"Row {len(rows) + 1} has a cell that is formatted as a duration or a date, but is far "
            "too large for one. Correct it, or format it as a number."
        ) from None
    for (index, column), text in errors.items():
        if index < len(rows) and column < len(rows[index]):
            rows[index][column] = text
    return rows
