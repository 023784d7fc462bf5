"""Recognise the labels that spreadsheets put on rows of totals."""

import re

import numpy as np

from qcore.io.tables.values.cells import Cells

_WORD = (
    r"(?:(?:grand|sub|overall|column)[ -]?)?(?:totals?|sum|summe|gesamt|insgesamt|totaal|totale|"
    r"итого|всего|合计|合計|总计)(?: général| general| result| ?\(.*\))?:?"
)
TOTAL = re.compile(_WORD, re.IGNORECASE)
_OF_A_GROUP = re.compile(f"(.+?) {_WORD}|{_WORD} (?:for )?(.+)", re.IGNORECASE)
_LARGEST_SHARE = 1 / 3  # a total sums two rows or more


def total_labels(cells: Cells) -> np.ndarray:
    """Mark texts such as "Subtotal", and "North Total" in a column that also has "North"."""
    found = cells.matching(f"(?i)(?:.* )?{_WORD}(?: .*)?")
    if not found.any():
        return found
    texts = {text.casefold() for text in cells.texts.to_pylist()}

    def is_label(text: str) -> bool:
        group = _OF_A_GROUP.fullmatch(text)
        return bool(TOTAL.fullmatch(text) or (group and (group[1] or group[2]).casefold() in texts))

    found[found] = [is_label(text) for text in cells.pick(found)]
    return found & (cells.counts[found].sum() <= _LARGEST_SHARE * (len(cells.codes) + 1))
