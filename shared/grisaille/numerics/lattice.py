"""Values on a regular grid of any dimension, interpolated linearly."""

from __future__ import annotations

import numpy as np

from .arrays import Array


class Lattice:
    def __init__(self, values: Array) -> None:
        self.shape = values.shape
        # One more node on each axis gives the last node a neighbor.
        padded = np.pad(values.astype(np.float32), [(0, 1)] * values.ndim, mode="edge")
        self._strides = [stride // padded.itemsize for stride in np.ascontiguousarray(padded).strides]
        self._flat = padded.ravel()

    def __call__(self, *positions: Array) -> Array:
        """The values at float32 positions counted in nodes. Outside the grid, its border holds."""
        fractions = []
        corner = np.zeros(positions[0].shape, np.float32 if self._flat.size < 1 << 24 else np.float64)
        for position, size, stride in zip(positions, self.shape, self._strides, strict=True):
            fraction = np.clip(position, 0, size - 1)
            node = np.floor(fraction)
            fraction -= node
            node *= stride
            corner += node
            fractions.append(fraction)
        index = corner.astype(np.intp)

        def along(axis: int, offset: int) -> Array:
            if axis == len(fractions):
                return self._flat[offset:].take(index, mode="wrap")
            low, high = along(axis + 1, offset), along(axis + 1, offset + self._strides[axis])
            high -= low
            high *= fractions[axis]
            high += low
            return high

        return along(0, 0)
