"""Reduces a gray to a few evenly spaced levels: solid strokes, plain or evenly screened fills, and dithered photos."""

from __future__ import annotations

import numpy as np
from scipy import ndimage

from ..numerics.arrays import Array, from_unit, to_unit, with_depth
from ..numerics.bands import for_bands
from ..numerics.morphology import dilated
from ..numerics.picture import Picture
from . import strokes
from .layout import Layout
from .quantizing import dithered, stored

SCREEN = np.array([[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]], np.uint8)  # Bayer's
NEAR_LEVEL = 0.3  # of a step: a fill this near takes the level, if no other needs it
SAME_TONE = 4  # 8-bit levels between two fills that need not be told apart
LEAST_STEPS = 1.6  # between a stroke and its ground
MOST_OUTLINED = 4  # levels
ROOM = 0.3  # of the whole range, that a stroke needs to stay on its side of the ground


def leveled(
    picture: Picture, gray: Array, patterned: Array, count: int, layout: Layout | None, is_white: bool
) -> Array:
    """Returns the (H, W) gray in so many levels. `patterned` is the same with its patterns, if it has any.

    If the paper `is_white` by request, boxes of text are left clear rather than screened.
    """
    if not picture.is_uniform:
        gray, patterned = (
            np.where(picture.shown(), one, from_unit(np.ones(1), one.dtype)) for one in (gray, patterned)
        )
    if layout is None:
        return stored(dithered(patterned, count), count, gray)
    (height, width), levels, top = picture.shape, with_depth(gray, np.uint8), count - 1
    before = layout.tones(levels)
    tones = _fill_tones(layout, before, top, is_white)  # in sixteenths of a step
    grounds = tones.take(layout.own)
    result = np.empty(gray.shape, np.uint8)
    for cells in ndimage.find_objects(layout.is_photo.view(np.uint8)):  # one box around all photos
        box = tuple(slice(one.start * layout.factor, one.stop * layout.factor) for one in cells)
        result[box] = dithered(patterned[box], count)

    def band(wanted: slice) -> None:
        is_drawn, (rows, inner) = (
            ~layout.enlarged(layout.is_photo, wanted, width),
            strokes.padded(wanted, layout, height),
        )
        if not is_drawn.any():
            return
        found, ground = strokes.find(picture, layout, rows), layout.enlarged(grounds, rows, width).copy()
        kinds, is_over = layout.enlarged(layout.kinds, rows, width).copy(), found.blend > 0.5
        sources = layout.other.take(found.cells[is_over])
        kinds.put(found.places[is_over], layout.grounds.kinds.take(sources))
        ground.put(found.places[is_over], tones.take(sources))
        if count > MOST_OUTLINED:  # there are levels enough for soft edges
            ground.put(found.places, np.rint(found.ground(layout, tones)))
        screen = np.tile(np.roll(SCREEN, -rows.start, axis=0), (len(ground) // 4 + 1, width // 4 + 1))
        drawn = ((ground + screen[: len(ground), :width]) >> 4).astype(np.uint8)
        if count <= MOST_OUTLINED:
            _outline(drawn, ground, kinds, top)
        change = (levels[rows].take(found.places) - found.ground(layout, before)) / 255
        _draw_strokes(drawn, ground, found, change, top, 1 + layout.factor // 2)
        if patterned is not gray:
            _draw_patterns(drawn, to_unit(gray[rows]), to_unit(patterned[rows]), top)
        np.copyto(result[wanted], drawn[inner], where=is_drawn)

    for_bands(band, gray.shape, pixels=strokes.BAND_PIXELS)
    return stored(result, count, gray)


def _fill_tones(layout: Layout, before: Array, top: int, is_white: bool) -> Array:
    """Returns the tone of each ground's cell. An even fill gets a level of its own, or else a screen of its own."""
    kinds, tones = layout.grounds.kinds.ravel(), np.rint(before * np.float32(16 * top / 255)).astype(np.uint16)
    sums, counts = (np.bincount(kinds[kinds >= 0], one, len(layout.areas) + 1) for one in (before[kinds >= 0], None))
    grays = sums / np.maximum(counts, 1)
    chosen, taken = np.full(len(grays), -1), dict[int, float]()
    for kind in sorted(
        np.flatnonzero(layout.areas).tolist(), key=lambda kind: (kind != layout.paper, -layout.areas[kind])
    ):
        wish = grays[kind] * top / 255
        is_paper = kind == layout.paper and (layout.has_words[kind] or abs(wish - round(wish)) < NEAR_LEVEL)
        if is_paper or (is_white and layout.carries_text[kind]):
            chosen[kind] = 16 * round(wish)
        elif layout.grounds.is_even[kind]:
            near = [tone for tone in range(16 * top + 1) if abs(tone - 16 * wish) <= 16 * NEAR_LEVEL]
            # A plain level is best, and then a screen of eighths, which is the most even.
            near.sort(key=lambda tone: (tone % 16 > 0, abs(tone - 16 * wish) + 1.5 * (tone % 2)))
            chosen[kind] = next((tone for tone in near if _fits(tone, grays[kind], taken)), round(16 * wish))
        if chosen[kind] >= 0:
            taken.setdefault(int(chosen[kind]), grays[kind])
    return np.where(chosen[kinds] < 0, tones, chosen[kinds]).astype(np.uint16)


def _fits(tone: int, gray: float, taken: dict[int, float]) -> bool:
    """Whether a fill can take this tone, and stay apart from the others and in order with them."""
    return all(abs(gray - other) <= SAME_TONE or (tone - own) * (gray - other) > 0 for own, other in taken.items())


def _outline(drawn: Array, ground: Array, kinds: Array, top: int) -> None:
    """Draws a line between two fills, unless both are plain and differ. A screen has no edge of its own."""
    for first, second in ((np.s_[:-1], np.s_[1:]), (np.s_[:, :-1], np.s_[:, 1:])):
        is_edge = kinds[first] != kinds[second]
        where = np.unravel_index(np.flatnonzero(is_edge), is_edge.shape)
        own, other = ground[first][where], ground[second][where]
        is_needed = ((own | other) % 16 > 0) | (own == other)
        lighter = np.maximum(own, other)[is_needed]
        drawn[first][where[0][is_needed], where[1][is_needed]] = np.where(lighter < 16 * top * ROOM, top, 0)


def _draw_strokes(drawn: Array, ground: Array, found: strokes.Strokes, change: Array, top: int, halo: int) -> None:
    """Each stroke is at least a level from its ground, and a screen makes way around it."""
    is_on = found.cover > 0.12
    places, cover, change = found.places[is_on], found.cover[is_on], change[is_on]
    under = ground.take(places) / np.float32(16 * top)
    is_light = np.where(
        change / cover > 0.06, under < 1 - ROOM, np.where(change / cover < -0.06, under < ROOM, under < 0.5)
    )
    depth = np.maximum(np.abs(change) * top, cover * min(1.1 * top, LEAST_STEPS))
    for is_own, sign, rounding in ((~is_light, -1, 15), (is_light, 1, 0)):
        own = places[is_own & (depth >= 0.5)]
        if (ground.take(own) % 16).any():
            is_near = np.zeros(drawn.shape, np.bool_)
            is_near.put(own, True)
            is_near = dilated(is_near, halo)
            drawn[is_near] = (ground[is_near] + rounding) >> 4
        clear = (ground.take(own) + rounding) >> 4
        drawn.put(own, np.clip(np.rint(clear + sign * depth[is_own & (depth >= 0.5)]), 0, top))


def _draw_patterns(drawn: Array, gray: Array, patterned: Array, top: int) -> None:
    places = np.flatnonzero(np.abs(patterned - gray) > 0.12)
    paint, is_light = top * patterned.take(places), patterned.take(places) > gray.take(places)
    drawn.put(places, np.where(is_light, np.ceil(paint - 0.1 * (top > 3)), np.floor(paint + 0.1 * (top > 3))))
