"""What the signs do to a family's table: the reversals they remove and the rows they pool."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from qcore.analysis.intervals import intervals
from qcore.cache import derived
from qcore.estimators import TOLERANCE, cover_edges, reversals
from qcore.model.family import Family

INTERVAL_LEVEL = 0.9
VISIBLE = 0.0005  # the least change that three decimals show
_HEAVY_PRIOR = 0.1

ROW_FILTERS: dict[str, Callable[[Family, float], np.ndarray]] = {
    "all": lambda family, _: family.row_counts >= 0,
    "with data": lambda family, _: family.row_counts > 0,
    "that break a sign": lambda family, prior: breaking_rows(family, prior),
}


@dataclass(frozen=True, eq=False)
class Edges:
    """The cover relations of a family under one estimator.

    The child should be larger at `high` than at `low`. `reversal` is how far that fails, and
    `pooled[edge, k]` says that the estimator made P(child ≤ level k) equal at the two ends.
    """

    low: np.ndarray
    high: np.ndarray
    reversal: np.ndarray
    pooled: np.ndarray

    @property
    def broken(self) -> np.ndarray:
        return self.reversal > TOLERANCE


def edges(family: Family, method: str, prior: float) -> Edges:
    table = family.probabilities(method, prior)
    low, high = cover_edges(table.shape[:-1], family.signs)
    cdf, plain = (_cdf(t) for t in (table, family.probabilities("stand", prior)))
    moved = np.abs(cdf - plain) > 1e-7
    pooled = (np.abs(cdf[low] - cdf[high]) < 1e-9) & (moved[low] | moved[high])
    return Edges(low, high, reversals(table, family.signs), pooled)


def breaking_rows(family: Family, prior: float) -> np.ndarray:
    """For each configuration, whether STAND breaks a sign between it and a neighbour."""
    stand = edges(family, "stand", prior)
    rows = np.zeros(family.row_counts.size, bool)
    rows[stand.low[stand.broken]] = rows[stand.high[stand.broken]] = True
    return rows


def rows_where(family: Family, prior: float, kind: str) -> list[int]:
    """The configurations of one of the kinds in `ROW_FILTERS`."""
    found: list[int] = np.flatnonzero(ROW_FILTERS[kind](family, prior)).tolist()
    return found


def values(family: Family, method: str, prior: float, cumulative: bool) -> np.ndarray:
    """The table as (configurations, child levels), in probabilities or cumulative ones."""
    table = family.probabilities(method, prior).reshape(family.row_counts.size, -1)
    return table.cumsum(axis=-1) if cumulative else table


def bounds(
    family: Family, method: str, prior: float, cumulative: bool, seed: int
) -> tuple[np.ndarray, ...]:
    """The intervals' lower and upper ends, each in the shape of `values`."""

    def resample() -> tuple[np.ndarray, ...]:
        ends = intervals(
            family.counts,
            family.signs,
            method,
            prior=prior,
            level=INTERVAL_LEVEL,
            draws=interval_draws(family),
            seed=seed,
            cumulative=cumulative,
        )
        return tuple(end.reshape(family.row_counts.size, -1) for end in ends)

    key = ("intervals", family.digest, family.signs, method, prior, cumulative, seed)
    return derived.remember(key, resample)


def interval_draws(family: Family) -> int:
    return min(max(200_000 // family.counts.size, 40), 200)


def summary(family: Family, method: str, prior: float) -> str:
    """What the constraint changed, in a sentence or two."""
    stand = edges(family, "stand", prior)
    if not stand.low.size:
        return "No sign constrains this table, so ISO and CML equal STAND."
    if not stand.broken.any():
        return "STAND already obeys every sign, so ISO and CML leave it as it is."
    method = "iso" if method == "stand" else method
    change = np.abs(values(family, method, prior, False) - values(family, "stand", prior, False))
    return (
        f"STAND breaks a sign between {stand.broken.sum():,} of the {stand.low.size:,} pairs of "
        f"neighbouring rows, by up to {stand.reversal.max():.3f}. {method.upper()} mends that: it "
        f"changes {(change.max(axis=1) > 1e-7).sum():,} of the {len(change):,} rows, and no "
        f"probability by more than {change.max():.3f}."
    )


def prior_advice(families: Sequence[Family], prior: float) -> list[str]:
    """A warning for each table that is mostly empty, where ISO and CML spread the prior about."""
    return [
        f"{empty:,} of the {family.row_counts.size:,} rows in the table of “{family.child.name}” "
        "have no data. Their prior pulls ISO and CML towards even odds in the other rows too. Try "
        "SHRINK, a smaller prior or fewer levels."
        for family in families
        if prior > _HEAVY_PRIOR
        and set(family.signs) - {"?"}
        and 2 * (empty := int((family.row_counts == 0).sum())) > family.row_counts.size
    ]


def outcome(family: Family, method: str, prior: float) -> str:
    """How one estimator fares on the family's cover relations."""
    found = edges(family, method, prior)
    if not found.low.size:
        return f"{method.upper()} has nothing to break: no sign links these combinations."
    if found.broken.any():
        return f"{method.upper()} breaks {found.broken.sum():,} of {found.low.size:,} links."
    pooled = found.pooled.any(axis=1).sum()
    return f"{method.upper()} breaks no link{f', and pools {pooled:,}' if pooled else ''}."


def _cdf(table: np.ndarray) -> np.ndarray:
    return table.reshape(-1, table.shape[-1]).cumsum(axis=-1)[:, :-1]
