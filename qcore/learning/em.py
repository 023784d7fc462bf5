"""Expectation-maximisation with any estimator as the M-step, for a batch of samples.

A round takes counts x to tables M(x), and those to their expected counts F(x). Every third round
starts from an extrapolation of the two before it (SQUAREM: Varadhan and Roland, 2008). Since the
counts are what is extrapolated, every table on the way is the estimator's, and obeys the signs.
"""

import contextvars
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass

import numpy as np

from qcore import progress
from qcore.estimators import Estimator, as_estimator, estimate_judged
from qcore.learning.dataset import CptSpec
from qcore.learning.incomplete import Incomplete, log_score
from qcore.learning.maximisation import Maximisation

TOLERANCE = 1e-4  # EM has converged when no count moves by this share of its row (plus one case)
MAX_ROUNDS = 300

_SPREAD = 0.01  # the share of each starting row that is spread evenly
_FIRST_MAX_STEP = 4.0


@dataclass(frozen=True, eq=False)
class Round:
    """EM after a round. `tables` were made from `counts`, and both are (samples, *shape).

    `change` is how far one more round would move each sample's counts.
    """

    number: int
    tables: list[np.ndarray]
    counts: list[np.ndarray]
    change: np.ndarray


def converge(rounds: Iterator[Round], tolerance: float = TOLERANCE) -> Round:
    """Run the rounds to convergence or `MAX_ROUNDS`, and return the last."""
    last = None
    for goal in progress.steps([tolerance * 2**stage for stage in reversed(range(9))]):
        with _progress_paused():
            while last is None or (last.change.max() > goal and last.number < MAX_ROUNDS):
                last = next(rounds)
    assert last is not None
    return last


def _progress_paused() -> AbstractContextManager[None]:
    """Let nested steps call the progress watcher, which may interrupt, but report no advance."""
    outside = contextvars.copy_context()
    return progress.watching(lambda _: outside.run(progress.pulse))


