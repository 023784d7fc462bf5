"""Unpack a Parquet file into plain Arrow columns. This runs under the guard."""

import json
import re
from typing import NamedTuple

import pyarrow as pa

from qcore.io.source import refusing_damage
from qcore.io.tables.packed import Packer, admit
from qcore.limits import MAX_TABLE_CELLS


class StoredColumn(NamedTuple):
    """A column in which every cell is spelled out, so that its size is what it will take.

    `levels` are its categories if they are ordered, and `frequency` is that of pandas' periods.
    """

    name: str
    values: pa.ChunkedArray
    levels: pa.Array | None
    frequency: str | None


def parse_parquet(data: bytes) -> tuple[list[StoredColumn], list[str]]:
    """Return the columns that hold one value a cell, and the names of the others."""
    import pyarrow.parquet as pq  # only the child process needs it

    with refusing_damage("Parquet"):
        file = pq.ParquetFile(pa.BufferReader(data), pre_buffer=False)
        schema, packer = file.schema_arrow, Packer()
        admit(file.metadata.num_rows, len(schema), MAX_TABLE_CELLS)
        flat = [field.name for field in schema if not pa.types.is_nested(_storage(field.type))]
        table = file.read(list(dict.fromkeys(flat)), use_threads=False)
        frequencies = _frequencies(schema)
        columns, unread = [], [field.name for field in schema if field.name not in flat]
        for name, stored in zip(table.column_names, table.columns, strict=True):
            try:
                values, levels = _plain(stored)
            except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
                unread.append(name)
                continue
            packer.count(values.nbytes)
            frequency = frequencies.get(name) if pa.types.is_int64(values.type) else None
            columns.append(StoredColumn(name, values, levels, frequency))
    return columns, unread


def _storage(stored: pa.DataType) -> pa.DataType:
    return getattr(stored, "storage_type", stored)


def _plain(values: pa.ChunkedArray) -> tuple[pa.ChunkedArray, pa.Array | None]:
    """Undo dictionaries and views, in which many cells share one text."""
    levels = None
    if pa.types.is_dictionary(values.type):
        if values.type.ordered and values.num_chunks:
            levels = values.unify_dictionaries().chunk(0).dictionary
        values = values.cast(values.type.value_type)
    if _storage(values.type) != values.type:
        values = pa.chunked_array([part.storage for part in values.chunks], _storage(values.type))
    if re.search("string|binary", str(values.type)):
        values = values.cast(pa.string())
        values.validate(full=True)
    return values, levels


def _frequencies(schema: pa.Schema) -> dict[str, str]:
    """Find the columns of periods, by pandas' description of the table or of each column."""
    found = {}
    for column in (schema.pandas_metadata or {}).get("columns", ()):
        if period := re.fullmatch(r"period\[(.+)\]", str(column.get("numpy_type"))):
            found[column.get("field_name", column["name"])] = period[1]
    for field in schema:
        about = field.metadata or {}
        if about.get(b"ARROW:extension:name") == b"pandas.period":
            found[field.name] = json.loads(about[b"ARROW:extension:metadata"])["freq"]
    return found
