"""Read a file into a typed table."""

import io
from typing import Any

import pandas as pd

from qcore.data.frames import typed_frame
from qcore.data.source import Source, check_format, source_bytes
from qcore.data.table import Column, ReadOptions, Table
from qcore.errors import ReadError

__all__ = ["read_table", "read_with", "source_bytes"]


def read_table(source: Source, **options: Any) -> Table:
    """Read a path, bytes or binary file. The options are the fields of `ReadOptions`."""
    given = {name: value for name, value in options.items() if value is not None}
    return read_with(source_bytes(source), ReadOptions(**given))


def read_with(data: bytes, options: ReadOptions) -> Table:
    """Read the bytes of a delimited file with one header row."""
    check_format(data)
    try:
        raw = pd.read_csv(
            io.BytesIO(data),
            sep=options.separator or ",",
            decimal=options.decimal or ".",
            encoding=options.encoding,
            keep_default_na=False,
            na_values=["", "NA"],
        )
    except ValueError as error:
        raise ReadError(f"The file is not a table: {str(error).strip()}") from None
    for name, values in options.column_missing.items():
        if name in raw:
            raw[name] = raw[name].mask(raw[name].astype("str").isin(map(str, values)))
    frame = typed_frame(raw)
    columns = {
        name: Column("number" if cells.dtype.kind in "if" else "words", int(cells.isna().sum()))
        for name, cells in frame.items()
    }
    return Table(frame, (), columns, options)
