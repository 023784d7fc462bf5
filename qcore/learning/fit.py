"""From outlines and rows to tables. Every table that qcore shows or scores is fitted here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from qcore.estimators import estimate_judged
from qcore.learning.dataset import CptSpec, Dataset
from qcore.learning.em import TOLERANCE, Em, converge
from qcore.learning.incomplete import linked_groups, prepare
from qcore.progress import steps


@dataclass(frozen=True, eq=False)
class Fitted:
    """Each child's table and the counts that it was made from, both shaped (samples, *shape).

    `rounds` is the most that EM took. `not_converged` names the children for which it stopped short
    in some sample, and `crowded` those too densely connected for it, which rest on complete rows.
    """

    tables: Mapping[str, np.ndarray]
    counts: Mapping[str, np.ndarray]
    rounds: int = 0
    not_converged: frozenset[str] = frozenset()
    crowded: frozenset[str] = frozenset()


def fit_tables(
    specs: Sequence[CptSpec], dataset: Dataset, method: str, prior: float, gaps: str
) -> Fitted:
    """Fit every outline to every sample.

    With `gaps="drop"` a table counts the rows that are complete for it. With "em" it also counts
    the rest, shared out over the levels that they might have. The outlines must then be the whole
    network's, or one of its `linked_groups`.
    """
    counts = {spec.child: dataset.counts(spec) for spec in specs}
    tables: dict[str, np.ndarray] = {}
    rounds, not_converged, crowded = 0, set[str](), set[str]()

    groups = linked_groups(specs, dataset) if gaps == "em" else []
    linked = {spec.child for group in groups for spec in group}
    for group in steps([*groups, *([o] for o in specs if o.child not in linked)]):
        children = [spec.child for spec in group]
        if children[0] in linked and (rows := prepare(group, dataset)):
            em = Em(group, rows, [counts[child] for child in children], method, prior)
            last = converge(em.rounds(em.start()))
            tables.update(zip(children, last.tables, strict=True))
            counts.update(zip(children, last.counts, strict=True))
            rounds = max(rounds, last.number)
            not_converged.update(children if last.change.max() > TOLERANCE else ())
        else:
            crowded.update(linked.intersection(children))
            for o in steps(group):
                tables[o.child] = estimate_judged(counts[o.child], o.signs, method, prior, o.judged)
    tables = {child: tables[child] for child in counts}
    return Fitted(tables, counts, rounds, frozenset(not_converged), frozenset(crowded))
