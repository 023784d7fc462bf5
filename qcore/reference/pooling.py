"""Pool Adjacent Violators: the antitonic regression on a line."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from qcore.errors import QcoreError

_Pool = tuple[int, int, float, float]  # start, stop, weighted mean, weight


@dataclass(frozen=True)
class PavStep:
    """The state after one pooling. A block is a (start, stop) pair of positions, as in a slice."""

    fitted: np.ndarray
    blocks: tuple[tuple[int, int], ...]
    pooled: tuple[int, int] | None  # the block just made from two; None in the first step


def pav(values: ArrayLike, weights: ArrayLike | None = None) -> np.ndarray:
    """Return the non-increasing f that minimises Σ weights · (f − values)².

    This is the *antitonic* regression, which is the one the paper needs: under a positive
    influence P(Y ≤ y) falls as the parent rises. For the isotonic one, reverse the input and the
    result. The cost is linear in the length.

    >>> pav([0.9, 0.4, 0.7, 0.1], [1, 2, 1, 1]).round(2)
    array([0.9, 0.5, 0.5, 0.1])
    """
    pools = _singletons(values, weights)
    settled: list[_Pool] = []
    for _ in _pool(pools, settled):
        pass
    return _fitted(settled)


def pav_steps(values: ArrayLike, weights: ArrayLike | None = None) -> Iterator[PavStep]:
    """Yield the input, then the state after each pooling. The last `fitted` is `pav`'s result."""
    pools = _singletons(values, weights)
    yield PavStep(_fitted(pools), tuple(pool[:2] for pool in pools), None)
    settled: list[_Pool] = []
    for start, stop in _pool(pools, settled):
        current = settled + pools[stop:]
        yield PavStep(_fitted(current), tuple(pool[:2] for pool in current), (start, stop))


def _singletons(values: ArrayLike, weights: ArrayLike | None) -> list[_Pool]:
    try:
        values = np.asarray(values, dtype=float)
        weights = np.ones_like(values) if weights is None else np.asarray(weights, dtype=float)
    except (TypeError, ValueError) as error:
        raise QcoreError("PAV's values and weights must be lists of numbers.") from error
    if values.ndim != 1 or weights.shape != values.shape:
        raise QcoreError(
            "PAV needs one list of values and one weight for each, but their shapes are "
            f"{values.shape} and {weights.shape}."
        )
    if not (np.isfinite(values) & np.isfinite(weights) & (weights > 0)).all():
        raise QcoreError("PAV needs finite values, and finite weights above 0.")
    pairs = zip(values.tolist(), weights.tolist(), strict=True)
    return [(index, index + 1, value, weight) for index, (value, weight) in enumerate(pairs)]


def _pool(pools: list[_Pool], settled: list[_Pool]) -> Iterator[tuple[int, int]]:
    """Move the pools onto `settled` from the left, merging at each rise, and yield each merger."""
    for pool in pools:
        settled.append(pool)
        while len(settled) > 1 and settled[-2][2] < settled[-1][2]:
            (start, _, left, left_weight), (_, stop, right, right_weight) = settled[-2:]
            weight = left_weight + right_weight
            mean = (left * left_weight + right * right_weight) / weight
            settled[-2:] = [(start, stop, mean, weight)]
            yield start, stop


def _fitted(pools: list[_Pool]) -> np.ndarray:
    return np.array([mean for start, stop, mean, _ in pools for _ in range(start, stop)])
