"""TIFF at any depth. Pillow's own reader cuts 16-bit color to 8 bits, and its writer has no such mode."""

from __future__ import annotations

import io
import logging
import zlib
from collections.abc import Iterable, Iterator
from functools import cache
from typing import IO, Any, NamedTuple

import numpy as np
from PIL import Image, TiffImagePlugin
from PIL.ExifTags import Base

from ..numerics.arrays import Array, from_unit, full_scale, to_unit, with_depth
from .document import FileError, Frame
from .metadata import with_resolution

SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_WHITE_IS_ZERO, _BLACK_IS_ZERO, _RGB, _PALETTE, _CMYK, _YCBCR, _LAB = 0, 1, 2, 3, 5, 6, 8
_CHANNELS = {_WHITE_IS_ZERO: 1, _BLACK_IS_ZERO: 1, _PALETTE: 1, _RGB: 3, _YCBCR: 3, _LAB: 3, _CMYK: 4}
_PREMULTIPLIED, _STRAIGHT = 1, 2
_FAX, _JPEG, _DEFLATE = (2, 3, 4), (6, 7), 8
_STRIP_BYTES = 1 << 20

logging.getLogger("tifffile").setLevel(logging.CRITICAL)  # what it would log ends in a FileError here


class Page(NamedTuple):
    colors: Array
    alpha: Array | None
    profile: bytes | None
    exif: Image.Exif


def page_sizes(stream: IO[bytes]) -> list[tuple[int, int]]:
    return [(page.imagewidth, page.imagelength) for page in _full_pages(stream)]


def pages(stream: IO[bytes]) -> Iterator[Page]:
    @cache
    def in_pillow() -> Image.Image:
        stream.seek(0)
        return Image.open(io.BytesIO(stream.read()), formats=["TIFF"])

    for page in _full_pages(stream):
        exif = Image.Exif()
        exif.endian, exif.bigtiff = page.parent.byteorder, page.parent.is_bigtiff
        exif.load_from_fp(stream, page.offset)
        if page.compression in _FAX:
            yield _fax_page(in_pillow(), page.index, exif)
            continue
        channels = _CHANNELS.get(page.photometric)
        if channels is None or (page.photometric == _YCBCR and page.compression not in _JPEG):
            raise FileError(f"its TIFF color model, {getattr(page.photometric, 'name', '?')}, cannot be read")
        stored = page.asarray(squeeze=False, maxworkers=1)[:, 0]  # (planes, H, W, interleaved)
        stored = np.moveaxis(stored, 0, 2).reshape(page.imagelength, page.imagewidth, -1)
        profile = page.tags.valueof(Base.InterColorProfile)
        if page.photometric == _PALETTE:
            colors = from_unit(page.colormap.T / (65535 if page.colormap.max() > 255 else 255), np.uint8)[
                stored[..., 0]
            ]
        elif page.photometric == _LAB:
            colors, profile = _from_lab(stored[..., :3]), None
        else:
            colors = _full_range(stored[..., :channels], page.bitspersample)
        if page.photometric == _WHITE_IS_ZERO:
            colors = full_scale(colors.dtype) - colors
        alpha = None
        if stored.shape[2] > channels and page.extrasamples[:1] != (0,):  # 0 marks a saved selection, not transparency
            alpha = with_depth(_full_range(stored[..., channels], page.bitspersample), colors.dtype)
            if page.extrasamples[:1] == (_PREMULTIPLIED,):
                colors = from_unit(to_unit(colors) / np.maximum(to_unit(alpha), 1e-6)[..., None], colors.dtype)
        yield Page(colors, alpha, profile, exif)


def _fax_page(image: Image.Image, index: int, exif: Image.Exif) -> Page:
    """By Pillow, since the imagecodecs of Python 3.10 cannot decode it."""
    image.seek(index)
    exif.pop(Base.Orientation, None)  # Pillow turns a TIFF upright by itself
    return Page(np.asarray(image.convert("L"))[..., None], None, None, exif)


def write(stream: IO[bytes], frames: Iterable[Frame]) -> None:
    """With Pillow's directory writer, which unlike tifffile's can hold EXIF."""
    with TiffImagePlugin.AppendingTiffWriter(stream) as appender:
        for number, frame in enumerate(frames):
            pixels = np.atleast_3d(frame.pixels)
            pixels = pixels.astype("<f4" if pixels.dtype.kind == "f" else pixels.dtype.newbyteorder("<"), copy=False)
            height, width, channels = pixels.shape
            rows = max(1, _STRIP_BYTES // pixels[0].nbytes)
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
            directory = TiffImagePlugin.ImageFileDirectory_v2()
            directory.update(tags)
            directory.tagtype[Base.StripOffsets] = 4  # a long, since it grows when it is placed
            directory.save(appender)
            for strip in strips:
                appender.write(strip)
            appender.newFrame()


def _full_pages(stream: IO[bytes]) -> list[Any]:
    """Without the thumbnails that scanners add."""
    import tifffile

    file = tifffile.TiffFile(stream)
    everything: list[Any] = list(file.pages)
    size = file.filehandle.size
    stream.seek(file.pages.next_page_offset or 0)
    has_more = any(stream.read(file.tiff.offsetsize))
    ends = (
        start + count
        for page in everything
        for start, count in zip(page.dataoffsets, page.databytecounts, strict=False)
    )
    if not everything or has_more or max(ends, default=size + 1) > size:
        raise FileError("it is truncated or damaged")
    return [page for page in everything if not page.is_reduced and not page.is_mask] or everything[:1]


def _full_range(stored: Array, bits: int) -> Array:
    if stored.dtype.kind == "f":
        return stored.astype(np.float32, copy=False)
    if stored.dtype in (np.uint8, np.uint16) and bits == 8 * stored.itemsize:
        return stored
    return from_unit(
        stored / np.float32(2 ** (bits - (stored.dtype.kind == "i")) - 1), np.uint8 if bits < 8 else np.uint16
    )


def _from_lab(stored: Array) -> Array:
    import imagecodecs

    lab = stored.view(f"i{stored.itemsize}") / np.float32(256 ** (stored.itemsize - 1))
    lab[..., 0] = 100 * to_unit(stored[..., 0].view(f"u{stored.itemsize}"))
    srgb, cielab = imagecodecs.cms_profile("srgb"), imagecodecs.cms_profile("lab4")
    converted = imagecodecs.cms_transform(lab.astype(np.float32), cielab, srgb, colorspace="lab", outcolorspace="rgb")
    return from_unit(converted, f"u{stored.itemsize}")
