"""CIE 1976 L*a*b* with D65 white. L* runs from 0 to 100."""

from __future__ import annotations

import numpy as np

from ..numerics.arrays import Array, to_unit
from ..numerics.fast_math import length, power
from . import srgb

_KNEE = 6 / 29
_SLOPE = 1 / (3 * _KNEE**2)


def _compress(relative: Array) -> Array:
    above = np.clip(relative, _KNEE**3, np.inf)
    below = relative - above
    below *= _SLOPE
    below += power(above, 1 / 3)
    return below


def _expand(compressed: Array) -> Array:
    above = np.clip(compressed, _KNEE, np.inf)
    relative = compressed - above
    relative *= 1 / _SLOPE
    above *= np.square(above)
    relative += above
    return relative


def from_xyz(relative_xyz: Array) -> Array:
    x, y, z = planes = _compress(relative_xyz)
    np.subtract(y, z, out=z)
    z *= 200
    a = x - y
    np.multiply(y, 116, out=x)
    x -= 16
    np.multiply(a, 500, out=y)
    return planes


def to_xyz(lightness: Array, a: Array, b: Array) -> Array:
    y = (lightness + 16) * (1 / 116)
    return _expand(np.stack([y + a * (1 / 500), y, y - b * (1 / 200)]))


def from_pixels(pixels: Array) -> Array:
    return from_xyz(srgb.relative_xyz(pixels))


def lightness_of_luminance(luminance: Array) -> Array:
    return 116 * _compress(luminance) - 16


def lightness(pixels: Array) -> Array:
    return lightness_of_luminance(srgb.luminance(pixels))


def lightness_of_gray(gray: Array) -> Array:
    """The L* of stored, encoded grays."""
    return lightness_of_luminance(srgb.decode(to_unit(gray)))


def gray_of_lightness(lightness: Array) -> Array:
    """The encoded gray with this L*, not clipped."""
    compressed = lightness + 16
    compressed *= 1 / 116
    return srgb.encode(_expand(compressed))


def distance(first: Array, second: Array) -> Array:
    """ΔE (CIE76) between Lab planes."""
    return length(*(first - second))
