"""Dashes on a picture's lines. A pale line stays in the gaps, so that nothing of its shape is lost."""

from __future__ import annotations

from itertools import product

import numpy as np

from ..catalog.patterns import OFF, PATTERNS
from ..numerics.arrays import Array
from ..numerics.morphology import dilated, eroded
from .overlay import Overlay
from .shapes import Shapes

PALING = 0.76  # of the way to the paper, in a gap
DASH_GRAY = 45  # the level that the dashes of a paler line are darkened to
IN_LINE = 60  # of 255 for all of an ink
SHORTEST, SHORTEST_KEY, OWN_DASH = 5.0, 7.0, 9.0  # widths of the line
LONGEST_PERIOD = max(sum(pattern.dashes) for pattern in PATTERNS.values())


class Lines:
    """The thin parts of the series, as pieces along which a distance is measured."""

    def __init__(self, shapes: Shapes) -> None:
        self._shapes, self._width = shapes, shapes.owner.shape[1]
        is_thin = (shapes.owner > 0) & (shapes.owner <= len(shapes.legend.series)) & ~shapes.fills[0]
        is_thin[[0, -1]] = is_thin[:, [0, -1]] = False
        self.places = np.flatnonzero(is_thin)
        self.covers = shapes.cover.take(self.places) / np.float32(255)
        self.owners = self._voted()
        self.pieces, self.along = self._measured()
        count = self.pieces.max(initial=-1) + 1
        self.lengths, self.piece_owners = np.zeros(count), np.zeros(count, np.intp)
        np.maximum.at(self.lengths, self.pieces, self.along + 1)
        self.piece_owners[self.pieces] = self.owners
        self.areas = np.bincount(self.pieces, self.covers, count)
        self.heights, self.spans = (self._extents(part) for part in np.divmod(self.places, self._width))

    def width_of(self, number: int) -> float:
        """Returns the usual width of a series' lines, or 0 if it has no long ones, as when they are dashed already."""
        is_own = self.piece_owners == number
        widths = self.areas[is_own] / self.lengths[is_own]
        is_long = self.lengths[is_own] > OWN_DASH * np.maximum(widths, 1.5)
        if self.areas[is_own][is_long].sum() <= 0.35 * self.areas[is_own].sum():
            return 0.0
        return float(np.quantile(widths[is_long], 0.3))

    def are_keys(self, width: float) -> Array:
        """Returns which pieces are level and straight."""
        return (self.heights <= width + 3) & (self.spans >= SHORTEST_KEY * max(width, 1.5))

    def _voted(self) -> Array:
        """Returns the series that most of each pixel's surroundings have. A soft edge's own color says little."""
        shapes, reach = self._shapes, 1 + round(self._shapes.legend.palette.noise)
        votes, rows = np.zeros((len(self.places), shapes.count + 1), np.float32), np.arange(len(self.places))
        for down, across in product(range(-reach, reach + 1), repeat=2):
            near = self.places + down * self._width + across
            weight = np.square(shapes.cover.take(near, mode="clip"), dtype=np.float32)
            votes[rows, shapes.owner.take(near, mode="clip")] += weight * (1 if down or across else 3)
        return votes[:, 1:].argmax(axis=1) + 1

    def _measured(self) -> tuple[Array, Array]:
        """Returns each pixel's piece, and its distance along that from the piece's left end."""
        from scipy.sparse import coo_matrix, csgraph

        places, count = self.places, len(self.places)
        if not count:
            return np.zeros(0, np.intp), np.zeros(0)
        links = []
        for offset in (1, self._width - 1, self._width, self._width + 1):
            others = np.minimum(np.searchsorted(places, places + offset), count - 1)
            is_linked = (places[others] == places + offset) & (self.owners[others] == self.owners)
            is_linked &= np.maximum(self.covers, self.covers[others]) > IN_LINE / 255
            starts = np.flatnonzero(is_linked)
            links.append((np.full(len(starts), 1 if offset in (1, self._width) else 1.35), starts, others[starts]))
        lengths, starts, ends = map(np.concatenate, zip(*links, strict=True))
        graph = coo_matrix((lengths, (starts, ends)), (count, count)).tocsr()
        _, pieces = csgraph.connected_components(graph, directed=False)
        by_column = np.lexsort((-self.covers, places % self._width))
        sources = by_column[np.unique(pieces[by_column], return_index=True)[1]]
        return pieces, csgraph.dijkstra(graph, directed=False, indices=sources, min_only=True)

    def _extents(self, values: Array) -> Array:
        low, high = np.full(len(self.lengths), np.inf), np.zeros(len(self.lengths))
        np.minimum.at(low, self.pieces, values)
        np.maximum.at(high, self.pieces, values)
        return high - low + 1


