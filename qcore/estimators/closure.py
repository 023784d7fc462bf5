"""Closed sets of maximum weight, by minimum cuts."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from qcore.estimators.graph import adjacency

_UNITS = 2**29
_UNBOUNDED = 2**30
_RESOLUTION = 1e-7
_MAX_PASSES = 5


def heaviest_closure(
    gains: np.ndarray, weights: np.ndarray, block: np.ndarray, low: np.ndarray, high: np.ndarray
) -> np.ndarray:
    """Mark the set with the largest sum of `gains` that holds `low` wherever it holds `high`."""
    nodes, edges = gains.size, low.size
    source, sink = nodes, nodes + 1
    every = np.arange(nodes)
    lightest = np.full(block.max() + 1, np.inf)
    np.minimum.at(lightest, block, np.where(weights > 0, weights, np.inf))
    share = weights / np.maximum(np.bincount(block, weights), 1e-300)[block]
    arcs = np.bincount(block) + np.bincount(block[low], minlength=lightest.size)
    bound = np.bincount(block, np.abs(gains))
    excess, carried = gains, np.zeros(edges)
    for _ in range(_MAX_PASSES):
        excess = excess - share * np.bincount(block, excess)[block]
        unit = np.maximum(bound, 1e-280) / _UNITS
        supply = np.floor(np.clip(excess / unit[block], -_UNBOUNDED, _UNBOUNDED))
        back = np.clip(carried / unit[block[low]], 0, _UNITS)
        tail = np.concatenate([high, low, np.where(supply > 0, source, every)])
        head = np.concatenate([low, high, np.where(supply > 0, every, sink)])
        capacity = np.concatenate([np.full(edges, _UNBOUNDED), back, abs(supply)]).astype(np.int32)
        network = csr_array((capacity, (tail, head)), shape=(nodes + 2, nodes + 2))
        flow = maximum_flow(network, source, sink).flow[tail, head]
        if np.all(unit <= _RESOLUTION * lightest):
            break
        moved = flow[:edges] * unit[block[low]]
        carried += moved
        excess = excess + np.bincount(low, moved, nodes) - np.bincount(high, moved, nodes)
        bound = np.where(unit <= _RESOLUTION * lightest, bound, 2 * unit * arcs)
    spare = flow < capacity
    reached = breadth_first_order(
        adjacency(nodes + 2, tail[spare], head[spare]), source, return_predecessors=False
    )
    inside = np.zeros(nodes + 2, bool)
    inside[reached] = True
    return inside[:nodes]
