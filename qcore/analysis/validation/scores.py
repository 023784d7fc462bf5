"""The books of a log-loss run: each split's losses, and how sure a difference between two is.

Splits of one data set share their rows, so the spread between splits says little about what other
data would show. That is measured between rows: a row's pull is how far it draws the mean gain.
A row also pulls as a training row, about as much again, so that variance counts twice. What the
finite number of splits leaves uncertain is added.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence

import numpy as np
from scipy.special import xlogy

from qcore.analysis.validation.holdout_sets import HeldOut
from qcore.analysis.validation.losses import Contrast
from qcore.analysis.validation.splits import ShuffleSplit

FLOOR = 1e-6  # the least probability that a gain counts, since a judged one may be 0
OWN = "own"  # the key of the estimator that the questions are about


class Scores:
    """Sums over the scored children. Splits are numbered by size, and then by replication."""

    def __init__(self, splitter: ShuffleSplit, sizes: int, replications: int) -> None:
        self._splitter, self.replications = splitter, replications
        splits = sizes * replications
        self.broken = np.zeros(splits, bool)
        self.loss: dict[Hashable, np.ndarray] = defaultdict(lambda: np.zeros(splits))
        self.gain: dict[Hashable, np.ndarray] = defaultdict(lambda: np.zeros(splits))
        self.pull: dict[Hashable, np.ndarray] = defaultdict(
            lambda: np.zeros((sizes, len(splitter.probed)))
        )

    def losses(self, key: Hashable) -> np.ndarray:
        return self.loss[key].reshape(-1, self.replications)

    def contrast(self, key: Hashable) -> Contrast:
        gains, count = self.gain[key].reshape(-1, self.replications), self.replications
        between_rows = self._splitter.variance(self.pull[key] / count)
        between_splits = gains.var(axis=1) / max(count - 1, 1)
        return Contrast(gains.mean(axis=1), np.sqrt(2 * between_rows + between_splits))


class ScoreAccumulator:
    """One child's held-out rows in a batch of splits, and where their scores go."""

    def __init__(self, scores: Scores, numbers: np.ndarray, held_out: Sequence[HeldOut]) -> None:
        self._scores, self._numbers = scores, numbers
        self._counts = np.array([part.counts for part in held_out])
        self._totals = self._counts.sum(axis=1)
        self._leverage = np.array([part.shares for part in held_out]) / self._totals[:, None]
        alike = defaultdict(list)
        for at, part in enumerate(held_out):
            alike[numbers[at] // scores.replications, id(part.probes)].append(at)
        self._alike = [(size, at, held_out[at[0]].probes) for (size, _), at in alike.items()]

    def add_loss(self, key: Hashable, chances: np.ndarray, *, floored: bool = False) -> None:
        cells = self._cells(np.maximum(chances, FLOOR) if floored else chances)
        self._scores.loss[key][self._numbers] -= xlogy(self._counts, cells).sum(1) / self._totals

    def add_gain(self, key: Hashable, ours: np.ndarray, theirs: np.ndarray) -> None:
        """Enter how much lower our loss is than theirs."""
        gains = self._cells(np.log(np.maximum(ours, FLOOR) / np.maximum(theirs, FLOOR)))
        means = (self._counts * gains).sum(axis=1) / self._totals
        self._scores.gain[key][self._numbers] += means
        pulls = self._leverage * (gains - means[:, None])
        for size, at, probes in self._alike:
            self._scores.pull[key][size] += np.append(pulls[at].sum(axis=0), 0)[probes]

    def add_reversals(self, broken: np.ndarray) -> None:
        self._scores.broken[self._numbers] |= broken

    def _cells(self, values: np.ndarray) -> np.ndarray:
        """(splits, contexts or 1, child levels), in the shape of the counts."""
        shape = self._counts.reshape(len(values), -1, values.shape[-1]).shape
        return np.broadcast_to(values, shape).reshape(self._counts.shape)
