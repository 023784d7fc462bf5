"""From outlines and rows to tables. Every table that qcore shows or scores is fitted here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from qcore.estimators import estimate_judged
from qcore.learning.dataset import Outline, Samples
from qcore.learning.em import TOLERANCE, Em, converge
from qcore.learning.incomplete import linked_groups, prepare
from qcore.progress import steps


@dataclass(frozen=True, eq=False)
class Fitted:
    """Each child's table and the counts that it was made from, both shaped (samples, *shape).

    `rounds` is the most that EM took. `unsettled` names the children for which it stopped short in
    some sample, and `crowded` those that were too densely connected, and rest on complete rows.
    """

    tables: Mapping[str, np.ndarray]
    counts: Mapping[str, np.ndarray]
    rounds: int = 0
    unsettled: frozenset[str] = frozenset()
    crowded: frozenset[str] = frozenset()


def fit_tables(
    outlines: Sequence[Outline], samples: Samples, method: str, prior: float, gaps: str
) -> Fitted:
    """Fit every outline to every sample.

    With `gaps="drop"` a table counts the rows that are complete for it. With "em" it also counts
    the rest, shared out over the levels that they might have. The outlines must then be the whole
    network's, or one of its `linked_groups`.
    """
    counts = {outline.child: samples.counts(outline) for outline in outlines}
    tables: dict[str, np.ndarray] = {}
    rounds, unsettled, crowded = 0, set[str](), set[str]()

    groups = linked_groups(outlines, samples) if gaps == "em" else []
    linked = {outline.child for group in groups for outline in group}
    for group in steps([*groups, *([o] for o in outlines if o.child not in linked)]):
        children = [outline.child for outline in group]
        if children[0] in linked and (rows := prepare(group, samples)):
            em = Em(group, rows, [counts[child] for child in children], method, prior)
            last = converge(em.rounds(em.start()))
            tables.update(zip(children, last.tables, strict=True))
            counts.update(zip(children, last.counts, strict=True))
            rounds = max(rounds, last.number)
            unsettled.update(children if last.change.max() > TOLERANCE else ())
        else:
            crowded.update(linked.intersection(children))
            for o in steps(group):
                tables[o.child] = estimate_judged(counts[o.child], o.signs, method, prior, o.judged)
    tables = {child: tables[child] for child in counts}
    return Fitted(tables, counts, rounds, frozenset(unsettled), frozenset(crowded))
