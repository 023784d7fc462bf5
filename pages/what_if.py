import streamlit as st

from qcore.errors import QcoreError
from qcore.ui import shell, widgets
from qcore.ui.what_if import questions, scored

session = shell.begin(
    "Click a level to say what you know about a case, and watch the other variables move."
)
network = shell.need_arrows(session)

with st.container(horizontal=True, vertical_alignment="bottom"):
    mode = widgets.switch("Ask about", "ask", ["One case", "A file of cases"])
    if mode != "One case":
        target = questions.choose_target(network, "Predict", width=widgets.width_for(network.nodes))
    widgets.method_in_use(network)
    widgets.prior_if_used(network)

try:
    if mode == "One case":
        questions.one_case(session)
    else:
        scored.panel(session, target)
except QcoreError as error:
    widgets.notice("error", str(error))
shell.next_step("export")
