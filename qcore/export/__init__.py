"""Taking the network away: one module a format."""

from collections.abc import Callable
from dataclasses import dataclass

from qcore.errors import QcoreError
from qcore.export import bif, net, xdsl, xmlbif
from qcore.export.nodes import Node, nodes
from qcore.model.network import Network


@dataclass(frozen=True)
class Format:
    title: str
    extension: str
    write: Callable[[list[Node]], str]


FORMATS = {
    "xmlbif": Format("XMLBIF", "bifxml", xmlbif.write),
    "bif": Format("BIF", "bif", bif.write),
    "net": Format("Hugin NET", "net", net.write),
    "xdsl": Format("GeNIe XDSL", "xdsl", xdsl.write),
}


def network_text(network: Network, format: str = "xmlbif", method: str | None = None) -> str:
    """The whole network, roots included, as "xmlbif", "bif", "net" or "xdsl". Save it as UTF-8.

    XMLBIF keeps names and labels as they are. The others need plain identifiers, and carry the
    real names beside them.
    """
    if format not in FORMATS:
        raise QcoreError(f"The format must be one of {', '.join(FORMATS)}: not {format!r}.")
    if not network.nodes:
        raise QcoreError("The network has no arrows, so there is nothing to export. Draw one.")
    return FORMATS[format].write(nodes(network, method or network.project.settings.method))
