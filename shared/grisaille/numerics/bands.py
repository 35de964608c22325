"""Work on a picture in bands of rows that fit the processor's cache, on all cores."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np
from numpy.typing import DTypeLike

from . import progress
from .arrays import Array

Result = TypeVar("Result")

BAND_PIXELS = 1 << 16
MOST_THREADS = 8  # beyond this, threads only wait for the interpreter lock

# glibc hands freed blocks back to the system until it has seen a larger one freed. Without this line, every
# temporary of every band would be paid for in page faults.
np.empty(30 << 20, np.uint8)


def core_count() -> int:
    asked = os.environ.get("GRISAILLE_THREADS", "")
    if asked.isdigit() and int(asked) > 0:
        return int(asked)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def for_bands(
    work: Callable[[slice], Result], shape: tuple[int, ...], *, pixels: int = BAND_PIXELS, multiple: int = 1
) -> list[Result]:
    """The results of `work(rows)` for every band. The bands do not depend on the number of threads."""
    height, width = shape[:2]
    step = max(1, pixels // (max(1, width) * multiple)) * multiple
    tops = range(0, height, step)
    waiting = deque(tops)
    results: dict[int, Result] = {}

    def drain() -> None:
        try:
            while (top := _next(waiting)) is not None:
                results[top] = work(slice(top, min(top + step, height)))
                progress.report(len(results) / len(tops))  # heard only on the calling thread
        finally:
            waiting.clear()

    helpers = min(core_count(), MOST_THREADS, len(tops)) - 1
    with ThreadPoolExecutor(max(1, helpers)) as pool:
        running = [pool.submit(drain) for _ in range(helpers)]
        drain()
        for helper in running:
            helper.result()
    return [results[top] for top in tops]


def from_bands(
    work: Callable[[slice], Array],
    shape: tuple[int, ...],
    dtype: DTypeLike,
    *,
    pixels: int = BAND_PIXELS,
    multiple: int = 1,
) -> Array:
    """A new array whose rows are `work(rows)`."""
    result = np.empty(shape, dtype)

    def fill(rows: slice) -> None:
        result[rows] = work(rows)

    for_bands(fill, shape, pixels=pixels, multiple=multiple)
    return result


def _next(waiting: deque[int]) -> int | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None
