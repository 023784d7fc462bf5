"""What reading a file takes and gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import pandas as pd

Kind = Literal["number", "date", "words"]
KINDS: tuple[Kind, ...] = ("number", "date", "words")


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. `None` means: work it out from the file.

    `header_row` is the first row of the header, or of the data when `header_rows` is 0, counted
    from 1 as a spreadsheet shows it. `footer_rows` is the number of rows to leave out at the end.
    `missing` replaces the usual words for a gap; `column_missing` adds some for one column.
    """

    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    header_row: int | None = None
    header_rows: int | None = None
    footer_rows: int | None = None
    day_first: bool | None = None
    missing: tuple[str, ...] | None = None
    column_missing: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    kinds: Mapping[str, Kind] = field(default_factory=dict)


@dataclass(frozen=True)
class Column:
    """What was found out about one column.

    `set_aside` says why the column is unlikely to be a variable ("looks like an identifier").
    `suspects` are values that look like codes for a gap, spelled as `column_missing` takes them.
    """

    kind: Kind
    missing: int
    set_aside: str | None = None
    suspects: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """A file as it was read.

    `frame` has every column: numbers are numeric, dates are datetimes, and words are
    Categoricals, ordered where their scale was recognised. `notes` say what was guessed, skipped
    or merged. `options` are the options in force, with every guess filled in.
    """

    frame: pd.DataFrame
    notes: tuple[str, ...] = ()
    columns: Mapping[str, Column] = field(default_factory=dict)
    options: ReadOptions = field(default_factory=ReadOptions)
    sheets: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return "\n".join([repr(self.frame), *(f"Note: {note}" for note in self.notes)])
