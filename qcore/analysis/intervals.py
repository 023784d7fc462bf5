"""The intervals of a network's table, with its judgements and its rows with gaps."""

from collections.abc import Mapping

import numpy as np

from qcore.cache import Cache, remembered
from qcore.learning.bootstrap import central, judged_intervals
from qcore.learning.bootstrap_em import merged, refits
from qcore.learning.incomplete import prepare
from qcore.network.family import Family
from qcore.network.groups import Group

LEVEL = 0.9

_LEAST_DRAWS, _MOST_DRAWS = 40, 200
_DRAWN_CELLS = 200_000
_DRAWN_WORK = 10_000_000  # cells of the junction tree × distinct rows × draws, in one round of EM
_MOST_WORK = 400_000_000


def bounds(
    family: Family, method: str, prior: float, cumulative: bool, seed: int
) -> tuple[np.ndarray, ...]:
    """The intervals' lower and upper ends, each shaped (configurations, child levels)."""
    point = family.probabilities(method, prior)
    if family.group is not None and _draws_with_em(family.group):
        drawn = _drawn(family.group, method, prior, interval_draws(family), seed)
        ends = central(drawn[family.child.name], point, LEVEL, cumulative)
    else:
        lower, upper = _on_complete_rows(family, method, prior, cumulative, seed)
        point = point.cumsum(axis=-1).clip(0, 1) if cumulative else point
        ends = np.minimum(lower, point), np.maximum(upper, point)
    return tuple(end.reshape(family.row_counts.size, -1) for end in ends)


def interval_draws(family: Family) -> int:
    """How many refits an interval comes from."""
    with_em = 0 if family.group is None else _draws_with_em(family.group)
    return with_em or min(max(_DRAWN_CELLS // family.counts.size, _LEAST_DRAWS), _MOST_DRAWS)


def how_made(family: Family, seed: int) -> str:
    """What the intervals rest on, for a caption."""
    text = f"Each interval comes from {interval_draws(family)} refits, seed {seed}"
    if family.group is None:
        return f"{text}."
    if _draws_with_em(family.group):
        return f"{text}, each with EM run anew, so a filled-in value does not count as seen."
    return f"{text}, on the complete rows alone: running EM anew for each would take too long."


def _on_complete_rows(
    family: Family, method: str, prior: float, cumulative: bool, seed: int
) -> tuple[np.ndarray, np.ndarray]:
    table = family.counts, family.signs, method, prior, family.judged
    return _intervals(family.memo, *table, interval_draws(family), cumulative, seed)


@remembered
def _intervals(
    memo: Cache,
    counts: np.ndarray,
    signs: tuple[str, ...],
    method: str,
    prior: float,
    judged: np.ndarray | None,
    draws: int,
    cumulative: bool,
    seed: int,
) -> tuple[np.ndarray, np.ndarray]:
    return judged_intervals(
        counts,
        signs,
        method,
        prior,
        judged,
        level=LEVEL,
        draws=draws,
        seed=seed,
        cumulative=cumulative,
    )


@remembered
def _drawn(
    group: Group, method: str, prior: float, draws: int, seed: int
) -> Mapping[str, np.ndarray]:
    """The refits of all the tables in a group."""
    tables, worth = group.fitted(method, prior).tables, group.worth(method, prior)
    kept = [worth[child] / rows for child, rows in group.added.items()]
    return refits(group.specs, merged(group.dataset), tables, kept, method, draws, seed)


@remembered
def _draws_with_em(group: Group) -> int:
    """As many as the work allows, or 0 if even the fewest would be too much."""
    rows = merged(group.dataset)
    incomplete = prepare(group.specs, rows)
    if incomplete is None or incomplete.expectation.tree is None:
        return 0
    work = incomplete.expectation.tree.cells * len(rows.weights)
    cells = sum(int(np.prod(spec.shape)) for spec in group.specs)
    draws = min(_DRAWN_WORK // work, _DRAWN_CELLS // cells, _MOST_DRAWS)
    return max(draws, _LEAST_DRAWS) if work * _LEAST_DRAWS <= _MOST_WORK else 0
