"""Seeded random tables of the kinds that strain a solver."""

import numpy as np

KINDS = ("sparse", "dense", "fractional", "lumpy", "uneven rows", "uneven cells")


def random_counts(rng, kind, shape):
    if kind == "sparse":
        return rng.poisson(0.4, shape).astype(float)
    if kind == "dense":
        return rng.poisson(30, shape).astype(float)
    if kind == "fractional":
        return rng.exponential(1, shape) * (rng.random(shape) < 0.7)
    if kind == "lumpy":
        return rng.poisson(rng.lognormal(0, 2.5, shape)) * (rng.random(shape) < 0.6) * 1.0
    if kind == "uneven rows":
        return rng.poisson(1, shape) * 10 ** rng.uniform(-6, 9, (*shape[:-1], 1))
    return 10 ** rng.uniform(-6, 9, shape) * (rng.random(shape) < 0.7)


def random_tables(kind, number, *, seed=0, child_levels=None):
    """Yield (counts, signs) with one to three parents of one to four levels, and mixed signs."""
    rng = np.random.default_rng([seed, KINDS.index(kind)])
    for _ in range(number):
        levels = rng.choice([1, 2, 3, 3, 4, 4], rng.integers(1, 4))
        signs = "".join(rng.choice(list("++--?"), len(levels)))
        counts = random_counts(rng, kind, (*levels, child_levels or rng.integers(3, 6)))
        counts.flat[0] += 1
        yield counts, signs


def worst_breach(table, signs):
    """The largest amount by which a table breaks a sign, worked out axis by axis."""
    cdf = table.cumsum(axis=-1)
    direction = {"+": 1, "-": -1, "?": 0}
    return max(
        (direction[sign] * np.diff(cdf, axis=axis)).max(initial=0)
        for axis, sign in enumerate(signs, start=table.ndim - len(signs) - 1)
    )
