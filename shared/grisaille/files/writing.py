"""Writes frames in the format that a file's extension asks for. No color profile is written: the pixels are sRGB."""

from __future__ import annotations

import io
import struct
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import replace
from importlib import import_module
from itertools import chain
from pathlib import Path
from typing import IO, Any

import numpy as np
from PIL import Image

from ..disk.formats import WRITABLE_IMAGES
from ..numerics.arrays import Array, from_unit, to_unit, with_depth
from . import captions, sniffing
from .document import Document, FileError, Frame, Notify, ignore
from .metadata import with_resolution

DEFAULT_QUALITY = 95
_ANIMATED = ("PNG", "GIF", "WEBP", "AVIF")
_LONGEST_SIDE = {"JPEG": 65500, "WEBP": 16383, "GIF": 65535, "AVIF": 65536}
_ANIMATION_FACTOR = 5  # times the pixels that one picture may have
_LONGEST_SEGMENT = 65490  # bytes of a JPEG's metadata
_PNG_HEADER_END = 33
_XMP_KEYWORD = "XML:com.adobe.xmp"


def format_of(path: Path) -> str:
    try:
        return WRITABLE_IMAGES[path.suffix.lower()]
    except KeyError:
        known = ", ".join(extension[1:] for extension in WRITABLE_IMAGES)
        raise FileError(f"{path.name} has no extension that Grisaille writes pictures in: use one of {known}") from None


def require_room_for(document: Document, kind: str, most_pixels: float) -> None:
    total, most = document.count * document.pixels / 1e6, _ANIMATION_FACTOR * most_pixels / 1e6
    if document.is_animation and kind in _ANIMATED and kind != "GIF" and total > most:
        raise FileError(
            f"its frames have {total:.0f} megapixels together, and {sniffing.label(kind)} needs them all in memory, "
            f"up to {most:g}: write it as gif, or raise --max-megapixels"
        )
    if document.count > 1 and kind not in (_ANIMATED if document.is_animation else ("TIFF",)):
        what, advice = ("frames", "gif, png or webp") if document.is_animation else ("pages", "tif")
        raise FileError(f"it has {document.count} {what}, which {kind} would lose: write it as {advice}")


def write(
    stream: IO[bytes],
    kind: str,
    frames: Iterable[Frame],
    plays: int = 0,
    quality: int | None = None,
    notify: Notify = ignore,
    levels: int = 0,
) -> None:
    """Gray frames that have only so many `levels` are stored in as few bits as the format allows."""
    if levels:
        frames = (replace(frame, pixels=with_depth(frame.pixels, np.uint8)) for frame in frames)
        if kind in ("JPEG", "AVIF") or (kind == "WEBP" and quality):
            notify(f"{sniffing.label(kind)} blurs the {levels} levels into many: png and tif keep them exact")
    if kind == "TIFF":
        from . import tiff_writing

        tiff_writing.write(stream, frames, is_bilevel=levels == 2)
        return
    remaining = iter(frames)
    first = next(remaining)
    if max(first.pixels.shape[:2]) > _LONGEST_SIDE.get(kind, np.inf):
        raise FileError(f"{kind} holds at most {_LONGEST_SIDE[kind]} pixels on a side: write it as png or tif")
    if kind == "GIF":
        from . import gif_writing

        for notice in _losses(kind, first):
            notify(notice)
        gif_writing.write(stream, chain([first], remaining), plays)
        return
    rest = list(remaining)
    if kind == "PBM" and levels != 2:
        raise FileError("PBM holds only black and white: add --levels 2")
    if kind == "PNG" and 0 < levels <= 16 and not rest:
        stream.write(_with_metadata(_shallow_png(first.pixels, levels), first))
        return
    if kind == "PNG" and first.pixels.dtype != np.uint8 and not rest:
        stream.write(_deep_png(first))
        return
    if kind == "AVIF" and first.pixels.dtype != np.uint8 and not (rest or first.metadata or first.dpi):
        stream.write(_deep_avif(first, quality or DEFAULT_QUALITY))
        return
    for notice in _losses(kind, first):
        notify(notice)
    planes = [with_depth(frame.pixels, np.uint8) for frame in (first, *rest)]
    if kind in ("JPEG", "BMP"):
        planes = [on_white(planes[0])]
    elif rest:
        planes = _alike(planes)
    if kind == "WEBP":  # Pillow drops the alpha of a gray animation
        planes = [pixels[..., [0, 0, 0, 1]] if pixels.shape[2:] == (2,) else pixels for pixels in planes]
    images = [Image.fromarray(pixels) for pixels in planes]
    if levels == 2 and kind in ("PBM", "BMP"):
        images = [images[0].convert("1", dither=Image.Dither.NONE)]
    options = {**_options(kind, first, quality), **_metadata_options(kind, first, notify)}
    if rest:
        durations = [frame.milliseconds if kind == "PNG" else round(frame.milliseconds) for frame in (first, *rest)]
        options.update(save_all=True, append_images=images[1:], duration=durations, loop=plays)
    start = stream.tell()
    _save(images[0], stream, kind, options)
    if kind == "WEBP" and rest and _has_alpha(planes[0]):
        _flag_alpha(stream, start)


