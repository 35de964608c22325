"""PNG. Pillow would cut 16-bit color to 8 bits, and miss the transparent value of a shallow gray."""

from __future__ import annotations

import struct
from dataclasses import replace
from functools import partial

from PIL import Image

from ..color import ColorTags
from . import common
from .stored import File, Opened, Stored, split_alpha


def open_file(kind: str, file: File) -> Opened:
    opened = common.open_file("PNG", file, partial(_stored, file))
    is_cut = opened.is_animation and file.start[24] == 16
    return replace(opened, notices=["an animation is read in 8 bits, not in its own 16"] * is_cut)


def _stored(file: File, image: Image.Image) -> Stored:
    bits, is_gray, pixels = file.start[24], file.start[25] == 0, None
    if getattr(image, "n_frames", 1) == 1 and (bits == 16 or (is_gray and bits < 8 and "transparency" in image.info)):
        import imagecodecs

        pixels = split_alpha(imagecodecs.png_decode(file.content()))
        image.load()  # for the metadata that follows the pixels
    found, info = common.stored(image, pixels), image.info
    gamma = 1 / info["gamma"] if info.get("gamma") else None
    primaries = tuple(info["chromaticity"]) if len(info.get("chromaticity", ())) == 8 else None
    return replace(found, tags=ColorTags(_cicp(file), found.tags.profile, "srgb" in info, gamma, primaries))


def _cicp(file: File) -> tuple[int, int] | None:
    with file.open() as stream:
        stream.seek(8)
        while len(head := stream.read(10)) == 10 and head[4:8] != b"IDAT":
            if head[4:8] == b"cICP":
                return head[8], head[9]
            stream.seek(struct.unpack(">I", head[:4])[0] + 2, 1)
    return None
