"""Edits of which variables there are, what they are called and what part each column plays."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from qcore.discretise.rules import Levels, Mdl
from qcore.errors import QcoreError
from qcore.network.network import Network
from qcore.project.project import Project

T = TypeVar("T")


def set_positions(network: Network, positions: Mapping[str, tuple[float, float]]) -> Project:
    return replace(network.project, positions=dict(positions))


def set_settings(network: Network, **changes: Any) -> Project:
    return replace(network.project, settings=replace(network.project.settings, **changes))


def set_weight(network: Network, name: str | None, kind: str | None = None) -> Project:
    """Choose the weight column, and whether it is a "frequency" or a "sampling" weight."""
    project = replace(network.project, weight=name, weight_kind=kind or network.project.weight_kind)
    _ = network.with_project(project).weights
    return project


def set_use(network: Network, name: str, use: bool) -> Project:
    return replace(network.project, use={**network.project.use, name: use})


def add_variable(
    network: Network, name: str, labels: Sequence[str], ordered: bool = True
) -> Project:
    """Declare a variable that no column holds, with its levels from low to high."""
    project, name = network.project, _free_name(network, name)
    labels = [label.strip() for label in labels if label.strip()]
    if len(labels) < 2:
        raise QcoreError(f"“{name}” needs at least two levels, such as no and yes.")
    rules = {**project.rules, name: Levels(labels, ordered)}
    return replace(project, declared=(*project.declared, name), rules=rules)


def remove_variable(network: Network, name: str) -> Project:
    """Delete a variable and its arrows. A column is left out instead, and can be brought back.

    Its own judgements go with it. Those of its children lie dormant.
    """
    project = network.project
    use = _without(project.use, name) | ({name: False} if name in network.headers else {})
    project = replace(
        project,
        use=use,
        arrows=tuple(arrow for arrow in project.arrows if name not in arrow.ends),
        positions=_without(project.positions, name),
        judgements=tuple(elicited for elicited in project.judgements if elicited.child != name),
        tables=tuple(elicited for elicited in project.tables if elicited.child != name),
    )
    if name not in project.declared:
        return project
    return replace(
        project,
        declared=tuple(other for other in project.declared if other != name),
        rules=_without(project.rules, name),
        titles=_without(project.titles, name),
        columns=project.columns if name in network.headers else _without(project.columns, name),
    )


def rename_variable(network: Network, name: str, new_name: str) -> Project:
    """Give a variable another name everywhere. Its column, if any, keeps its header."""
    if new_name.strip() == name:
        return network.project
    header = network.headers.get(name, network.project.columns.get(name))
    new_name = _free_name(network, new_name, header)
    project = with_new_names(network.project, name, new_name, {})
    columns = _without(project.columns, name)
    if header not in (None, new_name):
        columns[new_name] = header

    def new(old: str) -> str:
        return new_name if old == name else old

    def rekeyed(by_name: Mapping[str, T]) -> dict[str, T]:
        return {new(key): value for key, value in by_name.items()}

    rules = {
        key: replace(rule, against=new(rule.against)) if isinstance(rule, Mdl) else rule
        for key, rule in project.rules.items()
    }
    return replace(
        project,
        weight=project.weight and new(project.weight),
        use=rekeyed(project.use),
        rules=rekeyed(rules),
        arrows=tuple(replace(a, parent=new(a.parent), child=new(a.child)) for a in project.arrows),
        positions=rekeyed(project.positions),
        declared=tuple(map(new, project.declared)),
        columns=columns,
        titles=_without(project.titles, name),
        tuned=tuple(map(new, project.tuned)),
    )


def with_new_names(
    project: Project, name: str, new_name: str, levels: Mapping[str, str]
) -> Project:
    """Carry the judgements and imported tables over to a variable's new name or labels."""
    return replace(
        project,
        judgements=tuple(b.renamed(name, new_name, levels) for b in project.judgements),
        tables=tuple(b.renamed(name, new_name, levels) for b in project.tables),
    )


def forget_absent(network: Network) -> Project:
    """Drop what was decided about columns that the file does not have."""
    project = network.project
    present = {*network.headers, *project.declared}
    return replace(
        project,
        weight=project.weight if project.weight in present else None,
        arrows=tuple(arrow for arrow in project.arrows if present.issuperset(arrow.ends)),
        rules={name: rule for name, rule in project.rules.items() if name in present},
    )


def _free_name(network: Network, name: str, own_header: str | None = None) -> str:
    project, name = network.project, " ".join(name.split())
    if not name:
        raise QcoreError("Give the variable a name.")
    drawn = (end for arrow in project.arrows for end in arrow.ends)
    taken = {*network.headers, *network.data.frame, *project.columns, *project.rules, *drawn}
    if name in taken and (name != own_header or name in project.declared):
        raise QcoreError(f"There is already a variable or a column “{name}”. Choose another name.")
    return name


def _without(by_name: Mapping[str, T], name: str) -> dict[str, T]:
    return {key: value for key, value in by_name.items() if key != name}
