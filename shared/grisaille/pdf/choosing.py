"""Auto for a document: a color has one gray throughout, except in a figure whose colors would merge that way."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from itertools import chain, pairwise

import numpy as np

from ..analysis.colormap import STEP_BACK, step_back
from ..analysis.palette import Contact, lab_of
from ..catalog.parameters import Settings
from ..color import contrast, lab
from ..core.mapping import Mapping
from ..numerics import progress
from ..numerics.arrays import Array
from . import content
from .figures import MOST_COLORS, Figure, is_slim
from .looks import Look
from .marks import PAPER, Color, Mark, Sheet, is_gray
from .palettes import CLEAR_STEP, Colors, ground_of

WIDE_GAP, LEAST_GAP = 8.3, 5.0  # L* between up to six colors, and between more
FEW = 6
MOST_SHARED = 10  # colors that several figures can be given together
PROSE = 7.0  # the least contrast for colored text on the paper: thin letters print faint with less
FIGURE_TEXT = 3.0  # the least contrast for colored text in a figure, where it should also match its series


class Chooser:
    def __init__(
        self,
        settings: Settings,
        keeps_color: bool,
        learn: Callable[[Array], Mapping],
        render: Callable[[Figure], Array],
    ) -> None:
        self._settings, self._keeps_color, self._learn, self._render = settings, keeps_color, learn, render
        self._strength, self._pins = settings["strength"], settings["pins"]
        self._fitted: list[Look] = []
        self._parts: dict[tuple[tuple[Color, float], ...], Look] = {}

    def choose(self, sheets: list[Sheet], figures: list[Figure]) -> Look:
        """Gives every mark its look, and every flat one its value. Returns the document's own look."""
        colors = {figure: Colors([figure]) for figure in figures}
        pictures = {figure for figure in figures if self._strength and is_picture(figure, colors[figure])}
        flat = {one: own for one, own in colors.items() if one not in pictures and own.count <= 4 * MOST_COLORS}
        placed = {id(text) for figure in figures for text in figure.texts}
        prose = [mark for sheet in sheets for mark in sheet.marks if mark.kind == "text" and id(mark) not in placed]
        plain = self._look({})
        base = self._base([figure for figure, own in flat.items() if self._merges(own, plain)], sheets, prose)
        for sheet in sheets:
            for mark in sheet.marks:
                mark.look = base
        for done, figure in enumerate(figures):
            progress.report(done / len(figures))
            look, own = base, colors[figure]
            if figure in pictures:
                look = Look(self._learn(self._render(figure)), keeps_color=self._keeps_color)
            has_series = figure in flat or (figure.things and own.count <= MOST_COLORS and not own.scales)
            for_flats = self._own(own) if has_series and self._merges(own, look) else look
            if for_flats is base and any(mark.kind == "gradient" for mark in figure.things):
                for_flats = self._near(base, figure.colors)
            for mark in (*figure.marks, *figure.texts):
                is_recurring = mark.kind == "image" and len(mark.thing.pages) > 1  # a logo, say
                is_pictured = mark.color is None and figure in pictures
                mark.look = base if is_recurring else look if is_pictured else for_flats
        for sheet in sheets:
            settle(sheet.marks)
            for text in (mark for mark in sheet.marks if mark.kind == "text" and self._strength):
                outside = PROSE if ground_of(text) == PAPER else contrast.READABLE
                self._keep_readable(text, FIGURE_TEXT if id(text) in placed else outside)
        return base

    def _look(self, chosen: dict[Color, float]) -> Look:
        return Look(None, chosen, self._settings, self._keeps_color, self._learn)

    def _near(self, base: Look, colors: set[Color]) -> Look:
        """For a figure's gradients, which the colors of other figures must not bend."""
        chosen = tuple((color, base.chosen[color]) for color in sorted(colors & base.chosen.keys()))
        if chosen not in self._parts:
            self._parts[chosen] = self._look(dict(chosen))
        return self._parts[chosen]

    def _merges(self, colors: Colors, look: Look) -> bool:
        look.prepare(set(colors.stored))
        return any(colors.merging(look.gray, WIDE_GAP if colors.count <= FEW else LEAST_GAP))

    def _base(self, merging: list[Figure], sheets: list[Sheet], prose: list[Mark]) -> Look:
        """Colored text is dark enough to read, and figures with a color in common share a fit if there is room."""
        chosen: dict[Color, float] = {}
        for together in map(Colors, _families(merging)):
            progress.report(0)  # a chance to stop
            if 0 < together.count <= MOST_SHARED:
                chosen.update(together.fitted(self._strength, self._pins))
        grounds = {mark.ground.color for sheet in sheets for mark in sheet.marks if mark.ground is not None}
        plain = self._look({})
        inks = {text.color for text in prose if text.color and text.has_color and ground_of(text) == PAPER}
        for color in inks - grounds:
            own = chosen.get(color, plain.gray(color))
            if (readable := self._readable(color, own, PAPER, 1.0, PROSE)) != own:
                chosen[color] = readable
        return self._look(chosen)

    def _own(self, colors: Colors) -> Look:
        """Figures with the same palette get the same grays."""
        wanted = {color for color in colors.stored if not is_gray(color)}
        known = (look for look in self._fitted[-50:] if wanted == look.chosen.keys() and not self._merges(colors, look))
        self._fitted.append(next(known, None) or self._look(colors.fitted(self._strength, self._pins)))
        return self._fitted[-1]

    def _keep_readable(self, text: Mark, wanted: float) -> None:
        ground, under = ground_of(text), text.ground
        if (
            text.color is None
            or text.look is None
            or ground is None
            or not text.has_color
            or self._is_pinned(text.color)
        ):
            return
        gray = (
            1.0
            if under is None or under.look is None or under.color is None
            else 1 - under.alpha * (1 - under.look.gray(under.color))
        )
        text.value = text.look.value(
            text.color, self._readable(text.color, text.look.gray(text.color), ground, gray, wanted)
        )

    def _is_pinned(self, color: Color) -> bool:
        return any(
            max(abs(255 * own - level) for own, level in zip(pin, color, strict=True)) < 2 for pin, _ in self._pins
        )

    def _readable(self, color: Color, gray: float, ground: Color, ground_gray: float, wanted: float) -> float:
        return gray + min(1, 2 * self._strength) * (_readable_gray(color, gray, ground, ground_gray, wanted) - gray)


