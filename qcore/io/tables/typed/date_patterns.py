"""Read dates by a pattern of Java's SimpleDateFormat, such as "dd/MM/yyyy", as ARFF declares it."""

import re
from datetime import date, datetime, timedelta

_PIECE = re.compile(r"'((?:[^']|'')*)'|([A-Za-z])\2*|.", re.DOTALL)
_NUMBERS = "yYMLdDHkKhmsSu"
_NAMES = "EGaML"
_ZONES = "zZX"
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_ZONE = r"[A-Z]{1,4}(?:[-+][0-9:]+)?|[-+][0-9:]+"
_OFFSET = re.compile(r"([A-Z]*)(?:([-+])([0-9]{1,2}?):?([0-9]{2})?)?")
_ZONE_HOURS = {
    **dict.fromkeys(("", "Z", "GMT", "UTC", "WET"), 0),
    **{"BST": 1, "WEST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "JST": 9},
    **{"EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7},
    **{"AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13},
}


class DatePattern:
    """A pattern, and the reading of dates by it. Either raises `ValueError` if it cannot be."""

    def __init__(self, pattern: str) -> None:
        pieces = list(_PIECE.finditer(pattern))
        numeric = [_is_number(piece) for piece in pieces]
        self._fields = [piece[0] for piece in pieces if piece[2]]
        self._has_date = any(field[0] in "yYMLdD" for field in self._fields)
        self._expression = re.compile(
            "".join(map(_expression, pieces, numeric, [*numeric[1:], False])), re.IGNORECASE
        )

    def iso(self, text: str) -> str:
        """Return a date as ISO text, in UTC if it names a zone. A bare time of day stays one."""
        if not (match := self._expression.match(text)):  # Java too ignores what follows
            raise ValueError(text)
        parts = dict(zip((field[0] for field in self._fields), match.groups(), strict=True))

        def number(letters: str, default: int = 0) -> int:
            return next((int(parts[letter]) for letter in letters if letter in parts), default)

        year, month = number("yY", 1970), parts.get("M") or parts.get("L") or "1"
        if {"y", "yy", "Y", "YY"} & {*self._fields} and len(parts.get("y") or parts["Y"]) == 2:
            earliest = date.today().year - 80
            year = earliest + (year - earliest) % 100
        if "H" in parts or "k" in parts:
            hour = number("H", number("k") % 24)
        else:
            hour = number("hK") % 12 + (12 if parts.get("a", "").lower() == "pm" else 0)
        month_number = int(month) if month.isdigit() else _MONTHS.index(month[:3].lower()) + 1
        moment = datetime(year, month_number, number("d", 1), hour, number("m"), number("s"))
        moment += timedelta(days=0 if "d" in parts else number("D", 1) - 1)
        moment += timedelta(seconds=_fraction(parts.get("S", "0")))
        moment -= _offset(next((parts[letter] for letter in _ZONES if letter in parts), ""))
        return moment.isoformat(" ") if self._has_date else moment.time().isoformat()


def _is_number(piece: re.Match[str]) -> bool:
    return bool(piece[2]) and piece[2] in _NUMBERS and (piece[2] not in "ML" or len(piece[0]) < 3)


def _expression(piece: re.Match[str], is_number: bool, before_number: bool) -> str:
    """Return the regular expression for a piece. Only numbers that abut have a fixed width."""
    if not piece[2]:
        literal = piece[0] if piece[1] is None else piece[1].replace("''", "'") or "'"
        return re.escape(literal)
    if is_number:
        return f" *([0-9]{{{len(piece[0])}}})" if before_number else " *([0-9]{1,9}+)"
    if piece[2] not in _NAMES + _ZONES:
        raise ValueError(piece[0])
    return r"([^\W\d]+)" if piece[2] in _NAMES else f"({_ZONE})"


def _fraction(digits: str) -> float:
    """Java counts milliseconds, but more than three digits can only be meant as decimals."""
    return int(digits) / 10 ** max(len(digits), 3)


def _offset(zone: str) -> timedelta:
    match = _OFFSET.fullmatch(zone.upper())
    if not match or match[1] not in _ZONE_HOURS:
        raise ValueError(zone)
    shift = timedelta(hours=int(match[3] or 0), minutes=int(match[4] or 0))
    return timedelta(hours=_ZONE_HOURS[match[1]]) + (-shift if match[2] == "-" else shift)
