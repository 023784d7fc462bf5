"""The layout of a Hasse diagram: which configurations are shown, in which layer and order."""

import itertools
import math
from collections import defaultdict
from collections.abc import Mapping
from statistics import fmean

import numpy as np

from qcore.analysis.monotonicity.effects import breaking_rows
from qcore.network.family import Family

MAX_NODES = 150

Layers = list[list[int]]


def default_slice(family: Family) -> dict[int, int]:
    """For a family too large to draw: parents to fix, ? ones first, and their levels.

    Each is held where the data and the judgements are, and among equals where STAND breaks a sign.
    """
    sizes = family.counts.shape[:-1]
    fixed: dict[int, int] = {}
    if math.prod(sizes) <= MAX_NODES:
        return fixed
    cases = family.row_counts + (0 if family.judged is None else family.judged.sum(-1).ravel())
    counts = (cases * (1 + breaking_rows(family, 1.0))).reshape(sizes)
    for axis in sorted(range(len(sizes)), key=lambda a: (family.signs[a] != "?", -a)):
        if counts.size <= MAX_NODES // 3:
            break
        fixed[axis] = int(np.moveaxis(counts, axis, 0).reshape(sizes[axis], -1).sum(1).argmax())
        counts = np.take(counts, [fixed[axis]], axis)
    return fixed


def slice_size(family: Family, fixed: Mapping[int, int]) -> int:
    return math.prod(n for axis, n in enumerate(family.counts.shape[:-1]) if axis not in fixed)


def panels(
    family: Family, fixed: Mapping[int, int], low: np.ndarray, high: np.ndarray
) -> list[Layers]:
    """One diagram for each context of the ? parents, as layers of configurations, lowest first."""
    sizes, signs = family.counts.shape[:-1], family.signs
    choices = [[fixed[axis]] if axis in fixed else range(n) for axis, n in enumerate(sizes)]
    found: dict[tuple[int, ...], dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for codes in itertools.product(*choices):
        context = tuple(code for code, sign in zip(codes, signs, strict=True) if sign == "?")
        rank = sum({"+": c, "-": -c, "?": 0}[s] for c, s in zip(codes, signs, strict=True))
        found[context][rank].append(int(np.ravel_multi_index(codes, sizes)) if sizes else 0)
    shown = [node for ranks in found.values() for layer in ranks.values() for node in layer]
    inside = np.isin(low, shown) & np.isin(high, shown)
    above, below = defaultdict(list), defaultdict(list)
    for a, b in zip(low[inside].tolist(), high[inside].tolist(), strict=True):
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
