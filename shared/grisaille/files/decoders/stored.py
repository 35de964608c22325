"""What a decoder is given, and what it gives: values as the file has them, and all that it says about them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import IO, Any

import numpy as np

from ...numerics.arrays import Array, from_unit, to_unit
from ..color import ColorTags
from ..document import Metadata


@dataclass(frozen=True)
class File:
    open: Callable[[], IO[bytes]]
    start: bytes
    most_pixels: float

    def content(self) -> bytes:
        with self.open() as stream:
            return stream.read()


@dataclass(frozen=True, eq=False)
class Stored:
    colors: Array  # (H, W, 1, 3 or 4): gray, RGB or CMYK
    alpha: Array | None = None
    tags: ColorTags = field(default_factory=ColorTags)
    metadata: Metadata = field(default_factory=Metadata)
    dpi: Any = None
    milliseconds: float = 0
    is_upright: bool = False  # the decoder has turned it, whatever EXIF says

    def tags_with(self, is_adobe_rgb: bool) -> ColorTags:
        return replace(self.tags, is_adobe_rgb=is_adobe_rgb)


@dataclass(frozen=True, eq=False)
class Opened:
    sizes: Sequence[tuple[int, int]]  # the width and height of each page or frame
    pages: Callable[[], Iterator[Stored]]
    is_animation: bool = False
    plays: int = 0
    fits_jpeg: bool = False
    notices: Sequence[str] = ()


def split_alpha(pixels: Array) -> tuple[Array, Array | None]:
    pixels = np.atleast_3d(pixels)
    return (pixels[..., :-1], pixels[..., -1]) if pixels.shape[2] in (2, 4) else (pixels, None)


def full_range(stored: Array, bits: int) -> Array:
    """Values of so many bits as 8 or 16 bits, or as floats."""
    if stored.dtype.kind == "f":
        return stored.astype(np.float32, copy=False)
    if stored.dtype.kind == "u" and bits == 8 * stored.itemsize <= 16:
        return stored.astype(stored.dtype.newbyteorder("="), copy=False)
    return from_unit(
        stored / np.float32(2 ** (bits - (stored.dtype.kind == "i")) - 1), np.uint8 if bits <= 8 else np.uint16
    )


def straight(colors: Array, alpha: Array, ground: float = 0) -> Array:
    """Colors that were stored as they look on a black or a white ground."""
    cover = to_unit(alpha)[..., None]
    return from_unit((to_unit(colors) - ground * (1 - cover)) / np.maximum(cover, 1e-6), colors.dtype)


def from_lab(lightness: Array, tints: Array, dtype: np.dtype) -> Array:
    """sRGB of L* from 0 to 100 and (H, W, 2) a* and b*, with D50 white."""
    import imagecodecs

    lab = np.dstack([lightness, tints]).astype(np.float32)
    srgb, cielab = imagecodecs.cms_profile("srgb"), imagecodecs.cms_profile("lab4")
    return from_unit(imagecodecs.cms_transform(lab, cielab, srgb, colorspace="lab", outcolorspace="rgb"), dtype)
