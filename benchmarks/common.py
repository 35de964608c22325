"""The benchmarks' picture, and their tables."""

from __future__ import annotations

import os
import platform
import time
import tracemalloc
from collections.abc import Callable, Iterable, Sequence
from itertools import cycle, product
from pathlib import Path

import numpy as np
import scipy
from PIL import Image

from grisaille.numerics.arrays import Array
from tests import pictures
from tests.harm import everyday, scales, text

LARGE = (6000, 4000)


def noisy_photo(width: int, height: int) -> Array:
    """NASA's portrait of Eileen Collins, enlarged, with sensor-like noise of 4 levels in each channel."""
    return _with_noise(pictures.photo("astronaut.png", (width, height)))


def smooth_photo(width: int, height: int) -> Array:
    """The same portrait, enlarged without noise: most of its pixels are as flat as a drawing's."""
    return pictures.photo("astronaut.png", (width, height))


def screenshot(width: int, height: int) -> Array:
    """Charts, heat maps, tables and pages side by side, each at its own size."""
    cases = [*everyday.cases()[::5], *scales.ordered_cases()[:2], *text.cases()[::4]]
    page = Image.new("RGB", (width, height), "white")
    for case, (left, top) in zip(cycle(cases), product(range(0, width, 750), range(0, height, 570)), strict=False):
        page.paste(Image.fromarray(case.picture), (left, top))
    return np.array(page)


def noisy_wallpaper(width: int, height: int) -> Array:
    """Soft patches of random colors, with the same noise: about six million colors at 24 megapixels."""
    patches = Image.fromarray(np.random.default_rng(0).integers(0, 256, (6, 9, 3), np.uint8))
    return _with_noise(np.array(patches.resize((width, height), Image.Resampling.BICUBIC)))


def _with_noise(photo: Array) -> Array:
    random = np.random.default_rng(0)
    for top in range(0, len(photo), 256):
        band = photo[top : top + 256]
        band[:] = np.clip(band + 4 * random.standard_normal(band.shape, np.float32) + 0.5, 0, 255)
    return photo


def seconds(work: Callable[[], object], runs: int = 5, patience: float = 5) -> float:
    """The best of several runs; of fewer if they are long."""
    times: list[float] = []
    while len(times) < runs and sum(times) < patience:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def megabytes(work: Callable[[], object]) -> float:
    """Returns the most memory that its arrays take at once."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def hardware() -> str:
    described = Path("/proc/cpuinfo").read_text() if Path("/proc/cpuinfo").exists() else ""
    names = [line.partition(": ")[2] for line in described.splitlines() if line.startswith("model name")]
    return (
        f"{names[0] if names else platform.processor()}, {os.cpu_count()} cores, "
        f"Python {platform.python_version()}, NumPy {np.__version__}, SciPy {scipy.__version__}"
    )


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """In Markdown, row by row as they are measured."""
    print(f"\n| {' | '.join(header)} |\n|{'--|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
