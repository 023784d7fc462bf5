"""The outcome of a log-loss run, and how to read it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

_TIE = 1e-9


@dataclass(frozen=True, eq=False, repr=False)
class LogLoss:
    """`losses[method]` and `reversals` are shaped (sizes, replications).

    `reversals` marks the training samples on which STAND broke a sign. A loss is infinite when a
    test row was given probability 0.
    """

    sizes: tuple[int, ...]
    losses: Mapping[str, np.ndarray]
    reversals: np.ndarray
    rows: float
    prior: float
    seed: int

    def __repr__(self) -> str:
        return f"{self.summary().round(3).to_string()}\n{self.reading()}"

    @property
    def replications(self) -> int:
        return self.reversals.shape[1]

    @property
    def has_infinite(self) -> bool:
        return any(np.isinf(loss).any() for loss in self.losses.values())

    @property
    def best(self) -> str:
        """The method with the fewest infinite losses, and among those the lowest mean."""

        def rank(method: str) -> tuple[int, float]:
            loss = self.losses[method]
            finite = loss[np.isfinite(loss)]
            return loss.size - finite.size, round(finite.mean(), 9) if finite.size else 0.0

        return min(self.losses, key=rank)

    def summary(self) -> pd.DataFrame:
        """For each size: each method's mean and standard deviation, and the share of reversals."""
        columns = {}
        for method, loss in self.losses.items():
            columns[method] = loss.mean(axis=1)
            finite = pd.DataFrame(np.where(np.isfinite(loss), loss, np.nan))
            columns[f"{method}_sd"] = finite.std(axis=1, skipna=False).to_numpy()
        columns["reversals"] = self.reversals.mean(axis=1)
        return pd.DataFrame(columns, pd.Index(self.sizes, name="n"))

    def paired(self) -> pd.DataFrame:
        """For each size and method, its loss minus STAND's on the same split.

        `difference` and `sd` are over the splits where both are finite. `wins` and `ties` are
        shares of all splits; two infinite losses tie.
        """
        stand, rows = self.losses["stand"], {}
        for at, size in enumerate(self.sizes):
            for method in (method for method in self.losses if method != "stand"):
                ours, theirs = self.losses[method][at], stand[at]
                finite = np.isfinite(ours) & np.isfinite(theirs)
                gap = pd.Series(ours[finite] - theirs[finite])
                wins, defeats = np.mean(ours < theirs - _TIE), np.mean(ours > theirs + _TIE)
                rows[size, method] = (gap.mean(), gap.std(), wins, max(1 - wins - defeats, 0.0))
        index = pd.MultiIndex.from_tuples(rows, names=["n", "method"])
        return pd.DataFrame(rows.values(), index, ["difference", "sd", "wins", "ties"])

    def reading(self) -> str:
        """The result in one sentence."""
        best, size = self.best, self.sizes[0]
        ours, stand = self.losses[best][0].mean(), self.losses["stand"][0].mean()
        if all(np.allclose(loss, self.losses["stand"]) for loss in self.losses.values()):
            return "All the estimators predicted these data equally well."
        if best == "stand":
            return "STAND, which ignores the signs, predicted best here, so check each sign."
        wins = self.paired().loc[(size, best), "wins"]
        figures = f"{ours:.3f} against {stand:.3f}".replace("inf", "∞")
        return (
            f"{best.upper()} predicted best here: trained on {size:,} rows, it beat STAND in "
            f"{wins:.0%} of the splits, with a mean loss of {figures}."
        )
