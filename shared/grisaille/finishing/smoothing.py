"""Keeps color noise out of the gray, by a guided filter on its change from plain gray.

K. He, J. Sun: Fast Guided Filter. 2015. Within each window the change is fitted as a linear function of the color.
Noise is too weak to earn a slope there, and a true color edge is not.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..methods.runner import ordinary
from ..numerics.arrays import Array, channels_first, from_unit, to_unit
from ..numerics.bands import from_bands
from ..numerics.picture import Picture
from ..numerics.resize import box_means

SAMPLE, FACTOR = 4, 8  # pixels across a sample of the color, and across a cell; a window has 3 by 3 cells
EPSILON = 2.0  # a window's variance, in the guide's units, at which half of the slope is kept
EDGE_VOTES = 12  # the most that a window with an edge in it counts, against a flat one
DETAIL = 0.04, 0.08  # a change that is this far from the fit is no noise, but a detail too fine for the copy
# From encoded RGB to about L*, a*/4 and b*/4.
_GUIDE = np.array([[29.9, 58.7, 11.4], [19.5, -23.0, 3.5], [7.0, 16.0, -23.0]], np.float32)
_PHASES = (np.arange(FACTOR, dtype=np.float32) + 0.5) / FACTOR  # of the pixels between the middles of two cells
_BAND = 1 << 19


class Smoother:
    """Smooths grays of one picture. It keeps what they share, since a dialog asks again and again."""

    def __init__(self, picture: Picture) -> None:
        self._picture = picture

    def __call__(self, gray: Array) -> Array:
        """Returns the (H, W) gray without the noise that the picture's colors have brought into it."""
        plain, plain_means, means = self._guide
        change = self._means(gray[..., None])[..., 0] - plain_means

        def fitted(rows: slice) -> Array:
            start = max(0, rows.start - 2)
            around = slice(2 * start, 2 * (rows.stop + 2))
            return _coefficients(means[around], change[around])[rows.start - start : rows.stop - start]

        cells = tuple(-(-side // 2) for side in change.shape)
        coefficients = from_bands(fitted, (*cells, 4), np.float32, pixels=_BAND // 16)

        def band(rows: slice) -> Array:
            around = np.clip(np.arange(rows.start // FACTOR - 1, -(-rows.stop // FACTOR) + 1), 0, cells[0] - 1)
            return _applied(coefficients[around], self._picture.pixels[rows], plain[rows], gray[rows])

        return from_bands(band, gray.shape, gray.dtype, pixels=_BAND // 2, multiple=FACTOR)

    @cached_property
    def _guide(self) -> tuple[Array, Array, Array]:
        """The plain gray, its reduced copy, and that of the colors."""
        pixels = self._picture.pixels
        plain = ordinary().apply_to_pixels(pixels)
        return plain, self._means(plain[..., None])[..., 0], self._means(pixels[..., :3])

    def _means(self, planes: Array) -> Array:
        return box_means(planes, None if self._picture.is_uniform else self._picture.weight, SAMPLE)


def _applied(coefficients: Array, pixels: Array, plain: Array, gray: Array) -> Array:
    """Returns a band of the smooth gray. The coefficients reach a cell beyond its first and its last row."""
    result = _enlarged(coefficients[..., 3], *gray.shape)
    for channel in range(3):
        slope = _enlarged(coefficients[..., channel], *gray.shape)
        slope *= to_unit(pixels[..., channel])
        result += slope
    result += to_unit(plain)
    rest = to_unit(gray)
    rest -= result
    far = np.flatnonzero(np.abs(rest) > DETAIL[0])
    result.put(far, result.take(far) + rest.take(far) * np.interp(np.abs(rest.take(far)), DETAIL, (0, 1)))
    return from_unit(result, gray.dtype)


def _enlarged(plane: Array, height: int, width: int) -> Array:
    """Returns the plane at full size by linear interpolation, without its first and last row."""
    padded, own = np.hstack([plane[:, :1], plane, plane[:, -1:]]), slice(FACTOR // 2, FACTOR // 2 + width)
    wide = np.diff(padded, axis=1).repeat(FACTOR, axis=1)
    wide *= np.tile(_PHASES, padded.shape[1] - 1)
    wide += padded[:, :-1].repeat(FACTOR, axis=1)
    result = np.diff(wide[:, own], axis=0)[:, None] * _PHASES[:, None]
    result += wide[:-1, None, own]
    return result.reshape(-1, width)[FACTOR // 2 : FACTOR // 2 + height]


def _coefficients(means: Array, change: Array) -> Array:
    """Returns for each cell the slopes along red, green and blue, and the offset. A fourth channel holds weights."""
    weight = means[..., 3] + np.float32(1e-6) if means.shape[2] == 4 else np.ones(change.shape, np.float32)
    guide, change = (
        np.einsum("gc,chw->ghw", _GUIDE, np.ascontiguousarray(channels_first(means))) / weight,
        change / weight,
    )
    total = _window_sums(of_cells := _cell_sums(weight))

    def mean(values: Array) -> Array:
        return _window_sums(_cell_sums(values * weight)) / total

    center, usual = np.stack([mean(plane) for plane in guide]), mean(change)
    u, v, w = (mean(plane * change) - own * usual for plane, own in zip(guide, center, strict=True))
    a, b, c, d, e, f = (
        mean(guide[i] * guide[j]) - center[i] * center[j] + np.float32(EPSILON * (i == j))
        for i, j in zip(*np.triu_indices(3), strict=True)
    )
    # The symmetric system [[a, b, c], [b, d, e], [c, e, f]], by its cofactors.
    aa, ab, ac, bb, bc, cc = d * f - e * e, c * e - b * f, b * e - c * d, a * f - c * c, b * c - a * e, a * d - b * b
    slopes = np.stack([aa * u + ab * v + ac * w, ab * u + bb * v + bc * w, ac * u + bc * v + cc * w])
    slopes /= a * aa + b * ab + c * ac
    offset = usual - (slopes * center).sum(axis=0)
    planes = *np.einsum("gc,ghw->chw", _GUIDE, slopes), offset
    # A flat window knows nothing of the color across a nearby edge, and would blur that edge.
    votes = of_cells * np.minimum((a + d + f) / np.float32(3 * EPSILON), EDGE_VOTES)
    return np.dstack([_window_sums(plane * votes) for plane in planes]) / _window_sums(votes)[..., None]


def _cell_sums(plane: Array) -> Array:
    for _ in ("down", "across"):
        sums = plane[::2].copy(order="K")
        sums[: len(plane) // 2] += plane[1::2]
        plane = sums.T
    return plane


def _window_sums(plane: Array) -> Array:
    for _ in ("down", "across"):
        sums = plane.copy(order="K")
        sums[1:] += plane[:-1]
        sums[:-1] += plane[1:]
        plane = sums.T
    return plane
