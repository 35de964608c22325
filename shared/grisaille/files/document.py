"""What is read from an image file and written to one."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from importlib import import_module
from typing import TYPE_CHECKING, Any

from ..disk.formats import MOST_FRAMES
from ..numerics.arrays import Array

if TYPE_CHECKING:
    from PIL import Image

DAMAGED = "it is truncated or damaged"
Notify = Callable[[str], None]  # is told of whatever is dropped or changed on the way


class FileError(Exception):
    """Why one file cannot be converted. Whoever prints it adds the file's name."""


@dataclass(frozen=True, eq=False)
class Metadata:
    exif: Image.Exif | None = None
    xmp: bytes | None = None
    iptc: bytes | None = None
    texts: dict[str, str] = field(default_factory=dict)  # by Dublin Core's names, from a PNG's text
    comment: bytes = b""  # a JPEG's, in whatever encoding it has

    def __bool__(self) -> bool:
        return bool(self.exif or self.xmp or self.iptc or self.texts or self.comment)


@dataclass(frozen=True, eq=False)
class Frame:
    pixels: Array  # (H, W), or (H, W, C) as gray and alpha, RGB or RGBA
    milliseconds: float = 0
    dpi: tuple[float, float] | None = None
    metadata: Metadata = field(default_factory=Metadata)


@dataclass(frozen=True, eq=False)
class Document:
    format: str  # as `kinds` names it
    frames: Callable[[Notify], Iterator[Frame]]  # reads them anew each time, one by one
    count: int
    pixels: int  # of the largest frame
    is_animation: bool = False
    plays: int = 0  # of an animation; 0 is forever
    fits_jpeg: bool = False  # one opaque frame of 8 bits, that was compressed with loss


def ignore(notice: str) -> None:
    """For a look at a file that is read again later."""


def require_within(width: int, height: int, most_pixels: float) -> None:
    if width * height > most_pixels:
        raise FileError(
            f"it has {width * height / 1e6:.4g} megapixels ({width}×{height}), and the limit is {most_pixels / 1e6:g}: "
            "raise it with --max-megapixels"
        )


def require_few(frames: int) -> None:
    if frames > MOST_FRAMES:
        raise FileError(f"it has {frames} frames or pages, and the limit is {MOST_FRAMES}: split it first")


def optional(module: str, package: str, purpose: str) -> Any:
    """Imports what an extra brings, or says how to get it."""
    try:
        return import_module(module)
    except ImportError:
        python = "py" if sys.platform == "win32" else "python3"
        commands = f'“{python} install.py”, or “"{sys.executable}" -m pip install {package}”'
        raise FileError(f"{purpose} needs an extra: run {commands}") from None
