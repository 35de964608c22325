"""What Pillow reads rightly by itself: GIF, WebP, BMP, QOI, TGA and icons, and most of PNG and JPEG."""

from __future__ import annotations

import struct
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import IO

import numpy as np
from PIL import Image

from ...numerics.arrays import Array
from .. import captions
from ..color import ColorTags
from ..document import Metadata, require_few, require_within
from .stored import File, Opened, Stored, split_alpha

Image.MAX_IMAGE_PIXELS = None  # `require_within` takes its place, with a limit that users can raise

Reader = Callable[[Image.Image], Stored]
_ANIMATED = ("GIF", "PNG", "WEBP", "AVIF")  # the further frames of the others are previews or other sizes
_PLUGINS = {"WEBP": "WebP", "JPEG2000": "Jpeg2K"}
_TEXTS = {"Title": "title", "Author": "creator", "Description": "description", "Copyright": "rights"}


def open_file(kind: str, file: File, read: Reader | None = None) -> Opened:
    with file.open() as stream:
        image = in_pillow(kind, stream)
        require_within(*image.size, file.most_pixels)
        # An animated PNG can begin with a picture that is only for viewers without animation.
        first = int(bool(image.info.get("default_image")))
        numbers = range(first, getattr(image, "n_frames", 1)) if kind in _ANIMATED else range(1)
        if len(numbers) > stream.seek(0, 2):
            raise ValueError("more frames than bytes")
        plays = image.info.get("loop", 1 if kind == "GIF" else 0)
        plays += kind == "GIF" and bool(image.info.get("loop"))  # GIF counts repeats
    require_few(len(numbers))
    pages = partial(_pages, kind, file, numbers, read or partial(_with_own_tags, file))
    return Opened([image.size] * len(numbers), pages, len(numbers) > 1, plays)


def in_pillow(kind: str, stream: IO[bytes]) -> Image.Image:
    """Only this format's plug-in is loaded or tried."""
    import_module(f"PIL.{_PLUGINS.get(kind, kind.title())}ImagePlugin")
    factory, _ = Image.OPEN[kind]
    return factory(stream, "")


def stored(image: Image.Image, pixels: tuple[Array, Array | None] | None = None) -> Stored:
    colors, alpha = pixels or _decoded(image)
    tags = ColorTags(profile=image.info.get("icc_profile"))
    return Stored(colors, alpha, tags, metadata_of(image), image.info.get("dpi"), image.info.get("duration", 0))


def metadata_of(image: Image.Image) -> Metadata:
    texts = {name: _text(image.info[key]) for key, name in _TEXTS.items() if key in image.info}
    xmp = image.info.get("xmp")
    return Metadata(exif_from(image.info.get("exif")), xmp.encode() if isinstance(xmp, str) else xmp, texts=texts)


def _text(value: object) -> str:
    """Returns a PNG's text. Its plain kind should be Latin-1, but programs write their own encodings there."""
    if type(value) is str and max(value, default="") <= "ÿ":
        return captions.decoded(value.encode("latin-1"))
    return str(value)


def exif_from(data: bytes | None) -> Image.Exif | None:
    """Where it cannot be read, what is returned fails when it is used, and that is reported."""
    if not data:
        return None
    exif = Image.Exif()
    try:
        exif.load(data)
    except Exception:
        return _Unreadable()
    return exif


class _Unreadable(Image.Exif):
    def get_ifd(self, tag: int) -> dict[int, object]:
        raise ValueError


def _pages(kind: str, file: File, numbers: range, read: Reader) -> Iterator[Stored]:
    with file.open() as stream:
        image = in_pillow(kind, stream)
        for number in numbers:
            if number:
                image.seek(number)
                require_within(*image.size, file.most_pixels)  # a GIF's later frame can be larger
            yield read(image)


def _decoded(image: Image.Image) -> tuple[Array, Array | None]:
    image.load()
    if image.mode == "I" or image.mode.startswith("I;16"):
        return np.clip(np.asarray(image), 0, 65535).astype(np.uint16)[..., None], None
    if image.mode in ("F", "CMYK"):
        return np.atleast_3d(np.asarray(image)), None
    mode = ("L" if image.mode in ("1", "L", "LA") else "RGB") + "A" * image.has_transparency_data
    return split_alpha(np.asarray(image if image.mode == mode else image.convert(mode)))


def _with_own_tags(file: File, image: Image.Image) -> Stored:
    """Pillow passes over a BMP's profile."""
    found, start = stored(image), file.start
    if image.format == "BMP" and start[14] == 124 and start[70:74] == b"DEBM":
        offset, size = struct.unpack_from("<II", start, 126)
        return replace(found, tags=ColorTags(profile=file.content()[14 + offset : 14 + offset + size]))
    return found