def _flag_alpha(stream: IO[bytes], start: int) -> None:
    """Marks a WebP as transparent. Its encoder forgets that where it has cropped each frame to its opaque part."""
    stream.seek(start + 12)
    if (header := stream.read(9)).startswith(b"VP8X"):
        stream.seek(start + 20)
        stream.write(bytes([header[8] | 0x10]))
    stream.seek(0, 2)


def _save(image: Image.Image, stream: IO[bytes], kind: str, options: dict[str, Any]) -> None:
    """Pillow loads no other plug-in if this one is there, and the file's name tells the format."""
    kind = "PPM" if kind == "PBM" else kind
    import_module(f"PIL.{'WebP' if kind == 'WEBP' else kind.title()}ImagePlugin")
    is_named = Image.EXTENSION.get(Path(str(getattr(stream, "name", ""))).suffix.lower()) == kind
    image.save(stream, None if is_named else kind, **options)


def _losses(kind: str, frame: Frame) -> Iterator[str]:
    pixels, name = frame.pixels, sniffing.label(kind)
    if pixels.dtype != np.uint8:
        yield f"it is reduced to 8 bits for {name}; png and tif keep its depth"
    if _has_alpha(pixels) and kind in ("JPEG", "BMP", "GIF"):
        alpha = with_depth(pixels[..., -1], np.uint8)
        if kind != "GIF" and alpha.min() < 255:
            yield f"it is put on white, since {name} has no transparency"
        elif ((alpha > 0) & (alpha < 255)).any():
            yield "its soft edges become hard, since GIF's transparency is all or nothing"
    if frame.metadata and kind in ("BMP", "GIF", "PBM"):
        yield f"its captions and camera data are left out, since {name} has no place for them"


def _options(kind: str, frame: Frame, quality: int | None) -> dict[str, Any]:
    options: dict[str, Any] = {"dpi": frame.dpi} if frame.dpi else {}
    if kind == "WEBP" and quality is None:
        options.update(lossless=True, quality=30, method=2)
    elif kind in ("JPEG", "WEBP", "AVIF"):
        options["quality"] = quality or DEFAULT_QUALITY
    if kind == "AVIF":
        options["subsampling"] = "4:0:0" if np.atleast_3d(frame.pixels).shape[2] < 3 else "4:4:4"
    elif kind == "JPEG":
        options["subsampling"] = "4:4:4"
    return options


