import streamlit as st

from qcore.errors import QcoreError
from qcore.tutorial import lessons
from qcore.tutorial.simulation import STRONG, WEAK
from qcore.ui import shell, teaching, widgets
from qcore.views.plots import charts
from qcore.views.tables import losses

session = shell.begin(
    "Sample from a known truth, with two ternary parents and a ternary child, and see how far "
    "each estimator lands from it."
)

with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
    margins = widgets.switch("Influences", "margins", ["weak", "strong"])
    reverse = widgets.switch("The expert's signs", "signs", ["right", "reversed"]) == "reversed"
    smoothing = widgets.switch("Smoothing (prior 1)", "smoothing", ["on", "off"]) == "on"
    seed = widgets.viewed(st.number_input, "Seed", "lesson seed", 0, min_value=0, width=130)

left, right = st.columns([2, 1], gap="large")
start = WEAK if margins == "weak" else STRONG
with right:
    names = ["Layer 1 (low)", "Layer 2", "Layer 3", "Layer 4", "Layer 5 (high)"]
    layers = teaching.number_grid(
        session,
        margins,
        start,
        names,
        ["P(Y ≤ 1)", "P(Y ≤ 2)"],
        min_value=0.0,
        max_value=1.0,
        step=0.05,
    )
    st.caption(
        "The truth. Combinations whose levels add up to the same layer share a distribution. These "
        "probabilities are qcore's own choice, not those of the paper's Figures 1 and 6. The weak "
        "ones were set so that STAND overtakes wrong signs near n = 20, as the paper reports."
    )
with left:
    try:
        with widgets.busy("Simulating"):
            result = lessons.experiment(layers, reverse, smoothing, seed)
    except QcoreError as error:
        widgets.notice("error", str(error))
    else:
        figure = lessons.FIGURES.get((margins, reverse, smoothing))
        edited = layers != [list(layer) for layer in start]
        like = (
            f" This is the experiment of the paper's Figure {figure}."
            if figure and not edited
            else ""
        )
        widgets.text(lessons.finding(result), like)
        if like and figure in lessons.DEPARTURES:
            widgets.caption(lessons.DEPARTURES[figure])
        titles = "observations in each combination", "Hellinger distance to the truth"
        widgets.chart(charts.curves(result.sizes, result.distance, *titles), "simulation")
        widgets.show(losses.distances(result))
        st.caption(f"Summed over the nine combinations; the mean of 100 replications, seed {seed}.")

shell.next_step("paper_tables")
