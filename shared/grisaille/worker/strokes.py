"""Tells whether a gray layer has been painted on, once cropping or scaling has changed all its pixels."""

from __future__ import annotations

import numpy as np

from ..numerics.arrays import Array, to_unit
from ..numerics.bands import for_bands

_SLACK = 5 / 255
# Scaling smears an edge over a few pixels, overshoots by a part of its height, and rings faintly beyond.
_SMEAR, _OVERSHOOT = 2, 0.35
_REACH, _RINGING = 7, 0.06


def are_in(old: Array, fresh: Array) -> bool:
    """Whether (H, W, C) pixels have values that the same place of a fresh conversion does not come near."""
    from scipy import ndimage

    def in_band(rows: slice) -> bool:
        top = max(0, rows.start - _REACH)
        own, around = _premultiplied(old[rows]), _premultiplied(fresh[top : rows.stop + _REACH])
        inside = slice(rows.start - top, rows.stop - top)
        if np.abs(own - around[inside]).max() <= _SLACK:
            return False
        low, high, lowest, highest = (
            extreme(around, (2 * reach + 1, 2 * reach + 1, 1))[inside]
            for reach in (_SMEAR, _REACH)
            for extreme in (ndimage.minimum_filter, ndimage.maximum_filter)
        )
        allowed = (0.5 + _OVERSHOOT) * (high - low) + _RINGING * (highest - lowest) + _SLACK
        return bool((np.abs(own - (low + high) / 2) > allowed).any())

    return any(for_bands(in_band, old.shape, pixels=1 << 19))


def _premultiplied(pixels: Array) -> Array:
    values = to_unit(pixels)
    if values.shape[2] == 3:
        return np.dstack([values, np.ones(values.shape[:2], np.float32)])
    values[..., :3] *= values[..., 3:]
    return values
