"""The part of opening an older project that needs its data."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from qcore.discretise.cuts import quantiles_and_spares
from qcore.discretise.labels import as_numbers, kind_of
from qcore.discretise.rules import Levels, Quantiles
from qcore.errors import QcoreError
from qcore.network.network import Network
from qcore.notes import quote
from qcore.project.priors import ElicitedPrior


def upgraded(network: Network) -> Network:
    """Tie a version-2 project's priors to the ids of the bins that they apply to.

    That version tied a prior to a bin by its range or by its name, whichever it had at the time.
    Names alone mean, in a declared variable, that the levels were words before they were bins.
    """
    project = network.project
    if project.saved_version != 2:
        return network
    ties = {(variable, ids) for prior in project.priors for variable, ids in prior.levels}
    renamed = {}
    for variable in sorted({variable for variable, _ in ties}):
        spec = project.spec(project.name_of(variable))
        try:
            scale = network.variable(spec.name).scale
        except QcoreError:
            continue
        if not scale.ranges or spec.level_ids:
            continue
        own, ids = [levels for other, levels in ties if other == variable], scale.level_ids
        if spec.declared and ids != scale.labels and set(scale.labels) in map(set, own):
            project, ids = project.with_variable(spec.name, level_ids=scale.labels), scale.labels
        meant = dict(zip((*scale.labels, *scale.level_ids), ids + ids, strict=True))
        for levels in own:
            if sorted(meant.get(level, "") for level in levels) == sorted(ids):
                renamed[variable, levels] = meant
    project = replace(project, priors=tuple(_retied(prior, renamed) for prior in project.priors))
    return network if project == network.project else network.with_project(project)


def _retied(
    prior: ElicitedPrior, renamed: Mapping[tuple[str, tuple[str, ...]], Mapping[str, str]]
) -> ElicitedPrior:
    new = {variable: renamed.get((variable, ids), {}) for variable, ids in prior.levels}
    if not any(new.values()):
        return prior
    levels = tuple((v, tuple(new[v].get(id, id) for id in ids)) for v, ids in prior.levels)
    row = prior.row and tuple(new[v].get(id, id) for v, id in prior.given.items())
    return replace(prior, levels=levels, row=row)


def changes(network: Network) -> Iterator[str]:
    """How the nodes' levels differ from version 1's, beside what the reader has noted."""
    for name in (name for name in network.nodes if name in network.headers):
        rule, column = network.rule(name), network.column(name)
        if isinstance(rule, Quantiles):
            if quantiles_and_spares(as_numbers(column), rule.bins, network.weights)[1]:
                yield f"Tied values cost “{name}” fewer of its bins."
        elif isinstance(rule, Levels) and kind_of(column) == "words" and column.cat.ordered:
            read = list(column.cat.categories)
            saved = [value for _, group in rule.groups for value in group if value in read]
            if rule.ordered and network.is_revised(name) and saved != sorted(saved, key=read.index):
                yield (
                    f"“{name}” keeps its saved order, {' < '.join(map(quote, saved))}, though its "
                    f"words suggest {' < '.join(map(quote, read))}. Check its signs."
                )
