"""Finds the inks that are no flat fills: those of lines, letters and markers."""

from __future__ import annotations

import numpy as np

from ..numerics.arrays import Array
from ..numerics.fast_math import smoothstep
from ..numerics.paper import Grid
from ..numerics.segments import channel_range
from .edges import FAINTEST, Edges
from .mixtures import TO_LUMA_AND_CHROMA, TO_TINT, in_light, on_mixing_lines, unmix

MOST_TRIED, MOST_FOUND, FEWEST = 96, 16, 4
LEAST_PART = 0.004  # of the edges
CLEAN_ANGLE = np.radians(1.0)  # off a mixing line; Paired's light and dark blue lie 2° apart
NOISY_ANGLE = (1.4, 3.0), np.radians([8.0, 2.5])  # more, by the width of a JPEG's stroke
COVERAGE = (2.2, 3.6), (0.46, 0.85)  # by a stroke's width, the least that its strongest pixel has of its ink
OVERSHOOT = 1.15
HAIRLINE = 1.7, 1.35  # pixels wide
UNCOVERED = 0.04  # of its strongest pixels, if it slants
SAME_HUE, SAME_LUMA = np.radians(4), 0.21  # the second is a logarithm of a ratio
NOISY_HUE = (1.8, 2.4), np.radians([11.0, 4.0])  # more, by the width of a JPEG's strokes
VIVID, TINTED, LIGHT = 40, 30, 170  # levels between an ink's channels and between the paper's, and the paper's least
NEAR_PAPER = 1 / 300  # of the picture's size
LINE_ART = 0.25, 0.65  # of the vivid pixels lie so near; of a bar chart's, fewer do


def find(edges: Edges, fills: Array, paper: Array) -> Array:
    """The (n, 3) inks that the colored edges show beside the fills."""
    total = edges.weights.sum()
    inks = np.vstack([fills, by_mixing_line(edges.at(edges.is_single), fills, total)])
    inks = np.vstack([inks, by_hue(edges.colors, edges.weights, inks, paper, 3 * LEAST_PART * total)])
    return _without_doubles(inks, len(fills), paper, edges)[len(fills) :]


def line_art(grid: Grid) -> float:
    """Returns, from 0 to 1, how far the picture's colors are lines and marks on light paper. It needs no inks."""
    is_vivid, is_paper = grid.channel_range > VIVID, (grid.planes.min(axis=0) > LIGHT) & (grid.channel_range < TINTED)
    reach = max(1.0, NEAR_PAPER * max(is_paper.shape))
    is_near = grid.around(is_paper, int(reach))
    near, further = (np.count_nonzero(is_vivid & one) for one in (is_near, grid.around(is_near, 1)))
    return float(smoothstep((near + reach % 1 * (further - near)) / (np.count_nonzero(is_vivid) + 1), *LINE_ART))


def drawn_in(strokes: Edges, inks: Array) -> Array:
    """(strokes, inks): from 0 to 1, how well each ink explains each stroke."""
    colors, grounds, noise = strokes.colors, strokes.before, strokes.noise
    if strokes.is_in_light:
        colors, grounds, inks = map(in_light, (colors, grounds, inks))
    amounts, misfits = on_mixing_lines(colors, grounds, inks)
    angle = CLEAN_ANGLE + noise * np.interp(strokes.widths, *NOISY_ANGLE)
    allowed = 1.5 * (2 + 2 * noise + angle * np.linalg.norm(colors - grounds, axis=1))[:, None]
    allowed = allowed * (1 + 1.4 * (amounts > 1.02) * (1 - noise))  # a recolored line's mixes bend toward its ink
    is_covered = (amounts > np.interp(strokes.widths, *COVERAGE)[:, None]) & (amounts < OVERSHOOT)
    return np.maximum(1 - np.square(misfits / allowed), 0) * is_covered


