"""Colors that are described by numbers instead of a profile: primaries and a curve, as in ITU-T H.273."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ..numerics.arrays import Array, from_unit, full_scale, to_unit
from . import srgb

Primaries = tuple[float, ...]  # x and y of white, red, green and blue

_D65, _C = (0.3127, 0.329), (0.31, 0.316)
BT709: Primaries = (*_D65, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06)
ADOBE_RGB: Primaries = (*_D65, 0.64, 0.33, 0.21, 0.71, 0.15, 0.06)
_P3, _SMPTE_C = (0.68, 0.32, 0.265, 0.69, 0.15, 0.06), (*_D65, 0.63, 0.34, 0.31, 0.595, 0.155, 0.07)
PRIMARIES: dict[int, Primaries] = {
    1: BT709,
    4: (*_C, 0.67, 0.33, 0.21, 0.71, 0.14, 0.08),
    5: (*_D65, 0.64, 0.33, 0.29, 0.6, 0.15, 0.06),
    6: _SMPTE_C,
    7: _SMPTE_C,
    8: (*_C, 0.681, 0.319, 0.243, 0.692, 0.145, 0.049),
    9: (*_D65, 0.708, 0.292, 0.17, 0.797, 0.131, 0.046),
    11: (0.314, 0.351, *_P3),
    12: (*_D65, *_P3),
    22: (*_D65, 0.63, 0.34, 0.295, 0.605, 0.155, 0.077),
}
# A curve is "srgb", "pq", "hlg" or an exponent. Screens show the cameras' curves, such as BT.709's, as they do sRGB.
CURVES: dict[int, str | float] = {
    **dict.fromkeys((1, 6, 7, 11, 12, 13, 14, 15), "srgb"), 4: 2.2, 5: 2.8, 8: 1.0, 16: "pq", 17: 2.6, 18: "hlg",
}  # fmt: skip

DIFFUSE_WHITE = 203.0  # cd/m², ITU-R BT.2408
SHOULDER = 0.8  # of diffuse white; what is brighter is compressed, so that white lands on 0.9
_BRADFORD = np.array([[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]])


@dataclass(frozen=True)
class Signal:
    primaries: Primaries = BT709
    curve: str | float = "srgb"

    @property
    def is_hdr(self) -> bool:
        return self.curve in ("pq", "hlg")

    def to_srgb(self, colors: Array) -> Array:
        """Converts (..., 1 or 3) stored values to sRGB, at the same depth."""
        is_table = colors.dtype.kind == "u"
        light = self._light_of_level(colors.dtype).take(colors) if is_table else self._decode(to_unit(colors))
        if self.curve == "hlg":  # BT.2100's system gamma of 1.2, on a screen of 1000 cd/m²
            luminance = (
                light if light.shape[-1] == 1 else (light * _to_xyz(self.primaries)[1].astype("f4")).sum(-1)[..., None]
            )
            light *= 1000 / DIFFUSE_WHITE * luminance**0.2
        if light.shape[-1] == 3 and self.primaries != BT709:
            light = np.maximum(np.moveaxis(srgb.mix(np.moveaxis(light, -1, 0), self._matrix), 0, -1), 0)
        if self.is_hdr:  # by the brightest channel, which keeps the hue
            peak = np.maximum(np.maximum(light[..., :1], light[..., -1:]), light[..., light.shape[-1] // 2, None])
            over = np.maximum(peak - SHOULDER, 0) / (1 - SHOULDER)
            light *= (np.minimum(peak, SHOULDER) + (1 - SHOULDER) * over / (1 + over)) / np.maximum(peak, 1e-9)
        return from_unit(srgb.encode(light), colors.dtype)

    @cached_property
    def _matrix(self) -> Array:
        own, wanted = _to_xyz(self.primaries), _to_xyz(BT709)
        adapting = np.diag(_BRADFORD @ wanted.sum(axis=1) / (_BRADFORD @ own.sum(axis=1)))
        return np.linalg.solve(_BRADFORD @ wanted, adapting @ _BRADFORD @ own)

    @cached_property
    def _decode(self) -> Callable[[Array], Array]:
        named = {"srgb": srgb.decode, "pq": _pq, "hlg": _hlg}
        return named[self.curve] if isinstance(self.curve, str) else partial(_power, self.curve)

    @cached_property
    def _tables(self) -> dict[np.dtype, Array]:
        return {}

    def _light_of_level(self, dtype: np.dtype) -> Array:
        if dtype not in self._tables:
            self._tables[dtype] = np.maximum(self._decode(np.linspace(0, 1, full_scale(dtype) + 1)), 0).astype(
                np.float32
            )
        return self._tables[dtype]


def is_usable(primaries: Primaries) -> bool:
    """Whether white lies within a triangle of three colors."""
    x, y = np.reshape(primaries, (4, 2)).T
    corners = np.array([x, y, 1 - x - y])
    is_triangle = (y > 0).all() and abs(np.linalg.det(corners[:, 1:])) > 1e-3
    return bool(is_triangle and (np.linalg.solve(corners[:, 1:], corners[:, 0]) > 0).all())


def _to_xyz(primaries: Primaries) -> Array:
    x, y = np.reshape(primaries, (4, 2)).T
    corners = np.array([x, y, 1 - x - y]) / y
    return corners[:, 1:] * np.linalg.solve(corners[:, 1:], corners[:, 0])


def _power(exponent: float, values: Array) -> Array:
    return values**exponent


def _pq(values: Array) -> Array:
    """Decodes PQ values (SMPTE ST 2084) to linear light, in units of diffuse white."""
    root = values ** (32 / 2523)
    return (np.maximum(root - 107 / 128, 0) / (2413 / 128 - 2392 / 128 * root)) ** (8192 / 1305) * (1e4 / DIFFUSE_WHITE)


def _hlg(values: Array) -> Array:
    """Decodes HLG values to the scene's light, from 0 to 1."""
    return np.where(values <= 0.5, values**2 / 3, (np.exp((values - 0.55991073) / 0.17883277) + 0.28466892) / 12)
