"""Splits the pixels that differ from their ground into a blend of two grounds, and a stroke on top."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array, with_depth
from ..numerics.morphology import dilated
from ..numerics.picture import Picture
from .grounds import distance, planes_of
from .layout import Layout

BAND_PIXELS = 1 << 20
CLEAN = 6  # levels of noise
HAZE = 0.2  # of a noisy stroke's strength: what is fainter near it is a JPEG's ring


class Strokes(NamedTuple):
    """Some pixels of a band of rows."""

    places: Array  # flat indices in the band
    cells: Array  # flat indices in the layout
    blend: Array  # from 0 on the cell's own ground to 1 on the other
    cover: Array  # from 0 to 1, by the stroke

    def ground(self, layout: Layout, tones: Array) -> Array:
        """Returns the level under each, from the tones of the grounds' cells."""
        own, other = (tones.take(one.take(self.cells)).astype(np.float32) for one in (layout.own, layout.other))
        return own + self.blend * (other - own)


def padded(rows: slice, layout: Layout, height: int) -> tuple[slice, slice]:
    """Returns the rows with those that bear on them, and where they lie among these."""
    margin = 8 + 3 * layout.factor
    start = max(0, rows.start - margin)
    return slice(start, min(height, rows.stop + margin)), slice(rows.start - start, rows.stop - start)


def find(picture: Picture, layout: Layout, rows: slice) -> Strokes:
    width, factor, soft = picture.shape[1], layout.factor, layout.grounds.planes.reshape(3, -1)
    colors = with_depth(picture.pixels[rows, :, :3], np.uint8)
    planes = planes_of(
        colors if picture.is_uniform else np.where(picture.shown(rows)[..., None], colors, np.uint8(255))
    )
    off = distance(planes, layout.enlarged(layout.ground_colors, rows, width))
    places = np.flatnonzero((off > layout.grounds.noise // 2) & ~layout.enlarged(layout.is_photo, rows, width))
    cells = (places // width + rows.start) // factor * layout.own.shape[1] + places % width // factor
    blend, own, other = np.zeros(len(places), np.float32), layout.own.take(cells), layout.other.take(cells)
    strength, mixed = off.take(places), np.flatnonzero(own != other)
    start, end = (soft.take(one[mixed], axis=1).astype(np.float32) for one in (own, other))
    color, run = planes.reshape(3, -1).take(places[mixed], axis=1) - start, end - start
    blend[mixed] = np.clip((color * run).sum(axis=0) / (np.square(run).sum(axis=0) + 1), 0, 1)
    slack = np.abs(run).max(axis=0) * min(0.35, layout.grounds.noise / 60)  # a JPEG blurs color more than lightness
    strength[mixed] = np.maximum(np.abs(color - blend[mixed] * run).max(axis=0) - slack, 0)

    off.fill(0)
    off.put(places, strength)
    peaks = dilated(off, 1 + factor // 2)
    peak, floor = peaks.take(places), np.full(len(places), layout.grounds.noise, np.float32)
    if layout.grounds.noise > CLEAN:
        floor = np.maximum(floor, HAZE * dilated(peaks, 5).take(places))
    return Strokes(places, cells, blend, np.where(peak > floor, strength / np.maximum(peak, np.float32(1)), 0))
