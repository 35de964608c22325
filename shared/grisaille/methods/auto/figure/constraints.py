"""What a figure's grays must not do: fade text or lines, vanish in the paper, or outline a soft edge."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from enum import Enum
from itertools import product
from typing import NamedTuple

import numpy as np

from ....analysis.palette import SAME_INK, Contact, Palette, lab_of
from ....color import contrast, lab
from ....numerics.arrays import Array
from ....numerics.segments import channel_range, chebyshev_distance
from ..verification import KEPT, WIDEST_STROKE_GAP

KEPT_TEXT = 0.962  # of the contrast that plain gray gives, or of enough; rounding to 8 bits takes a little more
KEPT_STROKES = 0.76  # of their difference in L*, with room for the soft pixels that verification looks at
JPEG_ROOM = 0.13  # more, for the thin lines of a JPEG
FAINTEST_STROKE = 8.1, 20.0  # L*; and of a gray one in a JPEG, where it may be a line that has lost its color
LEAST_GAP = 5.4  # L*: prints as two grays
PAPER_GAP = 14.0
LEAST_TEXT_GAP, TEXT_GAP = 29.0, 40.0  # for text that its hue helped to set off
GAP_PER_DELTA_E = 0.7  # colors that are not clearly different need not end clearly apart
VIVID_GAP = 0.3  # L* for each ΔE, up to the least gap of a contact
DARKEST_PART, LIGHTEST_PART = 0.35, 0.65  # of the way from black, and to white: no color turns into either
OPACITY_ROOM = 0.1  # of the way from the darkest that a translucent ink can look
BOX_DARKENING = (5.3, 7), (9.0, 2.0)  # by the number of fills under dark text, the L* that each may lose
GRAY_MIX = 14  # levels between channels, below which a blend of two inks is held by the fixed grays
DRAWN_SHARE = 0.015  # of the picture: smaller inks on paper are lines or markers, which touch only where they cross

# Weights, for each squared L* that is lacking. Moving an ink weighs 1.
FIRM, NEEDED, WISHED = 20000.0, 290.0, 20.0


class Reason(Enum):
    TEXT = "the contrast of text"
    STROKES = "the contrast of lines"
    PAPER = "the paper"
    RANGE = "the distance from black and white"
    OPACITY = "its transparency"
    BLEND = "its blend with another color"


class Constraint(NamedTuple):
    """A weighted, linear constraint on the grays: Σ factor × the L* of an ink ≥ floor."""

    factors: dict[int, float]  # by the inks' places
    floor: float
    weight: float
    reason: Reason


def on(palette: Palette, rank: Array) -> list[Constraint]:
    """Returns all constraints on the palette's grays. Plain gray meets them, but for those that rescue text."""
    return [
        *_of_inks(palette),
        *_of_boxes(palette),
        *_of_borders(palette, rank),
        *_of_fades(palette),
        *(one for each in palette.contacts for one in of_contact(each, palette)),
    ]


def is_above(color: Array, paper: Array) -> Array:
    """Returns the mask of the (n, 3) Lab colors that stay lighter than the paper.

    Above a light paper there is too little room for a near one, unless its lightness is most of what sets it off.
    """
    least = 1 if paper[0] < 50 else np.clip(np.linalg.norm(color - paper, axis=1) / 2, 1, 1.5 * LEAST_GAP)
    return np.asarray(color[:, 0] > paper[0] + least)


def of_contact(contact: Contact, palette: Palette) -> Iterator[Constraint]:
    """Yields the constraints that keep a mark visible on its ground.

    A color that is no ink of the palette counts as fixed.
    """
    color = lab_of(np.array(contact[:2]))
    is_mark_darker = color[0, 0] < color[1, 0]
    dark, light = sorted(color[:, 0].tolist())
    places = [palette.place_of(one) for one in contact[:2]][:: 1 if is_mark_darker else -1]
    if places[0] == places[1]:
        return

    def gap(slope: float, floor: float, weight: float, reason: Reason) -> Constraint:
        """Returns the constraint light − slope × dark ≥ floor, where each moves as far as its ink."""
        factors = {place: factor for place, factor in zip(places, (-slope, 1.0), strict=True) if place is not None}
        own = sum(factor * float(lab_of(palette.colors[place])[0]) for place, factor in factors.items())
        return Constraint(factors, own + floor - (light - slope * dark), weight, reason)

    sure = contact.confidence * contact.text
    faintest = FAINTEST_STROKE[round(palette.noise) if channel_range(contact.mark) <= GRAY_MIX else 0]
    if light - dark > faintest and (sure or chebyshev_distance(contact.mark, palette.paper) > SAME_INK):
        if channel_range(contact.mark) > GRAY_MIX:
            place = palette.place_of(contact.mark)
            paled = palette.noise**2 * (1 if place is None else palette.inks[place].thinness)
            kept = (KEPT_STROKES + JPEG_ROOM * paled) * min(light - dark, 1.6 * WIDEST_STROKE_GAP)
        else:
            kept = (KEPT + 0.01) * (light - dark)
        kept = max(
            kept, min(max(light - dark, VIVID_GAP * float(np.linalg.norm(color[0] - color[1]))), contact.least_gap)
        )
        yield gap(1, kept * contact.confidence, FIRM / 4 * contact.confidence**3, Reason.STROKES)
    if sure and light - dark > LEAST_GAP:
        ratio = (KEPT_TEXT + 0.02 * palette.noise) * min(contrast.ratio(dark, light), contrast.READABLE)
        ratio = max(1.0, ratio) ** min(1, 0.4 + sure)
        lightest_dark = max(contrast.scaled(light, 1 / ratio), dark + 0.5)
        least, at_lightest = contrast.scaled(dark, ratio), max(light, contrast.scaled(lightest_dark, ratio))
        slope = (at_lightest - least) / (lightest_dark - dark)
        yield gap(slope, least - slope * dark, FIRM * sure**3, Reason.TEXT)
    if sure and contact.differ_in_color and channel_range(contact.mark) > GRAY_MIX:
        yield gap(1, LEAST_TEXT_GAP * sure, NEEDED / 4 * sure, Reason.TEXT)
    if sure:
        wished = min(TEXT_GAP, GAP_PER_DELTA_E * float(np.linalg.norm(color[0] - color[1])))
        yield gap(1, wished * sure, WISHED / 4 * sure, Reason.TEXT)


