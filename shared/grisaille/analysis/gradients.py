"""Finds the fills that are a smooth gradient of one hue, like the bars of an office chart. Each is one ink."""

from __future__ import annotations

import numpy as np

from ..numerics.arrays import Array
from ..numerics.paper import Grid
from ..numerics.segments import channel_range, chebyshev_distance
from . import lines
from .colormap import ON_COLORMAP, Colormaps, distance_to_colormaps
from .edges import FAINTEST
from .fills import Fills
from .mixtures import hue_turns, unmix
from .palette import SAME_INK

SMOOTH = 6  # levels to a neighbor
SAME_HUE = np.radians(11)
LEAST_SHARE = 0.006  # of the picture
PURE_PART = 0.62  # of the pixels of about its hue are smooth and of that very hue, unlike a photo's


def find(grid: Grid, fills: Fills, colormaps: Colormaps) -> tuple[Array, Array]:
    """Returns the (n, 3) mean colors of the gradient fills, and each one's share of the picture."""
    places, weight = grid.some((grid.channel_range > 2 * FAINTEST) & (fills.paper is not None), 1024)
    colors, paper = grid.colors(places).astype(np.float32), fills.paper_color
    is_left = chebyshev_distance(colors[:, None], fills.colors[fills.crispness > 0.9]).min(1, initial=255) > SAME_INK
    is_left &= distance_to_colormaps(colors, colormaps) > 2 * ON_COLORMAP
    colors, is_smooth = colors[is_left], grid.roughness.take(places[is_left]) <= SMOOTH
    found = lines.by_hue(
        colors[is_smooth], np.full(is_smooth.sum(), weight), colors[:0], paper, LEAST_SHARE * grid.size
    )
    turns = hue_turns(colors, found, paper)
    counts = (turns[is_smooth] <= SAME_HUE).sum(axis=0)
    is_pure = counts > PURE_PART * (turns <= 1.6 * SAME_HUE).sum(axis=0)
    ends = fills.colors[fills.is_crisp & (channel_range(fills.colors) > FAINTEST)]
    if len(ends) > 1 and len(found):  # a blend of two fills is no ink
        mixture = unmix(found, ends, paper)
        is_pure &= (mixture.misfit > SAME_INK) | (mixture.inks[:, 1] < 0)
    return found[is_pure], counts[is_pure] * weight / grid.size


def are_parts(colors: Array, gradients: Array, paper: Array) -> Array:
    """Which colors have the hue of one of the gradients."""
    return np.asarray((hue_turns(colors, gradients, paper) <= SAME_HUE).any(axis=1))
