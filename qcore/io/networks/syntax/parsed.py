"""Nodes as a reader finds them, and the checks that make a network of them."""

import heapq
import itertools
import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from qcore.errors import ReadError
from qcore.inference.bayesnet import Node
from qcore.io.networks.contents import MAX_NODES, MAX_PARENTS, MAX_TOTAL_CELLS, NetworkFile, damaged
from qcore.io.networks.syntax.tables import floats
from qcore.io.networks.syntax.tokens import Values
from qcore.io.networks.syntax.words import stands_for, unescaped
from qcore.limits import MAX_CELLS, MAX_LEVELS
from qcore.notes import counted, quote, quoted

CHANCE = "chance"
Shape = tuple[int, ...]
_COORDINATE = re.compile(r"[-+]?\d{1,9}(?:\.\d*)?(?:[eE][-+]?\d)?")
_ONLY_CHANCE = "qcore takes discrete chance nodes only: convert or remove"


@dataclass(eq=False)
class Draft:
    """A node in the file's own terms. `name` and `labels` are set where they differ from those.

    `table` is called only once its shape is known to be within the limits.
    """

    id: str
    line: int
    kind: str = CHANCE
    states: Sequence[str] = ()
    parents: Sequence[str] = ()
    table: Callable[[Shape], np.ndarray] | None = None
    name: str = ""
    labels: Sequence[str] = ()
    title: str = ""
    position: tuple[float, float] | None = None
    edges: Sequence[float] = ()

    def place(self, coordinates: Sequence[str]) -> None:
        """Take a point, or a rectangle's middle. A position that is neither is passed over."""
        if len(coordinates) in (2, 4) and all(map(_COORDINATE.fullmatch, coordinates)):
            x, y = np.array(coordinates, float).reshape(-1, 2).mean(0).tolist()
            self.position = x, y

    def take_ranges(self, edges: Values) -> None:
        """Make the node one of ranges between these edges, and name those that have no name."""
        self.edges = floats(edges, self.id).tolist()
        pairs = list(itertools.pairwise(self.edges))
        is_sorted = self.edges in (sorted(self.edges), sorted(self.edges, reverse=True))
        if not pairs or not is_sorted or not all(map(math.isfinite, self.edges[1:-1])):
            raise damaged(edges.line, f"the ranges of {quote(self.id)} are not in order.")
        self.name_states([_range(*sorted(pair)) for pair in pairs], edges.line)

    def name_states(self, defaults: Sequence[str], line: int) -> None:
        """Give these names to the states that have none."""
        if self.states and len(self.states) != len(defaults):
            raise damaged(
                line,
                f"{quote(self.id)} has {counted(len(self.states), 'level')}, "
                f"but values or ranges for {len(defaults)}.",
            )
        self.states = [a or b for a, b in zip(self.states or defaults, defaults, strict=True)]

    def restore(self, name: str, labels: Sequence[str]) -> bool:
        """Take the real name and labels that qcore wrote, unless the node was changed since."""
        if len(labels) != len(self.states) or not stands_for(self.id, name, "v"):
            return False
        if not all(stands_for(*pair, "s") for pair in zip(self.states, labels, strict=True)):
            return False
        self.name, self.labels = name, labels
        return True

    def restore_from(self, comments: Sequence[str]) -> bool:
        """Read what `writing.comments` wrote above the node."""
        above, last = ("", "", *(comment.partition(" ")[2].rstrip() for comment in comments))[-2:]
        for colon in itertools.islice(re.finditer(": ", last), 5):
            labels = [unescaped(label) for label in last[colon.end() :].split(" | ", MAX_LEVELS)]
            if self.restore(unescaped(last[: colon.start()]), labels):
                if above.startswith("title: "):
                    self.title = unescaped(above.removeprefix("title: "))
                return True
        return False


