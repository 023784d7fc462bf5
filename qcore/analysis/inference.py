"""Exact inference, by summing the product of the tables in an order that opt_einsum chooses."""

from collections.abc import Iterable, Mapping

import numpy as np
import opt_einsum
import pandas as pd

from qcore.data.notes import quoted
from qcore.errors import QcoreError
from qcore.limits import MAX_INFERENCE_CELLS
from qcore.model.network import Network
from qcore.model.scoring import level_of
from qcore.progress import steps

_CHUNK_CELLS = 2_000_000


def query(
    network: Network, known: Mapping[str, object] | None = None, method: str | None = None
) -> dict[str, pd.Series]:
    """The distribution of every node that is not in `known`, given those that are.

    `known` maps a node to one of its labels, or to a value as the data would have it.
    """
    known = known or {}
    check_nodes(network, known)
    codes = {name: np.array([level_of(network.variable(name), v)]) for name, v in known.items()}
    if codes and not joint(network, None, codes, method).any():
        facts = " and ".join(f"“{name}” is “{value}”" for name, value in known.items())
        raise QcoreError(
            f"The tables give probability 0 to the case where {facts}, so nothing follows from "
            "it. Change what is known, or use a prior above 0."
        )
    answers = {}
    for name in steps([name for name in network.nodes if name not in known]):
        mass = joint(network, name, codes, method)[0]
        answers[name] = pd.Series(mass / mass.sum(), list(network.levels(name)), name=name)
    return answers


def check_nodes(network: Network, names: Iterable[str]) -> None:
    """Refuse a name that is not a node."""
    for name in names:
        if name not in network.nodes:
            raise QcoreError(
                f"“{name}” is not in the network, whose variables are {quoted(network.nodes, 12)}."
            )


def joint(
    network: Network, target: str | None, known: Mapping[str, np.ndarray], method: str | None
) -> np.ndarray:
    """P(target, known), shaped (cases, levels), for cases that know the same variables.

    `known` has each case's level codes. With no target the result is P(known), shaped (cases,).
    """
    settings = network.project.settings
    cases = len(next(iter(known.values()))) if known else 1
    symbol = {name: opt_einsum.get_symbol(at + 1) for at, name in enumerate(network.nodes)}
    case = opt_einsum.get_symbol(0)

    tables, terms = [], [case]
    shapes: list[tuple[int, ...]] = [(1,)]
    for name in _ancestors(network, [*known, *([] if target is None else [target])]):
        family = network.family(name)
        table = family.probabilities(method or settings.method, settings.prior)
        names = [member.name for member in family.members]
        seen = [n for n in names if n in known]
        table = np.moveaxis(table, [names.index(n) for n in seen], range(len(seen)))
        tables.append((table, seen))
        terms.append(case * bool(seen) + "".join(symbol[n] for n in names if n not in known))
        shapes.append((1,) * bool(seen) + table.shape[len(seen) :])
    formula = f"{','.join(terms)}->{case}{'' if target is None else symbol[target]}"

    path, plan = opt_einsum.contract_path(formula, *shapes, shapes=True, optimize="greedy")
    largest = int(plan.largest_intermediate)
    if largest > MAX_INFERENCE_CELLS or plan.opt_cost > 500 * MAX_INFERENCE_CELLS:
        raise QcoreError(
            f"The network is too densely connected to solve exactly: it needs a working table of "
            f"{largest:,} cells, and the limit is {MAX_INFERENCE_CELLS:,}. Remove some arrows, "
            "use fewer levels, or set more of the variables."
        )
    chunk = max(1, _CHUNK_CELLS // max(largest, *(int(np.prod(shape)) for shape in shapes)))
    parts = []
    for start in steps(range(0, cases, chunk)):
        rows = slice(start, min(start + chunk, cases))
        factors = [table[tuple(known[n][rows] for n in seen)] for table, seen in tables]
        ones = np.ones(rows.stop - start)
        parts.append(opt_einsum.contract(formula, ones, *factors, optimize=path))
    return np.concatenate(parts)


def _ancestors(network: Network, names: list[str]) -> list[str]:
    """These nodes and all above them. The other tables sum to one, and drop out."""
    found = list(names)
    for name in found:
        found += [a.parent for a in network.arrows if a.child == name and a.parent not in found]
    return found
