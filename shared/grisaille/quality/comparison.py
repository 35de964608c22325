"""A picture in ordinary gray and by every method, each with the share of its contrast that it keeps."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from .. import catalog
from ..methods import runner
from ..numerics import progress
from ..numerics.arrays import Array, from_unit, to_unit
from ..numerics.resize import fitted, reduced, resized
from .scores import score

WORKING_BOX = (1024, 1024)  # larger pictures are compared on a reduced copy
SHEET_TILE = (360, 480)
SHEET_COLUMNS = 4
_MARGIN, _CAPTION = 16, 52


@dataclass(frozen=True, eq=False)
class Tile:
    id: str  # of a method, or "original" or "ordinary"
    label: str
    contrast_kept: float | None  # CCPR
    rgb: Array  # 8-bit, on white

    @property
    def caption(self) -> str:
        return "" if self.contrast_kept is None else f"{self.contrast_kept:.0%} contrast kept"


def tiles(converter: runner.Converter, box: tuple[int, int]) -> Iterator[Tile]:
    """Yields the tiles of the original, the ordinary gray and every method. Each fits the (H, W) box."""
    working = reduced(converter.picture, WORKING_BOX)
    shape = fitted(working.shape, box, enlarge=True)

    def tile(tile_id: str, label: str, gray: Array) -> Tile:
        return Tile(tile_id, label, score(working, gray, 1 << 16).ccpr, on_white(gray, shape, working.weight))

    with progress.stage(0, 0):
        first = [
            Tile("original", "Original", None, on_white(working.pixels, shape, working.weight)),
            tile("ordinary", "Ordinary gray", runner.ordinary().apply_to_pixels(working.pixels)),
        ]
    yield from first
    for done, method in enumerate(catalog.METHODS):
        with progress.stage(done / len(catalog.METHODS), done / len(catalog.METHODS)):
            finished = tile(method.id, method.label, converter.draft(working, method, method.defaults()))
        yield finished


def on_white(values: Array, shape: tuple[int, int], weight: Array | None) -> Array:
    """Colors or grays at another size, as 8-bit RGB on white paper."""
    opacity = 1 if weight is None else to_unit(resized(weight, shape))[..., None]
    shown = resized(values, shape, weight).reshape(*shape, -1)[..., :3]
    return from_unit(np.broadcast_to(1 - opacity * (1 - to_unit(shown)), (*shape, 3)), np.uint8)


def sheet(all_tiles: list[Tile]) -> Array:
    """The tiles side by side with their captions, as 8-bit RGB."""
    height, width = all_tiles[0].rgb.shape[:2]
    cell_width, cell_height = max(width, 200) + _MARGIN, height + _CAPTION + _MARGIN
    rows = -(-len(all_tiles) // SHEET_COLUMNS)
    page = Image.new("RGB", (SHEET_COLUMNS * cell_width + _MARGIN, rows * cell_height + _MARGIN), "#f2f2f2")
    pen = ImageDraw.Draw(page)
    for place, tile in enumerate(all_tiles):
        left, top = _MARGIN + place % SHEET_COLUMNS * cell_width, _MARGIN + place // SHEET_COLUMNS * cell_height
        page.paste(Image.fromarray(tile.rgb), (left, top))
        pen.text((left, top + height + 5), tile.label, "#000000", ImageFont.load_default(19))
        pen.text((left, top + height + 29), tile.caption, "#444444", ImageFont.load_default(16))
    return np.asarray(page)
