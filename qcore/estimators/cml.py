"""CML: the most likely table among those that obey the order."""

import numpy as np

from qcore import progress
from qcore.errors import ConvergenceError
from qcore.estimators.blocks import pool, split
from qcore.estimators.graph import reachable, repeat_edges
from qcore.estimators.iso import differences, frequencies, iso_cdf, row_weights, to_probabilities
from qcore.estimators.newton import Step, newton_step
from qcore.estimators.springs import TINY, Springs, around, net

MAX_STEPS = 2_000

_NEGLIGIBLE = 1e-11
# A row ten orders of magnitude lighter than those it is tied to may creep on and on. After so many
# rounds, it is enough that a step would add next to nothing to the mean log-likelihood.
_PATIENCE, _UNMEASURABLE = 100, 1e-14
_WORTH_SPLITTING = 1e-9
_BACKTRACK = 0.3


def cml(counts: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Maximise Σ counts · log P subject to F(y | low) ≥ F(y | high), F being the CDF of P.

    `counts` has shape (batch, rows, child levels) and includes the prior (Feelders 2007,
    section 4). For a binary child the answer is ISO's. Where cells have no count, several tables
    may be equally likely; they agree in every cell that has one.

    Probabilities are good to about 1e-10 while the counts span up to eight orders of magnitude.
    Past ten, the likelihood is still the maximum to rounding, but the lightest rows, which hardly
    affect it, may stop short of their own best values.
    """
    cdf, block = iso_cdf(counts, low, high)
    if counts.shape[-1] > 2:
        shares = frequencies(counts) * row_weights(counts)[..., None]
        springs = Springs.starting_at(differences(cdf), shares.transpose(0, 2, 1).copy())
        cdf = _maximise(cdf, block, springs, low, high)
        if not counts.all():
            cdf = _shut_idle_cells(cdf, counts.transpose(0, 2, 1) > 0, low, high)
    return to_probabilities(cdf, counts, low, high)


def _shut_idle_cells(
    cdf: np.ndarray, seen: np.ndarray, low: np.ndarray, high: np.ndarray
) -> np.ndarray:
    """Among equally likely tables, prefer one with no probability where no count calls for any.

    F(y | x) can be 0 unless a level up to y was seen at x or above it, and likewise 1. A level that
    was never seen can hand its probability to the next. None of this breaks the order or takes
    from a cell that has a count.
    """
    batch, cuts, rows = cdf.shape
    low, high = repeat_edges(low, high, rows, batch * cuts)
    seen_up_to = np.logical_or.accumulate(seen, axis=1)[:, :-1]
    seen_beyond = np.logical_or.accumulate(seen[:, ::-1], axis=1)[:, -2::-1]
    cdf = np.where(reachable(seen_up_to.ravel(), high, low).reshape(cdf.shape), cdf, 0)
    for level in range(1, cuts):
        never = ~seen[:, level].any(axis=1)
        cdf[never, level] = cdf[never, level - 1]
    return np.where(reachable(seen_beyond.ravel(), low, high).reshape(cdf.shape), cdf, 1)


def _maximise(
    cdf: np.ndarray, block: np.ndarray, springs: Springs, low: np.ndarray, high: np.ndarray
) -> np.ndarray:
    """Improve ordered CDFs by a projected Newton method until they meet the KKT conditions.

    Each round moves the blocks, pooling those that collide, and splits those that the forces
    would tear apart. A table leaves the batch when a round does neither, its forces balance and
    its cushions are no longer squashed. That is the optimum, since the likelihood is concave.
    """
    batch, cuts, rows = cdf.shape
    joints, edges = cuts * rows, cuts * low.size
    low, high = repeat_edges(low, high, rows, batch * cuts)
    result, tables = np.empty(cdf.shape), np.arange(batch)
    steady = np.zeros(batch, bool)
    for taken in range(MAX_STEPS):
        progress.pulse()
        step = newton_step(cdf, block, springs)
        cdf, block, merged, whole = _advance(cdf, block, step, springs, low, high)
        distance = differences(cdf)
        length, force = springs.respond(distance)
        squash = np.abs(length - distance) * (springs.totals > 0)
        worst_squash, imbalance = _largest(squash), _imbalance(step, force)
        spent = (taken >= _PATIENCE) & (step.promise < _UNMEASURABLE)
        balanced, whole = (imbalance < _NEGLIGIBLE) | spent, whole | spent
        settled = balanced & (worst_squash < _NEGLIGIBLE)

        # Cuts cost the most, so once a round has changed no block the next few go without.
        tested = whole & (~steady | settled | (taken % 4 == 0))
        gains, weights = (net(step.force) - step.held_back).ravel(), around(step.scale).ravel()
        suspect = ~merged & tested.repeat(joints)
        block, parted = split(block, suspect, gains, weights, low, high, slack=_WORTH_SPLITTING)
        steady = whole & ~(merged | parted).reshape(-1, joints).any(axis=1)

        # New loads change the objective, so they wait until the present one is nearly maximised.
        near = 10 * worst_squash
        ready = whole & (balanced | (imbalance < near)) & (steady | (_largest(step.move) < near))
        springs = springs.reloaded(ready, force, squash > _NEGLIGIBLE / 2)

        done = steady & settled
        if done.any():
            result[tables[done]] = cdf[done]
            left = np.flatnonzero(~done)
            if not left.size:
                return result
            tables, cdf, steady = tables[left], cdf[left], steady[left]
            springs = springs.select(left)
            shift = joints * (np.arange(left.size) - left)
            block = (block.reshape(-1, joints)[left] + shift[:, None]).ravel()
            low, high = low[: left.size * edges], high[: left.size * edges]
    raise ConvergenceError(
        f"CML did not converge in {MAX_STEPS:,} steps on these counts. Use ISO, or a larger prior."
    )


def _advance(
    cdf: np.ndarray,
    block: np.ndarray,
    step: Step,
    springs: Springs,
    low: np.ndarray,
    high: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Take as much of the step, pooled back into order, as does not lower the objective.

    Returns the CDFs, their blocks, the joints that were pooled, and the tables that took it all.

    The objective is concave, so its slopes halfway and at the end bound its gain from below.
    Unlike a difference of likelihoods, they still register a light row beside a heavy one.
    """
    distance, reach = differences(cdf), _largest(step.move)
    share = np.ones(len(cdf))
    while True:
        target = cdf + share[:, None, None] * step.move
        pooled, level, merged = pool(block, target.ravel(), step.inertia.ravel(), low, high)
        level = level.reshape(cdf.shape)
        change = differences(level - cdf, top=0.0)
        slopes = sum(springs.respond(distance + part * change)[1] for part in (0.5, 1))
        worse = ((slopes * change).sum(axis=(1, 2)) < 0) & (share * reach > _NEGLIGIBLE)
        if not worse.any():
            return level, pooled, merged, share == 1
        share[worse] *= _BACKTRACK


def _imbalance(step: Step, force: np.ndarray) -> np.ndarray:
    """Say how far each table still has to move, given the forces found at the end of a step."""
    unforeseen = (force - step.force) / (step.stiffness + step.scale + TINY)
    return np.maximum(_largest(unforeseen), _largest(step.held_back / (around(step.scale) + TINY)))


def _largest(amounts: np.ndarray) -> np.ndarray:
    return np.abs(amounts).max(axis=(1, 2))
