"""A family's tables side by side, each row as numbers and as a stacked bar."""

from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element

import numpy as np

from qcore.analysis import effects
from qcore.data.labels import count_text
from qcore.model.family import Family
from qcore.model.sentences import SIGN_MARKS
from qcore.plots.bars import Painter, keyed, method_name
from qcore.plots.markup import scrolling, tag
from qcore.plots.palette import METHOD_COLOURS
from qcore.progress import steps

MARKS = (
    "⚠ STAND breaks a sign between this row and a neighbour.  ∅ No data in this row.  "
    "▲ ▼ The signs raised or lowered STAND's number."
)


def side_by_side(
    family: Family,
    methods: Sequence[str],
    prior: float,
    rows: Sequence[int] | np.ndarray,
    *,
    cumulative: bool = False,
    bounds: Mapping[str, tuple[np.ndarray, ...]] | None = None,
) -> Element:
    """These rows of each method's table. `bounds` puts an interval under each number."""
    painter, levels = Painter(family.child), len(family.child.labels)
    shares = {method: effects.values(family, method, prior, False) for method in steps(methods)}
    shown = {method: effects.values(family, method, prior, cumulative) for method in methods}
    stand = effects.values(family, "stand", prior, cumulative)
    breaking, counts = effects.breaking_rows(family, prior), family.row_counts
    configurations = family.configurations()

    def number(method: str, row: int, level: int) -> Element:
        value = shown[method][row, level]
        change = value - stand[row, level]
        moved = method in ("iso", "cml") and abs(change) >= effects.VISIBLE
        ends = [f"{end[row, level]:.2f}" for end in bounds[method]] if bounds else []
        return tag(
            "td",
            f"{value:.3f}",
            tag("small", "–".join(ends)) if ends else None,
            class_=("q-up" if change > 0 else "q-down") if moved else None,
            title=f"{change:+.3f} from STAND" if moved else None,
            data_method=method,
            data_first="" if level == 0 else None,
        )

    def lines(row: int) -> Element:
        marks = " ".join(["⚠"] * bool(breaking[row]) + ["∅"] * (not counts[row]))
        numbers = tag(
            "tr",
            *(tag("td", label, rowspan=2, class_="q-text") for label in configurations[row]),
            tag("td", count_text(counts[row]), rowspan=2),
            tag("td", marks, rowspan=2, class_="q-mark"),
            *(number(method, row, level) for method in methods for level in range(levels)),
        )
        bars = (tag("td", painter.stack(shares[m][row]), colspan=levels) for m in methods)
        return tag("tbody", numbers, tag("tr", *bars, class_="q-bars"))

    table = tag(
        "table",
        _head(family, methods, painter, cumulative),
        *(lines(row) for row in rows),
        class_="q-compare",
        aria_label="Probability tables",
    )
    return scrolling(table)


def _head(family: Family, methods: Sequence[str], painter: Painter, cumulative: bool) -> Element:
    labels = family.child.labels
    parents = (
        tag("th", f"{parent.name} ({SIGN_MARKS[sign]})", rowspan=2, class_="q-text")
        for parent, sign in zip(family.parents, family.signs, strict=True)
    )
    names = (
        tag(
            "th",
            method_name(method),
            tag("small", " up to and including") if cumulative else None,
            colspan=len(labels),
            class_="q-method",
            style=f"border-bottom-color:{METHOD_COLOURS[method]}",
        )
        for method in methods
    )
    levels = (
        tag("th", keyed(label, colour), class_="q-level")
        for _ in methods
        for label, colour in zip(labels, painter.colours, strict=True)
    )
    first = tag("tr", *parents, tag("th", "n", rowspan=2), tag("th", rowspan=2), *names)
    return tag("thead", first, tag("tr", *levels))
