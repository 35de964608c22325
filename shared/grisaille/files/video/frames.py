"""A video's frames as sRGB arrays, and back."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...color import signals
from ...numerics.arrays import Array
from .. import color, writing
from ..document import optional

FULL_RANGE, LIMITED_RANGE = 2, 1
# FFmpeg's numbers for a stream's matrix, and the scaler's names for them.
_MATRICES = {1: "ITU709", 4: "FCC", 5: "ITU601", 6: "ITU601", 7: "SMPTE240M", 9: "BT2020", 10: "BT2020"}
BT709, _BT601 = 1, 6
_WIDE_PRIMARIES = (9, 11, 12)  # players show the others as sRGB


def library() -> Any:
    return optional("av", "av", "video")


def is_deep(frame: Any) -> bool:
    return frame.format.components[0].bits > 8


def is_full_range(frame: Any) -> bool:
    return not frame.format.is_rgb and (frame.color_range == FULL_RANGE or frame.format.name.startswith("yuvj"))


def has_alpha(frame: Any) -> bool:
    return any(component.is_alpha for component in frame.format.components)


def matrix(frame: Any) -> int:
    """For an untagged clip, what players assume for its size."""
    if frame.colorspace in _MATRICES:
        return int(frame.colorspace)
    return BT709 if frame.height > 576 or frame.width > 1024 else _BT601


def color_tags(context: Any) -> color.ColorTags:
    """None, unless it is HDR or of a wide gamut."""
    primaries, curve = int(context.color_primaries), int(context.color_trc)
    is_hdr = signals.CURVES.get(curve) in ("pq", "hlg")
    if not is_hdr and primaries not in _WIDE_PRIMARIES:
        return color.ColorTags()
    return color.ColorTags(
        (primaries if primaries in signals.PRIMARIES else 9, curve if curve in signals.CURVES else 1)
    )


def to_array(frame: Any, color_tags: color.ColorTags) -> Array:
    """Upright and on white, as a player shows it."""
    name = _scaler_matrix(matrix(frame))
    layouts = ("rgba64le", "rgba") if has_alpha(frame) else ("rgb48le", "rgb24")
    pixels = frame.to_ndarray(
        format=layouts[not is_deep(frame)],
        src_colorspace=name,
        dst_colorspace=name,
        src_color_range=FULL_RANGE if is_full_range(frame) or frame.format.is_rgb else LIMITED_RANGE,
        dst_color_range=FULL_RANGE,
    )
    pixels = color.to_srgb(writing.on_white(pixels), color_tags)
    return np.ascontiguousarray(np.rot90(pixels, round(frame.rotation / 90)))


def from_array(pixels: Array, context: Any) -> Any:
    av = library()
    if pixels.ndim == 3:
        name = _scaler_matrix(context.colorspace)
        return av.VideoFrame.from_ndarray(pixels, "rgb24" if pixels.dtype == np.uint8 else "rgb48le").reformat(
            context.width,
            context.height,
            context.pix_fmt,
            src_colorspace=name,
            dst_colorspace=name,
            src_color_range=FULL_RANGE,
            dst_color_range=context.color_range,
        )
    # A gray is its own luma under every matrix. The planes are filled directly, so that no scaler dithers them.
    dtype, scale = (np.uint8, 1) if pixels.dtype == np.uint8 else (np.uint16, 4)
    black, white = (0, 256 * scale - 1) if context.color_range == FULL_RANGE else (16 * scale, 235 * scale)
    luma_of_level = np.linspace(black, white, np.iinfo(dtype).max + 1).round().astype(dtype)
    height, width = pixels.shape
    frame = av.VideoFrame(width, height, context.pix_fmt)
    for number, plane in enumerate(frame.planes):
        rows = np.frombuffer(plane, dtype).reshape(plane.height, -1)
        rows[:, : plane.width] = 128 * scale if number else luma_of_level.take(pixels)
    frame.color_range, frame.colorspace = context.color_range, context.colorspace
    return frame


def _scaler_matrix(number: int) -> Any:
    names = library().video.reformatter.Colorspace
    return getattr(names, _MATRICES[number], names.ITU709)  # older PyAV lacks BT.2020
