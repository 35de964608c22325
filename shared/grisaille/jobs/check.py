"""Finds what an ordinary gray print of one file loses."""

from __future__ import annotations

from contextlib import closing
from typing import NamedTuple

import numpy as np

from ..files import writing
from ..methods import runner
from ..numerics.arrays import Array, with_depth
from ..numerics.picture import Picture
from ..numerics.resize import reduced, resized_bytes
from ..quality import lost_contrast
from ..quality.comparison import WORKING_BOX
from ..quality.legend_check import Confusion, confusions
from . import media, pdf_file
from .check_report import Located, sentence
from .source import Source


class Checked(NamedTuple):
    findings: list[Located]
    marked: list[Array]  # pages in ordinary gray, with their losses marked


def check(source: Source, least_step: float | None = None, with_pictures: bool = False) -> Checked:
    """Grays that are less than `least_step` apart in L* merge."""
    examine = _of_pdf if source.is_pdf else _of_pictures
    return examine(source, least_step or lost_contrast.LEAST_GRAY_STEP, with_pictures)


def _of_pictures(source: Source, least_step: float, with_picture: bool) -> Checked:
    """Returns what is lost on every page. The first page that loses anything is marked."""
    found: dict[str, Located] = {}
    marked: list[Array] = []
    for page in media.of(source).samples():
        loss, gray = _loss(page, least_step)
        if with_picture and not found and (not marked or loss.findings):
            marked = [
                lost_contrast.marked(np.dstack([with_depth(gray, np.uint8)] * 3), loss.marks & bool(loss.findings))
            ]
        found.update({sentence(one): Located(one) for one in loss.findings})
    return Checked(list(found.values()), marked)


def _of_pdf(source: Source, least_step: float, with_pictures: bool) -> Checked:
    """Every page that loses anything is marked, or else the first."""
    document, numbers = pdf_file.opened(source)
    from ..pdf import findings

    with closing(document):
        pages = document.survey(numbers)
        by_page = dict(
            findings.by_page(
                document, pages, least_step, lambda pixels: _loss(Picture.of(pixels), least_step)[0].findings
            )
        )
        shown = (by_page or {pages[0]: []}) if with_pictures else {}
        marked = [findings.marked(document, page, lost) for page, lost in shown.items()]
    found = [Located(one.finding, page.number + 1, one.figure) for page, lost in by_page.items() for one in lost]
    return Checked(found, marked)


def _loss(page: Picture, least_step: float) -> tuple[lost_contrast.Loss, Array]:
    picture = page if page.weight is None else Picture(writing.on_white(page.pixels))  # as it would print
    gray = runner.ordinary().apply_to_pixels(picture.pixels)
    small = reduced(picture, WORKING_BOX)
    return lost_contrast.Finder(picture, small).find(resized_bytes(gray, small.shape), gray, least_step), gray


def check_legends(source: Source) -> list[tuple[int | None, Confusion]]:
    """Returns the series that are too close to match to a legend, each pair with its page if it is in a PDF."""
    if not source.is_pdf:
        found = (one for page in media.of(source).samples() for one in confusions(page))
        return [(None, one) for one in dict.fromkeys(found)]
    document, numbers = pdf_file.opened(source)
    from ..pdf import findings

    with closing(document):
        return [
            (page.number + 1, one)
            for page in document.survey(numbers)
            for pixels in findings.charts(document, page)
            for one in confusions(Picture.of(pixels))
        ]
