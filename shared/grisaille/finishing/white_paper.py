"""Makes a page's ground white, and keeps what is on it readable. Photos stay as they are."""

from __future__ import annotations

import numpy as np

from ..color import contrast, srgb
from ..numerics.arrays import Array, with_depth
from ..numerics.bands import from_bands
from ..numerics.picture import Picture
from . import strokes
from .layout import Layout

DARK = 128  # levels: paper below this is inverted
PANEL = 232  # a ground from which on is a sheet of paper itself, if something is drawn on it
BOX_TINT = 0.04, 0.25  # the least ink in a box of text, and how much of its difference from the paper is added
FAINTEST_LINE = 28  # levels from its ground
TEXT_CONTRAST = 1.12 * contrast.READABLE  # with room for strokes that never fill a pixel


def is_page(layout: Layout | None, may_be_drawing: bool = True) -> bool:
    """Whether there is paper to whiten. A ground that is dark or shaded needs words, or it may be a photo's."""
    if layout is None or layout.paper is None:
        return False
    is_light, is_even = layout.grounds.colors[layout.paper, 0] >= PANEL - 40, layout.grounds.is_even[layout.paper]
    is_drawing = is_even and layout.grounds.noise <= strokes.CLEAN and not layout.is_photo.any()
    return bool(layout.has_words[layout.paper] or (is_light and is_even) or (is_drawing and may_be_drawing))


def turned(levels: Array, old_ground: Array | float, new_ground: Array | float) -> Array:
    """Returns levels that stand out from a new ground as far as they did from the old one, for its room."""
    depth = np.abs(levels - old_ground) / np.maximum(old_ground, 255 - old_ground)
    return new_ground + depth * (np.where(new_ground >= DARK - 20, 0, 255) - new_ground)


def readable(ground: Array) -> Array:
    """Returns the nearest level of text that is readable on each level of ground."""
    seen = srgb.decode(np.asarray(ground, np.float32) / 255) + 0.05
    light = np.where(ground >= DARK - 20, seen / TEXT_CONTRAST, seen * TEXT_CONTRAST) - 0.05
    return 255 * srgb.encode(np.clip(light, 0, 1).astype(np.float32))


class Repainting:
    """The level that each ground of a page gets. Paper, and what serves as paper, is cleared; fills follow it."""

    def __init__(self, layout: Layout, levels: Array) -> None:
        """`levels` is the page's 8-bit gray."""
        kinds, count = layout.grounds.kinds.ravel(), len(layout.areas)
        self.before = layout.tones(levels)
        self.paper = float(np.median(self.before[kinds == layout.paper][::7]))
        self.fill = turned(np.arange(256, dtype=np.float32), self.paper, 255.0)  # by level
        is_sheet = np.bincount(layout.kinds[layout.is_stroke], minlength=count) > 0.003 * layout.areas
        is_sheet[layout.kinds[[0, 0, -1, -1], [0, -1, 0, -1]]] = True
        is_sheet &= layout.grounds.colors[:, 0] >= PANEL
        self.tables = np.tile(self.fill, (count + 1, 1))
        tint = 255 * (1 - BOX_TINT[0]) - BOX_TINT[1] * (255 - self.fill)
        self.tables[:count][self._boxes(layout, tint)] = tint
        self.tables[:count][layout.is_panel & (layout.grounds.colors[:, 0] < DARK)] = 255 * (1 - BOX_TINT[0])
        if self.paper < DARK:
            self.tables[:count][is_sheet] = 255
        else:
            self.tables[:, int(self.paper) :] = 255
        self.tables[layout.paper] = 255
        self.is_cleared = (self.tables != self.fill)[:count, :DARK].any(axis=1) | (np.arange(count) == layout.paper)
        self.after: Array = np.rint(self.tables).astype(np.uint8)[kinds, self.before]

    def _boxes(self, layout: Layout, tint: Array) -> Array:
        """Returns which grounds are made pale for their text. None may pass a lighter cell of its table that stays."""
        count, some = len(layout.areas), np.flatnonzero(layout.grounds.kinds >= 0)[::7]
        levels = np.zeros(count, np.intp)
        levels[layout.grounds.kinds.take(some)] = self.before[some]
        stays = layout.has_words & ~layout.carries_text & ~layout.is_panel & (np.arange(count) != layout.paper)
        others = self.fill[levels[stays]]
        would_pass = (self.fill[levels, None] < others) & (others < tint[levels, None])
        return layout.carries_text & ~would_pass.any(axis=1)


def whitened(picture: Picture, gray: Array, layout: Layout) -> Array:
    """Returns the (H, W) gray of a page on white paper."""
    (height, width), levels = picture.shape, with_depth(gray, np.uint8)
    tones = Repainting(layout, levels)
    grounds, for_text = tones.after.take(layout.own), np.abs(readable(np.arange(256.0)) - np.arange(256))
    is_turned = tones.is_cleared[layout.kinds] | layout.is_text

    def band(wanted: slice) -> Array:
        rows, inner = strokes.padded(wanted, layout, height)
        found, result = strokes.find(picture, layout, rows), layout.enlarged(grounds, rows, width).copy()
        old, new, own = (
            found.ground(layout, tones.before),
            found.ground(layout, tones.after),
            levels[rows].take(found.places),
        )
        darkness = np.maximum(for_text.take(new.astype(np.uint8)), new * (old - own) / np.maximum(old, 1))
        least = np.where(layout.is_text.take(found.cells), darkness, FAINTEST_LINE)
        depth = np.maximum(np.abs(turned(own, old, new) - new), found.cover * least)
        ink = np.where(
            is_turned.take(found.cells), new + np.where(new >= DARK - 20, -depth, depth), tones.fill.take(own)
        )
        result.put(found.places, np.clip(np.where(found.cover > 0, ink, new) + 0.5, 0, 255))
        is_photo = layout.enlarged(layout.is_photo, wanted, width)
        return np.where(is_photo, gray[wanted], with_depth(result[inner], gray.dtype))

    return from_bands(band, gray.shape, gray.dtype, pixels=strokes.BAND_PIXELS)
