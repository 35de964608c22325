"""Finds what a picture holds, each with a confidence: flat colors and their text, colormaps, and what is a photo.

Auto and `grisaille check` share this analysis. Colors are (..., 3) encoded levels from 0 to 255, as they look on white
paper. The work is bounded, whatever the picture's size or kind.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from ..numerics import blas
from ..numerics.arrays import Array
from ..numerics.paper import Grid, stored_at
from ..numerics.picture import Picture
from ..numerics.segments import chebyshev_distance
from . import colormap_matching, colormap_tracing, edges, fills, inks, lines, merging, photos
from .colormap import ON_COLORMAP, Colormaps, distance_to_colormaps, without_doubles
from .fills import COLORED, FLAT, Fills
from .palette import LIKELY, Ink, Palette
from .photos import PhotoColors

MOST_PIXELS = 800_000
MOST_SAMPLED = 4096
FIELD_SHARE = 0.035  # of the picture; rough colors with less are crowded lines
DRAWN, FRINGE = 6, 3  # pixels around a fill: what lies there is drawn on it, or may be mixed with it


@dataclass(frozen=True, eq=False)
class Analysis:
    palette: Palette = field(default_factory=Palette)
    colormaps: Colormaps = ()
    photo: PhotoColors = field(default_factory=PhotoColors)
    is_of_several: bool = False  # pictures

    @property
    def is_figure(self) -> bool:
        """Whether the picture is a figure, at least in part."""
        return bool(self.colormaps or self.palette.series)

    def merged(self, other: Analysis) -> Analysis:
        colormaps = without_doubles([*self.colormaps, *other.colormaps])
        colored = [one.palette.line_art for one in (self, other) if one.is_figure or one.photo.confidence]
        palette = replace(merging.merged(self.palette, other.palette), line_art=min(colored, default=0))
        return Analysis(palette, colormaps, self.photo.merged(other.photo), True)


def analyze(picture: Picture, grid: Grid | None = None) -> Analysis:
    grid = grid or Grid(picture, MOST_PIXELS)
    is_colored = grid.channel_range > COLORED
    if not is_colored.any():
        return Analysis()
    with blas.one_thread():
        found = fills.find(grid)
        is_crisp = found.is_crisp
        is_crisp[[] if found.paper is None else found.paper] = True
        is_crisp &= found.confidence > 0
        is_drawn = found.surroundings(grid, is_crisp, DRAWN)
        colormaps = _colormaps(picture, grid, found, is_crisp, is_colored)
        palette = Palette()
        if is_crisp.any():
            profiles = edges.find(picture, grid, is_drawn, found.colors[is_crisp])
            palette = inks.find(picture, grid, found, profiles, colormaps)
        photo, palette = photos.find(picture, grid, is_drawn, palette, colormaps)
    palette = replace(palette, line_art=lines.line_art(grid))
    return Analysis(palette if picture.weight is None else _with_opacities(picture, grid, palette), colormaps, photo)


def _colormaps(picture: Picture, grid: Grid, found: Fills, is_crisp: Array, is_colored: Array) -> Colormaps:
    """Finds the colormaps among the colors of areas. The soft edges of two lines would pass for a diverging one."""
    is_flat, is_ground = grid.roughness <= FLAT, is_crisp & (np.ptp(found.colors, axis=1) <= 2 * COLORED)
    in_areas = is_colored & (is_flat | ~found.surroundings(grid, is_ground, FRINGE))
    if np.count_nonzero(in_areas & ~is_flat) < FIELD_SHARE * grid.size:
        in_areas &= grid.roughness <= 2 * FLAT
    flat_share = np.count_nonzero(is_colored & is_flat) / grid.size
    places, _ = grid.some(in_areas, min(MOST_SAMPLED, 512 + grid.size // 32))
    places = places[is_flat.take(places) | ~edges.are_fringes(picture, grid.positions(places))]
    colors, is_flat = grid.colors(places).astype(np.float32), is_flat.take(places)
    is_fill = is_crisp & ~is_ground & (found.shares > 2e-4)
    if steps := colormap_tracing.from_red_to_green(found.colors[is_fill], found.shares[is_fill], flat_share):
        return steps
    colormaps = colormap_matching.find(colors)
    is_left = distance_to_colormaps(colors, colormaps) > 2 * ON_COLORMAP
    colormaps += colormap_tracing.find(colors[is_left & is_flat])
    if not any(one.confidence > LIKELY for one in colormaps):
        colormaps += colormap_tracing.find(found.colors[is_fill]) or colormap_matching.find(colors, is_shaded=True)
    return without_doubles(colormaps)


def _with_opacities(picture: Picture, grid: Grid, palette: Palette) -> Palette:
    """Gives each ink the opacity of the pixels most like it. One color at several opacities is one ink."""
    places, _ = grid.some(grid.channel_range > COLORED, MOST_SAMPLED)
    colors, (_, opacities) = grid.colors(places), stored_at(picture, grid.positions(places))
    assert opacities is not None
    kept: list[Ink] = []
    for ink in palette.inks:
        if ink.is_movable:
            nearest = np.argsort(chebyshev_distance(colors, ink.color), kind="stable")[:5]
            ink = replace(ink, opacity=max(float(np.median(opacities[nearest])), 1 - float(ink.color.min()) / 255))
        if all(chebyshev_distance(ink.stored_color, other.stored_color) > FLAT for other in kept):
            kept.append(ink)
    return replace(palette, inks=tuple(kept))
