"""Parse an SPSS or Stata file on standard input, and pickle what it holds to standard output.

This runs as a process of its own, because ReadStat can crash on a damaged file, and that would end
the dashboard for everyone on it. It imports nothing of qcore, so that it starts quickly.
"""

import io
import pickle
import sys
from typing import Any


def main(format: str, encoding: str, most_columns: int, most_cells: int, most_bytes: int) -> None:
    """Write (rows, bytes, metadata, columns), with no columns if the file is past a limit."""
    import pyreadstat

    data = sys.stdin.buffer.read()
    read: Any = pyreadstat.read_sav if format == "SPSS" else pyreadstat.read_dta
    options = {"encoding": encoding or None, "output_format": "dict", "user_missing": True}
    _, about = read(io.BytesIO(data), metadataonly=True, **options)
    rows, width, columns = about.number_rows or 0, about.number_columns, {}
    row_bytes = sum(about.variable_storage_width.values()) // 8  # padding packs 8 to 1
    most_rows = min(most_cells // width, most_bytes // max(row_bytes, 1))
    if width <= most_columns and rows <= most_rows:
        limit = 0 if rows else most_rows + 1  # some writers do not count the rows
        columns, about = read(
            io.BytesIO(data), disable_datetime_conversion=True, row_limit=limit, **options
        )
        rows = about.number_rows
    pickle.dump((rows, rows * row_bytes, vars(about), columns), sys.stdout.buffer)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], *map(int, sys.argv[3:]))
