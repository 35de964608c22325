"""Edge profiles: short runs of pixels across edges. One that ends on the color it began on has crossed a stroke.

A stroke's pixels are its ink mixed with its ground. Their sum across it points from the ground to the ink even after
JPEG, which only moves color sideways, and luma tells how far.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..numerics.arrays import Array
from ..numerics.fast_math import smoothstep
from ..numerics.paper import Grid, levels_at
from ..numerics.picture import Picture
from ..numerics.sampling import Positions
from ..numerics.segments import channel_range, chebyshev_distance
from .fills import COLORED, FLAT
from .mixtures import coverage_gauge, in_light
from .palette import LUMA

MOST_COLORED, MOST_GRAY = 4000, 1500  # apart, so that a page of black text does not drown a small chart
REACH = 10  # pixels to each side
SETTLED, SAME_GROUND, TINTED_GROUND = 10, 18, 32  # levels, with room for JPEG's ringing
FEWEST_GROUND = 7  # pixels of a profile
FAINTEST = 20  # levels between a stroke and its ground
BLED_PART = 0.8  # of a stroke's chroma is the most that JPEG spreads beside it
BALANCED = 0.3  # of the tints in a short row is all that is left of their sum
NOISY = 0.6, 1.4  # levels of ripple in the ground beside an edge
_STEPS = np.arange(-REACH, REACH + 1)[:, None]


@dataclass(frozen=True, eq=False)
class Edges:
    """A sample of a picture's edges, with one row for each profile."""

    rows: Array  # of the stroke's middle, or of the most vivid pixel nearby
    columns: Array
    weights: Array  # how many of the grid's pixels it stands for
    colors: Array  # the stroke's ink, or that pixel's color
    before: Array  # the flat colors at its ends, or NaN
    after: Array
    is_stroke: Array
    is_single: Array  # one stroke, and not several side by side
    widths: Array
    noise: float  # of the picture: from 0 for a clean rendering to 1 for a JPEG
    is_in_light: bool  # its antialiasing mixes linear light, as GIMP's does

    def at(self, chosen: Array | slice) -> Edges:
        places = np.flatnonzero(chosen) if isinstance(chosen, np.ndarray) and chosen.dtype == np.bool_ else chosen
        own: list[Any] = [one[places] if isinstance(one, np.ndarray) else one for one in vars(self).values()]
        return Edges(*own)


