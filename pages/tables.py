import streamlit as st

from qcore.analysis.intervals import how_made
from qcore.analysis.monotonicity import effects
from qcore.estimators import METHODS
from qcore.network.notes import gap_notes
from qcore.ui import shell, widgets
from qcore.ui.tables import comparison
from qcore.views.export.spreadsheet import comparison_csv
from qcore.views.tables import cpt
from qcore.views.text import judgements, sources

session = shell.begin(
    "Read the child's probabilities for each combination of its parents, with your signs (ISO, "
    "CML, SHRINK) and without them (STAND)."
)
network = shell.need_arrows(session)
settings = network.project.settings

with st.container(horizontal=True, vertical_alignment="bottom"):
    family = network.family(widgets.choose_child(network))
    chosen = widgets.viewed(
        st.pills,
        "Estimators",
        "methods" if effects.compares(family) else "methods with no data",
        list(METHODS) if effects.compares(family) else [settings.method],
        options=METHODS,
        selection_mode="multi",
        format_func=str.upper,
        help=widgets.METHOD_HELP,
    )
    methods = [method for method in METHODS if method in chosen] or [settings.method]
    prior = widgets.prior_input(network) if effects.uses_prior(family, methods) else settings.prior
    rows = widgets.choose("Rows", "rows", effects.row_filters(family), width=190)
    with st.container(width="content", gap="xsmall"):
        cumulative = widgets.viewed(st.toggle, "Cumulative", "cumulative", False)
        uncertain = widgets.viewed(st.toggle, "90% intervals", "intervals", False)

with widgets.busy("Fitting the tables"):
    summary = effects.summary(family, methods[0], prior)
widgets.text(summary)
with st.container():
    widgets.notice("info", *effects.prior_advice([family], prior))
    widgets.notice("warning", *judgements.doubts(family))
with st.container(horizontal=True, vertical_alignment="center"):
    reach = ", up to and including each level" if cumulative else ""
    title = network.title(family.child.name)
    widgets.heading(f"Probability of {title}{reach}")
    shown = widgets.paged(effects.rows_where(family, prior, rows), "rows")
bounds = comparison.show(family, methods, network.project, shown, cumulative, uncertain)

with st.container(), widgets.busy("Weighing the rows with gaps"):
    cautions = (note for method in methods for note in gap_notes.cautions(network, family, method))
    widgets.notice("warning", *dict.fromkeys(cautions))
    added = gap_notes.added(
        family, settings.method if settings.method in methods else methods[0], prior
    )
in_use = f"What if and Export use {settings.method.upper()}."
widgets.caption(cpt.marks(family, methods))
widgets.caption(sources.basis(family, methods, prior), " ", added and f"{added} ", in_use)
if uncertain:
    widgets.caption(how_made(family, settings.seed), " All but STAND's take your signs to be true.")
assert session.work is not None
with st.container(horizontal=True, vertical_alignment="center"):
    widgets.download(
        "Download CSV",
        lambda: comparison_csv(family, methods, prior, cumulative, bounds),
        f"{widgets.stem(session.work.source.name)}-{widgets.stem(family.child.name + '.')}.csv",
    )
    shell.link("judgements", "Give your own numbers")
shell.next_step("hasse")
