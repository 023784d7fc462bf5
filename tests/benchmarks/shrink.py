"""Held-out log-loss on families whose levels are fixed, relative to the paper's ISO at prior 1."""

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from qcore.estimators import estimate
from tests.benchmarks.measuring import data_folder, print_header, print_row
from tests.benchmarks.shrink_families import Family, further_families, gappy_families, ten_families

SIZES = (20, 50, 100)
REPLICATIONS = 100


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


def parents_ignored(train: np.ndarray, signs: str) -> np.ndarray:
    margin = train.sum(axis=tuple(range(1, train.ndim - 1)), keepdims=True)
    return np.broadcast_to(estimate(margin, signs, "stand"), train.shape)


RIVALS = {
    "SHRINK": lambda train, signs: estimate(train, signs, "shrink"),
    "SHRINK, no signs": lambda train, signs: estimate(train, "?" * len(signs), "shrink"),
    "ISO, prior 0.1": lambda train, signs: estimate(train, signs, "iso", prior=0.1),
    "ordered logit": lambda train, signs: np.array([ordered_logit(one, signs) for one in train]),
    "parents ignored": parents_ignored,
}


def relative_losses(counts: np.ndarray, signs: str) -> np.ndarray:
    """Return the losses over ISO's, rivals × sizes."""
    ratios = np.empty((len(RIVALS), len(SIZES)))
    for column, size in enumerate(SIZES):
        train, test = split(counts, size, REPLICATIONS)
        ratios[:, column] = [log_loss(ablation(train, signs), test) for ablation in RIVALS.values()]
        ratios[:, column] /= log_loss(estimate(train, signs, "iso"), test)
    return ratios


def by_size(ratios: np.ndarray) -> list[str]:
    return [" / ".join(f"{ratio:.2f}" for ratio in row) for row in ratios]


def report(title: str, families: dict[str, Family]) -> None:
    print_header(f"{len(families)} families {title}", "family", "signs", *RIVALS)
    ratios = []
    for name, (counts, signs) in families.items():
        ratios.append(relative_losses(counts, signs))
        print_row(name, f"`{signs}`", *by_size(ratios[-1]))
    print_row("**mean**", "", *by_size(np.mean(ratios, axis=0)))
    print_row("**worst**", "", *by_size(np.max(ratios, axis=0)))
    below = np.sum(np.less(ratios, 1), axis=0)
    print_row("**better than ISO on**", "", *(" / ".join(map(str, row)) for row in below))


def main() -> None:
    folder = data_folder()
    print(f"At n = {' / '.join(map(str, SIZES))}, over {REPLICATIONS} replications.")
    report("that played no part in tuning", further_families(folder) | gappy_families(folder))
    report("on which SHRINK's priors were chosen", ten_families(folder))
