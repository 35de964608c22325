"""Tells markers apart by leaving a part of each open. Its outline stays whole."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..catalog.patterns import PATTERNS
from ..numerics.arrays import Array
from ..numerics.morphology import dilated, eroded
from ..numerics.runs import Pieces
from .key_forms import Key
from .overlay import Overlay
from .shapes import FEWEST_MARKERS, Shapes

SMALLEST = 5.0  # pixels across
MARGIN = 2  # pixels of soft edge
HEAP, LEAST_OPENED = 2.5, 0.7  # squares around a marker; of a series
INSCRIBED = 0.27  # of a marker's width: half the side of a square that fits into it
RIM = 0.15  # of the width
RIM_GRAY = 70  # the level that a paler marker is darkened to


def is_open(style: str, x: Array, y: Array) -> Array:
    """Returns how far inside the open part points are, which lie from -1 to 1 around a marker's center."""
    parts = {
        "inside": lambda: np.ones_like(x),
        "left": lambda: -x,
        "right": lambda: x,
        "top": lambda: -y,
        "bottom": lambda: y,
        "quarters": lambda: np.sign(x * y) * np.minimum(np.abs(x), np.abs(y)),
        "ring": lambda: np.hypot(x, y) - 0.33,
        "band": lambda: np.abs(y) - 0.22,
        "pillar": lambda: np.abs(x) - 0.22,
        "slash": lambda: np.abs(x + y) * 0.7 - 0.22,
        "backslash": lambda: np.abs(x - y) * 0.7 - 0.22,
    }
    return parts[style]()


class Markers(NamedTuple):
    """The markers of one series."""

    number: int
    size: float  # pixels across
    pieces: Pieces  # among which they are

    @classmethod
    def of(cls, shapes: Shapes, number: int, key: Key | None) -> Markers | None:
        """Returns the series' markers, which may sit on its lines, unless it has none."""
        if not (key and key.is_line):
            size = shapes.marker_sizes[number] or (key.height if key and _is_marker(shapes, key) else 0)
            return cls(number, size, shapes.pieces) if size else None
        radius = int(INSCRIBED * key.height)
        if not key.has_marker or key.thickness >= 2 * radius:
            return None
        is_own = shapes.solid_owner == number
        pieces = Pieces(np.uint8(number) * (is_own & dilated(eroded(is_own, radius), radius + 1)))
        return cls(number, key.height, pieces) if len(pieces.areas) >= FEWEST_MARKERS else None

    def hold(self, key: Key | None) -> bool:
        """Whether the key has a solid marker too, and most of the others stand free."""
        areas = self.pieces.areas[self.pieces.owners == self.number]
        if key and not ((key.is_solid or key.is_line) and key.height >= SMALLEST):
            return False
        return bool(areas[areas < HEAP * self.size**2].sum() >= LEAST_OPENED * areas.sum())


def _is_marker(shapes: Shapes, key: Key) -> bool:
    """Whether the picture has more dots like this key than two legends would. Most of them may lie in heaps."""
    pieces = shapes.pieces
    is_like = (np.abs(pieces.sizes - key.height).max(axis=1) <= 1) & (np.abs(pieces.areas / key.area - 1) < 0.15)
    is_dot = key.is_solid and key.area < 0.9 * key.width * key.height
    return is_dot and int(is_like.sum()) > 2 * len(set(pieces.owners[is_like].tolist())) + FEWEST_MARKERS


def draw(shapes: Shapes, markers: Markers, gray: Array, paper: float, overlay: Overlay) -> None:
    """Opens one series' markers. `gray` is in 8 bits, on white."""
    number, size, pieces = markers
    own = np.flatnonzero((pieces.owners == number) & (pieces.sizes.min(axis=1) > size / 2))
    octaves = np.log2(pieces.sizes[own, 0]).astype(np.intp)
    for octave in np.unique(octaves):  # a tall heap would make the sheet tall for all
        _open(shapes, markers, own[octaves == octave], gray, paper, overlay)


