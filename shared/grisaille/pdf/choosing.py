"""Auto for a document: a color has one gray throughout, except in a figure whose colors would merge that way."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from itertools import chain

from ..catalog.parameters import Settings
from ..methods.auto.figure.assignment import NEEDED_GAP
from ..methods.auto.figure.constraints import LEAST_GAP
from ..numerics import progress
from . import figures, text, transforms
from .figures import LONELY_GAP, MOST_COLORS, Figure
from .geometry import distance
from .objects import Color, Page, PageObject, is_gray
from .palettes import FEW, FigureColors, is_picture
from .plan import Plan
from .rendering import Renderer
from .transforms import ColorTransform

WIDE_GAP = NEEDED_GAP - 1  # L* between a few colors, from which on a fit would gain little
MOST_SHARED = 10  # colors that several figures can be given together
MOST_PAIRS = 100_000  # of an image and a flat object, on a page


class Chooser:
    """Chooses the grays for these pages."""

    def __init__(self, pages: list[Page], renderer: Renderer, settings: Settings, keeps_color: bool) -> None:
        self._pages, self._renderer, self._settings = pages, renderer, settings
        self._safe, self._fitted = transforms.ordinary(settings, keeps_color), list[ColorTransform]()
        theme = figures.of_theme(pages)
        self.figures = [figure for page in pages for figure in figures.on(page, theme)]
        self._theme_colors = {color for item in theme if (color := item.series_color)} | _usual_grounds(pages)

    def plan(self) -> Plan:
        colors = {figure: FigureColors([figure]) for figure in self.figures}
        pictures = {one for one, own in colors.items() if self._settings["strength"] and is_picture(one, own)}
        flat = {one: own for one, own in colors.items() if one not in pictures and own.count <= 4 * MOST_COLORS}
        base = self._base([figure for figure, own in flat.items() if _merges(own, self._safe)])
        unbent = self._safe.with_grays({})  # for the theme's shadings, which no figure's colors may bend
        chosen = {item: unbent for page in self._pages for item in page.objects if item.kind == "shading"}
        for done, (figure, own) in enumerate(colors.items()):
            progress.report(done / len(colors))
            chosen.update(self._of_figure(figure, own, base, figure in pictures, figure in flat))
        neighbors = {image: flats for page in self._pages for image, flats in _neighbors(page).items()}
        plan = Plan(self._safe, base, self._settings, chosen, neighbors)
        plan.prepare(chain.from_iterable(page.objects for page in self._pages))
        in_figures = {item for figure in self.figures for item in figure.texts}
        return replace(plan, transforms=chosen | text.transforms(self._pages, plan, in_figures))

    def _base(self, merging: list[Figure]) -> ColorTransform:
        """Returns the document's transform. Figures with a color in common share a fit, if there is room."""
        grays: dict[Color, float] = {}
        for together in map(FigureColors, _families(merging)):
            progress.report(0)  # a chance to stop
            if 0 < together.count <= MOST_SHARED:
                grays.update(self._fit(together, keeps_theme=True))
        return self._safe.with_grays(grays)

    def _of_figure(
        self, figure: Figure, colors: FigureColors, base: ColorTransform, is_pictured: bool, is_flat: bool
    ) -> dict[PageObject, ColorTransform]:
        whole = base
        if is_pictured:
            pixels = self._renderer.closeup(figure.page, figure.box)
            whole = transforms.learned(pixels, self._settings, base.keeps_color, {})
        has_series = is_flat or (figure.images_and_shadings and colors.count <= MOST_COLORS and not colors.scales)
        for_flats = self._own(colors, base) if has_series and _merges(colors, whole) else whole
        for_shadings = for_flats
        if for_flats is base and figure.images_and_shadings:  # the colors of other figures must not bend them
            for_shadings = base.with_grays(
                {color: base.grays[color] for color in sorted(figure.colors & base.grays.keys())}
            )
        found = dict.fromkeys((*figure.objects, *figure.texts), for_flats)
        for item in figure.images_and_shadings:
            is_recurring = item.kind == "image" and len(item.resource.pages) > 1  # a logo, say
            found[item] = base if is_recurring else whole if is_pictured else for_shadings
        return found

    def _own(self, colors: FigureColors, base: ColorTransform) -> ColorTransform:
        """Returns a figure's own transform. The theme's colors move only if nothing else keeps them apart."""
        wanted = {color for color in colors.stored if not is_gray(color)}
        for known in self._fitted[-50:]:  # figures with the same palette get the same grays
            if wanted - self._theme_colors <= known.grays.keys() <= wanted and not _merges(colors, known):
                return known
        own = base.with_grays(self._fit(colors, keeps_theme=True))
        if wanted & self._theme_colors and any(colors.merging(own.gray, LEAST_GAP)):
            own = base.with_grays(self._fit(colors, keeps_theme=False))
        self._fitted.append(own)
        return own

    def _fit(self, colors: FigureColors, keeps_theme: bool) -> dict[Color, float]:
        plain = transforms.ordinary()
        held = {one: plain.gray(one) for one in colors.stored if keeps_theme and one in self._theme_colors}
        grays = colors.fitted(self._settings["strength"], (*transforms.as_pins(held), *self._settings["pins"]))
        return transforms.steered({color: gray for color, gray in grays.items() if color not in held}, self._settings)


def _merges(colors: FigureColors, transform: ColorTransform) -> bool:
    transform.prepare(set(colors.stored))
    return any(colors.merging(transform.gray, WIDE_GAP if colors.count <= FEW else LEAST_GAP))


def _usual_grounds(pages: list[Page]) -> set[Color]:
    """Returns the colors of the boxes that carry text on several pages."""
    numbers = defaultdict(set)
    for page in pages:
        for item, ground in page.grounds.items():
            if item.kind == "text" and ground.owner and ground.owner.has_color and ground.owner.series_color:
                numbers[ground.owner.series_color].add(page.number)
    return {color for color, own in numbers.items() if len(own) >= figures.FEWEST_REPEATS}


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
