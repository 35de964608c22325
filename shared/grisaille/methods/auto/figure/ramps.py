"""The even ramps of gray that a rainbow could become. Any other colormap keeps its plain lightness."""

from __future__ import annotations

import numpy as np

from ....analysis.colormap import Colormap, distance_to_colormaps
from ....analysis.palette import LIKELY, NEUTRAL_CHROMA, SAME_INK, Ink, Palette, lab_of
from ....catalog.parameters import Pin
from ....numerics import hinges
from ....numerics.arrays import Array
from ....numerics.segments import chebyshev_distance
from . import constraints
from .assignment import FIXED, NEEDED_GAP
from .constraints import FIRM, LEAST_GAP, NEEDED

DARKEST, LIGHTEST = 12.0, 92.0  # clear of black lines and white paper
CLEAR_OF_PAPER = 22.0  # L*, above a dark one
TOPS = 100, 86, 80, 74, 68  # lower, for lines on the paper that are drawn in its highest color
LEAST_SPAN, WISHED_SPAN = 35.0, 60.0
SPAN_PER_DELTA_E = 0.36  # along the colormap: jet and Spectral get the whole range
DRIFT_COST, REVERSAL_COST = 0.2, 20.0
SHARED = 24  # levels, within which two colormaps cannot have different grays
MOST_SHARED = 0.3  # of a rainbow's colors, with a doubtful colormap; with a sure one, a tenth of that
WITH_COLORMAP = 56  # levels: so near that a gray of its own would notch the ramp

Ramp = tuple[Colormap, Array]  # with the L* of each of its colors


def candidates(colormap: Colormap, others: list[Colormap], palette: Palette) -> list[Array]:
    """The L* of each of its colors, by each ramp that keeps text readable, the best first."""
    plain = colormap.lab[:, 0]
    if colormap.confidence < LIKELY or not (colormap.kind == "rainbow" or colormap.is_stepped):
        return []
    for other in others:
        if (other.distance(colormap.colors) < SHARED).mean() > MOST_SHARED / (1 + 9 * other.confidence):
            return []
    # An end cannot move if it is a gray, or if the scale goes on there as another colormap.
    is_fixed = np.hypot(colormap.lab[:, 1], colormap.lab[:, 2]) < NEUTRAL_CHROMA
    is_fixed |= (
        distance_to_colormaps(colormap.colors, [one for one in others if one.confidence > LIKELY]) < WITH_COLORMAP
    )
    if is_fixed[[0, -1]].all():
        return []
    paper = lab_of(palette.paper)[0]  # on a dark one, no part may sink in further than in plain gray
    darkest = max(DARKEST, min(paper + CLEAR_OF_PAPER, plain.min()) * (paper < 50))
    levels = np.arange(101.0) if colormap.is_stepped else np.arange(LIGHTEST, darkest - 1, -2)[::-1]
    first, last = (
        grid.ravel() for grid in np.meshgrid(*(plain[[end]] if is_fixed[end] else levels for end in (0, -1)))
    )
    ramps, spans = first[:, None] + colormap.values * (last - first)[:, None], np.abs(last - first)
    if colormap.is_stepped:
        wished, least = (gap * (len(plain) - 1) for gap in (NEEDED_GAP, LEAST_GAP))
        grays = [ink for ink in palette.inks if not ink.is_movable and ink.confidence > LIKELY]
        fixed = lab_of(np.array([ink.color for ink in grays]).reshape(-1, 3))[:, 0]
        is_allowed = (np.abs(ramps[..., None] - fixed) >= LEAST_GAP).all(axis=(1, 2)) & (last > first)
    else:
        wished, least = np.clip(SPAN_PER_DELTA_E * colormap.length, WISHED_SPAN, LIGHTEST - DARKEST), LEAST_SPAN
        is_allowed = np.ones(len(ramps), np.bool_)
    is_allowed &= (spans >= min(least, LEAST_SPAN)) & _are_readable(ramps, colormap, palette)
    # Higher is lighter, unless the colormap's own white or black end, or its text, has it the other way.
    drifts = np.abs(ramps.mean(axis=1) - plain.mean())
    cost = np.abs(spans - wished) + REVERSAL_COST * (last < first) + DRIFT_COST * drifts
    ways = [is_allowed & (last > first), is_allowed & (last < first)]
    ways.sort(key=lambda way: cost[way].min(initial=np.inf))
    sets = [np.flatnonzero(way & (np.maximum(first, last) <= top)) for way in ways for top in TOPS]
    return list(ramps[list(dict.fromkeys(one[cost[one].argmin()] for one in sets if len(one)))])


def around_pins(steps: Colormap, grays: Array, pins: tuple[Pin, ...]) -> Array:
    """The L* of a stepped colormap's colors, moved as little as leaves room for the pinned ones."""
    anchors, stiffness = grays.copy(), np.ones(len(grays))
    for color, lightness in pins:
        is_own = chebyshev_distance(steps.colors, 255 * np.array(color)) <= SAME_INK
        anchors[is_own], stiffness[is_own] = lightness, FIXED
    rises = np.diff(np.eye(len(grays))[np.argsort(grays, kind="stable")], axis=0)
    moved, _ = hinges.solve(anchors, stiffness, rises, np.full(len(rises), LEAST_GAP), np.full(len(rises), FIRM))
    return np.clip(moved, 0, 100)


def _are_readable(ramps: Array, colormap: Colormap, palette: Palette) -> Array:
    """Returns the mask of the ramps that keep text readable.

    Numbers may stand on the colormap, and words or lines on the paper may be drawn in its colors.
    """
    nodes, is_readable = Palette(tuple(map(Ink, colormap.colors))), np.ones(len(ramps), np.bool_)
    for contact in palette.contacts:
        distances = chebyshev_distance(np.array(contact[:2])[:, None], colormap.colors)
        is_on = (distances.min(axis=1) < WITH_COLORMAP) & (np.ptp(np.array(contact[:2]), axis=1) > SHARED)
        if is_on.sum() == 1 and contact.confidence * contact.text > LIKELY:
            own = colormap.colors[distances.argmin(axis=1)]
            contact = contact._replace(mark=own[0]) if is_on[0] else contact._replace(ground=own[1])
            for factors, floor, weight, _ in constraints.of_contact(contact, nodes):
                if weight >= NEEDED:
                    is_readable &= ramps[:, list(factors)] @ list(factors.values()) >= floor
    return is_readable
