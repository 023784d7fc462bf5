"""Edits of how a variable gets its levels."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from qcore.discretise.fitting import own_values
from qcore.discretise.rules import Cuts, Levels, Mdl, Quantiles, Rule, merged_label
from qcore.errors import QcoreError
from qcore.io.tables.order.levels import level_key
from qcore.network.edits.variables import with_new_names
from qcore.network.network import Network
from qcore.notes import quoted
from qcore.project.project import Project


def set_rule(network: Network, name: str, rule: Rule | None) -> Project:
    """Change how a column is cut; None restores its default. Arrows stay as they are."""
    project = network.project
    if rule is None and name in project.declared:
        raise QcoreError(f"“{name}” has no default to go back to. Change its levels instead.")
    rules = {n: r for n, r in {**project.rules, name: rule}.items() if r is not None}
    tuned = [n for n in project.tuned if n != name] + [name] * _keeps_mdl_cut(network, name, rule)
    project = replace(project, rules=rules, tuned=tuple(tuned))
    if rule is not None:
        network.with_project(project).variable(name)
    return project


def _keeps_mdl_cut(network: Network, name: str, rule: Rule | None) -> bool:
    """Whether cuts by hand take over from cuts that were fitted to another column."""
    if not isinstance(rule, Cuts) or not network.is_supervised(name):
        return False
    return not set(rule.points).isdisjoint(network.variable(name).cuts)


def name_bins(network: Network, name: str, labels: Sequence[str] | None) -> Project:
    """Name a variable's bins from low to high, or with None show their ranges."""
    variable = network.variable(name)
    if isinstance(variable.rule, Levels):
        raise QcoreError(f"“{name}” has its own values as levels. Rename them one by one.")
    if labels is not None and len(labels) != len(variable.labels):
        raise QcoreError(
            f"“{name}” has {len(variable.labels)} bins, so it needs that many names, not "
            f"{len(labels)}."
        )
    names = None if labels is None else tuple(label.strip() for label in labels)
    rule = variable.rule
    if isinstance(rule, Quantiles) and names and len(names) != rule.bins:
        rule = Cuts(variable.cuts)  # ties left fewer bins than the rule would have to name
    project = set_rule(network, name, replace(rule, labels=names))
    now = network.with_project(project).levels(name)
    return with_new_names(project, name, name, dict(zip(variable.labels, now, strict=True)))


def likely_target(network: Network, name: str) -> str:
    """The column that `name` is most likely to be cut against: its child, or what others use."""
    rules, usable = network.project.rules, network.headers.keys() & network.names
    for other in (
        *(arrow.child for arrow in network.arrows if arrow.parent == name),
        *(rule.against for rule in rules.values() if isinstance(rule, Mdl)),
        *rules,
        *network.names,
    ):
        with contextlib.suppress(QcoreError):
            if other != name and other in usable and network.variable(other):
                replace(network.project, rules={**rules, name: Mdl(other)})
                return other
    raise QcoreError(f"MDL needs another column to cut “{name}” against, and none is free.")


def order_levels(network: Network, name: str, labels: Sequence[str]) -> Project:
    """Put all levels in the given order, from low to high. This also places new values.

    That must change no imported probability, so the signs in such tables turn with the order, or
    become ? where the new order is no reversal.
    """
    groups = level_groups(network, name)
    if left := [label for label in groups if label not in labels]:
        raise QcoreError(f"Give every level of “{name}” a place. Still to pick: {quoted(left)}.")
    project = set_rule(network, name, Levels({label: groups[label] for label in labels}, True))
    if list(labels) == list(groups):
        return project
    turned = {"+": "-", "-": "+"} if list(labels) == list(groups)[::-1] else {}
    imported = {table.child for table in project.tables}
    arrows = (
        replace(a, sign=turned.get(a.sign, "?")) if name in a.ends and a.child in imported else a
        for a in project.arrows
    )
    return replace(project, arrows=tuple(arrows))


def set_ordered(network: Network, name: str, ordered: bool) -> Project:
    return set_rule(network, name, Levels(level_groups(network, name), ordered))


def merge_levels(network: Network, name: str, labels: Sequence[str], label: str = "") -> Project:
    """Make one level of several, where the first of them stood. One level alone is renamed."""
    if not labels:
        raise QcoreError("Pick the levels to merge, or one level to rename.")
    groups = level_groups(network, name)
    picked = [old for old in groups if old in labels]
    values = tuple(value for old in picked for value in groups[old])
    label = label.strip() or merged_label(tuple(picked))
    if label in groups and label not in picked:
        raise QcoreError(f"“{name}” already has a level “{label}”. Choose another name.")
    merged = {
        (label if old == picked[0] else old): (values if old == picked[0] else group)
        for old, group in groups.items()
        if old not in picked[1:]
    }
    project = set_rule(network, name, Levels(merged, network.variable(name).ordered))
    return with_new_names(project, name, name, {picked[0]: label} if len(picked) == 1 else {})


def merge_rare(network: Network, name: str, keep: int) -> Project:
    """Keep the `keep` commonest values of a column, and make one level of the rest."""
    values, index = own_values(network.values(name))
    counts = np.bincount(index + 1, network.weights, len(values) + 1)[1:]
    ranked = [values[at] for at in np.argsort(-counts, kind="stable")]
    return set_rule(network, name, Levels([*ranked[:keep], ranked[keep:]], False))


def level_groups(network: Network, name: str) -> dict[str, tuple[str, ...]]:
    """A variable's levels and their values, followed by the values that have no level yet."""
    variable = network.variable(name)
    if not isinstance(variable.rule, Levels):
        raise QcoreError(f"The bins of “{name}” follow its numbers, from low to high.")
    groups = dict(variable.rule.groups)
    for value in variable.unplaced:
        groups[value] = (*groups.get(value, ()), value)
    return groups


def set_kind(network: Network, name: str, kind: Any) -> Project:
    """Read a column as another kind. Its rule goes back to the default."""
    project = network.project if name in network.project.declared else set_rule(network, name, None)
    kinds = {**project.reading.kinds, network.header(name): kind}
    return replace(project, reading=replace(project.reading, kinds=kinds))


def set_missing(network: Network, name: str, values: Sequence[str]) -> Project:
    """Declare the values that stand for a gap in one column; they stop being levels."""
    project, rule = network.project, network.project.rules.get(name)
    declared = {**project.reading.column_missing, network.header(name): tuple(values)}
    reading = replace(project.reading, column_missing={n: v for n, v in declared.items() if v})
    if network.has_default_levels(name):
        # Saving spells a default out. It must follow the new reading all the same.
        project = set_rule(network, name, None)
    elif isinstance(rule, Levels) and name not in project.declared:
        gaps = set(map(level_key, values))
        groups = {
            label: [v for v in group if level_key(v) not in gaps] for label, group in rule.groups
        }
        rule = Levels({label: group for label, group in groups.items() if group}, rule.ordered)
        project = replace(project, rules={**project.rules, name: rule})
    return replace(project, reading=reading)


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
    project, in_force = network.project, rules_in_force(network)
    chosen = {
        name: rule
        for name, rule in project.rules.items()
        if name not in in_force or not isinstance(rule, Levels) or name in project.declared
    }
    return replace(project, rules={**in_force, **chosen})
