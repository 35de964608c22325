"""TIFF at any depth. Pillow's own reader cuts 16-bit color to 8 bits."""

from __future__ import annotations

import io
import logging
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from typing import IO, Any

import numpy as np
import tifffile
from PIL import Image
from PIL.ExifTags import Base

from ...disk import formats
from ...numerics.arrays import Array, from_unit, full_scale, to_unit, with_depth
from ..color import ColorTags
from ..document import DAMAGED, FileError, Metadata, require_few
from . import common, tiff_ycbcr
from .stored import File, Opened, Stored, from_lab, full_range, straight

_WHITE_IS_ZERO, _BLACK_IS_ZERO, _RGB, _PALETTE, _CMYK, _YCBCR, _LAB, _ICC_LAB = 0, 1, 2, 3, 5, 6, 8, 9
_CHANNELS = {_WHITE_IS_ZERO: 1, _BLACK_IS_ZERO: 1, _PALETTE: 1, _RGB: 3, _YCBCR: 3, _LAB: 3, _ICC_LAB: 3, _CMYK: 4}
_SENSOR_MODELS, _RAW_TAGS = (32803, 34892), (50706, 33422)  # DNG's version, and a sensor's pattern of filters
_PREMULTIPLIED, _ASCII = 1, 2
_CAMERA_TAGS = (34665, 34853)  # EXIF and GPS
_FAX, _JPEG, _OLD_JPEG = (2, 3, 4), 7, 6

logging.getLogger("tifffile").setLevel(logging.CRITICAL)  # what it would log ends in a FileError here


def open_file(kind: str, file: File) -> Opened:
    with file.open() as stream:
        pages = _full_pages(stream)
        sizes = [(page.imagewidth, page.imagelength) for page in pages]
        is_unread = (
            pages[0].parent.is_bigtiff
            and pages[0].parent.byteorder == ">"
            and {*_CAMERA_TAGS} & {*(tag.code for tag in pages[0].tags)}
        )
    require_few(len(sizes))
    return Opened(sizes, partial(_pages, file), notices=["its camera data is left out"] if is_unread else [])


def _pages(file: File) -> Iterator[Stored]:
    in_pillow = cache(lambda: common.in_pillow("TIFF", io.BytesIO(file.content())))
    with file.open() as stream:
        for page in _full_pages(stream):
            exif = _exif(page, stream)
            metadata = Metadata(exif, _tag_bytes(page, Base.XMLPacket, stream), _tag_bytes(page, Base.IPTCNAA, stream))
            # The imagecodecs of Python 3.10 cannot decode a fax.
            if page.compression in (*_FAX, _OLD_JPEG):
                in_pillow().seek(page.index)
                yield replace(common.stored(in_pillow()), metadata=metadata, dpi=None, is_upright=True)
                continue
            colors, alpha = _decoded(page)
            profile = None if page.photometric in (_LAB, _ICC_LAB) else page.tags.valueof(Base.InterColorProfile)
            yield Stored(colors, alpha, ColorTags(profile=profile), metadata)


def _exif(page: Any, stream: IO[bytes]) -> Image.Exif:
    exif = Image.Exif()
    if page.parent.is_bigtiff and page.parent.byteorder == ">":  # which Pillow takes for an ordinary TIFF
        texts = (tag for tag in page.tags.values() if tag.dtype == _ASCII)
        exif.update(
            {tag.code: (_tag_bytes(page, tag.code, stream) or b"").rstrip(b"\0").decode("latin-1") for tag in texts}
        )
        for tag in page.tags.values():
            if tag.code in (Base.Orientation, Base.ResolutionUnit):
                exif[tag.code] = int(tag.value)
            elif tag.code in (Base.XResolution, Base.YResolution):
                exif[tag.code] = tag.value[0] / max(tag.value[1], 1)
        return exif
    exif.endian, exif.bigtiff = page.parent.byteorder, page.parent.is_bigtiff
    exif.load_from_fp(stream, page.offset)
    return exif


