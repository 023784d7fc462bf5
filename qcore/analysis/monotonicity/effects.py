"""What the signs do to a family's table: the reversals they remove and the rows they pool."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from qcore.estimators import TOLERANCE, as_estimator, cover_edges, pooled_links, reversals
from qcore.network.family import Family

VISIBLE = 0.0005  # the least change that three decimals show
_HEAVY_PRIOR = 0.1
_SOME_DATA = 0.05  # of a case

ROW_FILTERS: dict[str, Callable[[Family, float], np.ndarray]] = {
    "all": lambda family, _: family.row_counts >= 0,
    "with data": lambda family, _: family.row_counts > 0,
    "judged": lambda family, _: family.judged_rows,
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
    table, counts = family.probabilities(method, prior), family.expected(method, prior)
    low, high = cover_edges(table.shape[:-1], family.signs)
    pooled = family.memo.remember(
        ("pooled", family.digest, counts.tobytes(), family.signs, method, prior),
        lambda: pooled_links(counts, family.signs, method, prior, family.judged),
    )
    return Edges(low, high, reversals(table, family.signs), pooled)


def breaking_rows(family: Family, prior: float) -> np.ndarray:
    """For each configuration, whether STAND breaks a sign between it and a neighbour."""
    stand = edges(family, "stand", prior)
    rows = np.zeros(family.row_counts.size, bool)
    rows[stand.low[stand.broken]] = rows[stand.high[stand.broken]] = True
    return rows


def row_filters(family: Family) -> list[str]:
    """The kinds in `ROW_FILTERS` that make sense for this family."""
    unfit = {"judged": not family.judged_rows.any(), "with data": not family.rows}
    unfit["that break a sign"] = not compares(family)
    return [kind for kind in ROW_FILTERS if not unfit.get(kind)]


def compares(family: Family) -> bool:
    """Whether the estimators are worth comparing.

    On judgements alone STAND fills no other row, and on an imported table with no sign all agree.
    """
    return is_signed(family) if family.imported else bool(family.rows)


def is_signed(family: Family) -> bool:
    return bool(set(family.signs) - {"?"})


def uses_prior(family: Family, methods: Sequence[str]) -> bool:
    """Whether the prior plays a part: a judged or imported row has none, nor has SHRINK."""
    given = family.judged is not None and family.judged.any(axis=-1).all()
    return bool(not given and not all(as_estimator(method).has_own_prior for method in methods))


def sources(family: Family, method: str, prior: float) -> list[tuple[str, ...]]:
    """What each row rests on: "judged" or "imported", and "data" or "partial data"; or nothing.

    Partial data are what incomplete rows give to a row of the table that has no complete one.
    """
    partial = np.ravel(family.expected(method, prior).sum(axis=-1)) >= _SOME_DATA
    return [
        (("judged",) if judged else ("imported",) * family.imported)
        + (("data",) if n else ("partial data",) * bool(some))
        for judged, n, some in zip(family.judged_rows, family.row_counts, partial, strict=True)
    ]


def rows_where(family: Family, prior: float, kind: str) -> list[int]:
    """The configurations of one of the kinds in `ROW_FILTERS`."""
    found: list[int] = np.flatnonzero(ROW_FILTERS[kind](family, prior)).tolist()
    return found


def values(family: Family, method: str, prior: float, cumulative: bool) -> np.ndarray:
    """The table as (configurations, child levels), in probabilities or cumulative ones."""
    table = family.probabilities(method, prior).reshape(family.row_counts.size, -1)
    return table.cumsum(axis=-1) if cumulative else table


def as_imported(family: Family, cumulative: bool) -> np.ndarray | None:
    """The table as its file had it, in the shape of `values`, if it was imported."""
    for elicited in family.priors:
        if elicited.row is None:
            table = elicited.table([member.scale for member in family.members])
            table = table.reshape(family.row_counts.size, -1)
            return table.cumsum(axis=-1) if cumulative else table
    return None


def summary(family: Family, method: str, prior: float) -> str:
    """What the constraint changed, in a sentence or two."""
    if not compares(family):
        return _filling(family, method, prior)
    stand = edges(family, "stand", prior)
    if not stand.low.size:
        return "No sign constrains this table, so ISO and CML equal STAND."
    if not stand.broken.any():
        return "STAND already obeys every sign, so ISO and CML leave it as it is."
    method = method if as_estimator(method).uses_signs else "iso"
    change = np.abs(values(family, method, prior, False) - values(family, "stand", prior, False))
    return (
        f"STAND breaks a sign between {stand.broken.sum():,} of the {stand.low.size:,} pairs of "
        f"neighbouring rows, by up to {stand.reversal.max():.3f}. {method.upper()} mends that: it "
        f"changes {(change.max(axis=1) > 1e-7).sum():,} of the {len(change):,} rows, and no "
        f"probability by more than {change.max():.3f}."
    )


def _filling(family: Family, method: str, prior: float) -> str:
    """Where a table comes from whose estimators are not worth comparing."""
    if family.imported:
        return "This table was imported, and no sign constrains it."
    judged, rows = int(family.judged_rows.sum()), family.row_counts.size
    partial = any("partial data" in found for found in sources(family, method, prior))
    if not judged:
        if partial:
            return "No row of data is complete for this table, so it rests on incomplete rows."
        return "This table has neither data nor a judgement yet, so it holds even odds."
    rest = " Incomplete rows of data add to that." * partial
    if judged == rows:
        return f"Every row of this table is judged.{rest}"
    how = {"shrink": "from their trend", "stand": "with even odds, whatever your signs"}
    return (
        f"You judged {judged:,} of the {rows:,} rows. {method.upper()} fills in the rest "
        f"{how.get(method, 'as near to even odds as your signs allow')}.{rest}"
    )


def prior_advice(families: Sequence[Family], prior: float) -> list[str]:
    """A warning for each table that is mostly empty, where ISO and CML spread the prior about."""
    return [
        f"{empty:,} of the {family.row_counts.size:,} rows in the table of “{family.child.name}” "
        "have no data. Their prior pulls ISO and CML towards even odds in the other rows too. Try "
        "SHRINK, a smaller prior or fewer levels."
        for family in families
        if prior > _HEAVY_PRIOR
        and is_signed(family)
        and family.rows
        and not family.imported
        and 2 * (empty := int(((family.row_counts == 0) & ~family.judged_rows).sum()))
        > family.row_counts.size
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
