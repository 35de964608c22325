"""Reduces a gray to a few evenly spaced levels, whatever it shows."""

from __future__ import annotations

import numpy as np
from PIL import Image

from ..color import srgb
from ..numerics.arrays import Array, from_unit, to_unit, with_depth
from ..numerics.bands import from_bands


def posterized(gray: Array, count: int) -> Array:
    """Returns each pixel at its nearest level."""
    return stored(
        from_bands(lambda rows: np.rint(to_unit(gray[rows]) * (count - 1)), gray.shape, np.uint8), count, gray
    )


def dithered(gray: Array, count: int) -> Array:
    """Returns the number of each pixel's level, by Floyd and Steinberg's error diffusion in linear light."""
    fine = gray if gray.dtype == np.uint8 else with_depth(gray, np.uint16)
    tones = np.linspace(0, 1, 1 << 8 * fine.itemsize, dtype=np.float32)
    steps = srgb.decode(to_unit(from_unit(np.linspace(0, 1, count), fine.dtype)))
    place = np.interp(srgb.decode(tones), steps, np.arange(count))
    below = np.minimum(place, count - 2).astype(np.uint8)
    # Pillow diffuses to two levels only. Every other step is turned over, so that the error runs on across a level.
    shares = np.rint(255 * np.abs(place - below - below % 2)).astype(np.uint8)
    bits = np.asarray(Image.fromarray(_looked_up(shares, fine)).convert("1"))
    return from_bands(
        lambda rows: (own := below.take(fine[rows])) + (bits[rows] ^ (own & 1).astype(bool)), gray.shape, np.uint8
    )


def stored(numbers: Array, count: int, like: Array) -> Array:
    """Returns the grays of these levels, at the depth of another array."""
    return _looked_up(from_unit(np.linspace(0, 1, count), like.dtype), numbers)


def _looked_up(table: Array, indices: Array) -> Array:
    return from_bands(lambda rows: table.take(indices[rows]), indices.shape, table.dtype)
