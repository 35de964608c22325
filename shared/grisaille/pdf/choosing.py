"""Auto for a document: a color has one gray throughout, except in a figure whose colors would merge that way."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from itertools import chain

import numpy as np

from ..catalog.parameters import Settings
from ..color import lab
from ..methods.auto.figure.assignment import NEEDED_GAP
from ..methods.auto.figure.constraints import LEAST_GAP
from ..numerics import progress
from . import figures, text, transforms
from .figures import LONELY_GAP, MOST_COLORS, Figure
from .geometry import distance
from .objects import BLACK, Color, Page, PageObject, is_gray
from .palettes import FEW, PALE_MARK, FigureColors, Label, is_picture, lie_on_colorbar, stand_in
from .plan import Plan
from .rendering import Renderer
from .transforms import ColorTransform

WIDE_GAP = NEEDED_GAP - 1  # L* between a few colors, from which on a fit would gain little
NEAR_BLACK = 0.4  # encoded
MOST_SHARED = 10  # colors that several figures can be given together
MOST_PAIRS = 100_000  # of an image and a flat object, on a page


class Chooser:
    """Chooses the grays for these pages."""

    def __init__(self, pages: list[Page], renderer: Renderer, settings: Settings, keeps_color: bool) -> None:
        self._pages, self._renderer, self._settings = pages, renderer, settings
        self._safe, self._fitted = transforms.ordinary(settings, keeps_color), list[ColorTransform]()
        theme, self._veils = figures.of_theme(pages), {veil for page in pages for veil in figures.veils(page)}
        apart, self._labels = theme | self._veils, _usual_labels(pages)
        self.figures = [figure for page in pages for figure in figures.on(page, apart)]
        frame_colors = {color for item in theme if (color := item.series_color)}
        self._box_colors = {ground for _, ground, _ in self._labels} - frame_colors
        self._theme_colors = frame_colors | self._box_colors

    def plan(self) -> Plan:
        colors = {figure: FigureColors([figure]) for figure in self.figures}
        pictures = {one for one, own in colors.items() if self._settings["strength"] and is_picture(one, own)}
        flat = {one: own for one, own in colors.items() if one not in pictures and own.count <= 4 * MOST_COLORS}
        base = self._base([figure for figure, own in flat.items() if _merges(own, self._safe)])
        unbent = self._safe.with_grays({})  # for the theme's shadings, which no figure's colors may bend
        chosen = {item: unbent for page in self._pages for item in page.objects if item.kind == "shading"}
        chosen.update(dict.fromkeys(self._veils, self._safe))
        for done, (figure, own) in enumerate(colors.items()):
            progress.report(done / len(colors))
            chosen.update(self._of_figure(figure, own, base, figure in pictures, figure in flat))
        neighbors = {image: flats for page in self._pages for image, flats in _neighbors(page).items()}
        plan = Plan(self._safe, base, self._settings, chosen, neighbors)
        plan.prepare(chain.from_iterable(page.objects for page in self._pages))
        in_figures = {item for figure in self.figures for item in figure.texts if item.color in figure.colors}
        symbols = {item: chosen[item] for figure in self.figures for item in figure.symbols}
        return replace(plan, transforms=chosen | text.transforms(self._pages, plan, in_figures) | symbols)

    def _base(self, merging: list[Figure]) -> ColorTransform:
        """Returns the document's transform. Figures with a color in common share a fit, if there is room."""
        grays: dict[Color, float] = {}
        for family in _families([part for figure in merging for part in figures.touching(figure, self._box_colors)]):
            boxes = FigureColors(family, self._labels)  # their words tell them apart, but for where they meet
            if boxes.count <= MOST_SHARED and _merges(boxes, self._safe):
                grays.update(self._fit(boxes, set(), self._safe))
        theme = self._safe.with_grays(dict(grays))
        for together in map(FigureColors, _families(merging)):
            progress.report(0)  # a chance to stop
            if 0 < together.count <= MOST_SHARED:
                grays.update(self._fit(together, self._theme_colors, theme))
        return self._safe.with_grays(grays)

    def _of_figure(
        self, figure: Figure, colors: FigureColors, base: ColorTransform, is_pictured: bool, is_flat: bool
    ) -> dict[PageObject, ColorTransform]:
        whole = base
        if is_pictured:
            pixels = self._renderer.closeup(figure.page, figure.box)
            whole = transforms.learned(pixels, self._settings, base.keeps_color, {})
        has_series = is_flat or (figure.images_and_shadings and colors.count <= MOST_COLORS and not colors.scales)
        has_series = has_series and not lie_on_colorbar(figure, colors)
        needs_own = has_series and (_merges(colors, whole) or self._nears_black(colors, whole))
        for_flats = self._own(figure, colors, base) if needs_own else whole
        for_shadings = for_flats
        if for_flats is base and figure.images_and_shadings:  # the colors of other figures must not bend them
            for_shadings = base.with_grays(
                {color: base.grays[color] for color in sorted(figure.colors & base.grays.keys())}
            )
        found = dict.fromkeys((*figure.objects, *figure.texts), for_flats)
        for item in figure.images_and_shadings:
            is_recurring = item.kind == "image" and len(item.resource.pages) > 1  # a logo, say
            found[item] = base if is_recurring else whole if is_pictured else for_shadings
        return found | (_pale_lines(figure, for_flats) if is_pictured and self._settings["strength"] else {})

    def _nears_black(self, colors: FigureColors, transform: ColorTransform) -> bool:
        """Whether black is one of the series, and other figures have drawn a color of this one toward it."""
        darkened = (one for one in colors.stored if transform.gray(one) < min(self._safe.gray(one) - 0.05, NEAR_BLACK))
        return BLACK in colors.stored and any(darkened)

    def _own(self, figure: Figure, colors: FigureColors, base: ColorTransform) -> ColorTransform:
        """Returns a figure's own transform. The theme's colors move only in a chart that nothing else keeps apart."""
        wanted = {color for color in colors.stored if not is_gray(color)}
        for known in self._fitted[-50:]:  # figures with the same palette get the same grays
            if wanted == known.grays.keys() and not _merges(colors, known):
                return known
        own = base.with_grays(self._fit(colors, self._theme_colors, base))
        pairs = (set(found[:2]) for found in colors.merging(own.gray, LEAST_GAP))
        if any(pair & self._theme_colors and pair <= figure.series_colors for pair in pairs):
            own = base.with_grays(self._fit(colors, set(), base))
        self._fitted.append(own)
        return own

    def _fit(self, colors: FigureColors, held: set[Color], by: ColorTransform) -> dict[Color, float]:
        """Returns the colors' grays. Those that are `held` keep what they have `by` that transform."""
        kept = {color: by.gray(color) for color in colors.stored if color in held}
        grays = colors.fitted(self._settings["strength"], (*transforms.as_pins(kept), *self._settings["pins"]))
        return transforms.steered(grays, self._settings) | kept


