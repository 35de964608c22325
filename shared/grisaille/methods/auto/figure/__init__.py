"""Auto for figures: from a palette and colormaps, whether found in pixels or known, to a mapping."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

import numpy as np

from ....analysis.palette import Palette, lab_of
from ....analysis.photos import PhotoColors
from ....catalog.parameters import Pin
from ....color import lab, srgb
from ....core.mapping import GrayFunction
from ....numerics.arrays import Array
from ....numerics.fast_math import smoothstep
from ....numerics.lattice import LazyLattice
from ....numerics.segments import channel_range, chebyshev_distance
from ..strength import between
from . import interpolation, ramps, segments
from .assignment import Assignment
from .constraints import Reason
from .interpolation import Change, PhotoPart, Segment, plain
from .ramps import Ramp

WISHED_RANGE, BOLDEST_RANGE = 66.0, 100.0  # L* for the series to share
NODES = 65
PINNED_INK = 26  # levels from a pin's color, since a thin line's ink is found too pale
GRAY_FADE = 6  # levels between channels, within which the change fades to exactly 0
PAPER_WHITE, PAPER_SMUDGE = 246 / 255, 6 / 255  # what is lighter than the first may darken by the second
SMUDGE_SLOPE = 3.0
BLED = 28, 68  # levels between channels; a pale yellow with more is an ink
IN_PHOTO = 7  # how much faster a doubtful ink gives way beside a photo, whose gradients it would notch
PHOTO_RELUCTANCE = 2000.0  # against moving an ink whose color a photo on the page shares


class Figure:
    def __init__(self, palette: Palette, chosen: Sequence[Ramp] = (), photo: PhotoColors | None = None) -> None:
        self.palette, self._ramps, self._photo = palette, chosen, photo or PhotoColors()
        self._colors = np.array([ink.stored_color for ink in palette.inks], np.float32).reshape(-1, 3)
        self._opacities = np.array([ink.opacity for ink in palette.inks])
        self._is_remade = any((grays != colormap.lab[:, 0]).any() for colormap, grays in chosen)
        reluctance = PHOTO_RELUCTANCE * self._photo.density(palette.colors)
        self._assignment = Assignment(palette, reluctance) if palette.series else None

    def ink_grays(self, strength: float, pins: tuple[Pin, ...] = ()) -> Array:
        """Returns the gray of each ink in L*, as it looks on the paper."""
        if self._assignment is None:
            return lab.lightness(self.palette.colors / 255).astype(float)
        own, pinned = self._assignment.lightness.copy(), self.pinned(pins)
        own[list(pinned)] = list(pinned.values())
        default = cache(lambda: self._assign(WISHED_RANGE, pinned, None))
        return between(strength, own, default, lambda: self._assign(BOLDEST_RANGE, pinned, default()))

    def with_room_for(self, pins: tuple[Pin, ...]) -> Figure:
        """The figure in which a ramp's other steps give way to the pinned ones."""
        if not pins or not any(colormap.is_stepped for colormap, _ in self._ramps):
            return self
        moved = [(one, ramps.around_pins(one, grays, pins) if one.is_stepped else grays) for one, grays in self._ramps]
        return Figure(self.palette, moved, self._photo)

    def reasons(self, grays: Array) -> list[Reason | None]:
        """What held each ink back."""
        return self._assignment.reasons(grays) if self._assignment else [None] * len(grays)

    def gray_function(
        self, grays: Array, share: float, photo: Change | None = None, line_art: float = 0
    ) -> GrayFunction:
        """Returns the function from pixels to encoded grays that gives the inks the L* in `grays`.

        Below the default strength, only a `share` is left of what is done to a colormap. Colors that are no ink
        get `line_art` times their emphasis.
        """
        if photo is None and not line_art and not self._is_remade and np.allclose(grays, self.ink_grays(0)):
            return srgb.ordinary_gray
        photo_part = None if photo is None else PhotoPart(self._photo, photo, [one for one, _ in self._ramps])
        change = interpolation.change(self._segments(grays, share), photo_part, share, line_art)

        def at_nodes(nodes: Array) -> Array:
            colors = nodes * np.float32(255 / (NODES - 1))
            changes = change(colors)
            return changes + self.palette.noise * np.maximum(-_most_darkening(colors) - changes, 0)

        table = LazyLattice(NODES, at_nodes)

        def gray(pixels: Array) -> Array:
            planes = srgb.encoded_planes(pixels)
            fade = np.minimum(channel_range(planes.T) * (255 / GRAY_FADE), 1)
            return srgb.ordinary_gray(pixels) + fade * table(*planes * (NODES - 1))

        return gray

    def pinned(self, pins: tuple[Pin, ...]) -> dict[int, float]:
        """Returns the L* on paper of each pinned ink, by its index in the palette."""
        pinned, places = {}, [place for place, ink in enumerate(self.palette.inks) if ink.is_movable]
        for color, lightness in pins if places else ():
            distances = chebyshev_distance(self._colors[places], 255 * np.array(color))
            if distances.min() <= PINNED_INK:
                place = places[distances.argmin()]
                seen = 1 - self._opacities[place] * (1 - _encoded(np.array([lightness])))
                paler = np.subtract(*lab_of(np.array([self._colors[place], 255 * np.array(color)]))[:, 0])
                pinned[place] = float(lab.lightness_of_gray(seen)[0] + paler)
        return pinned

    def _assign(self, wished_range: float, pinned: dict[int, float], order: Array | None) -> Array:
        assert self._assignment is not None
        grays, standing = self._assignment.of_series(wished_range, pinned, order), self._assignment.standing.copy()
        standing[list(pinned)] = 1
        own = np.where(self._assignment.is_movable, np.minimum(4 * standing, 1), 1)
        if (own < 1).any():  # an overlap or a tint starts from where the series carry it
            change = interpolation.change(self._segments(grays, 1, own**4), line_art=self.palette.line_art)
            carried = plain(self._colors) + change(self._colors)
            grays += (1 - own) * (lab.lightness_of_gray(1 - self._opacities * (1 - np.clip(carried, 0, 1))) - grays)
        return self._assignment.of_all(grays, pinned)

    def _segments(self, grays: Array, share: float, weights: Array | None = None) -> list[Segment]:
        if weights is None:
            weights = self._assignment.presence if self._assignment else np.ones(len(grays))
            weights = weights ** (1 + IN_PHOTO * self._photo.confidence)
        stops = list(zip(self._colors, 1 - (1 - _encoded(grays)) / self._opacities, strict=True))
        found = [*segments.of_inks(self.palette, stops, weights), *segments.of_blends(self.palette, stops, weights)]
        for colormap, ramp in self._ramps:
            own = colormap.lab[:, 0]
            found += segments.of_ramp(colormap, own + share * (ramp - own), self.palette.paper)
        return [segment for segment in found if segment.weight > 0]


def _encoded(lightness: Array) -> Array:
    return lab.gray_of_lightness(np.array(lightness, np.float64))


def _most_darkening(colors: Array) -> Array:
    """Returns how far the encoded gray of each of (n, 3) levels may darken.

    JPEG bleeds a line's color onto the paper beside it, which must not turn into a smudge.
    """
    return (
        PAPER_SMUDGE
        + SMUDGE_SLOPE * np.maximum(PAPER_WHITE - plain(colors), 0)
        + 0.6 * smoothstep(channel_range(colors), *BLED)
    )
