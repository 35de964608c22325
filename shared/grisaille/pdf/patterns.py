"""Chooses the patterns for a document's charts, once their grays are settled."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import compress
from statistics import median
from typing import NamedTuple

import numpy as np

from ..analysis.colormap import Colormap
from ..analysis.palette import Ink, Palette
from ..catalog.patterns import OFF
from ..core.mapping import Mapping
from ..finishing import Finish, hatching
from ..finishing.dashing import LONGEST_PERIOD, SHORTEST
from ..finishing.legend import GAP_AMONG_FEW, MOST_SERIES, OWN, Legend, Series, cool_halves
from ..finishing.marking import MOST, has_own_signs
from ..finishing.reduction import working_copy
from ..finishing.shapes import FEWEST_MARKERS, Shapes
from ..numerics.arrays import Array
from ..numerics.picture import Picture
from ..numerics.runs import ColorRuns
from . import crowding, outlines
from . import keys as key_forms
from .figures import Figure, is_slim
from .geometry import Box, common, distance, encloses, grown, scale_of, size_of
from .keys import is_dot, rounded_size
from .marks import Dashes, Hatch, Mark, OpenMarker, Overprint, Stencil
from .objects import Color, Ground, PageObject, is_gray, is_mid_gray
from .palettes import FigureColors, is_picture
from .plan import Plan
from .rendering import Renderer

SMALLEST_CHART = 72.0  # points; what is smaller is a logo or an icon
SPACINGS, FINEST, COARSEST = 90, 1.8, 5.0  # along a figure's longer side; points
SMALLEST_MARKER, THINNEST_FILL = 2.4, 1.5  # points
SLIM_KEY = 3  # heights, from which on a key may be a line
THINNEST_BAR = 6.0  # points, of a stroke
MOST_BAND_ALPHA = 0.55  # of a fill that may be the confidence band of a line
MOST_SPARED = 80  # labels and lines on one fill
LABEL_MARGIN, LINE_MARGIN = 2.0, 1.5  # points
SMALLEST_IMAGE = 240  # pixels, for a chart
SCALE_PATTERN = "rising"
SCALE_STEPS, SCALE_LINES = (0.5, 0.72, 0.82, 0.9), (0.85, 0.25, 0.45, 0.62, 0.8)  # grays of cells, and of lines on them
THIN_GAP = 16.0  # L* between a few lines or dots, whose grays are harder to match than those of fills


class Chosen(NamedTuple):
    marks: dict[PageObject, Mark]
    alike: dict[int, list[tuple[Series, Series]]]  # by page: the series of a legend that still look alike


def choose(figures: list[Figure], plan: Plan, finish: Finish, renderer: Renderer, may_blend: bool) -> Chosen:
    """Without patterns in the `finish`, it only finds the series that look alike."""
    chosen, by_page, in_document = Chosen({}, defaultdict(list)), defaultdict(list), dict[Color, str]()
    keys = {figure: key_forms.find(figure) for figure in figures if figure.page.number not in plan.rasterized_pages}
    for figure in keys:
        if finish.has_patterns or key_forms.side_of(keys[figure]):
            by_page[figure.page].append(figure)
    for page, own in by_page.items():
        labels, on_page = renderer.text_boxes(page) if finish.has_patterns else [], dict[Color, str]()
        charts = [
            _Chart(one, keys[one], plan, finish, labels)
            for one in sorted(own, key=lambda one: (not keys[one], -len(one.colors)))
        ]
        halves = [half for chart in charts for half in chart.halves] if finish.patterns != OFF else []
        spacing = min((chart.spacing for chart in charts if not chart.is_small), default=COARSEST)
        for chart in charts:
            if chart.is_small and not on_page.keys() & chart.figure.colors:
                continue
            chart.spacing = min(chart.spacing, spacing)  # so that all panels and their legend look alike
            marks, legend = chart.on_series(on_page, in_document)
            alike = [pair for pair in legend.alike if chart.key_side and all(map(chart.has_key, pair))]
            for image, mark, drawn in chart.on_images() if may_blend else ():
                marks |= {image: mark} if mark else {}
                alike += drawn.alike if drawn.is_hard_to_match and drawn.has_keys else []
            chosen.marks.update([*chart.on_scales(halves), *marks.items()])
            if alike:
                chosen.alike[page.number] += alike
    return chosen


class _Chart:
    def __init__(self, figure: Figure, keys: list[PageObject], plan: Plan, finish: Finish, labels: list[Box]) -> None:
        self.figure, self._plan, self._finish, self._paths = figure, plan, finish, figure.page.paths
        self._colors, self._keys, self.key_side = FigureColors([figure]), keys, key_forms.side_of(keys)
        letters = [item.box for item in figure.page.grounds if item.kind == "fill"]
        self._labels = [box for box in (*labels, *letters) if not distance(box, figure.box)]
        usual = min(max(max(size_of(figure.box)) / SPACINGS, FINEST + 1), COARSEST)
        self.spacing = round(max(FINEST, min(usual, (self.key_side or np.inf) / hatching.IN_A_KEY)), 1)
        under = [_level(one, plan) for text, one in figure.page.grounds.items() if not distance(text.box, figure.box)]
        self._paper = 0.0 if under and median(under) < 70 and figure.page.number not in plan.whitened_pages else 1.0
        self.is_small = max(size_of(figure.box)) < SMALLEST_CHART

    def on_series(
        self, on_page: dict[Color, str], in_document: dict[Color, str]
    ) -> tuple[dict[PageObject, Mark], Legend]:
        """Returns the marks, and the legend as they draw it.

        The patterns `on_page` bind it, and it prefers those `in_document`. Both get its own.
        """
        colors, by_color = self._colors, defaultdict(list)
        if not 0 < colors.count <= MOST_SERIES or is_picture(self.figure, colors) or self.halves:
            return {}, Legend()
        if self._finish.is_sparing and (
            fills := outlines.overlapping_series(self.figure, self._keys, self._overlapping)
        ):
            return dict(outlines.marks(self.figure.page, fills, self._keys, self._paper)), Legend()
        for item in self.figure.objects:
            if item.color is not None and item not in self.figure.page.grounds:
                by_color[item.color].append(item)
        needs_all = self._finish.patterns == "all" or self._finish.series_patterns or self.key_side
        counted = set(by_color) if needs_all else self.figure.series_colors & set(by_color)  # boxes have their words
        counted -= {color for color in counted if all(map(self._is_background, by_color[color]))}
        if self._keys:  # a gray without a key is a panel or a frame
            sizes = set(map(rounded_size, self._keys))
            counted -= {one for one in counted if is_gray(one) and sizes.isdisjoint(map(rounded_size, by_color[one]))}
        if self._finish.patterns != "all":
            counted -= {color for color in counted if self._are_axes(by_color[color])}
        inks = {color: ink for color, ink in zip(colors.stored, colors.inks, strict=True) if color in counted}
        for key in self._gray_keys:
            inks.setdefault(key, Ink(np.array(key, np.float32), thinness=1))
        grays = {ink: self._plan.gray(by_color[color][0]) for color, ink in inks.items()}
        earlier = [((r / 255, g / 255, b / 255), name) for (r, g, b), name in on_page.items() if (r, g, b) in inks]
        wishes = (*earlier, *self._finish.series_patterns)
        has_legend = self.key_side or earlier or not self._finish.is_sparing  # with none, there is nothing to match
        colored = (item for color in inks if not is_gray(color) for item in by_color[color])
        gap = GAP_AMONG_FEW if any(item.kind == "fill" and not is_dot(item.box) for item in colored) else THIN_GAP
        mode = self._finish.patterns if has_legend else OFF
        legend = Legend.of_inks(Palette(tuple(grays), print_confidence=1), grays, mode, wishes, gap)
        legend = legend.with_familiar(
            {ink: in_document[one] for one, ink in inks.items() if one in in_document}, wishes
        )
        signs = key_forms.signs(self.figure.page, by_color)
        if self._finish.is_sparing and legend.has_patterns:
            legend = self._sparing(legend, inks, by_color, signs)
        of_ink, marks, drawn = {one.ink: one for one in legend.series}, {}, {}
        for color, ink in inks.items():
            if (series := of_ink.get(ink)) is None or not ink.is_movable:
                continue
            own = dict(self._marks(series, [item for item in by_color[color] if item in self._paths]))
            own_keys = [key for key in self._keys if key.color == color]
            if self._finish.is_sparing and own_keys and own.keys().isdisjoint(own_keys):
                own = {}  # a pattern that no key shows would mislead
            marks.update(own)
            sign = f"{OWN} {signs[color]}" if color in signs and len(set(signs.values())) > 1 else OFF
            drawn[series] = (
                series.pattern if own else OWN if sign == OFF and self._is_broken_up(by_color[color]) else sign
            )
            if series.pattern != OFF:
                on_page[color] = series.pattern
                in_document.setdefault(color, series.pattern)
        return marks, legend.with_patterns(drawn)

    def has_key(self, series: Series) -> bool:
        """Whether it is gray, or something of its color lies at one of the keys."""
        return not series.ink.is_movable or tuple(np.rint(series.ink.stored_color).tolist()) in self._keyed_colors

    @cached_property
    def _keyed_colors(self) -> set[Color | None]:
        return {one.color for one in self.figure.objects if any(not distance(one.box, key.box) for key in self._keys)}

    def _sparing(
        self, legend: Legend, inks: dict[Color, Ink], by_color: dict[Color, list[PageObject]], signs: dict[Color, int]
    ) -> Legend:
        """Returns the legend with only the patterns that will show clearly, and imitate none of the chart's own."""
        own_dashes = key_forms.count_dashed(self.figure.page, self._line_keys)
        legend = legend.with_dashes_on_faint(
            {inks[key.color] for key in self._line_keys if key.color in inks}, 100 * self._paper
        )
        legend = legend.without_plain_dashes() if own_dashes else legend
        items = {ink: [item for item in by_color[color] if item in self._paths] for color, ink in inks.items()}
        wanted = [one for one in legend.series if one.pattern != OFF]
        crowded = [one for one in wanted if self._is_crowded(items[one.ink])]
        is_hopeless = len(crowded) >= (1 - MOST) * len(wanted)
        is_coded = has_own_signs(own_dashes, len(self._line_keys), len(set(signs.values())))
        return legend.with_patterns(dict.fromkeys(wanted if is_coded or is_hopeless else crowded, OFF))

    def _is_crowded(self, items: list[PageObject]) -> bool:
        if lines := self._lines(items):
            paths, unit = [self._paths[item] for item in lines], self._dash_unit(self._width(lines[0]))
            return crowding.are_needles(lines) or crowding.are_hatching(paths) or crowding.are_jagged(paths, unit)
        dots = [item for item in items if item.kind == "fill" and is_dot(item.box)]
        return len(dots) >= max(FEWEST_MARKERS, len(items) / 2) and crowding.are_heaped(dots, self._dots)

    @cached_property
    def _overlapping(self) -> set[Color]:
        fills = defaultdict(list)
        for item in self.figure.objects:
            if item.color and item.kind == "fill" and item.alpha < 1 and item in self._paths and not is_dot(item.box):
                fills[item.color].append(self._paths[item])
        return crowding.overlapping(fills, self.figure.box)

    @cached_property
    def _dots(self) -> list[PageObject]:
        return [item for item in self.figure.objects if item.kind == "fill" and is_dot(item.box)]

    def on_scales(self, on_page: list[Colormap]) -> Iterator[tuple[PageObject, Mark]]:
        """Yields the marks on one side of a diverging scale. A colorbar may serve any scale `on_page`."""
        if not on_page:
            return
        for item in self.figure.images_and_shadings:
            if item.kind == "image" and (halves := on_page if is_slim(item) else self.halves):
                picture = Picture.of(item.resource.pixels())
                colors, _ = working_copy(picture.pixels, picture.weight)
                is_on = Shapes(ColorRuns(colors), Legend(textured=halves)).owner > 0
                grays = _on_scale(self._plan.safe.mapping.apply_to_pixels(colors) / 255)
                hatches = (Hatch(SCALE_PATTERN, self.spacing, own) for own in np.unique(grays[is_on]).tolist())
                yield item, Stencil([(hatch, is_on & (grays == hatch.gray)) for hatch in hatches])
        fills = [item for item in self.figure.objects if item.kind == "fill" and item in self._paths]
        if fills and (halves := self.halves or (on_page if self._colors.count > MOST_SERIES else [])):
            row = np.array([[item.color for item in fills]], np.uint8)
            owners = Shapes(ColorRuns(row), Legend(textured=halves)).owner[0]
            grays = _on_scale(np.array([self._plan.gray(item) for item in fills])).tolist()
            for item, gray in compress(zip(fills, grays, strict=True), owners):
                yield item, Hatch(SCALE_PATTERN, self.spacing, gray)

    def on_images(self) -> Iterator[tuple[PageObject, Mark | None, Legend]]:
        """Yields the charts that are images, each with its mark and with the legend as that draws it."""
        for item, mapping in self._image_fits.items():
            picture = Picture.of(self._pixels(item))
            if min(picture.shape) >= SMALLEST_IMAGE and not self.halves:
                overlay, legend = self._finish.overlay(picture, mapping.apply_to_pixels(picture.pixels), mapping)
                yield item, None if overlay is None else Overprint(*overlay.planes()), legend

    @cached_property
    def halves(self) -> list[Colormap]:
        """One side of each diverging scale in the figure."""
        mappings = {*self._image_fits.values(), *(self._plan.transform(one).mapping for one in self.figure.objects)}
        found = [scale for one in mappings if one.analysis for scale in one.analysis.colormaps]
        return cool_halves(found or (self._colors.scales if self._colors.count > MOST_SERIES // 2 else ()))

    @cached_property
    def _image_fits(self) -> dict[PageObject, Mapping]:
        images = self.figure.images_and_shadings if self._finish.has_patterns else []
        large = (item for item in images if self._plan.fits_alone(item) and max(size_of(item.box)) >= SMALLEST_CHART)
        return {item: self._plan.image_transform(item, self._pixels(item)).smooth for item in large}

    def _pixels(self, image: PageObject) -> Array:
        pixels = image.resource.pixels()
        return pixels if (turned := self._plan.turned_image(image, pixels)) is None else turned

    def _marks(self, series: Series, items: list[PageObject]) -> Iterator[tuple[PageObject, Mark]]:
        if series.pattern == OFF:
            return
        fills = [item for item in items if self._has_area(item)]
        dots = [item for item in fills if item.kind == "fill" and is_dot(item.box)]
        usual = Counter(round(size_of(item.box)[0]) for item in dots).most_common(1)
        are_markers = bool(usual) and usual[0][1] >= FEWEST_MARKERS
        lines = self._lines(items)
        if self._line_keys.intersection(lines):  # hatches on its bands would bury the lines
            fills = [item for item in fills if item.alpha > MOST_BAND_ALPHA or (are_markers and is_dot(item.box))]
        if self._finish.is_sparing and items and items[0].color in self._overlapping:
            fills = [item for item in fills if are_markers and is_dot(item.box)]
        for item in fills:
            if are_markers and item.kind == "fill" and is_dot(item.box):
                if min(size_of(item.box)) >= SMALLEST_MARKER:
                    yield item, OpenMarker(series.pattern, self._paper)
            elif min(size_of(item.box)) > THINNEST_FILL:
                yield item, self._hatch(series, item)
        is_coded = any(self._paths[item].is_dashed and not self._has_area(item) for item in items)
        for item in () if is_coded and self._finish.is_sparing else lines:  # there, solid and dashed have a meaning
            yield item, Dashes(series.pattern, self._dash_unit(self._width(item)), self._paper)

    def _hatch(self, series: Series, item: PageObject) -> Hatch:
        gray = self._plan.gray(item)
        is_dark = series.gray < hatching.DARK_FILL
        own = gray + hatching.STRENGTH * (is_dark - gray)
        spared = [
            grown(box, max(LABEL_MARGIN, 0.8 * self.spacing))
            for box in self._labels
            if min(size_of(common(box, item.box))) > 1
        ]
        spared += [grown(line.box, LINE_MARGIN) for line in self.figure.lines_on_bars.get(item, ())]
        return Hatch(series.pattern, self.spacing, round(own, 3), spared[:MOST_SPARED])

    def _lines(self, items: list[PageObject]) -> list[PageObject]:
        """Returns the solid strokes that can hold dashes, unless most of the series is too short for that."""
        strokes = (item for item in items if item.kind == "stroke" and not self._has_area(item))
        solid = [item for item in strokes if not self._paths[item].is_dashed]
        long = [item for item in solid if max(size_of(item.box)) >= (SHORTEST + 3) * max(self._width(item), 1)]
        lengths = [sum(max(size_of(item.box)) for item in own) for own in (long, solid)]
        keys = [item for item in solid if item in self._line_keys and item not in long]
        return long + keys if lengths[0] > 0.35 * lengths[1] else []

    def _are_axes(self, items: list[PageObject]) -> bool:
        """Whether they are all hairlines that run level or upright, with no key among them."""
        return all(
            item.kind == "stroke" and min(size_of(item.box)) <= THINNEST_FILL and item not in self._line_keys
            for item in items
        )

    def _is_background(self, item: PageObject) -> bool:
        """Whether it is a rectangle on which several colors lie, or the box of the keys."""
        if item.kind != "fill" or item not in self._paths:
            return False
        page = self.figure.page
        above = set(page.objects[page.objects.index(item) + 1 :])
        held = above.intersection(self._paths if page.is_rectangle(item) else self._keys)
        return len({one.color for one in held if encloses(item.box, one.box)}) > 1

    @cached_property
    def _gray_keys(self) -> list[Color]:
        """The gray lines that stand among the keys. They get no dashes, but no other series may look like them."""
        sizes = {rounded_size(item) for item in self._line_keys}
        strokes = (item for item in self.figure.objects if item.kind == "stroke" and rounded_size(item) in sizes)
        return [item.color for item in strokes if item.color and is_mid_gray(item.color)]

    @cached_property
    def _line_keys(self) -> set[PageObject]:
        return {item for item in self._keys if size_of(item.box)[0] > SLIM_KEY * size_of(item.box)[1]}

    def _is_broken_up(self, items: list[PageObject]) -> bool:
        known = [item for item in items if item in self._paths]
        return bool(known) and not any(map(self._has_area, known)) and not self._lines(known)

    def _has_area(self, item: PageObject) -> bool:
        """Whether it is a stroke as wide as a bar, or a fill that paints anything, which a cross's does not."""
        if item.kind == "stroke":
            return self._width(item) >= THINNEST_BAR
        segments = self._paths[item].segments
        return b"c" in segments or b"re" in segments or b"ll" in bytes(one for one in segments if one in b"lm")

    def _width(self, item: PageObject) -> float:
        return self._paths[item].line_width * scale_of(self._paths[item].matrix)

    def _dash_unit(self, width: float) -> float:
        keys = [size_of(item.box)[0] for item in self._line_keys]
        return max(0.7, min(max(width, 1.0), max(keys, default=np.inf) / LONGEST_PERIOD / 1.15))


def _on_scale(grays: Array) -> Array:
    """Returns the grays of the hatch on these. It fades toward the scale's middle, as the color did."""
    return np.array(SCALE_LINES)[np.digitize(grays, SCALE_STEPS)]


def _level(ground: Ground, plan: Plan) -> float:
    """Returns how light a text's ground is, or has become on white paper."""
    is_repainted = plan.before_repainting and ground.owner and ground.owner.color
    return 255 * plan.gray(ground.owner) if is_repainted and ground.owner else max(ground.color)
