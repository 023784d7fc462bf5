"""From count arrays to probability arrays. Nothing here knows a column's name."""

from qcore.estimators.methods import METHODS, estimate
from qcore.estimators.order import TOLERANCE, check_counts, check_signs, cover_edges, reversals

__all__ = [
    "METHODS",
    "TOLERANCE",
    "check_counts",
    "check_signs",
    "cover_edges",
    "estimate",
    "reversals",
]
