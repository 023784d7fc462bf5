"""Antitonic regression on any partial order, by recursive minimum cuts."""

import numpy as np

from qcore import progress
from qcore.estimators.closure import heaviest_closure
from qcore.estimators.graph import components


def antitonic_regression(
    values: np.ndarray, weights: np.ndarray, low: np.ndarray, high: np.ndarray
) -> np.ndarray:
    """Minimise Σ weights · (f − values)² subject to f[low] ≥ f[high]."""
    fitted = np.empty(values.size)
    index = np.arange(values.size)
    floor = np.full(values.size, values.min(initial=np.inf))
    ceiling = np.full(values.size, values.max(initial=-np.inf))
    while index.size:
        progress.pulse()
        count, block = components(index.size, low, high)
        mass = np.bincount(block, weights, count)
        mean = (np.bincount(block, weights * values, count) / np.where(mass > 0, mass, 1))[block]
        broken = np.zeros(count, bool)
        broken[block[low[values[low] < values[high]]]] = True
        above = np.zeros(index.size, bool)
        if broken.any():
            gains = np.where(broken[block], weights * (values - mean), 0)
            above = heaviest_closure(gains, weights, block, low, high)
        part = np.bincount(block, above, count)
        splits = ((part > 0) & (part < np.bincount(block)))[block]
        fitted[index] = np.clip(np.where(broken[block], mean, values), floor, ceiling)
        mean = np.clip(mean, floor, ceiling)
        floor, ceiling = (
            np.where(above, mean, floor)[splits],
            np.where(above, ceiling, mean)[splits],
        )
        inner = splits[low] & (above[low] == above[high])
        renumber = np.cumsum(splits) - 1
        low, high = renumber[low[inner]], renumber[high[inner]]
        index, values, weights = index[splits], values[splits], weights[splits]
    return fitted
