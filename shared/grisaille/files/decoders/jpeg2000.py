"""JPEG 2000, which Pillow cuts to 8 bits and reads without its profile."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from functools import partial

import numpy as np

from ..color import ColorTags
from ..document import FileError, Metadata
from . import boxes, common
from .stored import File, Opened, Stored, full_range, split_alpha

_XMP, _EXIF = bytes.fromhex("be7acfcb97a942e89c71999491e3afac"), b"JpgTiffExif->JP2"
_CMYK, _READ = 12, (12, 16, 17, 18)  # the numbers of color spaces; the others are sRGB, gray and sYCC


def open_file(kind: str, file: File) -> Opened:
    right, bottom, left, top = struct.unpack_from(">IIII", _codestream(file.content()), 8)
    return Opened([(right - left, bottom - top)], partial(_pages, file))


def decoded(content: bytes) -> tuple[np.ndarray, int]:
    """(H, W, C) values of 8 or 16 bits, and the number of their color space. A profile is not applied."""
    import imagecodecs

    header = memoryview(b"") if content.startswith(b"\xff\x4f") else boxes.first(content, b"jp2h")
    color, palette, stream = bytes(boxes.first(header, b"colr")), boxes.first(header, b"pclr"), _codestream(content)
    space = int.from_bytes(color[3:7], "big") if color[:1] == b"\1" else 16
    if space not in _READ:
        raise FileError("it is a JPEG 2000 in a color space that Grisaille cannot read: export it in sRGB")
    # The decoder would apply a profile by itself, and ignore those that it does not like.
    is_bare = space == _CMYK or (color[:1] != b"\1" and not palette)
    pixels = np.atleast_3d(imagecodecs.jpeg2k_decode(bytes(stream) if is_bare else content))
    bits = ((palette[3] if palette else stream[42]) & 0x7F) + 1
    if pixels.dtype.kind == "i":
        pixels = (pixels.astype(np.int64) + 2 ** (bits - 1)).astype(np.uint32)
    return full_range(pixels, bits), space


def _codestream(content: bytes) -> memoryview:
    return memoryview(content) if content.startswith(b"\xff\x4f") else boxes.first(content, b"jp2c")


def _pages(file: File) -> Iterator[Stored]:
    content = file.content()
    pixels, space = decoded(content)
    top_level = [] if content.startswith(b"\xff\x4f") else list(boxes.within(content))
    header = next((data for name, data in top_level if name == b"jp2h"), memoryview(b""))
    color = bytes(boxes.first(header, b"colr"))
    profile = color[3:] if color[:1] in (b"\2", b"\3") and not boxes.first(header, b"pclr") else None
    is_cmyk = space == _CMYK or (profile or b"")[16:20] == b"CMYK"
    colors, alpha = (pixels[..., :4], None) if is_cmyk else split_alpha(pixels[..., :4])
    others = {bytes(data[:16]): bytes(data[16:]) for name, data in top_level if name == b"uuid"}
    metadata = Metadata(common.exif_from(others.get(_EXIF)), others.get(_XMP))
    yield Stored(colors, alpha, ColorTags(profile=profile), metadata, _resolution(boxes.first(header, b"res ")))


def _resolution(box: memoryview) -> tuple[float, float] | None:
    found = boxes.first(box, b"resd") or boxes.first(box, b"resc")
    if len(found) != 10 or 0 in (parts := struct.unpack(">HHHHbb", found))[:4]:
        return None
    return 0.0254 * parts[2] / parts[3] * 10.0 ** parts[5], 0.0254 * parts[0] / parts[1] * 10.0 ** parts[4]
