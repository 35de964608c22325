"""Draws a legend's patterns on a picture's gray."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from PIL import Image

from ..catalog.parameters import Color
from ..catalog.patterns import OFF
from ..core.mapping import Mapping
from ..numerics.arrays import Array, to_unit, with_depth
from ..numerics.bands import from_bands
from ..numerics.paper import on_white
from ..numerics.picture import Picture
from . import dashing, hatching, keys, markers
from .legend import OWN, Legend
from .overlay import Overlay
from .shapes import Shapes

LONGEST_SIDE = 2400  # pixels; a larger picture's shapes are found on a reduced copy
SHORTEST_SIDE = 16


def drawn(
    picture: Picture, gray: Array, mapping: Mapping | None, mode: str, chosen: Sequence[tuple[Color, str]]
) -> tuple[Overlay | None, Legend]:
    """Returns the patterns, if there is a place for any, and the legend as they draw it."""
    if min(picture.shape) < SHORTEST_SIDE or not Legend.serves(mapping):
        return None, Legend()
    colors, factor = working_copy(picture.pixels, picture.weight)
    legend = Legend.of(mapping, mode, chosen, keys.find(colors))
    if not legend.has_patterns:
        return None, legend
    shapes = Shapes(colors, legend)
    if not chosen and shapes.is_logo:
        return None, Legend()
    small = working_copy(gray[..., None], picture.weight)[0][..., 0]
    grounds = small[::7, ::7][shapes.owner[::7, ::7] == 0]
    overlay, paper = Overlay(small.shape, factor), float(np.median(grounds)) if len(grounds) else 255.0
    hatching.draw(shapes, small, overlay)
    others = dict.fromkeys(dashing.draw(shapes, small, paper, overlay), OWN)
    others |= dict.fromkeys(markers.draw(shapes, small, paper, overlay), OFF)
    return overlay, legend.with_patterns({legend.series[number - 1]: name for number, name in others.items()})


def working_copy(values: Array, weight: Array | None) -> tuple[Array, int]:
    """Returns (H, W, 1 or 3) values on white in 8 bits, reduced if they are large, and by what factor."""
    factor, values = -(-max(values.shape[:2]) // LONGEST_SIDE), values[..., :3]
    if factor == 1 and weight is None:
        return with_depth(values, np.uint8), 1
    shape = -(-values.shape[0] // factor), -(-values.shape[1] // factor), values.shape[2]

    def band(small_rows: slice) -> Array:
        rows = slice(small_rows.start * factor, small_rows.stop * factor)
        seen = on_white(with_depth(values[rows], np.uint8), None if weight is None else to_unit(weight[rows]))
        reduced = Image.fromarray(seen if seen.shape[2] == 3 else seen[..., 0]).reduce(factor)
        return np.asarray(reduced).reshape(-1, *shape[1:])

    return from_bands(band, shape, np.uint8), factor
