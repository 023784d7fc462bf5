"""A child and its parents: their counts, and the tables estimated from them."""

import itertools
import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from qcore.cache import Cache, derived, key_of, remembered
from qcore.discretise.labels import count_text
from qcore.discretise.scale import Scale
from qcore.estimators import as_estimator, check_prior
from qcore.io.tables.table import Table
from qcore.learning.dataset import CptSpec, Dataset, cells_of, tally
from qcore.learning.fit import Fitted, fit_tables
from qcore.learning.incomplete import added_rows, linked_groups
from qcore.limits import check_cells
from qcore.network.groups import Group
from qcore.network.variable import Rows, Variable
from qcore.project.priors import ElicitedPrior, elicited_counts

_NO_TABLE = Table(pd.DataFrame())


@dataclass(frozen=True, eq=False)
class Family:
    """`counts` is shaped (*parent levels, child levels), from the real rows complete for it.

    `total` counts all rows, and `digest` identifies the counts and pseudo-counts in caches.
    `priors` are the imported table and the judgements that apply. A table that also learns from
    incomplete rows is fitted with the others of its `group`.
    """

    child: Variable
    parents: tuple[Variable, ...]
    spec: CptSpec
    counts: np.ndarray
    total: float
    digest: Hashable
    priors: tuple[ElicitedPrior, ...]
    memo: Cache
    group: Group | None = None

    @property
    def members(self) -> tuple[Variable, ...]:
        return (*self.parents, self.child)

    @cached_property
    def cache_key(self) -> Hashable:
        """All that the table is made from, with the rows and the levels behind its counts."""
        group = key_of(self.group)
        return (
            tuple(m.key for m in self.members),
            self.signs,
            self.digest,
            key_of(self.priors),
            group,
        )

    @property
    def scales(self) -> list[Scale]:
        return [member.scale for member in self.members]

    @property
    def signs(self) -> tuple[str, ...]:
        return self.spec.signs

    @property
    def judged(self) -> np.ndarray | None:
        """The pseudo-counts of the elicited priors, in the shape of the counts."""
        return self.spec.judged

    @property
    def imported(self) -> bool:
        return any(prior.is_imported for prior in self.priors)

    @cached_property
    def judged_rows(self) -> np.ndarray:
        """For each parent configuration, whether an expert has judged it."""
        marked = np.zeros(self.counts.shape[:-1], bool)
        for prior in self.priors:
            if not prior.is_imported:
                marked[prior.located(self.scales)[0]] = True
        return np.ravel(marked)

    @cached_property
    def not_given(self) -> np.ndarray:
        """For each parent configuration, whether an imported table leaves it open, unjudged."""
        if self.judged is None or not self.imported:
            return np.zeros_like(self.judged_rows)
        return np.ravel(~self.judged.any(axis=-1))

    @property
    def rows(self) -> float:
        return float(self.counts.sum())

    @property
    def row_counts(self) -> np.ndarray:
        """The n of each parent configuration, last parent fastest."""
        return np.ravel(self.counts.sum(axis=-1))

    @property
    def is_complete(self) -> bool:
        return math.isclose(self.rows, self.total)

    @property
    def basis(self) -> str:
        """How many rows the counts rest on."""
        if not self.total:
            return "no data"
        if self.is_complete:
            return f"all {count_text(self.total)} rows"
        if not self.rows:
            return f"{count_text(self.total)} rows, none of them complete"
        return f"the {count_text(self.rows)} complete rows of {count_text(self.total)}"

    def configurations(self) -> list[tuple[str, ...]]:
        """The parents' labels for each row of the table."""
        return list(itertools.product(*(parent.labels for parent in self.parents)))

    def alone(self) -> "Family":
        """The family on its complete rows."""
        return replace(self, group=None)

    def fitted(self, method: str, prior: float) -> Fitted:
        """The fit that this table comes from. It is shared, so it must not be changed."""
        check_prior(prior)
        if self.group is not None:
            return self.group.fitted(method, prior)
        return _fit(self.memo, self.counts, self._spec_for(method), method, prior)

    def probabilities(self, method: str, prior: float) -> np.ndarray:
        """The estimate, in the shape of the counts. It is read-only."""
        return _frozen(self.fitted(method, prior).tables[self.child.name][0])

    def expected(self, method: str, prior: float) -> np.ndarray:
        """The counts that the estimate was made from, with what incomplete rows added."""
        return _frozen(self.fitted(method, prior).counts[self.child.name][0])

    def is_fitted(self, method: str, prior: float) -> bool:
        """Whether the table is known to be at hand."""
        if self.group is not None:
            return self.group.is_fitted(method, prior)
        return _fit.is_known(self.memo, self.counts, self._spec_for(method), method, prior)

    def _spec_for(self, method: str) -> CptSpec:
        """An estimator that ignores signs need not fit again when they change."""
        return self.spec if as_estimator(method).uses_signs else self.spec.unsigned()

    def labelled(self, values: np.ndarray) -> pd.DataFrame:
        """An array in the shape of the counts, with a row for each parent configuration."""
        levels = [parent.scale.index() for parent in self.parents]
        if len(levels) > 1:
            index = pd.MultiIndex.from_product(levels)
        else:
            index = levels[0] if levels else pd.Index(["all"])
        # Plain columns keep their order anyway, and categorical ones trip up parquet and `idxmax`.
        columns = pd.Index(self.child.labels, name=self.child.name)
        return pd.DataFrame(values.reshape(len(index), -1), index, columns, copy=True)


