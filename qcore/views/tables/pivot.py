"""A table laid out as a pivot table: some parents across and the others down, nested in panels."""

import itertools
import math
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element

import numpy as np

from qcore.views import svg
from qcore.views.graph.text_metrics import wrap
from qcore.views.markup import tag
from qcore.views.tables.slices import Slice

_LINE = 15
_PANEL_GAP = 7
_WIDEST_LABEL = 130
_LARGEST_CELL = 260, 58
_LEAST_CELL = 30, 14
_GOOD_ASPECT = 3.5


def place(part: Slice) -> svg.Placement:
    """The split of the parents that leaves the largest cells, with its headers."""
    splits = (
        ([axis for axis in part.free if axis not in across], list(across))
        for count in range(len(part.free) + 1)
        for across in itertools.combinations(part.free[::-1][:8], count)
    )
    down, across = max(splits, key=lambda split: _merit(part, *split))
    across.sort()
    left, top = _margins(part, down, across)
    wide, high = np.clip(_cell(part, down, across), _LEAST_CELL, _LARGEST_CELL).tolist()
    xs, ys = left + _offsets(part, across, wide), top + _offsets(part, down, high)
    centres = np.column_stack([xs[_index(part, across)], ys[_index(part, down)]])
    labels = (*_column_headers(part, across, xs, wide), *_row_headers(part, down, ys, top))
    size = xs[-1] + wide / 2 + 2, ys[-1] + high / 2 + 2
    return svg.Placement(centres, (wide / 2, high / 2), size, labels)


def _merit(part: Slice, down: Sequence[int], across: Sequence[int]) -> tuple[float, float]:
    """First a cell's size, counting no more of it than a bar can use, and then an even split."""
    wide, high = _cell(part, down, across)
    needed = _column_need(part, across[:1] and [max(across)])
    fit = min(wide / _GOOD_ASPECT, high, 30) * min(1, wide / needed)
    return round(fit, 1), -abs(len(down) - len(across) - 0.1)


def _column_need(part: Slice, axes: Sequence[int]) -> float:
    """The width of the longest word over a column."""
    labels = (label for axis in axes for label in part.family.parents[axis].labels)
    words = (word for label in labels for word in wrap(label, svg.FONT, 40))
    return min(max(map(svg.text_width, words), default=1), _WIDEST_LABEL) + 4


def _cell(part: Slice, down: Sequence[int], across: Sequence[int]) -> tuple[float, float]:
    def side(axes: Sequence[int], room: float) -> float:
        gaps = _offsets(part, sorted(axes), 0)
        return float(room - gaps[-1]) / len(gaps)

    left, top = _margins(part, down, across)
    return side(across, svg.WIDTH - left), side(down, svg.HEIGHT - top)


def _margins(part: Slice, down: Sequence[int], across: Sequence[int]) -> tuple[float, float]:
    left = sum(_label_width(part, axis) for axis in down)
    return left, max(_LINE * (2 * len(across) + 1), _LINE + 5)


def _label_width(part: Slice, axis: int) -> float:
    texts = part.heading(axis), *part.family.parents[axis].labels
    return min(max(map(svg.text_width, texts)), _WIDEST_LABEL) + 12


def _offsets(part: Slice, axes: Sequence[int], cell: float) -> np.ndarray:
    """The middles of the cells along one side, with a gap wherever an outer parent changes."""
    sizes = [part.sizes[axis] for axis in axes]
    at = np.arange(math.prod(sizes))
    panels = sum(at // math.prod(sizes[depth:]) for depth in range(1, len(sizes)))
    return np.asarray((at + 0.5) * cell + _PANEL_GAP * panels)


def _index(part: Slice, axes: Sequence[int]) -> np.ndarray:
    """Each row's place along the side that has these parents."""
    index = np.zeros(len(part.rows), int)
    for axis in axes:
        index = index * part.sizes[axis] + part.codes[:, axis]
    return index


def _spans(
    part: Slice, axes: Sequence[int], depth: int, middles: np.ndarray
) -> Iterator[tuple[str, float, float]]:
    """Each label of one parent along a side, with the middles of its first and last cells."""
    runs = middles.reshape(-1, math.prod(part.sizes[axis] for axis in axes[depth + 1 :]))
    labels = itertools.cycle(part.family.parents[axes[depth]].labels)
    return zip(labels, runs[:, 0].tolist(), runs[:, -1].tolist(), strict=False)


def _name(part: Slice, axis: int, x: float, y: float, room: float, anchor: str) -> Element:
    kind = "q-axis q-wrong" if part.verdicts.get(axis) == "contradicted" else "q-axis"
    return svg.label(part.heading(axis), x, y, room, anchor, kind)


def _column_headers(
    part: Slice, across: Sequence[int], xs: np.ndarray, wide: float
) -> Iterator[Element]:
    """For each parent a line with its name and one with its levels. The last may take two."""
    for depth, axis in enumerate(across):
        spans, is_outer = list(_spans(part, across, depth, xs)), depth < len(across) - 1
        room = spans[0][2] - spans[0][1] + wide - 3
        wraps = not is_outer and any(svg.text_width(text) > room for text, _, _ in spans)
        y = _LINE * (2 * depth + 0.5) + (0 if wraps or len(across) > 1 else _LINE - 3)
        yield _name(part, axis, (xs[0] + xs[-1]) / 2, y, xs[-1] - xs[0] + wide, "middle")
        for text, first, last in spans:
            middle = (first + last) / 2
            if is_outer:
                yield svg.label(text, middle, y + _LINE - 1, room)
                rule = f"M{first - wide / 2 + 2:.1f} {y + 1.5 * _LINE:.1f}h{room - 1:.1f}"
                yield tag("path", d=rule, class_="q-rule")
            elif svg.text_width(text) > room and len(lines := wrap(text, svg.FONT, room)) > 1:
                yield svg.label(lines[0], middle, y + _LINE - 2, room)
                yield svg.label(text[len(lines[0]) :].strip(), middle, y + 2 * _LINE - 4, room)
            else:
                yield svg.label(text, middle, _LINE * (2 * depth + 2.5) - 3, room)


def _row_headers(part: Slice, down: Sequence[int], ys: np.ndarray, top: float) -> Iterator[Element]:
    """A column for each parent, with its name on top."""
    x = 2.0
    for depth, axis in enumerate(down):
        room = _label_width(part, axis) - 12
        yield _name(part, axis, x, top - _LINE / 2 - 3, room, "start")
        for text, first, last in _spans(part, down, depth, ys):
            yield svg.label(text, x, (first + last) / 2, room, "start")
            if last > first:
                rule = f"M{x + room + 5:.1f} {first - 5:.1f}V{last + 5:.1f}"
                yield tag("path", d=rule, class_="q-rule")
        x += room + 12
