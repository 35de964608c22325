"""The one place that decides what a file's color values mean, and turns them into sRGB."""

from __future__ import annotations

import struct
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..color import signals
from ..color.signals import Primaries, Signal
from ..numerics.arrays import Array
from ..numerics.bands import from_bands
from . import profiles
from .document import FileError

_UNSPECIFIED = (0, 2)
_ADOBE_GAMMA = 563 / 256


@dataclass(frozen=True)
class ColorTags:
    """All that a file says about its colors, from what counts most to what counts least."""

    cicp: tuple[int, int] | None = None  # H.273's numbers for the primaries and the curve; HEIF calls them nclx
    profile: bytes | None = None
    is_srgb: bool = False
    gamma: float | None = None  # the exponent that gives light
    primaries: Primaries | None = None
    is_adobe_rgb: bool = False  # by a camera's mark in EXIF


def to_srgb(colors: Array, tags: ColorTags) -> Array:
    """(H, W, C) gray, RGB or CMYK, without alpha, to sRGB of the same depth. Gray stays gray."""
    signal = None if colors.shape[2] == 4 else signal_of(tags)
    if signal is None:
        return profiles.to_srgb(colors, tags.profile)
    if signal == Signal():
        return colors
    return from_bands(lambda rows: signal.to_srgb(colors[rows]), colors.shape, colors.dtype)


@lru_cache(8)
def signal_of(tags: ColorTags) -> Signal | None:
    """None leaves it to the profile."""
    if tags.cicp and not (tags.profile and any(code in _UNSPECIFIED for code in tags.cicp)):
        return _from_codes(*tags.cicp)
    if tags.profile:
        codes = _cicp_in(tags.profile)  # a profile's own tables can only mimic HDR
        return _from_codes(*codes) if codes and signals.CURVES.get(codes[1]) in ("pq", "hlg") else None
    if tags.is_srgb:
        return Signal()
    if tags.gamma or tags.primaries:
        # Many programs write sRGB's nearest gamma and primaries, and mean sRGB.
        is_own_gamma = tags.gamma is not None and 0.1 < tags.gamma < 10 and abs(tags.gamma - 2.2) > 0.03
        primaries = tags.primaries if tags.primaries and signals.is_usable(tags.primaries) else signals.BT709
        if np.allclose(primaries, signals.BT709, atol=0.002):
            return Signal(curve=tags.gamma if tags.gamma and is_own_gamma else "srgb")
        return Signal(primaries, tags.gamma if tags.gamma and 0.1 < tags.gamma < 10 else "srgb")
    return Signal(signals.ADOBE_RGB, _ADOBE_GAMMA) if tags.is_adobe_rgb else Signal()


def _from_codes(primaries: int, curve: int) -> Signal:
    primaries, curve = (1 if code in _UNSPECIFIED else code for code in (primaries, curve))
    if primaries not in signals.PRIMARIES or curve not in signals.CURVES:
        raise FileError(f"Grisaille does not know its color space (CICP {primaries}/{curve}): export it in sRGB")
    return Signal(signals.PRIMARIES[primaries], signals.CURVES[curve])


def _cicp_in(profile: bytes) -> tuple[int, int] | None:
    table = profile[132 : 132 + 12 * int.from_bytes(profile[128:132], "big")]
    for name, start, _ in struct.iter_unpack(">4sII", table[: len(table) // 12 * 12]):
        if name == b"cicp" and start + 10 <= len(profile):
            return profile[start + 8], profile[start + 9]
    return None
