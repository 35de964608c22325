"""Tells what the parts of a page are there for: its paper, its frame, boxes of text, series, and scales of values."""

from __future__ import annotations

import math
from collections import defaultdict
from functools import cached_property

import numpy as np

from ..finishing.layout import BARE, LEAST_PAPER, LEAST_SLIDE, TEXT_SHARE
from ..finishing.white_paper import DARK
from ..numerics.morphology import eroded
from . import figures, keys
from .geometry import Box, encloses, grown, is_at_edge, size_of
from .objects import WHITE, Color, PageObject, is_mid_gray
from .palettes import FEW, FigureColors, lie_on_colorbar
from .scene import Region, Scene

SOLID, BOXED = 0.75, 0.9  # of its own box
WHOLE_PAGE, LARGE_PANEL, SMALL_PANEL, LARGEST_DOT = 0.85, 0.08, 0.015, 3e-4  # of the page
BURDENED = 1.1  # times what shows of it is what a region holds, if fills lie on it
HEADING_SHARE = 0.1  # of its box
NEAR_BLACK, BACKDROP_RANGE, DETAIL = 80, 80, 8  # levels
MOST_MOTIF, MOST_DETAIL = 0.01, 0.03  # of a backdrop; a photo has more
FEWEST_STRIPS = 12
MOST_THICK = 0.3  # of the ink of words and lines
THEME_PAGES, THEME_SHARE = 3, 0.3  # pages, and of all, that a theme's backdrop is on


