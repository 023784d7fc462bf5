"""Lengths of time as stopwatches, spreadsheets and pandas write them."""

import re
from collections.abc import Sequence

_UNITS = {
    1: "s|secs?|seconds?",
    60: "mins?|minutes?",
    3600: "h|hrs?|hours?",
    86_400: "d|days?",
    604_800: "wks?|weeks?",
}
_CLOCK = re.compile(
    r"(?:(?P<days>-?[0-9]{1,6}) days?,? \+?|(?P<minus>-))?"
    r"(?P<first>[0-9]{1,6}):(?:(?P<minutes>[0-5][0-9]):)?(?P<seconds>[0-5][0-9](?:[.,][0-9]+)?)"
)


def read_duration(text: str) -> float | None:
    """Return the seconds in "25:10:00", "1 days 01:10:00" or "4:05", which is minutes first."""
    match = _CLOCK.fullmatch(text)
    if not match:
        return None
    first = int(match["first"])
    minutes = first * 60 + int(match["minutes"]) if match["minutes"] else first
    seconds = minutes * 60 + float(match["seconds"].replace(",", "."))
    return -seconds if match["minus"] else seconds + int(match["days"] or 0) * 86_400


def are_durations(texts: Sequence[str]) -> bool:
    """Tell whether most of these texts can be read as lengths of time."""
    return 2 * sum(_CLOCK.fullmatch(text) is not None for text in texts) > len(texts)


def seconds_in(unit: str) -> int | None:
    """Return the length of a unit of time, or None if `unit` is not one."""
    return next((size for size, names in _UNITS.items() if re.fullmatch(names, unit.lower())), None)
