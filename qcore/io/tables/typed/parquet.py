"""Parquet files. A column of ordered categories keeps its order."""

import re

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from qcore.io.source import MOST_PARSED_CELLS, check_extent, check_size, refusing_damage
from qcore.io.tables.typed.fields import Field, spelled
from qcore.notes import Notes, quoted

_UNPACKED = "Unpacked, the file is at least"
_TEXT = (pa.string(), pa.large_string(), pa.binary(), pa.large_binary())


def parquet_fields(data: bytes, notes: Notes) -> list[Field]:
    """Return the columns that hold one value a cell."""
    with refusing_damage("Parquet"):
        file = pq.ParquetFile(pa.BufferReader(data))
        about, schema = file.metadata, file.schema_arrow
        check_extent(about.num_rows, len(schema), MOST_PARSED_CELLS)
        groups = map(about.row_group, range(about.num_row_groups))
        check_size(sum(group.total_byte_size for group in groups), _UNPACKED)
        flat = [column.name for column in schema if not _is_compound(column.type)]
        # As dictionaries, so that a long text repeated in every row is measured, not made.
        texts = [column.name for column in schema if column.type in _TEXT]
        file = pq.ParquetFile(pa.BufferReader(data), metadata=about, read_dictionary=texts)
        table = file.read(list(dict.fromkeys(flat)))
        check_size(sum(map(_text_size, table.columns)), _UNPACKED)
        fields, unread = [], [column.name for column in schema if column.name not in flat]
        for name, column in zip(table.column_names, table.columns, strict=True):
            try:
                fields.append(_field(name, column))
            except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
                unread.append(name)
    if unread:
        notes.add(f"Left out for holding lists, records or binary data: {quoted(unread)}.")
    return fields


def _is_compound(stored: pa.DataType) -> bool:
    return pa.types.is_nested(getattr(stored, "storage_type", stored))


def _text_size(column: pa.ChunkedArray) -> int:
    if not pa.types.is_dictionary(column.type) or column.type.value_type not in _TEXT:
        return 0
    sizes = (pc.binary_length(part.dictionary).take(part.indices) for part in column.chunks)
    return sum(pc.sum(size).as_py() or 0 for size in sizes)


def _field(name: str, column: pa.ChunkedArray) -> Field:
    name = re.sub(r"^__index_level_[0-9]+__$", "index", name)  # pandas' row labels
    levels: list[str] = []
    if pa.types.is_dictionary(column.type):
        if column.type.ordered and column.num_chunks:
            levels = spelled(column.unify_dictionaries().chunk(0).dictionary).to_pylist()
        column = column.cast(column.type.value_type)
    cells = spelled(column)
    cells.validate(full=True)
    is_numeric = pa.types.is_floating(column.type) or pa.types.is_decimal(column.type)
    is_numeric |= pa.types.is_duration(column.type)
    return Field(name, cells, dict(zip(levels, levels, strict=True)), is_numeric)
