"""Draws a legend's patterns on a picture's gray."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

from ..catalog.parameters import Color
from ..catalog.patterns import OFF
from ..core.mapping import Mapping
from ..numerics.arrays import Array
from ..numerics.picture import Picture
from ..numerics.runs import ColorRuns
from . import key_forms, keys
from .legend import Legend
from .marking import Figure
from .overlay import Overlay
from .reduction import working_copy
from .shapes import Shapes

SHORTEST_SIDE = 16
_HAS_KEYS: WeakKeyDictionary[object, bool] = WeakKeyDictionary()  # by analysis, since each move of a slider asks again


def drawn(
    picture: Picture, gray: Array, mapping: Mapping | None, mode: str, chosen: Sequence[tuple[Color, str]]
) -> tuple[Overlay | None, Legend]:
    """Returns the patterns, if there is a place for any, and the legend as they draw it."""
    if min(picture.shape) < SHORTEST_SIDE or mapping is None or not Legend.serves(mapping):
        return None, Legend()
    colors, factor = working_copy(picture.pixels, picture.weight)
    runs = ColorRuns(colors)
    legend = Legend.of(mapping, mode, chosen, keys.find(runs))
    if not legend.has_patterns:
        return None, legend
    shapes = Shapes(runs, legend)
    found, is_sparing = key_forms.find(shapes), mode == "needed" and not chosen
    if not (chosen or found) and shapes.is_logo:
        return None, Legend()
    own_dashes = key_forms.count_dashed(shapes, found.values())
    if is_sparing and own_dashes:
        shapes.legend = legend.without_plain_dashes()
    figure = Figure(shapes, found)
    marks = figure.sparing_marks(own_dashes, mapping.analysis.is_of_several) if is_sparing else figure.marks()
    small = working_copy(gray[..., None], picture.weight)[0][..., 0]
    overlay = Overlay(small.shape, factor)
    figure.draw(marks, small, overlay)
    is_unkeyed = is_sparing and not (found or mapping.analysis.is_of_several)
    return overlay, replace(figure.legend_with(marks), has_keys=not is_unkeyed)


def has_keys(picture: Picture, mapping: Mapping) -> bool:
    """Whether a figure shows a legend, as a comic does not. Of a set, another picture may have it."""
    if mapping.analysis.is_of_several or min(picture.shape) < SHORTEST_SIDE:
        return bool(mapping.analysis.is_of_several)
    if mapping.analysis not in _HAS_KEYS:
        runs = ColorRuns(working_copy(picture.pixels, picture.weight)[0])
        legend = Legend.of(mapping, OFF, (), keys.find(runs))
        _HAS_KEYS[mapping.analysis] = bool(key_forms.find(Shapes(runs, legend)))
    return _HAS_KEYS[mapping.analysis]
