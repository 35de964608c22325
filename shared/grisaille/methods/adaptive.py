"""Neumann, Čadík and Nemcsics 2007: An Efficient Perception-Based Adaptive Color to Gray Transformation."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..catalog.parameters import Settings
from ..color import coloroid, lab
from ..numerics import poisson, progress
from ..numerics.arrays import Array, from_unit
from ..numerics.bands import from_bands
from ..numerics.fast_math import cube_root
from ..numerics.picture import Picture
from .interface import Algorithm, Sample

HUE_WEIGHT = 0.146095  # w_h
SATURATION_WEIGHT = 0.113681  # w_s
_FLAT = 0.05  # a range of lightness this small is rounding, and is not stretched


class Formula(NamedTuple):
    planes: Callable[[Array], Array]  # what the gradient needs to know of each pixel, lightness first
    gradient: poisson.Gradient
    gray_of_lightness: Callable[[Array], Array]


def convert(picture: Picture, settings: Settings) -> Array:
    formula = _lab_formula(settings) if settings["formula"] == "lab" else _coloroid_formula(settings)
    original = np.empty(picture.shape, np.float32)

    def planes_of(rows: slice) -> Array:
        planes = formula.planes(picture.pixels[rows])
        original[rows] = planes[0]
        return planes

    # Section 4.2: algorithms 1 and 2 converge to the least-squares integral of the gradient field.
    with progress.stage(0, 0.85):
        lightness = poisson.integrate(planes_of, formula.gradient, picture.shape)
    with progress.stage(0.85, 0.85):
        gain, offset = _display_range(picture, lightness, original, settings["stretch"])

    def gray(rows: slice) -> Array:
        return from_unit(formula.gray_of_lightness(gain * lightness[rows] + offset), picture.pixels.dtype)

    with progress.stage(0.85, 1):
        return from_bands(gray, picture.shape, picture.pixels.dtype)


def _lab_formula(settings: Settings) -> Formula:
    """Returns the gradient formula in CIELAB (section 4.1.1)."""

    def planes(pixels: Array) -> Array:
        color = lab.from_pixels(pixels)
        color[1] *= settings["weight_a"]
        color[2] *= settings["weight_b"]
        return color

    def gradient(first: Array, second: Array) -> Array:  # equation 1
        cubes = second - first
        cubes *= np.square(cubes)
        return cube_root(cubes.sum(axis=0))

    return Formula(planes, gradient, lab.gray_of_lightness)


def _coloroid_formula(settings: Settings) -> Formula:
    """Returns the gradient formula in Coloroid coordinates (section 4.1.2)."""
    strength = settings["strength"]

    def planes(pixels: Array) -> Array:
        color = coloroid.from_pixels(pixels)
        own_gray = color.lightness + (strength * SATURATION_WEIGHT) * coloroid.saturation_change(color)
        return np.stack([color.lightness, own_gray, color.hue, np.sqrt(_u(2 * color.relative_saturation))])

    def gradient(first: Array, second: Array) -> Array:  # equation 5
        _, gray_1, hue_1, root_u_1 = first
        _, gray_2, hue_2, root_u_2 = second
        hue_term = coloroid.hue_change(hue_1, hue_2) * root_u_1 * root_u_2  # equation 2
        return gray_2 - gray_1 + (strength * HUE_WEIGHT) * hue_term  # with equations 3 and 4

    return Formula(planes, gradient, coloroid.gray_of_lightness)


def _u(x: Array) -> Array:
    """x/2 below 1, and √x - ½ above."""
    return 0.5 * np.clip(x, 0, 1) + np.sqrt(np.clip(x, 1, np.inf)) - 1


def _display_range(picture: Picture, lightness: Array, original: Array, stretch: bool) -> tuple[float, float]:
    """The gain and offset that fill the range, or else that keep the mean lightness."""
    if stretch:
        shown = lightness if picture.weight is None else lightness[picture.shown()]
        low, high = float(shown.min()), float(shown.max())
        if high - low > _FLAT:
            return 100 / (high - low), -100 * low / (high - low)
    return 1, picture.mean(original) - picture.mean(lightness)


ALGORITHM = Algorithm[Sample](spatial=convert, late_imports=("scipy.fft",))
