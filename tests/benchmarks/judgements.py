"""Tables filled from a few judgements, by simulated experts who are good, careless or too sure.

QCORE_TEST_DATA=<folder> python -m tests.benchmarks judgements

The truth is SHRINK's table from all of a family's rows. Every expert starts from it, and so knows
the held-out rows too, which is kinder than any person.
"""

import numpy as np
from scipy.special import expit, logit

from qcore.analysis.elicitation.design import questions, surprise
from qcore.estimators import estimate, estimate_judged
from qcore.learning.bootstrap import judged_intervals
from qcore.network.notes.clashes import find_clashes
from tests.benchmarks.measuring import data_folder, print_header, print_row
from tests.benchmarks.shrink import log_loss, split
from tests.benchmarks.shrink_families import further_families, ten_families

SIZES = (20, 100)
PEOPLE, SAMPLES = 10, 8


def rounded(row):
    """To the nearest 5 of 100, as people answer."""
    row = np.round(20 * row)
    return row / row.sum()


def recalled(row, cases, rng):
    """The row as someone would guess it from this many cases."""
    return rng.multinomial(cases, row) / cases


def exaggerated(row):
    return row**2 / (row**2).sum()


# name: (how a true row is answered, the cases that the answer claims to be worth)
EXPERTS = {
    "accurate": (lambda row, rng: rounded(row), 20),
    "honest: knows 20 cases, claims 20": (lambda row, rng: recalled(row, 20, rng), 20),
    "careless: knows 5, claims 20": (lambda row, rng: recalled(row, 5, rng), 20),
    "careless, and says so: claims 5": (lambda row, rng: recalled(row, 5, rng), 5),
    "overconfident: exaggerates, claims 100": (
        lambda row, rng: recalled(exaggerated(row), 20, rng),
        100,
    ),
    "at random, claims 20": (lambda row, rng: rounded(rng.dirichlet(np.ones(row.size))), 20),
}


def interview(truth, signs, expert, rng):
    """Return the answers by row, and their imagined counts."""
    answer, worth = EXPERTS[expert]
    answers = {q.row: answer(truth[q.row], rng) for q in questions(truth.shape[:-1], signs)}
    judged = np.zeros(truth.shape)
    for row, shares in answers.items():
        judged[row] = worth * shares
    return answers, judged


def interpolated(answers, shape, signs, link=lambda p: p, inverse=lambda p: p):
    """Mix the highest and the lowest row, with each parent weighted by what its own row loses.

    A `?` parent shifts the mixture by the difference that its row shows. With `link`, the CDFs are
    mixed on that scale.
    """
    asked = questions(shape[:-1], signs)
    cdf = {row: link(np.cumsum(shares)[:-1]) for row, shares in answers.items()}
    top = asked[0].row
    bottom = next((q.row for q in asked if q.kind == "lowest"), top)
    codes = np.indices(shape[:-1])[..., None]
    fall, weights, shift = 0, 0, 0
    for axis, sign in enumerate(signs):
        rows = [(*top[:axis], level, *top[axis + 1 :]) for level in range(shape[axis])]
        if sign == "?":
            shift = shift + np.array([cdf[row] - cdf[top] for row in rows])[codes[axis, ..., 0]]
        else:
            weight = max((cdf[rows[bottom[axis]]] - cdf[top]).sum(), 1e-6)
            fall = fall + weight * np.abs(codes[axis] - top[axis]) / (shape[axis] - 1)
            weights += weight
    mixed = inverse(cdf[top] + fall / (weights or 1) * (cdf[bottom] - cdf[top]) + shift)
    return np.diff(np.maximum.accumulate(mixed.clip(0, 1), axis=-1), prepend=0, append=1)


def fill_errors(counts, signs):
    """The mean absolute error of each way to fill the table from the accurate expert's answers."""
    truth = estimate(counts, signs, "shrink")
    answers, judged = interview(truth, signs, "accurate", None)
    tables = (
        estimate_judged(0 * truth, signs, "shrink", 1, judged),
        estimate_judged(0 * truth, signs, "iso", 1, judged),
        interpolated(answers, truth.shape, signs),
        interpolated(answers, truth.shape, signs, lambda p: logit(p.clip(0.01, 0.99)), expit),
    )
    return [np.abs(table - truth).mean() for table in tables]


def expert_scores(counts, signs, expert):
    """Return the error with no data, the relative losses, and how often warnings are given."""
    truth, rng = estimate(counts, signs, "shrink"), np.random.default_rng(0)
    people = [interview(truth, signs, expert, rng) for _ in range(PEOPLE)]
    filled = np.array([estimate_judged(0 * truth, signs, "shrink", 1, j) for _, j in people])
    ratios = []
    for size in SIZES:
        train, test = split(counts, size, PEOPLE * SAMPLES)
        shares = zip(np.split(train, PEOPLE), people, strict=True)
        tables = np.concatenate([estimate_judged(t, signs, "shrink", 1, j) for t, (_, j) in shares])
        with np.errstate(divide="ignore"):
            loss = log_loss(np.where(test > 0, tables, 1), test)
        ratios.append(loss / log_loss(estimate(train, signs, "shrink"), test))
    clashing = np.mean([bool(find_clashes(j, signs, list(answers))) for answers, j in people])
    doubted = np.mean(
        [
            surprise(sample, signs, row, judged[row]) is not None
            for sample, (answers, judged) in zip(train, people, strict=False)
            for row in answers
        ]
    )
    return np.abs(filled - truth).mean(), *ratios, clashing, doubted


def coverage(counts, signs, expert):
    """How often SHRINK's 90% intervals hold the truth with no data: judged rows, then the rest."""
    truth, rng = estimate(counts, signs, "shrink"), np.random.default_rng(1)
    judged, filled = [], []
    for seed in range(3):
        imagined = interview(truth, signs, expert, rng)[1]
        lower, upper = judged_intervals(
            0 * truth, signs, "shrink", 1, imagined, draws=60, seed=seed
        )
        held, marked = (lower <= truth) & (truth <= upper), imagined.any(axis=-1)
        judged += [*held[marked].ravel()]
        filled += [*held[~marked].ravel()]
    return np.mean(judged), np.mean(filled)


def line(*cells):
    print_row(*(cell if isinstance(cell, str) else f"{cell:.3f}" for cell in cells))


def report(title, families):
    print_header(
        f"{title}: filling", "family", "rows asked", "SHRINK", "ISO", "linear", "linear in log-odds"
    )
    errors = np.array([fill_errors(*family) for family in families.values()])
    for (name, (counts, signs)), row in zip(families.items(), errors, strict=True):
        line(name, f"{len(questions(counts.shape[:-1], signs))} of {counts[..., 0].size}", *row)
    line("**mean absolute error**", "", *errors.mean(axis=0))

    losses = [f"{what}, n = {size}" for what in ("loss", "worst family") for size in SIZES]
    warnings = ("a clash is shown", f"answers doubted, n = {SIZES[-1]}")
    covered = ("coverage: judged", "filled in")
    print_header(f"{title}: experts", "expert", "error, no data", *losses, *warnings, *covered)
    for expert in EXPERTS:
        scores = np.array([expert_scores(*family, expert) for family in families.values()])
        held = np.mean([coverage(*family, expert) for family in families.values()], axis=0)
        mean = scores.mean(axis=0)
        line(expert, *mean[:3], *scores[:, 1:3].max(axis=0), *mean[3:], *held)


def main() -> None:
    folder = data_folder()
    print("Losses are SHRINK's held-out log-loss with the judgements, over that without them.")
    report("The ten families", ten_families(folder))
    report("Further families", further_families(folder))
