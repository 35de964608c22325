"""A color transform is how one part of a document is converted: the whole, a figure, an image or a soft mask."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..catalog.parameters import Pin, Settings
from ..color import lab, srgb
from ..core.mapping import GrayFunction, Mapping
from ..core.recoloring import recolored
from ..methods import auto
from ..methods.auto.pins import pinned
from ..numerics import blas, progress
from ..numerics.arrays import Array
from ..numerics.picture import Picture
from .objects import Color, is_gray

_LUMINOSITY = np.array([0.3, 0.59, 0.11], np.float32)  # as a PDF viewer takes it for a mask
_MOST_ANCHORS = 40
_KEPT_SHADING = 0.4
_LEAST_GAP, _ROOM = 0.06, (0.15, 0.92)  # encoded grays


@dataclass(eq=False)
class ColorTransform:
    """A mapping, but for the flat colors that have been given `grays` of their own. Grays are encoded, from 0 to 1."""

    mapping: Mapping
    keeps_color: bool = False
    grays: dict[Color, float] = field(default_factory=dict)
    bending: float = 1.0  # how far shadings follow those grays
    has_ramp: bool = False  # the mapping turns a color scale into one

    def __post_init__(self) -> None:
        self._known = dict(self.grays)

    def prepare(self, colors: set[Color]) -> None:
        """Works out these colors' grays. Many at once take hardly longer than one."""
        if new := [color for color in colors if color not in self._known]:
            grays = self.mapping.apply_to_pixels(np.array([new], np.float32) / 255)[0].tolist()
            self._known.update(
                (color, color[1] / 255 if is_gray(color) else gray) for color, gray in zip(new, grays, strict=True)
            )

    def gray(self, color: Color) -> float:
        if color not in self._known:
            self.prepare({color})
        return self._known[color]

    def value(self, color: Color) -> tuple[float, ...]:
        """Returns what is written for a flat color: a gray, or red, green and blue."""
        gray = self.gray(color)
        if not self.keeps_color or is_gray(color):
            return (gray,)
        return tuple(recolored(np.array([[color]], np.float32) / 255, np.array([[gray]], np.float32))[0, 0].tolist())

    def pixels(self, colors: Array) -> Array:
        """Returns the (H, W) grays of (H, W, 3) colors, or their new colors."""
        grays = self.smooth.apply_to_pixels(colors)
        return recolored(colors, grays) if self.keeps_color else grays

    def shading(self, colors: Array, tint: Color | None) -> Array:
        """Converts (n, 3) colors. A shading that stands for a series goes around that gray, less far than it did."""
        if tint is None or tint not in self.grays:
            return self.pixels(colors[None]).reshape(len(colors), -1)
        shades = srgb.ordinary_gray(colors) - srgb.ordinary_gray(np.array([tint], np.float32) / 255)
        grays = np.clip(self.gray(tint) + (1 - self.bending * (1 - _KEPT_SHADING)) * shades, 0, 1)[None]
        return (recolored(colors[None], grays) if self.keeps_color else grays).reshape(len(colors), -1)

    @cached_property
    def smooth(self) -> Mapping:
        """The mapping for shadings and images, which must meet the flat colors beside them."""
        if not self.grays:
            return self.mapping
        bent = pinned(self.mapping.function, as_pins(self.grays)[:_MOST_ANCHORS])
        return self.mapping.with_function(_between(bent, self.mapping.function, 1 - self.bending))

    def with_grays(self, grays: dict[Color, float]) -> ColorTransform:
        return replace(self, grays=grays)

    def given_back(self, shares: dict[Color | None, float], safe: ColorTransform) -> ColorTransform:
        """Returns it with these colors so far on their way to the safe grays. None stands for all without a gray."""
        grays = {one: gray + shares.get(one, 0) * (safe.gray(one) - gray) for one, gray in self.grays.items()}
        rest, mapping = shares.get(None, 0), self.mapping
        if rest and mapping is not safe.mapping:
            mapping = mapping.with_function(_between(mapping.function, safe.mapping.function, rest))
        return replace(self, mapping=mapping, grays=grays, bending=self.bending * (1 - rest))

    def respaced(self, earlier: dict[Color, float]) -> ColorTransform:
        """Returns it with these colors in their earlier order and apart again, on the side that they gave way to."""
        way = np.sign(sum(self.grays[color] - gray for color, gray in earlier.items()))
        order, grays = sorted(earlier, key=lambda color: way * earlier[color]), dict(self.grays)
        for first, second in pairwise(order) if way else ():
            wanted = grays[first] + way * min(_LEAST_GAP, abs(earlier[second] - earlier[first]))
            if way * (wanted - grays[second]) > 0 and _ROOM[0] <= wanted <= _ROOM[1]:
                grays[second] = float(wanted)
        return self if grays == self.grays else self.with_grays(grays)


def ordinary(settings: Settings | None = None, keeps_color: bool = False) -> ColorTransform:
    """Returns plain gray, with Auto's hue sliders and pins on top."""
    plain = Mapping(srgb.ordinary_gray, keeps_neutrals=True)
    return ColorTransform(auto.steer(plain, settings) if settings else plain, keeps_color)


def steered(grays: dict[Color, float], settings: Settings) -> dict[Color, float]:
    """Returns the grays with Auto's hue sliders and pins on top."""
    if not grays:
        return {}

    def exact(pixels: Array) -> Array:
        both = zip(np.rint(255 * pixels).astype(int).tolist(), srgb.ordinary_gray(pixels), strict=True)
        return np.array([grays.get((red, green, blue), plain) for (red, green, blue), plain in both])

    found = auto.steer(Mapping(exact), settings).apply_to_pixels(np.array([list(grays)], np.float32) / 255)
    return dict(zip(grays, found[0].tolist(), strict=True))


def learned(pixels: Array, settings: Settings, keeps_color: bool, anchors: dict[Color, float]) -> ColorTransform:
    """Returns what Auto makes of a picture. Its other colors make room for the anchors, which have their grays."""
    picture = Picture.of(pixels).visible
    if picture is None:
        return ordinary(settings, keeps_color)
    with progress.listening(lambda fraction: None), blas.one_thread():
        sample = auto.sample(picture, settings)
        mapping = auto.fit(sample, settings)
        if anchors:
            retreat = sample.verified(settings["strength"], (*settings["pins"], *as_pins(anchors)))
            mapping = mapping.with_function(retreat.gray_function())
    has_ramp = any((grays != colormap.lab[:, 0]).any() for colormap, grays in sample.ramps)
    return ColorTransform(auto.steer(mapping, settings), keeps_color, anchors, has_ramp=has_ramp)


def for_masks() -> ColorTransform:
    return ColorTransform(Mapping(lambda pixels: np.einsum("c,cn->n", _LUMINOSITY, srgb.encoded_planes(pixels))))


def as_pins(grays: dict[Color, float]) -> tuple[Pin, ...]:
    lightness = lab.lightness_of_gray(np.array(list(grays.values()), float)).tolist()
    return tuple(((r / 255, g / 255, b / 255), own) for (r, g, b), own in zip(grays, lightness, strict=True))


def _between(start: GrayFunction, end: GrayFunction, share: float) -> GrayFunction:
    if not share:
        return start
    return lambda pixels: (1 - share) * np.clip(start(pixels), 0, 1) + share * end(pixels)