def _decoded(page: Any) -> tuple[Array, Array | None]:
    channels = _CHANNELS.get(page.photometric)
    if channels is None or page.imagedepth > 1 or page.tags.valueof("InkSet", 1) != 1 or page.sampleformat > 4:
        raise FileError("it is a TIFF of a color model that Grisaille cannot read: export it in RGB")
    if page.compression not in tifffile.TIFF.DECOMPRESSORS:
        raise FileError("it is a TIFF with a compression that Grisaille cannot read: save it with LZW or ZIP")
    if _is_ycbcr(page) and (page.subsampling or (2, 2)) != (1, 1):
        stored = tiff_ycbcr.upsampled(page)
    else:
        stored = page.asarray(squeeze=False, maxworkers=1)[:, 0]  # (planes, H, W, interleaved)
        stored = np.moveaxis(stored, 0, 2).reshape(page.imagelength, page.imagewidth, -1)
    if stored.shape[2] < channels:
        raise FileError(DAMAGED)
    bits = page.bitspersample if isinstance(page.bitspersample, int) else 8  # as 5-6-5 comes out
    if page.photometric == _PALETTE:
        palette = from_unit(page.colormap.T / (65535 if page.colormap.max() > 255 else 255), np.uint8)
        colors = palette[stored[..., 0].astype(np.uint16)]
    elif page.photometric in (_LAB, _ICC_LAB):
        unsigned = stored[..., :3].view(f"u{stored.itemsize}")
        tints = unsigned[..., 1:] ^ unsigned.dtype.type((page.photometric == _ICC_LAB) << (8 * stored.itemsize - 1))
        tints = tints.view(f"i{stored.itemsize}") / np.float32(256 ** (stored.itemsize - 1))
        colors = from_lab(100 * to_unit(unsigned[..., 0]), tints, unsigned.dtype)
    elif _is_ycbcr(page):
        colors = tiff_ycbcr.to_rgb(page, stored)
    else:
        colors = full_range(stored[..., :channels], bits)
    if page.photometric == _WHITE_IS_ZERO:
        colors = full_scale(colors.dtype) - colors
    if stored.shape[2] == channels or page.extrasamples[:1] == (0,):  # 0 marks a saved selection, not transparency
        return colors, None
    alpha = with_depth(full_range(stored[..., channels], bits), colors.dtype)
    return straight(colors, alpha) if page.extrasamples[:1] == (_PREMULTIPLIED,) else colors, alpha


def _is_ycbcr(page: Any) -> bool:
    """JPEG's decoder gives RGB by itself."""
    return bool(page.photometric == _YCBCR and page.compression != _JPEG)


def _tag_bytes(page: Any, code: int, stream: IO[bytes]) -> bytes | None:
    tag = page.tags.get(code)
    if tag is None:
        return None
    stream.seek(tag.valueoffset)
    return stream.read(tag.valuebytecount)


def _full_pages(stream: IO[bytes]) -> list[Any]:
    """Without the thumbnails that scanners add."""
    file = tifffile.TiffFile(stream)
    everything: list[Any] = list(file.pages)
    inner = [one for page in everything[:4] for one in page.pages or ()]
    if any(
        page.photometric in _SENSOR_MODELS or any(tag in page.tags for tag in _RAW_TAGS) for page in everything + inner
    ):
        raise FileError(formats.RAW_REFUSAL)
    size = file.filehandle.size
    stream.seek(file.pages.next_page_offset or 0)
    has_more = any(stream.read(file.tiff.offsetsize))
    ends = (
        start + count
        for page in everything
        for start, count in zip(page.dataoffsets, page.databytecounts, strict=False)
    )
    if not everything or has_more or max(ends, default=size + 1) > size:
        raise FileError(DAMAGED)
    full = [[page for page in pages if not page.is_reduced and not page.is_mask] for pages in (everything, inner)]
    return full[0] or full[1] or everything[:1]