@dataclass
class Drafts:
    """The nodes of a file by identifier, in its order, and the reader's notes."""

    nodes: dict[str, Draft] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def add(self, node_id: str, line: int, kind: str = CHANCE) -> Draft:
        if not node_id.strip():
            raise damaged(line, "a node has no name.")
        if first := self.nodes.get(node_id):
            raise damaged(line, f"there is a node {quote(node_id)} already, on line {first.line}.")
        if len(self.nodes) == MAX_NODES:
            raise damaged(line, f"the network passes the limit of {MAX_NODES:,} nodes.")
        self.nodes[node_id] = Draft(node_id, line, kind)
        return self.nodes[node_id]

    def define(self, node_id: str, parents: Sequence[str], line: int) -> Draft:
        """The node whose table starts on this line, with its parents set."""
        if node_id not in self.nodes:
            raise damaged(line, f"this table is for {quote(node_id)}, but there is no such node.")
        draft = self.nodes[node_id]
        if draft.table is not None:
            raise damaged(line, f"{quote(node_id)} has a table already, on line {draft.line}.")
        draft.parents, draft.line = parents, line
        return draft

    def assemble(self) -> NetworkFile:
        """The network, or a refusal that names the line and the cause."""
        kept = self._chance_nodes()
        shapes = self._shapes(kept)
        names = {draft.id: draft.name or draft.id for draft in kept}
        if len(set(names.values())) < len(names):
            names = {draft.id: draft.id for draft in kept}
        turned = [draft.id for draft in kept if draft.edges and draft.edges[0] > draft.edges[-1]]
        net, titles, positions, cuts, codes, rounded = {}, {}, {}, {}, {}, []
        for draft in _parents_first(kept):
            if draft.table is None:
                raise damaged(draft.line, f"{quote(draft.id)} has no table. Give it one.")
            name, table = names[draft.id], draft.table(shapes[draft.id])
            totals = table.sum(-1, keepdims=True)
            table = np.where(abs(totals - 1) > 1e-12, table / totals, table)
            if abs(totals - 1).max() > 1e-5:
                rounded.append(name)
            axes = [at for at, other in enumerate((*draft.parents, draft.id)) if other in turned]
            step = -1 if draft.id in turned else 1
            net[name] = Node(
                tuple(_labels(draft)[::step]),
                tuple(names[parent] for parent in draft.parents),
                np.ascontiguousarray(np.flip(table, tuple(axes))),
            )
            if (title := " ".join(draft.title.split())) not in ("", name):
                titles[name] = title
            if draft.position:
                positions[name] = draft.position
            if len(draft.edges) > 2:
                cuts[name] = _cuts(draft.edges[::step])
            elif not draft.name and net[name].labels != tuple(draft.states[::step]):
                codes[name] = tuple(draft.states[::step])
        if rounded:
            self.notes.append(
                f"Some rows of {quoted(rounded)} were rounded in the file, and did not quite add "
                "up to 1. They were rescaled."
            )
        if turned:
            self.notes.append(
                f"The ranges of {quoted(turned)} were put from low to high. No probability changed."
            )
        return NetworkFile(net, titles, positions, cuts, codes, tuple(self.notes))

    def _chance_nodes(self) -> list[Draft]:
        """Others are left out if no table needs them and they are not most of the network."""
        kept = [draft for draft in self.nodes.values() if draft.kind == CHANCE]
        others = [draft for draft in self.nodes.values() if draft.kind != CHANCE]
        for draft in kept:
            for parent in draft.parents:
                if parent not in self.nodes:
                    cause = f"has the parent {quote(parent)}, but there is no such node."
                    raise damaged(draft.line, f"{quote(draft.id)} {cause}")
                if (needed := self.nodes[parent]).kind != CHANCE:
                    raise damaged(
                        needed.line,
                        f"the table of {quote(draft.id)} depends on {_kinds([needed])}. "
                        f"{_ONLY_CHANCE} it.",
                    )
        if len(others) > len(kept):
            raise damaged(
                others[0].line, f"most of this network is {_kinds(others)}. {_ONLY_CHANCE} them."
            )
        if not kept:
            raise ReadError("This network has no nodes. Choose another file.")
        if others:
            self.notes.append(f"Left out, which changes no other table: {_kinds(others)}.")
        return kept

    def _shapes(self, kept: Sequence[Draft]) -> dict[str, Shape]:
        for draft in kept:
            _check_node(draft)
        shapes, total = {}, 0
        for draft in kept:
            shape = tuple(len(self.nodes[other].states) for other in (*draft.parents, draft.id))
            if (cells := math.prod(shape)) > MAX_CELLS:
                raise damaged(
                    draft.line,
                    f"the table of {quote(draft.id)} would have {cells:,} cells, and the limit is "
                    f"{MAX_CELLS:,}. Give it fewer parents or levels.",
                )
            if (total := total + cells) > MAX_TOTAL_CELLS:
                cause = f"the tables together pass the limit of {MAX_TOTAL_CELLS:,} cells."
                raise damaged(draft.line, cause)
            shapes[draft.id] = shape
        return shapes


