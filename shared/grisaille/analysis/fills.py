"""Finds flat areas of color, as the peaks in the histogram of the pixels that have no edge beside them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..numerics.arrays import Array
from ..numerics.color_table import packed, unpacked
from ..numerics.fast_math import smoothstep
from ..numerics.paper import Grid
from .palette import MOST_INKS, SAME_INK, WHITE, lab_of

FLAT = 8  # levels to a neighbor
COLORED = 10  # levels between channels; less is the noise of a gray
MOST_COUNTED = 1 << 14
CORES = 2, 4  # levels from a fill's own color: in a large one, and in a small one of a JPEG
CRISP = (0.3, 0.7), (0.45, 0.7)  # of the flat pixels near a fill's color lie in its core; those of shading spread out
STRIPES = 11, 8  # exact colors near a fill's; a gradient has one for each level
GOING_ON = 1.6, 1.3  # times as many pixels lie within twice the reach, if the colors are the steps of a colorbar
SHARP, DENSE = 32, (0.15, 0.3)  # levels to a neighbor; and how much of a street map lies on such edges
DENSE_FILL = 0.01, 0.03
GRAPHIC_SHARE = 0.09, 0.16  # of a figure is flat; a photo has less
# Papers: their L*, the least share of the picture, and the most chroma.
PAPERS = (((86, 101), 0.02, 6), ((86, 101), 0.3, 15), ((-1, 25), 0.2, 25))


@dataclass(frozen=True, eq=False)
class Fills:
    colors: Array
    shares: Array  # of the picture
    crispness: Array  # from 0 for a part of a gradient to 1 for one exact color
    confidence: float  # that the picture is drawn at all

    @property
    def is_crisp(self) -> Array:
        return self.crispness > 0.5

    @cached_property
    def paper(self) -> int | None:
        """The index of white, cream, or the background of a dark theme. Any other ground is an ink like the rest."""
        lightness, a, b = lab_of(self.colors).T
        is_like = np.any(
            [
                (low < lightness) & (lightness < high) & (self.shares >= share) & (np.hypot(a, b) < chroma)
                for (low, high), share, chroma in PAPERS
            ],
            axis=0,
        )
        return int((self.shares * is_like).argmax()) if is_like.any() else None

    @property
    def paper_color(self) -> Array:
        return WHITE if self.paper is None else self.colors[self.paper]

    def surroundings(self, grid: Grid, chosen: Array, radius: int) -> Array:
        """The mask of the grid's pixels that lie in one of the chosen fills, or within `radius` of one."""
        is_chosen = np.zeros((32, 32, 32), np.bool_)
        lows, highs = (np.clip(self.colors[chosen] + side, 0, 255).astype(int) >> 3 for side in (-3, 3))
        for low, high in zip(lows, highs, strict=True):
            is_chosen[tuple(map(slice, low, high + 1))] = True
        red, green, blue = (grid.planes >> 3).astype(np.uint16)
        return grid.around(is_chosen.take(red << 10 | green << 5 | blue) & (grid.roughness <= FLAT), radius)


def find(grid: Grid) -> Fills:
    is_flat, is_colored = grid.roughness <= FLAT, grid.channel_range > COLORED
    keys, weights = [], []
    for mask in (is_flat & is_colored, is_flat & ~is_colored):  # apart, so that the paper does not drown a small key
        places, weight = grid.some(mask, MOST_COUNTED)
        distinct, counts = np.unique(packed(grid.colors(places)) if len(places) else places, return_counts=True)
        keys.append(distinct)
        weights.append(counts * weight)
    peaks = _peaks(unpacked(np.concatenate(keys))[:, :3].T.astype(np.int16), np.concatenate(weights))
    colors, shares, (exact, crisp) = np.rint(peaks[:, :3]), peaks[:, 3] / grid.size, peaks[:, 4:].T
    sharp = np.count_nonzero(grid.roughness >= SHARP) / grid.size
    flat = shares @ (exact + smoothstep(sharp, *DENSE) * (crisp - exact)) / (1.01 - sharp) ** 2
    crisp = np.maximum(crisp, smoothstep(sharp, *DENSE) * smoothstep(shares, *DENSE_FILL))  # JPEG leaves it uneven
    return Fills(colors, shares, np.maximum(exact, crisp), float(smoothstep(flat, *GRAPHIC_SHARE)))


def _peaks(planes: Array, counts: Array) -> Array:
    """Returns the peaks of a color histogram, as (n, 6): the color, its pixels, and its crispness by each core.

    Each peak takes in the rarer colors near it.
    """
    _, cells = np.unique(np.array([1, 64, 4096]) @ (planes >> 2), return_inverse=True)
    order = np.argsort(-(counts + np.bincount(cells, counts)[cells]), kind="stable")
    planes, counts = planes.take(order, axis=1), counts[order]
    is_left = np.ones(len(counts), np.bool_)
    found: list[tuple[float, ...]] = []
    while is_left.any() and len(found) < 3 * MOST_INKS // 2:
        first = int(is_left.argmax())
        distances = np.abs(planes - planes[:, first, None]).max(axis=0)
        near = np.flatnonzero(distances <= SAME_INK)
        own, cores = counts[near], [distances[near] <= core for core in CORES]
        pixels, is_left[near] = own[is_left[near]].sum(), False
        if own[cores[1]].sum() < 3:
            break
        total = own.sum() + 3
        # A window's stripes and panels are a few exact colors close together.
        is_striped = smoothstep(total**2 / np.square(own).sum(), *STRIPES) * smoothstep(total, 50, 200)
        is_striped *= smoothstep(counts @ (distances <= 2 * SAME_INK) / total, *GOING_ON)
        emphasis = np.square(own * cores[1])
        crispness = (
            max(is_striped, smoothstep(own[core].sum() / total, *crisp))
            for core, crisp in zip(cores, CRISP, strict=True)
        )
        found.append((*planes[:, near] @ emphasis / emphasis.sum(), pixels, *crispness))
    return np.array(found, np.float32).reshape(-1, 6)
