"""The Discretise page's controls for bins: cuts that are dragged, and names."""

from collections.abc import Sequence

import streamlit as st

from qcore.discretise.rules import Cuts, Levels
from qcore.network import edits
from qcore.network.network import Network
from qcore.network.variable import Variable
from qcore.project.project import Project
from qcore.ui import widgets
from qcore.ui.session import Session
from qcore.views.plots.histogram import histogram

NAMES = {
    2: ("low", "high"),
    3: ("low", "medium", "high"),
    4: ("very low", "low", "high", "very high"),
    5: ("very low", "low", "medium", "high", "very high"),
}


def movable_cuts(session: Session, name: str) -> None:
    if data := histogram(session.network, name):
        widgets.control(
            "histogram",
            data,
            lambda cuts: session.edit(set_cuts, name, cuts),
            key=widgets.scoped("histogram", name),
        )


def set_cuts(network: Network, name: str, points: Sequence[float]) -> Project:
    """Cut by hand at these points, and keep what else was decided about the bins."""
    right = network.variable(name).scale.right
    return edits.set_rule(
        network, name, Cuts(points, carried(network, name, len({*points}) + 1), right)
    )


def carried(network: Network, name: str, bins: int) -> tuple[str, ...] | None:
    """The names for a new set of bins: the present ones, or the usual ones for that many."""
    rule = network.rule(name)
    if isinstance(rule, Levels):
        names = network.levels(name) if name in network.project.declared else None
    else:
        names = rule.labels
    if names in NAMES.values():
        return NAMES.get(bins)
    return names if names and len(names) == bins else None


def names(session: Session, variable: Variable) -> None:
    """One click names the bins. Only then do the boxes for other names appear."""
    name, labels = variable.name, variable.labels
    if labels == variable.ranges:
        usual = NAMES.get(len(labels))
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
                lambda new, at=at: session.edit(_rename, name, at, new),  # type: ignore[misc]
                key=widgets.scoped("bin name", name, at),
                width=130 if max(map(len, variable.ranges)) < 18 else 200,
            )
    st.button(
        "Remove the names", on_click=session.action(edits.name_bins, name, None), type="tertiary"
    )


def _numbered(bins: int) -> list[str]:
    return [f"level {number}" for number in range(1, bins + 1)]


def _rename(network: Network, name: str, at: int, label: str) -> Project:
    labels = network.levels(name)
    return edits.name_bins(network, name, [*labels[:at], label, *labels[at + 1 :]])
