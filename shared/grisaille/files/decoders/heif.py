"""AVIF and HEIC, which share a container."""

from __future__ import annotations

import io
import struct
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from ...numerics.arrays import Array
from ..color import ColorTags
from ..document import Metadata, optional
from . import boxes, common
from .stored import File, Opened, Stored, full_range, split_alpha, straight

Properties = list[tuple[bytes, bytes]]


def open_file(kind: str, file: File) -> Opened:
    return _open_avif(file) if kind == "AVIF" else _open_heic(file)


def _open_avif(file: File) -> Opened:
    properties = _properties(file.content())
    opened = common.open_file("AVIF", file, lambda image: replace(common.stored(image), tags=_marks(properties)))
    if not opened.is_animation:
        return replace(opened, pages=partial(_avif_still, file, properties))
    return replace(opened, notices=["an animation is read in 8 bits"] * (_bits(properties) > 8))


def _avif_still(file: File, properties: Properties) -> Iterator[Stored]:
    """Pillow would cut it to 8 bits, and leave it uncropped."""
    import imagecodecs

    content = file.content()
    image = common.in_pillow("AVIF", io.BytesIO(content))
    if _bits(properties) > 8:
        pixels = full_range(_with_full_range_gray(imagecodecs.avif_decode(content), properties), _bits(properties))
    else:
        found = common.stored(image)
        pixels = found.colors if found.alpha is None else np.dstack([found.colors, found.alpha])
    colors, alpha = split_alpha(_transformed(pixels, properties))
    yield Stored(colors, alpha, _marks(properties), common.metadata_of(image), is_upright=True)


def _with_full_range_gray(pixels: Array, properties: Properties) -> Array:
    """The decoder gives a gray picture's values as they are stored."""
    nclx = next((content for name, content in properties if name == b"colr" and content.startswith(b"nclx")), None)
    if nclx is None or nclx[10] & 0x80 or np.atleast_3d(pixels).shape[2] > 2:
        return pixels
    step, pixels = 2 ** (_bits(properties) - 8), np.atleast_3d(pixels)
    pixels[..., 0] = np.rint(np.clip((pixels[..., 0] / step - 16) / 219, 0, 1) * (256 * step - 1))
    return pixels


def _open_heic(file: File) -> Opened:
    library = optional("pillow_heif", "pillow-heif", "HEIC")

    def container() -> Any:
        with file.open() as stream:
            return library.open_heif(stream, convert_hdr_to_8bit=False)

    def pages() -> Iterator[Stored]:
        images = container()
        image = images[images.primary_index]
        colors, alpha = split_alpha(np.asarray(image))
        if alpha is not None and image.premultiplied_alpha:
            colors = straight(colors, alpha)
        info, tags = image.info, _marks(_properties(file.content()))
        if tags == ColorTags() and (nclx := info.get("nclx_profile")):
            tags = ColorTags((nclx["color_primaries"], nclx["transfer_characteristics"]))
        yield Stored(
            colors, alpha, tags, Metadata(common.exif_from(info.get("exif")), info.get("xmp")), is_upright=True
        )

    images = container()
    notices = [f"only the main one of its {len(images)} pictures is converted"] * (len(images) > 1)
    return Opened([images.size], pages, fits_jpeg=images.mode in ("RGB", "L"), notices=notices)


def _properties(content: bytes) -> Properties:
    """Of the main picture, in their order. Those of a grid's tiles follow."""
    meta = boxes.first(content, b"meta")[4:]
    main, described = bytes(boxes.first(meta, b"pitm")), boxes.first(meta, b"iprp")
    listed = [(name, bytes(content)) for name, content in boxes.within(boxes.first(described, b"ipco"))]
    stream, own = io.BytesIO(boxes.first(described, b"ipma")), []

    def number(size: int) -> int:
        return int.from_bytes(stream.read(size), "big")

    version, index_size = number(1), 1 + (number(3) & 1)
    for _ in range(min(number(4), len(described))):
        item = number(4 if version else 2)
        places = [number(index_size) & (2 ** (8 * index_size - 1) - 1) for _ in range(number(1))]
        if item == int.from_bytes(main[4:], "big"):
            own = [listed[place - 1] for place in places if place]
    return own + [one for one in listed if one[0] in (b"av1C", b"colr")]


def _bits(properties: Properties) -> int:
    flags = next((content[2] for name, content in properties if name == b"av1C"), 0)
    return 12 if flags & 0x60 == 0x60 else 10 if flags & 0x40 else 8


def _marks(properties: Properties) -> ColorTags:
    kinds = {content[:4]: content[4:] for name, content in reversed(properties) if name == b"colr"}
    profile, cicp = kinds.get(b"prof") or kinds.get(b"rICC"), None
    if b"nclx" in kinds:
        cicp = struct.unpack_from(">HH", kinds[b"nclx"])
    # Beside a profile, encoders leave the numbers of sRGB in place, for the sake of the matrix that follows them.
    return ColorTags(None if profile and cicp in ((1, 13), (1, 1), (1, 6)) else cicp, profile)


def _transformed(pixels: Array, properties: Properties) -> Array:
    for name, content in properties:
        if name == b"clap":
            parts = struct.unpack(">IIIIiIiI", content)
            width, height, across, down = (Fraction(*parts[place : place + 2]) for place in range(0, 8, 2))
            left, top = int(across + (pixels.shape[1] - width) / 2), int(down + (len(pixels) - height) / 2)
            pixels = pixels[max(0, top) : top + round(height), max(0, left) : left + round(width)]
        elif name == b"irot":
            pixels = np.rot90(pixels, content[0] & 3)
        elif name == b"imir":
            pixels = pixels[:, ::-1] if content[0] & 1 else pixels[::-1]
    return pixels