def draw(shapes: Shapes, gray: Array, paper: float, overlay: Overlay) -> list[int]:
    """Returns the thin series that have no long lines. `gray` is in 8 bits, and `paper` is the level of the ground."""
    numbered = dict(enumerate(shapes.legend.series, 1))
    thin = [number for number, one in numbered.items() if one.ink.is_movable and one.ink.thinness > 0.2]
    if all(numbered[number].pattern == OFF for number in thin):
        return []
    lines = Lines(shapes)
    widths = {number: lines.width_of(number) for number in thin}
    if drawn := {number: width for number, width in widths.items() if width and numbered[number].pattern != OFF}:
        _dash(shapes, lines, drawn, gray, paper, overlay)
    broken = (number for number in thin if not (widths[number] or shapes.marker_sizes[number]))
    return [number for number in broken if numbered[number].ink.thinness > 0.5]


def _dash(shapes: Shapes, lines: Lines, widths: dict[int, float], gray: Array, paper: float, overlay: Overlay) -> None:
    usual = float(np.median(list(widths.values())))
    keys = lines.spans[lines.are_keys(usual) & np.isin(lines.piece_owners, list(widths))]
    unit = max(
        1.5, min(max(usual, shapes.side / 330), np.median(keys) / LONGEST_PERIOD / 1.15 if len(keys) else np.inf)
    )
    is_marker = dilated(eroded(shapes.cover > 200, round(usual / 2 + 1)), round(usual / 2 + 2))  # these stay whole
    for number, width in widths.items():
        series, is_dashed = shapes.legend.series[number - 1], lines.lengths >= SHORTEST * width
        if series.is_text:
            is_line = (np.maximum(lines.spans, lines.heights) > shapes.side / 10) & (lines.piece_owners == number)
            is_dashed = is_line | (lines.are_keys(width) & (lines.spans > shapes.side / 60) & is_line.any())
        own = np.flatnonzero((lines.owners == number) & is_dashed[lines.pieces] & ~is_marker.take(lines.places))
        ink = _ink(lines.along[own], unit * np.array(PATTERNS[series.pattern].dashes))
        now = gray.take(lines.places[own]).astype(np.float32)
        full = float(np.quantile(now, 0.1 if paper > 127 else 0.9)) if len(own) else paper
        gain = max(1.0, abs(paper - (DASH_GRAY if paper > 127 else 255)) / max(abs(paper - full), 30))
        wanted = paper + (now - paper) * (ink * gain + (1 - ink) * (1 - PALING) * min(gain, 1.3))
        overlay.paint(lines.places[own], np.clip(wanted, 0, 255), np.ones(len(own)))


def _ink(along: Array, dashes: Array) -> Array:
    """Returns from 1 on a dash to 0 in a gap, with soft ends."""
    places = np.arange(0, dashes.sum(), 0.125)
    is_on = np.searchsorted(np.cumsum(dashes), places, side="right") % 2 == 0
    soft = np.convolve(np.tile(is_on, 3), np.full(8, 1 / 8), "same")[len(places) : 2 * len(places)]
    return soft[((along + 0.5) * 8).astype(np.intp) % len(places)]
