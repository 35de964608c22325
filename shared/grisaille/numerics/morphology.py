"""Dilation by a square, for planes of any integer type."""

from __future__ import annotations

import numpy as np

from .arrays import Array


def dilated(plane: Array, radius: int, combine: np.ufunc = np.maximum) -> Array:
    """Returns each pixel combined with all that are at most `radius` away, across and down."""
    height, width = plane.shape
    side, stride = 2 * radius + 1, width + 2 * radius
    values = np.pad(plane, radius, "edge").ravel()
    spare, count = np.empty_like(values), len(values)
    for unit in (1, stride):
        reach = 1
        while reach < side:  # each pass doubles the window
            step = min(reach, side - reach)
            count, reach = count - step * unit, reach + step
            combine(values[:count], values[step * unit :][:count], out=spare[:count])
            values, spare = spare, values
    return np.ascontiguousarray(values.reshape(-1, stride)[:height, :width])


def eroded(mask: Array, radius: int) -> Array:
    return ~dilated(~mask, radius)
