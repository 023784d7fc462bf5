"""The smooth model that SHRINK pulls towards: a Bayesian cumulative logit.

    P(Y ≤ k | x) = σ(θ_k − Σ_j f_j(x_j))

A signed parent's effect f_j is a straight line in the direction of its sign, plus a bend that is
zero at both ends. A `?` parent has a free effect for each level. One scale τ says how large effects
are: a line's total rise is Gamma with mean τ, and bends and free effects are normal with a standard
deviation proportional to τ. The thresholds are held by an anchor: α imagined observations of each
child level where every effect is at its mean. The model is fitted under a few fixed pairs (τ, α),
from firm to loose, and the fits are averaged by their evidence, in Laplace's approximation. So weak
influences get a firm ridge and strong ones a light one, with nothing to tune.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import expit, softmax

from qcore.errors import ConvergenceError
from qcore.progress import pulse

PRIORS = ((0.3, 8.0), (0.8, 2.0), (2.0, 0.6), (5.0, 0.2))  # (τ, α), equally likely beforehand
RISE_SHAPE = 2.0  # the shape of the Gamma prior on a line's rise
BEND = 0.4  # the standard deviation of a bend's Brownian bridge, over τ
FREE = 0.6  # the standard deviation of a `?` level's effect, over τ
TEMPER = np.pi / 8  # E σ(Z) ≈ σ(E Z / √(1 + TEMPER · Var Z)) for a normal Z

_CHUNK_FLOATS = 2_000_000
_GAIN_TOLERANCE = 1e-6
_MAX_STEPS = 200
_MAX_HALVINGS = 40


def fit_logit(counts: np.ndarray, signs: Sequence[str]) -> np.ndarray:
    """Return the model's predictive table for each of a batch of count tables.

    `counts` is shaped (batch, *parent levels, child levels), with at least two child levels.
    """
    design, lines = _design(counts.shape[1:-1], signs)
    rows = counts.reshape(len(counts), -1, counts.shape[-1])
    unknowns = design.shape[1] + rows.shape[2]
    size = max(1, _CHUNK_FLOATS // (unknowns * (len(design) + unknowns)))
    table = np.empty(rows.shape)
    for start in range(0, len(rows), size):
        table[start : start + size] = _average(rows[start : start + size], design, lines)
    return table.reshape(counts.shape)


def _design(levels: Sequence[int], signs: Sequence[str]) -> tuple[np.ndarray, int]:
    """Return the centred design matrix, lines first, and the number of lines.

    It has a row for each parent configuration, then a row of zeros for the anchor.
    """
    rows = int(np.prod(levels))
    lines, others = [], []
    stride = rows
    for size, sign in zip(levels, signs, strict=True):
        stride //= size
        level = np.arange(rows) // stride % size
        if size == 1:
            continue
        if sign == "?":
            others.append(FREE * np.eye(size)[level])
            continue
        rank = (level if sign == "+" else size - 1 - level)[:, None]
        lines.append(rank / (size - 1))
        if size > 2:
            others.append(BEND * ((rank > np.arange(size - 1)) - lines[-1]) / np.sqrt(size - 1))
    design = np.hstack([np.empty((rows, 0)), *lines, *others])
    return np.vstack([design - design.mean(axis=0), np.zeros(design.shape[1])]), len(lines)


def _average(rows: np.ndarray, design: np.ndarray, lines: int) -> np.ndarray:
    """Average the tables fitted under each of `PRIORS`, weighted by their evidence."""
    tables, masses = zip(*_fits(rows, design, lines), strict=True)
    evidence = np.array(masses) - _prior_masses(rows.shape[2], design.shape[1], lines)
    return np.einsum("pb,pbrk->brk", softmax(evidence, axis=0), tables)


@lru_cache(maxsize=64)
def _prior_masses(levels: int, effects: int, lines: int) -> np.ndarray:
    """Return each prior's normalising constant, as a logarithm: its mass with no data."""
    fits = _fits(np.zeros((1, 0, levels)), np.zeros((1, effects)), lines)
    return np.array([mass for _, mass in fits])


