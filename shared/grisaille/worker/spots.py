"""The colors that a dialog asks about: a figure's series, and the spot under the pointer."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..bridge.protocol import Header
from ..color import lab
from ..core.mapping import Mapping
from ..numerics.arrays import Array, to_unit
from ..numerics.picture import Picture
from ..numerics.segments import chebyshev_distance

LIKELY = 0.5
_SAME, _ALIKE = 16 / 255, 56 / 255  # a thin line may never show its ink in full


def series(mapping: Mapping | None) -> list[tuple[list[float], float]]:
    if mapping is None or not len(mapping.series):
        return []
    return list(zip(mapping.series.tolist(), _lightness(mapping, mapping.series).round(1).tolist(), strict=True))


def is_photo(mapping: Mapping | None) -> bool:
    """Whether Auto has found a photo, and no words or axes on paper around it."""
    found = mapping and mapping.analysis
    return bool(found and found.photo.confidence > LIKELY >= found.palette.print_confidence)


def value(mapping: Mapping | None, color: Sequence[float]) -> float | None:
    """Returns the L* that a color gets."""
    return float(_lightness(mapping, np.array([color]))[0]) if mapping and color else None


def at(picture: Picture, mapping: Mapping | None, x: int, y: int, reach: int) -> Header:
    """A series within `reach` is meant, even if the pointer has missed its line. Of a photo, the usual color there."""
    around = np.s_[max(0, y - reach) : y + reach + 1, max(0, x - reach) : x + reach + 1]
    pixels = to_unit(picture.pixels[around][..., :3]).reshape(-1, 3)
    if picture.weight is not None:
        pixels = pixels[picture.weight[around].ravel() > 0]
    color, is_series = np.median(pixels, axis=0) if len(pixels) else np.ones(3), False
    if mapping is not None and len(mapping.series) and len(pixels):
        own, near = (
            chebyshev_distance(mapping.series, color),
            chebyshev_distance(mapping.series[:, None], pixels).min(axis=1),
        )
        distances = own if own.min() <= _SAME else near
        if is_series := bool(distances.min() <= _ALIKE):
            color = mapping.series[distances.argmin()]
    gray = _lightness(mapping, color[None])[0] if mapping else lab.lightness(color[None].astype(np.float32))[0]
    return {"color": (np.rint(255.0 * color.astype(float)) / 255).tolist(), "gray": float(gray), "is_series": is_series}


def _lightness(mapping: Mapping, colors: Array) -> Array:
    return lab.lightness_of_gray(mapping.apply_to_pixels(colors[None].astype(np.float32))[0]).astype(float)
