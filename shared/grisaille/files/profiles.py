"""Converting a file's colors to sRGB, as its embedded ICC profile describes them."""

from __future__ import annotations

import struct
from collections.abc import Callable, Iterable
from functools import lru_cache

import numpy as np

from ..color import srgb
from ..numerics.arrays import Array, from_unit, to_unit, with_depth
from ..numerics.bands import from_bands
from .document import FileError

_SIGNATURES = {1: b"GRAY", 3: b"RGB ", 4: b"CMYK"}
_D50 = 0.9642, 1.0, 0.8249
_SRGB_PRIMARIES = {  # adapted to D50, as the ICC publishes them
    b"rXYZ": (0.43607, 0.22249, 0.01392),
    b"gXYZ": (0.38515, 0.71687, 0.09708),
    b"bXYZ": (0.14307, 0.06061, 0.71410),
}
_RELATIVE_COLORIMETRIC = 1
_BLACK_POINT_COMPENSATION, _NO_OPTIMIZATION = 0x2000, 0x0100


def to_srgb(colors: Array, profile: bytes | None) -> Array:
    """(H, W, C) gray, RGB or CMYK, without alpha, to sRGB of the same depth. Gray stays gray."""
    channels = colors.shape[2]
    if profile and profile[16:20] in _SIGNATURES.values() and profile[16:20] != _SIGNATURES[channels]:
        profile = None  # some programs leave the old profile in when they change the mode
    if not profile and channels == 4:
        return from_bands(lambda rows: _uncalibrated_rgb(colors[rows]), (*colors.shape[:2], 3), colors.dtype)
    if not profile or (channels == 3 and _is_srgb(profile)):
        return colors
    convert = _converter(profile, channels, colors.dtype)
    converted = from_bands(lambda rows: convert(colors[rows]), (*colors.shape[:2], 3), colors.dtype, pixels=1 << 21)
    return converted[..., 1:2] if channels == 1 else converted


def _uncalibrated_rgb(cmyk: Array) -> Array:
    paper = 1 - to_unit(cmyk)
    return from_unit(paper[..., :3] * paper[..., 3:], cmyk.dtype)


@lru_cache(8)
def _is_srgb(profile: bytes) -> bool:
    """Cameras embed sRGB in many spellings, and converting from those would only add rounding."""
    steps = np.linspace(0, 65535, 9).astype(np.uint16)
    probes = np.stack(np.meshgrid(steps, steps, steps), axis=-1).reshape(1, -1, 3)
    errors = np.abs(to_unit(_converter(profile, 3, probes.dtype)(probes)) - to_unit(probes))
    return bool(errors.mean() < 0.001 and errors.max() < 0.015)


def _converter(profile: bytes, channels: int, dtype: np.dtype) -> Callable[[Array], Array]:
    import imagecodecs

    space = _SIGNATURES[channels].decode().strip().lower()
    target = imagecodecs.cms_profile("srgb")

    def convert(colors: Array) -> Array:
        # Little CMS takes float CMYK in percent; 16 bits spare us that. Its shortcuts are coarse beyond 8-bit RGB.
        given = with_depth(colors, np.uint16) if dtype.kind == "f" and channels == 4 else colors
        is_coarse = dtype != np.uint8 or channels == 1
        try:
            converted = imagecodecs.cms_transform(
                np.ascontiguousarray(given[..., 0] if channels == 1 else given),
                profile,
                target,
                colorspace=space,
                outcolorspace="rgb",
                planar=False,
                intent=_RELATIVE_COLORIMETRIC,
                flags=_BLACK_POINT_COMPENSATION | (_NO_OPTIMIZATION * is_coarse),
            )
        except RuntimeError:
            raise FileError("its color profile is damaged: save the picture again from an editor") from None
        return with_depth(converted, dtype)

    return convert


def srgb_version_2() -> bytes:
    """Returns an sRGB profile in ICC's version 2, the newest that PDF/A-1 allows."""

    def xyz(values: Iterable[float]) -> bytes:
        return b"XYZ \0\0\0\0" + struct.pack(">3i", *(round(65536 * value) for value in values))

    light = np.rint(65535 * srgb.decode(np.linspace(0, 1, 256))).astype(">u2")
    tags = {
        b"desc": b"desc\0\0\0\0\0\0\0\5sRGB\0" + bytes(78),
        b"cprt": b"text\0\0\0\0No copyright\0",
        b"wtpt": xyz(_D50),
        **{name: xyz(values) for name, values in _SRGB_PRIMARIES.items()},
        **dict.fromkeys((b"rTRC", b"gTRC", b"bTRC"), b"curv\0\0\0\0\0\0\1\0" + light.tobytes()),
    }
    table, data, start = struct.pack(">I", len(tags)), b"", 132 + 12 * len(tags)
    for name, content in tags.items():
        table += name + struct.pack(">II", start + len(data), len(content))
        data += content + bytes(-len(content) % 4)
    header = struct.pack(">I4x4s12s6H4s", start + len(data), b"\2\x10", b"mntrRGB XYZ ", 2026, 1, 1, 0, 0, 0, b"acsp")
    return (header.ljust(68, b"\0") + xyz(_D50)[8:]).ljust(128, b"\0") + table + data
