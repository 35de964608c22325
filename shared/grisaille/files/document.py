"""What is read from an image file and written to one."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from PIL import Image

from ..numerics.arrays import Array


class FileError(Exception):
    """Why one file cannot be converted. Whoever prints it adds the file's name."""


@dataclass(frozen=True, eq=False)
class Frame:
    pixels: Array  # (H, W), or (H, W, C) as gray and alpha, RGB or RGBA
    milliseconds: float = 0
    dpi: tuple[float, float] | None = None
    exif: Image.Exif | None = None


@dataclass(frozen=True, eq=False)
class Document:
    format: str  # as Pillow names it
    frames: Callable[[], Iterator[Frame]]  # reads them anew each time, one by one
    count: int
    pixels: int  # of the largest frame
    is_animation: bool = False
    plays: int = 0  # of an animation; 0 is forever


def require_within(width: int, height: int, most_pixels: float) -> None:
    if width * height > most_pixels:
        raise FileError(
            f"it has {width * height / 1e6:.4g} megapixels ({width}×{height}), and the limit is {most_pixels / 1e6:g}: "
            "raise it with --max-megapixels"
        )