class Roles:
    def __init__(self, scene: Scene, page_count: int) -> None:
        self._scene, self._page, self._page_count = scene, scene.page, page_count

    @cached_property
    def paper(self) -> Region | None:
        bare, *others = self._scene.regions
        sheets = [region for region in others if self._is_sheet(region) and self.may_be_ground(region)]
        largest = max([bare, *sheets], key=lambda region: region.shown)
        return largest if largest.held >= LEAST_PAPER else None

    @property
    def was_dark(self) -> bool:
        return self.paper is not None and self.paper.level < DARK

    @cached_property
    def carriers(self) -> set[Color]:
        """The colors that are there to carry text, as those of a highlight or a table are."""
        boxes: dict[Color, list[Region]] = defaultdict(list)
        for region in self._scene.regions:
            if not region.is_thin and not self.is_frame(region):
                boxes[region.color].append(region)
        return {color for color, own in boxes.items() if _carry_text(own)}

    @cached_property
    def series(self) -> set[Color | None]:
        """The colors that have a key in a legend."""
        worded = {item for region in self._scene.regions if region.bears_text for item in region.objects}
        found = {symbol.color for symbol in self.symbols}
        for figure in self._figures:
            own = [key for key in keys.find(figure) if key not in worded]
            sizes = set(map(keys.rounded_size, own))
            grays = (one for one in figure.objects if is_mid_gray(one.color or WHITE))
            found |= {key.color for key in (*own, *(one for one in grays if keys.rounded_size(one) in sizes))}
        return found

    @cached_property
    def symbols(self) -> set[PageObject]:
        return {item for figure in self._figures for item in figure.symbols}

    @cached_property
    def pictorial(self) -> set[PageObject]:
        """What stands for values or is part of an illustration, and so must not become a negative."""
        grays = [item for item in self._page.objects if item.kind == "fill" and is_mid_gray(item.color or WHITE)]
        found = set(grays if len({item.color for item in grays}) > figures.MOST_COLORS else ())
        large = (one.objects[0] for one in self._scene.regions[1:] if one.shown > SMALL_PANEL and not one.bears_text)
        fields = {item for item in large if item.kind == "shading" and not item.series_color}
        for figure in self._figures:
            colors = FigureColors([figure])
            is_scale = colors.count > FEW and (colors.count > figures.MOST_COLORS or colors.scales)
            if is_scale or lie_on_colorbar(figure, colors) or not fields.isdisjoint(figure.objects):
                found |= {item for item in figure.objects if item.has_color and item.kind != "stroke"}
        sizes = set(map(keys.rounded_size, found))  # the middle of a scale may be gray or white
        found |= {item for item in self._page.objects if item.kind == "fill" and keys.rounded_size(item) in sizes}
        return found.union(*(one.objects for one in self._scene.regions if not found.isdisjoint(one.objects)))

    @cached_property
    def veiled(self) -> set[PageObject]:
        """What a veil dims, unless that is near black. It shows in other colors than its own."""
        boxes = (veil.box for veil in figures.veils(self._page))
        veils = [grown(box, 3) for box in boxes if np.median(self._scene.gray[self._scene.window(box)]) > NEAR_BLACK]
        return {item for veil in veils for item in self._page.objects if encloses(veil, item.box)}

    @cached_property
    def filled(self) -> set[Color | None]:
        """The colors that fill more than a dot."""
        return {item.color for region in self._scene.regions if region.shown > LARGEST_DOT for item in region.objects}

    def may_be_ground(self, region: Region) -> bool:
        first = region.objects[0]
        if first.kind == "image":
            return self.is_theme(region) or self._is_backdrop(region)
        is_content = region.is_thin or first in self.pictorial or first in self.veiled or first.color in self.series
        return region.held >= WHOLE_PAGE or not is_content

    def is_frame(self, region: Region) -> bool:
        """Whether it is part of the page's design: a sheet, a bar across it, or a box of words at its edge."""
        is_tab = region.bears_text and is_at_edge(region.box, self._page.box)
        return self._is_sheet(region) or self._spans(region.box) or is_tab

    def is_card(self, region: Region) -> bool:
        """Whether it is a box that things lie on, as the panel of a chart is. A large letter is none."""
        is_boxed = region.held >= max(BOXED * self._share(region.box), SMALL_PANEL)
        is_used = region.bears_strokes or region.held > BURDENED * region.shown
        return region.bears_text or region.shown > LARGE_PANEL or (is_boxed and is_used)

    def is_badge(self, region: Region) -> bool:
        """Whether it is a small solid shape, such as an icon's disc."""
        return LARGEST_DOT < SOLID * self._share(region.box) <= region.held < LARGE_PANEL

    def is_theme(self, image: Region) -> bool:
        """Whether page after page has this image behind everything."""
        fewest = max(THEME_PAGES, THEME_SHARE * self._page_count)
        return image.held >= WHOLE_PAGE and len(image.objects[0].resource.pages) >= fewest

    def is_sheen(self, item: PageObject) -> bool:
        """Whether it is a large area that hides nothing, as a glow, a shadow or a pane of glass is."""
        is_large = item.kind in ("fill", "shading") and self._share(item.box) > SMALL_PANEL
        return is_large and item not in self._shown and item not in self.veiled

    def is_stenciled(self, image: PageObject, ground: int) -> bool:
        """Whether a mask without soft edges leaves only words or lines of an image, on a ground of this level."""
        if "/Mask" not in image.resource.stream:
            return False
        levels, is_own = self._scene.of(image)
        is_ink = is_own & (np.abs(levels - ground) > DETAIL)
        return bool(eroded(is_ink, 4).sum() < MOST_THICK * is_ink.sum())

    def is_plain(self, image: PageObject, level: int, reach: int) -> bool:
        """Whether nearly all that shows of an image is within `reach` of this level."""
        levels, is_own = self._scene.of(image)
        return bool(np.count_nonzero(np.abs(levels[is_own] - level) > reach) < MOST_MOTIF * is_own.sum())

    def _is_backdrop(self, region: Region) -> bool:
        """Whether an image is only there to be written on. It may have a grain only if it lies behind the page."""
        image = region.objects[0]
        if region.is_thin or not self.is_plain(image, region.level, BACKDROP_RANGE) or image.resource.is_cut_out:
            return False
        levels, is_own = self._scene.of(image)
        details = (np.abs(levels[:, 3:] - levels[:, :-3]) > DETAIL) & is_own[:, 3:] & is_own[:, :-3]
        return (region.held >= WHOLE_PAGE and region.bears_text) or bool(details.sum() < MOST_DETAIL * is_own.sum())

    def _is_sheet(self, region: Region) -> bool:
        """Whether it is the page's ground, a slide on a handout, or a large panel with words."""
        is_solid = region.held >= SOLID * self._share(region.box) or self._spans(region.box)
        is_used = region.bears_text or (region.level < DARK and region.held > BURDENED * region.shown)
        return region.held >= WHOLE_PAGE or (region.held >= LEAST_SLIDE and is_solid and is_used)

    @cached_property
    def _figures(self) -> list[figures.Figure]:
        thick = (region for region in self._scene.regions if not region.is_thin)
        design = (one for one in thick if self._spans(one.box) or (one.bears_text and _is_of_strips(one)))
        return figures.on(self._page, {item for region in design for item in region.objects})

    @cached_property
    def _shown(self) -> set[PageObject]:
        return {item for region in self._scene.regions for item in region.objects}

    def _spans(self, box: Box) -> bool:
        """Whether it runs from edge to edge, as a title bar does."""
        return any(own > BARE * side for own, side in zip(size_of(box), size_of(self._page.box), strict=True))

    def _share(self, box: Box) -> float:
        return math.prod(size_of(box)) / max(math.prod(size_of(self._page.box)), 1)


def _is_of_strips(region: Region) -> bool:
    """Whether it is a gradient as office programs write one. Unlike a heat map's cells, each part runs right across."""
    lengths = [max(size_of(item.box)) for item in region.objects]
    return len(lengths) >= FEWEST_STRIPS and bool(np.median(lengths) > BOXED * min(size_of(region.box)))


def _carry_text(regions: list[Region]) -> bool:
    """Whether text takes up much of them. Where each has some, as a heading does, less will do."""
    least = HEADING_SHARE if all(one.bears_text for one in regions) else TEXT_SHARE
    return sum(one.near_text for one in regions if one.bears_text) > least * sum(one.shown for one in regions)
