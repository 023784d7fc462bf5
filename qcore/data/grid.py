"""A file's cells as text, before anything is known about headers or kinds."""

from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from qcore.data.cells import PADDING, flags


@dataclass
class Grid:
    """Columns of strings, all of one length; index `i` is the row a spreadsheet numbers `i + 1`.

    For a text file, `lengths` has the number of cells that each row was typed with, and `overflow`
    the rows with content past the last column. For a workbook, `pointed` has the columns that hold
    true fractions, whose decimal mark is the point whatever they look like.
    """

    columns: list[pa.ChunkedArray]
    lengths: np.ndarray | None = None
    overflow: list[int] = field(default_factory=list)
    pointed: frozenset[int] = frozenset()

    @property
    def height(self) -> int:
        """The number of rows."""
        return len(self.columns[0]) if self.columns else 0

    def rows(self, start: int, stop: int) -> list[list[str]]:
        """Return some rows, with every cell trimmed."""
        columns = (column[start:stop].to_pylist() for column in self.columns)
        return [[cell.strip(PADDING) for cell in row] for row in zip(*columns, strict=True)]

    def rows_equal_to(self, cells: list[str], first_column: int = 0) -> np.ndarray:
        """Return the indices of the rows that hold these cells, from one column on."""
        found = None
        pairs = zip(self.columns[first_column:], cells, strict=True)
        for column, cell in sorted(pairs, key=lambda pair: -pair[0].nbytes):
            candidates = column if found is None else take(column, found)
            equal = flags(pc.equal(pc.utf8_trim(candidates, PADDING), cell))
            found = np.flatnonzero(equal) if found is None else found[equal]
            if not len(found):
                break
        return np.arange(self.height) if found is None else found


def take(column: pa.ChunkedArray, rows: np.ndarray) -> pa.ChunkedArray:
    """Return the given rows, which ascend, without copying if they are one stretch."""
    if len(rows) and rows[-1] - rows[0] == len(rows) - 1:
        return column.slice(int(rows[0]), len(rows))
    chosen = np.zeros(len(column), bool)
    chosen[rows] = True
    return column.filter(chosen)
