"""The layout of a small Hasse diagram: the layer of each configuration, and its place there."""

import itertools
import math
from collections import defaultdict
from collections.abc import Mapping
from statistics import fmean

import numpy as np

from qcore.network.family import Family

_MOST_LAYERS = 5

Layers = list[list[int]]


def is_small(family: Family, across: int = 8) -> bool:
    """Whether cards suit the diagram: it has few layers, and at most so many cards side by side."""
    layers, contexts = np.ones(1), 1
    for size, sign in zip(family.counts.shape[:-1], family.signs, strict=True):
        if sign == "?":
            contexts *= size
        else:
            layers = np.convolve(layers, np.ones(size))
    lines = math.ceil(contexts / max(across // layers.max(), 1))
    return bool(layers.max() <= across and lines * len(layers) <= _MOST_LAYERS)


def panels(family: Family, low: np.ndarray, high: np.ndarray) -> list[Layers]:
    """One diagram for each context of the ? parents, as layers of configurations, lowest first."""
    sizes, signs = family.counts.shape[:-1], family.signs
    found: dict[tuple[int, ...], dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for node, codes in enumerate(np.ndindex(sizes)):
        context = tuple(code for code, sign in zip(codes, signs, strict=True) if sign == "?")
        rank = sum({"+": c, "-": -c, "?": 0}[s] for c, s in zip(codes, signs, strict=True))
        found[context][rank].append(node)
    above, below = defaultdict(list), defaultdict(list)
    for a, b in zip(low.tolist(), high.tolist(), strict=True):
        above[a].append(b)
        below[b].append(a)
    return [
        _untangle([ranks[rank] for rank in sorted(ranks)], above, below) for ranks in found.values()
    ]


def crossings(layers: Layers, above: Mapping[int, list[int]]) -> int:
    total = 0
    for lower, upper in itertools.pairwise(layers):
        place = {node: at for at, node in enumerate(upper)}
        ends = np.array([(at, place[b]) for at, a in enumerate(lower) for b in above[a]])
        total += int(((ends[:, :1] < ends[:, 0]) & (ends[:, 1:] > ends[:, 1])).sum())
    return total


def _untangle(
    layers: Layers, above: Mapping[int, list[int]], below: Mapping[int, list[int]]
) -> Layers:
    """Sweep up and down, sorting each layer by where its neighbours stand; keep the best."""
    best, least = [*layers], crossings(layers, above)
    for sweep in range(8 if least else 0):
        order, near = (
            (range(len(layers)), below) if sweep % 2 else (range(len(layers))[::-1], above)
        )
        for settled, moving in itertools.pairwise(order):
            place = {node: at for at, node in enumerate(layers[settled])}
            middle = {node: fmean(place[other] for other in near[node]) for node in layers[moving]}
            layers[moving] = sorted(middle, key=middle.__getitem__)
        if (count := crossings(layers, above)) < least:
            best, least = [*layers], count
    return best
