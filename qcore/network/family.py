"""A child and its parents: their counts, and the tables estimated from them."""

import hashlib
import itertools
import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from qcore.cache import Cache, derived, key_of
from qcore.discretise.labels import count_text
from qcore.estimators import as_estimator, check_prior
from qcore.learning.dataset import CptSpec, Dataset
from qcore.learning.fit import Fitted, fit_tables
from qcore.limits import check_cells
from qcore.network.groups import Group
from qcore.network.variable import Variable
from qcore.project.priors import ElicitedPrior, elicited_counts


@dataclass(frozen=True, eq=False)
class Family:
    """`counts` is shaped (*parent levels, child levels), from the real rows complete for it.

    `total` counts all rows, and `digest` identifies the counts and the beliefs in caches.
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
        group = self.group and self.group.key("iso", 0)
        return (
            tuple(m.key for m in self.members),
            self.signs,
            self.digest,
            key_of(self.priors),
            group,
        )

    @property
    def signs(self) -> tuple[str, ...]:
        return self.spec.signs

    @property
    def judged(self) -> np.ndarray | None:
        """The imagined cases that the beliefs are worth, in the shape of the counts."""
        return self.spec.judged

    @property
    def imported(self) -> bool:
        return any(elicited.row is None for elicited in self.priors)

    @cached_property
    def judged_rows(self) -> np.ndarray:
        """For each parent configuration, whether the expert has judged it."""
        own = (elicited for elicited in self.priors if elicited.row is not None)
        counts = elicited_counts(own, [member.scale for member in self.members], 1)
        return np.ravel((np.zeros(self.counts.shape) if counts is None else counts).any(axis=-1))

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
        as_estimator(method)
        check_prior(prior)
        if self.group is not None:
            return self.group.fitted(method, prior)

        def fit() -> Fitted:
            seen = np.nonzero(self.counts)
            rows = Dataset(dict(zip(self.spec.members, seen, strict=True)), self.counts[seen])
            return fit_tables([self.spec], rows, method, prior, "drop")

        return self.memo.remember(self._key(method, prior), fit)

    def probabilities(self, method: str, prior: float) -> np.ndarray:
        """The estimate, in the shape of the counts. It is read-only."""
        return _frozen(self.fitted(method, prior).tables[self.child.name][0])

    def expected(self, method: str, prior: float) -> np.ndarray:
        """The counts that the estimate was made from, with what incomplete rows added."""
        return _frozen(self.fitted(method, prior).counts[self.child.name][0])

    def is_fitted(self, method: str, prior: float) -> bool:
        """Whether the table is known to be at hand."""
        return self.memo.get(self._key(method, prior)) is not None

    def _key(self, method: str, prior: float) -> Hashable:
        if self.group is not None:
            return self.group.key(method, prior)
        signs = self.signs if as_estimator(method).uses_signs else None
        return "estimate", self.child.name, self.digest, signs, method, prior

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
    worth: float = 1.0,
    memo: Cache = derived,
) -> Family:
    """Count the rows that are complete for a child and its parents, with the beliefs that fit."""
    members = (*parents, child)
    shape, scales = tuple(len(m.labels) for m in members), [member.scale for member in members]
    check_cells(shape, f"The table of “{child.name}”")
    fitting = tuple(elicited for elicited in priors if elicited.misfit(scales) is None)
    judged = elicited_counts(fitting, scales, worth)
    spec = CptSpec(child.name, tuple(p.name for p in parents), tuple(signs), shape, judged)

    def count() -> tuple[np.ndarray, float, bytes]:
        rows = Dataset({member.name: member.codes for member in members}, weights)
        counts = _frozen(rows.counts(spec)[0])
        total = float(child.codes.size if weights is None else weights.sum())
        return counts, total, _digest(counts)

    counts, total, seen = memo.remember(("counts", *(member.key for member in members)), count)
    digest = (shape, seen, None if judged is None else _digest(judged))
    return Family(child, tuple(parents), spec, counts, total, digest, fitting, memo)


def _digest(counts: np.ndarray) -> bytes:
    return hashlib.sha256(counts.tobytes()).digest()


def _frozen(array: np.ndarray) -> np.ndarray:
    array.flags.writeable = False
    return array
