"""The network as the writers want it: nodes with identifiers, tables and positions."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from qcore.errors import QcoreError
from qcore.inference.bayesnet import BayesNet
from qcore.io.networks.contents import NetworkFile
from qcore.io.networks.syntax.words import escaped, identifiers, plain


@dataclass(frozen=True, eq=False)
class Entry:
    """`table` is shaped (*parent levels, levels). `title` and `cuts` may be empty."""

    name: str
    title: str
    labels: tuple[str, ...]
    id: str
    state_ids: tuple[str, ...]
    parents: tuple["Entry", ...] = field(repr=False)
    table: np.ndarray
    cuts: tuple[float, ...]
    x: int
    y: int
    judgements: tuple[str, ...]

    def rows(self) -> Iterator[tuple[tuple[str, ...], np.ndarray]]:
        """Each configuration of the parents' states, last parent fastest, with its row."""
        states = itertools.product(*(parent.state_ids for parent in self.parents))
        return zip(states, self.table.reshape(-1, len(self.labels)), strict=True)


def constants(net: BayesNet) -> list[str]:
    """The variables with one level. GeNIe and bnlearn refuse them, and no answer needs them."""
    return [name for name, node in net.items() if len(node.labels) == 1]


def entries(file: NetworkFile) -> list[Entry]:
    """Every node but the constants, parents first."""
    made: dict[str, Entry] = {}
    left_out = set(constants(file.net))
    for at, (name, node_id) in enumerate(
        zip(file.net, identifiers(list(file.net), "v"), strict=True)
    ):
        if name in left_out:
            continue
        node = file.net[name]
        x, y = file.positions.get(name, (20 + 200 * (at % 6), 20 + 100 * (at // 6)))
        made[name] = Entry(
            name,
            file.titles.get(name, ""),
            node.labels,
            node_id,
            identifiers(node.labels, "s"),
            tuple(made[parent] for parent in node.parents if parent not in left_out),
            node.table.squeeze(),
            file.cuts.get(name, ()),
            round(x),
            round(y),
            tuple(" ".join(line.split()) for line in file.judgements.get(name, ())),
        )
    if not made:
        raise QcoreError(
            "Every variable has one level only, so there is nothing to export. Give them more."
        )
    return list(made.values())


def numbers(row: Iterable[float], separator: str = " ") -> str:
    """Numbers at full precision, with no exponent."""
    return separator.join(np.format_float_positional(value + 0.0, trim="0") for value in row)


def nested(table: np.ndarray, separator: str, indent: str) -> str:
    """A table in parentheses, a pair for each axis, and a row a line."""
    if table.ndim == 1:
        return f"({numbers(table, f'{separator} ')})"
    parts = (nested(part, separator, indent) for part in table)
    return "(" + f"{separator}\n{indent}".join(parts) + ")"


def comments(marker: str, entry: Entry, *, in_ascii: bool) -> list[str]:
    """The lines above a node that give its judgements, its title, and its real name and labels."""
    also = "[^ -~]" if in_ascii else r"[^\S ]"
    labels = " | ".join(escaped(label, also) for label in entry.labels)
    title = [f"{marker} title: {escaped(entry.title, also)}"] if entry.title else []
    judged = (f"{marker} {escaped(plain(line, ''))}" for line in entry.judgements)
    return [*judged, *title, f"{marker} {escaped(entry.name, f'{also}|:(?= |$)')}: {labels}"]
