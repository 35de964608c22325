"""Smith, Landes, Thollot and Myszkowski 2008: Apparent Greyscale."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from ..catalog.parameters import Settings
from ..color import apparent_lightness, lab, srgb
from ..core.mapping import Mapping
from ..numerics import progress, pyramid
from ..numerics.arrays import Array, from_unit
from ..numerics.bands import for_bands, from_bands
from ..numerics.fast_math import TINY, length, power
from ..numerics.picture import Picture
from .interface import Algorithm, Formula, Sample

GAINS = ("k1", "k2", "k3", "k4")
_ROUNDING = 1e-3  # L*: a band this faint is float32 noise, and has no sign worth amplifying


def mapping(settings: Settings) -> Mapping:
    """Returns the mapping to apparent lightness: step 1 alone (section 4), which is the same for every picture."""

    def gray(pixels: Array) -> Array:
        xyz = srgb.relative_xyz(pixels)
        needs_chroma = settings["predictor"] == "fairchild"
        color = lab.from_xyz(xyz) if needs_chroma else lab.lightness_of_luminance(xyz[1:2])
        return lab.gray_of_lightness(_apparent_lightness(xyz, color, settings))

    return Mapping(gray, keeps_neutrals=True)


def convert(picture: Picture, settings: Settings) -> Array:
    levels = max(level for level, k in enumerate(GAINS, 1) if settings[k])
    return pyramid.in_strips(partial(_both_steps, settings=settings), picture.pixels, levels)


def _both_steps(pixels: Array, settings: Settings) -> Array:
    """Returns the (H, W) stored gray after step 1 and the local chromatic contrast adjustment of section 5."""
    shape = pixels.shape[:2]
    planes = np.empty((4, *shape), np.float32)  # G, and the picture's L*, a* and b*

    def step_1(rows: slice) -> None:
        xyz = srgb.relative_xyz(pixels[rows])
        planes[1:, rows] = color = lab.from_xyz(xyz)
        np.clip(_apparent_lightness(xyz, color, settings), 0, 100, out=planes[0, rows])

    with progress.stage(0, 0.45):
        for_bands(step_1, shape)
    terms = [partial(_enhancement, settings[k], settings["p"]) if settings[k] else None for k in GAINS]
    with progress.stage(0.45, 0.7):
        enhancement = pyramid.sum_over_bands(planes, terms)

    def step_2(rows: slice) -> Array:  # equation 5
        return from_unit(lab.gray_of_lightness(planes[0, rows] + enhancement(rows)), pixels.dtype)

    with progress.stage(0.7, 1):
        return from_bands(step_2, shape, pixels.dtype, multiple=2)


def for_reduced(settings: Settings, factor: float) -> Settings:
    """Returns the settings for a copy that is `factor` times smaller.

    Each halving of the picture moves every band one level down, and the finest out of sight.
    """
    levels = np.arange(len(GAINS) + 1)
    gains = np.interp(levels[:-1] + math.log2(factor), levels, [*(settings[k] for k in GAINS), 0])
    return {**settings, **dict(zip(GAINS, gains.tolist(), strict=True))}


def _apparent_lightness(xyz: Array, color: Array, settings: Settings) -> Array:
    if settings["predictor"] == "fairchild":
        return apparent_lightness.fairchild(color)
    hue_weight = apparent_lightness.HUE_WEIGHTS[settings["predictor"]]
    return apparent_lightness.nayatani(xyz, color[0], hue_weight, settings["adapting_luminance"])


def _enhancement(k: float, p: float, bands: Array) -> Array:
    """k·λ·h, with the gain λ = (ΔE / |h|)^p of equation 6."""
    h = bands[0]
    ratio = length(*bands[1:])
    ratio /= np.abs(h) + _ROUNDING
    gain = np.sqrt(ratio, out=ratio) if p == 0.5 else power(ratio + TINY, p)
    gain *= h
    gain *= k
    return gain


ALGORITHM = Algorithm[Sample](Formula(mapping), convert, for_reduced)
