"""Where a project of format 1 meets a reading that has been corrected since it was saved."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from qcore.discretise.cuts import quantiles_and_spares
from qcore.discretise.labels import as_numbers, kind_of
from qcore.discretise.rules import Levels, Quantiles, Rule
from qcore.io.tables.values.numbers import parse_number
from qcore.notes import quote

if TYPE_CHECKING:
    from qcore.network.network import Network
    from qcore.network.variables import Variables


def is_outdated(network: "Variables", name: str, rule: Rule) -> bool:
    """Whether saved levels are the bare numbers of a column that now keeps its words too.

    Levels that the user merged or reordered stay, for as long as they still match a value.
    """
    if not (network.project.migrated and isinstance(rule, Levels) and _is_revised(network, name)):
        return False
    column, values = network.column(name), [v for _, group in rule.groups for v in group]
    numbers = [number for value in values if (number := parse_number(value)) is not None]
    if kind_of(column) != "words" or not values or len(numbers) < len(values):
        return False
    as_read = len(values) == len(rule.groups) and numbers == sorted(numbers)
    return as_read or set(values).isdisjoint(column.cat.categories)


def changes(network: "Network") -> Iterator[str]:
    """What differs in the nodes' levels, beside what the reader has noted."""
    for name in (name for name in network.nodes if name in network.headers):
        rule, column = network.rule(name), network.column(name)
        if isinstance(rule, Quantiles):
            if quantiles_and_spares(as_numbers(column), rule.bins, network.weights)[1]:
                yield f"Tied values cost “{name}” fewer of its bins."
        elif isinstance(rule, Levels) and kind_of(column) == "words" and column.cat.ordered:
            read = list(column.cat.categories)
            saved = [value for _, group in rule.groups for value in group if value in read]
            if (
                rule.ordered
                and _is_revised(network, name)
                and saved != sorted(saved, key=read.index)
            ):
                yield (
                    f"“{name}” keeps its saved order, {' < '.join(map(quote, saved))}, though its "
                    f"words suggest {' < '.join(map(quote, read))}. Check its signs."
                )


def _is_revised(network: "Variables", name: str) -> bool:
    header = network.header(name)
    return any(note.revised and note.column == header for note in network.data.records)
