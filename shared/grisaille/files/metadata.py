"""EXIF and resolution: turning a picture upright, and carrying over what still holds afterwards."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from PIL import Image
from PIL.ExifTags import IFD, Base

from ..numerics.arrays import Array
from . import captions
from .decoders.stored import Stored
from .document import Frame, Notify

# A TIFF's first directory also describes how its pixels are stored, so only what describes the picture is kept.
_KEPT = (
    Base.ImageDescription, Base.Make, Base.Model, Base.Software, Base.DateTime, Base.Artist, Base.Copyright,
    Base.HostComputer, Base.DocumentName, Base.PageName, Base.Rating, Base.RatingPercent,
    Base.XPTitle, Base.XPComment, Base.XPAuthor, Base.XPKeywords, Base.XPSubject,
)  # fmt: skip
_OUTDATED = (IFD.Interop, Base.ExifImageWidth, Base.ExifImageHeight, Base.ColorSpace, Base.Gamma)
_LONGEST_VALUE = 40_000  # all of a JPEG's EXIF must fit in 64 kB
_LAYOUTS = ('{"shape":', "ImageJ=")  # descriptions of a TIFF's old channels, not of its picture
_INCH, _CENTIMETER = 2, 3


class Camera(NamedTuple):
    """What EXIF says."""

    orientation: Any = None
    dpi: tuple[float, float] | None = None
    is_adobe_rgb: bool = False
    kept: Image.Exif | None = None

    @classmethod
    def of(cls, exif: Image.Exif | None, notify: Notify) -> Camera:
        if exif is None:
            return cls()
        try:
            return cls(exif.get(Base.Orientation), _resolution_in(exif), _says_adobe_rgb(exif), _carried_over(exif))
        except Exception:  # Pillow reads it only now, and fails in many ways
            notify("its EXIF data cannot be read, and is left out")
            return cls()


def upright_frame(pixels: Array, stored: Stored, camera: Camera, notify: Notify) -> Frame:
    orientation, resolution = camera.orientation, _resolution(stored.dpi) or camera.dpi
    if orientation in (5, 6, 7, 8):
        pixels = pixels if stored.is_upright else pixels.swapaxes(0, 1)
        resolution = resolution and (resolution[1], resolution[0])
    if not stored.is_upright:
        pixels = pixels[:: -1 if orientation in (3, 4, 7, 8) else 1, :: -1 if orientation in (2, 3, 6, 7) else 1]
    xmp = stored.metadata.xmp and captions.still_true(stored.metadata.xmp, is_turned=orientation not in (None, 1))
    if stored.metadata.xmp and not xmp:
        notify("its XMP data cannot be read, and is left out")
    metadata = replace(stored.metadata, exif=camera.kept, xmp=xmp)
    return Frame(np.ascontiguousarray(pixels), stored.milliseconds, resolution, metadata)


def _says_adobe_rgb(exif: Image.Exif) -> bool:
    """As the DCF standard has cameras mark it. A few write 2 for the color space instead."""
    settings = exif.get_ifd(IFD.Exif)
    if settings.get(Base.ColorSpace) != 0xFFFF:
        return bool(settings.get(Base.ColorSpace) == 2)
    return IFD.Interop in settings and str(exif.get_ifd(IFD.Interop).get(1)).startswith("R03")


def with_resolution(frame: Frame) -> Image.Exif:
    exif = Image.Exif()
    exif.update(frame.metadata.exif or {})
    if frame.dpi:
        exif.update({Base.XResolution: frame.dpi[0], Base.YResolution: frame.dpi[1], Base.ResolutionUnit: _INCH})
    return exif


def _resolution(dpi: Any, scale: float = 1) -> tuple[float, float] | None:
    with suppress(TypeError, ValueError, ZeroDivisionError):
        across, down = (float(value) * scale for value in dpi)
        if 1 < across < math.inf and 1 < down < math.inf:
            return across, down
    return None


def _resolution_in(exif: Image.Exif) -> tuple[float, float] | None:
    scale = {_INCH: 1, _CENTIMETER: 2.54}.get(exif.get(Base.ResolutionUnit, _INCH), 0)
    return _resolution((exif.get(Base.XResolution), exif.get(Base.YResolution)), scale)


class _Verbatim(str):
    """A text that Pillow writes back as the bytes that it read. It would turn all but ASCII into question marks."""

    def encode(self, encoding: str = "", errors: str = "") -> bytes:
        return str(self).encode("latin-1", "replace")


def _as_read(value: Any) -> Any:
    return _Verbatim(value) if isinstance(value, str) else value


def _carried_over(exif: Image.Exif) -> Image.Exif | None:
    values: dict[int, Any] = {tag: _as_read(exif[tag]) for tag in _KEPT if tag in exif}
    if str(values.get(Base.ImageDescription)).startswith(_LAYOUTS):
        del values[Base.ImageDescription]
    for directory in (IFD.Exif, IFD.GPSInfo):
        entries = exif.get_ifd(directory).items()
        kept = {
            tag: _as_read(value)
            for tag, value in entries
            if tag not in _OUTDATED and _can_be_written({directory: {tag: value}})
        }
        if kept:
            values[directory] = kept
    carried = Image.Exif()
    carried.update(
        {tag: value for tag, value in values.items() if isinstance(value, dict) or _can_be_written({tag: value})}
    )
    return carried if len(carried) else None


def _can_be_written(values: dict[int, Any]) -> bool:
    """Cameras write values of the wrong type, which Pillow reads but fails on, in many ways, when it saves them."""
    trial = Image.Exif()
    trial.update(values)
    try:
        return len(trial.tobytes()) < _LONGEST_VALUE
    except Exception:
        return False
