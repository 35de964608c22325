"""Converting a file's colors to sRGB, as its embedded ICC profile describes them."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from ..numerics.arrays import Array, from_unit, to_unit, with_depth
from ..numerics.bands import from_bands
from .document import FileError

_SIGNATURES = {1: b"GRAY", 3: b"RGB ", 4: b"CMYK"}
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
    srgb = imagecodecs.cms_profile("srgb")

    def convert(colors: Array) -> Array:
        # Little CMS takes float CMYK in percent; 16 bits spare us that. Its shortcuts are coarse beyond 8-bit RGB.
        given = with_depth(colors, np.uint16) if dtype.kind == "f" and channels == 4 else colors
        is_coarse = dtype != np.uint8 or channels == 1
        try:
            converted = imagecodecs.cms_transform(
                np.ascontiguousarray(given[..., 0] if channels == 1 else given),
                profile,
                srgb,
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
