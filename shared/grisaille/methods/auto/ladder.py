"""Gives a chart's inks grays that stand apart like the rungs of a ladder, in the order of their own lightness."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from ...charts.inks import SPECK, Ink
from ...color import lab
from ...numerics.arrays import Array

NEUTRAL_CHROMA = 5.0  # an ink with less keeps its gray
PAPER_GAP = 12.7
_WIDEST_MARGIN = 18
_GRAYS = np.arange(0, 100.1, 0.5)
_MUST = 400.0  # the cost of a needed gap falling 1 L* short; moving an ink by 1 L* costs 1
_WISH = 6.0
_CROSSING = 2500.0  # of passing a neutral ink, so that the slider swaps the two


def ranking(color: Array) -> Array:
    """Lightness, with ties going to the warmer color, so that noise does not decide them."""
    lightness, a, b = color
    return lightness + 0.4 * np.tanh((0.85 * a + 0.53 * b) / 25)


def darkest(lightness: Array, may_carry_text: bool) -> Array:
    """The darkest gray that a color may get. Black text on a light one must stay readable."""
    return np.interp(lightness, [0, 45, 60, 100], [0, 17, 41.5, 41.5]) if may_carry_text else 0.35 * lightness


def has_colored_fills(inks: tuple[Ink, ...]) -> bool:
    return any(ink.share > SPECK and np.ptp(ink.color) > 0.05 for ink in inks)


def lightest(lightness: Array) -> Array:
    return lightness + 0.65 * (100 - lightness)


def grays(inks: tuple[Ink, ...], wished_gap: float, order_of: Array | None = None) -> Array:
    """The L* for each ink. With `order_of`, the grays of an earlier call, no two inks change places."""
    color = lab.from_pixels(np.array([ink.color for ink in inks]))
    lightness = color[0].astype(np.float64)
    is_fixed = np.hypot(color[1], color[2]) < NEUTRAL_CHROMA
    rank = ranking(color) if order_of is None else order_of
    movable = [n for n in np.argsort(rank, kind="stable") if not is_fixed[n]]
    if not movable:
        return lightness

    # Colors that are not clearly different need not end clearly apart.
    room = 0.7 * lab.distance(color[:, :, None], color[:, None, :])
    needed = np.full(room.shape, min(8.8, 48 / max(1, len(movable) - 1)))
    is_line = np.array([not ink.share for ink in inks])
    needed[is_line[:, None] | is_line] *= 1.2  # antialiasing pales them
    is_paper = np.array([ink.is_paper for ink in inks])
    needed[is_paper] = needed[:, is_paper] = PAPER_GAP
    # Among bars, a gray line is an axis. Among lines it may be a series, or else a grid that yields to the series.
    obstacles = np.flatnonzero(is_fixed & (~is_line | is_line[movable].any())).tolist()
    # Wide gaps to the paper, a grid or a legend's frame would only crowd the series together.
    is_trim = is_fixed & np.array([ink.share <= SPECK for ink in inks])
    wishes = np.select([is_paper, is_trim], [min(wished_gap, _WIDEST_MARGIN), 0], wished_gap)
    needed, wished = np.minimum(needed, room), np.minimum(np.maximum(needed, wishes), room)

    def crowding(first: int, second: int, gap: Array) -> Array:
        short, very_short = np.maximum(wished[first, second] - gap, 0), np.maximum(needed[first, second] - gap, 0)
        return _WISH * short**2 + _MUST * very_short * (1 + very_short)

    def own_cost(n: int) -> Array:
        cost = (1 + 4 * inks[n].share) * (_GRAYS - lightness[n]) ** 2
        cost += 1e6 * (
            (darkest(lightness[n], has_colored_fills(inks)) > _GRAYS) | (lightest(lightness[n]) + 0.5 < _GRAYS)
        )
        for other in obstacles:
            cost += crowding(n, other, np.abs(_GRAYS - lightness[other])) * (0.4 if is_line[other] else 1)
            crossed = (_GRAYS - lightness[other]) * (rank[n] - rank[other]) < 0
            if order_of is not None:
                cost += 1e6 * crossed
            elif not is_line[other] and abs(rank[n] - rank[other]) > 1:
                cost += _CROSSING * crossed
        return cost

    # The cheapest ladder, rung by rung from the darkest.
    gaps = _GRAYS[:, None] - _GRAYS
    total, choices = own_cost(movable[0]), []
    for darker, lighter in pairwise(movable):
        options = total + crowding(darker, lighter, gaps) + 1e7 * (gaps < 0)
        choices.append(options.argmin(axis=1))
        total = options.min(axis=1) + own_cost(lighter)
    rung = int(total.argmin())
    for n in reversed(movable):
        lightness[n] = _GRAYS[rung]
        if choices:
            rung = int(choices.pop()[rung])
    return lightness
