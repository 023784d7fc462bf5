"""Small two-parent grids, for following the paper's algorithms."""

from xml.etree.ElementTree import Element

import numpy as np

from qcore.estimators import TOLERANCE
from qcore.views.markup import tag
from qcore.views.palette import level_colours


def share_grid(title: str, shares: np.ndarray, before: np.ndarray | None = None) -> Element:
    """Shares that should fall to the right and downwards. Rises and fresh changes are marked."""
    rises = np.zeros(shares.shape, bool)
    rises[1:] |= np.diff(shares, axis=0) > TOLERANCE
    rises[:, 1:] |= np.diff(shares, axis=1) > TOLERANCE
    changed = np.abs(shares - (shares if before is None else before)) > TOLERANCE
    cells = [
        tag("td", "⚠ " * bool(rise), f"{share:.3f}", class_="q-rise" * rise + " q-changed" * new)
        for share, rise, new in zip(
            *(array.ravel().tolist() for array in (shares, rises, changed)), strict=True
        )
    ]
    return _grid(title, cells, len(shares))


def point_grid(weight: float, point: np.ndarray) -> Element:
    """One extreme point: the child level that it gives each configuration."""
    colours = level_colours(3)
    cells = [
        tag("td", str(level + 1), style=f"background:{colours[level]}66") for level in point.flat
    ]
    return _grid(f"weight {weight:.3f}", cells, len(point))


def beside(*grids: Element) -> Element:
    return tag("div", *grids, class_="q-grids")


def _grid(title: str, cells: list[Element], side: int) -> Element:
    head = tag("tr", tag("th"), *(tag("th", f"B{at + 1}") for at in range(side)))
    rows = (
        tag("tr", tag("th", f"A{at + 1}"), *cells[at * side : (at + 1) * side])
        for at in range(side)
    )
    return tag("table", tag("caption", title), head, *rows)
