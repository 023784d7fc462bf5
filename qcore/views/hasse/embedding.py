"""Where the nodes of a large Hasse diagram stand, so that all of it fits one screen.

This is an additive line diagram: each signed parent has one upward vector, and a node stands at the
sum of its steps. So all the links of a parent are parallel. The first two parents span a diamond,
the next two span a diamond of such diamonds, and so on. Each context of the ? parents has a panel.
"""

import math
from collections.abc import Iterator
from xml.etree.ElementTree import Element

import numpy as np
from scipy.spatial.distance import pdist

from qcore.views import svg
from qcore.views.tables.slices import Slice

_WIDEST_LABEL, _FOOT, _TITLE = 160, 46, 18  # pixels kept for labels
_PAD = 16
_LARGEST_STEP = 110, 70
_LARGEST_RADIUS = 15


def place(part: Slice) -> svg.Placement:
    """The nodes in the grid of panels that keeps them furthest apart."""
    vectors = _vectors(part)
    signed, unsigned = list(vectors), [axis for axis in part.free if axis not in vectors]
    steps = _steps(part)[:, signed]
    points = steps @ np.reshape([*vectors.values()], (-1, 2))
    points -= points.min(axis=0)
    contexts, panel = np.unique(part.codes[:, unsigned], axis=0, return_inverse=True)
    panel, is_single = panel.ravel(), len(contexts) == 1
    words = (w for a in signed[:2] for w in (part.heading(a), *part.family.parents[a].labels))
    side = min(max(map(svg.text_width, words), default=0), _WIDEST_LABEL) + 2 * _PAD
    margin = np.array((2 * side, _FOOT + _PAD) if is_single else (4 * _PAD, 3 * _PAD + _TITLE))
    compass = 0 if is_single else _TITLE

    def stretched(columns: int) -> tuple[float, np.ndarray, np.ndarray]:
        """The least distance between two nodes, the pixels to a unit, and a panel's size."""
        room = np.array(
            [svg.WIDTH / columns, (svg.HEIGHT - compass) / math.ceil(len(contexts) / columns)]
        )
        inner = np.maximum(room - margin, room / 4)
        unit = np.minimum(inner / np.maximum(points.max(axis=0), 1e-9), _LARGEST_STEP)
        return float(pdist(points[panel == 0] * unit).min(initial=room.min())), unit, room

    columns = max(range(1, len(contexts) + 1), key=lambda count: stretched(count)[0])
    apart, unit, room = stretched(columns)
    extent = points.max(axis=0) * unit
    if len(contexts) <= columns:
        room[1] = extent[1] + margin[1]
    corners = np.column_stack(np.divmod(np.arange(len(contexts)), columns)[::-1]) * room
    foot = room[1] - (_FOOT if is_single else max(room[1] - extent[1] - _TITLE, 0) / 2)
    centres = corners[panel] + ((room[0] - extent[0]) / 2, foot) + points * unit * (1, -1)
    radius = min(0.44 * apart, _LARGEST_RADIUS)
    size = corners.max(axis=0) + room + (0, compass)
    if is_single:
        labels = tuple(_level_labels(part, signed, steps, centres, radius))
    else:
        labels = (*_panel_titles(part, unsigned, contexts, corners, room), _compass(part, size))
    return svg.Placement(centres, (radius, radius), (size[0], size[1]), labels)


def _directions(part: Slice) -> dict[int, str]:
    """For each signed parent, an arrow that leans as its links do."""
    return {axis: "↖" if across < 0 else "↗" for axis, (across, _) in _vectors(part).items()}


def _steps(part: Slice) -> np.ndarray:
    """How many steps up the order each row is, along each parent."""
    falling = np.array([sign == "-" for sign in part.family.signs], bool)
    return np.where(falling, np.array(part.sizes, int) - 1 - part.codes, part.codes)


