"""Hatches and dots on a picture's fills."""

from __future__ import annotations

from collections.abc import Collection
from functools import cache, cached_property
from itertools import product

import numpy as np
from PIL import Image, ImageDraw

from ..catalog.patterns import OFF, PATTERNS
from ..numerics.arrays import Array
from ..numerics.morphology import dilated
from ..numerics.runs import Pieces
from .key_forms import Key
from .overlay import Overlay
from .shapes import Shapes

SPACINGS, LEAST_SPACING = 105, 3  # along the picture's longer side; pixels
IN_A_KEY = 1.7  # spacings
SMALLEST_KEY, LEAST_UNKEYED = 55, 0.001  # pixels of area; of the picture, for a series without a key
MOST_HOLES, LEAST_HATCHED, LEAST_OF_SCALE = 0.1, 0.75, 0.5  # of an area, of a series, and of one side of a scale
NARROWEST = 2.5  # pixels across; less is the fringe between two other colors
WEIGHT = 0.19  # of the spacing, for the width of a hatch's lines
DARK_FILL = 42  # L*, below which the hatch is light
STRENGTH, ON_SCALE = 0.8, 0.6  # of the way to black and to white; a scale gets less
TALLEST_LABEL, LABEL_CONTRAST = 1 / 14, 50  # of the longer side; levels
_FINENESS = 8


def spacing(shapes: Shapes, keys: Collection[Key]) -> int:
    """Returns the pixels between a hatch's lines: fine enough for the keys to show it."""
    sides = [min(key.height, key.width) for key in keys if key.is_solid] or [shapes.side]
    return max(LEAST_SPACING, round(min(max(shapes.side / SPACINGS, 5), min(sides) / IN_A_KEY)))


class Areas:
    """The parts of the series that are wide and calm enough for a hatch."""

    def __init__(self, shapes: Shapes, keys: dict[int, Key]) -> None:
        (self._is_wide, self.usual), pieces = shapes.fills, shapes.pieces
        # A narrow part that stayed plain would pass for another series. Without a key, it might be a line.
        is_boxed = np.isin(pieces.owners, [number for number, key in keys.items() if key.is_solid])
        is_near, wide = self._is_wide, pieces.count(self._is_wide) / pieces.areas
        is_whole = (wide < 1) & np.where(is_boxed, pieces.areas > NARROWEST * pieces.sizes.max(axis=1), wide > 0.6)
        if is_whole.any():
            is_near, self.usual = is_near | pieces.spread(is_whole), np.where(is_near, self.usual, np.uint8(255))
        self.is_inside = is_near & (shapes.cover >= self.usual >> 1)
        self.owner = shapes.owner * self.is_inside
        pieces = Pieces(self.owner, gap=2 * shapes.radius + 2)
        is_riddled = (pieces.gaps > MOST_HOLES * pieces.areas) & (pieces.owners <= len(shapes.legend.series))
        if is_riddled.any():  # by words or specks, which a hatch would drown
            self.owner *= ~pieces.spread(is_riddled)
        self._shapes, self._keys = shapes, keys

    def hold(self, number: int, least: float = LEAST_HATCHED) -> bool:
        """Whether a hatch would show on the series' key and on the `least` share of the rest of it."""
        key = self._keys.get(number)
        if key and not (key.is_solid and key.area >= SMALLEST_KEY):
            return False
        in_key = np.count_nonzero(self._shapes.solid_owner[key.box] == number) if key else 0
        everywhere, hatched = self._counts[:, number] - in_key
        return bool(hatched >= max(least * everywhere, 0 if self._keys else LEAST_UNKEYED * self.owner.size))

    @cached_property
    def _counts(self) -> Array:
        """(2, n): each series' solid pixels, and those of them in wide areas."""
        pieces = self._shapes.pieces
        areas = pieces.areas, pieces.count(self._is_wide & (self.owner > 0))
        return np.array([np.bincount(pieces.owners, own, self._shapes.count + 1) for own in areas])


def draw(shapes: Shapes, areas: Areas, hatched: list[int], step: int, gray: Array, overlay: Overlay) -> None:
    """Hatches the series of these numbers. `gray` is in 8 bits, on white."""
    legend, is_inside, usual = shapes.legend, areas.is_inside, areas.usual
    names = [OFF, *(one.pattern for one in legend.series), *["rising"] * len(legend.textured)]
    inside, plane = areas.owner, np.zeros(gray.shape, np.uint8)
    bits = shapes.as_bits(inside)
    in_rows, in_columns = (np.bitwise_or.reduce(bits, axis) for axis in (1, 0))
    for number in hatched:
        rows, columns = (np.flatnonzero(one >> number & 1) for one in (in_rows, in_columns))
        if len(rows):
            tile, box = _tile(names[number], step), np.s_[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
            down, across = (np.arange(side.start, side.stop) % len(tile) for side in box)
            plane[box] |= tile[:, across][down] * (inside[box] == number)
    if not plane.any():
        return
    places = np.flatnonzero((plane > 0) & ~_spared(shapes, is_inside, gray, step))
    owners, cover = shapes.owner.take(places), shapes.cover.take(places).astype(np.float32)
    is_dark = np.array([False, *(one.gray < DARK_FILL for one in legend.series), *[True] * len(legend.textured)])
    is_light = is_dark.take(owners) & (gray.take(places) < 125)
    ink: Array = np.square(np.minimum(cover / np.maximum(usual.take(places), 1), 1)) * plane.take(places)
    ink *= np.array([ON_SCALE if one > len(legend.series) else 1 for one in range(len(names))], np.float32).take(owners)
    overlay.paint(places, is_light * np.uint8(255), ink * np.float32(STRENGTH / 255))


def _spared(shapes: Shapes, is_inside: Array, gray: Array, step: int) -> Array:
    """Returns the pixels that stay plain: a margin around each label on a fill, and colored letters."""
    holes = Pieces(~is_inside)
    tallest, spared = TALLEST_LABEL * shapes.side, np.zeros(gray.shape, np.bool_)
    is_small = (holes.sizes.min(axis=1) < tallest) & (holes.sizes.max(axis=1) < 6 * tallest) & (holes.areas > 4)
    for place in np.flatnonzero(is_small & (holes.sizes.min(axis=1) > 1))[:4000].tolist():
        around = holes.box(place, 2)
        is_own = holes.labels[around] == place + 1
        owners, ground = shapes.owner[around][is_inside[around]], gray[around][is_inside[around]]
        is_enclosed = len(owners) > 0 and np.bincount(owners).max() > 0.9 * len(owners)
        if is_enclosed and np.abs(gray[around][is_own] - np.median(ground)).max() > LABEL_CONTRAST:
            spared[holes.box(place)] = True
    spared = dilated(spared, max(2, round(0.55 * step))) if spared.any() else spared
    pieces, is_text = (
        shapes.pieces,
        np.array([False, *(one.is_text for one in shapes.legend.series), *[False] * len(shapes.legend.textured)]),
    )
    is_letter = (
        is_text[pieces.owners] & (pieces.areas < 0.75 * pieces.sizes.prod(axis=1)) & (pieces.sizes[:, 0] < 2 * tallest)
    )
    return spared | dilated(pieces.spread(is_letter), 2) if is_letter.any() else spared


@cache
def _tile(name: str, step: int) -> Array:
    """Returns one cell's ink in 8 bits. It has a whole number of pixels, so that no moiré can form."""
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
    return np.asarray(canvas.reduce(_FINENESS))
