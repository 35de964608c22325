"""Writes TIFF at any depth, for which Pillow's own writer has no mode."""

from __future__ import annotations

import io
import zlib
from collections.abc import Iterable
from typing import IO, Any

import numpy as np
from PIL import Image, TiffImagePlugin
from PIL.ExifTags import Base

from ..numerics.arrays import Array
from . import captions
from .document import Frame
from .metadata import with_resolution

_BLACK_IS_ZERO, _RGB, _STRAIGHT, _DEFLATE = 1, 2, 2, 8
_WHITE_IS_ZERO, _GROUP_4 = 0, 4
_BYTE, _UNDEFINED = 1, 7
_STRIP_BYTES = 1 << 20


def write(stream: IO[bytes], frames: Iterable[Frame], is_bilevel: bool = False) -> None:
    """Writes the pages, bilevel ones as a fax does. Pillow's directory writer can hold EXIF, unlike tifffile's."""
    with TiffImagePlugin.AppendingTiffWriter(stream) as appender:
        for number, frame in enumerate(frames):
            pixels = np.atleast_3d(frame.pixels)
            pixels = pixels.astype("<f4" if pixels.dtype.kind == "f" else pixels.dtype.newbyteorder("<"), copy=False)
            height, width, channels = pixels.shape
            rows = max(1, _STRIP_BYTES // pixels[0].nbytes)
            if is_bilevel:
                rows, strips = height, [_group_4(pixels[..., 0])]
            else:
                strips = [zlib.compress(pixels[top : top + rows].tobytes(), 3) for top in range(0, height, rows)]
            tags: dict[int, Any] = {
                # Appending does not move the pointers to EXIF's subdirectories, so only the first page can have any.
                **{
                    tag: value
                    for tag, value in with_resolution(frame).items()
                    if not number or not isinstance(value, dict)
                },
                Base.ImageWidth: width,
                Base.ImageLength: height,
                Base.BitsPerSample: (8 * pixels.itemsize,) * channels,
                Base.SampleFormat: (3 if pixels.dtype.kind == "f" else 1,) * channels,
                Base.SamplesPerPixel: channels,
                Base.PhotometricInterpretation: _RGB if channels > 2 else _BLACK_IS_ZERO,
                Base.Compression: _DEFLATE,
                Base.RowsPerStrip: rows,
                Base.StripByteCounts: tuple(map(len, strips)),
                Base.StripOffsets: tuple(np.cumsum([0, *map(len, strips[:-1])]).tolist()),  # from the directory's end
                **({Base.ExtraSamples: _STRAIGHT} if channels in (2, 4) else {}),
            }
            if is_bilevel:
                tags |= {
                    Base.BitsPerSample: (1,),
                    Base.PhotometricInterpretation: _WHITE_IS_ZERO,
                    Base.Compression: _GROUP_4,
                }
            directory = TiffImagePlugin.ImageFileDirectory_v2()
            directory.update(tags)
            xmp, iptc = captions.as_xmp(frame.metadata, with_iptc=False), frame.metadata.iptc
            for tag, kind, data in ((Base.XMLPacket, _BYTE, xmp), (Base.IPTCNAA, _UNDEFINED, iptc)):
                if data:
                    directory.tagtype[tag] = kind
                    directory[tag] = data
            directory.tagtype[Base.StripOffsets] = 4  # a long, since it grows when it is placed
            directory.save(appender)
            for strip in strips:
                appender.write(strip)
            appender.newFrame()


def _group_4(gray: Array) -> bytes:
    """Returns one strip in which black is 1."""
    stored = io.BytesIO()
    Image.fromarray(gray < 128).save(stored, "TIFF", compression="group4", strip_size=gray.size)
    tags = TiffImagePlugin.TiffImageFile(io.BytesIO(stored.getvalue())).tag_v2
    return stored.getvalue()[tags[Base.StripOffsets][0] :][: tags[Base.StripByteCounts][0]]
