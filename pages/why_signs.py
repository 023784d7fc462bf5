import streamlit as st

from qcore.analysis.monotonicity import effects
from qcore.tutorial import lessons
from qcore.ui import shell, teaching, widgets
from qcore.views.hasse import diagram
from qcore.views.tables import cpt
from qcore.views.text.effects import outcome

session = shell.begin(
    "More study and better sleep should both raise a grade, but a small class can say otherwise "
    "by chance. Change these made-up counts and watch."
)

with st.container(horizontal=True, vertical_alignment="bottom"):
    case = widgets.switch("Case", "case", list(lessons.CASES), label_visibility="collapsed")
    method = widgets.switch(
        "Mend it with",
        "lesson method",
        ["iso", "cml", "shrink"],
        format_func=str.upper,
        label_visibility="collapsed",
    )
    prior = float(widgets.viewed(st.toggle, "Add 1 to every cell", "lesson prior", False))

inputs, plain, mended = st.columns([7, 4, 4])
with inputs:
    family = teaching.count_editor(session, case)
for column, name in (plain, "stand"), (mended, method):
    with column:
        widgets.text(outcome(family, name, prior))
        widgets.show(diagram.diagram(family, name, prior, width=306))
widgets.show(diagram.legend(family, None, prior))

gap = lessons.iso_cml_gap(family, prior)
if len(family.child.labels) == 2:
    widgets.notice(
        "info",
        f"ISO and CML differ by {gap:.6f}, and no counts can part them. With two levels a row is "
        "one number, and for a pool of rows the weighted mean is both the closest number and the "
        "most likely one.",
    )
elif gap >= effects.VISIBLE:
    widgets.notice(
        "info",
        f"ISO and CML differ by up to {gap:.3f}. ISO averages each cumulative probability by "
        "itself. CML weighs whole rows by their likelihood, so mending one level moves the others.",
    )
else:
    widgets.notice("info", "ISO and CML agree on these counts. With three grades they need not.")
methods = list(dict.fromkeys(["iso", "cml", "stand", method]))
widgets.show(cpt.side_by_side(family, methods, prior, range(4)))
widgets.caption(cpt.marks(family, methods))
shell.next_step("step_by_step")
