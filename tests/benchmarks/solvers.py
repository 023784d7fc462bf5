"""Time ISO and CML beside other solvers, and check that the answers agree.

    python -m tests.benchmarks solvers

Times are CPU seconds of this process. Short runs are repeated and the best is kept, for the peers
as for qcore. `isodistrreg` takes part if it is installed.
"""

import math
from importlib.resources import files

import numpy as np
from cvxpy import SolverError
from scipy.special import expit, logit

from qcore import read_table
from qcore.estimators import TOLERANCE, estimate, reversals
from tests.benchmarks.measuring import (
    duration,
    in_new_process,
    peak_memory,
    print_header,
    print_row,
    timed,
)
from tests.estimators import oracle

GRIDS = {"5⁴ × 5": (5,) * 4 + (5,), "4⁵ × 5": (4,) * 5 + (5,)}
TENTH, LIMIT = (5, 5, 5, 4, 4, 5), (10, 10, 10, 5, 4, 5)
LONG_AXES = (50, 40, 50)  # as many cells as LIMIT, but far more order to keep
# Observations a cell, and the standard deviation of the logarithm of a row's size.
DENSITIES = {"sparse": (1, 1.0), "dense": (30, 0.3)}


def draw_counts(shape, density, slope=1.5):
    """Sample a cumulative-logit model in which every parent raises the child by `slope`."""
    rng = np.random.default_rng(0)
    *levels, child_levels = shape
    per_cell, spread = DENSITIES[density]
    position = np.indices(levels).reshape(len(levels), -1).T / (np.array(levels) - 1)
    effect = slope * (position - 0.5).sum(axis=1, keepdims=True)
    cdf = expit(logit(np.arange(1, child_levels) / child_levels) - effect)
    size = rng.lognormal(0, spread, effect.shape)
    size *= per_cell * child_levels / size.mean()
    return rng.poisson(size * np.diff(cdf, prepend=0, append=1)).reshape(shape).astype(float)


def windsor_samples():
    """Draw 300 samples from the bundled Windsor houses, 100 each of 20, 50 and 100 rows."""
    houses = read_table(files("qcore.io.examples").joinpath("windsor.csv").read_bytes()).frame
    cuts = {"lotsize": [4792.5, 5992.5], "bedrooms": [2.5], "price": [49125, 62000, 82000]}
    full = np.zeros((3, 2, 4), int)
    np.add.at(full, tuple(np.searchsorted(cuts[name], houses[name]) for name in cuts), 1)
    rng = np.random.default_rng(0)
    draws = [rng.multivariate_hypergeometric(full.ravel(), n, 100) for n in (20, 50, 100)]
    return np.reshape(draws, (-1, *full.shape)).astype(float)


def plus_signs(counts):
    return "+" * (counts.ndim - 1)


def compare(method, counts, signs, ours, theirs):
    """Say whether our answer agrees with a peer's, and by what measure.

    The peers stop near 1e-4 in a probability, so CML is judged by its likelihood.
    """
    sound = reversals(ours, signs).max() <= TOLERANCE
    if method == "iso":
        gap = np.abs((ours - theirs).cumsum(axis=-1)).max()
        return sound and gap < 1e-3, f"CDFs within {gap:.0e}"
    mine, other = (oracle.log_likelihood(counts + 1, table) for table in (ours, theirs))
    return sound and mine >= other, f"log-likelihood {mine - other:+.0e}"


def clarabel(counts, signs, method):
    return oracle.solve(counts + 1, signs, method)


def print_race(work, peer, ours, theirs, agreed, agreement):
    print_row(
        work,
        peer,
        duration(ours),
        duration(theirs),
        f"{theirs / ours:.1f}×",
        agreement if agreed else f"DISAGREE: {agreement}",
    )


