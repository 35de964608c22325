"""An open PDF, and the survey of its pages."""

from __future__ import annotations

import io
import logging
from contextlib import suppress

import pikepdf

from ..files.document import DAMAGED, FileError
from ..numerics import progress
from . import annots, grounds
from .errors import Damaged, WrongPassword, explained
from .geometry import Box, common, rectangle
from .objects import Page
from .rendering import Renderer
from .survey import Surveyor

LONGEST_SIDE = 14400  # points: 200 inches, as in the PDF standard

logging.getLogger("pikepdf").setLevel(logging.CRITICAL)


class PdfDocument:
    def __init__(self, content: bytes, password: str, most_pixels: float) -> None:
        if b"%%EOF" not in content[-4096:].rstrip(b"\0") and b"%%EOF" not in content.rstrip(b"\0 \r\n")[-4096:]:
            raise FileError(DAMAGED)
        with explained():
            try:
                self.pdf = pikepdf.open(io.BytesIO(content), password=password)
            except pikepdf.PasswordError:
                raise WrongPassword(
                    "that is not its password" if password else "it needs a password: add --password"
                ) from None
            self.page_dictionaries = [page.obj for page in self.pdf.pages]
            self.is_repaired = any("damaged" in warning for warning in self.pdf.get_warnings())
        if not self.page_dictionaries:
            raise FileError("it has no pages")
        self.password, self.renderer = password, Renderer(content, password)
        self.surveyor = Surveyor(self.pdf, most_pixels)

    def close(self) -> None:
        self.renderer.close()
        self.pdf.close()

    def survey(self, numbers: list[int]) -> list[Page]:
        """Returns the pages of these numbers, which count from 0."""
        pages: list[Page] = []
        for number in numbers:
            with progress.stage(len(pages) / len(numbers), (len(pages) + 1) / len(numbers)), explained(number):
                pages.append(self._page(number))
            progress.report(len(pages) / len(numbers))
        return pages

    def quarter_turns(self, page: Page) -> int:
        """Returns how often a viewer turns the page, counterclockwise."""
        with suppress(TypeError, ValueError):
            return -(int(self.page_dictionaries[page.number].get("/Rotate", 0)) // 90)
        return 0

    def _box(self, number: int) -> Box:
        dictionary = self.page_dictionaries[number]
        box = rectangle(dictionary.get("/MediaBox", (0, 0, 612, 792)))
        if max(box[2] - box[0], box[3] - box[1]) > LONGEST_SIDE + 1:
            raise FileError(f"its page {number + 1} is larger than the limit of 200 inches (508 cm) on a side")
        with suppress(TypeError, ValueError):
            cropped = common(box, rectangle(dictionary.get("/CropBox", box)))
            return cropped if cropped[0] < cropped[2] and cropped[1] < cropped[3] else box
        return box

    def _page(self, number: int) -> Page:
        dictionary, page = self.page_dictionaries[number], Page(number, self._box(number))
        try:
            with explained(number):
                self.surveyor.start(page)
                page.contents, page.content_count = self.surveyor.contents(dictionary), len(page.objects)
        except Damaged:  # a viewer may yet show it
            page = Page(number, page.box)
            self.surveyor.start(page)
        page.annotations = annots.survey(self.surveyor, dictionary)
        if not any(item.has_color for item in page.objects):
            page.objects = page.objects if self.surveyor.lists_grays else []
        elif texts := grounds.texts_near_color(page):
            page.grounds = grounds.find(page, texts, self.renderer.whole(page))
        return page
