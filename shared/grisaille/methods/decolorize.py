"""Grundland and Dodgson 2005: Decolorize. It works on encoded RGB throughout."""

from __future__ import annotations

import math

import numpy as np

from ..catalog.parameters import Settings
from ..color import srgb
from ..core.mapping import Mapping
from ..numerics.arrays import Array
from ..numerics.fast_math import TINY, length
from ..numerics.picture import Picture
from ..numerics.sampling import Pairs, gaussian_partners
from ..numerics.statistics import principal_axis, quantiles
from .interface import Algorithm, Learning

LUMINANCE = np.array([0.298936, 0.587043, 0.114021])
LUMINANCE_AXIS_LENGTH = 0.668568
LARGEST_SATURATION = 1.118034
_NOTHING = 1e-6


def sample(picture: Picture, settings: Settings) -> Pairs:
    """Samples pairs of pixels by Gaussian pairing."""
    scale = settings["scale"] or math.sqrt(2 * min(picture.shape))
    return Pairs.of(picture, gaussian_partners(picture, scale * math.sqrt(2 / math.pi)))


def fit(pairs: Pairs, settings: Settings) -> Mapping:
    effect, noise = settings["effect"], settings["noise"]
    first, second = srgb.encoded_planes(pairs.first), srgb.encoded_planes(pairs.second)
    y, p, q = _ypq(first)

    # The chromatic channel C: chroma along the predominant axis, scaled to about -1..1.
    axis_p, axis_q = _predominant_axis(first - second)
    magnitude = np.abs(axis_p * p + axis_q * q)
    (extent,) = quantiles(magnitude, 1 - noise)
    if extent < _NOTHING:  # all the color is in fewer pixels than `noise` ignores
        extent = float(magnitude.max())
    weight_p, weight_q = (effect * axis / extent if extent >= _NOTHING else 0.0 for axis in (axis_p, axis_q))

    # U = Y + λC, brought to a range between Y's own and the full one.
    u_low, u_high = quantiles(y + weight_p * p + weight_q * q, noise, 1 - noise)
    y_low, y_high = quantiles(y, noise, 1 - noise)
    low, high = (1 - effect) * y_low, effect + (1 - effect) * y_high
    gain, offset = 1.0, 0.0
    if u_high - u_low >= _NOTHING:
        gain = (high - low) / (u_high - u_low)
        offset = low - gain * u_low

    def gray(pixels: Array) -> Array:
        y, p, q = _ypq(srgb.encoded_planes(pixels))
        change = (gain - 1) * y + (gain * weight_p) * p + (gain * weight_q) * q + offset
        # Saturation bounds the change, so a gray keeps its value.
        bound = (effect / LARGEST_SATURATION) * length(p, q)
        return y + np.maximum(np.minimum(change, bound), -bound)

    return Mapping(gray, keeps_neutrals=True)


def for_reduced(settings: Settings, factor: float) -> Settings:
    return {**settings, "scale": settings["scale"] / factor}


def _ypq(rgb: Array) -> tuple[Array, Array, Array]:
    red, green, blue = rgb
    return srgb.mix(rgb, LUMINANCE)[0], 0.5 * (red + green) - blue, red - green


def _predominant_axis(rgb_differences: Array) -> tuple[float, float]:
    """The direction in PQ along which luminance loses the most contrast, pointing toward the lighter colors."""
    dy, dp, dq = _ypq(rgb_differences)
    lost_contrast = 1 - np.abs(dy) / (LUMINANCE_AXIS_LENGTH * length(*rgb_differences) + TINY)
    oriented = lost_contrast * np.sign(dy) * (np.abs(dy) > _NOTHING)
    axis = np.array([(oriented * dp).sum(dtype=np.float64), (oriented * dq).sum(dtype=np.float64)])
    if np.hypot(*axis) < _NOTHING:  # no pair differs in luminance
        axis, _ = principal_axis(dp, dq)
    axis_p, axis_q = (axis / np.hypot(*axis)).tolist()
    return axis_p, axis_q


ALGORITHM = Algorithm(Learning(sample, fit, sampling_parameters=("scale",)), for_reduced=for_reduced)
