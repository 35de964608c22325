"""A figure's exact colors as the palette that Auto fits, and which of them print alike."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..analysis import colormap_tracing
from ..analysis.colormap import STEP_BACK, Colormap, step_back
from ..analysis.palette import Contact, Ink, Palette, lab_of
from ..catalog.parameters import Pin
from ..color import lab
from ..methods.auto.figure import Figure as Fit
from ..numerics.arrays import Array
from ..quality.lost_edges import CLEAR_COLOR_STEP
from .figures import MOST_COLORS, Figure, is_slim
from .geometry import distance, size_of
from .objects import BLACK, WHITE, Color, Page, PageObject, is_gray

FEW = 6  # series, which get wide gaps
THIN = 7.0  # points: a marker or a line, which must not fade into the paper
PALE_MARK = 26.0  # L* from its ground: a hairline or a dot with less barely prints
ON_PANEL = 16.0  # and from a gray panel or band
FEWEST_DOTS = 8  # black ones, which are then a series
FAINT = 0.3  # a color that is more transparent than this is judged where it is opaque, if it is anywhere
GRAY_SERIES = 0.25  # of the typical color's area, for a gray fill to be a series too
MOST_SERIES = 11  # beyond that, the colors could not be kept from each other for keeping from the grays
SHORTEST_RAMP, MOST_RAMP_COLORS = 6, 2000
ON_BAR = 16  # levels
Label = tuple[Color, Color, bool]  # a stroke's color, its ground, and whether it surely is text
_PAGE = 250_000.0  # square points that an ink's share is of


class FigureColors:
    """The flat colors of some figures. Each counts as it looks on the paper, at the alpha that most of it has."""

    def __init__(self, figures: Iterable[Figure], labels: Iterable[Label] = ()) -> None:
        """The `labels` stand on their colors elsewhere."""
        areas: dict[Color, dict[float, float]] = defaultdict(lambda: defaultdict(float))  # at each alpha
        self._filled: set[Color] = set()
        self._labels: set[Label] = set()
        self._panels: dict[Color, int] = {}  # the level under each color, if that only draws lines and dots
        black_dots = 0
        for figure in figures:
            for bar, lines in figure.lines_on_bars.items():
                self._labels.update((line.color, bar.color, False) for line in lines if line.color and bar.color)
            for item in (*figure.objects, *figure.texts):
                color = item.series_color
                if item.kind == "text" and color not in figure.colors:
                    color = stand_in(item, figure.page)
                if color is None or color in figure.outline_colors:
                    continue
                is_wide = min(item.box[2] - item.box[0], item.box[3] - item.box[1]) > 2
                is_fill = item.kind in ("fill", "shading") and is_wide
                ground = figure.page.grounds.get(item)
                black_dots += color == BLACK and item.kind == "fill" and _is_round(item)
                if not is_gray(color) or (item.kind != "text" and ground is None):
                    areas[color][round(item.alpha, 2)] += item.area if is_fill else 2 * item.area**0.5 + 1
                    self._filled.update([color] * is_fill)
                under = WHITE if ground is None else ground.owner.series_color if ground.owner else ground.color
                is_thin = item.kind == "stroke" or min(item.box[2] - item.box[0], item.box[3] - item.box[1]) < THIN
                is_label = item.kind == "text" or ground is not None or (is_thin and item.has_color)
                if is_label and under is not None and not (is_gray(under) and is_gray(color)):
                    is_on_box = item.kind == "text" and not is_gray(under)
                    self._labels.add((stand_in(item, figure.page) if is_on_box else color, under, item.kind == "text"))
                if item.kind != "text" and item.has_color:
                    on_panel = figure.ground_level if is_thin else 255
                    self._panels[color] = max(self._panels.get(color, 0), on_panel)
        self._labels.update(label for label in labels if label[1] in areas)
        self._in_order = list(areas)
        totals = {color: sum(by_alpha.values()) for color, by_alpha in areas.items()}
        colors = [color for color in totals if not is_gray(color)]
        least = GRAY_SERIES * np.median([totals[color] for color in colors] or [0])
        grays = [one for one in self._filled if is_gray(one) and one != WHITE and totals[one] > least]
        grays.sort(key=lambda gray: (-totals[gray], gray))
        grays = grays[: max(1, MOST_SERIES - len(colors))]
        self.stored = sorted({*colors, *grays, *[BLACK] * (black_dots >= FEWEST_DOTS and BLACK in areas)})
        self.alphas = np.array([_usual_alpha(areas[color]) for color in self.stored])
        self._shares = [min(0.3, totals[color] / _PAGE) for color in self.stored]
        self.seen = 255 - self.alphas[:, None] * (255 - np.reshape(self.stored, (-1, 3)))

    @property
    def count(self) -> int:
        return sum(not is_gray(color) for color in self.stored)

    @cached_property
    def scales(self) -> tuple[Colormap, ...]:
        return colormap_tracing.find(self.seen[[not is_gray(color) for color in self.stored]].astype(np.float32))

    @cached_property
    def are_ramps(self) -> bool:
        """Whether nearly all were drawn in runs from light to dark, as the swatches of ordered scales are."""
        if not MOST_COLORS < self.count <= MOST_RAMP_COLORS:
            return False
        drawn = np.array([color for color in self._in_order if not is_gray(color)], np.float32)
        breaks = np.flatnonzero(np.linalg.norm(np.diff(lab_of(drawn), axis=0), axis=1) > 2 * CLEAR_COLOR_STEP) + 1
        runs = [run for run in np.split(drawn, breaks) if len(run) >= SHORTEST_RAMP]
        ordered = [run for run in runs if Colormap(run, np.linspace(0, 1, len(run))).kind == "ordered"]
        return sum(map(len, ordered)) > 0.8 * len(drawn)

    def merging(
        self, gray_of: Callable[[Color], float], least_gap: float
    ) -> Iterator[tuple[Color, Color, float, float]]:
        """Yields two colors or one and the paper, with their ΔE and their gap in L*. `gray_of` is encoded."""
        if self.are_ramps or (self.scales and self.scales[0].kind == "ordered"):
            return
        colors, places = [*self.stored, WHITE], lab_of(np.array([*self.seen, WHITE]))
        grays = np.append(1 - self.alphas * (1 - np.array([gray_of(color) for color in self.stored])), 1)
        lightness = lab.lightness_of_gray(grays)
        steps, gaps = np.linalg.norm(places[:, None] - places, axis=2), np.abs(lightness[:, None] - lightness)
        for first, second in np.argwhere(np.triu((steps >= CLEAR_COLOR_STEP) & (gaps < least_gap))).tolist():
            yield colors[first], colors[second], float(steps[first, second]), float(gaps[first, second])

    @cached_property
    def inks(self) -> list[Ink]:
        are_fills = [color in self._filled for color in self.stored]
        return [
            Ink(seen.astype(np.float32), max(share, 0.002) * is_fill, thinness=float(not is_fill), opacity=float(alpha))
            for seen, share, alpha, is_fill in zip(self.seen, self._shares, self.alphas, are_fills, strict=True)
        ]

    def fitted(self, strength: float, pins: tuple[Pin, ...]) -> dict[Color, float]:
        """Returns the encoded gray to store for each color, so that it looks as Auto would have it."""
        seen = dict(zip(self.stored, self.seen.astype(np.float32), strict=True))
        seen = {color: np.array(color, np.float32) for label in self._labels for color in label[:2]} | seen
        contacts = [
            Contact(seen[item], seen[ground], 1, is_text, PALE_MARK * (not is_text))
            for item, ground, is_text in sorted(self._labels)
        ]
        palette = Palette((*self.inks, Ink(np.array(WHITE, np.float32), 0.5, is_paper=True)), tuple(contacts))
        lightness = Fit(palette).ink_grays(strength, pins)[:-1].astype(float)
        panels = np.array([self._panels.get(color, 255) for color in self.stored]) / 255
        if (is_on := panels < 1).any():  # all of them give way, so that they keep their order
            room = ((lab.lightness_of_gray(panels) - ON_PANEL) / np.maximum(lightness, 1))[is_on].min()
            lightness[is_on] *= 1 - min(1, 2 * strength) * max(0, 1 - room)
        grays = lab.gray_of_lightness(lightness)
        stored: Array = np.clip(1 - (1 - grays) / self.alphas, 0, 1)
        return {color: float(gray) for color, gray in zip(self.stored, stored, strict=True) if not is_gray(color)}


def _is_round(item: PageObject) -> bool:
    """Whether it is small and just as wide as high, as a dot is and hardly a letter."""
    width, height = size_of(item.box)
    return 0 < width < THIN and abs(height / width - 1) < 0.02


def _usual_alpha(areas: dict[float, float]) -> float:
    usual = max(areas, key=areas.__getitem__)
    return max(0.02, max(areas) if usual < FAINT or len(areas) > 2 else usual)  # many alphas stand for values


def is_picture(figure: Figure, colors: FigureColors) -> bool:
    """Whether it is best fitted as it looks: a heat map with its colorbar, a lit surface, a photo in strips."""
    others = figure.images_and_shadings
    if not others and colors.are_ramps:
        return False
    if colors.count > MOST_COLORS or (colors.count > FEW + 2 and colors.scales and colors.scales[0].kind == "rainbow"):
        return True
    if any(item.kind == "shading" and _loses_color(item.resource.colors) for item in others):
        return True
    images = [item for item in others if item.kind == "image" and not item.resource.is_shadow]
    has_colorbar = any(map(is_slim, images)) and (len(others) > 1 or colors.count > FEW)
    has_colorbar |= lie_on_colorbar(figure, colors)
    has_strips = any(distance(first.box, second.box) < 0.5 for first, second in pairwise(images))
    return (has_colorbar or has_strips) and not all(item.resource.is_texture for item in images)


def lie_on_colorbar(figure: Figure, colors: FigureColors) -> bool:
    """Whether a colorbar has every color of the figure, which then stand for values however few they are."""
    bars = (item.resource for item in figure.images_and_shadings if item.kind == "image" and is_slim(item))
    own = [color for color in colors.stored if not is_gray(color)]
    return 1 < len(own) <= MOST_COLORS and any(all(bar.has_near(color, ON_BAR) for color in own) for bar in bars)


def stand_in(text: PageObject, page: Page) -> Color:
    """Returns the color by which a text holds back its ground. If it can make way, black or white do."""
    assert text.color is not None
    if not text.can_make_way:
        return text.color
    own, under = lab_of(np.array([text.color, page.ground_color(text)]))[:, 0] if text in page.grounds else (0, 1)
    return BLACK if own < under else WHITE


def _loses_color(colors: Array) -> bool:
    """Whether plain gray stands still along a shading, or turns back."""
    some = lab_of(255 * colors[:: len(colors) // 32 + 1])
    travel, lightness = np.linalg.norm(np.diff(some[:, 1:], axis=0), axis=1).sum(), some[:, 0]
    is_lost = step_back(lightness) > STEP_BACK or np.ptp(lightness) < 0.12 * travel
    return bool(travel > 3 * CLEAR_COLOR_STEP and is_lost)
