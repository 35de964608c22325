"""Auto: analyzes the picture, fits one mapping to all that it holds, and verifies that against its pixels.

`figure` chooses grays for flat colors and colormaps. `photo` fits a smooth correction to everything else.
`verification` finds harm, and `retreat` takes it back. The user's `mixer` and `pins` come on top.
"""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from functools import cached_property, partial

import numpy as np

from ...analysis import MOST_PIXELS, Analysis, analyze
from ...analysis.colormap import ON_COLORMAP, Colormap
from ...analysis.palette import LIKELY, MINOR
from ...catalog.parameters import Pin, Settings
from ...color import srgb
from ...core.mapping import GrayFunction, Mapping
from ...numerics.arrays import Array
from ...numerics.bands import core_count
from ...numerics.paper import Grid
from ...numerics.picture import Picture
from ...numerics.segments import channel_range
from ..interface import Algorithm, Learning
from .figure import Figure, interpolation, ramps
from .figure.ramps import Ramp
from .mixer import mixed
from .photo import Photo
from .photo.samples import Samples
from .pins import pinned, require_clear
from .retreat import Retreat
from .verification import MARGIN, Triples

RAMP_EXCESS = 2.0  # times the harm that is allowed otherwise: a rainbow in plain gray misstates its data
CLEARLY_LESS = 0.3  # of that harm, for which a later candidate is preferred
VIVID = 0.19  # of saturation; less may be what JPEG bled from a colormap
IN_FIGURE = 0.6  # of a photo's change is left out among axes and words, where its colors may well be data


class Sample:
    """What Auto keeps of a picture: its analysis, triples to verify with, and samples of its photo.

    The fits do not depend on the settings, so they are made once and kept with what they were made from.
    """

    def __init__(self, analysis: Analysis, triples: Triples, photo_samples: Samples | None) -> None:
        self.analysis, self.triples, self._photo_samples = analysis, triples, photo_samples
        self._last: tuple[object, Retreat] | None = None

    def merged(self, other: Sample) -> Sample:
        own, others = self._photo_samples, other._photo_samples
        photo_samples = own.merged(others) if own and others else own or others
        return Sample(self.analysis.merged(other.analysis), self.triples.merged(other.triples), photo_samples)

    @cached_property
    def photo(self) -> Photo | None:
        return Photo(self._photo_samples, self.triples) if self._photo_samples else None

    @cached_property
    def ramps(self) -> list[Ramp]:
        """The grays along each colormap. Part of a ramp would misstate the data, so one that does harm goes whole."""
        found = [(colormap, colormap.lab[:, 0]) for colormap in self.analysis.colormaps]
        for place in range(len(found)):
            found[place] = self._best_ramp(found[place], [*found[:place], *found[place + 1 :]])
        return found

    @cached_property
    def figure(self) -> Figure:
        return Figure(self.analysis.palette, self.ramps, self.analysis.photo)

    def verified(self, strength: float, pins: tuple[Pin, ...]) -> Retreat:
        """Returns the fit for this strength and these pins, taken back where it does harm.

        The last one is kept, with what it has computed, since a hue slider does not change it.
        """
        key = strength, pins if self.analysis.is_figure else ()
        if self._last is None or self._last[0] != key:
            self._last = key, self._verified(*key)
        return self._last[1]

    def _best_ramp(self, best: Ramp, others: list[Ramp]) -> Ramp:
        """The first candidate that passes, or the least harmful of those that run its way, or else plain lightness."""
        colormap, palette, way = best[0], self.analysis.palette, 0
        least = 1.0 if colormap.is_shaded else RAMP_EXCESS  # a lit surface's plain gray does show its shape
        candidates = ramps.candidates(colormap, [other for other, _ in others], palette)
        if not candidates:
            return best
        is_data = self.triples.where(partial(_lie_on, colormap))
        for grays in candidates:
            rise = grays[-1] - grays[0]
            if way * rise < 0:
                continue
            figure = Figure(palette, [*others, (colormap, grays)], self.analysis.photo)
            tried = self.triples.lightness(self.triples.grays(self._with_photo(figure, figure.ink_grays(0), 1, 0)))
            if self.triples.has_cliff(tried):  # a shorter ramp would only lower it
                if way:
                    break
                way = -rise
                continue
            excess = self.triples.ramp_harm(tried, is_data, self.analysis.photo.confidence > LIKELY).excess
            if excess < least:
                best, least, way = (colormap, grays), excess - CLEARLY_LESS, rise
            if excess <= MARGIN:
                break
        return best

    def _verified(self, strength: float, pins: tuple[Pin, ...]) -> Retreat:
        if not self.analysis.is_figure or not (strength or pins):
            return Retreat(self.triples, self._photo_gray(strength), srgb.ordinary_gray, is_photo=True)
        figure, share = self.figure.with_room_for(pins), min(1.0, 2 * strength)
        fitted = self._with_photo(figure, figure.ink_grays(strength, pins), share, strength)
        safe = self._with_photo(figure, figure.ink_grays(0, pins), share, 0)
        return Retreat(self.triples, fitted, safe)

    def _photo_gray(self, strength: float) -> GrayFunction:
        if self.photo is None or not strength:
            return srgb.ordinary_gray
        restraint = IN_FIGURE * self.analysis.palette.print_confidence
        return self.photo.gray_function(strength, self.analysis.photo.confidence * (1 - restraint))

    def _with_photo(self, figure: Figure, grays: Array, share: float, strength: float) -> GrayFunction:
        photo_gray = self._photo_gray(strength)

        def photo_change(colors: Array) -> Array:
            return photo_gray(colors / np.float32(255)) - interpolation.plain(colors)

        line_art = min(1, 2 * strength) * figure.palette.line_art
        return figure.gray_function(grays, share, photo_change if self.photo else None, line_art)

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_last": None}


def _lie_on(colormap: Colormap, colors: Array) -> Array:
    return (colormap.distance(colors) <= 2 * ON_COLORMAP) & (channel_range(colors) > VIVID * colors.max(axis=1))


def sample(picture: Picture, settings: Settings) -> Sample:
    grid = Grid(picture, MOST_PIXELS)
    if grid.stride == 1 or core_count() == 1:
        analysis, triples = analyze(picture, grid), Triples.of(picture, grid)
        photo_samples = Samples.of(picture) if analysis.photo.confidence else None
    else:
        with ThreadPoolExecutor(1) as second_core:  # a large picture is sampled meanwhile, in case it holds a photo
            sampling = second_core.submit(lambda: (Triples.of(picture, grid), Samples.of(picture)))
            analysis = analyze(picture, grid)
        triples, photo_samples = sampling.result()
    if analysis.is_figure:  # a photo's correction is smooth by itself
        triples = triples.joined(Triples.in_gradients(picture, grid))
    return Sample(analysis, triples, photo_samples if analysis.photo.confidence else None)


def fit(sample: Sample, settings: Settings) -> Mapping:
    gray = sample.verified(settings["strength"], settings["pins"]).gray_function()
    if sample.analysis.photo.confidence > LIKELY:
        require_clear(mixed(gray, settings), settings["pins"])
    inks = [ink for ink in sample.analysis.palette.series if ink.confidence >= MINOR]
    series = [np.rint(ink.stored_color).astype(float) / 255 for ink in inks]
    return Mapping(gray, keeps_neutrals=True, series=series, analysis=sample.analysis)


def steer(fitted: Mapping, settings: Settings) -> Mapping:
    return fitted.with_function(pinned(mixed(fitted.function, settings), settings["pins"]))


ALGORITHM = Algorithm(Learning(sample, fit, steer=steer))
