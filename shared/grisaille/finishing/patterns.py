"""Draws a legend's patterns on a picture's gray."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import compress

import numpy as np

from ..catalog.parameters import Color
from ..catalog.patterns import OFF
from ..core.mapping import Mapping
from ..numerics.arrays import Array
from ..numerics.picture import Picture
from . import dashing, hatching, keys, markers
from .legend import OWN, Legend
from .overlay import Overlay
from .reduction import working_copy
from .shapes import Shapes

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
    if mode == "needed" and not chosen:  # a pattern that no key shows would only mislead, as would one on a gradient
        unfit = legend.series if shapes.is_field else compress(legend.series, shapes.are_cramped[1:])
        legend = shapes.legend = legend.with_patterns(dict.fromkeys(unfit, OFF))
    small = working_copy(gray[..., None], picture.weight)[0][..., 0]
    grounds = small[::7, ::7][shapes.owner[::7, ::7] == 0]
    overlay, paper = Overlay(small.shape, factor), float(np.median(grounds)) if len(grounds) else 255.0
    hatching.draw(shapes, small, overlay)
    others = dict.fromkeys(dashing.draw(shapes, small, paper, overlay), OWN)
    others |= dict.fromkeys(markers.draw(shapes, small, paper, overlay), OFF)
    return overlay, legend.with_patterns({legend.series[number - 1]: name for number, name in others.items()})
