"""Finds what a blend mode shows in color and cannot show in gray. That part is covered with a picture of itself."""

from __future__ import annotations

import numpy as np
import pikepdf
from pikepdf import Name

from .geometry import Box, around, common
from .objects import Page, PageObject

DPI = 300
_PLAIN = ("/Normal", "/Compatible")
_CHANNEL_BY_CHANNEL = ("/Multiply", "/Darken", "/Screen", "/Lighten")  # right enough unless both sides have color
_MOST_PARTS = 8


def parts(page: Page) -> list[tuple[Box, PageObject]]:
    """Returns each part with the largest colored object there, whose grays it has to match."""
    objects = [item for item in page.objects[: page.content_count] if item.area > 0]
    if all(item.blend in _PLAIN for item in objects):
        return []
    boxes, has_color = np.array([item.box for item in objects]), np.array([item.has_color for item in objects])
    found: list[tuple[Box, PageObject]] = []
    for place, item in enumerate(objects):
        if item.blend in _PLAIN or (item.blend in _CHANNEL_BY_CHANNEL and not item.has_color):
            continue
        under = boxes[:place]
        is_under = (under[:, :2] < item.box[2:]).all(axis=1) & (under[:, 2:] > item.box[:2]).all(axis=1)
        colored = [objects[n] for n in np.flatnonzero(is_under & has_color[:place]).tolist()]
        if item.blend in _CHANNEL_BY_CHANNEL:  # a group's objects do not blend with each other, but no harm is done
            box = common(item.box, around([one.box for one in colored])) if colored else None
        else:
            box = item.box if colored or item.has_color else None
        if box is not None:
            found = _with(found, box, max([*colored, *[item] * item.has_color], key=lambda one: one.area))
    if len(found) > _MOST_PARTS:
        return [(around([box for box, _ in found]), max((item for _, item in found), key=lambda one: one.area))]
    return found


def _with(found: list[tuple[Box, PageObject]], box: Box, item: PageObject) -> list[tuple[Box, PageObject]]:
    """Adds a part. Those that overlap become one."""
    for other in found:
        left, bottom, right, top = common(box, other[0])
        if left < right and bottom < top:
            rest = [one for one in found if one is not other]
            return _with(rest, around([box, other[0]]), max(item, other[1], key=lambda one: one.area))
    return [*found, (box, item)]


def while_layers_stay(pdf: pikepdf.Pdf) -> list[pikepdf.Dictionary]:
    """Returns the conditions under which a cover shows: every optional layer is as it was when the cover was made."""
    properties = pdf.Root.get("/OCProperties", {})
    default, layers = properties.get("/D", {}), [one for one in properties.get("/OCGs", ()) if one is not None]
    is_on = default.get("/BaseState") != Name.OFF
    switched = {one.objgen for one in default.get("/OFF" if is_on else "/ON", ()) if one is not None}
    by_policy = {
        Name.AllOn: [one for one in layers if (one.objgen in switched) != is_on],
        Name.AllOff: [one for one in layers if (one.objgen in switched) == is_on],
    }
    return [
        pdf.make_indirect(pikepdf.Dictionary(Type=Name.OCMD, OCGs=own, P=policy))
        for policy, own in by_policy.items()
        if own
    ]
