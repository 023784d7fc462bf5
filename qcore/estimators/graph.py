"""Operations on directed graphs given as edge lists."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components


def adjacency(nodes: int, tail: np.ndarray, head: np.ndarray) -> csr_array:
    """Build the matrix that scipy's graph searches take."""
    order = np.argsort(tail, kind="stable")
    starts = np.zeros(nodes + 1, np.int32)
    np.cumsum(np.bincount(tail, minlength=nodes), out=starts[1:])
    return csr_array((np.ones(tail.size), head[order].astype(np.int32), starts), (nodes, nodes))


def components(nodes: int, tail: np.ndarray, head: np.ndarray) -> tuple[int, np.ndarray]:
    """Count the connected components, ignoring direction, and label each node with its own."""
    count, labels = connected_components(adjacency(nodes, tail, head), directed=False)
    return count, labels.astype(np.intp)


def repeat_edges(
    low: np.ndarray, high: np.ndarray, nodes: int, copies: int
) -> tuple[np.ndarray, np.ndarray]:
    """Lay `copies` of a graph of `nodes` nodes side by side."""
    offsets = nodes * np.arange(copies)[:, None]
    return (low + offsets).ravel(), (high + offsets).ravel()


def running_max(values: np.ndarray, tail: np.ndarray, head: np.ndarray) -> np.ndarray:
    """Give each node the largest value among itself and the nodes with a path to it."""
    values = values.copy()
    while (rising := np.flatnonzero(values[tail] > values[head])).size:
        np.maximum.at(values, head[rising], values[tail[rising]])
    return values
