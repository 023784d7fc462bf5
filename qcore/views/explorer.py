"""All that the browser needs to show a whole table or order, and to answer clicks by itself."""

import math
from collections.abc import Sequence
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
from scipy.spatial.distance import pdist

from qcore.analysis.monotonicity import breaks, effects
from qcore.analysis.monotonicity.breaks import Cause
from qcore.cache import remembered
from qcore.discretise.labels import count_text
from qcore.estimators import as_estimator
from qcore.views import svg
from qcore.views.bars import Painter
from qcore.views.hasse import embedding
from qcore.views.hasse import picture as order
from qcore.views.markup import tag
from qcore.views.palette import METHOD_COLOURS
from qcore.views.tables import picture as table
from qcore.views.tables import pivot
from qcore.views.tables.slices import Slice
from qcore.views.text import sources
from qcore.views.text.effects import outcome, summary
from qcore.views.text.verdicts import VERDICT_MARKS

Json = dict[str, Any]

_CARD_WIDTH, _CARD_GAP = 200, 30
_NUMBERS_A_LINE = 6


@remembered
def table_scene(part: Slice, methods: Sequence[str]) -> Json:
    """The picture of the table under each of these estimators, and the numbers of every row."""
    place, family = pivot.place(part), part.family
    drawn = {
        method: {
            "picture": _tree(table.picture(part, place, method)),
            "legend": _tree(table.legend(part, method)),
            "says": summary(family, method, part.prior, part.verdicts),
        }
        for method in methods
    }
    counts = family.counts.reshape(family.row_counts.size, -1)[part.rows].tolist()
    imported = effects.as_imported(family, False)
    return _scene(part, place, drawn, "steps") | {
        "counts": [list(map(count_text, row)) for row in counts] if family.rows else None,
        "imported": None if imported is None else imported[part.rows].round(3).tolist(),
    }


@remembered
def order_scene(part: Slice, methods: Sequence[str]) -> Json:
    """The Hasse diagram under each of these estimators, with its links and pooled blocks."""
    place, family, (links, low, high) = embedding.place(part), part.family, part.links

    def under(method: str) -> Json:
        levels = order.pooled_levels(part, method)
        edges = effects.edges(family, method, part.prior)
        cuts = (
            {
                "level": level,
                "label": family.child.labels[level],
                "blocks": effects.blocks(family, method, part.prior, level)[part.rows].tolist(),
            }
            for level in levels
        )
        return {
            "picture": _tree(order.picture(part, place, method, levels)),
            "legend": _tree(order.legend(part, method)),
            "says": outcome(family, method, part.prior, part.verdicts),
            "causes": order.shown_causes(part, method).tolist(),
            "reversals": edges.reversal[links].round(3).tolist(),
            "cuts": list(cuts),
        }

    lines = len(part.free) + math.ceil(len(family.child.labels) / _NUMBERS_A_LINE)
    card = _CARD_WIDTH, 46 + 16 * lines
    apart = pdist(place.centres / np.add(card, _CARD_GAP), "chebyshev").min(initial=1)
    return _scene(part, place, {method: under(method) for method in methods}, "links") | {
        "links": np.column_stack([low, high, breaks.link_axes(family)[links]]).tolist(),
        "kinds": [(order.LINKS[cause][0], order.link_words(part, cause)) for cause in Cause],
        "card": card,
        "stretch": float(1 / apart),  # enlarged so much, no two cards touch
    }


def _scene(part: Slice, place: svg.Placement, drawn: dict[str, Json], links: str) -> Json:
    family, rows = part.family, part.rows.tolist()
    if sources.are_mixed(family):
        phrases = sources.phrases(family, next(iter(drawn)), part.prior, rows)
        rests = [phrase.text for phrase in phrases.values()]
    else:
        rests = [f"n = {count_text(n)}" if n else "no data" for n in family.row_counts[rows]]
    own = {
        method: {
            "colour": METHOD_COLOURS[method],
            "about": f"{method.upper()}: {as_estimator(method).about}",
            "table": part.table(method).round(3).tolist(),
        }
        for method in drawn
    }
    return {
        "child": part.child,
        "levels": family.child.labels,
        "colours": Painter(family.child).colours,
        "parents": [_parent(part, axis, links) for axis in range(len(family.parents))],
        "rows": rows,
        "codes": part.codes.tolist(),
        "rests": rests,
        "backed": part.is_backed.tolist(),
        "centres": place.centres.round(1).tolist(),
        "reach": [float(half) for half in place.reach],
        "size": [round(side) for side in place.size],
        "methods": {method: drawn[method] | own[method] for method in drawn},
        "stretch": 1,
    }


def _parent(part: Slice, axis: int, links: str) -> Json:
    """A parent's levels, the verdict on its sign, and its broken `links` in the whole table."""
    family, verdict = part.family, part.verdicts.get(axis)
    own = part.causes[breaks.link_axes(family) == axis]
    badge, tally = None, f"{own.size:,} {links}" if own.size else "no sign"
    if verdict:
        words = f"{VERDICT_MARKS.get(verdict, '')} {verdict}".strip()
        badge = _tree(tag("span", words, class_="q-verdict", data_verdict=verdict))
        tally = f"{(own == Cause.BEYOND_CHANCE).sum():,} of {tally} broken beyond chance"
    elif given := (own == Cause.ELICITED).sum():
        tally = f"{given:,} of {tally} broken by the numbers given"
    return {
        "title": part.title(axis),
        "heading": part.heading(axis).removesuffix(" ✗"),
        "labels": family.parents[axis].labels,
        "held": axis in part.fixed,
        "linked": bool(own.size) and axis not in part.fixed,
        "badge": badge,
        "tally": tally,
    }


def _tree(element: Element) -> list[Any]:
    """An element as [name, attributes, *children], from which a page builds it without parsing."""
    children: list[Any] = [element.text]
    for child in element:
        children += [_tree(child), child.tail]
    return [element.tag, element.attrib, *filter(None, children)]
