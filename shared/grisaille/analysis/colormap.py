"""A colormap: colors in the order of the values that they stand for."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from ..numerics.arrays import Array
from ..numerics.segments import channel_range, distance_to_path
from .palette import lab_of

Kind = Literal["ordered", "diverging", "rainbow", "cyclic"]

MOST_COLORMAPS = 10
STEP_BACK = 7.0  # L* that an ordered one may seem to fall, through noise
LEAST_RISE = 0.16  # L* for each ΔE along an ordered one; viridis has twice that
LEAST_RANGE = 20  # L*
PALE_CHROMA = 13  # of a diverging one's middle; the pale yellow of Spectral has over 30
PALE_LIGHTNESS = 75  # two glows on black are no colormap
LEAST_HUE_TRAVEL = np.radians(80)
LEAST_BEND = 50  # levels from the straight way between its ends; less is a blend of two colors
ON_COLORMAP = 16  # levels
TINTED = 5  # levels between channels


@dataclass(frozen=True, eq=False)
class Colormap:
    colors: Array  # from the lowest value to the highest
    values: Array  # rising from 0 to 1
    confidence: float = 1.0
    name: str = ""  # if it is a well-known one
    is_stepped: bool = False  # its colors are all that it has
    is_shaded: bool = False  # as on a relief or a lit surface

    @cached_property
    def lab(self) -> Array:
        return lab_of(self.colors)

    @cached_property
    def length(self) -> float:
        """The length of its path through Lab, in ΔE."""
        return float(np.linalg.norm(np.diff(self.lab, axis=0), axis=1).sum())

    @cached_property
    def kind(self) -> Kind | None:
        """The kind of colormap that it is, or None if it fits none.

        Viridis is ordered, and its plain gray can be read. RdBu diverges from a gray. Jet is a rainbow.
        """
        lightness = self.lab[:, 0]
        back = step_back(lightness)
        if back <= STEP_BACK and np.ptp(lightness) >= max(LEAST_RANGE, LEAST_RISE * self.length):
            return "ordered"
        tints = self.lab[:, 1] + 1j * self.lab[:, 2]
        colored = np.flatnonzero(np.abs(tints) > 1.5 * PALE_CHROMA)
        if len(colored) < 2:
            return None
        tints = tints[colored[0] : colored[-1] + 1]  # it may end in black or white
        if np.abs(tints[:-1] + np.linspace(0, 1, 9)[:, None] * np.diff(tints)).min() < PALE_CHROMA:
            return "diverging" if back > STEP_BACK and lightness.max() > PALE_LIGHTNESS else None
        travel = abs(np.angle(tints[1:] / tints[:-1]).sum())
        if travel < LEAST_HUE_TRAVEL or distance_to_path(self.colors, self.colors[[0, -1]]).max() < LEAST_BEND:
            return None
        return "cyclic" if travel > np.radians(335) else "rainbow"

    def distance(self, colors: Array) -> Array:
        """Returns the distance of each of (n, 3) colors from its path, in levels."""
        if self.is_shaded:
            return distance_to_path(unshaded(colors), unshaded(self.colors))
        return distance_to_path(colors, self.colors)


Colormaps = tuple[Colormap, ...]


def step_back(lightness: Array) -> float:
    """The furthest that a run of L* falls back, in whichever direction it does so less."""
    return float(min((np.maximum.accumulate(one) - one).max() for one in (lightness, -lightness)))


def unshaded(colors: Array) -> Array:
    """Each color at its brightest."""
    return colors * (255 / np.maximum(colors.max(axis=-1, keepdims=True), 1))


def distance_to_colormaps(colors: Array, colormaps: Iterable[Colormap]) -> Array:
    """Returns the distance of each of (n, 3) colors from the nearest colormap, in levels.

    A gray is infinitely far, since paper and text have their own grays.
    """
    distances = np.min([np.full(len(colors), np.inf), *(one.distance(colors) for one in colormaps)], axis=0)
    return np.where(channel_range(colors) > TINTED, distances, np.inf)


def without_doubles(colormaps: Iterable[Colormap]) -> Colormaps:
    """Returns the colormaps, longest first, without those that are part of a longer one."""
    kept: list[Colormap] = []
    for colormap in sorted(colormaps, key=lambda one: -round(one.length, -1)):
        if not any(np.quantile(longer.distance(colormap.colors), 0.8) <= ON_COLORMAP for longer in kept):
            kept.append(colormap)
    return tuple(kept[:MOST_COLORMAPS])
