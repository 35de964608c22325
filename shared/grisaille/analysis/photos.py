"""Tells which of a picture's colors belong to a photo or a painting: those that no ink or colormap explains."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array
from ..numerics.fast_math import smoothstep
from ..numerics.paper import Grid
from ..numerics.picture import Picture
from ..numerics.segments import chebyshev_distance, project_onto_segments
from .colormap import Colormaps
from .edges import are_fringes
from .fills import COLORED
from .mixtures import unmix
from .palette import BLACK, MINOR, SAME_INK, Border, Palette

MOST_SAMPLED, MOST_COLORS, MOST_EXPLAINING = 1024, 256, 16
PAPER_SHARE, PATTERN_INKS = (0.12, 0.06), (5.5, 7.5)  # of all flat areas; and a number
PAINTED_SHARE, PAINTED_INKS = (0.06, 0.12), (2.5, 4.5)  # of the picture; and a number
NEAR_COLORMAP = 24  # levels; resampling a heat map cuts the corners of its path
NEAR_SHADING, NEAR_MIXTURE = 12, 16
NEAR_BLEND, BLEND_PART = 6, 0.1  # a gradient between two inks, and how much of the colors it has
ROUGH = 16  # levels to a neighbor
SHARE = 0.004, 0.02  # of the picture
PART = 0.1, 0.35  # of its colored pixels
WIDTH = 14.0  # levels, over which a color of the sample stands for those around it


class PhotoColors(NamedTuple):
    colors: Array = np.zeros((0, 3), np.float32)  # a sample
    share: float = 0.0  # of the picture
    confidence: float = 0.0  # that it has a photo at all

    def density(self, colors: Array, width: float = WIDTH) -> Array:
        """The share of the picture that is the photo, in about each of these colors."""
        squares = project_onto_segments(colors, self.colors, self.colors)[1]
        share = self.share * self.confidence / max(1, len(self.colors))
        return np.exp(squares * np.float32(-0.5 / width**2)).sum(axis=1) * share

    def merged(self, other: PhotoColors) -> PhotoColors:
        colors = np.concatenate([self.colors, other.colors])
        colors = colors[:: len(colors) // (2 * MOST_COLORS) + 1]
        return PhotoColors(colors, max(self.share, other.share), max(self.confidence, other.confidence))


def find(
    picture: Picture, grid: Grid, is_drawn: Array, palette: Palette, colormaps: Colormaps
) -> tuple[PhotoColors, Palette]:
    """Returns the photo's colors, and the palette without the photo's inks.

    `is_drawn` is the mask of the fills and their surroundings.
    """
    places, weight = grid.some(grid.channel_range > COLORED, MOST_SAMPLED)
    colors = grid.colors(places).astype(np.float32)
    roughness, is_drawn = grid.roughness.take(places), is_drawn.take(places)
    is_colored = chebyshev_distance(colors, palette.paper) > SAME_INK
    is_colored &= ~(is_drawn & (roughness >= 2 * ROUGH) & are_fringes(picture, grid.positions(places)))
    open_to_all, share = 1.0 * is_colored, weight / grid.size
    for colormap in colormaps:
        open_to_all *= 1 - colormap.confidence * (colormap.distance(colors) <= NEAR_COLORMAP)
    is_ink, is_shade, blends = _explained(colors, roughness >= ROUGH, palette)
    # However flat its parts are, it is a painting if much lies between many inks, or if many lie on no paper.
    loose, sure = open_to_all * ~is_ink, np.array([ink.confidence for ink in palette.series])
    drawn = np.minimum(2 * sure, 1) @ [ink.thinness / 2 if ink.share else 1 for ink in palette.series]
    painted = smoothstep(share * loose.sum(), *PAINTED_SHARE) * smoothstep(drawn, *PAINTED_INKS)
    paper = sum(ink.share for ink in palette.inks if ink.is_paper) / (sum(ink.share for ink in palette.inks) + 1e-9)
    patterned = smoothstep(paper, *PAPER_SHARE) * smoothstep(np.minimum(3 * sure, 1).sum(), *PATTERN_INKS)
    left = np.max([open_to_all * ~(is_drawn | is_shade), painted * loose, patterned * open_to_all], axis=0)

    confidence = float(smoothstep(share * left.sum(), *SHARE) * smoothstep(left.sum() / (is_colored.sum() + 1), *PART))
    palette, colors = replace(palette, borders=(*palette.borders, *blends)), colors[left > 0.5 * left.max()]
    if not confidence:
        return PhotoColors(), palette
    photo = PhotoColors(colors[:: len(colors) // MOST_COLORS + 1], share * left.sum(), confidence)
    # An ink may be only the flatter or the outer part of the photo.
    around = photo.density(palette.colors, 2 * WIDTH) / [ink.share + 0.002 for ink in palette.inks]
    kept = (1 - max(painted, patterned)) * smoothstep(around, 2.0, 0.5)
    kept *= 1 - confidence * np.array([ink.is_shaded for ink in palette.inks])
    inks = [
        replace(ink, confidence=ink.confidence * part) if ink.is_movable else ink
        for ink, part in zip(palette.inks, kept.tolist(), strict=True)
    ]
    return photo, replace(palette, inks=tuple(ink for ink in inks if ink.confidence > 0.1))


def _explained(colors: Array, is_rough: Array, palette: Palette) -> tuple[Array, Array, list[Border]]:
    """Which colors are an ink or its edge, which may be its shade or a blend too, and the fills that blend."""
    series = [ink for ink in palette.series if ink.confidence > MINOR / 2][:MOST_EXPLAINING]
    if not series:
        return np.zeros(len(colors), np.bool_), np.zeros(len(colors), np.bool_), []
    inks, paper = np.array([ink.color for ink in series]), palette.paper
    is_mixed = is_rough & (unmix(colors, inks[:5], paper).misfit < NEAR_MIXTURE)
    for ink in (ink for ink in series if ink.is_shaded):
        is_mixed |= unmix(colors, ink.color[None], paper).misfit <= 3 * NEAR_SHADING
    distances = chebyshev_distance(colors[:, None], inks).min(axis=1)
    squares = project_onto_segments(colors, np.tile(inks, (2, 1)), np.repeat([paper, BLACK], len(inks), axis=0))[1]
    is_fill = np.array([ink.share > 0 for ink in series])
    is_shade = ((squares < NEAR_SHADING**2) & (np.tile(is_fill, 2) | is_rough[:, None])).any(axis=1)

    ends = inks[is_fill & [not ink.is_shaded for ink in series]]
    starts, ends = ends[np.array(np.triu_indices(len(ends), 1))]
    along, squares = project_onto_segments(colors, starts, ends)
    is_on, blends = (squares < NEAR_BLEND**2) & ~is_rough[:, None], []
    for place in np.flatnonzero(is_on.sum(axis=0) > BLEND_PART * len(colors)):
        if np.histogram(along[is_on[:, place], place], 6, (0, 1))[0].all():
            is_shade |= is_on[:, place]
            blends.append(Border(starts[place], ends[place]))
    return is_mixed | (distances <= SAME_INK), is_mixed | is_shade | (distances <= NEAR_BLEND), blends
