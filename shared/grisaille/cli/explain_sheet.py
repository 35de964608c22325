"""Draws an explanation: a picture or some pages in color, in ordinary gray and by Auto."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from ..analysis.palette import lab_of
from ..color import lab
from ..methods import runner
from ..numerics.arrays import Array, from_unit
from ..numerics.picture import Picture
from ..numerics.resize import fitted
from ..quality import comparison
from ..quality.explanation import Explanation
from .explain_wording import Line, lines

MOST_PAGES = 6
TILE, PAGE_TILE = (420, 420), (760, 640)
MARGIN, ROW, SWATCH = 16, 22, 56  # pixels
WIDTH = 3 * TILE[1] + 4 * MARGIN
LETTERS = 135  # in a row


def of_picture(explanation: Explanation) -> Array:
    """Returns the three pictures over the sentences with their swatches, as 8-bit RGB."""
    picture = explanation.picture
    three = _three("Original", picture, explanation.mapping.apply_to_pixels(picture.pixels), TILE)
    return np.vstack([three, *map(_row, lines(explanation)), np.asarray(_canvas(MARGIN)[0])])


def of_pages(pages: Sequence[tuple[int, Array, Array]]) -> Array:
    """Returns a row for each page's number, original and result."""
    return np.vstack([_three(f"Page {number}", Picture(before), after, PAGE_TILE) for number, before, after in pages])


def _canvas(height: int, width: int = WIDTH) -> tuple[Image.Image, ImageDraw.ImageDraw]:
    canvas = Image.new("RGB", (width, height), "#f2f2f2")
    return canvas, ImageDraw.Draw(canvas)


def _three(title: str, picture: Picture, result: Array, tile: tuple[int, int]) -> Array:
    shape = fitted(picture.shape, tile, enlarge=True)
    shown = {title: picture.pixels, "Ordinary gray": runner.ordinary().apply_to_pixels(picture.pixels), "Auto": result}
    canvas, pen = _canvas(shape[0] + 3 * MARGIN + ROW, 3 * tile[1] + 4 * MARGIN)
    for place, (label, values) in enumerate(shown.items()):
        left = MARGIN + place * (tile[1] + MARGIN)
        pen.text((left, MARGIN), label, "black", ImageFont.load_default(19))
        canvas.paste(Image.fromarray(comparison.on_white(values, shape, picture.weight)), (left, 2 * MARGIN + ROW))
    return np.asarray(canvas)


def _row(line: Line) -> Array:
    """Draws one sentence. Its swatches are in the order of the pictures."""
    rows = textwrap.wrap(line.text, LETTERS)
    (page, pen), left = _canvas(len(rows) * ROW + 6), MARGIN
    if line.colors is not None and line.grays is not None:
        grays = (from_unit(lab.gray_of_lightness(one), np.uint8) for one in (lab_of(line.colors)[:, 0], line.grays))
        for values in (np.rint(line.colors).astype(np.uint8), *grays):
            page.paste(Image.fromarray(values[None]).resize((SWATCH, ROW), Image.Resampling.NEAREST), (left, 0))
            pen.rectangle((left, 0, left + SWATCH, ROW), outline="#777777")
            left += SWATCH + 6
    for place, text in enumerate(rows):
        pen.text((left, 2 + place * ROW), text, "black", ImageFont.load_default(16))
    return np.asarray(page)
