"""What the data say about each arrow of a network."""

from collections.abc import Mapping
from dataclasses import astuple, dataclass, replace

import numpy as np
import pandas as pd

from qcore.analysis.leakage import unsupervised_rules
from qcore.analysis.sign_tests.reweighting import checked
from qcore.analysis.sign_tests.signs import SignCheck, check_both
from qcore.discretise.rules import Mdl
from qcore.estimators import TOLERANCE, estimate, reversals
from qcore.limits import MAX_CELLS
from qcore.network.family import Family, make_family
from qcore.network.network import Network, check_network
from qcore.project.project import Arrow

_QUICK_CELLS = 200


@dataclass(frozen=True)
class Reversal:
    """Two neighbouring levels of a parent between which the raw frequencies break its sign."""

    context: tuple[tuple[str, str], ...]
    levels: tuple[str, str]
    counts: tuple[float, float]
    size: float


def verdicts(network: Network) -> pd.DataFrame:
    """`check_sign` on every signed arrow, a row each.

    Cuts that MDL fitted to these rows would make noise look like a trend, so a variable that has
    such cuts is checked on its quartiles instead. `flattered` marks an arrow one of whose ends was
    cut against the other: the trend in its table looks stronger than it is. An arrow that the data
    suggested is "from data" in place of "supported".
    """
    check_network(network)
    rows = [
        (*a.ends, a.sign, *astuple(check(network, a)), _is_flattered(network, a))
        for a in network.arrows
        if a.sign != "?"
    ]
    columns = ["parent", "child", "sign", "p_against", "p_for", "verdict", "flattered"]
    return pd.DataFrame(rows, columns=columns).set_index(columns[:2])


def is_ready(network: Network, arrow: Arrow) -> bool:
    """Whether `verdict` would answer at once."""
    family, at = _fair(network, arrow)
    return (
        family.counts.size <= _QUICK_CELLS
        or not family.rows
        or bool(network.unordered(*arrow.ends))
        or network.memo.get(_key(network, family, at)) is not None
    )


def locate(network: Network, arrow: Arrow) -> tuple[Family, int]:
    """The arrow's family, and its parent's axis there."""
    family = network.family(arrow.child)
    return family, [parent.name for parent in family.parents].index(arrow.parent)


def margin(family: Family, at: int) -> np.ndarray:
    """Counts of the child across one parent's levels, over all contexts."""
    return family.counts.sum(axis=tuple(a for a in range(len(family.parents)) if a != at))


def reversed_contexts(family: Family, at: int, most: int) -> tuple[list[Reversal], int]:
    """The best attested reversals of one parent's sign, and how many there are in all."""
    parent, sign = family.parents[at], family.signs[at]
    others = [other for other in family.parents if other is not parent]
    lines = np.moveaxis(family.counts, at, -2).reshape(
        -1, len(parent.labels), len(family.child.labels)
    )
    # Levels with no data are passed over, so that the order is checked through them.
    totals = lines.sum(axis=-1)
    line, level = np.nonzero(totals)
    pair = np.flatnonzero(line[1:] == line[:-1])
    line, low, high = line[pair], level[pair], level[pair + 1]
    pairs = np.stack([lines[line, low], lines[line, high]], axis=1)
    sizes = reversals(estimate(pairs, [sign], "stand", prior=0), [sign]).sum(axis=-1)
    strength = sizes / np.sqrt(1 / totals[line, low] + 1 / totals[line, high])
    found = [index for index in np.argsort(-strength, kind="stable") if sizes[index] > TOLERANCE]

    def describe(index: int) -> Reversal:
        place = np.unravel_index(line[index], [len(other.labels) for other in others])
        return Reversal(
            tuple((o.name, o.labels[code]) for o, code in zip(others, place, strict=True)),
            (parent.labels[low[index]], parent.labels[high[index]]),
            (totals[line[index], low[index]], totals[line[index], high[index]]),
            float(sizes[index]),
        )

    return [describe(index) for index in found[:most]], len(found)


def _is_flattered(network: Network, arrow: Arrow) -> bool:
    rules = ((network.rule(cut), other) for cut, other in (arrow.ends, arrow.ends[::-1]))
    return any(isinstance(rule, Mdl) and rule.against == other for rule, other in rules)


def check(network: Network, arrow: Arrow) -> SignCheck:
    """The check of a signed arrow."""
    found = both_checks(network, arrow)[arrow.sign]
    unconfirmed = arrow.from_data and found.verdict == "supported"
    return replace(found, verdict="from data") if unconfirmed else found


def reweighted_by(network: Network, arrow: Arrow) -> list[str]:
    """The variables that the gaps go with, if the arrow's rows are reweighted for that."""
    return list(map(network.name_of, checked(network, _fair(network, arrow)[0]).headers))


def both_checks(network: Network, arrow: Arrow) -> Mapping[str, SignCheck]:
    family, at = _fair(network, arrow)
    seed = network.project.settings.seed
    return network.memo.remember(
        _key(network, family, at),
        lambda: check_both(checked(network, family).counts, at, seed=seed),
    )


def _fair(network: Network, arrow: Arrow) -> tuple[Family, int]:
    """The arrow's real rows, on levels that no variable learned from another column.

    That goes for the other parents too: MDL's few cuts would leave their effects in the strata.
    """
    family, at = locate(network, arrow)
    rules = unsupervised_rules(network, [*arrow.ends, *family.spec.parents], [family], MAX_CELLS)
    *parents, child = (
        network.variable_under(member.name, rules[member.name]) if member.name in rules else member
        for member in family.members
    )
    return make_family(child, parents, family.signs, network.weights, memo=network.memo), at


def _key(network: Network, family: Family, at: int) -> tuple[object, ...]:
    fair = checked(network, family)
    reweighted = fair.counts.tobytes() if fair.headers else None
    return "sign check", family.digest, reweighted, at, network.project.settings.seed
