"""What Auto has chosen for each figure of a PDF, and the pages that this changes most."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..catalog.parameters import Settings
from ..numerics.arrays import Array
from ..numerics.picture import Picture
from ..quality.explanation import ColorChoice, Explanation, choice, explain
from .conversion import Conversion
from .document import PdfDocument
from .figures import MOST_COLORS, Figure
from .palettes import FigureColors, is_picture
from .rendering import Renderer


class ChangedPage(NamedTuple):
    number: int  # from 1
    before: Array
    after: Array


def by_figure(document: PdfDocument, conversion: Conversion, settings: Settings) -> Iterator[Explanation]:
    totals, counts = Counter(figure.page for figure in conversion.figures), Counter[int]()
    for figure in conversion.figures:
        page, colors = figure.page, FigureColors([figure])
        counts[page.number] += 1
        place = f"page {page.number + 1}" + (f", figure {counts[page.number]}" if totals[page] > 1 else "")
        picture = Picture(document.renderer.closeup(page, figure.box))
        if not 0 < colors.count <= MOST_COLORS or is_picture(figure, colors):
            yield replace(explain([picture], settings), place=place)
        else:
            found = sorted(_choices(figure, colors, conversion), key=lambda one: -one.gray)
            yield Explanation(picture, conversion.plan.transform(figure.objects[0]).smooth, found, place=place)


def most_changed(document: PdfDocument, conversion: Conversion, most: int) -> list[ChangedPage]:
    """Returns the pages that differ most from plain gray, the first most, as a viewer shows them."""
    pages = sorted(conversion.pages, key=lambda page: (not page.objects, -conversion.changes[page.number]))
    with closing(Renderer(conversion.content, document.password)) as result:
        return [
            ChangedPage(
                page.number + 1,
                *(
                    np.ascontiguousarray(np.rot90(one.whole(page), document.quarter_turns(page)))
                    for one in (document.renderer, result)
                ),
            )
            for page in [page for page in pages[:most] if page.objects] or pages[:1]
        ]


def _choices(figure: Figure, colors: FigureColors, conversion: Conversion) -> Iterator[ColorChoice]:
    objects = {item.series_color: item for item in (*figure.texts, *figure.objects)}
    for color, ink in zip(colors.stored, colors.inks, strict=True):
        plans = conversion.first_plan, conversion.plan
        wished, gray = (plan.transform(objects[color]).gray(color) for plan in plans)
        whole = wished - conversion.plan.safe.gray(color)
        yield choice(ink, gray)._replace(given_back=(wished - gray) / whole if abs(whole) > 0.004 else 0.0)