def _vectors(part: Slice) -> dict[int, tuple[float, float]]:
    """Each signed parent's step, innermost first. Two that form a pair lean left and right."""
    signed = (axis for axis in part.free if part.family.signs[axis] != "?" and part.sizes[axis] > 1)
    axes = sorted(signed, key=lambda axis: -part.sizes[axis])
    vectors: dict[int, tuple[float, float]] = {}
    wide = high = 0.0
    for start in range(0, len(axes), 2):
        pair = axes[start : start + 2]
        across, up = 1.0, 1.0
        if start:
            across, up = wide + 1.5, (high + 1.5) / 2 if len(pair) == 2 else max(high / 8, 0.6)
        for axis, lean in zip(pair, (-1, 1)[-len(pair) :], strict=True):
            vectors[axis] = lean * across, up
            wide += across * (part.sizes[axis] - 1)
            high += up * (part.sizes[axis] - 1)
    return vectors


def _level_labels(
    part: Slice, signed: list[int], steps: np.ndarray, centres: np.ndarray, radius: float
) -> Iterator[Element]:
    """The levels of the innermost and outermost parents, along the lower edges where there is room.

    The inner pair's stand beside the leftmost and the rightmost diamond, the outer under each one.
    """
    outer = (len(signed) - 1) // 2 * 2
    for at, axis in enumerate(signed):
        if 2 <= at < outer:
            continue
        leans_left = at % 2 == 0 and at + 1 < len(signed)
        corner = np.zeros(len(signed), int)
        for other in range(2, len(signed)) if at < 2 else ():
            if (other % 2 == 0 and other + 1 < len(signed)) == leans_left:
                corner[other] = part.sizes[signed[other]] - 1
        along = np.flatnonzero((np.delete(steps - corner, at, axis=1) == 0).all(axis=1))
        along = along[np.argsort(steps[along, at])]
        spots, labels = centres[along], part.family.parents[axis].labels
        across, up = np.abs(spots[1] - spots[0])
        kind = "q-axis q-wrong" if part.verdicts.get(axis) == "contradicted" else "q-axis"
        way, anchor = (-1, "end") if leans_left else (1, "start")
        texts = [labels[code] for code in part.codes[along, axis]]
        if at < 2:
            edge = spots[:, 0] if leans_left else svg.WIDTH - spots[:, 0]
            rooms = np.minimum(edge - radius - 6, _WIDEST_LABEL)
            spots = spots + np.array([way * (radius + 4), 3])
            every = math.ceil((svg.FONT + 0.5) / up)
            for text, (x, y), room in list(zip(texts, spots, rooms, strict=True))[::-every]:
                yield svg.label(text, x, y, room, anchor)
            x, y = spots[-1]
            yield svg.label(part.heading(axis), x, y - 15, rooms[-1], anchor, kind)
        else:
            is_paired = len(signed) - outer == 2
            for step, (text, (x, y)) in enumerate(zip(texts, spots, strict=True)):
                room = min(across - 8, _WIDEST_LABEL)
                side = anchor if is_paired and not step else "middle"
                x += way * 8 if side != "middle" else 0
                yield svg.label(text, x, y + radius + 10, room, side)
            x, y = spots[0] if is_paired else spots[len(spots) // 2]
            x += way * 8 if is_paired else 0
            side = anchor if is_paired else "middle"
            yield svg.label(part.heading(axis), x, y + radius + 24, 190, side, kind)


def _compass(part: Slice, size: np.ndarray) -> Element:
    """One line under the panels, which says which way each parent's links lean."""
    text = "     ".join(f"{way} {part.heading(axis)}" for axis, way in _directions(part).items())
    return svg.label(text, size[0] / 2, size[1] - _TITLE / 2, size[0], kind="q-axis")


def _panel_titles(
    part: Slice, unsigned: list[int], contexts: np.ndarray, corners: np.ndarray, room: np.ndarray
) -> Iterator[Element]:
    """The levels of the ? parents over each panel, with their names if those fit too."""
    if room[0] < 50 or room[1] < 2 * _TITLE:
        return
    parents = part.family.parents
    for codes, (x, y) in zip(contexts, corners, strict=True):
        levels = {axis: parents[axis].labels[c] for axis, c in zip(unsigned, codes, strict=True)}
        text = ", ".join(f"{part.title(axis)}: {level}" for axis, level in levels.items())
        if svg.text_width(text) > room[0] - 8:
            text = ", ".join(levels.values())
        yield svg.label(text, x + room[0] / 2, y + _TITLE / 2, room[0] - 8, kind="q-axis")
