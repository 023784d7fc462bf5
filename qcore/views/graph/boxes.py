"""Rectangles in the plane, and keeping them apart. y grows downwards."""

import itertools
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

Point = tuple[float, float]

TOUCHING = 8
_ROOM = (16, 26)
_STRETCHES = 1.08 ** np.arange(28)
_MOST_STRETCHED = 300


class Box(NamedTuple):
    """A rectangle, by its centre and its size."""

    x: float
    y: float
    w: float
    h: float


def stacked(boxes: Iterable[Box]) -> np.ndarray:
    return np.array(list(boxes), float).reshape(-1, 4)


def overlaps(box: Box, others: np.ndarray, gap: float = 0) -> np.ndarray:
    """Which of the `stacked` others come within `gap` of the box."""
    apart = np.abs(others[:, :2] - box[:2]) - (others[:, 2:] + box[2:]) / 2
    return np.asarray((apart < gap).all(axis=1))


def crossed(points: np.ndarray, boxes: np.ndarray, gap: float = 0) -> np.ndarray:
    """Which of the `stacked` boxes, each grown by `gap`, a line through these points enters."""
    half = boxes[:, 2:] / 2 + gap
    reach = np.abs(points[1:] - points[:-1])[:, None] / 2
    step = (points[1:] - points[:-1])[:, None]
    offset = boxes[:, :2] - (points[1:] + points[:-1])[:, None] / 2
    # A segment misses a box if they are apart along x, along y, or across the segment.
    across = np.abs(offset[..., 0] * step[..., 1] - offset[..., 1] * step[..., 0])
    astride = across <= (half * np.abs(step[..., ::-1])).sum(axis=-1)
    return np.asarray((astride & (np.abs(offset) < half + reach).all(axis=-1)).any(axis=0))


def nearest_free(box: Box, others: np.ndarray, gap: float) -> Box:
    """The box where it is, or at the nearest place that is `gap` clear of the others."""
    if not overlaps(box, others, gap).any():
        return box
    reach = (others[:, 2:] + box[2:]) / 2 + gap + 1
    sides = [others[:, :2] + way * reach for way in (1, -1)]
    places = np.concatenate(
        [np.where(moves, side, box[:2]) for side in sides for moves in ([1, 0], [0, 1], [1, 1])]
    ).round()
    ranked = places[np.argsort(np.hypot(*(places - box[:2]).T), kind="stable")]
    moved = (Box(float(x), float(y), box.w, box.h) for x, y in ranked)
    return next(other for other in moved if not overlaps(other, others, gap).any())


def apart(boxes: Mapping[str, Box]) -> dict[str, Box]:
    """The same arrangement with no two boxes touching.

    One that was made for smaller boxes is stretched. The odd box that is in the way is moved.
    """
    start = stacked(boxes.values())
    factors = _stretch(start) if len(start) <= _MOST_STRETCHED else (1, 1)
    start[:, :2] = (start[:, :2] * factors).round()
    for at in range(1, len(start)):
        start[at] = nearest_free(Box(*start[at]), start[:at], TOUCHING)
    return {name: Box(*row) for name, row in zip(boxes, start.tolist(), strict=True)}


def _stretch(boxes: np.ndarray) -> Point:
    """The factors for x and y, of least area, that leave room between nearly all pairs."""
    first, second = np.triu_indices(len(boxes), 1)
    distance = np.abs(boxes[first, :2] - boxes[second, :2])
    needed = (boxes[first, 2:] + boxes[second, 2:]) / 2
    allowed = len(boxes) // 12
    hopeless = (distance * _STRETCHES[-1] < needed + _ROOM).all(axis=1)
    if ((distance < needed + TOUCHING).all(axis=1) & ~hopeless).sum() <= allowed:
        return 1, 1
    close = (distance < needed + _ROOM).all(axis=1) & ~hopeless
    distance, needed = distance[close], needed[close] + _ROOM
    factors = sorted(itertools.product(_STRETCHES, repeat=2), key=lambda f: f[0] * f[1] + max(f))
    return next(f for f in factors if (distance * f < needed).all(axis=1).sum() <= allowed)
