"""Spreads the grays that were chosen for a few colors over all colors.

Each segment is a straight line between two colors, along which the gray runs evenly from one's to the other's. So an
antialiased edge gets no outline. Any color takes the change of the segments nearest to it (Shepard's interpolation),
which is level close to a segment, and so does not bring out JPEG's noise.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ....analysis.colormap import Colormap, distance_to_colormaps
from ....analysis.palette import LIKELY
from ....analysis.photos import PhotoColors
from ....color import srgb
from ....numerics.arrays import Array
from ....numerics.fast_math import smoothstep
from ....numerics.memo import remembered
from ....numerics.segments import channel_range, project_onto_segments
from . import emphasis

CORE = 3.0  # levels: the width of a segment
REACH = 48.0  # and how far its change carries, in a figure with nothing else
PHOTO_PARITY = 0.001  # where this share of the picture is a photo in about that color, it counts as much as a segment
MOVED = 0.04  # of the encoded range: where no ink has moved so far, the blends keep some of their plain gray
GRAY_END = 12  # levels between channels
NEAR_COLORMAP = 56, 12  # levels, over which a photo gives way to one

Change = Callable[[Array], Array]  # from (n, 3) levels to the change of their encoded gray


class Segment(NamedTuple):
    start: Array
    end: Array
    start_gray: float  # encoded
    end_gray: float
    weight: float = 1.0
    is_fade: bool = False  # from frame to frame, which must be even


class PhotoPart(NamedTuple):
    colors: PhotoColors
    change: Change
    colormaps: list[Colormap]  # their colors are not the photo's, even if it has them too


@remembered
def plain(colors: Array) -> Array:
    """The encoded plain gray of (n, 3) levels."""
    return srgb.ordinary_gray(colors.reshape(-1, 3) / 255)


def change(segments: list[Segment], photo: PhotoPart | None = None, evenness: float = 1, line_art: float = 0) -> Change:
    """Returns the function from (n, 3) levels to the change of their encoded gray, interpolated between segments.

    A photo's colors keep the photo's own change. With less `evenness`, the segments sag as plain gray does. Far
    from all segments, a color keeps `line_art` times its emphasis.
    """
    gray_axis = Segment(np.zeros(3), np.full(3, 255.0), 0, 1, 2)
    starts, ends, start_grays, end_grays, priorities, is_fade = (
        np.array(column, np.float32) for column in zip(gray_axis, *segments, strict=True)
    )
    first, last = start_grays - plain(starts), end_grays - plain(ends)
    bulge = 2 * (plain(starts) + plain(ends)) - 4 * plain((starts + ends) / 2)  # plain gray sags between two hues
    # Toward a gray ground that sag is what keeps a thin line strong, so it stays as far as it makes no outline.
    has_gray_end = np.minimum(channel_range(starts), channel_range(ends)) <= GRAY_END
    bulge -= has_gray_end * (1 - is_fade) * np.clip(bulge, 0, np.abs(end_grays - start_grays))
    bulge *= evenness * smoothstep(np.abs([first, last]).max(), 0, MOVED)

    if line_art:  # then the segments hold only what that leaves to do
        first -= line_art * emphasis.change(starts)
        last -= line_art * emphasis.change(ends)

    def at(colors: Array) -> Array:
        along, squares = project_onto_segments(colors, starts, ends)
        weights = priorities / np.square(squares + np.float32(CORE**2))
        total = (weights * (first + along * (last - first + bulge * (1 - along)))).sum(axis=1)
        own = total / (weights.sum(axis=1) + REACH**-4)
        if photo is None:
            return own
        weight = (REACH / (1 + photo.colors.confidence)) ** -4 + photo.colors.density(colors) / PHOTO_PARITY * CORE**-4
        shared = (total + weight * photo.change(colors)) / (weights.sum(axis=1) + weight)
        for colormap in photo.colormaps:
            is_near = smoothstep(distance_to_colormaps(colors, [colormap]), *NEAR_COLORMAP)
            shared += smoothstep(colormap.confidence, 0, LIKELY) * is_near * (own - shared)
        return shared

    return (lambda colors: at(colors) + line_art * emphasis.change(colors)) if line_art else at
