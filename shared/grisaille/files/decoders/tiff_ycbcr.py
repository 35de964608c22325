"""A TIFF's YCbCr, whose chroma may be subsampled (TIFF 6.0, section 21). No library here decodes all its forms."""

from __future__ import annotations

from typing import Any

import numpy as np
import tifffile

from ...numerics.arrays import Array, from_unit, to_unit
from ..document import FileError

_FULL_LEVELS = (0, 1, 255, 1, 128, 1, 255, 1, 128, 1, 255, 1)  # as fractions
_BT_601 = (299, 1000, 587, 1000, 114, 1000)


def upsampled(page: Any) -> Array:
    """Returns (H, W, 3) samples. They are stored in blocks: the luma of several pixels, then one Cb and one Cr."""
    if page.bitspersample != 8 or page.planarconfig != 1 or page.predictor != 1:
        raise FileError("it is a kind of YCbCr TIFF that Grisaille cannot read: export it in RGB")
    (across, down), (height, width) = page.subsampling or (2, 2), (page.imagelength, page.imagewidth)
    rows, columns = (page.tilelength, page.tilewidth) if page.is_tiled else (min(page.rowsperstrip, height), width)
    result, stream = np.empty((height, width, 3), np.uint8), page.parent.filehandle
    corners = [(top, left) for top in range(0, height, rows) for left in range(0, width, columns)]
    for (top, left), start, size in zip(corners, page.dataoffsets, page.databytecounts, strict=True):
        stream.seek(start)
        part = result[top : top + rows, left : left + columns]
        shape = -(-len(part) // down), -(-columns // across), across * down + 2
        data = tifffile.TIFF.DECOMPRESSORS[page.compression](stream.read(size))
        blocks = np.frombuffer(data, np.uint8, int(np.prod(shape))).reshape(shape)
        luma = blocks[..., :-2].reshape(*shape[:2], down, across).swapaxes(1, 2).reshape(shape[0] * down, -1)
        both = np.dstack([luma, blocks[..., -2:].repeat(down, axis=0).repeat(across, axis=1)])
        part[:] = both[: len(part), : part.shape[1]]
    return result


def to_rgb(page: Any, stored: Array) -> Array:
    """Returns 8-bit RGB, by the page's own coefficients and levels."""
    levels = _numbers(page, "ReferenceBlackWhite", _FULL_LEVELS).reshape(3, 2) / 255
    red, green, blue = _numbers(page, "YCbCrCoefficients", _BT_601)
    if stored.itemsize > 1:
        levels = levels / 257 if levels.max() > 2 else levels
    scales = (np.array([1, 127 / 255, 127 / 255]) / (levels[:, 1] - levels[:, 0])).astype(np.float32)
    luma, cb, cr = np.moveaxis((to_unit(stored[..., :3]) - levels[:, 0].astype(np.float32)) * scales, 2, 0)
    r, b = luma + cr * float(2 - 2 * red), luma + cb * float(2 - 2 * blue)
    return from_unit(np.dstack([r, (luma - float(red) * r - float(blue) * b) / float(green), b]), np.uint8)


def _numbers(page: Any, name: str, default: tuple[int, ...]) -> Array:
    fractions = np.array(page.tags.valueof(name, default), float)
    return fractions[::2] / fractions[1::2] if len(fractions) == len(default) else fractions