def _merges(colors: FigureColors, transform: ColorTransform) -> bool:
    transform.prepare(set(colors.stored))
    return any(colors.merging(transform.gray, WIDE_GAP if colors.count <= FEW else LEAST_GAP))


def _pale_lines(figure: Figure, transform: ColorTransform) -> dict[PageObject, ColorTransform]:
    """Returns darker grays for the few pale lines that are drawn over a map, and are no part of its scale."""
    filled = {item.color for item in figure.objects if item.kind == "fill"}
    lines = {item: item.color for item in figure.objects if item.kind == "stroke" and item.color and item.has_color}
    colors, palest = set(lines.values()) - filled, float(lab.gray_of_lightness(np.array([100 - PALE_MARK]))[0])
    pale = {color: palest for color in sorted(colors) if len(colors) <= FEW and transform.gray(color) > palest}
    darker = transform.with_grays(transform.grays | pale)
    return {item: darker for item, color in lines.items() if color in pale}


def _usual_labels(pages: list[Page]) -> set[Label]:
    """Returns the texts on the boxes whose colors carry text on several pages."""
    numbers, labels = defaultdict(set), set()
    for page in pages:
        for item, ground in page.grounds.items():
            color = ground.owner.series_color if ground.owner and ground.owner.has_color else None
            if item.kind == "text" and item.color and color:
                numbers[color].add(page.number)
                labels.add((stand_in(item, page), color, True))
    return {label for label in labels if len(numbers[label[1]]) >= figures.FEWEST_REPEATS}


def _neighbors(page: Page) -> dict[PageObject, list[PageObject]]:
    """Returns for each image the nearest flat object of each color around it, such as its keys or its ground."""
    flats = [item for item in page.objects if item.has_color and item.kind in ("fill", "stroke") and item.is_shown]
    images = [item for item in page.objects if item.kind == "image" and item.has_color]
    found = {}
    for image in images if len(flats) * len(images) <= MOST_PAIRS else ():
        far_first = sorted(flats, key=lambda item: -distance(item.box, image.box))
        nearest = {item.color: item for item in far_first if distance(item.box, image.box) < LONELY_GAP}
        if nearest:
            found[image] = sorted(list(nearest.values())[-MOST_COLORS:], key=lambda item: item.color or ())
    return found


def _families(merging: list[Figure]) -> list[list[Figure]]:
    """Returns the figures in groups that are linked by common colors."""
    family_of: dict[Color, list[Figure]] = {}
    for figure in merging:
        related = {id(family_of[color]): family_of[color] for color in sorted(figure.colors) if color in family_of}
        family, *smaller = sorted(related.values(), key=len, reverse=True) or [[]]
        for member in (figure, *chain(*smaller)):
            family.append(member)
            family_of.update(dict.fromkeys(sorted(member.colors), family))
    return list({id(family): family for family in family_of.values()}.values())
