"""The family of corrections: weights on (functions of hue) × (functions of chroma and tone).

Hue, chroma and tone are those of the HSL double cone, where shading a color or mixing it with white is a straight
line at one hue. Every function is 0 on neutrals.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ....color import srgb
from ....numerics.arrays import Array
from ....numerics.fast_math import TINY
from ....numerics.lattice import Lattice

HARMONICS = 10
CHROMA_KNEES = (0.08, 0.3, 1.5)
TONE_CENTERS = (0.15, 0.38, 0.62, 0.85)
TONE_WIDTH = 0.14
DARK_TONE = 0.08  # color nearer to black is mostly noise
SHAPE = (2 * HARMONICS + 1, len(CHROMA_KNEES) * len(TONE_CENTERS))
SIZE = SHAPE[0] * SHAPE[1]
ORDER_OF_HUE_FUNCTION = (np.arange(SHAPE[0]) + 1) // 2

_HUE_NODES, _CHROMA_NODES, _TONE_NODES = 120, 32, 24


def coordinates(rgb: Array) -> tuple[Array, Array, Array]:
    """Hue in turns from -½ to ½, chroma and tone in 0..1, of encoded planes."""
    red, green, blue = rgb
    larger, smaller = np.maximum(green, blue), np.minimum(green, blue)
    high, low = np.maximum(red, larger), np.minimum(red, smaller)
    chroma = high - low
    sixths_from_red = 1 + (larger - red + smaller - low) / (chroma + TINY)
    return np.copysign(sixths_from_red * (1 / 6), green - blue), chroma, 0.5 * (high + low)


def hue_functions(hue: Array) -> Array:
    """1, cos h, sin h, cos 2h, sin 2h and so on, one row for each hue."""
    phases = (2 * np.pi * hue[:, None] * np.arange(1, HARMONICS + 1)).astype(np.float32)
    return np.column_stack(
        [np.ones(len(hue)), np.stack([np.cos(phases), np.sin(phases)], 2).reshape(-1, 2 * HARMONICS)]
    )


def cone_functions(chroma: Array, tone: Array) -> Array:
    """Curves that level off at a low, a middle and a high chroma, each at several tones from dark to light."""
    chroma, tone = chroma.astype(np.float64)[:, None], tone.astype(np.float64)[:, None]
    knees = np.array(CHROMA_KNEES)
    by_chroma = np.tanh(chroma / knees) / np.tanh(1 / knees)
    by_tone = np.exp(-0.5 * np.square((tone - TONE_CENTERS) / TONE_WIDTH))
    by_tone *= tone / (tone + DARK_TONE) / by_tone.sum(axis=1, keepdims=True)
    return (by_chroma[:, :, None] * by_tone[:, None, :]).reshape(-1, SHAPE[1])


def design(colors: Array) -> Array:
    """The matrix that takes flat weights to the corrections of (n, 3) encoded colors. Float32, to fit the cache."""
    hue, chroma, tone = coordinates(colors.T)
    by_hue, by_cone = hue_functions(hue).astype(np.float32), cone_functions(chroma, tone).astype(np.float32)
    return (by_hue[:, :, None] * by_cone[:, None, :]).reshape(-1, SIZE)


def function(weights: Array) -> Callable[[Array], Array]:
    """Returns the function from stored pixels to their correction in L*, by way of a table."""
    chroma, tone = np.meshgrid(np.linspace(0, 1, _CHROMA_NODES + 1) ** 2, np.linspace(0, 1, _TONE_NODES + 1))
    by_hue = hue_functions(np.linspace(-0.5, 0.5, _HUE_NODES + 1)) @ weights.reshape(SHAPE)
    values = np.einsum("hf,nf->hn", by_hue, cone_functions(chroma.ravel(), tone.ravel()))
    table = Lattice(values.reshape(-1, *chroma.shape))

    def correction(pixels: Array) -> Array:
        hue, chroma, tone = coordinates(srgb.encoded_planes(pixels))
        return table((hue + 0.5) * _HUE_NODES, tone * _TONE_NODES, np.sqrt(chroma) * _CHROMA_NODES)

    return correction


def cone_colors(hue: Array, chroma: Array, tone: Array) -> Array:
    """The inverse of `coordinates`, as (..., 3) colors."""
    away = np.abs((6 * hue[..., None] - (0, 2, 4) + 3) % 6 - 3)
    return tone[..., None] + chroma[..., None] * (np.clip(2 - away, 0, 1) - 0.5)
