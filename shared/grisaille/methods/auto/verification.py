"""Holds a gray against the picture's own pixels, trusting no analysis.

It looks at three pixels in a row or a column, as they are on white paper. An edge is invented if two of them are alike
and their grays are not. A stroke fades if the middle one stood out from both others in plain gray, and no longer does.
In a smooth gradient it looks at three that lie further apart, whose grays must not make a band.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...color import lab
from ...core.mapping import GrayFunction
from ...numerics.arrays import Array
from ...numerics.color_table import few_colors
from ...numerics.paper import Grid, on_white, stored_at
from ...numerics.picture import Picture
from ...numerics.sampling import Positions
from ...numerics.segments import channel_range, chebyshev_distance

MOST_TRIPLES, FEWEST_TRIPLES = 8000, 1500
EDGE, ALIKE = 8.0, 15.0  # ΔE
STEEPEST, SLACK = 1.25, 3.0  # L* for each ΔE between like pixels, and beyond that
STEEPEST_ON_PAPER, PALE = 2.2, 78.0  # for the tints of a color, from this L* up
STROKE, WIDEST_STROKE_GAP, COLORED_STROKE = 10.0, 40.0, 12.0  # L*, L* and chroma
KEPT = 0.71  # of a stroke's difference from its ground: 70%, and room for rounding to 8 bits
MOST_INVENTED, MOST_FADED = 0.01, 0.03  # of the edges, and of the strokes
MARGIN = 0.55  # of those limits is aimed at, since the triples are only a sample
FEWEST_STROKES = 0.02  # of the edges: a few stray pixels are not all of a picture's strokes
CLIFF, MOST_CLIFFS = 30.0, 0.0002  # L* more than like pixels may differ; of the edges, since one colorbar has few
GRADIENT_STEPS, MOST_IN_GRADIENTS = 5, 2000
BAND, BAND_PER_DELTA_E = 0.9, 0.03  # L* that the middle of a gradient may leave its ends' mean, beyond plain gray's
MOST_BANDED = 0.008  # of the colored part
RIDGE = 14  # levels of luma


class Harm(NamedTuple):
    invented: float  # of the edges
    faded: float  # of the strokes

    @property
    def excess(self) -> float:
        """The larger of the two harms, as a multiple of its limit. Above 1, the gray is worse than plain gray."""
        return max(self.invented / MOST_INVENTED, self.faded / MOST_FADED)


class Limits:
    """What the grays of triples of pixels are held to."""

    def __init__(self, color: Array, is_gradient: Array | bool = False) -> None:
        """Works out the limits from `color`: three Lab planes, each with the three pixels of n triples."""
        distances = lab.distance(color[:, ::2], color[:, 1:2])
        self.is_edge = distances >= EDGE
        self.widest = np.where(distances < ALIKE, STEEPEST * distances + SLACK, np.inf)
        # Pale lines need darker grays to be told apart, and their soft flanks are tints of them.
        to_white = lab.distance(color, np.array([100, 0, 0], np.float32)[:, None, None])
        is_flank = (np.abs(to_white[::2] - to_white[1]) > 0.93 * distances) & (color[0, 1] > PALE)
        self.widest += (STEEPEST_ON_PAPER - STEEPEST) * distances * is_flank
        sides = color[0, 1] - color[0, ::2]
        had = np.abs(sides.mean(axis=0))
        self.is_stroke = (np.abs(sides).min(axis=0) >= STROKE) & (sides[0] * sides[1] > 0)
        self.has_one_ground = lab.distance(color[:, 0], color[:, 2]) < ALIKE
        is_colored = np.hypot(color[1, 1], color[2, 1]) >= COLORED_STROKE
        self.narrowest = KEPT * np.where(is_colored, np.minimum(had, WIDEST_STROKE_GAP), had) * self.is_stroke
        self.most_bent = np.where(is_gradient, had + BAND + BAND_PER_DELTA_E * distances.sum(axis=0), np.inf)

    def broken(self, lightness: Array) -> tuple[Array, Array]:
        """(2, n) twice: where the gray's L* invents an edge to either side, and where a stroke fades into it."""
        gaps = lightness[1] - lightness[::2]
        bend = np.abs(gaps.mean(axis=0))
        return (np.abs(gaps) > self.widest) | (bend > self.most_bent), np.broadcast_to(
            bend < self.narrowest, gaps.shape
        )


