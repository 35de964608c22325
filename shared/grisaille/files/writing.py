"""Writes frames in the format that a file's extension asks for. No color profile is written: the pixels are sRGB."""

from __future__ import annotations

import struct
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import IO, Any

import numpy as np
from PIL import Image

from ..numerics.arrays import Array, from_unit, to_unit, with_depth
from . import tiff
from .document import Document, FileError, Frame
from .formats import IMAGE_FORMATS
from .metadata import with_resolution

DEFAULT_QUALITY = 95
_ANIMATED = ("PNG", "GIF", "WEBP", "AVIF")
_LONGEST_SIDE = {"JPEG": 65500, "WEBP": 16383, "GIF": 65535}
_PNG_HEADER_END = 33


def format_of(path: Path) -> str:
    try:
        return IMAGE_FORMATS[path.suffix.lower()]
    except KeyError:
        known = ", ".join(extension[1:] for extension in IMAGE_FORMATS)
        raise FileError(f"{path.name} has no extension that Grisaille writes pictures in: use one of {known}") from None


def require_room_for(document: Document, kind: str) -> None:
    if document.count > 1 and kind not in (_ANIMATED if document.is_animation else ("TIFF",)):
        what, advice = ("frames", "gif, png or webp") if document.is_animation else ("pages", "tif")
        raise FileError(f"it has {document.count} {what}, which {kind} would lose: write it as {advice}")


def write(stream: IO[bytes], kind: str, frames: Iterable[Frame], plays: int = 0, quality: int | None = None) -> None:
    if kind == "TIFF":
        tiff.write(stream, frames)
        return
    first, *rest = frames
    if max(first.pixels.shape[:2]) > _LONGEST_SIDE.get(kind, np.inf):
        raise FileError(f"{kind} holds at most {_LONGEST_SIDE[kind]} pixels on a side: write it as png or tif")
    if kind == "PNG" and first.pixels.dtype != np.uint8 and not rest:
        stream.write(_deep_png(first))
        return
    planes = [with_depth(frame.pixels, np.uint8) for frame in (first, *rest)]
    if kind in ("JPEG", "BMP"):
        planes = [on_white(planes[0])]
    elif rest:
        planes = _alike(planes)
    images = [_paletted(pixels) if kind == "GIF" else Image.fromarray(pixels) for pixels in planes]
    options = _options(kind, first, quality)
    if rest:
        durations = [frame.milliseconds if kind == "PNG" else round(frame.milliseconds) for frame in (first, *rest)]
        options.update(save_all=True, append_images=images[1:], duration=durations)
        if kind != "GIF":
            options["loop"] = plays
        else:
            options.update(
                disposal=2 if images[0].has_transparency_data else 1,
                **({} if plays == 1 else {"loop": max(0, plays - 1)}),
            )
    images[0].save(stream, kind, **options)


def _options(kind: str, frame: Frame, quality: int | None) -> dict[str, Any]:
    options: dict[str, Any] = {"dpi": frame.dpi} if frame.dpi else {}
    if frame.exif or (frame.dpi and kind in ("WEBP", "AVIF")):  # those two have no other place for the resolution
        options["exif"] = with_resolution(frame).tobytes()
    if kind == "WEBP" and quality is None:
        options.update(lossless=True, quality=30, method=2)
    elif kind in ("JPEG", "WEBP", "AVIF"):
        options["quality"] = quality or DEFAULT_QUALITY
    if kind == "AVIF":
        options["subsampling"] = "4:0:0" if np.atleast_3d(frame.pixels).shape[2] < 3 else "4:4:4"
    elif kind == "JPEG":
        options["subsampling"] = "4:4:4"
    return options


def _has_alpha(pixels: Array) -> bool:
    return pixels.ndim == 3 and pixels.shape[2] in (2, 4)


def _without_alpha(pixels: Array) -> Array:
    return pixels if not _has_alpha(pixels) else pixels[..., 0] if pixels.shape[2] == 2 else pixels[..., :3]


def on_white(pixels: Array) -> Array:
    if not _has_alpha(pixels):
        return pixels
    unit = to_unit(pixels)
    unit[..., :-1] = 1 - unit[..., -1:] * (1 - unit[..., :-1])
    return from_unit(_without_alpha(unit), pixels.dtype)


def _alike(planes: list[Array]) -> list[Array]:
    """An animation's frames, all with alpha or all without."""
    if not any(_has_alpha(pixels) and pixels[..., -1].min() < 255 for pixels in planes):
        return [_without_alpha(pixels) for pixels in planes]
    opaque = np.full(planes[0].shape[:2], 255, np.uint8)
    return [pixels if _has_alpha(pixels) else np.dstack([pixels, opaque]) for pixels in planes]


def _paletted(pixels: Array) -> Image.Image:
    """For GIF, whose transparency is all or nothing and takes one of the 256 entries."""
    colors = Image.fromarray(_without_alpha(pixels))
    if not _has_alpha(pixels):
        return colors
    if colors.mode == "L":
        indices, palette = np.maximum(pixels[..., 0], 1) - 1, [0, 0, 0, *np.arange(2, 256).repeat(3).tolist()]
    else:
        quantized = colors.quantize(255)
        indices, palette = np.asarray(quantized), (quantized.getpalette() or [])[:765]
    image = Image.fromarray(np.where(pixels[..., -1] < 128, 255, indices).astype(np.uint8))
    image.putpalette([*palette, *[255] * (765 - len(palette)), 1, 1, 1])
    image.info["transparency"] = 255
    return image


def _deep_png(frame: Frame) -> bytes:
    """Pillow writes 16 bits only for plain gray, and libpng's wrapper writes no metadata."""
    import imagecodecs

    encoded = bytes(imagecodecs.png_encode(np.ascontiguousarray(with_depth(frame.pixels, np.uint16)), level=3))
    chunks = []
    if frame.dpi:
        chunks.append(b"pHYs" + struct.pack(">IIB", *(round(dpi / 0.0254) for dpi in frame.dpi), 1))
    if frame.exif:
        chunks.append(b"eXIf" + with_resolution(frame).tobytes().removeprefix(b"Exif\0\0"))
    added = b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks
    )
    return encoded[:_PNG_HEADER_END] + added + encoded[_PNG_HEADER_END:]
