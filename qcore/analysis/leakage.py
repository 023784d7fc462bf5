"""Levels on which to weigh evidence. Cuts that MDL fitted to these rows make noise look real."""

import math
from collections.abc import Iterable, Sequence

from qcore.discretise.rules import Quantiles, Rule
from qcore.network.family import Family
from qcore.network.network import Network


def unsupervised_rules(
    network: Network, names: Iterable[str], families: Sequence[Family], most_cells: int
) -> dict[str, Rule]:
    """A rule that sees no other column, for each of these variables whose cuts have.

    It is the default rule, unless that would make one of the families grow past `most_cells`. Then
    it is as many quantile bins as the variable has now. Earlier names have the first claim.
    """
    sizes = {member.name: len(member.labels) for family in families for member in family.members}
    rules: dict[str, Rule] = {}
    for name in filter(network.is_supervised, dict.fromkeys(names)):
        default, now = network.default_rule(name), sizes[name]
        sizes[name] = len(network.variable_under(name, default).labels)
        tables = (f.spec.members for f in families if name in f.spec.members)
        too_large = any(math.prod(sizes[n] for n in members) > most_cells for members in tables)
        rules[name] = default
        if too_large and sizes[name] > now:
            rules[name], sizes[name] = Quantiles(now), now
    return rules
