"""Give a column's bounds, non-detects and flagged values their place, and say so."""

from dataclasses import replace

import numpy as np

from qcore.io.tables.notation import Notation
from qcore.io.tables.values.bounds import EXACT, UNDETECTED, are_amounts, place
from qcore.io.tables.values.number_columns import Quantities
from qcore.io.tables.values.parsed import Found
from qcore.notes import Notes, counted, quote, quoted


def placed(
    name: str, reading: Quantities, limits: np.ndarray, notation: Notation, notes: Notes
) -> Found:
    """Return the value of each of the column's texts, given its number or limit in `limits`."""
    cells = reading.cells
    if (reading.sides == UNDETECTED).any() and not are_amounts(limits[reading.measured]):
        limits = np.where(cells.matching(r"(?i)n\.?d\.?"), np.nan, limits)
    values, bounds = place(limits, reading.sides, cells.counts)
    kept = ~np.isnan(values)
    inexact, undetected = kept & (reading.sides != EXACT), kept & (reading.sides == UNDETECTED)

    def said(chosen: np.ndarray) -> str:
        return f"{quoted(cells.pick(chosen), 3)} ({counted(cells.counts[chosen].sum(), 'cell')})"

    if reading.duration:
        notes.share(name, "The lengths of time in {} were read as seconds.", revised=2)
    if (flagged := kept & reading.flagged).any():
        notes.detail(
            name,
            f"In {quote(name)}, only the number was kept of {said(flagged)}.",
            "Flags or words beside a number were also dropped in {}.",
            revised=2,
        )
    if (bounded := inexact & ~undetected).any():
        notes.detail(
            name,
            f"{quote(name)} has bounds among its numbers: {said(bounded)}. They count in the "
            "lowest or highest bin, and no cut is learned inside their range.",
            "Bounds also count in the outer bins of {}.",
            doubted=cells.pick(bounded),
            revised=2,
        )
    if undetected.any():
        notes.detail(
            name,
            f"In {quote(name)}, {said(undetected)} was taken as too little to detect, and so as "
            "the lowest value. If it means that there is no result, declare it missing.",
            "Results too low to detect are also the lowest values of {}.",
            kind="guess",
            revised=2,
            doubted=cells.pick(undetected),
        )
        notation = replace(notation, undetected=float(values[undetected][0]))
    spellings = dict(zip(values[inexact].tolist()[::-1], cells.pick(inexact)[::-1], strict=True))
    return Found(values, replace(notation, stand_ins=tuple(spellings.items())), bounds)
