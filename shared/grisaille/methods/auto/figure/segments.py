"""The lines through color space along which a figure's grays are known: its inks, their blends, and its colormaps."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, pairwise, product

import numpy as np

from ....analysis.colormap import Colormap
from ....analysis.palette import BLACK, LIKELY, LUMA, WHITE, Contact, Palette
from ....color import lab
from ....numerics.arrays import Array
from ....numerics.segments import project_onto_segments
from .interpolation import PHOTO_PARITY, Segment, plain

INK_WEIGHT, HEAVIEST_INK = 6.0, 120.0
FAINT = 0.2  # the weight of a blend that was not seen, but is likely
NEAR_SEGMENT = 9  # levels: an ink this near to a blend of two others lies on their way
UNSEEN = 0.35  # a thin line's ink may be this much stronger than its pixels
DARK_TEXT, DARK_LUMA = 0.4, 60  # of a fill's color, and levels
JPEG_FADING = 0.5  # of its color is all that a thin line may have left
SHADING = (1, 1), (0.45, 0.75), (0.2, 0.45), (0, 0)  # of a color and its gray: shade must not outweigh the data
TINTED = 12  # levels between channels

Stop = tuple[Array, float]  # a stored color and its encoded gray


def of_inks(palette: Palette, stops: list[Stop], weights: Array) -> Iterator[Segment]:
    """Yields the segments that carry each ink's gray to its near variants.

    A line's ink may be stronger or paler than its pixels, and a shaded object has a lit side. All move along.
    """
    for ink, (color, gray), weight in zip(palette.inks, stops, weights, strict=True):
        faded = color + JPEG_FADING * (color @ LUMA - color) * palette.noise * ink.thinness
        by_area = 0 if ink.is_neutral else 3 * ink.share / PHOTO_PARITY
        yield Segment(color, faded, gray, gray, weight * min(INK_WEIGHT + by_area, HEAVIEST_INK))
        if ink.is_movable:
            stronger = color + UNSEEN * ink.thinness * (color - palette.paper)
            ends = np.clip([stronger, min(1 + UNSEEN, 255 / color.max()) * color], 0, 255)
            moved = np.clip(gray + plain(ends) - plain(color), 0.5 * gray, 0.5 + 0.5 * gray)
            yield from (Segment(color, end, gray, last, weight) for end, last in zip(ends, moved, strict=True))


def of_blends(palette: Palette, stops: list[Stop], weights: Array) -> Iterator[Segment]:
    """Yields segments for the soft edges that were seen, and more faintly for each ink's shades and tints."""
    # JPEG hides whether dark text is black or navy, so the dark shades of the fills then stay as they are.
    dark_text = max((one.text for one in palette.contacts if one.mark @ LUMA < DARK_LUMA), default=0)
    if darkest := DARK_TEXT * palette.noise * dark_text:
        yield from (Segment(BLACK, darkest * color, 0, plain(darkest * color)[0], INK_WEIGHT) for color, _ in stops)
    seen = [*((ink.color, palette.paper) for ink in palette.inks), *(one[:2] for one in palette.borders)]
    seen += [(one.mark, one.ground) for one in palette.contacts if _is_sure(one, palette)]
    seen = [pair for pair in seen if palette.place_of(pair[1]) is not None or np.ptp(pair[1]) <= TINTED]
    likely = [(ink.color, end) for ink in palette.series for end in (darkest * ink.color, WHITE)]
    firm, done = [stop for stop, weight in zip(stops, weights, strict=True) if weight > LIKELY], set()
    for pairs, weight in ((palette.fades, HEAVIEST_INK), (seen, 1.0), (likely, FAINT)):
        for pair in pairs:
            places = [palette.place_of(color) for color in pair]
            start, end = ((own, plain(own)[0]) if n is None else stops[n] for own, n in zip(pair, places, strict=True))
            key, known = frozenset((start[0].tobytes(), end[0].tobytes())), [n for n in places if n is not None]
            if key not in done and any(palette.inks[place].is_movable for place in known):
                done.add(key)
                for segment in _by_way_of(firm, start, end, weight * weights[known].min()):
                    yield segment._replace(is_fade=weight == HEAVIEST_INK)


def of_ramp(colormap: Colormap, lightness: Array, paper: Array) -> Iterator[Segment]:
    """Yields the segments along the colormap, and from it toward black and the paper."""
    stops, weight = list(zip(colormap.colors, lab.gray_of_lightness(lightness), strict=True)), colormap.confidence**2
    for (start, first), (end, last) in combinations(stops, 2) if colormap.is_stepped else pairwise(stops):
        yield Segment(start, end, first, last, INK_WEIGHT * weight)
    some = stops[:: len(stops) // 12 + 1]
    yield from (Segment(color, paper, gray, plain(paper)[0], FAINT / 4 * weight) for color, gray in some)
    if not colormap.is_shaded:
        yield from (Segment(color, BLACK, gray, 0, FAINT / 4 * weight) for color, gray in some)
    elif (lightness != colormap.lab[:, 0]).any():
        for (color, gray), (light, dark) in product(stops, pairwise(SHADING)):
            yield Segment(light[0] * color, dark[0] * color, light[1] * gray, dark[1] * gray, weight)
    else:
        yield from (Segment(color, BLACK, gray, 0, weight) for color, gray in stops)


def _is_sure(contact: Contact, palette: Palette) -> bool:
    is_known = contact.text > LIKELY or palette.place_of(contact.mark) is not None or not np.ptp(contact.mark)
    return contact.confidence > LIKELY and is_known


def _by_way_of(others: list[Stop], start: Stop, end: Stop, weight: float) -> Iterator[Segment]:
    """Yields a blend's segments, split at the inks on its way. Dark blue's edge passes through light blue."""
    between = [stop for stop in others if (stop[1] - start[1]) * (stop[1] - end[1]) < 0]
    colors = np.array([color for color, _ in between], np.float32).reshape(-1, 3)
    along, squares = (column[:, 0] for column in project_onto_segments(colors, start[0][None], end[0][None]))
    on_way = np.flatnonzero((squares < NEAR_SEGMENT**2) & (np.abs(along - 0.5) < 0.45))
    for first, second in pairwise([start, *(between[n] for n in on_way[np.argsort(along[on_way])]), end]):
        yield Segment(first[0], second[0], first[1], second[1], weight)
