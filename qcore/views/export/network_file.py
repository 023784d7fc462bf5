"""The network as a file for another tool."""

import math
from collections.abc import Iterator

import numpy as np

from qcore.checks import one_of
from qcore.errors import QcoreError
from qcore.inference.bayesnet import Node
from qcore.io.networks.contents import NetworkFile
from qcore.io.networks.files import FORMATS
from qcore.io.networks.syntax.writing import constants
from qcore.network.family import Family
from qcore.network.network import Network, check_network
from qcore.notes import quoted
from qcore.views.graph.layout import positions

_FEW_CHILDREN = 8
_BESIDE = "Names become plain identifiers, with yours beside them."
ADVICE = {
    "xmlbif": "For pgmpy, pyAgrum and Weka. It keeps your names and labels as they are.",
    "bif": f"For bnlearn, pgmpy and pyAgrum. {_BESIDE}",
    "net": f"For Hugin, SamIam and gRain. {_BESIDE}",
    "xdsl": f"For GeNIe. {_BESIDE}",
    "dne": f"For Netica. {_BESIDE} Cuts are kept as ranges.",
}


def default_format(file_name: str) -> str:
    """The format that a network came in, to judge by its name, or else XMLBIF."""
    return next((f for f in FORMATS if file_name.lower().endswith(f".{f}")), "xmlbif")


def is_quick(network: Network) -> bool:
    """Whether the report can be written before it is asked for, without holding up the page."""
    return len(network.children) <= _FEW_CHILDREN and not network.uses_em


def network_text(network: Network, format: str = "xmlbif", method: str | None = None) -> str:
    """The whole network as "xmlbif", "bif", "net", "xdsl" or "dne". Save it as UTF-8.

    XMLBIF keeps names and labels as they are. The others need plain identifiers, and carry the
    real names beside them. A variable with one level is left out.
    """
    check_network(network)
    one_of(format, tuple(FORMATS), "The format")
    if not network.nodes:
        raise QcoreError("The network has no arrows, so there is nothing to export. Draw one.")
    return FORMATS[format].write(network_file(network, method))


def network_file(network: Network, method: str | None = None) -> NetworkFile:
    """All that the formats can hold of a network."""
    net, cuts, judged = dict(network.bayes_net(method)), {}, {}
    for family in network.families():
        name, scale = family.child.name, family.child.scale
        net[name] = Node(scale.labels, net[name].parents, _as_given(net[name].table, family))
        judged[name] = list(_judgements(family))
        if scale.cuts and scale.kind == "number":
            cuts[name] = tuple(
                math.nextafter(c, math.inf) if scale.right else c for c in scale.cuts
            )
    return NetworkFile(net, network.project.titles, positions(network), cuts, judgements=judged)


def export_notes(network: Network) -> tuple[str, ...]:
    """What a network file leaves out, beside the signs, which no format holds."""
    names = constants(network.bayes_net())
    note = (
        f"Left out of the network file: {quoted(names)}. Other tools refuse a variable with one "
        "level, and no probability depends on it."
    )
    return (note,) if names else ()


def _as_given(table: np.ndarray, family: Family) -> np.ndarray:
    """An expert's 0.3 that nothing has moved is written so, and not as 0.30000000000000004."""
    for elicited in family.priors:
        given = elicited.table([member.scale for member in family.members])
        table = np.where(abs(table - given).max(-1, keepdims=True) < 1e-14, given, table)
    return table


def _judgements(family: Family) -> Iterator[str]:
    for elicited in family.priors:
        if elicited.row is not None:
            row = elicited.judgement([member.scale for member in family.members])
            given = " and ".join(f"{name} is {label}" for name, label in row.given.items())
            shares = zip(family.child.labels, row.probabilities, strict=True)
            said = ", ".join(f"{label} {share:.3g}" for label, share in shares)
            where = given and f"where {given}, "
            yield f"Judged {where}as if from {row.worth:g} cases: {said}. {row.reason}"
