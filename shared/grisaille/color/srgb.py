"""The sRGB curve and primaries (IEC 61966-2-1)."""

from __future__ import annotations

from functools import cache

import numpy as np

from ..numerics.arrays import Array, channels_first, full_scale, to_unit
from ..numerics.fast_math import power

RGB_TO_XYZ = np.array(
    [[0.4124564, 0.3575761, 0.1804375], [0.2126729, 0.7151522, 0.0721750], [0.0193339, 0.1191920, 0.9503041]]
)
WHITE = RGB_TO_XYZ.sum(axis=1)
RGB_TO_RELATIVE_XYZ = RGB_TO_XYZ / WHITE[:, None]

_TOE_END = 0.04045
_TOE_SLOPE = 12.92


def decode(encoded: Array) -> Array:
    """Encoded values to linear light."""
    # The curve above the toe plus the straight part below it: choosing between the two would be slower.
    above = np.clip(encoded, _TOE_END, np.inf)
    below = encoded - above
    below *= 1 / _TOE_SLOPE
    above += 0.055
    above *= 1 / 1.055
    light = power(above, 2.4)
    light += below
    return light


def encode(light: Array) -> Array:
    above = np.clip(light, _TOE_END / _TOE_SLOPE, np.inf)
    below = light - above
    below *= _TOE_SLOPE
    encoded = power(above, 1 / 2.4)
    encoded *= 1.055
    encoded -= 0.055
    encoded += below
    return encoded


def encoded_planes(pixels: Array) -> Array:
    if pixels.dtype.kind == "f":
        return to_unit(np.ascontiguousarray(channels_first(pixels)))
    return to_unit(channels_first(pixels))


def linear_planes(pixels: Array) -> Array:
    if pixels.dtype.kind == "f":
        return decode(encoded_planes(pixels))
    return _light_of_level(full_scale(pixels.dtype)).take(channels_first(pixels), mode="wrap")


def mix(planes: Array, matrix: Array) -> Array:
    """matrix · planes, for rows that sum to 1. A neutral comes through exactly, which a plain product would miss."""
    red, green, blue = planes
    weights = matrix.astype(np.float32).reshape(-1, 3, *[1] * green.ndim)
    mixed = weights[:, 0] * (red - green)
    mixed += weights[:, 2] * (blue - green)
    mixed += green
    return mixed


def relative_xyz(pixels: Array) -> Array:
    """X, Y and Z, each as a share of white's."""
    return mix(linear_planes(pixels), RGB_TO_RELATIVE_XYZ)


def luminance(pixels: Array) -> Array:
    return mix(linear_planes(pixels), RGB_TO_RELATIVE_XYZ[1])[0]


def ordinary_gray(pixels: Array) -> Array:
    """The encoded gray of the same luminance: plain L*, and what an editor's Desaturate gives."""
    return encode(luminance(pixels))


@cache
def _light_of_level(white: int) -> Array:
    light = decode(np.arange(white + 1) / white).astype(np.float32)
    light[0] = 0
    return light
