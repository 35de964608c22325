"""Gooch, Olsen, Tumblin and Gooch 2005: Color2Gray.

Both solvers find g - L, the change of lightness, from δ - ΔL, the change of each pair's difference.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from ..catalog.parameters import Settings
from ..color import lab
from ..core.mapping import Mapping
from ..numerics import progress, window
from ..numerics.arrays import Array, from_unit
from ..numerics.bands import for_bands, from_bands
from ..numerics.color_grid import ColorGrid
from ..numerics.fast_math import length
from ..numerics.lab_table import LabTable, mean_of_windows
from ..numerics.palette import Palette
from ..numerics.picture import Picture
from ..numerics.sampling import Pairs, generator
from ..numerics.statistics import principal_axis, representatives
from .interface import Algorithm, Learning

REFERENCE_COLORS = 512
COOL_TO_WARM = 45.0
DOMINANT_SHARE = 0.6  # of the chroma's variance, for an axis to stand out
EXACT_OFFSETS = 150  # a window of radius 8; larger ones are sampled, unless the picture is small


class Sample:
    """A sample of a picture's colors. What the settings do not change is worked out once."""

    def __init__(self, pixels: Pairs) -> None:
        self._pixels = pixels

    def merged(self, other: Sample) -> Sample:
        return Sample(self._pixels.merged(other._pixels))

    @cached_property
    def colors(self) -> Array:
        everything = self._pixels.first
        return lab.from_pixels(everything[generator().choice(len(everything), 16 * REFERENCE_COLORS, replace=False)])

    @cached_property
    def palette(self) -> Palette | None:
        return Palette.of(self._pixels.first, most=REFERENCE_COLORS)

    @cached_property
    def references(self) -> tuple[Array, Array]:
        """Lab colors that stand for all pixels j, and the share of each."""
        if self.palette is not None:
            return lab.from_pixels(self.palette.colors), self.palette.shares
        chosen = representatives(self.colors, REFERENCE_COLORS)
        return self.colors[:, chosen], np.full(REFERENCE_COLORS, 1 / REFERENCE_COLORS)


def sample(picture: Picture, settings: Settings) -> Sample:
    return Sample(Pairs.of(picture, lambda positions, random: positions))


def fit(sample: Sample, settings: Settings) -> Mapping:
    """Returns the mapping for the full neighborhood.

    With every pixel a neighbor of every other, equation 1 is solved by g_i = L_i + mean over j of (δ - ΔL)_ij.
    """
    alpha, theta, palette = settings["alpha"], _theta(sample.colors, settings), sample.palette
    references, shares = sample.references
    others = _turned(references.copy(), theta)

    def change_at(along: Array, across: Array) -> Array:
        # A pair's δ - ΔL is signed crunch - ΔL while |ΔL| is within the crunch, and 0 beyond.
        target = _signed_crunch(along[:, None] - others[1], across[:, None] - others[2], alpha)
        return mean_of_windows(others[0], target, shares)

    table = LabTable(change_at)
    if palette is None:
        offset = -float(table(_turned(sample.colors.copy(), theta)).mean())  # section 3.3: g keeps the mean of L
    else:
        offset = 0.0
        exact = (_difference_change(others[:, :, None], others[:, None, :], alpha) * shares).sum(axis=1)

    def gray(colors: Array) -> Array:
        color = _turned(lab.from_pixels(colors), theta)
        change = table(color)
        if palette is not None:
            palette.overwrite(change, colors, exact)
        return lab.gray_of_lightness(color[0] + change + offset)

    return Mapping(ColorGrid(gray) if palette is None else gray)


def convert(picture: Picture, settings: Settings) -> Array:
    """Returns the (H, W) stored gray that solves equation 1 over μ × μ windows, where μ = 2·radius + 1."""
    if settings["radius"] >= max(picture.shape) - 1:
        return fit(sample(picture, settings), settings).apply_to_pixels(picture.pixels)
    theta = _theta(sample(picture, settings).colors, settings)
    planes = np.empty((3, *picture.shape), np.float32)

    def to_lab(rows: slice) -> None:
        planes[:, rows] = _turned(lab.from_pixels(picture.pixels[rows]), theta)

    with progress.stage(0, 0.04):
        for_bands(to_lab, picture.shape)
    is_draft = settings.get("draft", False)
    budget = 8 * picture.size if is_draft else max(EXACT_OFFSETS * picture.size, 1e8)
    difference: Callable[[Array, Array], Array] = partial(_difference_change, alpha=settings["alpha"])
    with progress.stage(0.04, 0.98):
        change = window.solve(planes, difference, settings["radius"], pair_budget=budget, tolerance=0.05 + 5 * is_draft)
    with progress.stage(0.98, 0.98):
        offset = -picture.mean(change)

    def gray(rows: slice) -> Array:
        return from_unit(lab.gray_of_lightness(planes[0, rows] + change[rows] + offset), picture.pixels.dtype)

    with progress.stage(0.98, 1):
        return from_bands(gray, picture.shape, picture.pixels.dtype)


def for_reduced(settings: Settings, factor: float) -> Settings:
    return {**settings, "radius": settings["radius"] and max(1, round(settings["radius"] / factor)), "draft": True}


def _theta(colors: Array, settings: Settings) -> float:
    """Returns θ in radians: the user's, or section 3.2's axis along which the chrominances lie farthest apart."""
    if not settings["auto_theta"]:
        return math.radians(settings["theta"])
    a, b = colors[1:] - colors[1:].mean(axis=1, keepdims=True)
    axis, share = principal_axis(a, b)
    return math.atan2(axis[1], axis[0]) if share > DOMINANT_SHARE else math.radians(COOL_TO_WARM)


def _turned(color: Array, theta: float) -> Array:
    """Lab with the chrominance plane turned in place, so that its first axis is v_θ."""
    _, a, b = color
    cosine, sine = math.cos(theta), math.sin(theta)
    color[1], color[2] = cosine * a + sine * b, cosine * b - sine * a
    return color


def _signed_crunch(along: Array, across: Array, alpha: float) -> Array:
    """crunch(‖ΔC‖) = α·tanh(‖ΔC‖/α), with the sign of ΔC·v_θ."""
    crunch = length(along, across)
    crunch *= 1 / max(alpha, 1e-6)
    np.tanh(crunch, out=crunch)
    crunch *= alpha
    return np.copysign(crunch, along, out=crunch)


def _difference_change(first: Array, second: Array, alpha: float) -> Array:
    """δ - ΔL. Section 3.2: δ is ΔL where that exceeds the crunched chrominance difference, and else the latter."""
    lightness, along, across = first - second
    change = _signed_crunch(along, across, alpha)
    chrominance_wins = np.abs(lightness) <= np.abs(change)
    change -= lightness
    change *= chrominance_wins
    return change


ALGORITHM = Algorithm(Learning(sample, fit), convert, for_reduced, late_imports=("scipy.fft", "scipy.ndimage"))
