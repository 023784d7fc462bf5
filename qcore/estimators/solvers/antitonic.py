"""Antitonic regression on any partial order."""

import numpy as np

from qcore import progress
from qcore.estimators.solvers.blocks import block_means, pool, split
from qcore.estimators.solvers.graph import components

POOLING_ROUNDS = 40


def antitonic_regression(
    values: np.ndarray, weights: np.ndarray, low: np.ndarray, high: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Minimise Σ weights · (f − values)² subject to f[low] ≥ f[high]; return f and its blocks.

    The edges may form any acyclic graph, so many problems can be solved as one. The values should
    be of order 1. A node of weight 0 passes the order on, and gets some value that obeys it.

    Each round pools the blocks that break an edge, which is cheap and nearly right, and then
    tests every changed block with a minimum cut, splitting those that were pooled wrongly. A round
    that splits nothing has proved the optimum. Five or ten rounds are usual, each smaller than the
    last. Nothing rules out a cycle, though, so after `POOLING_ROUNDS` the cuts do the job alone.

    >>> values, weights = np.array([0.25, 0.75, 0.125]), np.ones(3)
    >>> antitonic_regression(values, weights, np.array([0, 1]), np.array([1, 2]))[0].tolist()
    [0.5, 0.5, 0.125]
    """
    block, fitted = np.arange(values.size), values
    suspect = np.zeros(values.size, bool)
    for _ in range(POOLING_ROUNDS):
        progress.pulse()
        block, fitted, merged = pool(block, fitted, weights, low, high)
        gains = weights * (values - fitted)
        block, suspect = split(block, suspect | merged, gains, weights, low, high)
        fitted = block_means(block, values, weights, fitted)
        if not suspect.any():
            return fitted, block
    return _by_cuts_alone(values, weights, low, high)


def _by_cuts_alone(
    values: np.ndarray, weights: np.ndarray, low: np.ndarray, high: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Start from whole components and only split, which must end.

    The part of a block that a minimum cut lifts lies above the block's mean in the solution too,
    so no split has to be undone.
    """
    block, fitted = components(values.size, low, high), values
    suspect = np.ones(values.size, bool)
    while suspect.any():
        progress.pulse()
        fitted = block_means(block, values, weights, fitted)
        gains = weights * (values - fitted)
        block, suspect = split(block, suspect, gains, weights, low, high, final=True)
    # Cuts are rounded, and may have parted two blocks that are all but tied the wrong way round.
    block, fitted, _ = pool(block, fitted, weights, low, high)
    return fitted, block
