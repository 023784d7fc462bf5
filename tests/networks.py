"""Networks that several test modules use."""

import numpy as np
import pandas as pd

import qcore
from qcore.network.examples import example_project
from qcore.network.opening import open_network

ODD_LEVELS = ["> 50", "-", "<b>x</b>", "[a](b)", "$5 - $10", "010", "体重"]


def example(name):
    return open_network(*example_project(name))


def awkward():
    """Parents of unequal sizes, with names and labels that file formats trip on."""
    rng = np.random.default_rng(0)
    levels = {
        "lot size": ["<=3", "(3.5, 7]", "> 7"],
        "lot-size": ["é", "e"],
        "table": ["default", "node", "1", "-1"],
        "lymph_node": ["a, b", 'say "no"; {x}', "50% // <b>"],
        "体重 é": ["轻", "重"],
    }
    frame = pd.DataFrame(
        {
            name: pd.Categorical.from_codes(
                rng.integers(len(labels), size=150), labels, ordered=True
            )
            for name, labels in levels.items()
        }
    )
    arrows = [
        ("lot size", "+", "lymph_node"),
        ("lot-size", "?", "lymph_node"),
        ("table", "-", "lymph_node"),
        ("lot size", "?", "table"),
        ("lymph_node", "?", "体重 é"),
    ]
    return qcore.fit(frame, arrows)


def odd_csv():
    """A file whose names and levels look like Markdown, HTML, formulas or numbers."""
    rng = np.random.default_rng(1)
    columns = {"<b>x</b>": rng.choice(ODD_LEVELS, 120), "$5 - $10": rng.normal(size=120).round(2)}
    columns |= {name: rng.choice(["no", "yes"], 120) for name in ("[a](b)", "> 50", "体重")}
    return pd.DataFrame(columns).to_csv(index=False).encode()
