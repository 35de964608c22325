"""How sure it is that a color is a series of its own, which a reader must tell from the others."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array
from ..numerics.fast_math import smoothstep
from .colormap import Colormaps, distance_to_colormaps
from .edges import Edges
from .mixtures import hue_turns, unmix
from .palette import MINOR

AREA_WORTH = 0.05  # of a pixel inside a fill, beside one on an edge
PROMINENT = np.log([0.018, 0.28])  # of the most prominent ink's pixels
NOTICED = 0.005, 0.04  # of all edges; a window's icons have less
SEEN, SEEN_LINE = (8, 40), (40, 160)  # pixels
NEAR_COLORMAP = 76, 50  # levels: a marker can be more opaque than its colorbar
CROWDED, ROOMY_BONUS = (13, 9), 0.22  # among fewer inks, a small fill can have a gray of its own
STRAY_HUE, STRAY_PART = np.radians([16, 10]), (0.7, 0.35)  # from a commoner ink, and of its pixels
STANDS_ALONE = 0.4, 0.78  # a mixture has this much of the pixels of its inks
SIDE_SHADE = 0.3  # the standing of a shade that touches its fill
VEILED = 0.25, 0.35  # of a fill shows through a legend, or less


class Candidates(NamedTuple):
    colors: Array
    areas: Array  # pixels
    outlines: Array
    thinness: Array
    crispness: Array
    meetings: Array  # the pixels of border with each other one, and last with anything else

    @property
    def masses(self) -> Array:
        return self.outlines + AREA_WORTH * self.areas


def confidences(found: Candidates, edges: Edges, paper: Array, colormaps: Colormaps, stride: int) -> Array:
    """Returns the confidence, from 0 to 1, that each candidate is a series.

    It grows with a color's pixels, and falls as far as others or a colormap explain it.
    """
    masses, standing, is_free = found.masses, _standing(found, paper, edges.noise), np.ones(len(found.colors))
    for colormap in colormaps:
        is_near = smoothstep(distance_to_colormaps(found.colors, [colormap]), *NEAR_COLORMAP)
        is_free *= 1 - smoothstep(colormap.confidence, 0.2, 0.7) * is_near
    as_series = standing * smoothstep(np.log((masses + 1e-9) / (masses * is_free).max(initial=1)), *PROMINENT)
    as_series *= 0.55 + 0.45 * smoothstep(masses / (edges.weights.sum() + 1), *NOTICED)
    as_fill = found.crispness * smoothstep(stride**2 * found.areas, *SEEN)
    room = smoothstep(np.maximum(as_fill * is_free, as_series).sum(), *CROWDED)
    is_alone = standing * (1 - edges.noise) * smoothstep(found.meetings.sum(axis=1) / (masses + 1), 0.1, 0)
    as_fill = np.maximum(as_fill, room * is_alone * smoothstep(masses, *SEEN_LINE))
    as_fill *= MINOR + ROOMY_BONUS * room * np.sqrt(standing)
    return is_free * np.maximum(as_series * smoothstep(masses, *SEEN), as_fill)


def _standing(found: Candidates, paper: Array, noise: float) -> Array:
    """From 0 to 1, how far each is not just a side shade, a veiled part, a crossing or a faint trace of others."""
    colors, masses, meetings = found.colors, found.masses, found.meetings
    standing, turns = np.ones(len(colors)), hue_turns(colors, colors, paper)
    for place in np.argsort(-masses, kind="stable"):
        thin = found.thinness[place] * (1 - found.crispness[place] * (1 - noise))
        ratios = masses[place] / (masses + 1e-9)
        stands = (standing > 0.5) & (np.arange(len(colors)) != place)
        # JPEG and resizing scatter a line's color, but hardly its hue.
        is_stray = smoothstep(turns[place], *STRAY_HUE * (0.6 + noise)) * smoothstep(ratios, *STRAY_PART)
        doubts = [thin * is_stray[stands].max(initial=0)]
        for others in filter(len, (np.flatnonzero(stands & (ratios < most)) for most in (0.5, 1.3))):
            (misfit,), (parents,), (amounts,) = unmix(colors[place, None], colors[others], paper, overlaps=thin > 0.5)
            parents = others[parents[parents >= 0]]
            reach, ratio = 4 + thin * (1 + 8 * noise) / len(parents), masses[place] / masses[parents].mean()
            is_common = smoothstep(ratio, *STANDS_ALONE)
            as_line = is_common * max(len(parents) > 1, ratio > 1, smoothstep(amounts[0], 0.65, 0.5))
            is_apart = smoothstep(meetings[place, parents[0]] / (meetings[place].sum() + 1), 0.15, 0.05)
            is_apart = (SIDE_SHADE + (1 - SIDE_SHADE) * is_apart) * smoothstep(amounts[0], *VEILED)
            is_tint_or_shade = smoothstep(min(amounts[1], 1 - amounts.sum()), 0.08, 0.03)
            as_fill = max(is_common, is_apart, 1 - is_tint_or_shade)
            doubts.append(smoothstep(misfit, 2 * reach, reach) * (1 - thin * as_line - (1 - thin) * as_fill))
        standing[place] -= max(doubts)
    return standing
