"""Finds where a picture shows each series, and whether as fills, as lines or as markers."""

from __future__ import annotations

import math
from functools import cached_property
from itertools import combinations, product

import numpy as np

from ..analysis.palette import lab_of
from ..numerics.arrays import Array
from ..numerics.morphology import dilated, eroded
from ..numerics.runs import ColorRuns, Pieces
from ..numerics.segments import channel_range, chebyshev_distance, project_onto_segments
from .legend import Legend

MISFIT, JPEG_MISFIT = 10, 26  # levels from a blend of two known colors; and more, in a JPEG
SOLID, FAINT = 110, 22  # of 255 for all of an ink
EDGE = 36  # of that, between neighbors
LEAST_TINT = 7  # levels between channels
FEWEST_MARKERS, FEWEST_LETTERS, SHORTEST_WORD = 4, 6, 3
PRINT, TALLEST_PRINT = 60, 1 / 25  # levels from the paper; of the longer side
SAME_FILL, SPARE_FILLS, LEAST_FIELD = 8, 4, 0.05  # levels; flat colors besides the series; of the picture
MOST_GRADED = 0.15  # of the colored areas


class Shapes:
    """Series count from 1 in the legend's order, and the textured halves of scales follow them. 0 is none."""

    def __init__(self, runs: ColorRuns, legend: Legend) -> None:
        """Unmixes a picture, which is in 8 bits and on white, into its series."""
        self.colors = colors = runs.picture
        self.legend, self.side, self.count = legend, max(colors.shape[:2]), len(legend.series) + len(legend.textured)
        red, green, blue = (runs.colors[:, channel] >> 2 for channel in range(3))
        keys = ((red.astype(np.uint16) << 6 | green).astype(np.intp) << 6) | blue
        is_used = np.zeros(1 << 18, np.bool_)
        is_used[keys] = True
        used, table = np.flatnonzero(is_used), np.zeros((2, 1 << 18), np.uint8)
        table[:, used] = _unmixed(np.column_stack([used >> 12, used >> 6 & 63, used & 63]) * 4 + 1.5, legend)
        self.owner, self.cover = (runs.spread(row.take(keys)) for row in table)
        self.radius = max(2, round(self.side / 340))  # a line is thinner than twice this

    def as_bits(self, numbers: Array) -> Array:
        """Returns each series' number as a bit of its own, so that several can be joined in one value."""
        return np.left_shift(1, numbers, dtype=np.min_scalar_type(1 << self.count))

    @cached_property
    def fills(self) -> tuple[Array, Array]:
        """Which pixels lie in or at a fill of their own series, and how much of its ink that fill has."""
        owner, cover = self.owner, self.cover
        is_edge = owner == 0
        for first, second in ((np.s_[:-1], np.s_[1:]), (np.s_[:, :-1], np.s_[:, 1:])):
            step = np.maximum(cover[first], cover[second]) - np.minimum(cover[first], cover[second])
            is_edge[first] |= (owner[first] != owner[second]) | (step > EDGE)
        is_core = ~dilated(is_edge, self.radius)
        bits = self.as_bits(owner)
        is_near = dilated(bits * is_core, 3 * self.radius, np.bitwise_or) & bits > 0
        usual = dilated(cover * is_core, 3 * self.radius)
        return is_near, usual

    @cached_property
    def solid_owner(self) -> Array:
        """The series of the pixels that have much of its ink."""
        return self.owner * (self.cover > SOLID)

    @cached_property
    def pieces(self) -> Pieces:
        return Pieces(self.solid_owner)

    @cached_property
    def marker_sizes(self) -> Array:
        """For each series, the width of its markers in pixels, if it is drawn with markers, or else 0."""
        pieces, sizes = self.pieces, np.zeros(self.count + 1)
        long, short = pieces.sizes.max(axis=1), pieces.sizes.min(axis=1)
        is_dot = (short >= 4) & (long <= max(self.side / 36, 12)) & (long < 1.5 * short)
        is_dot &= pieces.areas > 0.45 * long * short
        if np.bincount(pieces.owners[is_dot]).max(initial=0) < FEWEST_MARKERS:
            return sizes
        disc_cores = np.square(np.maximum(pieces.areas**0.5 - 2.4, 0))
        cores = pieces.count(eroded(self.solid_owner > 0, 1))
        is_dot &= cores >= 0.7 * disc_cores  # a cross, a ring or a letter has far less
        for number in range(1, len(self.legend.series) + 1):
            is_own = pieces.owners == number
            areas = pieces.areas[is_own & is_dot]
            like = areas[np.abs(areas / np.median(areas) - 1) < 0.3] if len(areas) else areas
            is_most = len(like) >= 3 * FEWEST_MARKERS or like.sum() > 0.2 * pieces.areas[is_own].sum()
            is_even = len(like) > (0.8 if self.legend.series[number - 1].is_text else 0.5) * len(areas)
            if len(like) >= FEWEST_MARKERS and is_most and is_even:
                sizes[number] = 2 * (np.median(like) / np.pi) ** 0.5
        return sizes

    @cached_property
    def is_field(self) -> bool:
        """Whether much of its color runs in gradients, as on a lit surface or a map of densities."""
        step, halves = max(4, self.side // 200), (slice(None, -2), slice(2, None))
        colors, *beside = (self.colors[part][::step, ::step].astype(np.int16) for part in product(halves, halves))
        is_smooth = np.all([chebyshev_distance(colors, one) <= SAME_FILL for one in beside], axis=0)
        left = colors[is_smooth & (channel_range(colors) > 3 * LEAST_TINT)]
        count = max(len(left), LEAST_FIELD * is_smooth.size)
        for _ in range(len(self.legend.series) + SPARE_FILLS):  # take away the commonest flat colors
            if len(left):
                bins = (left >> 3).astype(np.intp) @ (1024, 32, 1)
                left = left[chebyshev_distance(left, left[(bins == np.bincount(bins).argmax()).argmax()]) > SAME_FILL]
        return len(left) > MOST_GRADED * count

    @cached_property
    def is_logo(self) -> bool:
        """Whether it shows a word in large letters, and no small print."""
        green, paper = self.colors[..., 1].copy(), float(self.legend.palette.paper[1])
        is_print = (self.owner == 0) & ((green > math.floor(paper + PRINT)) | (green < math.ceil(paper - PRINT)))
        both = self.pieces, Pieces(is_print)
        heights, widths = np.vstack([one.sizes for one in both]).T
        areas, feet = np.hstack([one.areas for one in both]), np.hstack([one.corners[:, 0] for one in both]) + heights
        is_letter = (heights > 4) & (widths < 2 * heights) & (areas < 0.8 * heights * widths)
        is_large = heights > TALLEST_PRINT * self.side
        if np.count_nonzero(is_letter & ~is_large & (areas > 8)) >= FEWEST_LETTERS:
            return False
        lines = feet[is_letter & is_large]
        return bool((np.abs(lines[:, None] - lines) < self.side / 60).sum(axis=1).max(initial=0) >= SHORTEST_WORD)


def _unmixed(colors: Array, legend: Legend) -> Array:
    """Returns (2, n): the series that has most part in each color, and how much of 255.

    Each color is taken for the nearest blend of two inks, or of an ink and the paper, black or white.
    """
    numbers = [number for number, one in enumerate(legend.series, 1) if one.ink.is_movable]
    inks = {number: legend.series[number - 1].ink.color for number in numbers}
    paper, noise = legend.palette.paper, legend.palette.noise
    grounds = [(paper, 0.0), (np.zeros(3), 3.0), (np.full(3, 255), 3.0)]
    blends = [(ground, inks[number], 0, number, price) for number in numbers for ground, price in grounds]
    blends += [(inks[first], inks[second], first, second, 5.0) for first, second in combinations(numbers, 2)]
    found, misfit = np.zeros((2, len(colors))), np.full(len(colors), np.inf)
    is_tinted = np.flatnonzero(
        (channel_range(colors) >= LEAST_TINT) & (chebyshev_distance(colors, paper) >= LEAST_TINT)
    )
    if blends:
        starts, ends, firsts, seconds, prices = map(np.array, zip(*blends, strict=True))
        for part in np.array_split(is_tinted, len(is_tinted) // 4096 + 1):
            along, squares = project_onto_segments(colors[part], starts, ends)
            best = (np.sqrt(squares) + prices.astype(np.float32)).argmin(axis=1)
            share, misfit[part] = along[np.arange(len(part)), best], np.sqrt(squares[np.arange(len(part)), best])
            is_first = (firsts[best] > 0) & (share < 0.5)
            found[:, part] = np.where(is_first, firsts[best], seconds[best]), 255 * np.where(is_first, 1 - share, share)
        found[:, (misfit > MISFIT + JPEG_MISFIT * noise) | (found[1] < FAINT)] = 0
    for number, half in enumerate(legend.textured, len(legend.series) + 1):
        distances = half.distance(colors[is_tinted].astype(np.float32))
        is_on = is_tinted[(distances <= MISFIT + JPEG_MISFIT * noise / 2) & (distances < misfit[is_tinted])]
        is_its_side = lab_of(colors[is_on])[:, 1:] @ half.lab[:, 1:].mean(axis=0) > 0
        found[:, is_on[is_its_side]] = [[number], [255]]
    return found
