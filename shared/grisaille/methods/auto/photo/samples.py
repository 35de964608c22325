"""What Auto learns a photo from: samples of its pixels, alone, in pairs and in threes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ....color import lab
from ....numerics import sampling
from ....numerics.arrays import Array
from ....numerics.picture import Picture
from ....numerics.sampling import Pairs, Positions
from ....numerics.segments import channel_range, chebyshev_distance

MOST_PIXELS = 1 << 17
FEWEST_PAIRS, MOST_PAIRS = 1 << 11, 1 << 14
NEARBY = 0.04  # of the picture's size
RARITY = 0.5  # 0 samples colors by their area; 1 gives every color the same voice
RAREST = 2e-5  # of the picture: less is a stray pixel
SIMILAR_CELLS = 1.5
STRONG_EDGE = 17  # ΔE, past the last threshold of the scores
FEW_EDGES = 20
SMOOTH_STEP = 4.0  # ΔE between neighbors
BLENDS = 192
BLEND_WIDTHS = (0.01, 0.06, 0.25, 0.5)  # of the picture's size, beside the 2 pixels of an antialiased edge
BLEND_TINT = 40 / 255  # how much the ends of a blend must differ in color
BLEND_MISFIT = 0.12  # of that difference


@dataclass(frozen=True, eq=False)
class Samples:
    anywhere: Pairs  # two pixels from anywhere
    nearby: Pairs  # a pixel, likelier the rarer its color, and one near it
    edges: Pairs  # neighbors, from faint to strong edges alike
    edge_weight: float  # how many false edges an exaggeration of those makes
    smooth: Pairs  # neighbors in smooth areas
    blends: Array  # (n, 3, 3): three pixels in a row, the middle one a mix of the others

    @classmethod
    def of(cls, picture: Picture) -> Samples:
        """Samples the picture. A small one gives a smaller sample."""
        count = int(np.clip(1 << (picture.size // 16).bit_length(), FEWEST_PAIRS, MOST_PAIRS))
        where = sampling.positions(picture, count * (MOST_PIXELS // MOST_PAIRS), sampling.generator())
        colors = sampling.colors_at(picture, where)
        cells = color_cells(colors, 4)
        by_color = np.argsort(cells.astype(np.uint16), kind="stable")

        def drawn(count: int, chances: Array) -> Array:
            """Draws `count` indices evenly through the colors, which leaves far less to luck than independent draws."""
            return by_color[_evenly(chances[by_color], count)]

        first = colors[drawn(count, np.ones(len(colors)))]
        anywhere = Pairs(first, first[_scattered(len(first))])

        anchors = drawn(count // 2, (_area_of_similar_colors(cells)[cells] + RAREST) ** -RARITY)
        partners = sampling.gaussian_partners(picture, max(1.0, NEARBY * picture.size**0.5))
        nearby = Pairs.around(picture, where.at(anchors), partners)

        some = where.at(slice(None, None, 3))
        neighbors = Pairs.around(picture, some, sampling.neighbors(picture, 1))
        steps = lab.distance(lab.from_pixels(neighbors.first), lab.from_pixels(neighbors.second))
        chances = _false_edge_chances(steps)
        edges, smooth = (_evenly(one, count // 16) for one in (chances, (steps < SMOOTH_STEP) + 1e-6))
        return cls(
            anywhere,
            nearby,
            Pairs(neighbors.first[edges], neighbors.second[edges]),
            float(chances.sum()),
            Pairs(neighbors.first[smooth], neighbors.second[smooth]),
            _blends(picture, some.at(steps > SMOOTH_STEP), some.at(slice(None, None, 16)), min(BLENDS, count // 32)),
        )

    def merged(self, other: Samples) -> Samples:
        blends = np.concatenate([self.blends, other.blends])
        return Samples(
            self.anywhere.merged(other.anywhere),
            self.nearby.merged(other.nearby),
            self.edges.merged(other.edges),
            max(self.edge_weight, other.edge_weight),
            self.smooth.merged(other.smooth),
            blends[np.random.default_rng(len(blends)).permutation(len(blends))[:BLENDS]],
        )


def color_cells(colors: Array, bits: int) -> Array:
    """The index of each color's cell in a grid with 2^bits cells on each axis."""
    red, green, blue = (colors.T * ((1 << bits) - 1e-3)).astype(np.int32)
    return (red << 2 * bits) | (green << bits) | blue


def _false_edge_chances(steps: Array) -> Array:
    """Returns each pair's weight as a possible false edge, from its step in ΔE.

    An exaggerated edge is false at each threshold that it passes, and counts for more the fewer true ones do.
    """
    levels = np.minimum(np.rint(steps), STRONG_EDGE).astype(np.intp)
    stronger = np.bincount(levels, minlength=STRONG_EDGE + 1)[::-1].cumsum()[::-1]
    return steps * (levels < STRONG_EDGE) / (stronger.take(levels) + FEW_EDGES) + 1e-12


def _blends(picture: Picture, at_edges: Positions, anywhere: Positions, most: int) -> Array:
    """Returns (n, 3, 3) colors of three pixels in a row, the middle one a mix of the others.

    As many lie across edges as across each wider distance, where the picture has them.
    """
    wide = [(anywhere, max(3, round(width * max(picture.shape)))) for width in BLEND_WIDTHS]
    found = []
    for where, reach in [(at_edges.at(slice(None, None, len(at_edges.rows) // (16 * most) + 1)), 2), *wide]:
        is_down = np.arange(len(where.rows)) % 2 == 0
        rows, columns = (
            np.clip(middle + np.outer((-reach, 0, reach), moves), 0, size - 1)
            for middle, moves, size in zip(where, (is_down, ~is_down), picture.shape, strict=True)
        )
        first, middle, last = colors = sampling.colors_at(picture, Positions(rows.ravel(), columns.ravel())).reshape(
            3, -1, 3
        )
        run = last - first
        along = np.einsum("nc,nc->n", middle - first, run) / (np.einsum("nc,nc->n", run, run) + 1e-9)
        is_blend = (channel_range(run) > BLEND_TINT) & (np.abs(along - 0.5) < 0.42)
        is_blend &= chebyshev_distance(first + along[:, None] * run, middle) < BLEND_MISFIT * channel_range(run)
        if picture.weight is not None:
            is_blend &= (picture.weight[rows, columns] > 0).all(axis=0)
        chosen = np.flatnonzero(is_blend)
        found.append(colors[:, chosen[:: 4 * len(chosen) // most + 1]].swapaxes(0, 1))
    return np.concatenate(found)


def _area_of_similar_colors(cells: Array) -> Array:
    area = np.bincount(cells, minlength=16**3).reshape(16, 16, 16) / len(cells)
    closeness = np.exp(-0.5 * np.square(np.subtract.outer(np.arange(16), np.arange(16)) / SIMILAR_CELLS))
    for _ in range(3):
        area = np.einsum("ijk,il->jkl", area, closeness)
    return area.ravel()


def _evenly(chances: Array, count: int) -> Array:
    ends = np.cumsum(chances, dtype=np.float64)
    return np.searchsorted(ends, (np.arange(count) + 0.5) * (ends[-1] / count))


def _scattered(count: int) -> Array:
    """A permutation of a power of 2 that pairs every part of the range with every other, by the golden ratio."""
    return (np.arange(count) * (round(count * 0.6180339887) | 1) + count // 2) % count
