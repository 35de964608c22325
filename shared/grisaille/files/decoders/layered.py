"""Krita and OpenRaster files, by the merged picture that they carry."""

from __future__ import annotations

import io
import struct
import zipfile
from dataclasses import replace
from functools import partial

from .. import sniffing
from ..document import FileError, require_within
from . import png
from .stored import File, Opened

_MERGED = "mergedimage.png"
_MOST_BYTES, _SPARE_BYTES = 9, 1 << 26  # for each pixel, and beyond that
_MOST_PACKING = 100  # a PNG is compressed already


def open_file(kind: str, file: File) -> Opened:
    with file.open() as stream, zipfile.ZipFile(stream) as archive:
        if _MERGED not in archive.namelist():
            raise FileError("it has layers but no merged picture: open it in Krita, and save or export it again")
        entry = archive.getinfo(_MERGED)
        with archive.open(entry) as merged:
            start = merged.read(sniffing.START)
            width, height = struct.unpack(">II", start[16:24])
            require_within(width, height, file.most_pixels)
            if entry.file_size > _SPARE_BYTES + min(_MOST_BYTES * width * height, _MOST_PACKING * entry.compress_size):
                raise FileError(
                    f"its merged picture is padded to {entry.file_size / 1e6:.0f} MB: save it again in Krita"
                )
            content = start + merged.read(entry.file_size)
    opened = png.open_file("PNG", File(partial(io.BytesIO, content), start, file.most_pixels))
    return replace(opened, notices=["its layers are converted as one picture"])
