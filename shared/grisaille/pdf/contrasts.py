"""Checks that white paper has cost a page no stroke, no border and no photo."""

from __future__ import annotations

import numpy as np

from ..finishing.layout import Layout
from ..finishing.white_paper import Repainting
from ..numerics.arrays import Array
from ..numerics.morphology import eroded

CLEAR_STROKE, CLEAR_BORDER = 48, 20  # levels, from which on they must be kept
KEPT_STROKE, KEPT_BORDER = 16, 5  # levels
MOST_LOST, MOST_WATCHED = 80, 30_000  # pixels of a page; a short word has more than the first
DETAIL, OFF_GROUND = 4, 8  # pixels; levels


class Contrasts:
    """Pairs of a page's pixels that must stay apart. It holds a sample of them, since every page has one."""

    def __init__(self, layout: Layout, tones: Repainting, gray: Array) -> None:
        """`gray` is the page before it is repainted."""
        strokes = np.stack([np.flatnonzero(layout.is_stroke), layout.own[layout.is_stroke]])
        is_off_ground = np.abs(gray.astype(np.int16) - tones.before[layout.own]) > OFF_GROUND
        is_motif = eroded(layout.is_photo & is_off_ground, 1).ravel()
        details = np.flatnonzero(is_motif[:-DETAIL] & is_motif[DETAIL:])
        strokes = np.hstack([strokes, [details, details + DETAIL]])
        is_cleared = tones.is_cleared[layout.kinds]
        is_border = (layout.own != layout.other) & ~(is_cleared & is_cleared.take(layout.other)) & ~layout.is_photo
        borders = np.stack([layout.own[is_border], layout.other[is_border]])
        strokes = strokes[:, _steps(gray, strokes) >= CLEAR_STROKE]
        borders = borders[:, _steps(gray, borders) >= CLEAR_BORDER]
        least = np.repeat(np.array([KEPT_STROKE, KEPT_BORDER], np.uint8), [strokes.shape[1], borders.shape[1]])
        self._step = len(least) // MOST_WATCHED + 1
        self._places = np.hstack([strokes, borders])[:, :: self._step].astype(np.int32)
        self._least = least[:: self._step].copy()

    def are_lost_in(self, gray: Array) -> bool:
        return self._step * int(np.count_nonzero(_steps(gray, self._places) < self._least)) > MOST_LOST


def _steps(gray: Array, places: Array) -> Array:
    return np.ptp(gray.take(places), axis=0)
