"""Finds the series that an ordinary gray print leaves too close to match to a legend, and that have no pattern."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..analysis import analyze
from ..analysis.palette import Ink
from ..catalog.parameters import Color
from ..color import lab, srgb
from ..core.mapping import Mapping
from ..finishing.key_forms import TALLEST, WIDEST
from ..finishing.legend import FEW, GAP, GAP_AMONG_FEW, Legend, Series
from ..finishing.patterns import SHORTEST_SIDE
from ..finishing.reduction import working_copy
from ..finishing.shapes import Shapes
from ..numerics.arrays import Array
from ..numerics.morphology import dilated, eroded
from ..numerics.picture import Picture
from ..numerics.runs import ColorRuns, Pieces

EVEN = 6  # levels within a fill
LONG_LINE = 1 / 14  # of the longer side; no dash is so long
LEAST_FILL = 0.002  # of the picture
SOLID_KEY = 0.95  # of its box; the gaps between letters have less
SHARP_PEAK = 0.7  # of the pixels within four levels of it; a sky has less
PLAIN_SHARE = 0.3  # of a series' pixels


class Confusion(NamedTuple):
    first: Color
    second: Color
    gray_step: float  # L*


def confusions(picture: Picture) -> list[Confusion]:
    if min(picture.shape) < SHORTEST_SIDE:
        return []
    colors, _ = working_copy(picture.pixels, picture.weight)
    legend = Legend.of(Mapping(srgb.ordinary_gray, analysis=analyze(picture)), "off")
    if not any(one.ink.is_movable for one in legend.series):
        pairs = _among_grays(colors)
    elif legend.is_hard_to_match:
        shapes = Shapes(ColorRuns(colors), legend)
        marked = (one for number, one in enumerate(legend.series, 1) if not _is_plain(shapes, number))
        pairs = legend.with_patterns({one: str(one.color) for one in marked}).alike
    else:
        pairs = []
    return [Confusion(first.color, second.color, abs(first.gray - second.gray)) for first, second in pairs]


def _is_plain(shapes: Shapes, number: int) -> bool:
    """Whether a series is drawn as even fills, unbroken lines or solid markers."""
    if not shapes.legend.series[number - 1].ink.is_movable:
        return True
    is_own = (shapes.owner == number) & (shapes.cover > 150)
    pieces = Pieces(is_own)
    radius = max(2, int((shapes.marker_sizes[number] or shapes.side / 60) / 3.1))
    is_line = (pieces.sizes.max(axis=1) > LONG_LINE * shapes.side) & (
        pieces.areas < 4 * shapes.radius * pieces.sizes.sum(axis=1)
    )
    in_lines = pieces.areas[is_line].sum() * (shapes.legend.series[number - 1].ink.thinness > 0.5)
    in_fills = np.count_nonzero(dilated(eroded(is_own, radius), radius))
    return bool(max(in_lines, in_fills) > PLAIN_SHARE * pieces.areas.sum())


def _has_key(is_own: Array, is_even: Array) -> bool:
    """Whether a gray fills a small solid box, and shows elsewhere too."""
    from scipy import ndimage

    labels, _ = ndimage.label(is_own)
    boxes, numbers = ndimage.find_objects(labels), np.unique(labels[is_own & is_even]).tolist()
    pieces = (labels[boxes[number - 1]] == number for number in numbers)
    tallest, widest = TALLEST * max(is_own.shape), WIDEST * max(is_own.shape)
    return len(numbers) > 1 and any(
        len(one) <= tallest and one.shape[1] <= widest and one.mean() > SOLID_KEY for one in pieces
    )


def _among_grays(colors: Array) -> list[tuple[Series, Series]]:
    """Returns the close pairs of a gray chart's even fills. Each has a key, unlike a table's or a box of text."""
    from scipy import ndimage

    gray, radius = colors[..., 1], max(2, round(max(colors.shape) / 260))
    is_even = dilated(gray, radius) - dilated(gray, radius, np.minimum) <= EVEN
    counts = np.bincount(gray[is_even], minlength=256)
    if np.sort(counts)[-40:].sum() < 0.9 * counts.sum():  # a photo
        return []
    is_peak = (counts == ndimage.maximum_filter1d(counts, 7)) & (counts > LEAST_FILL * gray.size)
    is_peak &= np.convolve(counts, np.ones(3), "same") > SHARP_PEAK * np.convolve(counts, np.ones(9), "same")
    levels = [
        level
        for level in np.flatnonzero(is_peak[:245]).tolist()
        if level != counts.argmax() and _has_key(np.abs(gray.astype(np.int16) - level) <= 3, is_even)
    ]
    series = [
        Series(Ink(np.full(3, level, np.float32)), float(own))
        for level, own in zip(levels, lab.lightness_of_gray(np.array(levels) / 255), strict=True)
    ]
    gap = (GAP_AMONG_FEW if len(series) <= FEW else GAP) - 1  # with room for rounding to 8 bits
    return [(darker, lighter) for darker, lighter in pairwise(series) if lighter.gray - darker.gray < gap]
