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
from . import figures, transforms
from .document import PdfDocument
from .errors import explained
from .geometry import Box
from .objects import Color, Page
from .palettes import FigureColors, is_picture

Finding = Merge | AmbiguousScale | UnreadableText
SCALE = 1.5  # pixels to a point, of a marked page
_SMALLEST_IMAGE = 36.0**2  # square points; an icon is no figure


class Lost(NamedTuple):
    finding: Finding
    boxes: list[Box]
    figure: int = 0  # counted from 1 on its page; text is in none


def by_page(
    document: PdfDocument, pages: list[Page], least_gap: float, examine: Callable[[Array], list[Finding]]
) -> Iterator[tuple[Page, list[Lost]]]:
    """Yields the pages that lose anything. `examine` finds what is lost in a picture."""
    for page in pages:
        with explained(page.number):
            if page.contents is None:
                found = [Lost(one, [page.box], 1) for one in examine(document.renderer.whole(page))]
            else:
                found = [*_in_figures(document, page, least_gap, examine), *_in_text(page)]
        if found:
            yield page, found


def marked(document: PdfDocument, page: Page, found: list[Lost]) -> Array:
    """Returns the page in ordinary gray, with a frame around each thing that is lost."""
    pixels, whole = np.dstack([transforms.ordinary().pixels(document.renderer.picture(page, SCALE))] * 3), page.box
    scale, (height, width) = pixels.shape[1] / (whole[2] - whole[0]), pixels.shape[:2]
    for box in {box for lost in found for box in lost.boxes}:
        left, right = (int(np.clip(scale * (x - whole[0]), 0, width - 2)) for x in box[::2])
        bottom, top = (int(np.clip(scale * (whole[3] - y), 0, height - 2)) for y in box[1::2])
        for side in (np.s_[top : bottom + 2, x : x + 2] for x in (left, right)):
            pixels[side] = MARK
        for side in (np.s_[y : y + 2, left : right + 2] for y in (top, bottom)):
            pixels[side] = MARK
    return np.ascontiguousarray(np.rot90(pixels, document.quarter_turns(page)))


def charts(document: PdfDocument, page: Page) -> list[Array]:
    """Returns pictures of the page's figures, or of the whole page if it has none with color."""
    with explained(page.number):
        boxes = [figure.box for figure in figures.on(page) if figure.colors or figure.images_and_shadings]
        large = [box for box in boxes if (box[2] - box[0]) * (box[3] - box[1]) > _SMALLEST_IMAGE]
        return [document.renderer.closeup(page, box, 1200) for box in large or [page.box]]


def _in_figures(
    document: PdfDocument, page: Page, least_gap: float, examine: Callable[[Array], list[Finding]]
) -> Iterator[Lost]:
    plain = transforms.ordinary()
    for number, figure in enumerate(figures.on(page), 1):
        colors = FigureColors([figure])
        if is_picture(figure, colors):
            yield from (Lost(one, [figure.box], number) for one in examine(document.renderer.closeup(page, figure.box)))
            continue
        plain.prepare(set(colors.stored))
        for first, second, step, gap in colors.merging(plain.gray, least_gap):
            boxes = [item.box for item in figure.objects if item.series_color in (first, second)]
            yield Lost(Merge(_unit(first), _unit(second), step, gap), boxes, number)
        for item in figure.images_and_shadings:
            if item.kind == "image" and item.area > _SMALLEST_IMAGE:
                yield from (Lost(one, [item.box], number) for one in examine(item.resource.pixels()))


def _in_text(page: Page) -> Iterator[Lost]:
    boxes: dict[tuple[Color, Color], list[Box]] = {}
    for text in page.objects:
        ground = page.grounds.get(text)
        is_on_flat = ground is None or ground.owner is None or ground.owner.color is not None
        if text.kind == "text" and text.color is not None and text.is_shown and is_on_flat:
            boxes.setdefault((text.color, page.ground_color(text)), []).append(text.box)
    for (color, under), places in boxes.items():
        pair = Contact(*np.array([color, under], np.float32))
        ratio = contrast.ratio(*lab_of(np.array(pair[:2]))[:, 0])
        if pair.differ_in_color and ratio < contrast.UNREADABLE:
            yield Lost(UnreadableText(_unit(color), _unit(under), ratio), places)


def _unit(color: Color) -> UnitColor:
    return color[0] / 255, color[1] / 255, color[2] / 255
