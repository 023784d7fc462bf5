"""How much room words take, and where a name may break, without a font at hand."""

import re
import unicodedata
from functools import cache

# Widths in ems, a little above those of the dashboard's font in semibold.
_WIDTHS = {
    **dict.fromkeys("iljI.,:;'|! ", 0.29),
    **dict.fromkeys("frt()[]-/", 0.37),
    **dict.fromkeys("mwMW%@…", 0.86),
}
# After a space, an underscore or the like (but not inside a number), and at a hump of CamelCase.
_BREAKS = re.compile(r"(?<=[ _/])(?=[^ _/])|(?<=[-.])(?=[^\W\d])|(?<=[a-z]{2})(?=[A-Z][a-z])")
_LONG_WORD = 1.5


def width(text: str, size: float) -> float:
    """About how many pixels wide `text` is, in letters `size` pixels high."""
    return size * sum(map(_letter_width, text))


def wrap(text: str, size: float, most: float) -> tuple[str, ...]:
    """Lines of at most `most` pixels. One word may be half as long again before it is split.

    >>> wrap("history_of_viral_hepatitis", 14, 100)
    ('history_of_', 'viral_hepatitis')
    """
    lines = [""]
    for word in _BREAKS.split(re.sub(r"\s+", " ", text)):
        for piece in word if width(word, size) > _LONG_WORD * most else [word]:
            if lines[-1] and width((lines[-1] + piece).rstrip(), size) > most:
                lines.append("")
            lines[-1] += piece
    return tuple(line.strip() for line in lines)


@cache
def _letter_width(letter: str) -> float:
    if letter in _WIDTHS:
        return _WIDTHS[letter]
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.05
    return 0.63 if letter.isupper() else 0.54