def race_cvxpy(method, grid, density):
    work, peer = f"{method.upper()}, {grid}, {density}", "cvxpy + Clarabel"
    counts = draw_counts(GRIDS[grid], density)
    signs = plus_signs(counts)
    ours, table = timed(estimate, counts, signs, method)
    try:
        theirs, other = timed(clarabel, counts, signs, method)
    except SolverError:
        print_row(work, peer, duration(ours), "failed", "", "")
        return
    print_race(work, peer, ours, theirs, *compare(method, counts, signs, table, other))


def race_idr(grid, density, slope=1.5):
    work, peer = f"ISO, {grid}, {density}{', no trend' * (not slope)}", "isodistrreg"
    counts = draw_counts(GRIDS[grid], density, slope)
    signs = plus_signs(counts)
    ours, table = timed(estimate, counts, signs, "iso")
    try:
        from isodistrreg import IDR
    except ImportError:
        print_row(work, peer, duration(ours), "not installed", "", "")
        return
    # One weighted observation a cell is the least work that IDR can be given for this table.
    cells = np.indices(counts.shape, dtype=float).reshape(counts.ndim, -1).T
    parents, child, weights = cells[:, :-1].copy(), cells[:, -1].copy(), (counts + 1).ravel()
    theirs, model = timed(lambda: IDR(child, parents, sample_weight=weights))
    cdf = model.cdf(parents[:: counts.shape[-1]].copy())
    other = np.diff(cdf, prepend=0).reshape(counts.shape)
    print_race(work, peer, ours, theirs, *compare("iso", counts, signs, table, other))


def race_loop(method):
    samples = windsor_samples()
    ours, tables = timed(estimate, samples, "++", method)
    theirs, others = timed(lambda: np.array([clarabel(one, "++", method) for one in samples]))
    agreement = compare(method, samples, "++", tables, others)
    work = f"{method.upper()}, 300 Windsor samples"
    print_race(work, "a cvxpy loop", ours, theirs, *agreement)


def fit_and_measure(shape, density, method, prior=1.0, slope=1.5):
    counts = draw_counts(shape, density, slope)
    signs = plus_signs(counts)
    seconds, table = timed(lambda: estimate(counts, signs, method, prior=prior))
    assert reversals(table, signs).max() <= TOLERANCE
    return seconds, peak_memory()


def cost(seconds, peak):
    return f"{duration(seconds)}, {peak / 1e6:.0f} MB"


def named(shape):
    return f"{math.prod(shape):,} cells ({' × '.join(map(str, shape))})"


def race():
    print_header(
        "Solvers beside their peers, prior 1",
        *("work", "beside", "qcore", "peer", "faster by", "agreement"),
    )
    for density in DENSITIES:
        race_cvxpy("iso", "4⁵ × 5", density)
    for grid in GRIDS:
        for density in DENSITIES:
            race_idr(grid, density)
        race_idr(grid, "sparse", slope=0)
    for grid in GRIDS:
        for density in DENSITIES:
            race_cvxpy("cml", grid, density)
    for method in ("iso", "cml"):
        race_loop(method)


def grow():
    print_header(
        "At the size limit: time, and peak memory of the whole process",
        *("work", named(TENTH), named(LIMIT), "growth in time"),
    )
    for method in ("iso", "cml"):
        for density in DENSITIES:
            small = in_new_process(fit_and_measure, TENTH, density, method)
            large = in_new_process(fit_and_measure, LIMIT, density, method)
            growth = f"{large[0] / small[0]:.0f}×"
            print_row(f"{method.upper()}, {density}", cost(*small), cost(*large), growth)


def slow_case():
    print_header(f"The slow case: {named(LONG_AXES)}, sparse", "work", "with a trend", "with none")
    for method, prior in ("iso", 1), ("shrink", 1), ("cml", 1), ("cml", 0):
        runs = (
            in_new_process(fit_and_measure, LONG_AXES, "sparse", method, prior, slope)
            for slope in (1.5, 0)
        )
        print_row(f"{method.upper()}, prior {prior}", *(cost(*run) for run in runs))


def main():
    race()
    grow()
    slow_case()
