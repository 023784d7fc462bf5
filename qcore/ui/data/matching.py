"""The Data page's panel for a file that joins variables which were there before it."""

from functools import partial
from xml.etree.ElementTree import Element

import streamlit as st

from qcore.discretise.labels import count_text
from qcore.network import attach, edits
from qcore.network.network import Network
from qcore.notes import counted, listing, quote, quoted
from qcore.project.priors import DEFAULT_WORTH
from qcore.ui import shell, widgets
from qcore.ui.session import Session
from qcore.views.markup import grid
from qcore.views.tables.checks import title

_MISSING = -1
_AT_ONCE = 8
_WIDTH = 270


def panel(session: Session) -> None:
    """What a network file held, or how the data meet the variables. Otherwise nothing."""
    network = session.network
    project, names = network.project, [n for n in network.project.declared if network.is_node(n)]
    if not network.has_data and project.tables:
        widgets.notice(
            "success",
            f"This network has {counted(len(project.tables), 'imported table')} and "
            f"{counted(len(network.arrows), 'arrow')}. Influences shows which way each arrow "
            "works, and lets you check that against what you believe.",
        )
    widgets.notice("info", *project.remarks)
    if not (names and network.has_data):
        return
    if any(name in project.columns or name in network.headers for name in names):
        with st.container(border=True):
            _overview(session, names)
    else:
        with st.expander("Match a column to a variable that you added"):
            _editor(session, names)


def _overview(session: Session, names: list[str]) -> None:
    network = session.network
    alone = [name for name in names if network.is_unobserved(name)]
    widgets.heading(
        f"{len(names) - len(alone)} of {counted(len(names), 'variable')} found a column"
    )
    if alone:
        titles = [title(network, name) for name in alone]
        spare = attach.spare_columns(network)
        unused = f" Columns not in use: {quoted(spare)}." if spare else ""
        widgets.caption(
            f"Without one: {quoted(titles)}. The rest still learn from the file.{unused}"
        )
    if cut := [name for name in names if name not in alone and network.variable(name).cuts]:
        with st.container(horizontal=True, vertical_alignment="center", width="content"):
            widgets.caption(
                "; ".join(_cuts(network, name) for name in cut[:3]), "…" * (len(cut) > 3)
            )
            shell.link("discretise", "Check the cuts")
    _unmatched(session, alone)
    _unplaced(session, [name for name in names if name not in alone])
    if network.project.tables:
        worth = network.project.settings.worth or DEFAULT_WORTH
        with st.container(horizontal=True, vertical_alignment="bottom"):
            widgets.bound(
                st.number_input,
                "Cases that an imported row is worth",
                float(worth),
                lambda worth: session.set(worth=worth),
                key="worth",
                min_value=0.0,
                step=5.0,
                format="%g",
                width=_WIDTH,
            )
            widgets.caption(
                f"With {worth:g} cases of its own, a row of a table moves "
                "halfway to the data. A row with none keeps its numbers."
            )
    with st.expander("See or change every match"):
        _editor(session, names)
        widgets.show(_listing(network, list(widgets.paged(names, "matches"))))


def _unmatched(session: Session, alone: list[str]) -> None:
    """Ask about the variables or about the columns, whichever are fewer."""
    network, spare = session.network, attach.spare_columns(session.network)
    if not (alone and spare):
        return
    with st.container(horizontal=True):
        for name in alone[:_AT_ONCE] if len(alone) <= len(spare) else ():
            _column_picker(session, name, spare, "open")
        for header in spare[:_AT_ONCE] if len(alone) > len(spare) else ():
            widgets.bound(
                st.selectbox,
                f"The column {widgets.code(header)} holds",
                None,
                partial(_attach_to, session, header),
                key=widgets.scoped("holder", header),
                options=alone,
                format_func=partial(title, network),
                placeholder="no variable",
                width=_WIDTH,
            )


def _attach_to(session: Session, header: str, name: str | None) -> None:
    if name is not None:
        session.edit(attach.set_column, name, header)


def _unplaced(session: Session, names: list[str]) -> None:
    network = session.network
    values = [(name, value) for name in names for value in network.variable(name).unplaced]
    if values:
        more = f" Here are the first {_AT_ONCE}." * (len(values) > _AT_ONCE)
        widgets.caption(
            f"{counted(len(values), 'value')} matched no level, and will count as missing unless "
            f"you choose one.{more}"
        )
        with st.container(horizontal=True):
            for name, value in values[:_AT_ONCE]:
                _level_picker(session, name, value, None)
    for name in filter(partial(attach.has_lost_words, network), names):
        st.button(
            f"Read {widgets.code(network.header(name))} as words, since not all its levels are "
            "numbers",
            key=widgets.scoped("as words", name),
            on_click=session.action(edits.set_kind, name, "words"),
        )


def _editor(session: Session, names: list[str]) -> None:
    network = session.network
    with st.container(horizontal=True):
        name = widgets.choose(
            "Variable", "matched", names, format_func=partial(title, network), width=_WIDTH
        )
        held = [network.headers[other] for other in names if other in network.headers]
        _column_picker(session, name, [*held, *attach.spare_columns(network)], "any")
        for value, label in list(attach.readings(network, name).items())[: 2 * _AT_ONCE]:
            _level_picker(session, name, value, label)


def _cuts(network: Network, name: str) -> str:
    return f"{title(network, name)} is cut into {listing(network.variable(name).ranges)}"


def _column_picker(session: Session, name: str, headers: list[str], place: str) -> None:
    network = session.network
    choices = ["", *headers]
    widgets.bound(
        st.selectbox,
        f"The column for {widgets.code(title(network, name))}",
        network.headers.get(name, ""),
        lambda header: session.edit(attach.set_column, name, header or None),
        key=widgets.scoped("column for", name, place),
        options=choices,
        format_func=lambda header: header or "(none)",
        width=_WIDTH,
    )


def _level_picker(session: Session, name: str, value: str, label: str | None) -> None:
    network = session.network
    labels = network.levels(name)

    def choose(code: int | None) -> None:
        if code is not None:
            session.edit(attach.place, name, value, None if code == _MISSING else labels[code])

    widgets.bound(
        st.selectbox,
        f"{widgets.code(value)} in {widgets.code(network.header(name))} means",
        None if label is None else labels.index(label),
        choose,
        key=widgets.scoped("level for", name, value, labels, label is None),
        options=[*range(len(labels)), _MISSING],
        format_func=lambda code: "(missing)" if code == _MISSING else labels[code],
        placeholder="Choose a level",
        width=_WIDTH,
    )


def _listing(network: Network, names: list[str]) -> Element:
    def how(name: str) -> str:
        variable = network.variable(name)
        if name in network.headers and variable.ranges and variable.ranges != variable.labels:
            pairs = dict(zip(variable.ranges, variable.labels, strict=True))
        else:
            pairs = attach.readings(network, name)
        return listing([f"{quote(v)} as {quote(to)}" for v, to in pairs.items()] or [""], most=8)

    rows = (
        [
            title(network, name),
            network.headers.get(name, "(none)"),
            how(name),
            count_text(network.variable(name).counts.sum()),
        ]
        for name in names
    )
    header = ["variable", "column", "values that count as another word", "cases"]
    return grid(header, rows, name="Matches", text_columns=3)
