"""What an ordinary gray print of a PDF would lose, page by page."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..analysis.palette import Contact, lab_of
from ..catalog.parameters import Color as UnitColor
from ..color import contrast
from ..numerics.arrays import Array
from ..quality.lost_contrast import MARK, AmbiguousScale, UnreadableText
from ..quality.lost_edges import Merge
from . import figures
from .choosing import is_picture
from .content import Box
from .looks import Look
from .marks import Color, Sheet
from .palettes import Colors, ground_of
from .paper import Paper, explained

Finding = Merge | AmbiguousScale | UnreadableText
SCALE = 1.5  # pixels to a point, of a marked page
_SMALLEST_IMAGE = 36.0**2  # square points; an icon is no figure


class Lost(NamedTuple):
    finding: Finding
    boxes: list[Box]


def by_page(
    paper: Paper, numbers: list[int], least_gap: float, examine: Callable[[Array], list[Finding]]
) -> Iterator[tuple[int, list[Lost]]]:
    """`examine` finds what is lost in a picture."""
    for sheet in paper.sheets(numbers):
        with explained(lambda: sheet.number):  # noqa: B023
            found = [*_in_figures(paper, sheet, least_gap, examine), *_in_text(sheet)]
        if found:
            yield sheet.number, found


def marked(paper: Paper, number: int, found: list[Lost]) -> Array:
    """The page in ordinary gray, with a frame around each thing that is lost."""
    page, whole = np.dstack([Look().pixels(paper.picture(number, SCALE))] * 3), paper.box(number)
    scale, (height, width) = page.shape[1] / (whole[2] - whole[0]), page.shape[:2]
    for box in {box for lost in found for box in lost.boxes}:
        left, right = (int(np.clip(scale * (x - whole[0]), 0, width - 2)) for x in box[::2])
        bottom, top = (int(np.clip(scale * (whole[3] - y), 0, height - 2)) for y in box[1::2])
        for side in (np.s_[top : bottom + 2, x : x + 2] for x in (left, right)):
            page[side] = MARK
        for side in (np.s_[y : y + 2, left : right + 2] for y in (top, bottom)):
            page[side] = MARK
    return np.ascontiguousarray(np.rot90(page, -(int(paper.pages[number].get("/Rotate", 0)) // 90)))


def _in_figures(
    paper: Paper, sheet: Sheet, least_gap: float, examine: Callable[[Array], list[Finding]]
) -> Iterator[Lost]:
    plain = Look()
    for figure in figures.on(sheet):
        colors = Colors([figure])
        if is_picture(figure, colors):
            yield from (Lost(one, [figure.box]) for one in examine(paper.closeup(sheet.number, figure.box)))
            continue
        plain.prepare(set(colors.stored))
        for first, second, step, gap in colors.merging(plain.gray, least_gap):
            boxes = [mark.box for mark in figure.marks if mark.series_color in (first, second)]
            yield Lost(Merge(_unit(first), _unit(second), step, gap), boxes)
        for image in (mark for mark in figure.things if mark.kind == "image" and mark.area > _SMALLEST_IMAGE):
            yield from (Lost(one, [image.box]) for one in examine(image.thing.pixels()))


def _in_text(sheet: Sheet) -> Iterator[Lost]:
    boxes: dict[tuple[Color, Color], list[Box]] = {}
    for text in (mark for mark in sheet.marks if mark.kind == "text"):
        if text.color is not None and (ground := ground_of(text)) is not None:
            boxes.setdefault((text.color, ground), []).append(text.box)
    for (color, ground), places in boxes.items():
        pair = Contact(*np.array([color, ground], np.float32))
        ratio = contrast.ratio(*lab_of(np.array(pair[:2]))[:, 0])
        if pair.differ_in_color and ratio < contrast.UNREADABLE:
            yield Lost(UnreadableText(_unit(color), _unit(ground), ratio), places)


def _unit(color: Color) -> UnitColor:
    return color[0] / 255, color[1] / 255, color[2] / 255
