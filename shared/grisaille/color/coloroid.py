"""Coloroid coordinates, and the observed gray equivalents of hue and saturation (Neumann et al. 2007, section 3)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array
from ..numerics.fast_math import angle, length
from ..numerics.lattice import Lattice
from . import coloroid_figures as figures
from . import srgb

_WHITE_X, _, _WHITE_Z = srgb.WHITE.tolist()
_WHITE_SUM = _WHITE_X + 1 + _WHITE_Z

# Whatever depends on φ alone is tabulated, in steps too fine to see.
_STEPS_PER_DEGREE = 40
_DEGREES = np.arange(360 * _STEPS_PER_DEGREE + 1) / _STEPS_PER_DEGREE - 180
_PAGES = np.array(figures.HUE_PAGES)


def _by_angle(column: int) -> Array:
    return np.interp(_DEGREES, _PAGES[:, 1], _PAGES[:, column], period=360)


def _saturation_per_distance() -> Array:
    """T = 100·p for a color at distance 1 from the neutral axis, where the limit color has p = 1."""
    x, y, luminance = _by_angle(2), _by_angle(3), _by_angle(4) / 100
    return 100 / (np.hypot(x - _WHITE_X / _WHITE_SUM, y - 1 / _WHITE_SUM) * luminance / y)


def _basic_hue_position() -> Array:
    """Returns each tabulated angle's position among the basic hues: 0 at the first, and 7 at the first again."""
    angles = _PAGES[np.isin(_PAGES[:, 0], figures.BASIC_HUES), 1]
    turned = np.append((angles[0] - angles) % 360, 360)
    return np.interp((angles[0] - _DEGREES) % 360, turned, np.arange(len(turned)))


def _saturation_change_lattice() -> Lattice:
    """S by basic hue, V in steps of 5, and relative saturation. It is 0 for black, white and neutrals."""
    observed = np.pad(figures.SATURATION_CHANGE, [(0, 0), (1, 1), (1, 0)])
    levels = (0, *figures.OBSERVED_LIGHTNESS, 100)
    even = np.apply_along_axis(lambda column: np.interp(np.arange(0, 101, 5), levels, column), 1, observed)
    return Lattice(np.concatenate([even, even[:1]]))


_SATURATION_PER_DISTANCE = _saturation_per_distance().astype(np.float32)
_HUE_POSITION = _basic_hue_position().astype(np.float32)
_SOLID_SATURATION = _by_angle(5).astype(np.float32)
_SOLID_LUMINANCE = (_by_angle(6) ** 2 / 100**2).astype(np.float32)
_SATURATION_CHANGE = _saturation_change_lattice()
_HUE_CHANGE = Lattice(np.pad(figures.HUE_CHANGE, (0, 1), mode="wrap"))


class Coloroid(NamedTuple):
    angle: Array  # φ, in degrees
    hue: Array  # the position among the basic hues
    saturation: Array  # T
    relative_saturation: Array  # T_rel, 0 to 5
    lightness: Array  # V


def from_pixels(pixels: Array) -> Coloroid:
    x, luminance, z = srgb.relative_xyz(pixels)
    # The offset of (X, Y) from the neutral with the same X + Y + Z points along φ.
    x_excess = _WHITE_X * (x - luminance)
    excess = (x_excess + _WHITE_Z * (z - luminance)) * (1 / _WHITE_SUM)
    across, up = x_excess - _WHITE_X * excess, -excess
    degrees = angle(across, up) * (180 / np.pi)
    step = (degrees * _STEPS_PER_DEGREE + (180 * _STEPS_PER_DEGREE + 0.5)).astype(np.intp)

    saturation = length(across, up) * _SATURATION_PER_DISTANCE.take(step, mode="clip")
    solid = _SOLID_LUMINANCE.take(step, mode="clip")
    most = _SOLID_SATURATION.take(step, mode="clip") * np.minimum(luminance / solid, (1 - luminance) / (1 - solid))
    relative = np.clip(5 * saturation / (np.abs(most) + 1e-9), 0, 5)
    return Coloroid(degrees, _HUE_POSITION.take(step, mode="clip"), saturation, relative, lightness_of(luminance))


def lightness_of(luminance: Array) -> Array:
    return 100 * np.sqrt(np.abs(luminance))


def gray_of_lightness(lightness: Array) -> Array:
    """The encoded gray with this V."""
    return srgb.encode(np.square(np.clip(lightness, 0, 100) * 0.01))


def hue_change(from_hue: Array, to_hue: Array) -> Array:
    """Returns H, the observed gray change from one hue position to another, in -10..10."""
    return _HUE_CHANGE(from_hue, to_hue)


def saturation_change(color: Coloroid) -> Array:
    """Returns S, the observed gray change that a color's saturation makes, in -10..10."""
    return _SATURATION_CHANGE(color.hue, color.lightness * (1 / 5), color.relative_saturation)
