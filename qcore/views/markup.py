"""HTML built as a tree, so that users' words can only ever be text."""

from collections.abc import Iterable, Sequence
from importlib.resources import files
from xml.etree.ElementTree import Element, tostring

Child = Element | str | None


def tag(name: str, /, *children: Child, **attributes: object) -> Element:
    """An element. Write `class_` for class and `data_x` for data-x; None leaves a part out."""
    element = Element(
        name,
        {
            key.rstrip("_").replace("_", "-"): str(value)
            for key, value in attributes.items()
            if value is not None
        },
    )
    for child in children:
        if isinstance(child, Element):
            element.append(child)
        elif child and len(element):
            element[-1].tail = (element[-1].tail or "") + child
        elif child:
            element.text = (element.text or "") + child
    return element


def html(element: Element) -> str:
    return tostring(element, "unicode", method="html")


def stylesheet() -> str:
    return (files("qcore.views") / "style.css").read_text("utf-8")


def grid(
    header: Sequence[Child], rows: Iterable[Sequence[Child]], *, name: str, text_columns: int = 1
) -> Element:
    """A plain table. Its first `text_columns` are aligned left, and the rest right."""

    def line(cell: str, cells: Sequence[Child]) -> Element:
        sides = ("q-text" if at < text_columns else None for at in range(len(cells)))
        return tag("tr", *(tag(cell, c, class_=side) for c, side in zip(cells, sides, strict=True)))

    body = tag("tbody", *(line("td", row) for row in rows))
    return scrolling(tag("table", tag("thead", line("th", header)), body, aria_label=name))


def scrolling(table: Element) -> Element:
    return tag("div", table, class_="q-table", tabindex=0)


def bullets(items: Iterable[str]) -> Element:
    return tag("ul", *(tag("li", item) for item in items))


def fold(summary: Child, *parts: Child) -> Element:
    """Parts that stay closed until their `summary` is clicked."""
    return tag("details", tag("summary", summary), *parts)
