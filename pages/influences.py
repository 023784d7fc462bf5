import streamlit as st

from qcore.errors import QcoreError
from qcore.ui import arrows, canvas, shell, widgets

session = shell.begin(
    "Say what you know: draw an arrow from each cause to its effect, with **+** for “more of "
    "this, more of that” and **−** for “more of this, less of that”."
)
network = shell.need_data(session)
if len(network.names) < 2:
    raise QcoreError(
        "An arrow needs two variables. On the Data page, check the separator, or bring back a "
        "column that is set aside."
    )

with widgets.busy("Checking the signs"):
    verdicts, unchecked = arrows.ready_verdicts(network)
canvas.draw(session, verdicts)
checking = st.container()
shell.mismatches(network)
arrows.form(session)

left, right = st.columns(2, gap="large")
with left:
    widgets.bound(
        st.toggle,
        "Show what the data say about each sign",
        network.project.settings.show_verdicts,
        lambda show: session.set(show_verdicts=show),
        key="verdicts",
        help="Turn this off while you set the signs, so that the data do not lead you.\n\n"
        "✓ supported · ✗ contradicted · ≈ mixed · … the data cannot tell\n\n"
        "A + sign claims first-order stochastic dominance: with the other parents held still, "
        "raising this one never makes the child's lower levels more likely.",
    )
    arrows.listing(session, verdicts)
if network.arrows:
    with right, st.container(border=True):
        arrows.details(session, verdicts)
shell.next_step("tables")

if unchecked:
    with checking, widgets.busy("Checking the signs against the data"):
        arrows.check(network, unchecked)
    st.rerun()
