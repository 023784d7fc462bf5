"""Exact posteriors for a batch of cases, each with its own gaps."""

from collections.abc import Mapping, Sequence

import numpy as np

from qcore.inference.bayesnet import BayesNet
from qcore.inference.contraction import joint
from qcore.inference.factors import ancestors, distinct, likelihood, sliced, tree_for
from qcore.inference.junction import JunctionTree
from qcore.progress import steps

Evidence = Mapping[str, np.ndarray]
Answer = tuple[dict[str, np.ndarray], np.ndarray]

# Compiling a tree takes about as long, for each node, as passing messages over this many cells.
_COMPILING = 10_000


class Inference:
    """Answers questions of one network. It changes nothing in itself, so threads can share it."""

    def __init__(self, net: BayesNet) -> None:
        self._net = net
        self._parents = {name: node.parents for name, node in net.items()}

    def posteriors(self, evidence: Evidence, targets: Sequence[str]) -> Answer:
        """P(target | evidence) as (cases, levels) for each target, and which cases are possible.

        `evidence` has a variable's level in each case, or -1 for a gap; with none there is one
        case. An impossible case gets zeros. A target is certain in a case that knows it.

        Raises `QcoreError` if the network is too dense to solve exactly.
        """
        cases = len(next(iter(evidence.values()))) if evidence else 1
        return self._solve(evidence, targets, cases)

    def _solve(self, evidence: Evidence, targets: Sequence[str], cases: int) -> Answer:
        """Take the cheapest route: one tree, a tree for each pattern of gaps, or none."""
        if cases > 1:
            evidence = {name: codes for name, codes in evidence.items() if codes.max() >= 0}
        else:
            evidence = {name: codes for name, codes in evidence.items() if cases and codes[0] >= 0}
        # The tables below all that is known or asked sum to one, and drop out.
        names = ancestors(self._parents, [*evidence, *targets])
        compiling = _COMPILING * len(names)
        tree = self._tree(names, {})
        if tree and tree.cells * cases <= compiling:
            return self._propagate(tree, names, evidence, {}, targets, cases)

        known = {name: codes for name, codes in evidence.items() if codes.min() >= 0}
        tree = self._tree(names, known)
        if gaps := [codes < 0 for name, codes in evidence.items() if name not in known]:
            first, pattern = distinct(gaps)
            if not tree or tree.cells * cases > 4 * compiling * len(first):
                return self._by_pattern(evidence, targets, pattern)
        if tree:
            return self._propagate(tree, names, evidence, known, targets, cases)
        return self._contract(known, targets, cases)

    def _free(self, names: Sequence[str], known: Evidence) -> dict[str, int]:
        return {name: len(self._net[name].labels) for name in names if name not in known}

    def _tree(self, names: Sequence[str], known: Evidence) -> JunctionTree | None:
        return tree_for(((*self._parents[name], name) for name in names), self._free(names, known))

    def _blank(self, targets: Sequence[str], cases: int) -> Answer:
        found = {name: np.zeros((cases, len(self._net[name].labels))) for name in targets}
        return found, np.zeros(cases, bool)

    def _propagate(
        self,
        tree: JunctionTree,
        names: Sequence[str],
        evidence: Evidence,
        known: Evidence,
        targets: Sequence[str],
        cases: int,
    ) -> Answer:
        """Pass messages in a tree that leaves out the `known` variables."""
        free = self._free(names, known)
        position = {name: at for at, name in enumerate(free, len(names))}
        asked = [name for name in targets if name in free]
        found, possible = self._blank(targets, cases)
        for rows in tree.chunks(cases):
            here = {name: codes[rows] for name, codes in known.items()}
            tables = [sliced(self._net[n].table, (*self._parents[n], n), here) for n in names]
            findings = [
                likelihood(evidence[name][rows], levels) if name in evidence else None
                for name, levels in free.items()
            ]
            margins, log_mass = tree.marginals([*tables, *findings], [position[n] for n in asked])
            possible[rows] = log_mass > -np.inf
            for name, margin in zip(asked, margins, strict=True):
                found[name][rows] = margin.T
        return _finished(found, possible, known)

    def _by_pattern(
        self, evidence: Evidence, targets: Sequence[str], pattern: np.ndarray
    ) -> Answer:
        found, possible = self._blank(targets, len(pattern))
        groups = np.split(np.argsort(pattern), np.bincount(pattern).cumsum()[:-1])
        for rows in steps(groups):
            here = {name: codes[rows] for name, codes in evidence.items()}
            part, possible[rows] = self._solve(here, targets, len(rows))
            for name in targets:
                found[name][rows] = part[name]
        return found, possible

    def _contract(self, known: Evidence, targets: Sequence[str], cases: int) -> Answer:
        """Answer for one target at a time, from its own ancestors and those of what is known."""
        found, possible = self._blank(targets, cases)
        asked: list[str | None] = [name for name in targets if name not in known]
        for target in steps(asked or [None]):
            mass = joint(self._net, target, known)
            possible[:] = mass.any(axis=1)
            if target is not None:
                found[target][:] = mass
        return _finished(found, possible, known)


def _finished(found: dict[str, np.ndarray], possible: np.ndarray, known: Evidence) -> Answer:
    """Mark the known targets' levels, and scale each row so that a certainty is exactly 1."""
    for name, rows in found.items():
        if name in known:
            rows[np.arange(len(rows)), known[name]] = possible
        else:
            rows /= np.maximum(np.add.reduce(rows, 1, keepdims=True), 5e-324)
    return found, possible
