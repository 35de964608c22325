"""JPEG XL. One decoder tells which colors its values stand for, and another keeps their depth."""

from __future__ import annotations

import io
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from .. import sniffing
from ..color import ColorTags
from ..document import FileError, Metadata
from . import boxes, common, jpeg
from .stored import File, Opened, Stored, full_range, split_alpha, straight

_RATIOS = (0, 1, 12 / 10, 4 / 3, 3 / 2, 16 / 9, 5 / 4, 2)


class _Header(NamedTuple):
    size: tuple[int, int]
    bits: int
    is_premultiplied: bool = False


def open_file(kind: str, file: File) -> Opened:
    content = file.content()
    if not content.startswith(b"\xff\x0a"):
        content = bytes(boxes.first(content, b"jxlc") or boxes.first(content, b"jxlp")[4:])
    header = _Bits(content[2:200]).header()
    return Opened([header.size], partial(_pages, file, header))


def _pages(file: File, header: _Header) -> Iterator[Stored]:
    import imagecodecs
    import pillow_jxl

    content = file.content()
    is_jpeg, info, data, profile, _ = pillow_jxl.Decoder()(content)
    if is_jpeg:  # which was packed without loss
        packed = bytes(data)
        yield from jpeg.open_file(
            "JPEG", File(partial(io.BytesIO, packed), packed[: sniffing.START], file.most_pixels)
        ).pages()
        return
    if bytes(profile)[16:20] == b"CMYK":
        raise FileError("it is a CMYK JPEG XL, which Grisaille cannot read: export it as TIFF")
    if header.bits > 8:
        pixels = full_range(imagecodecs.jpegxl_decode(content), header.bits)
    else:
        pixels = np.frombuffer(data, np.uint8).reshape(info.height, info.width, -1)
    colors, alpha = split_alpha(pixels)
    if header.is_premultiplied and alpha is not None:
        colors = straight(colors, alpha)
    yield Stored(colors, alpha, ColorTags(profile=bytes(profile)), _metadata(content), is_upright=True)


def _metadata(content: bytes) -> Metadata:
    import imagecodecs

    found = {}
    for name, data in () if content.startswith(b"\xff\x0a") else boxes.within(content):
        if name == b"brob" and bytes(data[:4]) in (b"Exif", b"xml "):
            found[bytes(data[:4])] = bytes(imagecodecs.brotli_decode(bytes(data[4:])))
        elif name in (b"Exif", b"xml "):
            found[name] = bytes(data)
    exif = found.get(b"Exif", b"")
    return Metadata(common.exif_from(exif[4 + int.from_bytes(exif[:4], "big") :]), found.get(b"xml "))


class _Bits:
    """The start of a codestream (ISO/IEC 18181-1), since no decoder tells the size before it has decoded all."""

    def __init__(self, data: bytes) -> None:
        self._left = int.from_bytes(data, "little")

    def header(self) -> _Header:
        size = self._size()
        if self._take(1):  # all is at its default
            return _Header(size, 8)
        if self._take(1):
            self._take(3)  # the orientation
            if self._take(1):
                self._size()
            if self._take(1):
                self._skip_preview()
            if self._take(1):
                raise FileError("it is an animated JPEG XL, which Grisaille cannot read: export it as PNG or WebP")
        bits, _ = self._depth(), self._take(1)
        extra_channels = self._choice((0, 0), (0, 1), (4, 2), (12, 1))
        return _Header(size, bits, bool(extra_channels) and self._is_premultiplied_alpha())

    def _depth(self) -> int:
        is_float = self._take(1)
        bits = self._choice(*((0, bits) for bits in ((32, 16, 24) if is_float else (8, 10, 12))), (6, 1))
        self._take(4 if is_float else 0)  # those of the exponent
        return bits

    def _is_premultiplied_alpha(self) -> bool:
        """Reads the description of one extra channel."""
        if self._take(1) or self._choice((0, 0), (0, 1), (4, 2), (6, 18)):  # plain alpha, or no alpha
            return False
        self._depth()
        self._choice((0, 0), (0, 3), (0, 4), (3, 1))  # its reduction
        self._take(8 * self._choice((0, 0), (4, 0), (5, 16), (10, 48)))  # its name
        return bool(self._take(1))

    def _take(self, count: int) -> int:
        value, self._left = self._left & ((1 << count) - 1), self._left >> count
        return value

    def _choice(self, *forms: tuple[int, int]) -> int:
        """Two bits say which form follows: so many bits, plus an offset."""
        count, offset = forms[self._take(2)]
        return self._take(count) + offset

    def _size(self) -> tuple[int, int]:
        is_small = self._take(1)

        def side() -> int:
            return 8 * (1 + self._take(5)) if is_small else self._choice((9, 1), (13, 1), (18, 1), (30, 1))

        height, ratio = side(), self._take(3)
        return int(height * _RATIOS[ratio]) if ratio else side(), height

    def _skip_preview(self) -> None:
        forms = ((0, 16), (0, 32), (5, 1), (9, 33)) if self._take(1) else ((6, 1), (8, 65), (10, 321), (12, 1345))
        self._choice(*forms)
        if not self._take(3):
            self._choice(*forms)
