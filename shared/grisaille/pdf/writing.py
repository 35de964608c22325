"""Writes a whole document by a plan, and leaves the open one as it was, so that another plan can be tried."""

from __future__ import annotations

import io
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import pikepdf

from ..catalog.parameters import hex_color
from ..numerics import progress
from . import annots, flattening, images
from .document import PdfDocument
from .errors import Damaged, explained
from .geometry import Box, common, grown
from .objects import Color, Page, PageObject
from .plan import Plan
from .rewriting import Effect, Names, Rewriter, largest_change, operator
from .streams import Versions
from .transforms import ColorTransform

MakesRewriter = Callable[[Versions, Plan], Rewriter]


@dataclass(eq=False)
class Draft:
    content: bytes = b""
    effects: dict[PageObject, Effect] = field(default_factory=dict)
    covers: dict[int, list[tuple[Box, float]]] = field(default_factory=dict)  # by page, each with its largest change
    failed: set[int] = field(default_factory=set)  # the pages that could not be rewritten


class Writer:
    """Writes one draft."""

    def __init__(self, document: PdfDocument, plan: Plan, is_whole: bool, rewriter: MakesRewriter) -> None:
        self._document, self._plan, self._is_whole = document, plan, is_whole
        self._versions = Versions(document.pdf, keeps_originals=not is_whole)
        self._rewriter = rewriter(self._versions, plan)
        self._draft = Draft(effects=self._rewriter.effects)

    def draft(self, pages: list[Page]) -> Draft:
        try:
            for done, page in enumerate(pages, 1):
                with progress.listening(lambda fraction: None):
                    self._page(page)
                progress.report(done / len(pages))
            with explained():
                self._versions.finish()
                for holder in annots.fields(self._document.pdf) if self._is_whole else ():
                    self._restyle(holder)
                self._draft.content = saved(self._document.pdf)
        finally:
            self._versions.undo()
        return self._draft

    def _page(self, page: Page) -> None:
        dictionary = self._document.page_dictionaries[page.number]
        self._plan.prepare(page.objects)
        if page.number in self._plan.rasterized_pages:
            with explained(page.number):
                self._rasterize(page, dictionary)
        else:
            try:
                with explained(page.number):
                    self._rewrite(page, dictionary)
            except Damaged:
                self._draft.failed.add(page.number)
        with explained(page.number):
            if isinstance(dictionary.get("/Thumb"), pikepdf.Stream):  # viewers make their own
                self._versions.change(dictionary, {"/Thumb": None})
            self._annotations(page)

    def _rewrite(self, page: Page, dictionary: Any) -> None:
        assert page.contents is not None
        data, names = self._rewriter.stream(page.contents)
        if page.number not in self._plan.whitened_pages and (parts := flattening.parts(page)):
            data = b"q\n" + (data or page.contents.data) + b"\nQ" * (1 + page.contents.unclosed)
            conditions = [names.of("/Properties", b"", one) for one in flattening.while_layers_stay(self._document.pdf)]
            data += b"".join(b"\n/OC %s BDC" % name for name in conditions)
            for box, item in parts:
                is_alone = self._plan.fits_alone(item)
                own = (
                    self._plan.image_transform(item, item.resource.pixels()) if is_alone else self._plan.transform(item)
                )
                data += self._cover(page, common(grown(box, 0.5), page.box), own, names)  # with its soft edge
            data += b" EMC" * len(conditions)
        changes = {"/Resources": self._rewriter.resources(page.contents.resources, names)}
        if data is not None:
            changes["/Contents"] = self._document.pdf.make_stream(data)
        # Without a group of its own, a page is blended in the printer's four inks.
        is_blended = bool(data) and page.has_transparency and not self._plan.safe.keeps_color
        self._versions.change(dictionary, changes | self._rewriter.group(dictionary, is_needed=is_blended))

    def _rasterize(self, page: Page, dictionary: Any) -> None:
        """Shows a picture of the page. Its own contents follow, clipped away, so that the text can still be found."""
        names, old = Names(), dictionary.get("/Contents")
        first = self._cover(page, page.box, self._plan.safe, names) + b"\n0 0 0 0 re W n\n"
        rest = list(old) if isinstance(old, pikepdf.Array) else [] if old is None else [old]
        resources = dictionary.get("/Resources")
        changes = {
            "/Contents": pikepdf.Array([self._document.pdf.make_stream(first), *rest]),
            "/Resources": self._rewriter.resources(
                resources if isinstance(resources, pikepdf.Dictionary) else None, names, keeps_all=True
            ),
        }
        self._versions.change(dictionary, changes | self._rewriter.group(dictionary))

    def _cover(self, page: Page, box: Box, transform: ColorTransform, names: Names) -> bytes:
        """Returns the operators that paint a converted picture of this part of the original."""
        colors = self._document.renderer.picture(page, flattening.DPI / 72, box, flags=0)
        pixels = transform.pixels(colors)
        self._draft.covers.setdefault(page.number, []).append((box, largest_change(colors, pixels)))
        name = names.of("/XObject", b"", images.new(self._document.pdf, pixels))
        place = box[2] - box[0], box[3] - box[1], box[0], box[1]
        return b"\n/Artifact BMC q %.3f 0 0 %.3f %.3f %.3f cm %s Do Q EMC" % (*place, name)

    def _annotations(self, page: Page) -> None:
        change, rewriter = self._versions.change, self._rewriter
        for annotation in page.annotations:
            for holder, key, item in annotation.colors:
                change(holder, {key: annots.color_array(annotation.dictionary, rewriter.value(item))})
            for holder, key, appearance in annotation.appearances:
                change(holder, {key: rewriter.form(appearance)})
            self._restyle(annotation.dictionary)
            if not self._plan.safe.keeps_color:
                change(annotation.dictionary, annots.icon(self._document.pdf, annotation.dictionary))

    def _restyle(self, holder: Any) -> None:
        value = self._plan.base.value

        def hex_of(color: Color) -> str:
            red, green, blue = (value(color) * 3)[:3]
            return hex_color((red, green, blue))

        spaces = self._document.surveyor.spaces
        changes = annots.restyled(holder, spaces, lambda color, is_stroke: operator(value(color), is_stroke), hex_of)
        self._versions.change(holder, changes)


def saved(pdf: pikepdf.Pdf) -> bytes:
    can_pack, stream = pdf.pdf_version >= "1.5", io.BytesIO()  # which packing would otherwise make it
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # they are about what the original has too, such as fields without a form
        pdf.save(
            stream,
            object_stream_mode=pikepdf.ObjectStreamMode.generate if can_pack else pikepdf.ObjectStreamMode.preserve,
            fix_metadata_version=False,
            encryption=pdf.is_encrypted,
        )
    return stream.getvalue()