def _metadata_options(kind: str, frame: Frame, notify: Notify) -> dict[str, Any]:
    metadata, options = frame.metadata, dict[str, Any]()
    if metadata.exif or (frame.dpi and kind in ("WEBP", "AVIF")):  # those two have no other place for the resolution
        options["exif"] = with_resolution(frame).tobytes()
    if kind == "JPEG" and metadata.comment:
        options["comment"], metadata = metadata.comment[:_LONGEST_SEGMENT], replace(metadata, comment=b"")
    if xmp := captions.as_xmp(metadata, with_iptc=kind != "JPEG"):
        options["xmp"] = xmp
    if kind == "PNG" and xmp:
        from PIL.PngImagePlugin import PngInfo

        options["pnginfo"] = PngInfo()
        options["pnginfo"].add_itxt(_XMP_KEYWORD, xmp)
    if kind == "JPEG":
        options["iptc"] = metadata.iptc or b""
        for name in ("exif", "xmp", "iptc"):
            if len(options.get(name, b"")) > _LONGEST_SEGMENT:
                notify(f"its {name.upper()} data is left out, since it is too long for JPEG; png and tif can hold it")
                del options[name]
        if iptc := options.pop("iptc", b""):
            block = b"Photoshop 3.0\0" + b"8BIM\4\4\0\0" + struct.pack(">I", len(iptc)) + iptc + bytes(len(iptc) % 2)
            options["extra"] = b"\xff\xed" + struct.pack(">H", len(block) + 2) + block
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


def _deep_png(frame: Frame) -> bytes:
    """Pillow writes 16 bits only for plain gray, and libpng's wrapper writes no metadata."""
    import imagecodecs

    pixels = np.ascontiguousarray(with_depth(frame.pixels, np.uint16))
    return _with_metadata(bytes(imagecodecs.png_encode(pixels, level=3)), frame)


def _shallow_png(gray: Array, levels: int) -> bytes:
    """Returns a PNG of 1, 2 or 4 bits. Pillow packs only palettes so tightly, and some devices take only gray."""
    bits, stored = next(bits for bits in (1, 2, 4) if levels <= 1 << bits), io.BytesIO()
    image = Image.fromarray(gray).point([round(level * (levels - 1) / 255) for level in range(256)])
    image.putpalette(from_unit(np.linspace(0, 1, levels), np.uint8).repeat(3).tolist())
    image.save(stored, "PNG", bits=bits)
    encoded = stored.getvalue()
    if levels != 1 << bits:
        return encoded
    # Each index is its own gray, so the palette can go.
    header, palette_size = (
        encoded[12:25] + b"\0" + encoded[26:29],
        struct.unpack_from(">I", encoded, _PNG_HEADER_END)[0],
    )
    return encoded[:8] + _chunk(header) + encoded[_PNG_HEADER_END + palette_size + 12 :]


def _chunk(name_and_data: bytes) -> bytes:
    return struct.pack(">I", len(name_and_data) - 4) + name_and_data + struct.pack(">I", zlib.crc32(name_and_data))


def _with_metadata(encoded: bytes, frame: Frame) -> bytes:
    """Returns a PNG with the frame's resolution, captions and camera data."""
    chunks = []
    if frame.dpi:
        chunks.append(b"pHYs" + struct.pack(">IIB", *(round(dpi / 0.0254) for dpi in frame.dpi), 1))
    if xmp := captions.as_xmp(frame.metadata, with_iptc=True):
        chunks.append(b"iTXt" + _XMP_KEYWORD.encode() + bytes(5) + xmp)
    if frame.metadata.exif:
        chunks.append(b"eXIf" + with_resolution(frame).tobytes().removeprefix(b"Exif\0\0"))
    return encoded[:_PNG_HEADER_END] + b"".join(map(_chunk, chunks)) + encoded[_PNG_HEADER_END:]


def _deep_avif(frame: Frame, quality: int) -> bytes:
    """Pillow writes only 8 bits, and libavif's wrapper no metadata."""
    import imagecodecs

    pixels = np.ascontiguousarray(with_depth(frame.pixels, np.uint16) >> 4)
    return bytes(imagecodecs.avif_encode(pixels, quality, bitspersample=12, speed=8))
