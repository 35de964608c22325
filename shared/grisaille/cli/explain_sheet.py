"""Draws an explanation: the picture in color, in ordinary gray and by Auto, over its sentences with their swatches."""

from __future__ import annotations

import textwrap

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from ..analysis.palette import lab_of
from ..color import lab
from ..methods import runner
from ..numerics.arrays import Array, from_unit
from ..numerics.resize import fitted
from ..quality import comparison
from ..quality.explanation import Explanation
from .explain_wording import Line, lines

MOST_PICTURES = 12
TILE = 420, 420
MARGIN, ROW, SWATCH = 16, 22, 56  # pixels
WIDTH = 3 * TILE[1] + 4 * MARGIN
LETTERS = 135  # in a row


def draw(explanations: list[Explanation]) -> Array:
    """One below the other, as 8-bit RGB."""
    parts = [part(one) for one in explanations[:MOST_PICTURES] for part in (_pictures, _sentences)]
    return np.vstack(parts or [_row(Line("There is no figure in color."))])


def _page(height: int) -> tuple[Image.Image, ImageDraw.ImageDraw]:
    page = Image.new("RGB", (WIDTH, height), "#f2f2f2")
    return page, ImageDraw.Draw(page)


def _pictures(explanation: Explanation) -> Array:
    picture = explanation.picture
    shape = fitted(picture.shape, TILE, enlarge=True)
    grays = (mapping.apply_to_pixels(picture.pixels) for mapping in (runner.ordinary(), explanation.mapping))
    page, pen = _page(shape[0] + 3 * MARGIN + ROW)
    labels = explanation.place.capitalize() or "Original", "Ordinary gray", "Auto"
    for place, (label, values) in enumerate(zip(labels, (picture.pixels, *grays), strict=True)):
        left = MARGIN + place * (TILE[1] + MARGIN)
        pen.text((left, MARGIN), label, "black", ImageFont.load_default(19))
        page.paste(Image.fromarray(comparison.on_white(values, shape, picture.weight)), (left, 2 * MARGIN + ROW))
    return np.asarray(page)


def _sentences(explanation: Explanation) -> Array:
    return np.vstack([*map(_row, lines(explanation)), np.asarray(_page(MARGIN)[0])])


def _row(line: Line) -> Array:
    """Its swatches are in the order of the pictures."""
    rows = textwrap.wrap(line.text, LETTERS)
    (page, pen), left = _page(len(rows) * ROW + 6), MARGIN
    if line.colors is not None and line.grays is not None:
        grays = (from_unit(lab.gray_of_lightness(one), np.uint8) for one in (lab_of(line.colors)[:, 0], line.grays))
        for values in (np.rint(line.colors).astype(np.uint8), *grays):
            page.paste(Image.fromarray(values[None]).resize((SWATCH, ROW), Image.Resampling.NEAREST), (left, 0))
            pen.rectangle((left, 0, left + SWATCH, ROW), outline="#777777")
            left += SWATCH + 6
    for place, text in enumerate(rows):
        pen.text((left, 2 + place * ROW), text, "black", ImageFont.load_default(16))
    return np.asarray(page)
