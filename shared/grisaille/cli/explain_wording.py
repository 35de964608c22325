"""What `grisaille explain` found, in words."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..analysis.palette import LIKELY
from ..color.names import named
from ..numerics.arrays import Array
from ..quality.explanation import ColorChoice, Explanation, PhotoChoice, ScaleChoice, Verdict
from ..quality.lost_edges import color_of

NOTICED = 0.1  # of a change, that verification took back
MOST_PAIRS = 5
_VERDICTS = {
    Verdict.ORDERED: "It already runs from dark to light, so it keeps its lightness.",
    Verdict.DIVERGING: "Its middle is gray and cannot move, so its two halves get the same grays.",
    Verdict.CYCLIC: "It ends on the color that it starts with, so it cannot become a ramp.",
    Verdict.NO_ROOM: "It keeps its lightness: text or another scale has its colors, and a ramp would spoil that.",
    Verdict.REJECTED: "It keeps its lightness: a ramp was tried, and drew false edges or faded lines.",
}


class Line(NamedTuple):
    text: str
    colors: Array | None = None  # (n, 3) levels that it is about
    grays: Array | None = None  # their L*


def lines(explanation: Explanation) -> Iterator[Line]:
    colors, scales, photo = explanation.colors, explanation.scales, explanation.photo
    if not (colors or scales or photo):
        yield Line("Auto found no colors to move apart, so this is ordinary gray.")
        return
    series = sum(one.ink.is_movable and one.ink.confidence >= LIKELY for one in colors)
    found = [_counted(series, "main color"), _counted(len(scales), "color scale"), "a photo" if photo else ""]
    summary = " and ".join(filter(None, found)) or "only minor colors"
    yield Line(f"Auto found {summary}. Grays run from 0 for black to 100 for white.")
    yield from (_of_color(one) for one in colors if one.ink.confidence >= LIKELY)
    yield from (Line(_of_scale(one), one.colormap.colors, one.grays) for one in scales)
    if photo:
        yield Line(_of_photo(photo))
    if minor := [one for one in colors if one.ink.confidence < LIKELY]:
        yield Line("Overlaps, tints and specks take the room that is left:")
        yield from map(_of_color, minor)
    alike = explanation.still_alike
    for first, second in alike[:MOST_PAIRS]:
        yield Line(f"{named(first.color)} and {named(second.color)} still print alike. A pin can move one of them.")
    if len(alike) > MOST_PAIRS:
        yield Line(f"In all, {len(alike)} pairs do: there are more colors than distinct grays.")


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' if count > 1 else ''}" if count else ""


def _of_color(choice: ColorChoice) -> Line:
    ink, plain, gray = choice.ink, round(choice.plain), round(choice.gray)
    roles = {"the paper": ink.is_paper, "a gradient": ink.is_shaded, "lines or marks": ink.thinness > 0.5}
    role = next((role for role, fits in roles.items() if fits), "a fill")
    role += f" at {ink.opacity:.0%} opacity" if ink.opacity < 0.995 else ""
    text = f"{named(choice.color)}, {role}: " + (f"stays at {gray}." if plain == gray else f"from {plain} to {gray}.")
    if choice.is_pinned:
        text += " It is pinned."
    elif ink.is_movable:
        text += f" Held back by {choice.reason.value}." if choice.reason else ""
        text += _taken_back(choice.given_back)
    elif not ink.is_paper:
        text += " A gray never moves."
    return Line(text, ink.color[None], np.array([choice.gray]))


def _of_scale(choice: ScaleChoice) -> str:
    first, last = (named(color_of(choice.colormap.colors[end] / 255)) for end in (0, -1))
    name = f", like {choice.colormap.name}" if choice.colormap.name else ""
    ramp = f"It becomes one ramp, from {choice.grays[0]:.0f} to {choice.grays[-1]:.0f}."
    return f"A scale from {first} to {last}{name}. {_VERDICTS.get(choice.verdict, ramp)}"


def _of_photo(choice: PhotoChoice) -> str:
    text = f"A photo or painting: colors that would print alike are moved apart, by {choice.change:.1f} on average."
    return text + _taken_back(choice.given_back)


def _taken_back(share: float) -> str:
    if share < NOTICED:
        return ""
    return f" {share:.0%} of the change was taken back, since it drew false edges or faded lines."
