"""Other languages and other wordings of a scale's steps, from `phrases.toml`."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable
from importlib.resources import files

_FILE = tomllib.loads(files(__package__).joinpath("phrases.toml").read_text(encoding="utf-8"))
_LANGUAGES = list(_FILE["languages"].values())
_NUMBER_WORDS = "one two three four five six seven eight nine ten eleven twelve"
_NUMBERS = {word: str(number + 1) for number, word in enumerate(_NUMBER_WORDS.split())}
_PERIOD = r"(?:minute|hour|day|week|month|year)\b"
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"^(none|never|nothing) at all$", r"\1"),
        (r"^(.+) or (?:almost|nearly) \1$", r"\1"),
        (r"^(\D+ly|.+ (?:a|per) \w+) or (less|more)(?: often)?$", r"\2 than \1"),
        (rf"\bhalf an? (?={_PERIOD})", "0.5 "),
        (rf"(^|\b(?:than|under|over|to|least|most) )an? (?={_PERIOD})", r"\g<1>1 "),
    )
]


def folded(text: str) -> str:
    """Return the words of a text, without capitals, accents and punctuation."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return " ".join(re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f]", "", letters)))


def plain(label: str) -> str:
    """Return a label in lower case, as words, without a closing remark in brackets."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", label).casefold().replace("’", "'")
    text = re.sub(r"(?<=\w) ?\(.*\)$", "", text)
    return " ".join(re.sub(r"(?<=[^\W\d])-|-(?=[^\W\d])|[_.,!]", " ", text).split())


def _ranks(steps: Iterable[str]) -> dict[str, int]:
    return {folded(phrase): rank for rank, step in enumerate(steps) for phrase in step.split("|")}


LADDERS = [_ranks(v) for words in _LANGUAGES for v in words.values() if isinstance(v, list)]
NO_ANSWERS = frozenset(_ranks(words["no_answer"] for words in _LANGUAGES))
NEGATIONS = frozenset(_ranks(words["negations"] for words in _LANGUAGES))
_SYNONYMS = {other: step for step, all_ in _FILE["synonyms"].items() for other in all_.split("|")}


def reworded(label: str) -> str:
    """Return a label in the wording that the readers of scales know.

    >>> [reworded(label) for label in ("Less than a year", "Monthly or less", "Two to five")]
    ['less than 1 year', 'less than monthly', '2 to 5']
    """
    text = " ".join(label.casefold().split())
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return _SYNONYMS.get(text) or " ".join(_NUMBERS.get(word, word) for word in text.split())
