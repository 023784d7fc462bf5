"""From the scopes of some factors to a tree of cliques, by greedy minimum fill."""

import heapq
import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from qcore.progress import pulse

Scope = tuple[int, ...]

# A variable with more neighbours than this is in a clique that no memory holds.
_MAX_NEIGHBOURS = 30


@dataclass(frozen=True)
class Clique:
    """`own` are the variables that are summed out here, and `shared` those sent to `parent`."""

    own: Scope
    shared: Scope
    parent: int

    @property
    def variables(self) -> Scope:
        return self.own + self.shared


def find_cliques(scopes: Sequence[Scope], sizes: Sequence[int], limit: int) -> list[Clique] | None:
    """The cliques, each before its parent, or None if they have more than `limit` cells in all.

    Every clique lists its variables in the order of their elimination, so any two agree on the
    order of those that they share. The last clique is empty, and joins the parts of a forest.
    """
    rank: dict[int, int] = {}
    around: dict[int, set[int]] = {}
    for variable, neighbours in _eliminations(scopes, sizes):
        if sizes[variable] * math.prod(sizes[other] for other in neighbours) > limit:
            return None
        rank[variable], around[variable] = len(rank), neighbours

    # A clique is known by the last variable that it sums out. It takes in the next variable's
    # clique when that is no more than its own separator.
    own: dict[int, list[int]] = {}
    shared = {
        v: tuple(sorted(neighbours, key=rank.__getitem__)) for v, neighbours in around.items()
    }
    senders: dict[Scope, int] = {}
    for variable in rank:
        sender = senders.get((variable, *shared[variable]))
        own[variable] = [] if sender is None else own.pop(sender)
        own[variable].append(variable)
        senders[shared[variable]] = variable

    home = {variable: at for at, group in enumerate(own.values()) for variable in group}
    cliques = [
        Clique(tuple(group), shared[last], home[shared[last][0]] if shared[last] else len(own))
        for last, group in own.items()
    ]
    if sum(math.prod(sizes[v] for v in clique.variables) for clique in cliques) > limit:
        return None
    return [*cliques, Clique((), (), -1)]


def _eliminations(scopes: Sequence[Scope], sizes: Sequence[int]) -> Iterator[tuple[int, set[int]]]:
    """Yield each variable with the neighbours that it has left, and join those to each other.

    The next variable is the one that adds the fewest edges, and then has the smallest clique.
    Only the scores that an elimination changes are worked out again.
    """
    graph: dict[int, set[int]] = defaultdict(set)
    for scope in scopes:
        for variable in scope:
            graph[variable].update(other for other in scope if other != variable)

    def absent_edges(variable: int) -> list[tuple[int, int]]:
        return [(a, b) for a, b in itertools.combinations(graph[variable], 2) if b not in graph[a]]

    def score(variable: int) -> tuple[float, float, int]:
        if len(graph[variable]) > _MAX_NEIGHBOURS:
            return math.inf, math.inf, variable
        cells = sizes[variable] * math.prod(sizes[other] for other in graph[variable])
        return len(absent_edges(variable)), cells, variable

    scores = {variable: score(variable) for variable in graph}
    queue = sorted(scores.values())
    while queue:
        entry = heapq.heappop(queue)
        variable = entry[-1]
        if scores.get(variable) != entry:
            continue
        pulse()
        yield variable, graph[variable]
        added = absent_edges(variable)
        neighbours = graph.pop(variable)
        del scores[variable]
        for other in neighbours:
            graph[other].remove(variable)
        for a, b in added:
            graph[a].add(b)
            graph[b].add(a)
        for other in neighbours.union(*(graph[a] & graph[b] for a, b in added)):
            scores[other] = score(other)
            heapq.heappush(queue, scores[other])
