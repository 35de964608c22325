"""Keeps color noise out of the gray, by a guided filter on its change from plain gray.

K. He, J. Sun: Fast Guided Filter. 2015. Within each window the change is fitted as a linear function of the color.
Noise is too weak to earn a slope there, and a true color edge is not.
"""

from __future__ import annotations

import numpy as np
from PIL import Image

from ..methods.runner import ordinary
from ..numerics.arrays import Array, channels_first, from_unit, to_unit
from ..numerics.bands import from_bands
from ..numerics.picture import Picture
from ..numerics.resize import box_means

FACTOR, RADIUS = 4, 3  # the windows are fitted on a copy so much smaller, and reach so many of its pixels
EPSILON = 4.0  # a window's variance, in the guide's units, at which half of the slope is kept
DETAIL = 0.04, 0.08  # a change that is this far from the fit is no noise, but a detail too fine for the copy
# From encoded RGB to about L*, a*/4 and b*/4.
_GUIDE = np.array([[29.9, 58.7, 11.4], [19.5, -23.0, 3.5], [7.0, 16.0, -23.0]], np.float32)
_BAND = 1 << 19


def smoothed(picture: Picture, gray: Array) -> Array:
    """Returns the (H, W) gray without the noise that the picture's colors have brought into it."""
    plain, weight = ordinary().apply_to_pixels(picture.pixels), None if picture.is_uniform else picture.weight
    grays = [box_means(one[..., None], weight, FACTOR) for one in (gray, plain)]
    means, change = box_means(picture.pixels[..., :3], weight, FACTOR), grays[0][..., 0] - grays[1][..., 0]
    del grays

    def fitted(rows: slice) -> Array:
        start = max(0, rows.start - 2 * RADIUS)
        around = slice(start, rows.stop + 2 * RADIUS)
        return _coefficients(means[around], change[around])[rows.start - start : rows.stop - start]

    coefficients = from_bands(fitted, (*change.shape, 4), np.float32, pixels=_BAND // 4)

    def band(rows: slice) -> Array:
        start = max(0, rows.start // FACTOR - 1)
        own, size = coefficients[start : rows.stop // FACTOR + 2], gray[rows].shape[::-1]
        box = 0, rows.start / FACTOR - start, size[0] / FACTOR, rows.stop / FACTOR - start
        *slopes, offset = (
            np.asarray(Image.fromarray(own[..., n]).resize(size, Image.Resampling.BILINEAR, box)) for n in range(4)
        )
        result = to_unit(plain[rows]) + offset
        for slope, channel in zip(slopes, to_unit(channels_first(picture.pixels[rows])), strict=True):
            channel *= slope
            result += channel
        rest = to_unit(gray[rows]) - result
        far = np.flatnonzero(np.abs(rest) > DETAIL[0])
        result.flat[far] += rest.flat[far] * np.interp(np.abs(rest.flat[far]), DETAIL, (0, 1))
        return from_unit(result, gray.dtype)

    return from_bands(band, gray.shape, gray.dtype, pixels=_BAND // 4)


def _coefficients(means: Array, change: Array) -> Array:
    """Returns (h, w, 4): the slopes along red, green and blue, and the offset. A fourth channel holds the weights."""
    weight = means[..., 3] + np.float32(1e-6) if means.shape[2] == 4 else np.ones(change.shape, np.float32)
    guide, change = np.einsum("gc,hwc->ghw", _GUIDE, means[..., :3]) / weight, change / weight
    total = _window_sums(weight)

    def mean(values: Array) -> Array:
        return _window_sums(values * weight) / total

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
    return np.dstack([mean(plane) for plane in (*np.einsum("gc,ghw->chw", _GUIDE, slopes), offset)])


def _window_sums(plane: Array) -> Array:
    for _ in ("down", "across"):
        sums = plane.copy(order="K")
        for shift in range(1, RADIUS + 1):
            sums[shift:] += plane[:-shift]
            sums[:-shift] += plane[shift:]
        plane = sums.T
    return plane
