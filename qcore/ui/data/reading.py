"""The controls for how a file is read. Each format shows only those that apply to it."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from qcore.errors import ReadError
from qcore.io.tables.opening import FORMAT_OPTIONS, glance
from qcore.io.tables.table import ReadOptions, Table
from qcore.ui import widgets
from qcore.ui.session import Session
from qcore.ui.widgets import bound
from qcore.views.text.sentences import DECIMALS, SEPARATORS

_ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western (cp1252)",
    "cp1250": "Central European (cp1250)",
    "cp1251": "Cyrillic (cp1251)",
    "cp1253": "Greek (cp1253)",
    "cp1254": "Turkish (cp1254)",
    "cp1255": "Hebrew (cp1255)",
    "cp1256": "Arabic (cp1256)",
    "cp1257": "Baltic (cp1257)",
    "cp932": "Japanese (cp932)",
    "gb18030": "Chinese (gb18030)",
    "cp950": "Chinese (cp950)",
    "cp949": "Korean (cp949)",
    "mac_roman": "Mac Roman",
    "cp850": "DOS (cp850)",
}
_DAY_ORDERS = {True: "day first", False: "month first"}
_ROWS = (
    ("Header starts in row", "header_row", 1),
    ("Rows of header", "header_rows", 0),
    ("Rows to skip at the end", "footer_rows", 0),
)

Reread = Callable[..., None]


def failure(session: Session) -> None:
    """Why the pending file was not opened, with the controls that may settle it."""
    work, error = session.pending, session.failure
    if work is None or error is None:
        return
    kept = " Your work is as it was." if session.has_data else ""
    widgets.notice("error", f"“{work.source.name}” could not be read. {error}{kept}")
    if isinstance(error, ReadError) and error.option:
        retry(session.reread, work.project.reading, work.source.content or b"", "pending")
    st.button("Dismiss", on_click=session.propose, args=[None])


def controls(reread: Reread, given: ReadOptions, table: Table, scope: str) -> None:
    """The controls for a file that was read. Each shows the guess until the user sets it."""
    _controls(reread, given, table.options, table.format, table.sheets, scope)


def retry(reread: Reread, given: ReadOptions, content: bytes, scope: str) -> None:
    """The controls for a file that could not be read."""
    _controls(reread, given, ReadOptions(), *glance(content), scope)


def _controls(
    reread: Reread,
    given: ReadOptions,
    found: ReadOptions,
    format: str,
    sheets: tuple[str, ...],
    scope: str,
) -> None:
    def control(widget: Callable[..., Any], label: str, name: str, **more: Any) -> None:
        value = getattr(found if getattr(given, name) is None else given, name)
        if getattr(given, name) is None and value is not None:
            label += " (guessed)"
        if "options" in more and value is not None and value not in more["options"]:
            more["options"] = [value, *more["options"]]

        def change(new: object) -> None:
            reread(**{name: new})

        bound(widget, label, value, change, key=f"{scope} {name}", width=200, **more)

    def listed(label: str, name: str, names: Mapping[Any, str], **more: Any) -> None:
        more |= {"options": list(names), "format_func": lambda key: names.get(key, str(key))}
        control(st.selectbox, label, name, placeholder="Work it out", **more)

    applies = FORMAT_OPTIONS[format]
    with st.container(horizontal=True):
        if "sheet" in applies:
            listed("Sheet", "sheet", {sheet: sheet for sheet in sheets})
        if "encoding" in applies:
            listed("Encoding", "encoding", _ENCODINGS)
        if "separator" in applies:
            listed("Separator", "separator", SEPARATORS, accept_new_options=True)
        # Where numbers and dates are stored as such, these matter only if some are also typed.
        if "header_row" in applies or found.decimal == ",":
            listed("Decimal mark", "decimal", DECIMALS)
        if "header_row" in applies or found.day_first is not None:
            listed("Dates like 01/02", "day_first", _DAY_ORDERS)
    if "header_row" in applies:
        with st.container(horizontal=True):
            for label, name, least in _ROWS:
                control(st.number_input, label, name, min_value=least, step=1)
    words = list((found.missing or ()) if given.missing is None else given.missing)
    bound(
        st.multiselect,
        "Words that mean “missing”, in every column",
        words,
        lambda chosen: reread(missing=tuple(chosen)),
        key=f"{scope} missing",
        options=words,
        accept_new_options=True,
        placeholder="Type a word and press Enter",
    )
    if given != ReadOptions() and st.button("Guess everything again", key=f"{scope} reset"):
        reread(**vars(ReadOptions()))
        st.rerun()
