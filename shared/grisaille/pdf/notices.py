"""What the user must be told about a converted PDF, and the seals and labels that it can no longer carry."""

from __future__ import annotations

from collections.abc import Iterable

import pikepdf
from pikepdf import Name

from ..catalog.parameters import hex_color
from ..finishing import HARD_TO_MATCH, Finish
from ..finishing.legend import MOST_NAMED, Series, still_alike
from . import annots
from .document import PdfDocument
from .flattening import DPI
from .objects import Page
from .plan import Plan
from .standards import Standard
from .writing import Draft

PIN_STEP, DARKEST_PIN = 15, 10  # L*


def of_document(
    document: PdfDocument, pages: list[Page], standard: Standard, keeps_color: bool, keeps_metadata: bool
) -> list[str]:
    """Returns what concerns the whole file. It removes a PDF/X label or a usage-rights seal that would be false."""
    said, permissions = [], document.pdf.Root.get("/Perms")
    if document.is_repaired:
        said.append("it is damaged, and has been repaired as far as possible: look through the result")
    if any(field.get("/FT") == Name.Sig and "/V" in field for field in annots.fields(document.pdf)):
        said.append("its digital signature is no longer valid in the result: sign that again")
    if seals := [key for key in ("/UR", "/UR3") if isinstance(permissions, pikepdf.Dictionary) and key in permissions]:
        for key in seals:
            del permissions[key]
        said.append("its usage-rights signature for Adobe Reader does not survive any change, and is removed")
    if inks := _names(ink for page in pages for ink in page.cutting_inks):
        said.append(f"{inks} seems to guide a cutter, and is kept as a spot color")
    overprinted = [page for page in pages if page.overprinting_inks]
    if overprinted and not standard.allows_transparency:
        said.append(f"on {listed(overprinted)}, overprinting inks now cover what lies under them, as PDF/A-1 demands")
    elif inks := _names(ink for page in overprinted for ink in page.overprinting_inks - {"/CMYK"}):
        said.append(f"on {listed(overprinted)}, {inks} overprints, and is now a gray that lets the page show through")
    causes = {
        "--color writes RGB": keeps_color,
        "--strip removes its properties": not keeps_metadata,
        "its overprinting needs transparency in gray": overprinted and standard.allows_transparency,
    }
    if standard.is_pdf_x and (cause := next((cause for cause, holds in causes.items() if holds), None)):
        standard.drop_pdf_x_label()
        said.append(f"the result is no longer labelled as PDF/X, since {cause}")
    if standard.is_pdf_a and not keeps_metadata:
        said.append("the result is no longer labelled as PDF/A, since --strip removes its properties")
    return said


def of_pages(pages: list[Page], plan: Plan, draft: Draft) -> list[str]:
    """Returns what names single pages."""
    pictures = plan.rasterized_pages
    kinds = {
        f"{{}} could not be converted shape by shape, and became a picture of {DPI} dpi with searchable text": (
            page for page in pages if page.number in pictures
        ),
        "{} got ordinary gray, since Auto's grays would have made something harder to read": (
            page for page in pages if page.number in plan.plain_pages - pictures - plan.whitened_pages
        ),
        f"on {{}}, a part whose colors are blended is covered with a picture of {DPI} dpi": (
            page for page in pages if page.number in draft.covers and page.number not in pictures
        ),
        "an image on {} cannot be decoded, and is left as it is": (page for page in pages if 0 in _decoded(page)),
        "an image on {} is cut short: its missing part is white": (page for page in pages if _decoded(page) - {0, 1}),
        "a stamp on {} is drawn by the viewer, which may give it a color": (
            page for page in pages if any(annots.is_bare_stamp(one.dictionary) for one in page.annotations)
        ),
    }
    return [sentence.format(own) for sentence, found in kinds.items() if (own := listed(list(found)))]


def of_legends(alike: dict[int, list[tuple[Series, Series]]], finish: Finish) -> list[str]:
    """Returns what to say of the series that look alike on these pages, which count from 0."""
    if finish.has_patterns:
        return [
            f"on page {page + 1}, {still_alike(pairs)}{_how_to_pin(pairs[0]) * (len(pairs) <= MOST_NAMED)}"
            for page, pairs in sorted(alike.items())
        ]
    numbers = ", ".join(str(page + 1) for page in sorted(alike))
    return [f"on {'page' if len(alike) == 1 else 'pages'} {numbers}, {HARD_TO_MATCH}"] if alike else []


def _how_to_pin(pair: tuple[Series, Series]) -> str:
    by_gray = sorted((one for one in pair if one.ink.is_movable), key=lambda one: one.gray)
    moved, step = (by_gray[0], -PIN_STEP) if by_gray[0].gray >= PIN_STEP + DARKEST_PIN else (by_gray[-1], PIN_STEP)
    return f", as in --pin '{hex_color(moved.color)}={round(moved.gray) + step}' (0 is black, 100 white)"


def listed(pages: list[Page]) -> str:
    """Returns "page 2" or "pages 2, 5", or nothing for none."""
    numbers = ", ".join(str(page.number + 1) for page in pages)
    return numbers and f"{'page' if len(pages) == 1 else 'pages'} {numbers}"


def _decoded(page: Page) -> set[float]:
    return {item.resource.decoded_share for item in page.objects if item.kind == "image"}


def _names(inks: Iterable[str]) -> str:
    names = sorted({ink[1:] for ink in inks})
    return f"the ink {' and the ink '.join(names)}" if names else ""
