"""CML: the most likely table among those that obey the order."""

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from qcore import progress
from qcore.errors import ConvergenceError
from qcore.estimators.antitonic import antitonic_regression
from qcore.estimators.graph import components, repeat_edges
from qcore.estimators.iso import iso, iso_cdf, to_probabilities

MAX_STEPS = 500
_SHIFT = 1e-12


def cml(counts: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Fit tables of shape (batch, rows, child levels) whose rows are ordered by the edges."""
    if counts.shape[-1] == 2:
        return iso(counts, low, high)
    cdf = iso_cdf(counts, low, high)
    cdf = np.maximum.accumulate(cdf, axis=1)
    scaled = counts / np.maximum(counts.sum(axis=(1, 2), keepdims=True), 1e-300)
    cells = np.ascontiguousarray(scaled.transpose(0, 2, 1))
    todo = np.arange(len(counts))
    careful = np.zeros(len(counts), bool)
    for _ in range(MAX_STEPS):
        progress.pulse()
        cdf[todo], moved = _step(cdf[todo], cells[todo], low, high, careful)
        stuck = moved < 0
        keep = (moved > 1e-9) | (stuck & ~careful)
        todo, careful = todo[keep], stuck[keep]
        if not todo.size:
            return to_probabilities(cdf, counts, low, high)
    raise ConvergenceError("CML did not converge on these counts. Use ISO, or a larger prior.")


def _cells(cdf: np.ndarray, top: float = 1) -> np.ndarray:
    return np.diff(cdf, axis=1, prepend=0, append=top)


def _step(
    cdf: np.ndarray, cells: np.ndarray, low: np.ndarray, high: np.ndarray, careful: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    batch, cuts, rows = shape = cdf.shape
    size = cuts * rows
    index = np.arange(cdf.size).reshape(shape)
    low, high = repeat_edges(low, high, rows, batch * cuts)
    thin = cells[:, 1:-1] < 1e-9
    low, high = np.append(low, index[:, 1:][thin]), np.append(high, index[:, :-1][thin])
    p = np.maximum(_cells(cdf), 0) + _SHIFT
    pull, stiffness = cells / p, cells / p**2
    gradient = (pull[:, :-1] - pull[:, 1:]).ravel()
    x = cdf.ravel()
    weights = np.broadcast_to(cells.sum(axis=1, keepdims=True), shape).ravel()
    tight = x[low] - x[high] <= 1e-15
    values = gradient / np.where(weights > 0, weights, 1)
    drift = antitonic_regression(values, weights, low[tight], high[tight])
    joined = tight & (drift[low] <= drift[high])
    pinned = ((x <= 0) & (drift <= 0)) | ((x >= 1) & (drift >= 0))
    level = x.round()
    diagonal = (stiffness[:, :-1] + stiffness[:, 1:]).ravel()
    ridge = 1e-14 * diagonal + 1e-9 * weights + 1e-30
    first, second = index[:, :-1].ravel(), index[:, 1:].ravel()
    coupling = stiffness[:, 1:-1].ravel()
    y = x
    while True:
        count, block = components(x.size, low[joined], high[joined])
        base = np.empty(count)
        base[block] = y
        base[block[pinned]] = level[pinned]
        free = np.ones(count, bool)
        free[block[pinned]] = False
        shift = base[block] - x
        force = pull - stiffness * _cells(shift.reshape(shape), 0)
        rhs = np.bincount(block, (force[:, :-1] - force[:, 1:]).ravel() - ridge * shift) * free
        a, b = block[first], block[second]
        same = a == b
        own = diagonal + ridge
        own[first[same]] -= coupling[same]
        own[second[same]] -= coupling[same]
        link = ~same & free[a] & free[b]
        every = np.arange(count)
        matrix = csc_array(
            (
                np.concatenate([np.bincount(block, own), -coupling[link], -coupling[link]]),
                (
                    np.concatenate([every, a[link], b[link]]),
                    np.concatenate([every, b[link], a[link]]),
                ),
            )
        )
        lu = splu(matrix, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
        z = (base + lu.solve(rhs))[block]
        bad = np.flatnonzero(z[low] < z[high])
        out = np.flatnonzero((z < 0) | (z > 1))
        slack = np.maximum(y[low[bad]] - y[high[bad]], 0)
        ratio = slack / (slack + z[high[bad]] - z[low[bad]])
        bound = (z[out] > 1).astype(float)
        soft = (
            np.where(
                z[out] > 1,
                cells[:, -1:].repeat(cuts, 1).ravel()[out],
                cells[:, :1].repeat(cuts, 1).ravel()[out],
            )
            < 1e-9
        )
        out, bound = out[soft], bound[soft]
        if not bad.size and not out.size:
            break
        reach = (bound - y[out]) / (z[out] - y[out])
        t = np.ones(batch)
        np.minimum.at(t, low[bad] // size, ratio)
        np.minimum.at(t, out // size, reach)
        limit = np.where(careful, t, np.inf)
        new, hit = bad[ratio <= limit[low[bad] // size]], reach <= limit[out // size]
        if joined[new].all() and pinned[out[hit]].all():
            break
        joined[new] = True
        pinned[out[hit]] = True
        level[out[hit]] = bound[hit]
        y = y + np.repeat(t * careful, size) * (z - y)
    direction = (z - x).reshape(shape)
    change = _cells(direction, 0)
    slope = (pull * change).sum(axis=(1, 2))
    curve = (stiffness * change**2).sum(axis=(1, 2))
    good = slope > 0.5 * curve
    t = good * 1.0
    for _ in range(60):
        rel = t[:, None, None] * change / p
        ok = ((rel > -0.99) | (cells < 1e-9)).all(axis=(1, 2))
        gain = (cells * np.log1p(np.maximum(rel, -1 + 1e-15))).sum(axis=(1, 2))
        ok &= gain >= 0.1 * t * slope - 1e-18
        if ok.all():
            break
        t[~ok] /= 2
    tt = t[:, None, None]
    result = np.where(tt == 1, z.reshape(shape), cdf + tt * direction)
    moved = np.abs(change * (cells > 0) / np.sqrt(p)).max(axis=(1, 2))
    split = np.zeros(batch)
    np.maximum.at(split, low[tight] // size, (drift[low] - drift[high])[tight])
    np.maximum.at(
        split,
        np.arange(x.size) // size,
        np.abs(
            np.where(
                ((x <= 0) & (drift <= 0)) | ((x >= 1) & (drift >= 0)) | (weights == 0), 0, drift
            )
        ),
    )
    return result, np.where(split < 1e-8, 0, np.where(good & (moved > 1e-9), moved, -1))
