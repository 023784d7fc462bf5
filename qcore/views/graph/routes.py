"""The course of each arrow between boxes that stay where they are, and the spot for its sign."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from qcore.views.graph import dot
from qcore.views.graph.boxes import TOUCHING, Box, crossed, overlaps, stacked

Ends = tuple[str, str]

_BERTH = 10
_MOST_OBSTACLES = 60
_MOST_WORK = 1_500_000  # in cubes of boxes, for one drawing; the arrows after that run straight
_HEAD = 9
_SHARES = np.array([0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8, 0.88, 0.12, 0.94])


@dataclass(frozen=True, eq=False)
class Drawing:
    """Each node's box, and each arrow's points from its parent's rim to its child's."""

    boxes: Mapping[str, Box] = field(default_factory=dict)
    routes: Mapping[Ends, np.ndarray] = field(default_factory=dict)


def routed(boxes: Mapping[str, Box], links: Sequence[Ends], before: Drawing) -> Drawing:
    """Arrows that avoid every box. Those of `before` that still do so keep their course."""
    every, index = stacked(boxes.values()), {name: at for at, name in enumerate(boxes)}
    moved = {name: box for name, box in boxes.items() if before.boxes.get(name) != box}
    new, routes, work = stacked(moved.values()), {}, 0
    for link in links:
        points = before.routes.get(link)
        if points is None or moved.keys() & link or (moved and crossed(points, new).any()):
            start, end = (boxes[name] for name in link)
            others = np.delete(every, [index[name] for name in link], axis=0)
            points = _straight(start, end)
            if work < _MOST_WORK and crossed(points, others, TOUCHING / 2).any():
                points, spent = _around(start, end, others)
                work += spent
        routes[link] = points
    return Drawing(boxes, routes)


def sign_spots(
    drawing: Drawing, sizes: Mapping[Ends, Sequence[tuple[int, int]]]
) -> dict[Ends, Box]:
    """Where each arrow's label goes: in the first of its `sizes` that covers nothing, if any."""
    nodes = len(drawing.boxes)
    taken = np.concatenate([stacked(drawing.boxes.values()), np.zeros((len(sizes), 4))])
    lengths = {link: _lengths(drawing.routes[link]) for link in sizes}
    spots = {}
    for at, link in enumerate(sorted(sizes, key=lambda link: lengths[link][-1]), nodes):
        points, gone = drawing.routes[link], lengths[link]
        distances = _SHARES * (gone[-1] - _HEAD)
        places = np.column_stack([np.interp(distances, gone, axis) for axis in points.T]).round()
        head = np.array([[*points[-1], 2 * _HEAD, 2 * _HEAD]])
        choices = [Box(x, y, *size) for size in sizes[link] for x, y in places.tolist()]
        fallback = choices[-len(places)]
        spots[link] = taken[at] = next(
            (
                box
                for box in choices
                if not (overlaps(box, taken[:at]).any() or overlaps(box, head).any())
            ),
            fallback,
        )
    return spots


def _lengths(points: np.ndarray) -> np.ndarray:
    return np.concatenate([[0], np.hypot(*np.diff(points, axis=0).T).cumsum()])


def _straight(start: Box, end: Box) -> np.ndarray:
    a, b = np.array(start[:2]), np.array(end[:2])
    shares = [0.5 / np.max(np.abs(b - a) / box[2:]) for box in (start, end)]
    return np.array([a + (b - a) * shares[0], b + (a - b) * shares[1]])


def _around(start: Box, end: Box, others: np.ndarray) -> tuple[np.ndarray, int]:
    """A way around the others, and the work that it took.

    Graphviz's time grows as the cube of the obstacles, so it gets only those in the way.
    """
    points, work = _straight(start, end), 0
    in_way = crossed(points, others, 2 * TOUCHING)
    while in_way.sum() <= _MOST_OBSTACLES:
        boxes = [start, end, *(Box(*row) for row in others[in_way].tolist())]
        points, work = dot.detour(boxes, _clearance(boxes)), work + len(boxes) ** 3
        met = crossed(points, others, TOUCHING / 2) & ~in_way
        if not met.any():
            break
        in_way |= met
    return points, work


def _clearance(boxes: Sequence[Box]) -> float:
    """The widest berth that leaves a way between any two boxes, which Graphviz rounds upwards."""
    every = stacked(boxes)
    gaps = np.abs(every[:, None, :2] - every[:, :2]) - (every[:, None, 2:] + every[:, 2:]) / 2
    narrowest = gaps.max(axis=2)[np.triu_indices(len(boxes), 1)].min()
    return float(np.clip(narrowest / 2 - 1.5, 0.5, _BERTH))
