"""Check the reading options that a user gave, and put them in one form."""

import codecs
import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Integral, Real

from qcore.errors import ReadError
from qcore.io.tables.table import KINDS, ReadOptions
from qcore.io.tables.values.numbers import spell_number
from qcore.notes import quote

MAX_HEADER_ROWS = 10

_SIGN_NAMES = {
    **dict.fromkeys(("tab", "\\t"), "\t"),
    **dict.fromkeys(("point", "dot", "period"), "."),
    "comma": ",",
    "semicolon": ";",
    "pipe": "|",
    "space": " ",
}


def checked(options: ReadOptions) -> ReadOptions:
    """Return the options with values spelled as text, or refuse one that makes no sense."""
    if options.day_first not in (None, True, False):
        raise ReadError(
            f"Day first is true or false, not {_shown(options.day_first)}.", "day_first"
        )
    if not isinstance(options.sheet, str | None):
        raise ReadError(f"Give the sheet by its name, not as {_shown(options.sheet)}.", "sheet")
    for name, kind in _by_column(options.kinds, "kinds").items():
        if kind not in (*KINDS, "ticks"):
            raise ReadError(
                f"The kind of {quote(name)} must be number, date or words, or ticks for a tick "
                f"box, not {_shown(kind)}.",
                "kinds",
            )
    return replace(
        options,
        encoding=_encoding(options.encoding),
        separator=_separator(options.separator),
        decimal=_decimal(options.decimal),
        header_row=_whole(options.header_row, "header_row", "The header row", 1),
        header_rows=_whole(
            options.header_rows, "header_rows", "The number of header rows", 0, MAX_HEADER_ROWS
        ),
        footer_rows=_whole(options.footer_rows, "footer_rows", "The number of footer rows", 0),
        day_first=None if options.day_first is None else bool(options.day_first),
        missing=None if options.missing is None else _words(options.missing, "missing"),
        column_missing={
            name: _words(values, "column_missing")
            for name, values in _by_column(options.column_missing, "column_missing").items()
        },
        kinds=_by_column(options.kinds, "kinds"),
    )


def _shown(value: object) -> str:
    return quote(str(value))


def _by_column(mapping: object, option: str) -> dict:
    if not isinstance(mapping, Mapping):
        raise ReadError(
            f"Give {option} as a mapping from column names, not {_shown(mapping)}.", option
        )
    return {str(name): value for name, value in mapping.items()}


def _encoding(name: str | None) -> str | None:
    if name is None:
        return None
    try:
        "a".encode(name)
        return codecs.lookup(name).name
    except (LookupError, TypeError, ValueError):
        raise ReadError(
            f"There is no encoding {_shown(name)}. Common ones are utf-8, utf-16 and cp1252.",
            "encoding",
        ) from None


def _separator(given: str | None) -> str | None:
    if given is None:
        return None
    sign = _SIGN_NAMES.get(str(given).lower(), str(given))
    if len(sign) != 1 or not sign.isascii() or sign.isalnum() or sign in '"\r\n\0':
        raise ReadError(
            f"The separator must be one sign, such as a comma, a semicolon or a tab, not "
            f"{_shown(given)}.",
            "separator",
        )
    return sign


def _decimal(given: str | None) -> str | None:
    if given is None:
        return None
    sign = _SIGN_NAMES.get(str(given).lower(), str(given))
    if sign not in (".", ","):
        raise ReadError(f"The decimal mark is a point or a comma, not {_shown(given)}.", "decimal")
    return sign


def _whole(value: object, option: str, what: str, least: int, most: float = math.inf) -> int | None:
    if value is None:
        return None
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        bounds = f"from {least} to {most}" if most < math.inf else f"of {least} or more"
        raise ReadError(f"{what} must be a whole number {bounds}, not {_shown(value)}.", option)
    return int(value)


def _words(values: object, option: str) -> tuple[str, ...]:
    words = []
    for value in (
        values if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    ):
        if isinstance(value, str | Integral):
            words.append(str(value).strip())
        elif isinstance(value, Real):
            words.append(spell_number(float(value)))
        else:
            raise ReadError(f"A missing value is a word or a number, not {_shown(value)}.", option)
    return tuple(dict.fromkeys(words))
