"""From the tables' specifications and a data set to the tables. All are fitted here."""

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


def plan_groups(
    specs: Sequence[CptSpec], dataset: Dataset, gaps: str
) -> list[tuple[list[CptSpec], str]]:
    """Partition tables into groups that can be fitted independently, each with its `gaps`.

    Tables that EM can change are grouped as far as they share variables with gaps, and get "em".
    Every other table is a group of its own, and gets "drop".
    """
    groups = linked_groups(specs, dataset) if gaps == "em" else []
    linked = {spec.child for group in groups for spec in group}
    alone = [([spec], "drop") for spec in specs if spec.child not in linked]
    return [*((group, "em") for group in groups), *alone]


def fit_tables(
    specs: Sequence[CptSpec],
    dataset: Dataset,
    method: str,
    prior: float,
    gaps: str,
    near: Fitted | None = None,
) -> Fitted:
    """Fit every table to every sample of the data set.

    With `gaps="drop"` a table counts the rows that are complete for it. With "em" it also counts
    the rest, shared out over the levels that they might have. `specs` must then be the whole
    network's, or a group from `plan_groups`.

    `near` is a fit of a similar model to the same rows, from whose expected counts EM starts. Not
    so where a variable has no value at all: there the start decides which optimum is reached.
    """
    counts = {spec.child: dataset.counts(spec) for spec in specs}
    tables: dict[str, np.ndarray] = {}
    rounds, not_converged, crowded = 0, set[str](), set[str]()

    for group, way in steps(plan_groups(specs, dataset, gaps)):
        children = [spec.child for spec in group]
        if way == "em" and (rows := prepare(group, dataset)):
            em = Em(group, rows, [counts[child] for child in children], method, prior)
            if near is not None and all(dataset.codes[child].max() >= 0 for child in children):
                last = converge(em.rounds_from([near.counts[child] for child in children]))
            else:
                last = converge(em.rounds(em.start()))
            tables.update(zip(children, last.tables, strict=True))
            counts.update(zip(children, last.counts, strict=True))
            rounds = max(rounds, last.number)
            not_converged.update(children if last.change.max() > TOLERANCE else ())
        else:
            crowded.update(children if way == "em" else ())
            for spec in steps(group):
                tables[spec.child] = estimate_judged(
                    counts[spec.child], spec.signs, method, prior, spec.judged
                )
    tables = {child: tables[child] for child in counts}
    return Fitted(tables, counts, rounds, frozenset(not_converged), frozenset(crowded))
