"""Values on a regular grid of any dimension, interpolated linearly."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from .arrays import Array

_BATCH = 1024


class Lattice:
    def __init__(self, values: Array) -> None:
        self.shape = values.shape
        # One more node on each axis gives the last node a neighbor.
        padded = np.empty([size + 1 for size in values.shape], np.float32)
        padded[(slice(-1),) * values.ndim] = values
        for axis in range(values.ndim):
            padded.swapaxes(0, axis)[-1] = padded.swapaxes(0, axis)[-2]
        self._strides = [stride // padded.itemsize for stride in padded.strides]
        self._flat: Array = padded.ravel()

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
        return self._along(corner.astype(np.intp), fractions, 0, 0)

    def _along(self, index: Array, fractions: list[Array], axis: int, offset: int) -> Array:
        """Interpolates along this axis and the later ones. A closure that calls itself would keep its arrays alive."""
        if axis == len(fractions):
            return self._flat[offset:].take(index, mode="wrap")
        low, high = (self._along(index, fractions, axis + 1, offset + step) for step in (0, self._strides[axis]))
        high -= low
        high *= fractions[axis]
        high += low
        return high

    def unknown_nodes_around(self, *positions: Array) -> Array:
        """Returns the (n, dimensions) indices of the NaN nodes around the positions.

        One past the last node stands for the last.
        """
        floors = (
            np.clip(position, 0, size - 1).astype(np.intp) for position, size in zip(positions, self.shape, strict=True)
        )
        index: Array = np.unique(np.column_stack(list(floors)) @ self._strides)
        for stride in self._strides:
            index = np.concatenate([index, index + stride])
        index = np.unique(index[np.isnan(self._flat[index])])
        return np.column_stack(np.unravel_index(index, [size + 1 for size in self.shape]))

    def set(self, nodes: Array, values: Array) -> None:
        self._flat[(nodes @ self._strides).astype(np.intp)] = values


class LazyLattice:
    """A cube of nodes that are computed when first needed. A figure's few colors touch few of them.

    Threads may share one: two that need the same node write the same value.
    """

    def __init__(self, size: int, value_at: Callable[[Array], Array]) -> None:
        """Starts with no node known. `value_at` gives the values at (n, 3) node indices."""
        self._size, self._value_at = size, value_at
        self._lattice = Lattice(np.broadcast_to(np.float32(np.nan), (size,) * 3))

    def __call__(self, *positions: Array) -> Array:
        values = self._lattice(*positions)
        unknown = np.flatnonzero(np.isnan(values))
        if unknown.size:
            again = [position[unknown] for position in positions]
            missing = self._lattice.unknown_nodes_around(*again)
            for start in range(0, len(missing), _BATCH):
                nodes = missing[start : start + _BATCH]
                self._lattice.set(nodes, self._value_at(np.minimum(nodes, self._size - 1).astype(np.float32)))
            values[unknown] = self._lattice(*again)
        return values
