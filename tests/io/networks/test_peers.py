"""Other programs read our files and reach our answers. They come with the `peers` extra."""

import os

import numpy as np
import pytest

import qcore
from qcore.io.networks.files import FORMATS, read
from tests.networks import awkward

CASES = [{}, {"lot size": 2, "table": 1}, {"体重 é": 0, "lot-size": 1}, {"lymph_node": 1}]


def peer(module):
    return (
        __import__(module, fromlist=["_"]) if os.environ.get("CI") else pytest.importorskip(module)
    )


def check(file_format, tmp_path, load):
    """`load` takes a path and gives the peer's functions for states and for posteriors."""
    network = awkward()
    path = tmp_path / f"network.{FORMATS[file_format].extension}"
    path.write_text(qcore.network_text(network, file_format), "utf-8")
    states, posterior = load(str(path))
    own = read(path.read_bytes()).identifiers
    spelled = {name: (ids.node, ids.states) for name, ids in own.items()}
    for name, labels in spelled.values():
        assert tuple(states(name)) == labels
    for case in CASES:
        theirs = {spelled[name][0]: spelled[name][1][level] for name, level in case.items()}
        ours = qcore.query(network, {name: network.levels(name)[at] for name, at in case.items()})
        for name, answer in ours.items():
            np.testing.assert_allclose(
                posterior(spelled[name][0], theirs), answer, atol=1e-6, rtol=0
            )


@pytest.mark.parametrize("file_format", ["xmlbif", "bif", "net", "xdsl"])
def test_pgmpy(file_format, tmp_path):
    readers, inference = peer("pgmpy.readwrite"), peer("pgmpy.inference")

    def load(path):
        model = getattr(readers, f"{file_format.upper()}Reader")(path).get_model()
        solver = inference.VariableElimination(model)
        return (
            lambda name: model.get_cpds(name).state_names[name],
            lambda name, known: solver.query([name], known, show_progress=False).values,
        )

    check(file_format, tmp_path, load)


@pytest.mark.parametrize("file_format", ["xmlbif", "bif", "net"])
def test_pyagrum(file_format, tmp_path):
    gum = peer("pyagrum")

    def load(path):
        model = gum.loadBN(path)
        return (
            lambda name: model.variable(name).labels(),
            lambda name, known: gum.getPosterior(model, target=name, evs=known).tolist(),
        )

    check(file_format, tmp_path, load)
