"""What a child's table is tested on: the held-out rows, sorted into cells that share a chance."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from qcore.analysis.validation.splits import ShuffleSplit, Split
from qcore.errors import QcoreError
from qcore.inference.bayesnet import Node
from qcore.inference.factors import ancestors, distinct
from qcore.inference.posteriors import Inference
from qcore.learning.dataset import CptSpec, cells_of, tally
from qcore.network.network import Network
from qcore.progress import steps


@dataclass(frozen=True, eq=False)
class HeldOut:
    """The `counts` that one split leaves in each cell, and the `shares` of each cell that they are.

    `probes` has the cell of each of the urn's probed rows, or -1.
    """

    counts: np.ndarray
    shares: np.ndarray
    probes: np.ndarray


class HoldoutSet:
    """The rows of the data, sorted into cells: (contexts, child levels), flattened.

    A context is a configuration of the parents. Where no row holds all of those, it is one of the
    cases in `evidence` instead.
    """

    def __init__(
        self,
        child: str,
        codes: Sequence[np.ndarray],
        shape: Sequence[int],
        splitter: ShuffleSplit,
        evidence: Mapping[str, np.ndarray] | None = None,
    ) -> None:
        self.child, self.evidence = child, evidence
        self._cells = cells_of(codes, shape)
        self._everything = tally(self._cells, splitter.weights, [math.prod(shape)])
        self._probes = self._cells[splitter.probed]

    def held_out(self, split: Split) -> HeldOut:
        everything = self._everything
        left = everything - tally(self._cells[split.rows], split.taken, everything.shape)
        left[left <= 1e-12 * everything] = 0
        if not left.any():
            raise QcoreError(
                f"A training sample took every row that is complete for “{self.child}”, which "
                "leaves none to test on. Use smaller training sizes."
            )
        return HeldOut(left, left / np.where(left > 0, everything, 1), self._probes)

    def chances(self, specs: Sequence[CptSpec], tables: Mapping[str, np.ndarray]) -> np.ndarray:
        """P(child | context) under each of a batch of fits: (fits, contexts or 1, child levels)."""
        table = tables[self.child]
        if self.evidence is not None and table.ndim > 2:
            fits = steps(range(len(table)))
            table = np.nan_to_num([self._inferred(specs, tables, at) for at in fits])
        return table.reshape(len(table), -1, table.shape[-1])

    def _inferred(
        self, specs: Sequence[CptSpec], tables: Mapping[str, np.ndarray], at: int
    ) -> np.ndarray:
        net = {o.child: Node(("",) * o.shape[-1], o.parents, tables[o.child][at]) for o in specs}
        return Inference(net).posteriors(self.evidence or {}, [self.child])[0][self.child]


def family_holdout(
    spec: CptSpec, codes: Mapping[str, np.ndarray], splitter: ShuffleSplit
) -> HoldoutSet:
    """The child given its parents, on the rows that are complete for them."""
    return HoldoutSet(spec.child, [codes[name] for name in spec.members], spec.shape, splitter)


def latent_holdout(network: Network, child: str, splitter: ShuffleSplit) -> HoldoutSet:
    """The child given whatever a row holds of the variables that are not below it."""
    parents = {name: network.parents(name) for name in network.nodes}
    codes = network.dataset().codes
    given = [name for name in network.nodes if child not in ancestors(parents, [name])]
    first, context = distinct([codes[name] for name in given])
    shape = (len(first), len(network.levels(child)))
    evidence = {name: codes[name][first] for name in given}
    return HoldoutSet(child, [context.astype(np.int32), codes[child]], shape, splitter, evidence)
