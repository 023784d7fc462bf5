"""Write SPSS and Parquet files."""

import io
import struct
import tempfile
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat


def sav(columns, weight_record=0, **declared):
    """`weight_record` is the header's entry for WEIGHT BY: a place among the variables, from 1."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "data.sav"
        pyreadstat.write_sav(pd.DataFrame(columns), path, **declared)
        data = path.read_bytes()
    return data[:76] + struct.pack("<i", weight_record) + data[80:]


def parquet(columns, **options):
    file = io.BytesIO()
    pq.write_table(pa.table(columns), file, compression="zstd", **options)
    return file.getvalue()
