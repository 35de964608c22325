"""A smooth function of color, known at every fifth 8-bit level and interpolated between them."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from .arrays import Array, channels_first, to_unit
from .bands import for_bands, from_bands
from .color_table import packed
from .lattice import Lattice

_STEP = 5  # levels; it divides 255
_NODES = 255 // _STEP + 1
_SHIFT = 20  # all sums are whole numbers, so that both ways of looking up agree to the last bit
_CELLS = np.minimum(np.arange(256) // _STEP, _NODES - 2)
_PARTS = (np.arange(256) - _STEP * _CELLS).astype(np.int32)


class ColorGrid:
    """A function from pixels to grays, interpolated on a grid of colors.

    Its cost does not grow with the number of colors in a picture, as a `ColorTable`'s does.
    """

    def __init__(self, function: Callable[[Array], Array]) -> None:
        """Evaluates the function at every node. It takes (n, 3) 8-bit colors and gives grays from 0 to 1."""
        colors = (_STEP * np.indices((_NODES,) * 3, np.uint8)[::-1]).reshape(3, _NODES, -1).transpose(1, 2, 0)
        grays = from_bands(
            lambda rows: function(colors[rows].reshape(-1, 3)).reshape(-1, _NODES**2), colors.shape[:2], np.float32
        )
        grays = np.clip(grays, -1, 2).reshape((_NODES,) * 3)  # blue first
        self._lattice = Lattice(grays)
        self._nodes = np.rint((255 * grays + 0.5) * (2**_SHIFT / _STEP**3)).astype(np.int32)

    def __call__(self, pixels: Array) -> Array:
        if pixels.dtype != np.uint8:
            return self._lattice(*(_NODES - 1) * to_unit(np.ascontiguousarray(channels_first(pixels)))[::-1])
        red, green, blue = (pixels[..., channel] for channel in range(3))
        corner, nodes = (_CELLS[blue] * _NODES + _CELLS[green]) * _NODES + _CELLS[red], self._nodes.ravel()
        values = [nodes[b * _NODES**2 + g * _NODES + r :].take(corner) for b, g, r in np.ndindex(2, 2, 2)]
        for parts in (_PARTS[red], _PARTS[green], _PARTS[blue]):
            values = [_between(low, high, parts) for low, high in zip(values[::2], values[1::2], strict=True)]
        return _levels(values[0]) / np.float32(255)

    def table(self) -> Callable[[Array], Array]:
        """Returns a function from 8-bit pixels to their 8-bit grays, by way of a table of all 2^24 colors."""
        rows = _between(self._nodes[..., _CELLS], self._nodes[..., _CELLS + 1], _PARTS)
        table = np.empty((256, 256, 256), np.uint8)

        def fill(cells: slice) -> None:
            some = rows[cells.start : cells.stop + 1]
            planes = _between(some[:, _CELLS], some[:, _CELLS + 1], _PARTS[:, None])
            for cell, (low, high) in enumerate(pairwise(planes), cells.start):
                rise, start = high - low, _STEP * low
                for blue in np.flatnonzero(cell == _CELLS).tolist():
                    table[blue] = _levels(start + _PARTS[blue] * rise)

        for_bands(fill, (_NODES - 1, 256 * 256), pixels=9 * 256 * 256)
        return lambda pixels: table.take(packed(pixels), mode="wrap").reshape(pixels.shape[:-1])


def _between(low: Array, high: Array, parts: Array) -> Array:
    return _STEP * low + parts * (high - low)


def _levels(sums: Array) -> Array:
    sums >>= _SHIFT
    return np.clip(sums, 0, 255, out=sums).astype(np.uint8)
