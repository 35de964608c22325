"""Writes a GIF frame by frame, so that its length costs no memory. Pillow's own writer keeps every frame."""

from __future__ import annotations

import struct
from collections.abc import Iterable, Iterator
from typing import IO

import numpy as np
from PIL import GifImagePlugin, Image

from ..numerics.arrays import Array, with_depth
from .document import Frame

_CLEAR = 255  # the palette's entry for transparency, which is all or nothing
_STAYS, _IS_ERASED = 1, 2
_LONGEST_DELAY = 655_350  # milliseconds


def write(stream: IO[bytes], frames: Iterable[Frame], plays: int) -> None:
    """A frame holds only the rectangle that has changed, unless transparency needs the one before to be erased."""
    joined = _joined(frames)
    shown, current = None, next(joined)
    following = next(joined, None)
    grays = np.arange(256, dtype=np.uint8).repeat(3).tobytes()
    stream.write(b"GIF89a" + struct.pack("<HHBBB", *current[0].shape[1::-1], 0xF7, 0, 0) + grays)
    if following and plays != 1:
        stream.write(b"!\xff\x0bNETSCAPE2.0\x03\x01" + struct.pack("<HB", min(max(0, plays - 1), 65535), 0))
    is_clear = current[0].shape[2] in (2, 4)
    while True:
        pixels, milliseconds = current
        is_erased = _has_holes(pixels) or (following is not None and _has_holes(following[0]))
        rows, columns = (slice(0, None),) * 2 if is_erased or shown is None else _changed(shown, pixels)
        image, options = _paletted(pixels[rows, columns], is_clear and (is_erased or shown is None))
        options |= {"duration": round(milliseconds), "disposal": _IS_ERASED if is_erased else _STAYS}
        stream.writelines(GifImagePlugin.getdata(image, (columns.start, rows.start), **options))
        if following is None:
            break
        shown, current, following = None if is_erased else pixels, following, next(joined, None)
    stream.write(b";")


def _joined(frames: Iterable[Frame]) -> Iterator[tuple[Array, float]]:
    """Yields (H, W, C) pixels in 8 bits with their time. Equal frames become one."""
    last, time = None, 0.0
    for frame in frames:
        pixels = np.atleast_3d(with_depth(frame.pixels, np.uint8))
        if last is not None and (time + frame.milliseconds > _LONGEST_DELAY or not np.array_equal(last, pixels)):
            yield last, time
            time = 0
        last, time = pixels, min(time + frame.milliseconds, _LONGEST_DELAY)
    if last is not None:
        yield last, time


def _has_holes(pixels: Array) -> bool:
    return pixels.shape[2] in (2, 4) and bool(pixels[..., -1].min() < 128)


def _changed(before: Array, after: Array) -> tuple[slice, slice]:
    if before.shape != after.shape:
        return slice(0, None), slice(0, None)
    differs = before != after
    rows, columns = (
        np.append(np.flatnonzero(differs.any(axis=axes)), [] if differs.any() else 0) for axes in ((1, 2), (0, 2))
    )
    return slice(int(rows[0]), int(rows[-1]) + 1), slice(int(columns[0]), int(columns[-1]) + 1)


def _paletted(pixels: Array, may_be_clear: bool) -> tuple[Image.Image, dict[str, object]]:
    """Returns an image of at most 256 entries, and the options to write it with."""
    is_gray, is_clear = pixels.shape[2] < 3, pixels.shape[2] in (2, 4) and (may_be_clear or _has_holes(pixels))
    if is_gray and not is_clear:
        return Image.fromarray(np.ascontiguousarray(pixels[..., 0])), {}
    if is_gray:
        indices, palette = np.maximum(pixels[..., 0], 1) - 1, [0, 0, 0, *np.arange(2, 256).repeat(3).tolist()]
    else:
        quantized = Image.fromarray(np.ascontiguousarray(pixels[..., :3])).quantize(255)
        indices, palette = np.asarray(quantized), (quantized.getpalette() or [])[:765]
    image = Image.fromarray(np.where(pixels[..., -1] < 128, _CLEAR, indices).astype(np.uint8) if is_clear else indices)
    image.putpalette([*palette, *[255] * (765 - len(palette)), 1, 1, 1])
    return image, {"include_color_table": True, **({"transparency": _CLEAR} if is_clear else {})}
