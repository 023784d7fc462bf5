"""The tables that EM fits together, remembered group by group: an edit refits its own alone."""

import contextlib
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from qcore.cache import Cache
from qcore.errors import QcoreError
from qcore.estimators import as_estimator
from qcore.learning.dataset import CptSpec, Dataset
from qcore.learning.fit import Fitted, fit_tables
from qcore.learning.incomplete import added_rows, linked_groups, prepare

if TYPE_CHECKING:
    from qcore.network.family import Family
    from qcore.network.network import Network


@dataclass(frozen=True, eq=False)
class Group:
    """One of a network's `linked_groups`, with its rows.

    `added` is how many incomplete rows tell about each child's table. `identity` stands for the
    rows, the arrows and the beliefs in caches.
    """

    specs: tuple[CptSpec, ...]
    dataset: Dataset
    added: Mapping[str, float]
    identity: Hashable
    starts_from_signs: bool
    memo: Cache

    def key(self, method: str, prior: float) -> Hashable:
        """Identifies a fit. STAND heeds signs only to start a table that has no complete row."""
        heeded = as_estimator(method).uses_signs or self.starts_from_signs
        return "em", self.identity, heeded and tuple(o.signs for o in self.specs), method, prior

    def fitted(self, method: str, prior: float) -> Fitted:
        return self.memo.remember(
            self.key(method, prior),
            lambda: fit_tables(self.specs, self.dataset, method, prior, "em"),
        )

    def worth(self, method: str, prior: float) -> Mapping[str, float]:
        """For each child, how many complete rows would tell as much as its added ones do.

        The other tables are taken as known, so it errs on the high side.
        """

        def measure() -> dict[str, float]:
            if (rows := prepare(self.specs, self.dataset)) is None:
                return dict.fromkeys(self.added, 0.0)
            tables = self.fitted(method, prior).tables
            shares = rows.expectation.kept_information([tables[child] for child in self.added])
            return {c: n * s for (c, n), s in zip(self.added.items(), shares.tolist(), strict=True)}

        return self.memo.remember(("worth", self.key(method, prior)), measure)


def find_groups(network: "Network") -> dict[str, Group]:
    """The group of each node whose table can learn from incomplete rows."""
    families = {family.child.name: family for family in _families(network)}
    specs = [family.spec for family in families.values()]
    codes = {name: family.child.codes for name, family in families.items()}
    weights = network.weights

    def link() -> list[dict[str, float]]:
        added = added_rows(specs, Dataset(codes, weights))
        sums = {c: float(r.sum() if weights is None else weights @ r) for c, r in added.items()}
        groups = linked_groups(specs, Dataset(codes, weights))
        return [{spec.child: sums[spec.child] for spec in group} for group in groups]

    structure = tuple((f.child.key, f.spec.parents) for f in families.values())
    found: dict[str, Group] = {}
    for added in network.memo.remember(("links", structure), link):
        own = [families[child] for child in added]
        group = Group(
            tuple(family.spec for family in own),
            Dataset({m.name: m.codes for family in own for m in family.members}, weights),
            added,
            tuple((family.digest, *(m.key for m in family.members)) for family in own),
            not all(family.rows for family in own),
            network.memo,
        )
        found |= dict.fromkeys(added, group)
    return found


def _families(network: "Network") -> Iterator["Family"]:
    """A table that cannot be made is refused where it is asked for. Here its child is a root."""
    for name in network.nodes:
        try:
            yield network.family_alone(name)
        except QcoreError:
            with contextlib.suppress(QcoreError):
                yield network.family_alone(name, with_parents=False)
