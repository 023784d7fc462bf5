"""A Bayesian network: names, labels, parents and probabilities, and nothing else."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class Node:
    """`table` is P(node | parents), shaped (*parent levels, levels)."""

    labels: tuple[str, ...]
    parents: tuple[str, ...]
    table: np.ndarray


BayesNet = Mapping[str, Node]
"""The nodes by name, each after its parents."""
