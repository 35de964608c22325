"""Pages as pictures, by PDFium."""

from __future__ import annotations

from contextlib import closing
from typing import Any

import numpy as np
import pypdfium2

from ..numerics.arrays import Array
from .errors import explained
from .geometry import Box, common, grown, size_of
from .objects import Page

MOST_PIXELS = 64e6
SIDE = 1100  # pixels, at which a page's small print still has strokes to look at
_ANNOTATIONS = pypdfium2.raw.FPDF_ANNOT
_ALIASED = pypdfium2.raw.FPDF_RENDER_NO_SMOOTHTEXT | pypdfium2.raw.FPDF_RENDER_NO_SMOOTHPATH


class Renderer:
    def __init__(self, content: bytes, password: str) -> None:
        self._content, self._password = content, password
        self._document: Any = None

    def close(self) -> None:
        if self._document is not None:
            self._document.close()

    def whole(self, page: Page, side: int = SIDE) -> Array:
        """Returns the page with so many pixels on its longer side."""
        return self.picture(page, side / max(*size_of(page.box), 1))

    def aliased(self, page: Page) -> Array:
        """Returns the page without soft edges, so that each pixel shows one object."""
        return self.picture(page, SIDE / max(*size_of(page.box), 1), flags=_ANNOTATIONS | _ALIASED)

    def closeup(self, page: Page, box: Box, side: int = 900) -> Array:
        """Returns a part with a margin of paper, as a figure would be saved."""
        box = grown(box, 12)
        return self.picture(page, min(2.5, side / max(box[2] - box[0], box[3] - box[1])), box)

    def text_boxes(self, page: Page) -> list[Box]:
        """Returns a box around each run of text."""
        with explained(page.number), closing(self._load(page)) as loaded, closing(loaded.get_textpage()) as text:
            return [text.get_rect(number) for number in range(text.count_rects())]

    def _load(self, page: Page) -> Any:
        if self._document is None:
            self._document = pypdfium2.PdfDocument(self._content, self._password or None)
        return self._document[page.number]

    def picture(self, page: Page, scale: float, box: Box | None = None, flags: int = _ANNOTATIONS) -> Array:
        """Returns the page or a part of it as 8-bit RGB, not turned, at so many pixels to a point."""
        whole, raw = page.box, pypdfium2.raw
        left, bottom, right, top = common(whole, box or whole)
        scale = min(scale, (MOST_PIXELS / max(1, (right - left) * (top - bottom))) ** 0.5)
        size = max(1, round(scale * (right - left))), max(1, round(scale * (top - bottom)))
        across, up = size[0] / max(right - left, 0.01), size[1] / max(top - bottom, 0.01)
        start = round(across * (whole[0] - left)), round(up * (top - whole[3]))
        extent = round(across * (whole[2] - whole[0])), round(up * (whole[3] - whole[1]))
        with explained(page.number), closing(self._load(page)) as loaded:
            bitmap = pypdfium2.PdfBitmap.new_native(*size, raw.FPDFBitmap_BGR)
            raw.FPDFBitmap_FillRect(bitmap, 0, 0, *size, 0xFFFFFFFF)
            flags |= raw.FPDF_REVERSE_BYTE_ORDER
            raw.FPDF_RenderPageBitmap(bitmap, loaded, *start, *extent, -loaded.get_rotation() // 90 % 4, flags)
            return np.array(bitmap.to_numpy())


def pixel_places(page: Page, shape: tuple[int, ...], x: Array, y: Array) -> tuple[Array, Array]:
    """Returns the rows and columns of points in a picture of the whole page."""
    left, bottom, right, top = page.box
    rows, columns = (top - y) * (shape[0] / max(top - bottom, 0.01)), (x - left) * (shape[1] / max(right - left, 0.01))
    return np.clip(rows, 0, shape[0] - 1).astype(np.intp), np.clip(columns, 0, shape[1] - 1).astype(np.intp)
