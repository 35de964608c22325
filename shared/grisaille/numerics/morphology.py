"""Dilation by a square, for planes of any integer type."""

from __future__ import annotations

import numpy as np

from .arrays import Array


def dilated(plane: Array, radius: int, combine: np.ufunc = np.maximum) -> Array:
    """Returns each pixel combined with all that are at most `radius` away, across and down."""
    for axis in (0, 1):
        view, reach = np.swapaxes(plane, 0, axis), 0
        while reach < radius:
            step, grown = min(reach + 1, radius - reach), view.copy(order="K")
            combine(grown[step:], view[:-step], out=grown[step:])
            combine(grown[:-step], view[step:], out=grown[:-step])
            view, reach = grown, reach + step
        plane = np.swapaxes(view, 0, axis)
    return plane


def eroded(mask: Array, radius: int) -> Array:
    return ~dilated(~mask, radius)
