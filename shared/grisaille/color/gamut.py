"""A color's own chroma on a new lightness, kept inside sRGB."""

from __future__ import annotations

import numpy as np

from ..numerics.arrays import Array
from . import lab, srgb

_XYZ_TO_RGB = np.linalg.inv(srgb.RGB_TO_RELATIVE_XYZ)
_HALVINGS = 10
_ROUNDING = 2e-5


def with_lightness(pixels: Array, lightness: Array) -> Array:
    """Encoded (..., 3) colors of this L* and the pixels' a* and b*. Out of gamut, chroma yields; lightness does not."""
    _, a, b = lab.from_pixels(pixels)
    light = _linear(lightness, a, b)
    outside = ~_in_gamut(light)
    if outside.any():
        lightness, a, b = lightness[outside], a[outside], b[outside]
        kept = np.zeros_like(a)
        for halving in range(1, _HALVINGS + 1):
            tried = kept + 0.5**halving
            kept += _in_gamut(_linear(lightness, a * tried, b * tried)) * np.float32(0.5**halving)
        light[:, outside] = _linear(lightness, a * kept, b * kept)
    return np.moveaxis(srgb.encode(light), 0, -1)


def _linear(lightness: Array, a: Array, b: Array) -> Array:
    return srgb.mix(lab.to_xyz(lightness, a, b), _XYZ_TO_RGB)


def _in_gamut(light: Array) -> Array:
    return np.abs(light - 0.5).max(axis=0) <= 0.5 + _ROUNDING
