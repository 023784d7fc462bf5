"""Parquet files. A column of ordered categories keeps its order, and periods are dates."""

import re

import pyarrow as pa

from qcore.io.guard import guarded
from qcore.io.source import refusing_damage
from qcore.io.tables.table import ReadOptions
from qcore.io.tables.typed.fields import Field, spelled
from qcore.io.tables.typed.parquet_parser import StoredColumn, parse_parquet
from qcore.io.tables.typed.periods import PERIODS, pandas_starts
from qcore.notes import Notes, quoted


def parquet_fields(data: bytes, options: ReadOptions, notes: Notes) -> list[Field]:
    """Return the columns that hold one value a cell."""
    columns, unread = guarded(parse_parquet, data)
    fields = []
    with refusing_damage("Parquet"):
        while columns:
            column = columns.pop(0)
            try:
                fields.append(_field(column, options, notes))
            except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
                unread.append(column.name)
    if unread:
        notes.add(f"Left out for holding lists, records or binary data: {quoted(unread)}.")
    return fields


def _field(column: StoredColumn, options: ReadOptions, notes: Notes) -> Field:
    name = re.sub(r"^__index_level_[0-9]+__$", "index", column.name)  # pandas' row labels
    values = column.values
    if column.frequency and options.kinds.get(name) != "number":
        notes.share(name, PERIODS, revised=3)
        return Field(name, spelled(pandas_starts(values, column.frequency)))
    levels = [] if column.levels is None else spelled(column.levels).to_pylist()
    is_numeric = pa.types.is_floating(values.type) or pa.types.is_decimal(values.type)
    is_numeric |= pa.types.is_duration(values.type)
    labels = dict(zip(levels, levels, strict=True))
    return Field(name, spelled(values), labels, is_numeric, is_ordinal=True)
