"""Dashes on a picture's lines. A pale line stays in the gaps, so that nothing of its shape is lost."""

from __future__ import annotations

from itertools import product

import numpy as np

from ..catalog.patterns import PATTERNS
from ..numerics.arrays import Array
from ..numerics.morphology import dilated, eroded
from .key_forms import Key
from .overlay import Overlay
from .shapes import Shapes

PALING = 0.76  # of the way to the paper, in a gap
DASH_GRAY = 45  # the level that the dashes of a paler line are darkened to
IN_LINE = 60  # of 255 for all of an ink
SHORTEST, SHORTEST_KEY, OWN_DASH = 5.0, 7.0, 9.0  # widths of the line
SMALLEST_UNIT = 1.5  # pixels, for a width of the line in a pattern of dashes
LEAST_DASHED = 0.7  # of a series
JAGGED = 1.7  # times the ink that its key has on the same length
LONGEST_PERIOD = max(sum(pattern.dashes) for pattern in PATTERNS.values())


class Lines:
    """The thin parts of the series, as pieces along which a distance is measured."""

    def __init__(self, shapes: Shapes) -> None:
        self._shapes, self._width = shapes, shapes.owner.shape[1]
        is_thin = (shapes.owner > 0) & (shapes.owner <= len(shapes.legend.series)) & ~shapes.fills[0]
        is_thin[[0, -1]] = is_thin[:, [0, -1]] = False
        self._is_thin, self.places = is_thin, np.flatnonzero(is_thin)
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
        is_long = self.lengths[is_own] > OWN_DASH * np.maximum(widths, SMALLEST_UNIT)
        if self.areas[is_own][is_long].sum() <= 0.35 * self.areas[is_own].sum():
            return 0.0
        return float(np.quantile(widths[is_long], 0.3))

    def hold(self, number: int, key: Key | None) -> bool:
        """Whether dashes would show on the series' key and on most of its lines, and not drown in their wiggles."""
        width, is_own = self.width_of(number), self.piece_owners == number
        is_long = is_own & (self.lengths > LONGEST_PERIOD * max(width, SMALLEST_UNIT))
        if key is None:  # then it might be a thin bar
            is_long &= self.spans > SHORTEST * width
        ink, length = self.areas[is_long].sum(), self.lengths[is_long].sum()
        if not width or ink < LEAST_DASHED * self.areas[is_own].sum():
            return False
        if key is None:
            return True
        free = np.count_nonzero(self._is_thin[key.box].any(axis=0))  # a large marker leaves too little of the key
        return bool(
            free >= max(LONGEST_PERIOD * SMALLEST_UNIT, 0.8 * key.width) and ink < JAGGED * key.thickness * length
        )

    def are_keys(self, width: float) -> Array:
        """Returns which pieces are level and straight."""
        return (self.heights <= width + 3) & (self.spans >= SHORTEST_KEY * max(width, SMALLEST_UNIT))

    def _voted(self) -> Array:
        """Returns the series that most of each pixel's surroundings have. A soft edge's own color says little."""
        shapes, reach = self._shapes, 1 + round(self._shapes.legend.palette.noise)
        offsets = np.array(
            [down * self._width + across for down, across in product(range(-reach, reach + 1), repeat=2)]
        )
        owners, is_contested = shapes.owner.take(self.places), np.zeros(len(self.places), np.bool_)
        for offset in offsets:
            others = shapes.owner.take(self.places + offset, mode="clip")
            is_contested |= (others != owners) & (others > 0)
        near = self.places[is_contested, None] + offsets
        weights = np.square(shapes.cover.take(near, mode="clip"), dtype=np.float32) * np.where(offsets, 1, 3)
        boxes = np.arange(len(near))[:, None] * (shapes.count + 1) + shapes.owner.take(near, mode="clip")
        votes = np.bincount(boxes.ravel(), weights.ravel(), len(near) * (shapes.count + 1))
        owners[is_contested] = votes.reshape(-1, shapes.count + 1)[:, 1:].argmax(axis=1) + 1
        return owners

    def _measured(self) -> tuple[Array, Array]:
        """Returns each pixel's piece, and its distance along that from the piece's left end."""
        from scipy.sparse import csgraph, csr_matrix

        places, count = self.places, len(self.places)
        if not count:
            return np.zeros(0, np.intp), np.zeros(0)
        width, numbers = self._width, np.full(self._shapes.owner.size, -1, np.int32)
        numbers[places] = np.arange(count)
        others = np.stack([numbers.take(places + offset) for offset in (1, width - 1, width, width + 1)])
        is_firm = self.covers > IN_LINE / 255
        is_linked = (others >= 0) & (self.owners.take(others) == self.owners) & (is_firm | is_firm.take(others))
        links = np.flatnonzero(is_linked.T)
        bounds = np.append(0, is_linked.sum(axis=0, dtype=np.uint8).cumsum()).astype(np.int32)
        graph = csr_matrix((np.array([1, 1.35, 1, 1.35]).take(links & 3), others.T.take(links), bounds), (count, count))
        found, pieces = csgraph.connected_components(graph, directed=False)
        # A piece starts at its leftmost pixel, and among those at the fullest.
        ranks = (places % width * 256 + 255 - self._shapes.cover.take(places)) * count + np.arange(count)
        first = np.full(found, ranks.max())
        np.minimum.at(first, pieces, ranks)
        return pieces, csgraph.dijkstra(graph, directed=False, indices=first % count, min_only=True)

    def _extents(self, values: Array) -> Array:
        low, high = np.full(len(self.lengths), values.max(initial=0)), np.zeros(len(self.lengths), values.dtype)
        np.minimum.at(low, self.pieces, values)
        np.maximum.at(high, self.pieces, values)
        return high - low + 1


def draw(shapes: Shapes, lines: Lines, widths: dict[int, float], gray: Array, paper: float, overlay: Overlay) -> None:
    """Dashes the series that have these line widths. `gray` is in 8 bits, and `paper` is the level of the ground."""
    usual = float(np.median(list(widths.values())))
    is_key = lines.are_keys(usual) & np.isin(lines.piece_owners, list(widths))
    keys = lines.spans[is_key]
    unit = max(
        SMALLEST_UNIT,
        min(max(usual, shapes.side / 330), np.median(keys) / LONGEST_PERIOD / 1.15 if len(keys) else np.inf),
    )
    # A key is snapped to whole pixels, and so may be thicker than its line.
    core = int(np.max(lines.areas[is_key] / keys, initial=usual) / 2 + 0.75)
    is_marker = dilated(eroded(shapes.cover > 200, core), core + 1)  # these stay whole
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
