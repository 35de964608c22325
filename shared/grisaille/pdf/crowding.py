"""Tells where a chart's lines and markers are too dense for a mark, which would only add to the clutter."""

from __future__ import annotations

import numpy as np
from PIL import Image, ImageDraw

from ..finishing.markers import LEAST_OPENED
from ..numerics.morphology import eroded
from . import content
from .geometry import Box, scale_of, size_of
from .objects import Color, PageObject, PaintedPath

SHARP_TURN = 1.2  # radians
SHORTEST_STRETCH = 9.0  # widths of the line, from one sharp turn to the next on average
UPRIGHT = 6  # widths of height
GRID, MOST_DRAWN, MOST_OVERLAP = 200, 300, 0.3  # cells; fills of one color; of their area
FEWEST_HATCH_LINES = 30
OVERLAP = 0.7  # of a marker's width, between the centers of two


def are_jagged(lines: list[PaintedPath], unit: float) -> bool:
    """Whether they turn so often that dashes of this unit would be lost in their wiggles."""
    turns, length = 0, 0.0
    for path in lines:
        steps = np.diff(np.reshape(content.outline(path.segments), (-1, 2)) @ (1, 1j)) * scale_of(path.matrix)
        steps = steps[np.abs(steps) > unit / 2]  # what is finer lies within the line's own width
        turns += int(np.count_nonzero(np.abs(np.angle(steps[1:] / steps[:-1])) > SHARP_TURN))
        length += float(np.abs(steps).sum())
    return length < turns * SHORTEST_STRETCH * unit


def are_needles(lines: list[PageObject]) -> bool:
    """Whether most are straight and upright, as needles and thin bars are. Dashes would hide where they end."""
    sizes = np.array([size_of(item.box) for item in lines])
    return bool(sizes[sizes[:, 0] < sizes[:, 1] / UPRIGHT, 1].sum() > 0.7 * sizes.max(axis=1).sum())


def are_hatching(paths: list[PaintedPath]) -> bool:
    """Whether they are many straight strokes of one slope, with which the author has shaded an area."""
    ends = [np.reshape(content.outline(path.segments), (-1, 2)) @ (1, 1j) for path in paths]
    slopes = [round(np.degrees(np.angle(one[1] - one[0]))) % 180 for one in ends if len(one) == 2]
    slanting = [slope for slope in slopes if slope % 90]  # error bars are level or upright
    return bool(np.bincount(slanting, minlength=1).max() > max(FEWEST_HATCH_LINES, 0.4 * len(paths)))


def overlapping(fills: dict[Color, list[PaintedPath]], box: Box) -> set[Color]:
    """Returns the colors whose translucent fills lie mostly on those of others. Their hatches would make a mesh."""
    scale, masks = GRID / max(*size_of(box), 1), {}
    for color, paths in fills.items():
        pen = ImageDraw.Draw(mask := Image.new("1", (GRID, GRID)))
        for path in paths[:MOST_DRAWN]:
            points = np.reshape(content.outline(path.segments), (-1, 2)) @ np.reshape(path.matrix[:4], (2, 2))
            if len(points) > 2:
                pen.polygon(((points + path.matrix[4:] - box[:2]) * scale).clip(-GRID, 2 * GRID).ravel().tolist(), 1)
        masks[color] = eroded(np.asarray(mask), 1)  # so that areas that only meet do not count
    depth = sum(masks.values(), np.zeros((GRID, GRID), np.intp))
    return {color for color, mask in masks.items() if (depth[mask] > 1).sum() > MOST_OVERLAP * mask.sum()}


def are_heaped(own: list[PageObject], markers: list[PageObject]) -> bool:
    """Whether too many of a series' markers overlap others of the chart's `markers`."""
    from scipy.spatial import KDTree

    centers, others = (np.reshape([item.box for item in some], (-1, 2, 2)).mean(axis=1) for some in (own, markers))
    nearest = KDTree(np.unique(others.round(1), axis=0)).query(centers, 2)[0][:, 1]
    return bool((nearest > OVERLAP * size_of(own[0].box)[0]).mean() < LEAST_OPENED / 2)
