"""Decides what becomes of each gray layer when it is made again, so that none of the user's work is lost."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable, NamedTuple, Sequence

from .engine import GrisailleError
from .record import Appearance, Area, Record
from .steps import Steps
from .warnings import named

NOTHING_BELOW = "The artwork under “{}” is gone or hidden, so there is nothing to make it from."
SELECTION_IS_LOST = (
    "“{}” was made from a selection, and the canvas has changed its size since: select that part, and apply the "
    "filter anew."
)
KEEP, DISCARD, CANCEL = "Keep a Copy", "Discard the Painting", "Cancel"
PAINTED_NAME = "{} (painted)"

Ask = Callable[[str], str]  # from a question to KEEP, DISCARD or CANCEL


class Cancelled(Exception):
    """The user has called the work off, and needs no message."""


def keep_without_asking(question: str) -> str:
    """For scripts."""
    return KEEP


@dataclass(frozen=True)
class GrayState:
    """A gray layer as it is now."""

    name: str
    record: Record
    canvas: str
    checksum: str
    appearance: Appearance
    fresh_appearance: Appearance  # what a new gray of its color layer has
    is_visible: bool
    is_source_visible: bool
    would_hide_source: bool  # a new gray would, since the color shows through


class Decision(NamedTuple):
    keeps_copy: bool  # hidden, with what was painted
    follows: frozenset[str]  # the fields of the appearance that it takes from its color layer
    is_visible: bool
    hides_source: bool


def decide(grays: Sequence[GrayState], differs: Callable[[int], Steps[bool]], ask: Ask) -> Steps[list[Decision]]:
    """Raises Cancelled. `differs` compares the gray at an index with what its record gives now."""
    painted, unsure = [], []
    for place, gray in enumerate(grays):
        is_untouched, has_same_canvas = gray.checksum == gray.record.checksum, gray.canvas == gray.record.canvas
        if _loses_masks(gray) or (has_same_canvas and not is_untouched):
            painted.append(place)
        elif not is_untouched and (yield from differs(place)):
            unsure.append(place)
    answer = DISCARD
    if changed := painted + unsure:
        verb = "may have" if unsure else "has" if len(changed) == 1 else "have"
        answer = ask(
            f"{named(grays[place].name for place in changed)} {verb} been painted on or adjusted, and the new gray "
            "will not show that. Keep a hidden copy with that work?"
        )
    if answer == CANCEL:
        raise Cancelled
    return [_decision(gray, answer == KEEP and place in changed) for place, gray in enumerate(grays)]


def area_now(name: str, area: Area, size: tuple[int, int], held: bytes | None) -> Area:
    """Returns the remembered selection on today's canvas. `held` are the levels of what has moved with the canvas."""
    if held is not None:
        return Area.of(*size, held)
    if size != (area.width, area.height):
        raise GrisailleError(SELECTION_IS_LOST.format(name))
    return area


def _decision(gray: GrayState, keeps_copy: bool) -> Decision:
    # A gray that was hidden for painting in color comes back. A layer that is off in both forms stays so.
    is_visible = gray.record.is_cover or gray.is_visible or gray.is_source_visible
    return Decision(keeps_copy, _followed(gray), is_visible, gray.is_source_visible and gray.would_hide_source)


def _followed(gray: GrayState) -> frozenset[str]:
    """What was changed on the color layer reaches the gray. What was changed only on the gray stays."""
    if gray.record.is_cover:
        return frozenset()
    earlier = gray.record.appearance
    triples = zip(Appearance._fields, earlier or Appearance(), gray.appearance, gray.fresh_appearance)
    return frozenset(name for name, old, own, fresh in triples if old != fresh != own and (earlier or own == old))


def _loses_masks(gray: GrayState) -> bool:
    return "masks" in _followed(gray) and gray.appearance.masks not in (
        "",
        (gray.record.appearance or Appearance()).masks,
    )
