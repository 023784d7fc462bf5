"""The columns of a file that declares them: their names, types, labels and codes for a gap."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from qcore.io.tables.order.scales import is_non_answer, scale_order
from qcore.io.tables.values.cells import PADDING, Cells
from qcore.limits import MAX_LEVELS
from qcore.notes import Notes, counted, quote, quoted


@dataclass(frozen=True)
class Field:
    """One column, with its cells spelled as they would be typed, and "" for a gap.

    `levels` has the label of each code from low to high, with every code in use among them, or is
    empty. `is_nominal` says that the file denies them an order. `label` describes the column, and
    `is_numeric` says that its numbers are stored as such, so that their decimal mark is the point.
    """

    name: str
    cells: pa.ChunkedArray
    levels: Mapping[str, str] = field(default_factory=dict)
    is_numeric: bool = False
    is_nominal: bool = False
    label: str = ""


def spelled(values: pa.Array | pa.ChunkedArray) -> pa.ChunkedArray:
    """Return stored values as text that reads back as the same values."""
    if isinstance(values, pa.Array):
        values = pa.chunked_array([values])
    stored = values.type
    if pa.types.is_floating(stored):
        if pa.types.is_float16(stored):
            values = values.cast(pa.float32())
        values = pc.if_else(pc.is_nan(values), None, values)
        values = _if_exact(values, pa.int64())
    elif pa.types.is_timestamp(stored):
        values = values.cast(pa.timestamp(stored.unit))  # in UTC, as a time with an offset is read
        values = _if_exact(values.cast(pa.timestamp("us"), safe=False), pa.timestamp("s"))
    elif pa.types.is_time(stored):
        values = values.cast(pa.time32("s"), safe=False)
    elif pa.types.is_duration(stored):
        ticks = {"s": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9}[stored.unit]
        seconds = pc.divide(values.cast(pa.int64()).cast(pa.float64(), safe=False), ticks)
        values = pc.binary_join_element_wise(seconds.cast(pa.string()), "s", " ")
    elif pa.types.is_boolean(stored):
        values = pc.if_else(values, "True", "False")
    return values.cast(pa.string()).fill_null("")


def _if_exact(values: pa.ChunkedArray, simpler: pa.DataType) -> pa.ChunkedArray:
    try:
        return values.cast(simpler)
    except pa.ArrowInvalid:
        return values


def labelled(name: str, column: Field, missing: Sequence[str], notes: Notes) -> pd.Categorical:
    """Return a column's levels in the file's order, without the codes or labels in `missing`."""
    cells = Cells.of(column.cells)
    texts = cells.texts.to_pylist()
    used = set(texts)
    codes = [code.strip(PADDING) for code in column.levels]
    labels = [label.strip(PADDING) for label in column.levels.values()]
    gaps = _among(codes, missing) | _among(labels, missing)
    label_of = {
        code: label
        for code, label, gap in zip(codes, labels, gaps, strict=True)
        if code and not gap and (code in used or _is_unused_step(label, len(codes)))
    }
    if lost := [
        label for c, label in zip(codes, labels, strict=True) if c in used - {*label_of, ""}
    ]:
        rows = sum(
            n for text, n in zip(texts, cells.counts, strict=True) if text and text not in label_of
        )
        notes.detail(
            name,
            f"Counted as missing in {quote(name)}: {quoted(lost)} ({counted(int(rows), 'cell')}).",
            "Words or signs were also counted as missing in {}.",
        )
    levels = list(dict.fromkeys(label_of.values()))
    if len(levels) < len(label_of):
        notes.share(name, "Codes with the same label were merged in {}.", kind="guess")
    place = {level: index for index, level in enumerate(levels)}
    recode = np.array([place[label_of[text]] if text in label_of else -1 for text in texts])
    ordered = _is_ordered(name, levels, column.is_nominal, notes.advice)
    return pd.Categorical.from_codes(recode[cells.codes], pd.Index(levels, dtype="str"), ordered)


def _among(texts: list[str], words: Sequence[str]) -> np.ndarray:
    return Cells(pa.array(texts, pa.string()), np.arange(len(texts))).among(words)


def _is_unused_step(label: str, levels: int) -> bool:
    """Tell whether a level that no row has still belongs to the scale."""
    return levels <= MAX_LEVELS and not is_non_answer(label)


def _is_ordered(name: str, levels: list[str], is_nominal: bool, notes: Notes) -> bool:
    """Tell whether the file's order runs from low to high, and say where the words doubt it."""
    if not 1 < len(levels) <= MAX_LEVELS:
        return False
    by_words = scale_order(sorted(levels))
    if by_words == levels:
        return True
    if len(levels) > 2 and not by_words:
        if outside := [level for level in levels if is_non_answer(level)]:
            notes.detail(
                name,
                f"{quote(name)} has no order, because a scale has no place for {quoted(outside)}. "
                "Declare that missing, or order the levels yourself.",
                "Answers outside the scale also leave {} without an order.",
                kind="guess",
                doubted=outside,
            )
        if is_nominal and not outside:
            notes.share(
                name, "The file calls {} nominal, so the levels have no order.", kind="guess"
            )
        if outside or is_nominal:
            return False
    if by_words:
        notes.detail(
            name,
            f"In {quote(name)}, {quote(levels[0])} counts as low and {quote(levels[-1])} as high, "
            "as in the file. The words suggest another order, so check the direction.",
            "The file's order also goes against the words in {}.",
            kind="guess",
        )
    else:
        notes.share(
            name, "The levels of {} run from low to high in the file's order.", kind="guess"
        )
    return True
