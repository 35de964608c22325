"""Reduced copies, averaged over boxes."""

from __future__ import annotations

import numpy as np
from PIL import Image

from .arrays import Array, from_unit, full_scale, to_unit
from .bands import BAND_PIXELS, from_bands
from .picture import Picture

_SMALL_BOX = 6  # pixels across; up to here, adding shifted slices is several times faster than NumPy's reductions


def fitted(shape: tuple[int, ...], box: tuple[int, int], *, enlarge: bool = False) -> tuple[int, int]:
    """The largest (H, W) of the shape's proportions that fits the (H, W) box."""
    scale = min(box[0] / shape[0], box[1] / shape[1], np.inf if enlarge else 1)
    return max(1, round(shape[0] * scale)), max(1, round(shape[1] * scale))


def resized(values: Array, shape: tuple[int, int], weight: Array | None = None) -> Array:
    """Stored (H, W) or (H, W, C) values as float32 in 0..1. With a weight, hidden pixels do not color their box."""
    if values.shape[:2] == shape:
        return to_unit(values)
    planes = values.reshape(*values.shape[:2], -1)
    factor = max(1, min(values.shape[0] // shape[0], values.shape[1] // shape[1]))
    boxes = box_means(planes, weight, factor)
    extent = (0, 0, values.shape[1] / factor, values.shape[0] / factor)
    method = Image.Resampling.BOX if shape[0] > values.shape[0] else Image.Resampling.HAMMING
    channels = [Image.fromarray(boxes[..., n]).resize(shape[::-1], method, extent) for n in range(boxes.shape[2])]
    result = np.stack([np.asarray(channel) for channel in channels], axis=-1)
    if weight is not None:
        result = result[..., :-1] / np.maximum(result[..., -1:], 1e-9)
    return result.reshape(*shape, *values.shape[2:])


def resized_bytes(values: Array, shape: tuple[int, int], weight: Array | None = None) -> Array:
    return from_unit(resized(values, shape, weight), np.uint8)


def reduced(picture: Picture, box: tuple[int, int]) -> Picture:
    """An 8-bit copy that fits the box, or the picture itself if it does."""
    shape = fitted(picture.shape, box)
    if shape == picture.shape:
        return picture
    weight = None if picture.is_uniform else picture.weight
    pixels = np.ascontiguousarray(resized_bytes(picture.pixels, shape, weight)[..., :3])
    return Picture(pixels, None if weight is None else resized(weight, shape))


def box_means(planes: Array, weight: Array | None, factor: int) -> Array:
    """Returns the means of squares, from 0 to 1. With a weight: the weighted planes, and then the weight itself."""
    height, width, channels = planes.shape
    widths = _box_lengths(width, factor)

    def band(rows: slice) -> Array:
        fine = slice(rows.start * factor, rows.stop * factor)
        part = to_unit(planes[fine]) if weight is not None or planes.dtype.kind == "f" else planes[fine]
        if weight is not None:
            share = to_unit(weight[fine])[..., None]
            part = np.concatenate([part * share, share], axis=2)
        areas = np.outer(_box_lengths(len(part), factor), widths * full_scale(part.dtype))
        return _box_sums(part, factor).astype(np.float32, copy=False) / areas[..., None]

    shape = (-(-height // factor), len(widths), channels + (weight is not None))
    return from_bands(band, shape, np.float32, pixels=max(1, 4 * BAND_PIXELS // factor**2))


def _box_lengths(length: int, factor: int) -> Array:
    """Returns the length in pixels of each box along an axis. The last may be cut short."""
    return np.diff(np.arange(0, length, factor), append=length).astype(np.float32)


def _box_sums(planes: Array, factor: int) -> Array:
    if factor > _SMALL_BOX:
        rows = [planes[top : top + factor].sum(axis=0, dtype=np.float32) for top in range(0, len(planes), factor)]
        return np.add.reduceat(np.stack(rows), np.arange(0, planes.shape[1], factor), axis=1)
    dtype = np.uint16 if planes.dtype == np.uint8 else np.float32
    for _ in ("down", "across"):
        sums: Array = planes[::factor].astype(dtype)
        for shifted in (planes[shift::factor] for shift in range(1, factor)):
            sums[: len(shifted)] += shifted
        planes = sums.swapaxes(0, 1)
    return planes
