"""What an expert might answer in the rows not yet asked, by approximate Bayesian computation.

The prior is a fixed sample of the ways in which causes are commonly combined. Each parent's level
becomes a value u from 0 to 1, in the order of its sign or, for `?`, in any order. Those are merged
by a weighted exponential mean,

    s = log(Σ_j w_j exp(r u_j)) / r,

which is a sum for r near 0, and tends to the largest u (an OR) as r rises and to the smallest (an
AND) as it falls. A logistic curve of s, from nearly straight to a step, then gives one tail of the
child. Each model is scaled to the rows seen by least squares, and the closest are kept.

The models only choose questions. No table is ever filled from them.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

MODELS = 2_000
KEPT = 30

_MOST_SEEN = 200  # the rows that the models are compared with: those with the most weight
_EVENNESS = 3.0  # the shape of the Gamma draws behind the parents' weights and their levels' steps
_ENDS = 1e-6  # the weight of "a model's 0 is 0 and its 1 is 1", for when too few rows are seen


@dataclass(frozen=True, eq=False)
class Models:
    """A sample of models. `terms[j]` holds w_j exp(r u_j), shaped (parent j's levels, models)."""

    terms: list[np.ndarray]
    rate: np.ndarray
    middle: np.ndarray
    steepness: np.ndarray

    @classmethod
    def draw(cls, levels: Sequence[int], signs: Sequence[str]) -> "Models":
        """The same sample every time, so that the same answers lead to the same question."""
        rng = np.random.default_rng(0)
        rate = rng.choice([-1, 1e-3, 1], MODELS) * np.exp(rng.uniform(0, 3, MODELS))
        weights = rng.dirichlet(np.full(len(levels), _EVENNESS), MODELS).T
        terms = []
        for size, sign, weight in zip(levels, signs, weights, strict=True):
            values = np.zeros((size, MODELS))
            values[1:] = rng.dirichlet(np.full(size - 1, _EVENNESS), MODELS).T.cumsum(axis=0)
            if sign != "+":
                values = values[::-1] if sign == "-" else rng.permuted(values, axis=0)
            terms.append(weight * np.exp(rate * values))
        return cls(terms, rate, rng.uniform(0, 1, MODELS), np.exp(rng.uniform(0, 3.5, MODELS)))

    def plausible(self, tail: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """Return one tail of the whole table under the `KEPT` models that fit it best.

        `tail` and `weights` are shaped (*parent levels), and a row not seen has the weight 0. The
        result has one more axis, for the models, and may stray beyond 0 and 1.
        """
        heaviest = np.argsort(-weights, axis=None, kind="stable")[:_MOST_SEEN]
        seen = np.unravel_index(heaviest[weights.flat[heaviest] > 0], weights.shape)
        totals = np.sum([term[at] for term, at in zip(self.terms, seen, strict=True)], axis=0)
        x = np.vstack([self._curve(totals, np.arange(MODELS)), np.zeros(MODELS), np.ones(MODELS)])
        y, weight = np.r_[tail[seen], 0, 1], np.r_[weights[seen], _ENDS, _ENDS]
        weight /= weight.sum()
        centred = x - weight @ x
        slope = np.maximum((weight * y) @ centred / (weight @ centred**2), 0)
        intercept = weight @ y - slope * (weight @ x)
        misfit = weight @ (intercept + slope * x - y[:, None]) ** 2
        kept = np.argsort(misfit, kind="stable")[:KEPT]

        totals = np.zeros(KEPT)
        for term in self.terms:
            totals = totals[..., None, :] + term[:, kept]
        return np.asarray(intercept[kept] + slope[kept] * self._curve(totals, kept))

    def _curve(self, totals: np.ndarray, models: np.ndarray) -> np.ndarray:
        """Turn sums of `terms` into values that run from 0 at s = 0 to 1 at s = 1."""
        low, high, value = (
            expit(self.steepness[models] * (s - self.middle[models]))
            for s in (0, 1, np.log(totals) / self.rate[models])
        )
        return np.asarray((value - low) / (high - low))