def _open(shapes: Shapes, markers: Markers, chosen: Array, gray: Array, paper: float, overlay: Overlay) -> None:
    """Opens the markers in these pieces."""
    from scipy import ndimage

    number, size, pieces = markers
    style = PATTERNS[shapes.legend.series[number - 1].pattern].marker
    sheet, slots = _side_by_side(pieces, chosen, gray.shape, round(0.7 * size))
    is_solid = (pieces.labels.take(sheet) == chosen[slots] + 1) & (sheet >= 0)
    is_own = dilated(is_solid, MARGIN) & (shapes.owner.take(sheet) == number) & (sheet >= 0)
    cover, depth = (shapes.cover.take(sheet) * is_own).astype(np.float32), ndimage.distance_transform_edt(is_solid)
    centers = _centers(ndimage.gaussian_filter(cover, size / 4, mode="constant", truncate=2.5), depth > size / 5, size)
    counts = np.bincount(slots[np.rint(centers[:, 1]).astype(np.intp)], minlength=len(chosen))
    points = np.argwhere((cover > 0) & (counts[slots] > 0))
    offsets = points - _nearest(points, slots[points[:, 1]], centers, counts)
    is_near = np.hypot(*offsets.T) < 0.7 * size + 1
    (y, x), where = (offsets[is_near] / (size / 2)).T, tuple(points[is_near].T)
    slot, fullest = slots[where[1]], np.zeros(len(chosen), np.float32)
    np.maximum.at(fullest, slots, cover.max(axis=0))
    inner = np.where(counts[slot] == 1, depth[where] - 0.3, np.minimum(size / 2 * (1 - np.hypot(x, y)), depth[where]))
    opening = np.clip(0.5 + np.minimum(inner - max(1.0, RIM * size), size / 2 * is_open(style, x, y)), 0, 1)
    now, dark = gray.take(sheet[where]).astype(np.float32), RIM_GRAY if paper > 127 else 255
    solid = now + cover[where] / fullest[slot] * (dark - now) * ((now > dark) == (paper > 127))
    overlay.paint(sheet[where], solid + opening * (paper - solid), np.ones(len(now)))


def _side_by_side(pieces: Pieces, chosen: Array, shape: tuple[int, ...], gap: int) -> tuple[Array, Array]:
    """Lays out the pieces' boxes on one sheet, where a filter reaches all at once and each by itself.

    Returns the sheet's flat indices in the picture, or -1 outside it, and which of the chosen each column shows.
    """
    (tops, lefts), (heights, widths) = (pieces.corners[chosen] - MARGIN).T, (pieces.sizes[chosen] + 2 * MARGIN).T
    slots = np.arange(len(chosen)).repeat(widths + gap)
    rows = tops[slots] + np.arange(heights.max())[:, None]
    columns = lefts[slots] + np.arange(len(slots)) - np.searchsorted(slots, slots)
    is_inside = (rows >= 0) & (rows < shape[0]) & (columns >= 0) & (columns < shape[1])
    return np.where(is_inside, rows * shape[1] + columns, -1), slots


def _nearest(points: Array, slots: Array, centers: Array, counts: Array) -> Array:
    """Returns the nearest center to each point of a sheet. `counts` tells how many each of its `slots` has."""
    from scipy.spatial import KDTree

    centers = centers[np.argsort(centers[:, 1])]
    nearest, is_in_heap = counts.cumsum()[slots] - 1, counts[slots] > 1
    if is_in_heap.any():
        nearest[is_in_heap] = KDTree(centers).query(points[is_in_heap])[1]
    return centers[nearest]


def _centers(density: Array, is_deep: Array, size: float) -> Array:
    """Returns (n, 2) rows and columns, between pixels. Markers that overlap get several, about a marker apart."""
    rows, columns = np.nonzero(is_deep)
    order = np.argsort(-np.rint(density[rows, columns] * 4), kind="stable")
    is_taken, reach, found = np.zeros(density.shape, np.bool_), round(0.72 * size), []
    for row, column in zip(rows[order].tolist(), columns[order].tolist(), strict=True):
        if not is_taken[row, column]:
            is_taken[max(0, row - reach) : row + reach + 1, max(0, column - reach) : column + reach + 1] = True
            found.append((row, column))
    centers, padded = np.array(found, np.intp).reshape(-1, 2), np.pad(density, 1, mode="edge")
    offsets = []
    for step in np.eye(2, dtype=np.intp):  # the top of a parabola through three samples
        before, here, after = (padded[tuple((centers + 1 + way * step).T)] for way in (-1, 0, 1))
        offsets.append(np.clip((after - before) / np.maximum(2 * (2 * here - before - after), 1e-3), -0.6, 0.6))
    return centers + np.column_stack(offsets)
