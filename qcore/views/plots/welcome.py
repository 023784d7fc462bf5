"""The first page's picture: a few rows and one sign go in, and a table that obeys it comes out."""

from xml.etree.ElementTree import Element

import numpy as np

from qcore.estimators import estimate
from qcore.views.markup import tag
from qcore.views.palette import BROKEN, METHOD_COLOURS

_RAIN = ("little", "some", "much", "most")
_POOR_GOOD = np.array([[8, 2], [4, 6], [4, 2], [2, 8]])  # made-up harvests at each level of rain


def picture() -> Element:
    """Three panels in a row. The third is what ISO makes of the first two."""
    seen, mended = (estimate(_POOR_GOOD, "+", method, prior=0)[:, 1] for method in ("stand", "iso"))
    falls = np.diff(seen, prepend=0) < 0
    arrow = tag(
        "div",
        tag("span", "rain"),
        tag("i", tag("b", "+")),
        tag("span", "harvest"),
        class_="q-claim",
    )
    return tag(
        "div",
        _panel(
            "A few rows of data",
            _bars(seen, [BROKEN if fall else METHOD_COLOURS["stand"] for fall in falls]),
            "The share of good harvests dips, by chance.",
        ),
        tag("b", "+", aria_hidden="true"),
        _panel("What you know", arrow, "More rain makes a better harvest more likely."),
        tag("b", "=", aria_hidden="true"),
        _panel(
            "A table that agrees with you",
            _bars(mended, [METHOD_COLOURS["iso"]] * len(mended)),
            "As near to the data as your sign allows.",
        ),
        class_="q-welcome",
    )


def _panel(title: str, body: Element, moral: str) -> Element:
    return tag("figure", tag("b", title), body, tag("figcaption", moral))


def _bars(shares: np.ndarray, colours: list[str]) -> Element:
    columns = (
        tag(
            "div",
            f"{share:.0%}",
            tag("i", style=f"height:{60 * share:.0f}px;background:{colour}"),
            f"{rain} rain",
        )
        for rain, share, colour in zip(_RAIN, shares, colours, strict=True)
    )
    return tag("div", *columns, class_="q-columns")
