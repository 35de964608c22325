"""A figure's exact colors as the palette that Auto fits, and which of them print alike."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

import numpy as np

from ..analysis import colormap_tracing
from ..analysis.colormap import Colormap
from ..analysis.palette import Contact, Ink, Palette, lab_of
from ..catalog.parameters import Pin
from ..color import lab
from ..methods.auto.figure import Figure as Fit
from ..numerics.arrays import Array
from .figures import MOST_COLORS, Figure
from .marks import PAPER, Color, Mark, is_gray

CLEAR_STEP = 15.0  # ΔE
FAINT = 0.3  # a color that is more transparent than this is judged where it is opaque, if it is anywhere
GRAY_SERIES = 0.25  # of the typical color's area, for a gray fill to be a series too
MOST_SERIES = 11  # beyond that, the colors could not be kept from each other for keeping from the grays
SHORTEST_RAMP, MOST_RAMP_COLORS = 6, 2000
_PAGE = 250_000.0  # square points that an ink's share is of


class Colors:
    """Each counts as it looks on the paper, at the alpha that most of it has."""

    def __init__(self, figures: Iterable[Figure]) -> None:
        areas: dict[Color, dict[float, float]] = defaultdict(lambda: defaultdict(float))  # at each alpha
        self._filled: set[Color] = set()
        self._labels: set[tuple[Color, Color, bool]] = set()  # the text, its ground, and whether it surely is text
        for figure in figures:
            for mark in (*figure.marks, *figure.texts):
                if (color := mark.series_color) is None:
                    continue
                is_wide = min(mark.box[2] - mark.box[0], mark.box[3] - mark.box[1]) > 2
                is_fill = mark.kind in ("fill", "gradient") and is_wide
                if mark.has_color or (mark.kind != "text" and mark.ground is None):
                    areas[color][round(mark.alpha, 2)] += mark.area if is_fill else 2 * mark.area**0.5 + 1
                    self._filled.update([color] * is_fill)
                ground = PAPER if mark.ground is None else mark.ground.series_color
                is_label = mark.kind == "text" or mark.ground is not None
                if is_label and ground is not None and not (is_gray(ground) and is_gray(color)):
                    self._labels.add((color, ground, mark.kind == "text"))
        self._in_order = list(areas)
        totals = {color: sum(by_alpha.values()) for color, by_alpha in areas.items()}
        colors = [color for color in totals if not is_gray(color)]
        least = GRAY_SERIES * np.median([totals[color] for color in colors] or [0])
        grays = [one for one in self._filled if is_gray(one) and one != PAPER and totals[one] > least]
        grays.sort(key=lambda gray: (-totals[gray], gray))
        self.stored = sorted(colors + grays[: max(1, MOST_SERIES - len(colors))])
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
        breaks = np.flatnonzero(np.linalg.norm(np.diff(lab_of(drawn), axis=0), axis=1) > 2 * CLEAR_STEP) + 1
        runs = [run for run in np.split(drawn, breaks) if len(run) >= SHORTEST_RAMP]
        ordered = [run for run in runs if Colormap(run, np.linspace(0, 1, len(run))).kind == "ordered"]
        return sum(map(len, ordered)) > 0.8 * len(drawn)

    def merging(
        self, gray_of: Callable[[Color], float], least_gap: float
    ) -> Iterator[tuple[Color, Color, float, float]]:
        """Two colors or one and the paper, with their ΔE and their gap in L*. `gray_of` gives an encoded gray."""
        if self.are_ramps or (self.scales and self.scales[0].kind == "ordered"):
            return
        colors, places = [*self.stored, PAPER], lab_of(np.array([*self.seen, PAPER]))
        grays = np.append(1 - self.alphas * (1 - np.array([gray_of(color) for color in self.stored])), 1)
        lightness = lab.lightness_of_gray(grays)
        steps, gaps = np.linalg.norm(places[:, None] - places, axis=2), np.abs(lightness[:, None] - lightness)
        for first, second in np.argwhere(np.triu((steps >= CLEAR_STEP) & (gaps < least_gap))).tolist():
            yield colors[first], colors[second], float(steps[first, second]), float(gaps[first, second])

    @cached_property
    def inks(self) -> list[Ink]:
        are_fills = [color in self._filled for color in self.stored]
        return [
            Ink(seen.astype(np.float32), max(share, 0.002) * is_fill, thinness=float(not is_fill), opacity=float(alpha))
            for seen, share, alpha, is_fill in zip(self.seen, self._shares, self.alphas, are_fills, strict=True)
        ]

    def fitted(self, strength: float, pins: tuple[Pin, ...]) -> dict[Color, float]:
        """The encoded gray to store for each color, so that it looks as Auto would have it."""
        seen = dict(zip(self.stored, self.seen.astype(np.float32), strict=True))
        seen = {color: np.array(color, np.float32) for label in self._labels for color in label[:2]} | seen
        contacts = [Contact(seen[mark], seen[ground], text=is_text) for mark, ground, is_text in sorted(self._labels)]
        palette = Palette((*self.inks, Ink(np.array(PAPER, np.float32), 0.5, is_paper=True)), tuple(contacts))
        grays = lab.gray_of_lightness(Fit(palette).ink_grays(strength, pins)[:-1].astype(float))
        stored: Array = np.clip(1 - (1 - grays) / self.alphas, 0, 1)
        return {color: float(gray) for color, gray in zip(self.stored, stored, strict=True) if not is_gray(color)}


def _usual_alpha(areas: dict[float, float]) -> float:
    usual = max(areas, key=areas.__getitem__)
    return max(0.02, max(areas) if usual < FAINT or len(areas) > 2 else usual)  # many alphas stand for values


def ground_of(text: Mark) -> Color | None:
    """As it looks. None, on an image or a gradient."""
    ground = text.ground
    if ground is None or ground.color is None:
        return PAPER if ground is None else None
    red, green, blue = (round(255 - ground.alpha * (255 - level)) for level in ground.color)
    return red, green, blue
