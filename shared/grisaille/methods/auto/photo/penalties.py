"""What harm to a photo costs, in the units of the objective. Each penalty names the picture that calls for it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

import numpy as np

from ....color import lab, srgb
from ....numerics.arrays import Array
from ....numerics.fast_math import huber
from ..verification import Triples
from . import correction

# A portrait: against a colored wall, the face came out darker or lighter with each crop.
SKIN_HUES, SKIN_CHROMAS, SKIN_LIGHTNESSES = (25, 40, 55, 70), (10, 20, 30, 42), (25, 40, 55, 70, 85)
SKIN_COST = 0.1

# A JPEG of a sky: its blocks differ in color more than in lightness, and a steep correction showed them.
CHROMA_NOISE = np.array([[0, -0.344, 1.772], [1.402, -0.714, 0]], np.float32) * (2 / 255)  # 2 levels of Cb, and of Cr
NOISE_COST = 1.0
NOISE_THINNING = 4

# A red sun in a blue sky: the mixed colors of its edge went darker than both, and drew an outline.
BLEND_COST = 1.0
BLEND_KNEE = 1.5
BLEND_SLACK = 0.5  # L*

# Stained cells on black: one stain got darker to part from the other, and its fine threads vanished.
STROKE_COST = 1.5
STROKE_KNEE = 1.5
STROKE_MARGIN = 1.12  # over what verification asks


@cache
def skin() -> Array:
    """The matrix of a quadratic cost on moving any color of skin, however little of the picture it covers."""
    rows = skin_rows(SKIN_HUES, SKIN_CHROMAS, SKIN_LIGHTNESSES)
    return SKIN_COST * rows.T @ rows / len(rows)


def skin_rows(hues: Sequence[int], chromas: Sequence[int], lightnesses: Sequence[int]) -> Array:
    """The design matrix of the colors of these Lab hues, chromas and lightnesses that lie in sRGB."""
    hue, chroma, lightness = (grid.ravel() for grid in np.meshgrid(np.radians(hues), chromas, lightnesses))
    xyz = lab.to_xyz(1.0 * lightness, chroma * np.cos(hue), chroma * np.sin(hue))
    light = np.linalg.solve(srgb.RGB_TO_RELATIVE_XYZ, xyz)
    return correction.design(srgb.encode(light[:, (np.abs(light - 0.5) <= 0.5).all(axis=0)]).T)


def noise(colors: Array) -> Array:
    """The matrix of a quadratic cost on the correction's slope at these colors, those of smooth areas."""
    colors = colors[::NOISE_THINNING]
    ahead, behind = (np.clip(colors + sign * CHROMA_NOISE[:, None], 0, 1).reshape(-1, 3) for sign in (0.5, -0.5))
    rows = correction.design(ahead) - correction.design(behind)
    return NOISE_COST * rows.T @ rows / len(colors)


class Blends:
    """The penalty on a color that lies between two others, in the picture and in color, but not in gray."""

    def __init__(self, triples: Array) -> None:
        """Sets up the penalty from (n, 3, 3) encoded colors: an end, the middle and the other end."""
        colors = triples.swapaxes(0, 1).reshape(-1, 3)
        self._count = len(triples)
        self._rows = correction.design(colors)
        self._own = lab.lightness(colors)
        self._allowed = np.maximum(self._excursion(self._own)[0], 0) + BLEND_SLACK
        self._weight = BLEND_COST / (self._count + 8)

    def curvature(self) -> Array:
        first, middle, last = self._rows.reshape(3, self._count, correction.SIZE)
        bends = middle - (first + last) / 2
        return (0.5 * self._weight / BLEND_KNEE) * bends.T @ bends

    def __call__(self, weights: Array) -> tuple[float, Array]:
        excursion, sign, end = self._excursion(self._own + self._rows @ weights)
        cost, slope = huber(np.maximum(excursion - self._allowed, 0), BLEND_KNEE)
        push = sign * slope
        return self._weight * float(cost.sum()), self._weight * (
            np.concatenate([-push * end, push, -push * ~end]) @ self._rows
        )

    def _excursion(self, grays: Array) -> tuple[Array, Array, Array]:
        """How far each middle is beyond its nearer end, which way, and whether that end is the first."""
        first, middle, last = grays.reshape(3, -1)
        sign = np.sign(2 * middle - first - last)
        is_first = sign * (first - last) > 0
        return sign * (middle - np.where(is_first, first, last)), sign, is_first


class Strokes:
    """The penalty on fading what stands out from both its neighbors in plain gray."""

    def __init__(self, triples: Triples, most: int) -> None:
        places = np.flatnonzero(triples.limits.is_stroke)[::2]  # the others are left to verify with
        total = triples.stroke_shares[places].cumsum()
        count = min(2 * most, len(places))
        places = places[np.searchsorted(total, (np.arange(count) + 0.5) / max(1, count) * total.max(initial=0))]
        colors = triples.colors[:, places].reshape(-1, 3) / np.float32(255)
        rows, own = (
            correction.design(colors).reshape(3, count, correction.SIZE),
            lab.lightness(colors).reshape(3, count),
        )
        gaps = own[1] - own[::2].mean(axis=0)
        self._rows = np.sign(gaps)[:, None] * (rows[1] - rows[::2].mean(axis=0))
        self._slack = (np.abs(gaps) - STROKE_MARGIN * triples.limits.narrowest[places]).astype(np.float32)
        self._weight = STROKE_COST / (count + 32)

    def curvature(self) -> Array:
        return (0.3 * self._weight / STROKE_KNEE) * self._rows.T @ self._rows

    def __call__(self, weights: Array) -> tuple[float, Array]:
        cost, slope = huber(np.maximum(-self._slack - self._rows @ weights, 0), STROKE_KNEE)
        return self._weight * float(cost.sum()), -self._weight * (slope @ self._rows)
