"""One palette for several pictures: the pages of a book, or the frames of an animation."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from ..numerics.arrays import Array
from .mixtures import on_mixing_lines
from .palette import MOST_INKS, Border, Contact, Ink, Palette

ON_FADE = 4  # levels from a mix of an ink and a ground
Pair = TypeVar("Pair", Border, Contact, tuple[Array, Array])


def merged(first: Palette, second: Palette) -> Palette:
    first, second = _without_fades(first, second), _without_fades(second, first)
    inks = list(first.inks)
    for ink in second.inks:
        place = first.place_of(ink.color)
        if place is None:
            inks.append(ink)
        else:
            known = inks[place]
            share, confidence = max(known.share, ink.share), max(known.confidence, ink.confidence)
            inks[place] = replace(known, share=share, confidence=confidence, thinness=min(known.thinness, ink.thinness))
    inks.sort(key=lambda ink: -ink.confidence)
    contacts = _distinct(sorted([*first.contacts, *second.contacts], key=lambda one: -one.confidence * (1 + one.text)))
    fades = _distinct([*first.fades, *second.fades])
    borders = _distinct([*first.borders, *second.borders])
    noise, print_confidence = max(first.noise, second.noise), max(first.print_confidence, second.print_confidence)
    return Palette(tuple(inks[:MOST_INKS]), contacts, borders, noise, print_confidence, fades)


def _without_fades(palette: Palette, other: Palette) -> Palette:
    """Leaves out an ink that is only one of the other's, faded into a ground, so that it follows that one."""
    gone = np.array([ink.color for ink in other.series if not _has(palette, ink)]).reshape(-1, 3)
    grounds = np.array([palette.paper, *(ink.color for ink in palette.inks if _has(other, ink))])
    kept, fades = [], list(palette.fades)
    for ink in palette.inks:
        amounts, misfits = on_mixing_lines(np.broadcast_to(ink.color, grounds.shape), grounds, gone)
        is_fade = (np.abs(amounts - 0.5) < 0.5) & (misfits < ON_FADE) & (not ink.is_paper and not _has(other, ink))
        fades += [(gone[own], grounds[ground]) for ground, own in np.argwhere(is_fade)[:1]]
        if not is_fade.any():
            kept.append(ink)
    return replace(palette, inks=tuple(kept), fades=tuple(fades))


def _has(palette: Palette, ink: Ink) -> bool:
    return bool(np.abs(palette.colors - ink.color).max(axis=1).min(initial=255) <= ON_FADE)


def _distinct(pairs: Sequence[Pair]) -> tuple[Pair, ...]:
    """Returns the first of each set of pairs that have about the same two colors, up to 2 * MOST_INKS."""
    kinds: dict[bytes, Pair] = {}
    for pair in pairs:
        kinds.setdefault(np.rint(np.array(pair[:2]) / 4).tobytes(), pair)
    return tuple(kinds.values())[: 2 * MOST_INKS]
