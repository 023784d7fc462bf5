import streamlit as st

from qcore.analysis.monotonicity import effects
from qcore.estimators import METHODS
from qcore.ui import shell, widgets
from qcore.views.hasse import diagram, lattice
from qcore.views.text import sources
from qcore.views.text.sentences import slice_phrase

session = shell.begin(
    "See where the plain frequencies break your signs. Switch from STAND to ISO and watch the "
    "breaks go."
)
network = shell.need_arrows(session)
settings, titles = network.project.settings, network.project.titles

with st.container(horizontal=True, vertical_alignment="bottom"):
    family = network.family(widgets.choose_child(network))
    method = widgets.switch(
        "Estimator",
        "hasse method" if effects.compares(family) else "hasse method with no data",
        list(dict.fromkeys(["stand", *METHODS])),
        "stand" if effects.compares(family) else settings.method,
        format_func=str.upper,
        help=widgets.METHOD_HELP,
    )
    prior = widgets.prior_input(network) if effects.uses_prior(family, [method]) else settings.prior

fixed = lattice.default_slice(family)
with st.container(horizontal=True):
    for axis, parent in enumerate(family.parents if family.row_counts.size > 24 else ()):
        label = widgets.choose(
            widgets.code(titles.get(parent.name, parent.name)),
            widgets.scoped("slice", family.child.name, parent.name),
            ["", *parent.labels],
            parent.labels[fixed.pop(axis)] if axis in fixed else "",
            format_func=lambda label: label or "all levels",
            width=widgets.width_for([titles.get(parent.name, parent.name), *parent.labels], 12),
        )
        if label:
            fixed[axis] = parent.labels.index(label)

if (size := lattice.slice_size(family, fixed)) > lattice.MAX_NODES:
    widgets.notice(
        "info",
        f"{size:,} combinations are too many to draw; the most is {lattice.MAX_NODES}. "
        "Hold another parent at one level.",
    )
else:
    with widgets.busy("Fitting the table"):
        outcome = effects.outcome(family, method, prior)
        picture = diagram.diagram(family, method, prior, fixed, titles=titles)
    reading = slice_phrase(family, fixed) if effects.is_signed(family) else ""
    widgets.text("In the whole table, " * bool(fixed), outcome, " ", reading)
    widgets.show(picture, diagram.legend(family, titles.get(family.child.name)))
    widgets.caption(sources.basis(family, [method], prior))
shell.next_step("log_loss" if network.has_data else "what_if")