class _Strokes:
    """The middle of each (steps, n, 3) profile, taken as a stroke on the profile's median color."""

    def __init__(self, profiles: Array, fills: Array) -> None:
        index, places = np.arange(profiles.shape[1]), _STEPS + REACH
        grounds = np.sort(np.ascontiguousarray(profiles.transpose(1, 2, 0)), axis=2)[..., REACH]
        to_fills = chebyshev_distance(grounds[:, None], fills)  # JPEG tints the ground between letters
        is_fill = to_fills.min(axis=1, keepdims=True) <= TINTED_GROUND
        self.grounds = grounds = np.where(is_fill, fills[to_fills.argmin(axis=1)], grounds)
        offsets = profiles - grounds
        distances = chebyshev_distance(profiles, grounds)
        is_ground = (distances <= SAME_GROUND) | ((distances <= TINTED_GROUND) & (np.abs(offsets @ LUMA) <= SETTLED))
        start = REACH - 1 + distances[REACH - 1 : REACH + 2].argmax(axis=0)
        ripples = (np.minimum(channel_range(offsets), 4) * is_ground).sum(axis=0) / (is_ground.sum(axis=0) + 1)
        ripples = ripples[channel_range(profiles[start, index]) > FAINTEST]
        self.noise = noise = float(smoothstep(np.median(ripples), *NOISY)) if len(ripples) else 0.0

        first = np.where(is_ground & (places < start), places, -1).max(axis=0)
        last = np.where(is_ground & (places > start), places, len(places)).min(axis=0)
        is_within = (places >= first - is_ground) & (places <= last + is_ground)
        offsets *= is_within[..., None]
        if noise:
            offsets += noise * _clipped_off(profiles, grounds, is_within)
        sums = offsets.sum(axis=0)
        parts = np.einsum("snc,nc->sn", offsets, coverage_gauge(sums))
        self.middles, self.widths = parts.argmax(axis=0), 1 / np.clip(parts.max(axis=0), 0.04, 1.2)
        restored, peaks = np.clip(grounds + sums / self.widths[:, None], 0, 255), profiles[self.middles, index]
        self.inks = peaks + np.float32(noise) * (channel_range(grounds) < 2 * FAINTEST)[:, None] * (restored - peaks)

        strength, is_strong = chebyshev_distance(restored, grounds), parts * self.widths > 0.45
        self.is_stroke = (first >= 0) & (last < len(places)) & (strength >= FAINTEST)
        self.is_stroke &= is_ground.sum(axis=0) >= FEWEST_GROUND
        impurity = chebyshev_distance(offsets, parts[..., None] * sums).max(axis=0) / (strength + 1)
        is_pure = impurity < 0.6 + 0.3 * noise
        self.is_single = self.is_stroke & is_pure & ((is_strong[1:] & ~is_strong[:-1]).sum(axis=0) == 1)
        some = np.flatnonzero(self.is_single & (channel_range(sums) > 2 * FAINTEST) & (self.widths > 1.1))
        some = some[:: len(some) // 128 + 1]
        in_linear = (in_light(profiles[:, some]) - in_light(grounds[some])) * is_within[:, some, None]
        self.is_in_light = noise < 0.5 and _scatter(in_linear) < 0.5 * _scatter(offsets[:, some])


def find(picture: Picture, grid: Grid, within: Array, fills: Array) -> Edges:
    """An even sample of the edges `within` a mask of the grid. Each runs down or across, as the color changes more."""
    is_edge, is_colored = within & (grid.roughness > FLAT + 4), grid.channel_range > COLORED
    kinds = ((is_edge & is_colored, MOST_COLORED), (is_edge & ~is_colored, MOST_GRAY))
    chosen = [grid.some(mask, min(most, most * grid.size // 80_000 + 64)) for mask, most in kinds]
    rows, columns = grid.positions(np.concatenate([places for places, _ in chosen]))
    weights = np.concatenate([np.full(len(places), weight) for places, weight in chosen])
    near = _STEPS[REACH - 2 : REACH + 3]
    column, row = (levels_at(picture, Positions(rows + a * near, columns + b * near)) for a, b in ((1, 0), (0, 1)))
    down, across = (np.square(chebyshev_distance(one[1:], one[:-1])).sum(axis=0) for one in (column, row))
    is_down = down > across
    profiles = levels_at(picture, Positions(rows + _STEPS * is_down, columns + _STEPS * ~is_down))

    strokes = _Strokes(profiles, fills)
    is_on_gray = channel_range(strokes.grounds) <= FAINTEST
    vivid = (channel_range(profiles[REACH - 2 : REACH + 3]) * (1 + 0.3 * (near == 0))).argmax(axis=0) - 2
    shifts = np.where(strokes.is_single | (strokes.is_stroke & ~is_on_gray), strokes.middles - REACH, vivid)
    colors = np.where(strokes.is_single[:, None], strokes.inks, profiles[REACH + shifts, np.arange(len(rows))])
    where = Positions(rows + shifts * is_down, columns + shifts * ~is_down)
    is_fringe = is_on_gray & are_fringes(picture, where)
    colors[is_fringe] = (colors[is_fringe] @ LUMA)[:, None]

    ends, beyond = profiles[REACH + np.array([[-4, 4], [-5, 5]])]
    ends[:, (chebyshev_distance(ends, beyond) > SETTLED).any(axis=0)] = np.nan
    before, after = np.where(strokes.is_stroke[:, None], strokes.grounds, ends)
    traits = strokes.is_stroke, strokes.is_single, strokes.widths, strokes.noise, strokes.is_in_light
    return Edges(where.rows, where.columns, weights, colors, before, after, *traits)


def are_fringes(picture: Picture, where: Positions) -> Array:
    """Whether each pixel is the fringe of an LCD's text: a tint that its row cancels, or on the flank of a gray."""
    row = levels_at(picture, Positions(where.rows, where.columns + np.arange(-3, 4)[:, None]))
    tints, lumas, sizes = row - row @ np.full((3, 1), 1 / 3, np.float32), row @ LUMA, channel_range(row)
    is_fringe = ((lumas[2] - lumas[3]) * (lumas[3] - lumas[4]) > 0) & (np.abs(lumas[2:5:2] - lumas[3]).min(0) > FLAT)
    is_fringe &= (sizes[2:5:2].max(axis=0) < sizes[3]) & (np.abs(row[3, :, 0] - row[3, :, 2]) > 0.8 * sizes[3])
    for part in (np.s_[1:6], np.s_[:], np.s_[:5], np.s_[2:]):
        is_fringe |= channel_range(tints[part].sum(axis=0)) < BALANCED * sizes[part].sum(axis=0)
    return is_fringe & ~((chebyshev_distance(row[1:], row[:-1]) <= SETTLED) & (sizes[1:] > FAINTEST)).any(axis=0)


def _scatter(offsets: Array) -> float:
    """How far the pixels of a typical stroke lie from its mixing line, as a share of its strength."""
    sums = offsets.sum(axis=0)
    sideways = np.linalg.norm(np.cross(offsets, sums), axis=2).max(axis=0) / (np.square(sums).sum(axis=1) + 1)
    return float(np.sort(sideways)[int(0.7 * len(sideways))]) if len(sideways) else 0.0


def _clipped_off(profiles: Array, grounds: Array, is_within: Array) -> Array:
    """What white paper could not hold of the color that JPEG spread onto it, by the luma that is missing there."""
    is_full, sizes = (profiles >= 253) & (grounds >= 250), channel_range(profiles) * is_within
    missing = np.maximum((grounds - profiles) @ LUMA, 0) / (is_full @ LUMA + np.float32(1e-3))
    return is_full * (np.minimum(missing, np.maximum(BLED_PART * sizes.max(axis=0) - sizes, 0)) * is_within)[..., None]
