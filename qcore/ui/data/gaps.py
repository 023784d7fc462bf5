"""The Data page's panel on gaps. Without gaps it draws nothing."""

import streamlit as st

from qcore.analysis.sign_tests import missing
from qcore.ui import widgets
from qcore.ui.session import Session
from qcore.views.plots import gaps


def panel(session: Session) -> None:
    network = session.network
    if not missing.has_gaps(network):
        return
    counts = missing.gap_counts(network)
    with st.container():
        widgets.bound(
            st.toggle,
            "Learn from rows with gaps too",
            network.project.settings.gaps == "em",
            lambda on: session.set(gaps="em" if on else "drop"),
            key="gaps",
            help="Off, a table uses only the rows that hold its child and all its parents. On, it "
            f"uses the others too, by expectation-maximisation (EM).\n\n{gaps.ASSUMPTION}",
        )
        if not counts:
            return
        with widgets.busy("Looking at the gaps"):
            links = missing.gap_links(network)
        widgets.notice("warning", *gaps.warning(network, links))
        with st.expander(f"Where the gaps are: {gaps.extent(network, counts)}", key="where gaps"):
            widgets.show(gaps.table(network, widgets.paged(list(counts), "gaps"), links))
            widgets.caption(gaps.ASSUMPTION)
