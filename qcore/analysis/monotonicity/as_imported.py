"""An imported table beside the user's signs: which ones it broke, and how far they moved it."""

import numpy as np

from qcore.analysis.monotonicity.implied import expert_table
from qcore.cache import remembered
from qcore.estimators import TOLERANCE, cover_edges, reversals
from qcore.estimators.iso import frequencies
from qcore.network.family import Family

_QUICK_CELLS = 2_000


def breaks(family: Family, axis: int, sign: str) -> bool:
    """Whether two neighbouring rows, as their file gave them, break this sign. Nothing is fitted.

    Rows that were not given, or that a judgement has replaced, are passed over.
    """
    if sign == "?" or family.judged is None or not family.imported:
        return False
    signs = [sign if at == axis else "?" for at in range(len(family.parents))]
    low, high = cover_edges(family.counts.shape[:-1], signs)
    given = ~(family.not_given | family.judged_rows)
    broken = reversals(frequencies(family.judged), signs) > TOLERANCE
    return bool((broken & given[low] & given[high]).any())


@remembered
def moves(family: Family, method: str) -> np.ndarray:
    """For each row that the signs move, its largest change in a probability. Data play no part."""
    free = expert_table(family, method, "?" * len(family.parents))
    change = np.ravel(np.abs(expert_table(family, method) - free).max(axis=-1))
    return np.asarray(change[change > TOLERANCE])


def moves_at_hand(family: Family, method: str) -> np.ndarray | None:
    """The `moves`, unless the table is large and they have yet to be computed."""
    is_quick = family.counts.size <= _QUICK_CELLS
    return moves(family, method) if is_quick else moves.peek(family, method)
