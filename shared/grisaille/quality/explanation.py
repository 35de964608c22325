"""What Auto found in a picture, which gray each color got, and what held it back."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..analysis.colormap import Colormap
from ..analysis.palette import LIKELY, MINOR, Ink, lab_of
from ..catalog.parameters import Color, Settings
from ..color import lab, srgb
from ..core.mapping import Mapping
from ..methods import auto as method
from ..methods.auto.figure import ramps
from ..methods.auto.figure.constraints import Reason
from ..numerics.arrays import Array
from ..numerics.picture import Picture
from .lost_contrast import LEAST_GRAY_STEP
from .lost_edges import CLEAR_COLOR_STEP, color_of


class Verdict(Enum):
    """What Auto did with a colormap, or why it left it alone."""

    RAMP = auto()
    ORDERED = auto()
    DIVERGING = auto()
    CYCLIC = auto()
    NO_ROOM = auto()  # text or another colormap needs its grays
    REJECTED = auto()  # by verification


class ColorChoice(NamedTuple):
    ink: Ink
    gray: float  # L*, as it looks on the paper
    reason: Reason | None = None
    given_back: float = 0.0  # of its change, to verification
    is_pinned: bool = False

    @property
    def color(self) -> Color:
        """The ink's color as it is stored, and so as a pin names it."""
        return color_of(self.ink.stored_color / 255)

    @property
    def plain(self) -> float:
        return _on_paper(self.ink, float(srgb.ordinary_gray(self.ink.stored_color[None] / 255)[0]))


class ScaleChoice(NamedTuple):
    colormap: Colormap
    grays: Array  # the L* of its colors
    verdict: Verdict


class PhotoChoice(NamedTuple):
    share: float  # of the picture
    change: float  # in L*, on average
    given_back: float


@dataclass(frozen=True, eq=False)
class Explanation:
    picture: Picture
    mapping: Mapping
    colors: list[ColorChoice] = field(default_factory=list)
    scales: list[ScaleChoice] = field(default_factory=list)
    photo: PhotoChoice | None = None
    place: str = ""  # in a document

    @property
    def still_alike(self) -> list[tuple[ColorChoice, ColorChoice]]:
        """The series that clearly differ in color, and not in gray."""
        pairs = combinations((one for one in self.colors if one.ink.confidence >= LIKELY), 2)
        return [
            (first, second)
            for first, second in pairs
            if abs(first.gray - second.gray) < LEAST_GRAY_STEP
            and np.linalg.norm(lab_of(first.ink.color) - lab_of(second.ink.color)) >= CLEAR_COLOR_STEP
        ]


def explain(pictures: Iterable[Picture], settings: Settings) -> Explanation:
    """Returns the explanation of the one mapping that Auto fits to all the pictures. The first stands for them."""
    first, sample = None, None
    for picture in pictures:
        first = first or picture
        if picture.visible is not None:
            own = method.sample(picture.visible, settings)
            sample = own if sample is None else sample.merged(own)
    assert first is not None
    if sample is None:
        return Explanation(first, Mapping(srgb.ordinary_gray))
    mapping = method.steer(method.fit(sample, settings), settings)
    scales = [
        ScaleChoice(colormap, _lightness(mapping, colormap.colors), _verdict(colormap, grays, sample))
        for colormap, grays in sample.ramps
        if colormap.confidence >= LIKELY
    ]
    return Explanation(first, mapping, _colors(sample, mapping, settings), scales, _photo(sample, mapping, settings))


def choice(ink: Ink, gray: float) -> ColorChoice:
    """Returns an ink's `ColorChoice`, from the encoded gray that is stored for it."""
    return ColorChoice(ink, _on_paper(ink, gray))


def _colors(sample: method.Sample, mapping: Mapping, settings: Settings) -> list[ColorChoice]:
    """Returns the choice for each of a figure's inks, from light to dark. A photo's flat grays are left out."""
    if not sample.analysis.is_figure:
        return []
    figure, strength, pins = sample.figure, settings["strength"], settings["pins"]
    stored = np.rint([ink.stored_color for ink in figure.palette.inks]).astype(np.float32).reshape(-1, 3) / 255
    reasons, pinned = figure.reasons(figure.ink_grays(strength, pins)), figure.pinned(pins)
    grays, shares = mapping.apply_to_pixels(stored[None])[0], sample.verified(strength, pins).share(stored)
    found = [
        ColorChoice(ink, _on_paper(ink, grays[place]), reasons[place], float(shares[place]), place in pinned)
        for place, ink in enumerate(figure.palette.inks)
        if ink.confidence >= (MINOR if ink.is_movable else LIKELY)
    ]
    return sorted({one.color: one for one in found}.values(), key=lambda one: -one.gray)


def _photo(sample: method.Sample, mapping: Mapping, settings: Settings) -> PhotoChoice | None:
    photo = sample.analysis.photo
    if photo.confidence < MINOR:
        return None
    change = np.abs(_lightness(mapping, photo.colors) - lab_of(photo.colors)[:, 0]).mean()
    given_back = sample.verified(settings["strength"], settings["pins"]).share(photo.colors / 255).mean()
    return PhotoChoice(photo.share, float(change), float(given_back))


def _verdict(colormap: Colormap, grays: Array, sample: method.Sample) -> Verdict:
    if (grays != colormap.lab[:, 0]).any():
        return Verdict.RAMP
    if colormap.kind not in ("rainbow", None) and not colormap.is_stepped:
        return Verdict[str(colormap.kind).upper()]
    others = [other for other in sample.analysis.colormaps if other is not colormap]
    return Verdict.REJECTED if ramps.candidates(colormap, others, sample.analysis.palette) else Verdict.NO_ROOM


def _lightness(mapping: Mapping, colors: Array) -> Array:
    return lab.lightness_of_gray(mapping.apply_to_pixels(colors[None].astype(np.float32) / 255)[0])


def _on_paper(ink: Ink, gray: float) -> float:
    return float(lab.lightness_of_gray(np.array([1 - ink.opacity * (1 - gray)]))[0])