def by_mixing_line(strokes: Edges, known: Array, total: float) -> Array:
    """The (n, 3) inks that explain the strokes which the known ones do not, the commonest first."""
    strokes = strokes.at(drawn_in(strokes, known).sum(axis=1) == 0)
    by_color = np.argsort(np.rint(strokes.colors / 16) @ (1, 32, 1024), kind="stable")
    fits = drawn_in(strokes, strokes.colors[by_color[:: len(by_color) // MOST_TRIED + 1]])
    left, found = strokes.weights.copy(), []
    for _ in range(MOST_FOUND if len(left) else 0):
        best = int((left @ fits).argmax())
        is_own, fits[:, best] = (fits[:, best] > 0) & (left > 0), 0
        if is_own.sum() < FEWEST or left[is_own].sum() < LEAST_PART * total:
            break
        for _ in range(4):  # the one tried was only somewhere on the ink's mixing line
            ink = _ink(strokes.at(is_own))
            is_near = (drawn_in(strokes, ink[None])[:, 0] > 0) & (left > 0)
            if is_near.sum() < FEWEST or np.array_equal(is_near, is_own):
                break
            is_own = is_near
        found.append(ink)
        left[is_own] = 0
    return np.array(found, np.float32).reshape(-1, 3)


def by_hue(colors: Array, weights: Array, known: Array, paper: Array, least: float) -> Array:
    """The (n, 3) inks among colors that have no plain ground. Hue is all that their mixing leaves alone."""
    inks, is_left = known, channel_range(colors) > 1.5 * FAINTEST
    while len(inks) < len(known) + MOST_FOUND // 2:
        is_left[is_left] = unmix(colors[is_left], inks, paper).misfit > FAINTEST if len(inks) else True
        colors, weights = colors[is_left], weights[is_left]
        if len(colors) < FEWEST:
            break
        tints = colors @ TO_TINT
        hues = tints / np.abs(tints)
        is_alike = (hues[:: len(hues) // MOST_TRIED + 1, None] * hues.conj()).real > np.cos(np.radians(10))
        is_own = is_alike[(is_alike @ (weights * np.abs(tints))).argmax()]
        if is_own.sum() < FEWEST or weights[is_own].sum() < least:
            break
        vivid = np.argsort(np.abs(tints[is_own]), kind="stable")[is_own.sum() // 4 :]
        inks, is_left = np.vstack([inks, colors[is_own][vivid].mean(axis=0)]), ~is_own
    return inks[len(known) :]


def _ink(strokes: Edges) -> Array:
    """Returns the color of the ink that the strokes are drawn in.

    A hairline's color is that of its strongest strokes. Of a wider line's, the strongest may overshoot.
    """
    strengths = np.linalg.norm(strokes.colors - strokes.before, axis=1)
    order = np.argsort(strengths, kind="stable")
    is_hairline = min(1 - strokes.noise, smoothstep(np.sort(strokes.widths)[len(order) // 8], *HAIRLINE))
    low, high = (int(len(order) * part) for part in (0.37 + 0.59 * is_hairline, 0.817 + 0.18 * is_hairline))
    ink = np.median(strokes.colors[order[max(0, min(low, len(order) - FEWEST)) : high + 1]], axis=0)
    slants = np.ptp(strengths[order[int(0.8 * high) : high + 1]]) >= 1
    return np.clip(ink + np.float32(UNCOVERED * is_hairline * slants) * (ink - strokes.before[order[-1]]), 0, 255)


def _without_doubles(inks: Array, fills: int, paper: Array, edges: Edges) -> Array:
    """Joins what resizing, JPEG or recoloring made of one ink, which keeps its hue. The first `fills` stay."""
    width, noise = np.median(edges.widths[edges.is_single]) if edges.is_single.any() else 0, edges.noise
    are_hairlines, widest_turn = noise < 0.5 and width < HAIRLINE[0], SAME_HUE + noise * np.interp(width, *NOISY_HUE)
    lumas, *chroma = TO_LUMA_AND_CHROMA @ (inks - paper).T
    lumas, tints, kept = np.log(lumas + 1e-6j), np.log(chroma[0] + 1j * chroma[1] + 1e-6), list(range(fills))
    for place in range(fills, len(inks)):
        luma, tint, is_line = lumas[place] - lumas[kept], tints[place] - tints[kept], np.array(kept) >= fills
        turn = np.abs(np.angle(np.exp(1j * tint.imag)))
        is_same = (turn < widest_turn) & (np.abs(tint.real - luma.real) < 0.2 + 0.5 * noise)
        is_same &= np.abs(luma) < SAME_LUMA * (1 + noise * (turn < SAME_HUE) * is_line)
        is_paler = are_hairlines & is_line & (turn < 2.25 * SAME_HUE) & (np.maximum(abs(luma), abs(tint.real)) < 0.45)
        if is_paler.any() and luma.real[is_paler.argmax()] > 0:
            kept[is_paler.argmax()] = place
        elif not (is_same | is_paler).any():
            kept.append(place)
    return inks[kept]
