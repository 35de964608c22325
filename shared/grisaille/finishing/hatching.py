"""Hatches and dots on a picture's fills."""

from __future__ import annotations

from functools import cache
from itertools import product

import numpy as np
from PIL import Image, ImageDraw

from ..catalog.patterns import OFF, PATTERNS
from ..numerics.arrays import Array
from ..numerics.morphology import dilated
from .overlay import Overlay
from .shapes import EIGHT_WAYS, Pieces, Shapes

SPACINGS, LEAST_SPACING = 105, 3  # along the picture's longer side; pixels
IN_A_KEY = 1.7  # spacings
WEIGHT = 0.19  # of the spacing, for the width of a hatch's lines
DARK_FILL = 42  # L*, below which the hatch is light
DARKENING, LIGHTENING, ON_SCALE = 0.8, 0.8, 0.6  # of the way to black and to white; a scale gets less
TALLEST_LABEL, LABEL_CONTRAST = 1 / 14, 50  # of the longer side; levels
_FINENESS = 8


def spacing(shapes: Shapes) -> int:
    """Returns the pixels between a hatch's lines: fine enough for the keys to show it."""
    return max(LEAST_SPACING, round(min(max(shapes.side / SPACINGS, 5), shapes.key_side / IN_A_KEY)))


def draw(shapes: Shapes, gray: Array, overlay: Overlay) -> None:
    """`gray` is in 8 bits, on white."""
    legend, (is_near, usual), step = shapes.legend, shapes.fills, spacing(shapes)
    names = [OFF, *(one.pattern for one in legend.series), *["rising"] * len(legend.textured)]
    is_hatched = np.array([name != OFF for name in names]) & (shapes.marker_sizes == 0)
    is_inside = is_near & (shapes.cover >= usual >> 1)
    places = np.flatnonzero(is_inside & is_hatched.take(shapes.owner))
    if not len(places):
        return
    places = places[~_spared(shapes, is_inside, gray, step).take(places)]
    owners, (rows, columns) = shapes.owner.take(places), np.divmod(places.astype(np.int32), np.int32(gray.shape[1]))
    tiles = [_tile(name, step) for name in names]
    sizes, starts = np.array([len(tile) for tile in tiles], np.int32), np.cumsum([0, *(tile.size for tile in tiles)])
    size = sizes.take(owners)
    ink = np.concatenate([tile.ravel() for tile in tiles]).take(
        starts.take(owners) + rows % size * size + columns % size
    )
    places, owners, ink = places[ink > 0], owners[ink > 0], ink[ink > 0]
    ink = ink * np.minimum(shapes.cover.take(places) / np.maximum(usual.take(places), 1), 1) ** 2
    is_dark = np.array([False, *(one.gray < DARK_FILL for one in legend.series), *[True] * len(legend.textured)])
    is_light = is_dark.take(owners) & (gray.take(places) < 125)
    ink *= np.where(owners > len(legend.series), ON_SCALE, 1) * np.where(is_light, LIGHTENING, DARKENING)
    overlay.paint(places, np.where(is_light, 255, 0), ink)


def _spared(shapes: Shapes, is_inside: Array, gray: Array, step: int) -> Array:
    """Returns the pixels that stay plain: a margin around each label on a fill, and colored letters."""
    holes = Pieces(~is_inside, shapes.owner, EIGHT_WAYS)
    tallest, spared = TALLEST_LABEL * shapes.side, np.zeros(gray.shape, np.bool_)
    is_small = (holes.sizes.min(axis=1) < tallest) & (holes.sizes.max(axis=1) < 6 * tallest) & (holes.areas > 4)
    for place in np.flatnonzero(is_small & (holes.sizes.min(axis=1) > 1))[:4000].tolist():
        rows, columns = holes.boxes[place]
        around = np.s_[max(0, rows.start - 2) : rows.stop + 2, max(0, columns.start - 2) : columns.stop + 2]
        is_own = holes.labels[around] == place + 1
        owners, ground = shapes.owner[around][is_inside[around]], gray[around][is_inside[around]]
        is_enclosed = len(owners) > 0 and owners.min() == owners.max()
        if is_enclosed and np.abs(gray[around][is_own] - np.median(ground)).max() > LABEL_CONTRAST:
            spared[rows, columns] = True
    spared = dilated(spared, max(2, round(0.55 * step))) if spared.any() else spared
    pieces, is_text = (
        shapes.pieces,
        np.array([False, *(one.is_text for one in shapes.legend.series), *[False] * len(shapes.legend.textured)]),
    )
    is_letter = (
        is_text[pieces.owners] & (pieces.areas < 0.75 * pieces.sizes.prod(axis=1)) & (pieces.sizes[:, 0] < 2 * tallest)
    )
    return spared | dilated(np.append(False, is_letter).take(pieces.labels), 2) if is_letter.any() else spared


@cache
def _tile(name: str, step: int) -> Array:
    """Returns one cell's ink from 0 to 1. It has a whole number of pixels, so that no moiré can form."""
    if name == OFF:
        return np.zeros((1, 1), np.float32)
    pattern = PATTERNS[name]
    size = round(pattern.cell * step / 2) * 2 if len(pattern.dots) > 1 else round(pattern.cell * step)
    side, width = size * _FINENESS, max(1, round(WEIGHT * step)) * _FINENESS
    canvas = Image.new("L", (side, side))
    pen = ImageDraw.Draw(canvas)
    shift = (size + width // _FINENESS) % 2 * _FINENESS / 2  # so that level and upright lines fill whole pixels
    for across, down in product((-side + shift, shift, side + shift), repeat=2):
        for x0, y0, x1, y1 in pattern.strokes:
            pen.line((across + side * x0, down + side * y0, across + side * x1, down + side * y1), 255, width)
        for x, y, radius in pattern.dots:
            x, y, radius = across + side * x, down + side * y, side * radius
            pen.ellipse((x - radius, y - radius, x + radius, y + radius), 255)
    return np.asarray(canvas.reduce(_FINENESS), np.float32) / 255
