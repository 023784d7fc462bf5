"""Networks that begin as somebody's tables: read from a file, then updated with signs and data."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import pandas as pd

from qcore.checks import listed
from qcore.discretise.fitting import declared_scale
from qcore.discretise.rules import Cuts, Levels, Rule
from qcore.discretise.scale import Scale
from qcore.errors import QcoreError
from qcore.inference.bayesnet import BayesNet
from qcore.io.networks import files
from qcore.io.networks.contents import NetworkFile
from qcore.io.source import Source, source_bytes
from qcore.io.tables.table import Table
from qcore.network import attach, edits
from qcore.network.fitting import as_arrow, as_table
from qcore.network.network import Network, check_network, check_nodes
from qcore.notes import quoted
from qcore.project.datafile import DataFile
from qcore.project.priors import ElicitedPrior
from qcore.project.project import Arrow, Project


def read_network(source: Source) -> Network:
    """Open a network in BIF, XMLBIF, Hugin NET, GeNIe XDSL or Netica DNE.

    `source` is a path, bytes or a binary file, and its content shows the format. Levels keep the
    file's order, which counts as low to high. No arrow has a sign yet, so the tables are the
    file's under every estimator. `notes` say what was rescaled or left out.

    Raises `QcoreError`, with the line and the cause, for a file that is damaged or too large, or
    whose tables depend on a node that is not a discrete chance node.

    >>> text = b'''network n {} variable rain { type discrete [2] { no, yes }; }
    ...            probability (rain) { table 0.75, 0.25; }'''
    >>> read_network(text).table("rain").to_numpy().tolist()
    [[0.75, 0.25]]
    """
    return Network(None, _project(files.read(source_bytes(source)), Project()))


def open_file(name: str, content: bytes) -> tuple[DataFile, Project, tuple[str, ...]]:
    """The dashboard's work for a network file, and the notes on reading it."""
    project = _project(files.read(content), Project.new())
    return DataFile.blank(name), project, project.remarks


def update(
    network: Network,
    data: pd.DataFrame | Table | None = None,
    *,
    signs: Iterable[Sequence[str]] = (),
    worth: float = 10,
    gaps: str = "em",
) -> Network:
    """A new network, with this one's tables as its prior, under signs and given data.

    A row p of a table counts as the cases `worth`·p. Without signs that is Dirichlet updating:
    the row becomes (worth·p + counts) / (worth + n), and stays p where no case touches it. With
    signs, the network's estimator then makes the table obey them; with no data, it gives the
    nearest table that does.

    Parameters
    ----------
    data
        Columns are matched to nodes, and values to levels, whatever their case or punctuation.
        `notes` list what found no match, and counts as missing.
    signs
        Each is (parent, sign, child), for an arrow of the network. Other arrows keep their signs.
    gaps
        "em" learns from every row, and "drop" only from those that are complete for a table.
    """
    check_network(network)
    old = network.project
    labels = {name: network.levels(name) for name in network.nodes}
    project = Project(
        rules={name: _fixed(network.variable(name).scale) for name in network.nodes},
        arrows=_signed(network, signs),
        positions=old.positions,
        settings=replace(old.settings, worth=worth, gaps=gaps),
        declared=network.nodes,
        columns={n: h for n, h in network.headers.items() if n in labels and n != h},
        titles=old.titles,
        tables=_tables(network.bayes_net(), labels),
        remarks=() if network.has_data else old.remarks,
    )
    if data is None:
        return Network(None, project)
    table = as_table(data)
    weight = network.headers.get(old.weight or "")
    if weight in table.frame:
        project = replace(project, weight=weight, weight_kind=old.weight_kind)
    return _matched(Network(table, project))


def _signed(network: Network, signs: Iterable[Sequence[str]]) -> tuple[Arrow, ...]:
    arrows = {arrow.ends: arrow for arrow in network.arrows}
    for arrow in map(as_arrow, listed(signs, "The signs")):
        check_nodes(network, arrow.ends)
        if arrow.ends not in arrows:
            raise QcoreError(
                f"There is no arrow from “{arrow.parent}” to “{arrow.child}” to give a sign. "
                f"The parents of “{arrow.child}” are {quoted(network.parents(arrow.child), 12)}."
            )
        edits.check_sign_allowed(network, arrow)
        arrows[arrow.ends] = replace(arrows[arrow.ends], sign=arrow.sign)
    return tuple(arrows.values())


def _matched(network: Network) -> Network:
    network = network.with_project(attach.match(network))
    if not any(network.variable(name).counts.any() for name in network.nodes):
        raise QcoreError(
            f"Nothing in the data matches the network. Its variables are {quoted(network.nodes)}, "
            f"and the columns are {quoted(list(network.data.frame))}. Give the columns the "
            "variables' names, and their values the names of the levels."
        )
    remarks = (*network.project.remarks, *attach.leftovers(network))
    return network.with_project(replace(network.project, remarks=remarks))


def _project(file: NetworkFile, start: Project) -> Project:
    rules = {name: _rule(file, name) for name in file.net}
    meanings = {name: declared_scale(name, rule).meanings for name, rule in rules.items()}
    return replace(
        start,
        rules=rules,
        arrows=tuple(Arrow(p, "?", name) for name, node in file.net.items() for p in node.parents),
        positions=dict(file.positions),
        declared=tuple(file.net),
        titles=dict(file.titles),
        tables=_tables(file.net, meanings),
        remarks=file.notes,
    )


def _rule(file: NetworkFile, name: str) -> Rule:
    labels = file.net[name].labels
    if cuts := file.cuts.get(name):
        # "Below 5.000000000000001" is how a file says "up to 5".
        below = [math.nextafter(cut, -math.inf) for cut in cuts]
        right = len(repr(below)) < len(repr(list(cuts)))
        return Cuts(below if right else cuts, labels, right)
    pairs = zip(labels, file.codes.get(name, labels), strict=True)
    return Levels({label: [label] if code in labels else [label, code] for label, code in pairs})


def _fixed(scale: Scale) -> Rule:
    """A rule that gives this scale, whatever the data."""
    if isinstance(scale.rule, Levels):
        return scale.rule
    return Cuts(scale.cuts, scale.labels, scale.right)


def _tables(net: BayesNet, levels: Mapping[str, tuple[str, ...]]) -> tuple[ElicitedPrior, ...]:
    return tuple(
        ElicitedPrior(
            tuple((member, levels[member]) for member in (*node.parents, name)),
            None,
            tuple(node.table.ravel().tolist()),
        )
        for name, node in net.items()
    )
