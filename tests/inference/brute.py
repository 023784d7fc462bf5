"""Random small networks, and their joint distribution written out in full."""

import numpy as np

from qcore.inference.bayesnet import Node
from qcore.learning.dataset import CptSpec


def node(table, *parents):
    table = np.asarray(table, float)
    return Node(tuple(map(str, range(table.shape[-1]))), parents, table)


def random_net(rng, nodes=7, least_levels=1, zeros=0.2):
    """Often a forest, with one-level variables, impossible cells and parents in any order."""
    net = {}
    for at in range(nodes):
        parents = [str(p) for p in rng.permutation(list(net))[: rng.integers(0, 4)]]
        shape = (*(len(net[p].labels) for p in parents), rng.integers(least_levels, 4))
        table = rng.gamma(1, size=shape)
        table *= (rng.random(shape) >= zeros) | (table == table.max(axis=-1, keepdims=True))
        net[f"v{at}"] = node(table / table.sum(axis=-1, keepdims=True), *parents)
    return net


def full_joint(net, known=None):
    """P(every variable, known), with an axis for each variable. A code of -1 says nothing."""
    axis = {name: at for at, name in enumerate(net)}
    terms = []
    for name, entry in net.items():
        terms += [entry.table, [axis[member] for member in (*entry.parents, name)]]
        if (code := (known or {}).get(name, -1)) >= 0:
            terms += [np.eye(len(entry.labels))[code], [axis[name]]]
    return np.einsum(*terms, list(axis.values()))


def margin(net, joint, names):
    return np.einsum(joint, range(len(net)), [list(net).index(name) for name in names])


def drawn(net, rows, rng):
    """Each variable's level in each of some random cases."""
    codes = {}
    for name, entry in net.items():
        cdf = entry.table[tuple(codes[parent] for parent in entry.parents)].cumsum(axis=-1)
        codes[name] = (rng.random((rows, 1)) > cdf[..., :-1]).sum(axis=1)
    return codes


def blanked(codes, share, rng):
    return {name: np.where(rng.random(len(c)) < share, -1, c) for name, c in codes.items()}


def outlines_of(net, sign=lambda: "?"):
    return [
        CptSpec(name, entry.parents, tuple(sign() for _ in entry.parents), entry.table.shape)
        for name, entry in net.items()
    ]
