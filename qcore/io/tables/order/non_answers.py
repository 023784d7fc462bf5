"""Labels that give no answer, such as "Don't know", "Valid skip" and "[-1] keine Angabe"."""

import re

from qcore.io.tables.order import phrases, vocabulary

_CODE = re.compile(r"^[\[(]?-?[0-9]+[\])]?[\s.:=_–—-]*(?=[^\W\d])")
_CLAUSE_END = re.compile(r"[/,;:(\[]|\. | [-–] | or ")
_SURVEY_CODE = re.compile(vocabulary.SURVEY_CODES)


def is_non_answer(label: str) -> bool:
    """Tell whether a label has no place on a scale, going by its words alone."""
    return is_listed_non_answer(label) or is_survey_code(label)


def is_listed_non_answer(label: str) -> bool:
    """Tell whether the whole label is a listed phrase. Projects of version 2 knew only these."""
    return is_usual_non_answer(label) or phrases.folded(label) in phrases.NO_ANSWERS


def is_new_non_answer(label: str) -> bool:
    """Tell whether a label is one that projects of version 2 took for an answer."""
    return is_survey_code(label) and not is_listed_non_answer(label)


def is_usual_non_answer(label: str) -> bool:
    """Tell whether a label is one of the commonest English ones, which version 1 knew."""
    return re.fullmatch(vocabulary.NON_ANSWERS, phrases.plain(label)) is not None


def is_survey_code(label: str) -> bool:
    """Tell whether a label, after any code and up to its first break, is a codebook's for a gap.

    >>> [is_survey_code(label) for label in ("-9. Refused", "Inap. (no job)", "No / Don't know")]
    [True, True, False]
    """
    text = _CODE.sub("", label.casefold()).lstrip("([ ")
    clauses = (text, _CLAUSE_END.split(text, maxsplit=1)[0])
    return any(_SURVEY_CODE.fullmatch(phrases.folded(clause)) for clause in clauses)
