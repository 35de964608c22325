"""Remembers what a function of colors gave for a few of them. NumPy takes as long for one color as for a hundred."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, wraps

import numpy as np

from .arrays import Array

FEW, MOST_KEPT = 96, 64  # numbers in one call, and calls


def remembered(function: Callable[[Array], Array]) -> Callable[[Array], Array]:
    """Wraps a function of (..., 3) float32 colors. Each caller gets a copy of its own."""

    @lru_cache(MOST_KEPT)
    def of_bytes(stored: bytes, shape: tuple[int, ...]) -> Array:
        return function(np.frombuffer(stored, np.float32).reshape(shape))

    @wraps(function)
    def of_colors(colors: Array) -> Array:
        colors = np.asarray(colors, np.float32)
        return function(colors) if colors.size > FEW else of_bytes(colors.tobytes(), colors.shape).copy()

    return of_colors
