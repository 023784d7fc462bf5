"""SHRINK's held-out log-loss relative to ISO, beside a plain sign-bounded ordered logit.

QCORE_TEST_DATA=<folder> python -m tests.benchmarks shrink
"""

import os
import sys
from pathlib import Path

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from qcore.estimators import estimate
from tests.benchmarks.shrink_families import Family, further_families, ten_families

SIZES = (20, 50, 100)
REPLICATIONS = 100
MEAN_TARGET, WORST_TARGET = 0.83, 1.02


def ordered_logit(counts: np.ndarray, signs: str) -> np.ndarray:
    """Fit one slope a signed parent, bounded by its sign, and dummies for a `?` parent.

    Plain maximum likelihood has an infinite held-out loss whenever a sample separates or lacks a
    child level. So one observation of each level is spread evenly over the rows first.
    """
    rows = counts.reshape(-1, counts.shape[-1])
    rows = rows + 1 / len(rows)
    columns, bounds = [], []
    for level, sign in zip(np.indices(counts.shape[:-1]), signs, strict=True):
        level = level.ravel()
        if sign == "?":
            columns += [level == value for value in range(1, level.max() + 1)]
            bounds += [(None, None)] * level.max()
        else:
            columns.append(level - level.mean())
            bounds.append((0, None) if sign == "+" else (None, 0))
    design, cuts = np.column_stack(columns).astype(float), rows.shape[1] - 1

    def model(point):  # the first threshold, the gaps to the others, then the slopes
        cdf = expit(point[:cuts].cumsum() - (design @ point[cuts:])[:, None])
        return cdf, np.maximum(np.diff(cdf, prepend=0, append=1), 1e-12)

    def objective(point):
        cdf, table = model(point)
        pull = np.diff(rows / table) * cdf * (1 - cdf)
        gradient = [pull.sum(axis=0)[::-1].cumsum()[::-1], -pull.sum(axis=1) @ design]
        return -(rows * np.log(table)).sum(), np.concatenate(gradient)

    start = np.r_[-(cuts - 1) / 2, np.ones(cuts - 1), np.zeros(len(bounds))]
    bounds = [(None, None)] + [(1e-3, None)] * (cuts - 1) + bounds
    best = minimize(objective, start, jac=True, method="L-BFGS-B", bounds=bounds).x
    return model(best)[1].reshape(counts.shape)


def split(counts: np.ndarray, size: int, replications: int) -> tuple[np.ndarray, np.ndarray]:
    """Draw training samples without replacement, and return them with the rest."""
    rng = np.random.default_rng(size)
    train = rng.multivariate_hypergeometric(counts.ravel(), size, replications)
    train = train.reshape(replications, *counts.shape)
    return train, counts - train


def log_loss(tables: np.ndarray, test: np.ndarray) -> float:
    return -(test * np.log(tables)).sum() / test.sum()


def relative_losses(counts: np.ndarray, signs: str) -> np.ndarray:
    """Return the losses over ISO's: SHRINK's at each size, then the ordered logit's."""
    ratios = np.empty((2, len(SIZES)))
    for column, size in enumerate(SIZES):
        train, test = split(counts, size, REPLICATIONS)
        rivals = estimate(train, signs, "shrink"), [ordered_logit(one, signs) for one in train]
        ratios[:, column] = [log_loss(np.array(tables), test) for tables in rivals]
        ratios[:, column] /= log_loss(estimate(train, signs, "iso"), test)
    return ratios.ravel()


def report(families: dict[str, Family]) -> np.ndarray:
    """Print the table, and return SHRINK's ratios, families × sizes."""
    heads = [f"{name}, n = {size}" for name in ("SHRINK", "logit") for size in SIZES]
    print("| family | signs | " + " | ".join(heads) + " |\n" + "|---" * (2 + len(heads)) + "|")
    ratios = np.array([relative_losses(*family) for family in families.values()])
    labels = [f"{name} | `{signs}`" for name, (_, signs) in families.items()]
    summary = [ratios.mean(axis=0), ratios.max(axis=0)]
    for label, row in zip([*labels, "**mean** |", "**worst** |"], [*ratios, *summary], strict=True):
        print(f"| {label} | " + " | ".join(f"{ratio:.3f}" for ratio in row) + " |")
    return ratios[:, : len(SIZES)]


def main() -> None:
    if not os.environ.get("QCORE_TEST_DATA"):
        sys.exit("Set QCORE_TEST_DATA to the folder of test data.")
    folder = Path(os.environ["QCORE_TEST_DATA"])
    print(f"Held-out log-loss relative to ISO with a prior of 1, {REPLICATIONS} replications.")
    print("\n### The ten families\n")
    ratios = report(ten_families(folder))
    print()
    for name, values, target in (
        ("Mean", ratios.mean(axis=0), MEAN_TARGET),
        ("Worst family", ratios.max(axis=0), WORST_TARGET),
    ):
        for size, value in zip(SIZES, values, strict=True):
            outcome = "met" if value <= target else "missed"
            print(f"- {name} at n = {size}: {value:.3f}, target {target} or less: {outcome}")
    print("\n### Further families, not used in choosing the priors\n")
    report(further_families(folder))
