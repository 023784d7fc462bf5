"""What a table and each of its rows rest on, in words: data, judgements, an import, or nothing."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from qcore.analysis.monotonicity import effects
from qcore.discretise.labels import count_text
from qcore.network.family import Family
from qcore.notes import counted
from qcore.views.markup import tag

KEY = "The number after “judged” or “imported” is the cases that the row is worth."


def are_mixed(family: Family) -> bool:
    """Whether a count of complete rows would not say all that a row rests on."""
    return family.judged is not None or not family.rows or family.group is not None


def phrases(family: Family, method: str, prior: float) -> list[Element]:
    """A few words for each row of the table."""
    counts, judged = family.row_counts, family.judged
    worth = counts * 0 if judged is None else judged.sum(axis=-1).ravel().round(9)

    def phrase(row: int, found: tuple[str, ...]) -> Element:
        words = {
            "judged": f"✎ judged ({count_text(worth[row])})",
            "imported": f"imported ({count_text(worth[row])})",
            "data": f"n = {count_text(counts[row])}",
            "partial data": "incomplete rows",
        }
        text = ", ".join(words[kind] for kind in found) or "filled in"
        return tag("span", text, data_source=found[0] if found else "filled")

    return [phrase(*each) for each in enumerate(effects.sources(family, method, prior))]


def basis(family: Family, methods: Sequence[str], prior: float) -> str:
    """The rows, beliefs and prior behind these methods' tables, as a sentence."""
    judged = int(family.judged_rows.sum())
    parts = ["the imported table"] * family.imported + [counted(judged, "judgement")] * bool(judged)
    text = f"On {' and '.join([*parts, family.basis])}"
    if effects.uses_prior(family, methods):
        own = "; SHRINK sets its own" * ("shrink" in methods)
        return f"{text}, with prior {prior:g} a cell{' in the other rows' * bool(parts)}{own}."
    return f"{text}." if parts else f"{text}, with SHRINK's own prior."