def make_family(
    child: Variable,
    parents: Sequence[Variable],
    signs: Sequence[str],
    weights: np.ndarray | None,
    priors: Sequence[ElicitedPrior] = (),
    worth: float | None = None,
    memo: Cache = derived,
) -> Family:
    """Count the rows that are complete for a child and its parents, with the priors that fit."""
    members = (*parents, child)
    shape, scales = tuple(len(m.labels) for m in members), [member.scale for member in members]
    check_cells(shape, f"The table of “{child.name}”")
    fitting = tuple(elicited for elicited in priors if elicited.why_inactive(scales) is None)
    judged = elicited_counts(fitting, scales, worth)
    spec = CptSpec(child.name, tuple(p.name for p in parents), tuple(signs), shape, judged)
    # The members' keys cover the table and its weights.
    counts, total, seen = _count(Rows(_NO_TABLE, weights, None, memo), members)
    digest = seen, key_of(judged)
    return Family(child, tuple(parents), spec, counts, total, digest, fitting, memo)


def with_groups(rows: Rows, families: Sequence[Family]) -> dict[str, Family]:
    """Those of a network's families that can learn from incomplete rows, each with its group."""
    by_child = {family.child.name: family for family in families}
    structure = [(family.child, family.spec.parents) for family in families]
    found: dict[str, Family] = {}
    for added in _added_rows(rows, structure):
        own = [by_child[child] for child in added]
        group = Group(
            tuple(family.spec for family in own),
            Dataset({m.name: m.codes for family in own for m in family.members}, rows.weights),
            added,
            tuple((family.digest, key_of(family.members)) for family in own),
            not all(family.rows for family in own),
            rows.memo,
        )
        found |= {family.child.name: replace(family, group=group) for family in own}
    return found


@remembered
def _count(rows: Rows, members: Sequence[Variable]) -> tuple[np.ndarray, float, Hashable]:
    shape, weights = [len(member.labels) for member in members], rows.weights
    counts = _frozen(tally(cells_of([member.codes for member in members], shape), weights, shape))
    return (
        counts,
        float(members[0].codes.size if weights is None else weights.sum()),
        key_of(counts),
    )


@remembered
def _added_rows(
    rows: Rows, structure: Sequence[tuple[Variable, tuple[str, ...]]]
) -> list[dict[str, float]]:
    """For each of the `linked_groups`, how many incomplete rows tell about each child's table."""
    specs = [CptSpec(child.name, parents, (), ()) for child, parents in structure]
    dataset = Dataset({child.name: child.codes for child, _ in structure}, rows.weights)
    added = added_rows(specs, dataset)
    return [
        {spec.child: float(dataset.weights @ added[spec.child]) for spec in group}
        for group in linked_groups(specs, dataset)
    ]


@remembered
def _fit(memo: Cache, counts: np.ndarray, spec: CptSpec, method: str, prior: float) -> Fitted:
    seen = np.nonzero(counts)
    rows = Dataset(dict(zip(spec.members, seen, strict=True)), counts[seen])
    return fit_tables([spec], rows, method, prior, "drop")


def _frozen(array: np.ndarray) -> np.ndarray:
    array.flags.writeable = False
    return array
