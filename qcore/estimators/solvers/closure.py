"""Closed sets of maximum weight, by minimum cuts."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

from qcore.estimators.solvers.graph import reachable

_UNITS = 2**29
_UNBOUNDED = 2**30
_RESOLUTION = 1e-7
_MAX_PASSES = 6
_WORTH_PEELING = 0.05


def heaviest_closure(
    gains: np.ndarray,
    weights: np.ndarray,
    block: np.ndarray,
    low: np.ndarray,
    high: np.ndarray,
    *,
    rough: bool = False,
) -> np.ndarray:
    """Mark the set of largest total gain that contains `low[i]` wherever it contains `high[i]`.

    `block` numbers unconnected parts of the graph from 0, in ascending order. In each, the gains
    must sum to zero and some weight must be positive.

    This is Picard's reduction. Let every node supply its gain, or demand its loss, and let any
    amount flow from `high` to `low`. After a maximum flow, the set is what the unspent supply can
    still reach.

    scipy takes 32-bit capacities, so each block is measured in a unit of its own. Where that unit
    is too coarse for the block's lightest node, what rounding left over is routed again in a finer
    one. The set is thus the best for gains within `_RESOLUTION` × weight of those given. If
    `rough`, a block is not refined once its set gains far more than rounding could account for.
    """
    nodes = gains.size
    starts = np.flatnonzero(np.diff(block, prepend=-1))
    sizes = np.bincount(block)
    fine_enough = _RESOLUTION * np.minimum.reduceat(np.where(weights > 0, weights, np.inf), starts)
    share = weights / np.add.reduceat(weights, starts)[block]
    unit = _unit(np.add.reduceat(np.abs(gains), starts) / 2)

    excess, carried = gains, np.zeros(low.size)
    unspent, used = np.zeros(nodes, bool), np.zeros(low.size, bool)
    pending, edges = np.ones(sizes.size, bool), np.arange(low.size)
    for _ in range(_MAX_PASSES):
        active, lows, highs = pending[block], low[edges], high[edges]
        excess = excess - share * np.add.reduceat(excess, starts)[block]
        edge_unit = unit[block[lows]]
        returnable = np.minimum(carried[edges] / edge_unit, _UNITS).astype(np.int32)
        flow, left = _route(_round(active * excess / unit[block]), returnable, lows, highs)
        unspent[active], used[edges] = left[active] > 0, flow + returnable > 0
        pending &= unit > fine_enough
        if rough:
            pending &= np.add.reduceat(left, starts) < 100 * sizes
        if not pending.any():
            break
        moved = flow * edge_unit
        carried[edges] += moved
        excess = excess + np.bincount(lows, moved, nodes) - np.bincount(highs, moved, nodes)
        # Rounding withheld less than one unit from each node, so no more than that can still flow.
        unit = np.where(pending, _unit(2 * unit * sizes), unit)
        edges = edges[pending[block[lows]]]
    return reachable(unspent, np.append(high, low[used]), np.append(low, high[used]))


def _unit(total: np.ndarray) -> np.ndarray:
    """Choose a power of two in which `total` fits, so that flows add and cancel exactly."""
    return np.ldexp(1 / _UNITS, np.frexp(np.maximum(total, 1e-280))[1])


def _round(amounts: np.ndarray) -> np.ndarray:
    """Round to capacities, carrying each remainder forward so that a zero sum stays zero."""
    whole = np.trunc(amounts)
    running = np.rint(np.cumsum(amounts - whole))
    whole += running
    whole[1:] -= running[:-1]
    return np.asarray(whole.clip(-_UNBOUNDED, _UNBOUNDED))


def _route(
    supply: np.ndarray, returnable: np.ndarray, low: np.ndarray, high: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return a maximum pseudoflow from `high` to `low`, and the supply that each node has left.

    An edge can carry `returnable` the other way. Most blocks are nearly trees, so the leaves are
    peeled off first: a leaf can do no better than hand its supply or demand to its one neighbour.
    """
    nodes, flow, edges = supply.size, np.zeros(low.size), np.arange(low.size)
    while edges.size:
        is_leaf = np.bincount(low, minlength=nodes) + np.bincount(high, minlength=nodes) == 1
        outer = is_leaf[low] | is_leaf[high]
        peeled, inner = np.flatnonzero(outer), np.flatnonzero(~outer)
        if peeled.size <= _WORTH_PEELING * edges.size:
            flow[edges], sent = _maximum_flow(supply, returnable[edges], low, high)
            return flow, np.maximum(supply - sent, 0)
        tail, head = high[peeled], low[peeled]
        wanted = np.where(is_leaf[tail], supply[tail], -supply[head])
        flow[edges[peeled]] = moved = np.maximum(wanted, -returnable[edges[peeled]])
        supply = supply + np.bincount(head, moved, nodes) - np.bincount(tail, moved, nodes)
        edges, low, high = edges[inner], low[inner], high[inner]
    return flow, np.maximum(supply, 0)


def _maximum_flow(
    supply: np.ndarray, returnable: np.ndarray, low: np.ndarray, high: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return a maximum flow along each edge, and how much of each node's supply it takes."""
    linked = np.zeros(supply.size, bool)
    linked[low] = linked[high] = True
    nodes, number = np.flatnonzero(linked), np.cumsum(linked) - 1
    low, high, own = number[low], number[high], supply[nodes].clip(-_UNBOUNDED, _UNBOUNDED)
    source, sink = nodes.size, nodes.size + 1
    givers, takers, back = np.flatnonzero(own > 0), np.flatnonzero(own < 0), returnable.nonzero()
    tail = np.concatenate([high, np.full(givers.size, source), takers, low[back]], dtype=np.int32)
    head = np.concatenate([low, givers, np.full(takers.size, sink), high[back]], dtype=np.int32)
    limits = np.full(low.size, _UNBOUNDED), own[givers], -own[takers], returnable[back]
    capacity = np.concatenate(limits).astype(np.int32)
    network = csr_array((capacity, (tail, head)), shape=(sink + 1, sink + 1))
    asked = slice(low.size + givers.size)
    flows = maximum_flow(network, source, sink).flow  # in older SciPy a matrix, indexed in 2-D
    flow = np.asarray(flows[tail[asked], head[asked]]).ravel()
    sent = np.zeros(supply.size)
    sent[nodes[givers]] = flow[low.size :]
    return flow[: low.size], sent
