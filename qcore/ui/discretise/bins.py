"""The Discretise page's controls for bins: cuts that are dragged, and names."""

import streamlit as st

from qcore.network import edits
from qcore.network.edits.bins import USUAL_NAMES
from qcore.network.variable import Variable
from qcore.ui import widgets
from qcore.ui.session import Session
from qcore.views.plots.histogram import histogram


def movable_cuts(session: Session, name: str) -> None:
    if data := histogram(session.network, name):
        widgets.control(
            "histogram",
            data,
            lambda cuts: session.edit(edits.set_cuts, name, cuts),
            key=widgets.scoped("histogram", name),
        )


def names(session: Session, variable: Variable) -> None:
    """One click names the bins. Only then do the boxes for other names appear."""
    name, labels = variable.name, variable.labels
    if labels == variable.ranges:
        usual = USUAL_NAMES.get(len(labels))
        if len(labels) > 1:
            st.button(
                f"Name them {', '.join(usual)}" if usual else "Give them names",
                on_click=session.action(edits.name_bins, name, usual or _numbered(len(labels))),
                icon=":material/sell:",
                type="tertiary",
            )
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for at, (label, bounds) in enumerate(zip(labels, variable.ranges, strict=True)):
            widgets.bound(
                st.text_input,
                widgets.code(bounds),
                label,
                lambda new, at=at: session.edit(edits.rename_bin, name, at, new),  # type: ignore[misc]
                key=widgets.scoped("bin name", name, at),
                width=130 if max(map(len, variable.ranges)) < 18 else 200,
            )
    st.button(
        "Remove the names", on_click=session.action(edits.name_bins, name, None), type="tertiary"
    )


def _numbered(bins: int) -> list[str]:
    return [f"level {number}" for number in range(1, bins + 1)]
