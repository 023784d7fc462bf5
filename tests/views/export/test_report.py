"""The report opens with the list, the network and the main result, and bounds the rest."""

import html
import re

import numpy as np
import pandas as pd

import qcore
from qcore.cache import Cache
from qcore.network import edits
from qcore.network.loading.examples import example_project
from qcore.network.loading.opening import open_network
from qcore.views.attention.gather import attention
from tests.benchmarks.waits_jobs import mended
from tests.networks import example


def parts(network):
    """The text before the first fold, and all of it."""
    body = qcore.report(network).split("<body>")[1]
    opening = body.split("<details><summary><h2>")[0]
    return [html.unescape(re.sub("<[^>]*>", "", part)) for part in (opening, body)]


def wrong_year(**settings):
    network = open_network(*example_project("auto"), Cache())
    network = network.with_project(edits.set_arrow(network, "year", "-", "mpg"))
    return network.with_project(
        edits.set_settings(network, sizes=(20,), replications=30, **settings)
    )


def test_it_opens_with_the_same_list_the_network_and_the_main_result():
    network = wrong_year()
    opening, whole = parts(network)
    items = attention(network)
    assert "predictions worse" in items[0].text
    assert all(whole.count(item.text) == opening.count(item.text) == 1 for item in items)
    order = ["What needs attention", "The network", "Probability of mpg", "predicted best"]
    assert sorted(order, key=opening.index) == order
    assert "encoding" in whole
    assert "encoding" not in opening


def test_an_empty_list_is_left_out():
    assert "attention" not in parts(example("windsor"))[1]


def test_hidden_verdicts_stay_hidden_and_the_report_says_so():
    opening, whole = parts(wrong_year(show_verdicts=False))
    assert "hidden" in opening
    assert "contradict" not in whole
    assert "supported" not in whole


def test_it_makes_the_checks_that_the_header_leaves_to_a_page():
    rng = np.random.default_rng(0)
    x = rng.normal(size=6_000)
    frame = pd.DataFrame({"x": x, "y": rng.normal(-x)})
    network = qcore.fit(frame, [("x", "+", "y")], levels=qcore.Quantiles(2))
    assert attention(network) == []
    assert "The data contradict your + from “x” to “y”" in parts(network)[0]


def test_a_large_mended_table_is_bounded_to_its_most_changed_rows():
    network = mended({"a": 4, "b": 4, "c": 4, "d": 4, "e": 4, "y": 5})
    opening, whole = parts(network)
    moved = (network.table("y") - network.table("y", "stand")).abs().max(axis=1)
    assert f"moved {(moved > 1e-9).sum():,} of its 1,024 rows by up to {moved.max():.3f}" in opening
    assert "the most changed 256 of its 1,024 rows" in whole
    assert f"was {network.table('y', 'stand').loc[moved.idxmax()].max():.3f}" in whole
    assert len(qcore.report(network).encode()) < 500_000