def _families(figures: list[Figure]) -> list[list[Figure]]:
    family_of: dict[Color, list[Figure]] = {}
    for figure in figures:
        related = {id(family_of[color]): family_of[color] for color in sorted(figure.colors) if color in family_of}
        family, *smaller = sorted(related.values(), key=len, reverse=True) or [[]]
        for member in (figure, *chain(*smaller)):
            family.append(member)
            family_of.update(dict.fromkeys(sorted(member.colors), family))
    return list({id(family): family for family in family_of.values()}.values())


@cache
def _readable_gray(color: Color, gray: float, ground: Color, ground_gray: float, wanted: float) -> float:
    """Text that its hue set off gets the wanted contrast. Other text keeps what it had, up to that."""
    pair = Contact(*np.array([color, ground], np.float32))
    plain, (own, under) = (
        lab_of(np.array(pair[:2]))[:, 0],
        lab.lightness_of_gray(np.array([gray, ground_gray])).tolist(),
    )
    wanted = wanted if pair.differ_in_color else min(wanted, 0.97 * contrast.ratio(*plain))
    if contrast.ratio(own, under) >= wanted:
        return gray
    ends = [contrast.scaled(under, 1 / wanted), contrast.scaled(under, wanted)]
    possible = [end for end in ends if contrast.ratio(end, under) > 0.99 * wanted] or [0 if under > 50 else 100]
    return float(lab.gray_of_lightness(np.array([min(possible, key=lambda end: abs(end - own))], float))[0])


def is_picture(figure: Figure, colors: Colors) -> bool:
    """Whether it is best fitted as it looks: a heat map with its colorbar, a lit surface, a photo in strips."""
    things = figure.things
    if not things and colors.are_ramps:
        return False
    if colors.count > MOST_COLORS or (colors.count > FEW + 2 and colors.scales and colors.scales[0].kind == "rainbow"):
        return True
    if any(mark.kind == "gradient" and _loses_color(mark.thing.colors) for mark in things):
        return True
    images = [mark for mark in things if mark.kind == "image" and not mark.thing.is_shadow]
    if any(map(is_slim, images)) and (len(things) > 1 or colors.count > FEW):
        return True
    return any(_meet(first, second) for first, second in pairwise(images))


def settle(marks: list[Mark]) -> None:
    """Gives the flat ones their values."""
    by_look: dict[Look, set[Color]] = {}
    for mark in marks:
        if mark.look is not None and mark.color is not None:
            by_look.setdefault(mark.look, set()).add(mark.color)
    for look, colors in by_look.items():
        look.prepare(colors)
    values = {(look, color): look.value(color) for look, colors in by_look.items() for color in colors}
    for mark in marks:
        if mark.look is not None and mark.color is not None:
            mark.value = values[mark.look, mark.color]


def _meet(first: Mark, second: Mark) -> bool:
    left, bottom, right, top = content.common(first.box, second.box)
    return left - right < 0.5 > bottom - top


def _loses_color(colors: Array) -> bool:
    """Whether plain gray stands still along a gradient, or turns back."""
    some = lab_of(255 * colors[:: len(colors) // 32 + 1])
    travel, lightness = np.linalg.norm(np.diff(some[:, 1:], axis=0), axis=1).sum(), some[:, 0]
    return bool(travel > 3 * CLEAR_STEP and (step_back(lightness) > STEP_BACK or np.ptp(lightness) < 0.12 * travel))
