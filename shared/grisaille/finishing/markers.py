"""Tells markers apart by leaving a part of each open. Its outline stays whole."""

from __future__ import annotations

import numpy as np

from ..catalog.patterns import OFF, PATTERNS
from ..numerics.arrays import Array
from ..numerics.morphology import dilated
from .overlay import Overlay
from .shapes import Shapes

SMALLEST = 5.0  # pixels across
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


def draw(shapes: Shapes, gray: Array, paper: float, overlay: Overlay) -> list[int]:
    """Returns the series whose markers are too small to be opened. `gray` is in 8 bits, on white."""
    sizes = {n: shapes.marker_sizes[n] for n, one in enumerate(shapes.legend.series, 1) if one.pattern != OFF}
    for number, size in sizes.items():
        if size >= SMALLEST:
            _open(shapes, number, gray, paper, overlay)
    return [number for number, size in sizes.items() if 0 < size < SMALLEST]


def _open(shapes: Shapes, number: int, gray: Array, paper: float, overlay: Overlay) -> None:
    from scipy import ndimage

    size, pieces = shapes.marker_sizes[number], shapes.pieces
    style, rim = PATTERNS[shapes.legend.series[number - 1].pattern].marker, max(1.0, RIM * size)
    is_marker = (pieces.owners == number) & (pieces.sizes.min(axis=1) > size / 2)
    for place in np.flatnonzero(is_marker).tolist():
        rows, columns = pieces.boxes[place]
        top, left = max(0, rows.start - 2), max(0, columns.start - 2)
        box = np.s_[top : rows.stop + 2, left : columns.stop + 2]
        is_solid = pieces.labels[box] == place + 1
        cover = (shapes.cover[box] * (dilated(is_solid, 2) & (shapes.owner[box] == number))).astype(np.float32)
        depth = ndimage.distance_transform_edt(np.pad(is_solid, 1))[1:-1, 1:-1]
        centers = _centers(ndimage.gaussian_filter(cover, size / 4, mode="constant"), depth > size / 5, size)
        if not len(centers):
            continue
        points = np.argwhere(cover > 0)
        offsets = _from_nearest(points, centers)
        is_near = np.hypot(*offsets.T) < 0.7 * size + 1
        (y, x), where = (offsets[is_near] / (size / 2)).T, tuple(points[is_near].T)
        inner = depth[where] - 0.3 if len(centers) == 1 else np.minimum(size / 2 * (1 - np.hypot(x, y)), depth[where])
        opening = np.clip(0.5 + np.minimum(inner - rim, size / 2 * is_open(style, x, y)), 0, 1)
        places = (where[0] + top) * gray.shape[1] + where[1] + left
        now, dark = gray.take(places).astype(np.float32), RIM_GRAY if paper > 127 else 255
        solid = now + cover[where] / cover.max() * (dark - now) * ((now > dark) == (paper > 127))
        overlay.paint(places, solid + opening * (paper - solid), np.ones(len(places)))


def _from_nearest(points: Array, centers: Array) -> Array:
    if len(centers) == 1:
        return points - centers
    from scipy.spatial import KDTree

    return points - centers[KDTree(centers).query(points)[1]]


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
