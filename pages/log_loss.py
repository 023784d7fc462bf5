import streamlit as st

from qcore.analysis.monotonicity.effects import prior_advice
from qcore.analysis.validation.holdout import log_loss, protocol
from qcore.discretise.labels import count_text
from qcore.errors import QcoreError
from qcore.ui import shell, widgets
from qcore.ui.log_loss import experiments
from qcore.views.plots import charts
from qcore.views.tables import losses

session = shell.begin(
    "Do your arrows and signs help? Tables are learned from a few random rows and scored on all "
    "the others, many times over. Lower is better."
)
network = shell.need_arrows(
    session, adds="With data, this page tests the tables on rows that they have not seen."
)
settings = network.project.settings

with st.container(horizontal=True, vertical_alignment="bottom"):
    child = experiments.choose_scored(network)
    families, plan = protocol(network, child or None, settings)
    experiments.protocol_inputs(session, plan)
    widgets.prior_if_used(network)
with st.container():
    experiments.relearn_input(session, families)

try:
    with widgets.busy("Training and testing"):
        result = log_loss(network, child or None)
except QcoreError as error:
    widgets.notice("error", str(error))
    st.stop()

with st.container(horizontal=True, vertical_alignment="center", wrap=False):
    widgets.notice(losses.tone(result), losses.answers(result) or result.reading())
    adopted = result.is_best(settings.method)
    st.button(
        f"{settings.method.upper()} is in use" if adopted else f"Use {result.best.upper()}",
        on_click=session.set,
        kwargs={"method": result.best},
        type="primary",
        disabled=adopted,
        help=f"What if and Export use one estimator. It is now {settings.method.upper()}.",
    )
if (sources := losses.sources(result)) is not None:
    widgets.show(sources)
    widgets.heading("The estimators, as updated")
widgets.show(losses.losses(result))
widgets.caption(
    f"{result.reading()} Mean ± standard deviation of −ln P over {result.replications:,} splits of "
    f"{count_text(result.rows)} rows, the same for every estimator; prior {result.prior:g}, seed "
    f"{result.seed}. A sample has a reversal when STAND breaks a sign on it."
    + (" The whole network's loss is the sum over its variables." if not child else "")
)
with st.container():
    widgets.notice("info", *prior_advice(families, result.prior))
    if result.has_infinite:
        widgets.notice(
            "warning",
            "∞ is an infinite loss. With prior 0, a level that the training rows never showed can "
            "get probability 0, and one test row at that level is then infinitely surprising. A "
            "prior above 0 prevents it. The curve and the mean differences leave these out.",
        )

left, right = st.columns([3, 2], gap="large")
with left:
    widgets.heading("What helps")
    widgets.show(losses.gains(result))
    widgets.caption(losses.gains_caption(network, families))
if len(result.sizes) > 1:
    with right:
        widgets.heading("Learning curve")
        curves = charts.curves(result.sizes, result.losses, "training rows", "log-loss")
        widgets.chart(curves, "curve")
with st.expander("Against STAND, split by split"):
    widgets.show(losses.paired(result))
shell.next_step("what_if")
