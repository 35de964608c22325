"""Finds what has no color. It cannot move, so a gray that is a series is in the others' way."""

from __future__ import annotations

import numpy as np

from ..numerics.arrays import Array
from ..numerics.fast_math import smoothstep
from ..numerics.paper import levels_at
from ..numerics.picture import Picture
from ..numerics.sampling import Positions
from ..numerics.segments import channel_range, chebyshev_distance
from . import lines
from .edges import FAINTEST, Edges
from .fills import Fills
from .mixtures import on_mixing_lines
from .palette import BLACK, LUMA, MINOR, NEUTRAL_CHROMA, SAME_INK, WHITE, Ink, lab_of

BLED = 36  # levels between channels, which JPEG spreads from a line onto the paper or black text beside it
FULL_AREA, FULL_PART = 0.01, 0.3  # of the picture, or of a typical series, for a gray fill to count as one
LINE_PART = 0.08, 0.25  # of the most prominent series, for a gray line
HAIRLINE, PALED_BLACK = 2.0, 108  # pixels, and the level that resizing may leave of so thin a black line
PRINT = 200, 800  # pixels of edge
RING_RADIUS = 5
_SIDE = np.arange(-RING_RADIUS, RING_RADIUS)
_HALF_RING = np.array([[*[-RING_RADIUS] * len(_SIDE), *_SIDE], [*_SIDE, *[RING_RADIUS] * len(_SIDE)]])
_RING = np.hstack([_HALF_RING, -_HALF_RING])[..., None]  # clockwise, so that opposite points lie half of it apart


def among_fills(fills: Fills, noise: float) -> Array:
    """Returns the mask of the fills that are gray, or the paper with what JPEG has tinted of it."""
    is_paper = chebyshev_distance(fills.colors, fills.paper_color) <= noise * SAME_INK
    return is_paper | (np.hypot(*lab_of(fills.colors)[:, 1:].T) < NEUTRAL_CHROMA)


def among_edges(edges: Edges, fills: Array, paper: Array) -> Array:
    """Returns the mask of the edges that show a gray, or a stroke of black or white on a fill.

    JPEG smears the fill's tint over such a stroke.
    """
    grounds, tints = np.nan_to_num(edges.before), channel_range(edges.colors)
    offsets = edges.colors - grounds
    amounts, misfits = on_mixing_lines(edges.colors, grounds, np.array([BLACK, WHITE]))
    reach = 8 + 0.65 * smoothstep(np.abs(offsets @ LUMA), 10, 50) * np.linalg.norm(offsets, axis=1)
    is_mark = ((misfits < reach[:, None]) & (amounts > 0)).any(axis=1)
    is_mark &= tints < FAINTEST + 0.85 * channel_range(grounds)
    is_mark &= edges.is_stroke & (chebyshev_distance(grounds, paper) > SAME_INK)
    least = np.minimum(FAINTEST, 5 + 0.2 * chebyshev_distance(edges.colors, paper))
    lumas = edges.colors @ LUMA
    least += edges.noise * BLED * smoothstep(np.minimum(np.abs(lumas - paper @ LUMA), lumas + 4), 24, 12)
    is_fill = chebyshev_distance(edges.colors[:, None], fills).min(axis=1, initial=255) <= SAME_INK / 2
    return np.asarray(((tints < least) | is_mark) & ~is_fill)


def fill_inks(fills: Fills, is_gray: Array, series: list[Ink]) -> list[Ink]:
    """The paper, and grays as large as a series. A shadow, a frame or a speck of gray is none."""
    typical = np.median([ink.share for ink in series if ink.confidence > MINOR] or [0])
    sure = fills.crispness * np.minimum(fills.shares / np.clip(FULL_PART * typical, FULL_AREA / 10, FULL_AREA), 1)
    places = sorted(np.flatnonzero(is_gray & (sure > 0.1)).tolist(), key=lambda place: -fills.shares[place])
    grays = [Ink(fills.colors[n], float(fills.shares[n]), float(sure[n])) for n in places[:4] if n != fills.paper]
    return grays if fills.paper is None else [Ink(fills.paper_color, fills.shares[fills.paper], is_paper=True), *grays]


def line_inks(
    picture: Picture, edges: Edges, is_gray: Array, paper: Array, series: list[Ink], masses: Array
) -> list[Ink]:
    """The gray lines that may be series. Among bars they are axes, and so are straight ones among curves."""
    among_lines = max((ink.thinness * ink.confidence for ink in series), default=0)
    if not among_lines:
        return []
    on_paper = edges.is_single & (chebyshev_distance(edges.before, paper) <= SAME_INK)
    strokes, is_gray = edges.at(on_paper), is_gray[on_paper]
    is_line, is_straight = _courses(picture, strokes)
    has_axes = bool((chebyshev_distance(strokes.colors[is_gray], paper) > 200).any())
    if has_axes or is_straight[~is_gray].sum() < 0.9 * is_line[~is_gray].sum() + 1:
        is_line &= ~is_straight
    strokes = strokes.at(is_line & is_gray)
    grays = lines.by_mixing_line(strokes, np.zeros((0, 3), np.float32), masses.sum())[:2]
    is_own = lines.drawn_in(strokes, grays) > 0
    sure = among_lines * smoothstep(strokes.weights @ is_own / masses.max(), *LINE_PART)
    is_hairline = strokes.widths @ is_own < HAIRLINE * is_own.sum(axis=0)
    grays[is_hairline & (grays.mean(axis=1) < PALED_BLACK) & (paper.mean() > 127)] = 0
    return [Ink(np.full(3, gray.mean()), 0, float(one), 1) for gray, one in zip(grays, sure, strict=True) if one]


def print_confidence(edges: Edges, fills: Fills) -> float:
    """The confidence that these gray edges are words or axes on white paper."""
    is_print = edges.is_stroke & (edges.before.min(axis=1) > 225) & (edges.colors @ LUMA < 160)
    return fills.confidence * float(smoothstep(edges.weights @ is_print, *PRINT))


def _courses(picture: Picture, strokes: Edges) -> tuple[Array, Array]:
    """Which strokes run on alone to both sides, and which of those follow a row or a column."""
    around = levels_at(picture, Positions(strokes.rows + _RING[0], strokes.columns + _RING[1]))
    ring = chebyshev_distance(around, strokes.before) > 0.3 * chebyshev_distance(strokes.colors, strokes.before)
    is_through = ring & np.roll(ring, len(ring) // 2, axis=0)
    is_line = ((ring & ~np.roll(ring, 1, axis=0)).sum(axis=0) == 2) & is_through.any(axis=0)
    return is_line, is_line & is_through[[RING_RADIUS, 3 * RING_RADIUS]].any(axis=0)
