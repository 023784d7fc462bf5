import streamlit as st

from qcore.errors import QcoreError
from qcore.ui import questions, shell, widgets

session = shell.begin(
    "Set what you know about a case and watch the other variables move, with your signs and "
    "without them (STAND)."
)
network = shell.need_arrows(session)

with st.container(horizontal=True, vertical_alignment="bottom"):
    mode = widgets.switch("Ask about", "ask", ["One case", "A file of cases"])
    widgets.method_in_use(network)
    widgets.prior_input(network)

try:
    (questions.one_case if mode == "One case" else questions.a_file)(session)
except QcoreError as error:
    widgets.notice("error", str(error))
shell.next_step("export")