def _fits(
    rows: np.ndarray, design: np.ndarray, lines: int
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield the tables and log posterior masses under each prior. One fit starts the next."""
    batch, _, levels = rows.shape
    first_scale, first_anchor = PRIORS[0]
    totals = rows.sum(axis=1) + first_anchor
    cuts = np.log(totals.cumsum(axis=1)[:, :-1] / totals[:, ::-1].cumsum(axis=1)[:, -2::-1])
    point = np.hstack([cuts, np.zeros((batch, design.shape[1]))])
    point[:, levels - 1 : levels - 1 + lines] = first_scale
    for scale, anchor in PRIORS:
        counts = np.concatenate([rows, np.full((batch, 1, levels), anchor)], axis=1)
        below, above, inner = counts[..., :-1], counts[..., 1:], counts[..., 1:-1].sum(axis=1)
        posterior = _Posterior(below, below + above, inner, design, lines, scale)
        point, height, curvature = _climb(posterior, point)
        rises = posterior.split(point)[1][:, :lines]
        # Laplace's approximation is taken in the logarithm of a rise, hence its Jacobian.
        mass = height - np.linalg.slogdet(curvature)[1] / 2 - np.log(rises).sum(axis=1)
        yield _predict(posterior, point, curvature), mass


@dataclass(frozen=True)
class _Posterior:
    """The log-posterior under one prior, for a batch of points (θ, rises, other effects).

    With a_k = θ_k − Σ f_j, a level's probability is σ(a_k) σ(−a_{k−1}) (1 − e^{θ_{k−1} − θ_k}). The
    log-likelihood is thus that of a logistic regression of level k against level k + 1, plus a term
    in the gaps between thresholds. It is concave, and so is the log-prior.
    """

    below: np.ndarray  # (batch, rows, thresholds): the count just below each threshold
    beside: np.ndarray  # the counts on both sides of it
    inner: np.ndarray  # (batch, thresholds − 1): the total count between two thresholds
    design: np.ndarray
    lines: int
    scale: float

    def take(self, tables: np.ndarray) -> "_Posterior":
        counts = self.below[tables], self.beside[tables], self.inner[tables]
        return _Posterior(*counts, self.design, self.lines, self.scale)

    def split(self, point: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return point[:, : self.below.shape[2]], point[:, self.below.shape[2] :]

    def log_odds(self, point: np.ndarray) -> np.ndarray:
        cuts, effects = self.split(point)
        return cuts[:, None, :] - (effects @ self.design.T)[:, :, None]

    def positives(self, point: np.ndarray) -> np.ndarray:
        """What must stay above zero: the gaps between thresholds, and the rises."""
        cuts, effects = self.split(point)
        return np.hstack([np.diff(cuts), effects[:, : self.lines]])

    def height(self, point: np.ndarray) -> np.ndarray:
        cuts, effects = self.split(point)
        odds = self.log_odds(point)
        softplus = np.maximum(odds, 0) + np.log1p(np.exp(-np.abs(odds)))
        rises, others = np.hsplit(effects / self.scale, [self.lines])
        return (
            (self.below * odds - self.beside * softplus).sum(axis=(1, 2))
            + (self.inner * np.log(-np.expm1(-np.diff(cuts)))).sum(axis=1)
            + RISE_SHAPE * (np.log(rises) - rises).sum(axis=1)
            - (others**2).sum(axis=1) / 2
        )

    def derivatives(self, point: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the gradient and the negated Hessian."""
        cuts, effects = self.split(point)
        count = cuts.shape[1]
        share = expit(self.log_odds(point))
        residual = self.below - self.beside * share
        weight = self.beside * share * (1 - share)
        across = np.ones(count)
        gradient = np.hstack([residual.sum(axis=1), -(residual @ across) @ self.design])
        curvature = np.zeros((*point.shape, point.shape[1]))
        curvature[:, count:, count:] = (self.design.T * (weight @ across)[:, None]) @ self.design
        curvature[:, count:, :count] = -self.design.T @ weight
        curvature[:, :count, count:] = curvature[:, count:, :count].mT

        gaps = np.diff(cuts)
        push = np.exp(-gaps) / -np.expm1(-gaps)
        differences = np.diff(np.eye(count), axis=0)
        gradient[:, :count] += (self.inner * push) @ differences
        stiffness = self.inner * push * (1 + push)
        curvature[:, :count, :count] = (differences.T * stiffness[:, None]) @ differences

        rises, others = np.hsplit(effects, [self.lines])
        gradient[:, count:] += np.hstack(
            [RISE_SHAPE * (1 / rises - 1 / self.scale), -others / self.scale**2]
        )
        diagonal = np.arange(point.shape[1])
        curvature[:, diagonal, diagonal] += np.hstack(
            [weight.sum(axis=1), RISE_SHAPE / rises**2, np.full(others.shape, self.scale**-2)]
        )
        return gradient, curvature


def _climb(posterior: _Posterior, start: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the mode, with its height and curvature, by damped Newton steps.

    Each table has its own step lengths and stops by itself, so its batch-mates do not affect it.
    """
    point, height = start.copy(), posterior.height(start)
    curvature = np.empty((*point.shape, point.shape[1]))
    active = np.arange(len(point))
    for _ in range(_MAX_STEPS):
        pulse()
        gradient, curvature[active] = posterior.take(active).derivatives(point[active])
        step = np.linalg.solve(curvature[active], gradient[..., None])[..., 0]
        gain = (gradient * step).sum(axis=1)
        going = gain > _GAIN_TOLERANCE
        active, step, gain = active[going], step[going], gain[going]
        if not active.size:
            return point, height, curvature
        fall = -posterior.positives(step) / posterior.positives(point[active])
        length = 0.9 / fall.max(axis=1, initial=0.9)
        trying = np.arange(len(active))
        for _ in range(_MAX_HALVINGS):
            tables = active[trying]
            trial = point[tables] + length[trying, None] * step[trying]
            reached = posterior.take(tables).height(trial)
            good = reached > height[tables] + 0.1 * length[trying] * gain[trying]
            point[tables[good]], height[tables[good]] = trial[good], reached[good]
            trying = trying[~good]
            if not trying.size:
                break
            length[trying] /= 2
        # Where no step climbs, the point is at the mode to within rounding.
        active = np.delete(active, trying)
    raise ConvergenceError("SHRINK's smooth model did not settle. Use ISO for this table.")


def _predict(posterior: _Posterior, point: np.ndarray, curvature: np.ndarray) -> np.ndarray:
    """Return the table at the mode, with each row flattened as far as its log-odds are in doubt.

    The doubt is the posterior variance of the row's mean log-odds (MacKay's moderated output).
    """
    rows, count = len(posterior.design), posterior.below.shape[2]
    mean = np.hstack([np.full((rows, count), 1 / count), -posterior.design])
    variance = ((mean @ np.linalg.inv(curvature)) * mean).sum(axis=2, keepdims=True)
    odds = (posterior.log_odds(point) / np.sqrt(1 + TEMPER * variance))[:, :-1]
    return np.diff(expit(odds), prepend=0.0, append=1.0)
