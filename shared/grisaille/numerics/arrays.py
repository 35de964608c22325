"""Array types, and the step between stored pixels and float32 in 0..1."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

Array = NDArray[Any]


def full_scale(dtype: DTypeLike) -> int:
    """The stored value of white."""
    stored = np.dtype(dtype)
    return 1 if stored.kind == "f" else (1 << 8 * stored.itemsize) - 1


def in_range(values: Array) -> Array:
    """Floats clipped to 0..1, with NaN as 0."""
    clipped = np.clip(values, 0, 1)
    if clipped.size and np.isnan(clipped.max()):
        clipped[np.isnan(clipped)] = 0
    return clipped


def to_unit(stored: Array) -> Array:
    """Stored values as a new contiguous float32 array in 0..1."""
    if stored.dtype.kind == "f":
        return np.ascontiguousarray(in_range(stored), np.float32)
    unit = stored.astype(np.float32, order="C")
    unit /= np.float32(full_scale(stored.dtype))
    return unit


def from_unit(unit: Array, dtype: DTypeLike) -> Array:
    """Values clipped to 0..1 and stored as `dtype`, rounded to the nearest level."""
    clipped = np.clip(unit, 0, 1)
    if np.dtype(dtype).kind != "f":
        clipped *= full_scale(dtype)
        clipped += 0.5
    return clipped.astype(dtype, copy=False)


def with_depth(stored: Array, dtype: DTypeLike) -> Array:
    return stored if stored.dtype == dtype else from_unit(to_unit(stored), dtype)


def channels_first(pixels: Array) -> Array:
    """A view of (..., 3 or 4) pixels as three color planes."""
    return pixels.transpose(-1, *range(pixels.ndim - 1))[:3]
