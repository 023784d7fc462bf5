"""Where the network's nodes stand: parents to the left of their children."""

import math
from collections.abc import Mapping, Sequence
from statistics import fmean

from qcore.model.network import Network
from qcore.model.project import parents_first

Positions = dict[str, tuple[float, float]]

NODE_WIDTH = 190
_MARGIN = 20
_GAP = 20
_WIDTH = 1090
_LOOSE_SHOWN = 30


def node_height(name: str) -> int:
    """Room for the name, which wraps, and for the line that says which way is up."""
    width = sum(2 if ord(letter) > 0x2E7F else 1 for letter in name)
    return 36 + 17 * max(1, math.ceil(width / 19))


def positions(network: Network) -> Positions:
    """The top left corner of every node on the canvas: where it was put, or else a tidy place."""
    placed = {
        n: network.project.positions[n] for n in network.names if n in network.project.positions
    }
    if not placed:
        return tidy(network)
    return placed | _grid([name for name in _shown(network) if name not in placed], placed)


def tidy(network: Network) -> Positions:
    """Connected nodes in layers with few crossings, and the others in rows below them."""
    placed = _layered([arrow.ends for arrow in network.arrows])
    return placed | _grid([name for name in _shown(network) if name not in placed], placed)


def _shown(network: Network) -> list[str]:
    loose = [name for name in network.names if name not in network.nodes]
    return [*network.nodes, *loose[:_LOOSE_SHOWN]]


def _layered(links: Sequence[tuple[str, str]]) -> Positions:
    names = parents_first(links)
    if not names:
        return {}
    depth: dict[str, int] = {}
    for name in names:
        depth[name] = max((depth[p] + 1 for p, child in links if child == name), default=0)
    for name in reversed(names):  # a parent stands just before its nearest child
        depth[name] = min((depth[c] - 1 for p, c in links if p == name), default=depth[name])
    layers = [[n for n in names if depth[n] == at] for at in range(max(depth.values()) + 1)]
    near = {n: [a if b == n else b for a, b in links if n in (a, b)] for n in names}

    middle: dict[str, float] = {}
    for layer in layers:
        middle |= _stack(layer)
    for layer in [*layers, *reversed(layers)] * 3:
        layer.sort(key=lambda name: fmean(middle[other] for other in near[name]))
        middle |= _stack(layer)

    top = min(middle[name] - node_height(name) / 2 for name in names) - _MARGIN
    step = min(400, max(NODE_WIDTH + 100, (_WIDTH - NODE_WIDTH) // (len(layers) - 1)))
    return {
        name: (_MARGIN + step * depth[name], round(middle[name] - node_height(name) / 2 - top))
        for name in names
    }


def _stack(layer: Sequence[str]) -> dict[str, float]:
    """The middle of each node, in a column that is centred on 0."""
    heights = [node_height(name) + (2 * _GAP if len(layer) < 5 else _GAP) for name in layer]
    start = -sum(heights) / 2
    return {name: start + sum(heights[:at]) + heights[at] / 2 for at, name in enumerate(layer)}


def _grid(names: Sequence[str], placed: Mapping[str, tuple[float, float]]) -> Positions:
    top = max((y + node_height(n) + 2 * _GAP for n, (_, y) in placed.items()), default=_MARGIN)
    across = 5 if placed or len(names) > 12 else 4
    step = (_WIDTH - NODE_WIDTH) // (across - 1)
    grid: Positions = {}
    for start in range(0, len(names), across):
        row = names[start : start + across]
        grid |= {name: (_MARGIN + step * at, top) for at, name in enumerate(row)}
        top += max(map(node_height, row)) + (_GAP if placed else 3 * _GAP)
    return grid