def _check_node(draft: Draft) -> None:
    def refuse(cause: str) -> ReadError:
        return damaged(draft.line, f"{quote(draft.id)} {cause}.")

    if not draft.states:
        raise refuse("has no levels")
    if not all(draft.states):
        raise refuse("has a level with no name")
    for what, items, limit in (
        ("level", draft.states, MAX_LEVELS),
        ("parent", draft.parents, MAX_PARENTS),
    ):
        if len(items) > limit:
            raise refuse(f"has {counted(len(items), what)}, and the limit is {limit}")
        if twice := [item for item, times in Counter(items).items() if times > 1]:
            raise refuse(f"has the {what} {quote(twice[0])} twice")


def _labels(draft: Draft) -> Sequence[str]:
    return draft.labels if len(set(draft.labels)) == len(draft.states) else draft.states


def _kinds(drafts: Sequence[Draft]) -> str:
    groups: dict[str, list[str]] = {}
    for draft in drafts:
        groups.setdefault(draft.kind, []).append(draft.id)
    return "; ".join(
        f"the {kind} node{'s' * (len(ids) > 1)} {quoted(ids)}" for kind, ids in groups.items()
    )


def _parents_first(drafts: Sequence[Draft]) -> Iterable[Draft]:
    """As near to the file's order as the arrows allow."""
    children: dict[str, list[int]] = {draft.id: [] for draft in drafts}
    for at, draft in enumerate(drafts):
        for parent in draft.parents:
            children[parent].append(at)
    waiting = [len(draft.parents) for draft in drafts]
    ready, order = [at for at, count in enumerate(waiting) if not count], []
    while ready:
        order.append(drafts[heapq.heappop(ready)])
        for child in children[order[-1].id]:
            waiting[child] -= 1
            if not waiting[child]:
                heapq.heappush(ready, child)
    if stuck := {draft.id: draft for draft, count in zip(drafts, waiting, strict=True) if count}:
        draft, seen = next(iter(stuck.values())), set()
        while draft.id not in seen:
            seen.add(draft.id)
            draft = next(stuck[parent] for parent in draft.parents if parent in stuck)
        raise damaged(draft.line, f"the arrows make a cycle through {quote(draft.id)}. Remove one.")
    return order


def _range(low: float, high: float) -> str:
    if low == high:
        return f"{low:.15g}"
    if math.isinf(low) != math.isinf(high):
        return f"< {high:.15g}" if math.isinf(low) else f"≥ {low:.15g}"
    return f"{low:.15g} to {high:.15g}"


def _cuts(edges: Sequence[float]) -> tuple[float, ...]:
    """An edge that is repeated makes a range of that one value, which ends at the next float."""
    points = list(edges[:1])
    for edge in edges[1:-1]:
        points.append(max(edge, math.nextafter(points[-1], math.inf)))
    return tuple(points[1:])
