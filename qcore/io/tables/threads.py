"""Spread work on many rows over a few cores; Arrow and numpy work without Python's lock."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from qcore.progress import steps

T = TypeVar("T")
R = TypeVar("R")

_MOST_THREADS = 4


def each(work: Callable[[T], R], items: Sequence[T], *, in_threads: bool) -> Iterator[R]:
    """Yield `work(item)` for the items in order, reporting progress on the calling thread."""
    if not in_threads:
        yield from map(work, steps(items))
        return
    pool = ThreadPoolExecutor(min(_MOST_THREADS, os.cpu_count() or 1))
    try:
        results = pool.map(work, items)
        for _ in steps(items):
            yield next(results)
    finally:
        pool.shutdown(cancel_futures=True)
