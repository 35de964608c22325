"""Annotations, such as highlights, links, comments and form fields: their colors, and the streams that show them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import Any

import pikepdf
from pikepdf import Name

from . import content
from .color_spaces import ColorSpaces
from .geometry import IDENTITY, Box, Matrix, grown, placed, rectangle
from .interpreter import GraphicsState
from .objects import Annotation, Color, Kind, PageObject
from .streams import Changes
from .survey import Surveyor

_SPACES = {1: Name.DeviceGray, 3: Name.DeviceRGB, 4: Name.DeviceCMYK}
_CSS_COLOR = re.compile(r"(color\s*:\s*)#([0-9a-fA-F]{6})")


def survey(surveyor: Surveyor, page: Any) -> list[Annotation]:
    annotations = page.get("/Annots")
    listed = annotations if isinstance(annotations, pikepdf.Array) else ()
    return [_annotation(surveyor, one, page.get("/Resources")) for one in listed if isinstance(one, pikepdf.Dictionary)]


def restyled(
    holder: Any, spaces: ColorSpaces, operator: Callable[[Color, bool], bytes], hex_of: Callable[[Color], str]
) -> Changes:
    """Returns new styles for the text that a viewer will draw when it is typed later."""
    changes: Changes = {}
    if isinstance(holder.get("/DA"), pikepdf.String):
        style = bytes(holder.DA)
        edits = [
            (at.start, at.end, operator(spaces.of(_SPACES[len(values)]).color(values)[0], at.operator.isupper()))
            for at in content.instructions(style)
            if at.operator.lower() in (b"rg", b"k") and len(values := content.numbers(at.operands)) in _SPACES
        ]
        if edits:
            changes["/DA"] = pikepdf.String(content.spliced(style, edits).strip())
    for key in ("/DS", "/RC"):
        if isinstance(holder.get(key), pikepdf.String) and _CSS_COLOR.search(str(holder[key])):
            changes[key] = _CSS_COLOR.sub(lambda match: match[1] + hex_of(_color(match[2])), str(holder[key]))
    return changes


def color_array(annotation: Any, value: tuple[float, ...]) -> pikepdf.Array:
    """Returns a gray or a color as it is stored. Poppler draws a link black unless its color has three numbers."""
    is_link = annotation.get("/Subtype") == Name.Link
    return pikepdf.Array([round(part, 4) for part in ((3 * value)[:3] if is_link else value)])


def icon(pdf: pikepdf.Pdf, annotation: Any) -> Changes:
    """Returns an appearance for a comment that has none, since a viewer would draw it in colors of its own."""
    if annotation.get("/Subtype") not in (Name.Text, Name.FileAttachment, Name.Sound) or "/AP" in annotation:
        return {}
    data = b"%.3f g 0 G 1 3 22 18 re B" % float([*annotation.get("/C", ()), 0.9][0])
    data += b"".join(b" 5 %d m 19 %d l S" % (y, y) for y in (8, 12, 16))
    return {"/AP": pikepdf.Dictionary(N=pikepdf.Stream(pdf, data, Subtype=Name.Form, BBox=[0, 0, 24, 24]))}


def is_bare_stamp(annotation: Any) -> bool:
    return annotation.get("/Subtype") == Name.Stamp and "/AP" not in annotation


def fields(pdf: pikepdf.Pdf) -> Iterator[Any]:
    """Yields the form itself, and each field in it."""
    form = pdf.Root.get("/AcroForm")
    waiting, seen = [form] if isinstance(form, pikepdf.Dictionary) else [], set()
    while waiting:
        yield (field := waiting.pop())
        for child in (*field.get("/Fields", ()), *field.get("/Kids", ())):
            if isinstance(child, pikepdf.Dictionary) and not (child.is_indirect and child.objgen in seen):
                seen.add(child.objgen)
                waiting.append(child)


def _color(digits: str) -> Color:
    red, green, blue = bytes.fromhex(digits)
    return red, green, blue


def _annotation(surveyor: Surveyor, annotation: Any, resources: Any) -> Annotation:
    box, found = rectangle(annotation.get("/Rect", (0, 0, 0, 0))), Annotation(annotation, [], [])
    if "/AP" not in annotation and annotation.get("/Subtype") != Name.Link:  # each viewer draws it in its own way
        surveyor.page.unverifiable.append(grown(box, 24))
    extras = annotation.get("/MK")
    is_area = annotation.get("/Subtype") in (Name.Highlight, Name.Text)
    keys: list[tuple[Any, str, Kind]] = [
        (annotation, "/C", "fill" if is_area else "stroke"),
        (annotation, "/IC", "fill"),
    ]
    if isinstance(extras, pikepdf.Dictionary):
        keys += [(extras, "/BG", "fill"), (extras, "/BC", "stroke")]
    for holder, key, kind in keys:
        values = holder.get(key)
        if isinstance(values, pikepdf.Array) and len(values) in (3, 4):
            color, _ = surveyor.spaces.of(_SPACES[len(values)]).color(list(map(float, values)))
            item = PageObject(kind, box, color, float(annotation.get("/CA", 1)))
            found.colors.append((holder, key, item))
            is_unseen = annotation.get("/Subtype") in (Name.Link, Name.Popup)  # or at least no series
            (surveyor.unplaced if is_unseen else surveyor.objects).append(item)
    for holder, key in _appearances(annotation.get("/AP"), extras):
        state = GraphicsState.initial(surveyor.spaces, _fitting(holder[key], box), box)
        found.appearances.append((holder, key, surveyor.form(holder[key], resources, state)))
    return found


def _appearances(appearances: Any, extras: Any) -> Iterator[tuple[Any, str]]:
    for holder, keys in ((appearances, ("/N", "/R", "/D")), (extras, ("/I", "/RI", "/IX"))):
        for key in keys if isinstance(holder, pikepdf.Dictionary) else ():
            value = holder.get(key)
            if isinstance(value, pikepdf.Stream):
                yield holder, key
            elif isinstance(value, pikepdf.Dictionary):
                yield from ((value, state) for state, one in value.items() if isinstance(one, pikepdf.Stream))


def _fitting(form: Any, box: Box) -> Matrix:
    left, bottom, right, top = placed(
        rectangle(form.get("/BBox", box)), tuple(map(float, form.get("/Matrix", IDENTITY)))
    )
    across, up = (box[2] - box[0]) / max(right - left, 1e-6), (box[3] - box[1]) / max(top - bottom, 1e-6)
    return across, 0, 0, up, box[0] - across * left, box[1] - up * bottom
