"""What fitting starts from: an outline of each table, and rows of level codes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class CptSpec:
    """All that is known of one table before any row is counted.

    `shape` is (*parent levels, child levels). `judged`, in that shape, holds the imagined cases
    that the expert's judgements or an imported table are worth; it is 0 in the other rows.
    """

    child: str
    parents: tuple[str, ...]
    signs: tuple[str, ...]
    shape: tuple[int, ...]
    judged: np.ndarray | None = None

    @property
    def members(self) -> tuple[str, ...]:
        return (*self.parents, self.child)


@dataclass(frozen=True, eq=False)
class Dataset:
    """The rows of `count` independent data sets, one after the other.

    `codes` has each variable's level in each row, or -1 for a gap; an unobserved variable has
    nothing but gaps. `owner` says which data set a row belongs to, and is None if there is one.
    """

    codes: Mapping[str, np.ndarray]
    weights: np.ndarray | None = None
    owner: np.ndarray | None = None
    count: int = 1

    def counts(self, spec: CptSpec) -> np.ndarray:
        """The rows that are complete for a table, counted: (count, *outline.shape)."""
        cells = cells_of([self.codes[name] for name in spec.members], spec.shape)
        if self.owner is not None:
            cells = np.where(cells < 0, -1, cells + self.owner * math.prod(spec.shape))
        return tally(cells, self.weights, (self.count, *spec.shape))


def cells_of(codes: Sequence[np.ndarray], shape: Sequence[int]) -> np.ndarray:
    """Each row's flat index in a table of this shape, or -1 where one of its codes is missing."""
    cells = np.zeros(codes[0].shape, np.int32)
    gaps = np.zeros(cells.shape, bool)
    for column, levels in zip(codes, shape, strict=True):
        cells *= levels
        cells += column
        gaps |= column < 0
    cells[gaps] = -1
    return cells


def tally(cells: np.ndarray, weights: np.ndarray | None, shape: Sequence[int]) -> np.ndarray:
    """The table of counts for rows in these cells."""
    return np.bincount(cells + 1, weights, math.prod(shape) + 1)[1:].astype(float).reshape(shape)
