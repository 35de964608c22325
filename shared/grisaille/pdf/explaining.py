"""What Auto chooses for each figure of a PDF."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

from ..catalog.parameters import Settings
from ..core.mapping import Mapping
from ..numerics.arrays import Array
from ..numerics.picture import Picture
from ..quality.explanation import Explanation, choice, explain
from . import figures
from .choosing import Chooser, is_picture
from .palettes import Colors
from .paper import Paper, explained


def by_figure(
    paper: Paper, numbers: list[int], settings: Settings, learn: Callable[[Array], Mapping]
) -> Iterator[Explanation]:
    def render(figure: figures.Figure) -> Array:
        return paper.closeup(figure.sheet.number, figure.box)

    sheets = paper.sheets(numbers)
    with explained():
        pages = [figures.on(sheet) for sheet in sheets]
        Chooser(settings, False, learn, render).choose(sheets, [figure for page in pages for figure in page])
    for page in pages:
        for count, figure in enumerate(page, 1):
            place, colors, picture = f"page {figure.sheet.number + 1}", Colors([figure]), Picture(render(figure))
            place += f", figure {count}" if len(page) > 1 else ""
            look = next((mark.look for mark in (*figure.marks, *figure.texts) if mark.color is not None), None)
            if look is None or not 0 < colors.count <= figures.MOST_COLORS or is_picture(figure, colors):
                yield replace(explain([picture], settings), place=place)
                continue
            found = [choice(ink, look.gray(color)) for color, ink in zip(colors.stored, colors.inks, strict=True)]
            yield Explanation(picture, look.smooth, sorted(found, key=lambda one: -one.gray), place=place)
