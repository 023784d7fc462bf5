"""The two moves on a partition into blocks of equal value: pooling and splitting.

Both solvers look for values f with f[low] ≥ f[high] along every edge. The optimum is constant on
blocks, and a partition is the optimal one exactly when, with each block at its own best value, no
edge is broken (nothing to pool) and no part of a block gains by leaving (nothing to split).

A partition is an array that labels each node with one of the nodes of its block.
"""

import numpy as np

from qcore.estimators.solvers.closure import heaviest_closure
from qcore.estimators.solvers.graph import components, roots

SLACK = 1e-13
"""Values closer than this differ only by rounding."""


def block_means(
    block: np.ndarray, values: np.ndarray, weights: np.ndarray, default: np.ndarray
) -> np.ndarray:
    """Give each node its block's weighted mean, or the block's `default` if it weighs nothing."""
    mass = np.bincount(block, weights, block.size)
    total = np.bincount(block, weights * values, block.size)
    return np.divide(total, mass, out=default.copy(), where=mass > 0)[block]


def pool(
    block: np.ndarray, level: np.ndarray, weights: np.ndarray, low: np.ndarray, high: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Merge neighbouring blocks at their weighted mean until `level` breaks no edge.

    Returns the new partition, the new levels and a mark on the nodes of merged blocks.

    Along a chain this is the pool-adjacent-violators algorithm. In a partial order it can merge
    too much, though seldom if the worst breaches go first: in each round a block joins the heavier
    neighbour it disagrees with most, unless either has a much worse disagreement elsewhere.
    """
    nodes = block.size
    mass, level = np.bincount(block, weights, nodes), level.copy()
    merged = np.zeros(nodes, bool)
    leader = np.arange(nodes)
    low, high = block[low], block[high]
    while (broken := np.flatnonzero((gaps := level.take(high) - level.take(low)) > SLACK)).size:
        gap, one, other = gaps[broken], low[broken], high[broken]
        lighter = (mass[one] < mass[other]) | ((mass[one] == mass[other]) & (one > other))
        light, heavy = np.where(lighter, one, other), np.where(lighter, other, one)
        worst = np.zeros(nodes)
        np.maximum.at(worst, light, gap)
        np.maximum.at(worst, heavy, gap)
        chosen = (gap == worst[light]) & (gap >= 0.7 * worst[heavy])
        leader[light[chosen]] = heavy[chosen]
        leader = roots(leader)
        joining = np.flatnonzero(np.bincount(light[chosen]))
        joined = leader[joining]
        np.add.at(mass, joined, mass[joining])
        share = mass[joining] / np.where(mass[joined] > 0, mass[joined], 1)
        np.add.at(level, joined, share * (level[joining] - level[joined]))
        merged[joined] = True
        low, high = leader[low], leader[high]
    block = leader[block]
    return block, level[block], merged[block]


def split(
    block: np.ndarray,
    suspect: np.ndarray,
    gains: np.ndarray,
    weights: np.ndarray,
    low: np.ndarray,
    high: np.ndarray,
    *,
    slack: float = SLACK,
    final: bool = False,
) -> tuple[np.ndarray, np.ndarray]:
    """Cut each suspect block into the part that gains most by rising, and the rest.

    `gains` is the objective's rate of improvement as each node rises, and sums to zero over a
    block. A cut counts if the parts' gains for each unit of weight differ by more than `slack`.
    That keeps rounding from undoing a pool. `final` cuts, which no pooling follows, all count, and
    are found to full precision.

    Returns the new partition, with connected blocks, and a mark on the nodes of blocks that split.
    """
    parted = np.zeros(block.size, bool)
    weighty = np.bincount(block, weights > 0)[block] > 1
    nodes = np.flatnonzero(suspect & weighty)
    if not nodes.size:
        return block, parted
    nodes = nodes[np.argsort(block[nodes], kind="stable")]
    gains, weights, label = gains[nodes], weights[nodes], block[nodes]
    group = np.cumsum(label != np.append(label[0], label[:-1]))
    position = np.full(block.size, -1)
    position[nodes] = np.arange(nodes.size)
    inner = np.flatnonzero((block[low] == block[high]) & (position[low] >= 0))
    low, high = position[low[inner]], position[high[inner]]

    rising = heaviest_closure(gains, weights, group, low, high, rough=not final)
    side, sides = 2 * group + rising, 2 * group[-1] + 2
    mass = np.bincount(side, weights, sides)
    drift = np.bincount(side, gains, sides) / np.where(mass > 0, mass, np.nan)
    cut = (drift[1::2] - drift[::2] > (-np.inf if final else slack))[group]
    kept = cut[low] & (rising[low] == rising[high])
    block = block.copy()
    block[nodes[cut]] = nodes[components(nodes.size, low[kept], high[kept])[cut]]
    parted[nodes] = cut
    return block, parted
