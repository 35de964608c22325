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

SAMPLE, FACTOR = 4, 8  # pixels across a sample of the color, and across a cell; a window has 3 by 3 cells
EPSILON = 2.0  # a window's variance, in the guide's units, at which half of the slope is kept
EDGE_VOTES = 12  # the most that a window with an edge in it counts, against a flat one
DETAIL = 0.04, 0.08  # a change that is this far from the fit is no noise, but a detail too fine for the copy
# From encoded RGB to about L*, a*/4 and b*/4.
_GUIDE = np.array([[29.9, 58.7, 11.4], [19.5, -23.0, 3.5], [7.0, 16.0, -23.0]], np.float32)
_BAND = 1 << 19


def smoothed(picture: Picture, gray: Array) -> Array:
    """Returns the (H, W) gray without the noise that the picture's colors have brought into it."""
    plain, weight = ordinary().apply_to_pixels(picture.pixels), None if picture.is_uniform else picture.weight
    grays = [box_means(one[..., None], weight, SAMPLE) for one in (gray, plain)]
    means, change = box_means(picture.pixels[..., :3], weight, SAMPLE), grays[0][..., 0] - grays[1][..., 0]
    del grays

    def fitted(rows: slice) -> Array:
        start = max(0, rows.start - 2)
        around = slice(2 * start, 2 * (rows.stop + 2))
        return _coefficients(means[around], change[around])[rows.start - start : rows.stop - start]

    coefficients = from_bands(fitted, (*(-(-side // 2) for side in change.shape), 4), np.float32, pixels=_BAND // 16)

    def band(rows: slice) -> Array:
        around = np.clip(np.arange(rows.start // FACTOR - 1, -(-rows.stop // FACTOR) + 1), 0, len(coefficients) - 1)
        own, (height, width) = coefficients[around], gray[rows].shape
        result = _enlarged(own[..., 3], height, width)
        for channel in range(3):
            slope = _enlarged(own[..., channel], height, width)
            slope *= to_unit(picture.pixels[rows, :, channel])
            result += slope
        result += to_unit(plain[rows])
        rest = to_unit(gray[rows])
        rest -= result
        far = np.flatnonzero(np.abs(rest) > DETAIL[0])
        result.put(far, result.take(far) + rest.take(far) * np.interp(np.abs(rest.take(far)), DETAIL, (0, 1)))
        return from_unit(result, gray.dtype)

    return from_bands(band, gray.shape, gray.dtype, pixels=_BAND // 2, multiple=FACTOR)


def _enlarged(plane: Array, height: int, width: int) -> Array:
    """Returns the plane at full size by linear interpolation, without its first and last row."""
    box = 0, 0, width / FACTOR, len(plane)
    wide = np.asarray(Image.fromarray(plane).resize((width, len(plane)), Image.Resampling.BILINEAR, box))
    steps, result = np.diff(wide, axis=0), np.empty((len(plane) - 2, FACTOR, width), np.float32)
    for phase in range(FACTOR):  # several times faster than Pillow's own second pass
        offset = (phase + 0.5) / FACTOR - 0.5
        np.multiply(steps[1:] if offset > 0 else steps[:-1], np.float32(offset), out=result[:, phase])
    result += wide[1:-1, None]
    return result.reshape(-1, width)[:height]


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
