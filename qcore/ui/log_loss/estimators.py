"""The Log-loss page's comparison of the estimators."""

from collections.abc import Sequence

import streamlit as st

from qcore.analysis.monotonicity.effects import prior_advice
from qcore.analysis.validation.losses import LogLoss
from qcore.discretise.labels import count_text
from qcore.network.family import Family
from qcore.ui import widgets
from qcore.ui.session import Session
from qcore.views.plots import charts
from qcore.views.tables import losses


def results(session: Session, result: LogLoss, scored: Sequence[Family], *, is_whole: bool) -> None:
    """The best estimator with a button to use it, each one's loss, and the learning curve."""
    method = session.network.project.settings.method
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        widgets.text(result.reading())
        adopted = result.is_best(method)
        st.button(
            f"{method.upper()} is in use" if adopted else f"Use {result.best.upper()}",
            on_click=session.set,
            kwargs={"method": result.best},
            type="primary",
            disabled=adopted,
            help=f"What if and Export use one estimator. It is now {method.upper()}.",
        )
    widgets.show(losses.losses(result))
    widgets.caption(
        f"Mean ± standard deviation of −ln P over {result.replications:,} splits of "
        f"{count_text(result.rows)} rows, the same for every estimator; prior {result.prior:g}, "
        f"seed {result.seed}. A sample has a reversal when STAND breaks a sign on it.",
        " The whole network's loss is the sum over its variables." if is_whole else None,
    )
    with st.container():
        widgets.notice("info", *prior_advice(scored, result.prior))
        if result.has_infinite:
            widgets.notice(
                "warning",
                "∞ is an infinite loss. With prior 0, a level that the training rows never showed "
                "can get probability 0, and one test row at that level is then infinitely "
                "surprising. A prior above 0 prevents it. The curve and the mean differences leave "
                "these out.",
            )
    if len(result.sizes) > 1:
        widgets.heading("Learning curve")
        curves = charts.curves(result.sizes, result.losses, "training rows", "log-loss")
        widgets.chart(curves, "curve")
