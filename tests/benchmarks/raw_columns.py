"""Held-out log-loss from raw columns, by qcore's routes and by scikit-learn.

Every rival gets the same training rows and learns all else from them, the parents' cuts included.
Only the child's classes are fixed beforehand, so that the losses can be compared. None of these
files played a part in choosing SHRINK's priors. The signs are model-labelled.
"""

from functools import partial

import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.preprocessing import StandardScaler

import qcore
from tests.benchmarks import routes
from tests.benchmarks.measuring import data_folder, print_header, print_row
from tests.benchmarks.shrink import SIZES, by_size
from tests.benchmarks.shrink_families import codes

REPLICATIONS, TEST_ROWS = 20, 500

# name: (file, child, its levels as `codes` takes them, signed parents with the chief one first)
TASKS = {
    "white wine": (
        "real/wine_white", "quality", (5, 6), "+alcohol -volatile_acidity +sulphates"),
    "diamonds": ("real/diamonds", "price", (950, 2401, 5324), "+carat -depth -table"),
    "breast cancer": (
        "real/breast_cancer", "class", None, "+cell_size +clump_thickness +bare_nuclei"),
    "iris": ("real/iris", "species", None, "+petal_length +sepal_length -sepal_width"),
    "mammographic": ("gaps/mammographic", "Severity", None, "+Margin +Age +Shape"),
    "horse colic": (
        "gaps/horse_colic", "outcome", ["lived", ["died", "euthanized"]],
        "+pulse +packed_cell_volume +respiratory_rate"),
    "liver disease": ("gaps/pbc", "stage", None, "+bili -albumin -platelet"),
    "lung cancer": ("gaps/lung", "ph.ecog", (0, 1), "-pat.karno +wt.loss +age"),
    "hawks": ("gaps/hawks", "Weight", (185, 970, 1120), "+Wing +Culmen +Tail"),
}  # fmt: skip


def load(file, child, levels, parents):
    """The complete rows as parents' values, classes counted from 0, and signs."""
    signs, names = zip(*((word[0], word[1:]) for word in parents.split()), strict=True)
    frame = pd.read_csv(data_folder() / f"{file}.csv")[[*names, child]].dropna()
    return frame[list(names)].to_numpy(float), codes(frame[child], levels), signs


def by_qcore(route, x, y, levels, signs, new):
    names = [f"x{at}" for at in range(len(signs))]
    child = pd.Categorical.from_codes(y, [f"class {at}" for at in range(levels)], ordered=True)
    frame = pd.DataFrame(x, columns=names).assign(y=child)
    network = route(frame, [(name, sign, "y") for name, sign in zip(names, signs, strict=True)])
    return qcore.predict(network, pd.DataFrame(new, columns=names), "y").probabilities.to_numpy()


def frequencies(x, y, levels, signs, new):
    return np.tile((np.bincount(y, minlength=levels) + 1) / (len(y) + levels), (len(new), 1))


def hedged(probabilities, rows):
    """Spread one row's worth evenly, or a class that the sample lacks would cost infinity."""
    return (rows * probabilities + 1 / probabilities.shape[1]) / (rows + 1)


def logistic(x, y, levels, signs, new):
    """scikit-learn's defaults, on standardised columns."""
    scaler, result = StandardScaler().fit(x), np.zeros((len(new), levels))
    model = LogisticRegression().fit(scaler.transform(x), y)
    result[:, model.classes_] = model.predict_proba(scaler.transform(new))
    return hedged(result, len(y))


def cumulative(model, x, y, levels, new):
    """Fit every P(y > k) by one binary model, which has a step for each k among its columns."""
    scaler, steps = StandardScaler().fit(x), np.tri(levels - 1)[:, 1:]

    def stacked(rows):
        # Steps this tall all but escape the penalty, as an intercept does.
        tall = 10 * np.tile(steps, (len(rows), 1))
        return np.c_[scaler.transform(rows).repeat(levels - 1, axis=0), tall]

    model.fit(stacked(x), (y[:, None] > np.arange(levels - 1)).ravel())
    above = model.predict_proba(stacked(new))[:, 1].reshape(len(new), -1)
    return hedged(np.diff(np.sort(1 - above), prepend=0, append=1), len(y))


def ordinal_logistic(x, y, levels, signs, new):
    return cumulative(LogisticRegression(), x, y, levels, new)


def boosting(x, y, levels, signs, new):
    """Monotone in the signs. These settings beat the defaults on the files of SHRINK's tuning."""
    directions = [1 if sign == "+" else -1 for sign in signs] + [-1] * (levels - 2)
    model = HistGradientBoostingClassifier(
        min_samples_leaf=10, l2_regularization=5, monotonic_cst=directions
    )
    return cumulative(model, x, y, levels, new)


RIVALS = {
    "logistic regression": logistic,
    "library's default": partial(by_qcore, routes.library),
    "dashboard's default": partial(by_qcore, routes.dashboard),
    "quartiles, SHRINK": partial(by_qcore, routes.quartiles),
    "ordinal logistic": ordinal_logistic,
    "monotone boosting": boosting,
    "parents ignored": frequencies,
}
CONDITIONS = {
    "Right signs": lambda y, signs, rng: (y, signs),
    "The chief sign wrong": lambda y, signs, rng: (y, ("+-"[signs[0] == "+"], *signs[1:])),
    "Noise: the child shuffled": lambda y, signs, rng: (rng.permutation(y), signs),
}


def mean_losses(x, classes, signs, condition, size):
    """Each rival's mean loss, all on the same splits."""
    rng, levels, losses = np.random.default_rng(size), classes.max() + 1, []
    while len(losses) < REPLICATIONS:
        y, claimed = condition(classes, signs, rng)
        train, test = np.split(rng.permutation(len(y))[: size + TEST_ROWS], [size])
        if len(set(y[train])) > 1:  # scikit-learn refuses a single class
            given = x[train], y[train], levels, claimed, x[test]
            chances = [
                ablation(*given)[np.arange(len(test)), y[test]] for ablation in RIVALS.values()
            ]
            losses.append(-np.log(chances).mean(axis=1))
    return np.mean(losses, axis=0)


def main():
    print(f"Relative to logistic regression, at n = {' / '.join(map(str, SIZES))}.")
    print(f"{REPLICATIONS} splits, each tested on up to {TEST_ROWS} other rows.")
    tasks = {name: load(*task) for name, task in TASKS.items()}
    for title, condition in CONDITIONS.items():
        print_header(title, "task", *list(RIVALS)[1:])
        ratios = []
        for name, task in tasks.items():
            losses = np.transpose([mean_losses(*task, condition, size) for size in SIZES])
            ratios.append(losses[1:] / losses[0])
            print_row(name, *by_size(ratios[-1]))
        for label, summary in ("mean", np.mean), ("best", np.min), ("worst", np.max):
            print_row(f"**{label}**", *by_size(summary(ratios, axis=0)))
