"""Where colors lie beside straight lines between other colors."""

from __future__ import annotations

import numpy as np

from .arrays import Array

_FEW = 600


def project_onto_segments(points: Array, starts: Array, ends: Array) -> tuple[Array, Array]:
    """For (n, 3) points and (m, 3) segments: how far along each its nearest place lies, and the squared distance.

    No matrix product is used, so a point's result does not depend on the others that come with it.
    """
    runs = np.ascontiguousarray((ends - starts).T, np.float32)
    offsets = [points[:, axis, None].astype(np.float32) - starts[:, axis].astype(np.float32) for axis in range(3)]
    units = runs / (np.square(runs).sum(axis=0) + 1e-6)
    along = offsets[0] * units[0]
    along += offsets[1] * units[1]
    along += offsets[2] * units[2]
    along.clip(0, 1, out=along)
    for offset, run in zip(offsets, runs, strict=True):
        offset -= along * run
        offset *= offset
    offsets[0] += offsets[1]
    offsets[0] += offsets[2]
    return along, offsets[0]


def distance_to_path(points: Array, path: Array) -> Array:
    return np.sqrt(project_onto_segments(points, path[:-1], path[1:])[1].min(axis=1))


def channel_range(colors: Array) -> Array:
    """The largest channel less the smallest, of (..., 3) colors: 0 for a gray."""
    red, green, blue = colors[..., 0], colors[..., 1], colors[..., 2]
    return np.maximum(np.maximum(red, green), blue) - np.minimum(np.minimum(red, green), blue)


def chebyshev_distance(first: Array, second: Array) -> Array:
    """The largest difference in any channel of (..., 3) colors."""
    if np.size(first) + np.size(second) > _FEW and np.ndim(first) and np.ndim(second):
        # Broadcasting along the last axis, which has only three, is slow.
        red, green, blue = (np.abs(first[..., axis] - second[..., axis]) for axis in range(3))
        return np.maximum(np.maximum(red, green), blue)
    steps = np.abs(first - second)
    return np.maximum(np.maximum(steps[..., 0], steps[..., 1]), steps[..., 2])