class Em:
    """EM for tables that share variables with gaps. `complete` counts their complete rows."""

    def __init__(
        self,
        specs: Sequence[CptSpec],
        rows: Incomplete,
        complete: Sequence[np.ndarray],
        method: str | Estimator,
        prior: float,
    ) -> None:
        self._specs, self._rows = specs, rows
        self._estimator = as_estimator(method)
        self._complete = _joined(complete)
        self._m_step = Maximisation(specs, self._estimator, prior)

    def start(self) -> list[np.ndarray]:
        """The fit to the complete rows, with no zero but those judged: EM never leaves a zero.

        A table with no complete row starts from SHRINK's prior, which leans the way of the signs.
        That is what tells the levels of an unobserved variable apart.
        """
        complete = self._split(self._complete)
        tables = self.maximise(complete)
        for spec, counts, table in zip(self._specs, complete, tables, strict=True):
            empty = ~counts.reshape(len(counts), -1).any(axis=1)
            if empty.any() and not self._estimator.has_own_prior:
                nothing = np.zeros(spec.shape)
                table[empty] = estimate_judged(nothing, spec.signs, "shrink", 1, spec.judged)
        spread = [(1 - _SPREAD) * table + _SPREAD / table.shape[-1] for table in tables]
        if all(spec.judged is None for spec in self._specs):
            return spread
        kept = [
            wide if o.judged is None else np.where(o.judged.any(-1, keepdims=True), table, wide)
            for o, table, wide in zip(self._specs, tables, spread, strict=True)
        ]
        refuted = np.isinf(self._rows.counts(kept, np.arange(len(self._complete)))[1])
        for table, wide in zip(kept, spread, strict=True):
            table[refuted] = wide[refuted]
        return kept

    def maximise(self, counts: Sequence[np.ndarray]) -> list[np.ndarray]:
        """The M-step."""
        return self._split(self._m_step(_joined(counts)))

    def rounds(self, start: Sequence[np.ndarray], tolerance: float = TOLERANCE) -> Iterator[Round]:
        """Yield the state after each plain round. A sample that has converged is left as it is."""
        expected, _ = self._rows.counts(start, np.arange(len(self._complete)))
        return self.rounds_from(expected, tolerance)

    def rounds_from(
        self, expected: Sequence[np.ndarray], tolerance: float = TOLERANCE
    ) -> Iterator[Round]:
        """As `rounds`, but starting from expected counts, not from tables."""
        live, counts = np.arange(len(self._complete)), _joined(expected)
        made_from, tables, change = counts.copy(), counts.copy(), np.full(len(live), np.inf)
        max_step = np.full(len(live), _FIRST_MAX_STEP)
        number = 0
        while True:
            iterates, log_posterior = [counts], np.zeros(len(counts))
            for _ in range(2):
                number += 1
                made_from[live], following = iterates[-1][live], iterates[-1].copy()
                tables[live], following[live], log_posterior[live] = self._round(
                    made_from[live], live
                )
                change[live] = self._distance(made_from[live], following[live])
                iterates.append(following)
                yield Round(number, self._split(tables), self._split(made_from), change.copy())
                live = live[change[live] > tolerance]
                if not live.size:
                    return
            number += 1
            counts = iterates[-1]
            counts[live], max_step[live] = self._extrapolate(
                [step[live] for step in iterates], log_posterior[live], max_step[live], live
            )

    def _round(self, counts: np.ndarray, live: np.ndarray) -> tuple[np.ndarray, ...]:
        """M(x), F(x), and M(x)'s log-likelihood, penalised if the estimator maximises that."""
        tables = self._m_step(counts)
        expected, log_posterior = self._rows.counts(self._m_step.split(tables), live)
        if self._estimator.maximises_likelihood:
            log_posterior += log_score(self._m_step.pseudo_counts, tables)
        return tables, _joined(expected), log_posterior

    def _extrapolate(
        self,
        iterates: list[np.ndarray],
        log_posterior: np.ndarray,
        max_step: np.ndarray,
        live: np.ndarray,
    ) -> tuple[np.ndarray, np.ndarray]:
        """The counts after a round from the extrapolated point, and the next largest step.

        The extrapolation is taken back if it lowers the penalised likelihood. ISO and SHRINK
        maximise none, so theirs is taken back if EM moves much faster where it lands.
        """
        first, second, third = iterates
        step, curvature = second - first, third - 2 * second + first
        length = np.clip(_norm(step) / np.maximum(_norm(curvature), 1e-150), 1, max_step)
        extrapolated = first + 2 * length[:, None] * step + length[:, None] ** 2 * curvature
        extrapolated = np.maximum(extrapolated, 0.9 * self._complete[live] + 0.1 * third)
        _, landed, reached = self._round(extrapolated, live)
        if self._estimator.maximises_likelihood:
            good = reached >= log_posterior
        else:
            good = _norm(landed - extrapolated) <= 2 * _norm(step)
        max_step = np.where(
            good, np.where(length < max_step, max_step, 4 * max_step), np.maximum(length / 4, 2)
        )
        return np.where(good[:, None], landed, third), max_step

    def _distance(self, counts: np.ndarray, following: np.ndarray) -> np.ndarray:
        starts = self._m_step.row_starts
        moved = np.maximum.reduceat(np.abs(following - counts), starts, axis=1)
        return np.asarray((moved / (np.add.reduceat(following, starts, axis=1) + 1)).max(axis=1))

    def _split(self, flat: np.ndarray) -> list[np.ndarray]:
        return self._m_step.split(flat.copy())


def _joined(arrays: Sequence[np.ndarray]) -> np.ndarray:
    return np.hstack([array.reshape(len(array), -1) for array in arrays])


def _norm(rows: np.ndarray) -> np.ndarray:
    return np.asarray(np.linalg.norm(rows, axis=1))
