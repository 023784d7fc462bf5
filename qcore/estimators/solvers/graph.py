"""Operations on directed graphs given as edge lists."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order


def repeat_edges(
    low: np.ndarray, high: np.ndarray, nodes: int, copies: int
) -> tuple[np.ndarray, np.ndarray]:
    """Lay `copies` of a graph of `nodes` nodes side by side."""
    offsets = nodes * np.arange(copies)[:, None]
    return (low + offsets).ravel(), (high + offsets).ravel()


def roots(parent: np.ndarray) -> np.ndarray:
    """Follow a forest's parent pointers to their ends. A root is its own parent."""
    while ((grandparent := parent[parent]) != parent).any():
        parent = grandparent
    return parent


def components(nodes: int, tail: np.ndarray, head: np.ndarray) -> np.ndarray:
    """Label each node with the first node of its connected component, ignoring direction.

    SciPy's `connected_components` takes 2 to 15 times as long on the solvers' graphs, once the
    sparse matrix that it needs is counted in.
    """
    label = np.arange(nodes)
    while tail.size:
        np.minimum.at(label, np.maximum(tail, head), np.minimum(tail, head))
        label = roots(label)
        tail, head = label[tail], label[head]
        apart = np.flatnonzero(tail != head)
        tail, head = tail[apart], head[apart]
    return label


def reachable(start: np.ndarray, tail: np.ndarray, head: np.ndarray) -> np.ndarray:
    """Mark the nodes that a path leads to from any node marked in `start`."""
    nodes, first = start.size, np.flatnonzero(start)
    if not first.size:
        return start
    tail = np.concatenate([tail, np.full(first.size, nodes)], dtype=np.int32)
    head = np.concatenate([head, first], dtype=np.int32)
    graph = csr_array((np.ones(tail.size), (tail, head)), shape=(nodes + 1, nodes + 1))
    reached = np.zeros(nodes, bool)
    reached[breadth_first_order(graph, nodes, return_predecessors=False)[1:]] = True
    return reached


def running_max(values: np.ndarray, tail: np.ndarray, head: np.ndarray) -> np.ndarray:
    """Give each node the largest value among itself and the nodes with a path to it."""
    values = values.copy()
    while (rising := np.flatnonzero(values[tail] > values[head])).size:
        np.maximum.at(values, head[rising], values[tail[rising]])
    return values