@dataclass(frozen=True, eq=False)
class Triples:
    """A bounded sample of the places where a mapping could do harm."""

    colors: Array  # (3, n, 3), in 8 bits
    opacities: Array  # (3, n)
    edge_shares: Array  # (n,): each as a share of its picture's edges
    stroke_shares: Array
    is_gradient: Array

    @classmethod
    def of(cls, picture: Picture, grid: Grid) -> Triples:
        return cls.located(picture, grid)[0]

    @classmethod
    def located(cls, picture: Picture, grid: Grid) -> tuple[Triples, Positions]:
        """Returns a sample with its (3, n) positions, which may lie just outside the picture."""
        step = _step(picture)
        places, weights, is_down = _busy_places(grid, max(1, round(step / grid.stride)))
        rows, columns = grid.positions(places)
        reach = np.array([[-step], [0], [step]])
        where = Positions(rows + reach * is_down, columns + reach * ~is_down)
        colors, opacities = stored_at(picture, where)
        limits = _limits(colors, opacities)
        edges, strokes = max(1.0, (limits.is_edge * weights).sum()), weights @ limits.is_stroke
        strokes = max(strokes, FEWEST_STROKES * edges, 200)
        opacities = np.ones(colors.shape[:2], np.float32) if opacities is None else opacities
        matters = ((channel_range(colors) > 0) & (opacities > 0)).any(axis=0) & (colors != colors[1]).any(axis=(0, 2))
        colors = np.where(opacities[..., None] > 0, colors, 255)
        weights = weights[matters]
        triples = cls(colors[:, matters], opacities[:, matters], weights / edges, weights / strokes, weights < 0)
        return triples, Positions(where.rows[:, matters], where.columns[:, matters])

    @classmethod
    def in_gradients(cls, picture: Picture, grid: Grid) -> Triples:
        """Triples whose color changes evenly from end to end, each as a share of the picture's colored part."""
        step = GRADIENT_STEPS * _step(picture)
        places, _ = grid.some(grid.channel_range > 20, int(np.clip(grid.size // 64, 256, MOST_IN_GRADIENTS)))
        (rows, columns), is_down = grid.positions(places), np.arange(len(places)) % 2 == 0
        reach = np.array([[-step], [-step // 2], [0], [step // 2], [step]])
        colors, opacities = stored_at(picture, Positions(rows + reach * is_down, columns + reach * ~is_down))
        seen = on_white(colors, opacities).astype(np.float32)
        run = chebyshev_distance(seen[0], seen[-1])
        is_even = (run > 2) & (chebyshev_distance(seen, np.linspace(seen[0], seen[-1], 5)) < 2 + run / 8).all(axis=0)
        opacities = np.ones(colors.shape[:2], np.float32) if opacities is None else opacities
        is_even &= (opacities > 0).all(axis=0)
        shares = np.full(is_even.sum(), MOST_INVENTED / MOST_BANDED / 2 / max(len(places), 256))
        return cls(colors[::2, is_even], opacities[::2, is_even], shares, 0 * shares, shares > 0)

    def merged(self, other: Triples) -> Triples:
        """Returns a bounded sample of both sets of triples.

        Harm to either picture counts in full, as far as the sample has room.
        """
        count = len(self.edge_shares) + len(other.edge_shares)
        kept = np.sort(np.random.default_rng(count).permutation(count)[: 4 * MOST_TRIPLES])
        return self.joined(other, kept)

    def joined(self, other: Triples, kept: Array | slice = np.s_[:]) -> Triples:
        columns = (np.hstack([getattr(self, one.name), getattr(other, one.name)]) for one in fields(self))
        return Triples(*(column[kept] if column.ndim == 1 else column[:, kept] for column in columns))

    @cached_property
    def limits(self) -> Limits:
        return _limits(self.colors, self.opacities, self.is_gradient)

    def grays(self, function: GrayFunction) -> Array:
        """Returns the (3, n) encoded grays that the function gives the pixels."""
        distinct, places = self._distinct
        return np.clip(function(distinct), 0, 1)[places] if len(distinct) else np.zeros((3, 0), np.float32)

    def where(self, test: Callable[[Array], Array]) -> Array:
        """(3, n): which pixels pass a test of (m, 3) levels."""
        distinct, places = self._distinct
        return test(distinct[:, :3].astype(np.float32))[places]

    def lightness(self, grays: Array) -> Array:
        """Returns the L* of (3, n) encoded grays, as they look on the paper."""
        return lab.lightness_of_gray(1 - self.opacities * (1 - grays))

    def ramp_harm(self, lightness: Array, is_data: Array, has_photo: bool) -> Harm:
        """The harm that a colormap's ramp does.

        A ridge between two unlike values is a fault of its plain gray, and no stroke to keep.
        `is_data` tells which of the (3, n) pixels lie on it. A photo beside it may have its colors too.
        """
        is_invented, is_faded = self.limits.broken(lightness)
        is_invented &= (is_data[1] & is_data[::2]) | has_photo | self.is_gradient
        return self.shares(is_invented, is_faded & self.limits.has_one_ground)

    def has_bands(self, lightness: Array) -> bool:
        """Whether this (3, n) L* ripples the picture's gradients."""
        return bool((self.limits.broken(lightness)[0] * self.is_gradient * self.edge_shares).sum() > MOST_INVENTED)

    def has_cliff(self, lightness: Array) -> bool:
        """Whether like, vivid neighbors get far different grays, as where a scale goes on past the known part."""
        is_vivid = channel_range(self.colors) > self.colors.max(axis=2) / 2
        is_cliff = (np.abs(lightness[1] - lightness[::2]) > self.limits.widest + CLIFF) & is_vivid[1] & is_vivid[::2]
        return bool((is_cliff * self.edge_shares).sum() > MOST_CLIFFS)

    def shares(self, is_invented: Array, is_faded: Array) -> Harm:
        return Harm(float((is_invented * self.edge_shares).sum()), float(is_faded.any(axis=0) @ self.stroke_shares))

    @cached_property
    def _distinct(self) -> tuple[Array, Array]:
        if not self.colors.size:
            return np.zeros((0, 3), np.uint8), np.zeros((3, 0), np.intp)
        return few_colors(self.colors, self.colors.size)


def _step(picture: Picture) -> int:
    return max(2, round(max(picture.shape) / 500))


def _limits(colors: Array, opacities: Array | None, is_gradient: Array | bool = False) -> Limits:
    return Limits(lab.from_pixels(on_white(colors, opacities)), is_gradient)


def _busy_places(grid: Grid, gap: int) -> tuple[Array, Array, Array]:
    """Cells of the grid near edges, how many each stands for, and whether its triple runs down."""
    most = int(np.clip(grid.size // 16, FEWEST_TRIPLES, MOST_TRIPLES))
    is_busy, is_colored = grid.around(grid.roughness > 2, (gap + 1) // 2), grid.around(grid.channel_range > 4, gap)
    red, green, blue = grid.planes
    luma, chosen = (red >> 2) + (green >> 1) + (green >> 3) + (blue >> 3), []
    for axis in (0, 1):  # strokes are rare, so those that luma shows are sampled apart
        before, after = np.roll(luma, gap, axis), np.roll(luma, -gap, axis)
        low, high = np.minimum(before, after), np.maximum(before, after)
        is_ridge = (np.maximum(luma, high) - high > RIDGE) | (low - np.minimum(luma, low) > RIDGE)
        kinds = ((is_ridge & is_colored, 5), (is_busy & ~is_ridge & is_colored, 4), (is_busy & ~is_colored, 20))
        for mask, part in kinds:
            places, weight = grid.some(mask, most // part)
            chosen.append((places, np.full(len(places), weight), np.full(len(places), axis == 0)))
    places, weights, is_down = map(np.concatenate, zip(*chosen, strict=True))
    return places, weights, is_down
