"""ISO: the antitonic regression of the rows' cumulative frequencies."""

import numpy as np

from qcore.estimators.antitonic import antitonic_regression
from qcore.estimators.graph import repeat_edges, running_max


def frequencies(counts: np.ndarray) -> np.ndarray:
    """Divide each row by its total. An empty row is uniform."""
    totals = counts.sum(axis=-1, keepdims=True)
    uniform = np.full(counts.shape, 1 / counts.shape[-1])
    return np.divide(counts, totals, out=uniform, where=totals > 0)


def iso(counts: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Fit tables of shape (batch, rows, child levels) whose rows are ordered by the edges."""
    return to_probabilities(iso_cdf(counts, low, high), counts, low, high)


def iso_cdf(counts: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Return ISO's cumulative probabilities, shaped (batch, child levels − 1, rows)."""
    running = counts.cumsum(axis=-1).transpose(0, 2, 1)
    below, totals = running[:, :-1], running[:, -1:]
    cdf = below / np.where(totals > 0, totals, 1)
    weights = np.broadcast_to(totals, cdf.shape).ravel()
    edges = repeat_edges(low, high, cdf.shape[2], cdf.shape[0] * cdf.shape[1])
    return antitonic_regression(cdf.ravel(), weights, *edges).reshape(cdf.shape)


def to_probabilities(
    cdf: np.ndarray, counts: np.ndarray, low: np.ndarray, high: np.ndarray
) -> np.ndarray:
    """Fill in the empty rows of fitted CDFs and take differences."""
    batch, cuts, rows = cdf.shape
    empty = counts.sum(axis=-1)[:, None] == 0
    if empty.any():
        lows, highs = repeat_edges(low, high, rows, batch * cuts)
        least = running_max(np.where(empty, 0, cdf).ravel(), highs, lows)
        most = -running_max(-np.where(empty, 1, cdf).ravel(), lows, highs)
        uniform = np.arange(1, cuts + 1)[:, None] / (cuts + 1)
        filled = np.clip(uniform, least.reshape(cdf.shape), most.reshape(cdf.shape))
        cdf = np.where(empty, filled, cdf)
    cdf = np.maximum.accumulate(np.clip(cdf, 0, 1), axis=1)
    return np.diff(cdf, axis=1, prepend=0, append=1).transpose(0, 2, 1)
