"""Buttons for the other likely readings of a column: as a tick box, or with a word as a gap."""

from collections.abc import Sequence

import streamlit as st

from qcore.io.tables.table import Offer
from qcore.network import edits
from qcore.network.network import Network
from qcore.notes import counted, quoted
from qcore.project.project import Project
from qcore.ui import widgets
from qcore.ui.session import Session

_MOST_ON_SHOW = 3


def for_file(session: Session) -> None:
    """One line for each offer, with all the columns that have it. With no offer, nothing."""
    network = session.network
    groups: dict[Offer, list[str]] = {}
    for name in network.headers:
        for offer in network.found(name).offers:
            groups.setdefault(offer, []).append(name)
    if not groups:
        return
    # A column that is set aside or has no order is of little use as it is, so it comes first.
    unplaced = {name for names in groups.values() for name in names if _has_no_place(network, name)}
    off_scale = [(name, o) for o in groups if o.missing for name in groups[o] if name in unplaced]
    idle = {offer for offer, names in groups.items() if network.found(names[0]).set_aside}
    idle |= {offer for _, offer in off_scale}
    columns = len({name for names in groups.values() for name in names})
    title = f"Other ways to read {counted(columns, 'column')}"
    is_open = bool(off_scale) or (bool(idle) and len(groups) <= _MOST_ON_SHOW)
    with st.expander(title, expanded=is_open):
        if len({offer for _, offer in off_scale}) > 1:
            st.button(
                f"Count the answers off the scale as missing in all {len(off_scale):,} columns",
                on_click=session.action(_taken, off_scale),
            )
        for offer in widgets.paged(sorted(groups, key=lambda offer: offer not in idle), "offers"):
            names = groups[offer]
            with st.container(horizontal=True, vertical_alignment="center"):
                _button(session, names, offer)
                widgets.caption(f"in {quoted(names, 3)}")


def for_column(session: Session, name: str) -> None:
    """One column's offers, and both ends of its scale for words that have no place on it."""
    network = session.network
    if name not in network.headers or not (offers := network.found(name).offers):
        return
    with st.container(horizontal=True):
        for offer in offers:
            _button(session, [name], offer)
            if (words := offer.missing) and _has_no_place(network, name):
                rest = [level for level in edits.level_groups(network, name) if level not in words]
                verb = "is" if len(words) == 1 else "are"
                for end, order in ("lowest", [*words, *rest]), ("highest", [*rest, *words]):
                    st.button(
                        widgets.plain(f"{quoted(words, 3)} {verb} {end}"),
                        key=widgets.scoped("place", name, end),
                        on_click=session.action(edits.order_levels, name, order),
                    )


def _has_no_place(network: Network, name: str) -> bool:
    unordered = network.found(name).kind == "words" and not network.column(name).cat.ordered
    return unordered and (name not in network.project.rules or network.has_default_levels(name))


def _button(session: Session, names: Sequence[str], offer: Offer) -> None:
    st.button(
        widgets.plain(offer.label),
        key=widgets.scoped("offer", names, offer.kind, offer.missing),
        on_click=session.action(_taken, [(name, offer) for name in names]),
    )


def _taken(network: Network, offers: Sequence[tuple[str, Offer]]) -> Project:
    """Take offers for several columns in one step, so that one Undo brings them all back."""
    for name, offer in offers:
        declared = network.project.reading.column_missing.get(network.header(name), ())
        if offer.kind:
            project = edits.set_kind(network, name, offer.kind)
        else:
            project = edits.set_missing(network, name, (*declared, *offer.missing))
        network = network.with_project(project)
    return network.project
