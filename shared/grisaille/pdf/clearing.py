"""Chooses a page's grays for white paper. Its grounds are cleared, and each shape follows the ground that it is on."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..finishing.white_paper import BOX_TINT, DARK, PANEL, turned
from ..numerics.arrays import Array
from .geometry import grown
from .objects import WHITE, Color, PageObject
from .plan import Plan
from .retouching import Retouching
from .roles import SMALL_PANEL, WHOLE_PAGE, Roles
from .scene import Region, Scene

PALE = round(255 * (1 - BOX_TINT[0]))  # the level of a cleared panel
UNCHANGED, SHEEN, GRAIN = 8, 12, 24  # levels
MOTIF_INK = 0.4  # of its contrast is what the motif of a theme's backdrop keeps
VIVID, SHADE = 56, 64  # levels between channels; and from its ground, within which a color is a shade of that
LINE_LEVEL = 0.8  # of its level: a line that shone on a dark ground must not look pale on paper
_LEVELS = np.arange(256.0)


class Shift(NamedTuple):
    """The level that a ground had, and the one that it gets."""

    old: int = 255
    new: int = 255
    color: Color = WHITE  # that it had

    def __call__(self, levels: Array | float) -> Array:
        """Returns the new levels of what is on that ground."""
        return np.asarray(levels) if self.old == self.new else turned(np.asarray(levels), self.old, self.new)


class Clearing:
    """Gives `levels` to a page's flat objects, and says how its images and shadings are `retouched`."""

    def __init__(self, scene: Scene, roles: Roles, plan: Plan, on_white: Callable[[], Plan]) -> None:
        """`on_white` returns the grays as they are fitted for white paper."""
        self._scene, self._roles, self._plan, self._on_white = scene, roles, plan, on_white
        self._boxes = np.reshape([item.box for item in scene.page.objects], (-1, 4))
        self._shifts, self._on = [Shift()], np.zeros(len(self._boxes), np.intp)  # which of them each object is on
        self.levels: dict[PageObject, float] = {}
        self.retouched: dict[PageObject, Retouching] = {}
        self.cleared: set[PageObject] = set()
        for region in scene.regions[1:]:
            first, under = region.objects[0], self._shifts[self._on[region.number - 1]]
            if (new := self._as_ground(region, under)) is not None and roles.may_be_ground(region):
                self._clear(region, new, under)
            elif first.kind == "image" and not first.resource.is_cut_out:
                self._lay(region, Shift())
            elif roles.is_badge(region) and self._is_series(first, under):
                self._lay(region, Shift(), -1, 0.999)
        for item, place in zip(scene.page.objects, self._on.tolist(), strict=True):
            if item.is_shown and item not in self.cleared:
                (self._follow_as_image if item.kind == "image" else self._follow)(item, self._shifts[place])

    def _as_ground(self, region: Region, under: Shift) -> float | None:
        """Returns the level that it would get as a ground, or None if it is none."""
        roles, is_dark, is_on_dark = self._roles, region.level < DARK, under.old < DARK
        if region is roles.paper or (region.level >= max(PANEL, under.old) and roles.is_card(region)):
            return 255
        plain = region.level if is_on_dark and not is_dark else float(under(region.level))
        tint, others = PALE - BOX_TINT[1] * (255 - plain), under(self._other_cells)
        if roles.is_frame(region):
            if (roles.paper and roles.paper.color == region.color) or region.held >= WHOLE_PAGE:
                return 255
            return tint if is_on_dark and region.held < SMALL_PANEL else PALE if is_dark or is_on_dark else None
        if region.color not in roles.carriers or abs(region.level - under.old) <= 2:
            return None
        return tint if is_on_dark or not ((plain < others) & (others < tint)).any() else None

    @cached_property
    def _other_cells(self) -> Array:
        """The levels of the fills with words that are not made pale. No cell of their table may pass them."""
        worded = (one for one in self._scene.regions if one.bears_text and not self._roles.is_frame(one))
        return np.array([one.level for one in worded if one.color not in self._roles.carriers])

    def _clear(self, region: Region, new: float, under: Shift) -> None:
        self.cleared.update(region.objects)
        for item in region.objects:
            if item.color is not None:
                self.levels[item] = new
            elif item.kind == "shading":
                self.retouched[item] = Retouching.by(np.full(256, new))
            else:
                motif = np.maximum(np.abs(_LEVELS - region.level) - 2 * GRAIN, 0)
                ink = MOTIF_INK if self._roles.is_theme(region) else 1
                self.retouched[item] = Retouching.by(new - ink * motif, may_be_page=True)
        # A key in a legend's box must go the way of its series, so the box counts only if it is of the other kind.
        is_apart = region is self._roles.paper or (region.level < DARK) != (under.old < DARK)
        self._lay(region, Shift(region.level, round(new), region.color) if is_apart else under)

    def _lay(self, region: Region, shift: Shift, margin: float = 1, least: float = 0.5) -> None:
        """Notes that the later objects lie on a region if more than the `least` share of them is within its box."""
        boxes, box = self._boxes[region.number :], np.array(grown(region.box, margin))
        within = (np.minimum(boxes[:, 2:], box[2:]) - np.maximum(boxes[:, :2], box[:2]) + 0.01).clip(0).prod(axis=1)
        is_on = within > least * (boxes[:, 2:] - boxes[:, :2] + 0.01).prod(axis=1)
        self._on[region.number :][is_on] = len(self._shifts)
        self._shifts.append(shift)

    def _follow_as_image(self, item: PageObject, shift: Shift) -> None:
        is_turned = abs(shift.new - shift.old) > UNCHANGED
        if item.resource.is_cut_out:
            if is_turned:
                self.retouched[item] = Retouching.by(shift(_LEVELS), spares_photos=True)
        elif is_turned and (self._roles.is_plain(item, shift.old, GRAIN) or self._roles.is_stenciled(item, shift.old)):
            self.retouched[item] = Retouching.by(shift(_LEVELS))
        elif item not in self._roles.pictorial:
            self.retouched[item] = Retouching.by(_LEVELS, may_be_page=True)

    def _follow(self, item: PageObject, shift: Shift) -> None:
        roles, is_pictorial = self._roles, item in self._roles.pictorial
        if (shift.old < DARK or roles.was_dark) and (is_pictorial or self._is_series(item, shift)):
            if item.color is not None:
                is_line = not is_pictorial and item.color not in roles.filled
                self.levels[item] = 255 * self._on_white().gray(item) * (LINE_LEVEL if is_line else 1)
            return
        if is_pictorial or shift.old == shift.new or item.blend in ("/Multiply", "/Darken"):  # they work on white too
            return
        darkest = 255 - SHEEN / item.alpha if self._roles.is_sheen(item) else 0
        if item.color is None:
            self.retouched[item] = Retouching.by(np.maximum(shift(_LEVELS), darkest))
        else:
            self.levels[item] = max(float(shift(255 * self._plan.gray(item))), darkest)

    def _is_series(self, item: PageObject, shift: Shift) -> bool:
        """Whether its color is what sets it off. Its gray was then fitted for white paper, and needs no turning."""
        color, roles = item.series_color, self._roles
        if color is None or (item.kind == "text" and item not in roles.symbols) or item in roles.veiled:
            return False
        is_shade = max(abs(own - under) for own, under in zip(color, shift.color, strict=True)) <= SHADE
        return color in roles.series or (max(color) - min(color) >= VIVID and not is_shade)
