"""JPEG, and MPO, which is a JPEG with further pictures after it."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from typing import Any

from ..document import FileError
from . import common
from .stored import File, Opened, Stored

_IPTC = 0x0404  # among Photoshop's resources
_LARGE = 1 << 21  # pixels, from which on it pays to load a decoder that copies less than Pillow
_FRAME_HEADERS = {0xC0, 0xC1, 0xC2, 0xC3, 0xC5, 0xC6, 0xC7, 0xC9, 0xCA, 0xCB, 0xCD, 0xCE, 0xCF}


def open_file(kind: str, file: File) -> Opened:
    marker, bits = _frame_header(file)
    if bits in range(9, 17) or marker not in (0xC0, 0xC1, 0xC2, 0xC9, 0xCA, None):
        what = f"{bits}-bit" if bits != 8 else "lossless or hierarchical"
        raise FileError(f"it is a {what} JPEG, which Grisaille cannot read: export it as PNG or TIFF")
    with file.open() as stream:
        entries = getattr(common.in_pillow("JPEG", stream), "mpinfo", {}).get(0xB002, ())
    views = sum("Multi-Frame" in str(entry["Attribute"]["MPType"]) for entry in entries)
    notices = [f"only the first of its {len(entries)} views is converted"] * (views > 0 and len(entries) > 1)
    return replace(common.open_file("JPEG", file, partial(_stored, file)), fits_jpeg=True, notices=notices)


def _frame_header(file: File) -> tuple[int | None, int]:
    with file.open() as stream:
        stream.seek(2)
        while len(head := stream.read(5)) == 5 and head[0] == 0xFF:
            if head[1] in _FRAME_HEADERS:
                return head[1], head[4]
            stream.seek(-4 if head[1] == 0xFF else max(2, int.from_bytes(head[2:4], "big")) - 3, 1)
    return None, 8


def _stored(file: File, image: Any) -> Stored:
    pixels = None
    if image.mode == "RGB" and image.width * image.height >= _LARGE and find_spec("imagecodecs"):
        content = file.content()
        scan = content.rfind(b"\xff\xda")
        if re.compile(b"\xff\xd9").search(content, scan):  # this decoder would fill in a missing end without a word
            import imagecodecs

            pixels = imagecodecs.jpeg8_decode(content, outcolorspace="RGB"), None
    found, info = common.stored(image, pixels), image.info
    comment = info.get("comment", b"").strip(b" ")
    iptc = info.get("photoshop", {}).get(_IPTC)
    is_made_up = info.get("jfif_unit") not in (1, 2)  # without a density of its own, Pillow makes one up
    metadata = replace(found.metadata, iptc=iptc, comment=comment if comment.strip(b"\0") else b"")
    return replace(found, metadata=metadata, dpi=None if is_made_up else found.dpi)