def _of_inks(palette: Palette) -> Iterator[Constraint]:
    color, paper_color = lab_of(palette.colors), lab_of(palette.paper)
    paper, sides = paper_color[0], np.where(is_above(color, paper_color), 1, -1).tolist()
    for place, (ink, own, side) in enumerate(zip(palette.inks, color[:, 0].tolist(), sides, strict=True)):
        if ink.is_movable:
            darkest = float(lab.lightness_of_gray(np.array([1 - ink.opacity]))[0])
            yield Constraint({place: 1}, DARKEST_PART * own, FIRM, Reason.RANGE)
            yield Constraint({place: -1}, (1 - LIGHTEST_PART) * (100 - own) - 100, FIRM, Reason.RANGE)
            yield Constraint({place: 1}, darkest + OPACITY_ROOM * (own - darkest), FIRM, Reason.OPACITY)
            yield Constraint({place: side}, side * paper + min(side * (own - paper), PAPER_GAP), FIRM, Reason.PAPER)


def _of_boxes(palette: Palette) -> Iterator[Constraint]:
    """Yields a limit on the darkening of each fill under dark text.

    Such a fill gains little by darkening, and nothing if there are too many for each to get a gray.
    """
    sure: dict[int, float] = {}
    for contact in palette.contacts:
        place = palette.place_of(contact.ground)
        if place is not None and palette.inks[place].is_movable and contact.mark.mean() < contact.ground.mean() - 60:
            sure[place] = max(sure.get(place, 0), contact.confidence * contact.text)
    most = float(np.interp(sum(sure.values()), *BOX_DARKENING))
    for place, weight in sure.items():
        yield Constraint({place: 1}, lab_of(palette.colors[place])[0] - most, FIRM * weight**3, Reason.TEXT)


def _of_borders(palette: Palette, rank: Array) -> Iterator[Constraint]:
    """Yields constraints that keep touching fills of opposite hues on either side of the gray between them.

    Their edge passes through that gray, which cannot move.
    """
    has_paper = any(ink.is_paper for ink in palette.inks)
    for places, _, gray in _through_gray(palette, (border[:2] for border in palette.borders)):
        if max(palette.inks[place].share for place in places) >= DRAWN_SHARE * has_paper:
            for place, side in zip(sorted(places, key=rank.__getitem__), (-1, 1), strict=True):
                floor = min(side * gray, side * lab_of(palette.colors[place])[0])
                yield Constraint({place: side}, floor, NEEDED * palette.inks[place].confidence ** 2, Reason.BLEND)


def _of_fades(palette: Palette) -> Iterator[Constraint]:
    """Yields constraints that keep each fade through a gray even.

    A fade that passes through a gray is even only if that gray lies on the straight way between its ends.
    """
    for ((first, second), along, gray), side in product(_through_gray(palette, palette.fades), (1, -1)):
        yield Constraint({first: side * (1 - along), second: side * along}, side * gray, FIRM, Reason.BLEND)


def _through_gray(palette: Palette, pairs: Iterable[tuple[Array, Array]]) -> Iterator[tuple[list[int], float, float]]:
    """The pairs of inks whose blend has a gray: their places, how far along it lies, and its L*."""
    for first, second in pairs:
        mixes = first + np.linspace(0, 1, 33)[:, None] * (second - first)
        grayest = int(channel_range(mixes).argmin())
        places = [place for place in map(palette.place_of, (first, second)) if place is not None]
        if len(places) == 2 and 1 < grayest < 31 and channel_range(mixes[grayest]) < GRAY_MIX:
            yield places, grayest / 32, lab_of(mixes[grayest])[0]
