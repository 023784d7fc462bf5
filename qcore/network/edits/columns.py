"""Edits of how a column is read, and of what is kept about columns when a project is saved."""

from collections.abc import Sequence
from dataclasses import replace

from qcore.discretise.rules import Levels, Mdl, Rule
from qcore.errors import QcoreError
from qcore.io.tables.order.levels import level_key
from qcore.io.tables.table import AskedKind
from qcore.network.edits.levels import set_rule
from qcore.network.network import Network
from qcore.network.weights import NETICA_COUNT
from qcore.project.project import VERSION, Project


def set_weight(network: Network, name: str | None, kind: str | None = None) -> Project:
    """Choose the weight column or none, and whether it is a "frequency" or a "sampling" weight."""
    has_default = network.data.weight or NETICA_COUNT in network.data.frame
    weight = "" if name is None and has_default else name
    project = replace(
        network.project, weight=weight, weight_kind=kind or network.project.weight_kind
    )
    _ = network.with_project(project).weights
    return project


def set_use(network: Network, name: str, use: bool) -> Project:
    return network.project.with_variable(name, use=use)


def set_kind(network: Network, name: str, kind: AskedKind) -> Project:
    """Read a column as another kind. Its rule goes back to the default."""
    project = network.project if name in network.project.declared else set_rule(network, name, None)
    return project.with_reading(kinds={**project.reading.kinds, network.header(name): kind})


def set_missing(network: Network, name: str, values: Sequence[str]) -> Project:
    """Declare the values that stand for a gap in one column; they stop being levels."""
    project, spec = network.project, network.project.spec(name)
    if network.has_default_levels(name):
        # Saving spells a default out. It must follow the new reading all the same.
        project = set_rule(network, name, None)
    elif isinstance(spec.rule, Levels) and not spec.declared and network.rule(name) == spec.rule:
        gaps = set(map(level_key, values))
        groups = {
            label: kept
            for label, group in spec.rule.groups
            if (kept := [value for value in group if level_key(value) not in gaps])
        }
        project = set_rule(network, name, Levels(groups, spec.rule.ordered))
    missing = {**project.reading.column_missing, network.header(name): tuple(values)}
    return project.with_reading(column_missing={n: words for n, words in missing.items() if words})


def forget_absent(network: Network) -> Project:
    """Drop the arrows, levels and weights of columns that the file does not have."""
    project = network.project
    present = {*network.headers, *project.declared}
    absent = (project.spec(name) for name in project.rules if name not in present)
    return replace(
        project.with_specs(replace(spec, rule=None, level_ids=()) for spec in absent),
        weight=project.weight if not project.weight or project.weight in present else None,
        arrows=tuple(arrow for arrow in project.arrows if present.issuperset(arrow.ends)),
    )


def rules_in_force(network: Network) -> dict[str, Rule]:
    """The rules, defaults spelled out, of the nodes and of whatever they are cut against."""
    rules: dict[str, Rule] = {}
    waiting = list(network.nodes)
    for name in waiting:
        try:
            rules[name] = rule = network.variable(name).rule
        except QcoreError:
            continue  # the pages say what is wrong with it; the rest can still be saved
        if isinstance(rule, Mdl) and rule.against not in waiting:
            waiting.append(rule.against)
    return rules


def pin_defaults(network: Network) -> Project:
    """Write the nodes' default rules into the project, so that they outlast this file."""
    pinned = []
    for name, rule in rules_in_force(network).items():
        spec = network.project.spec(name)
        if spec.rule is None or (isinstance(spec.rule, Levels) and not spec.declared):
            ids = spec.level_ids if network.rule(name) == spec.rule else ()
            pinned.append(replace(spec, rule=rule, level_ids=ids))
    return replace(network.project.with_specs(pinned), saved_version=VERSION)
