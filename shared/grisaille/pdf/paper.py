"""White paper and black text in a PDF. Every shape stays what it is, and only gets another gray."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from functools import cache, partial

import numpy as np

from ..finishing import Finish
from ..finishing.layout import LEAST_PAPER
from ..methods.runner import ordinary
from ..numerics import progress
from ..numerics.arrays import Array
from . import item_buffer, notices
from .clearing import PALE, UNCHANGED, Clearing
from .contrasts import Contrasts
from .document import PdfDocument
from .errors import explained
from .lettering import Lettering
from .objects import Page, PageObject
from .plan import Plan
from .rendering import Renderer
from .retouching import Retouching
from .roles import Roles
from .scene import Scene
from .writing import Draft


def finished(
    document: PdfDocument,
    pages: list[Page],
    plan: Plan,
    draft: Draft,
    finish: Finish,
    write: Callable[..., Draft],
    on_white: Callable[[], Plan],
) -> tuple[Plan, Draft, list[str]]:
    """Returns the new plan and its draft, and what to tell. Each step is judged by a rendering of the one before.

    `on_white` fits the document for white paper. It is called only if there is a dark ground to clear.
    """
    fixed = [page for page in pages if page.contents is None or page.number in plan.rasterized_pages]
    own, steps = [page for page in pages if page not in fixed], _Steps(document, plan, finish)
    uncovered = replace(plan, whitened_pages=frozenset(page.number for page in own))
    numbered = write(uncovered, partial(item_buffer.Numberer, own))
    cleared = steps.cleared(own, draft, numbered, cache(on_white))
    new = steps.with_texts(cleared, own, write(cleared) if finish.white_paper else draft)
    result, faded, dark = write(new), list[Page](), list[Page]()
    if finish.white_paper:
        mended, doubted = steps.mended(new, own, result)
        new, result = (mended, write(mended)) if doubted else (new, result)
        faded = [page for page in own if page.number in result.failed] + steps.faded(new, doubted, result)
        dark = [page for page in own if page not in steps.white and page not in faded]
    if faded:
        new = new.restored(faded, plan)
        result = write(new)
    said = {
        "the paper and text of {} stay as dark as they are, since it has become a picture": fixed,
        "no paper was found to make white on {}, whose tones are kept": dark,
        "white paper was left out on {}, where lines or letters would have faded": faded,
    }
    return new, result, [sentence.format(notices.listed(named)) for sentence, named in said.items() if named]


class _Steps:
    def __init__(self, document: PdfDocument, plan: Plan, finish: Finish) -> None:
        self._document, self._plan, self._finish = document, plan, finish
        self._letterings: dict[Page, Lettering] = {}
        self._contrasts: dict[Page, Contrasts] = {}
        self._with_level = cache(lambda color, level: plan.safe.with_grays({color: level / 255}))
        self.white: set[Page] = set()  # have paper, or have turned out mostly white

    def cleared(self, pages: list[Page], draft: Draft, numbered: Draft, on_white: Callable[[], Plan]) -> Plan:
        """Returns the plan with the grounds cleared, and with the rest following them."""
        levels, retouched, whitened = dict[PageObject, float](), dict[PageObject, Retouching](), set[int]()
        with closing(Renderer(numbered.content, self._document.password)) as renderer:
            for page, gray in self._grays(draft, pages):
                numbers = item_buffer.numbers_in(renderer.aliased(page), page)
                scene = Scene(page, numbers, self._document.renderer.aliased(page), gray)
                roles = Roles(scene, len(pages))
                self._letterings[page] = Lettering(scene, roles)
                if self._finish.white_paper:
                    with explained(page.number):  # it reads the images
                        found = Clearing(scene, roles, self._plan, on_white)
                    self._contrasts[page] = Contrasts(scene, found.cleared | roles.pictorial)
                    levels |= found.levels
                    retouched |= found.retouched
                    if roles.paper and roles.paper.objects:
                        self.white.add(page)
                        whitened |= {page.number} if roles.was_dark else set()
        plan = replace(
            self._plan, retouched=retouched, whitened_pages=frozenset(whitened), before_repainting=self._plan
        )
        images = [item for page in pages if page.number in whitened for item in page.objects if item.kind == "image"]
        plan = plan.with_images_of(on_white(), images) if images else plan
        return self._with(replace(plan, repainted_pages=frozenset(page.number for page in pages)), levels.items())

    def with_texts(self, plan: Plan, pages: list[Page], draft: Draft) -> Plan:
        """Returns the plan with each text set against what this draft shows under it."""
        levels: list[tuple[PageObject, float]] = []
        for page, gray in self._grays(draft, pages):
            levels += self._letterings.pop(page).levels(gray, self._plan, self._finish)
            if np.mean(gray >= PALE - UNCHANGED) >= LEAST_PAPER:
                self.white.add(page)
        return self._with(plan, levels)

    def mended(self, plan: Plan, pages: list[Page], draft: Draft) -> tuple[Plan, list[Page]]:
        """Returns the plan with other grays for what has faded in this draft, and the pages that had any."""
        found = {page: list(self._contrasts[page].mended(gray, plan)) for page, gray in self._grays(draft, pages)}
        return self._with(plan, (one for own in found.values() for one in own)), [page for page in pages if found[page]]

    def faded(self, plan: Plan, pages: list[Page], draft: Draft) -> list[Page]:
        return [page for page, gray in self._grays(draft, pages) if self._contrasts[page].are_lost_in(gray, plan)]

    def _with(self, plan: Plan, levels: Iterable[tuple[PageObject, float]]) -> Plan:
        changed = {item: self._with_level(item.color, round(level)) for item, level in levels}
        return replace(plan, transforms=plan.transforms | changed)

    def _grays(self, draft: Draft, pages: list[Page]) -> Iterator[tuple[Page, Array]]:
        with closing(Renderer(draft.content, self._document.password)) as renderer:
            for page in pages:
                progress.report(0)  # a chance to stop
                yield page, ordinary().apply_to_pixels(renderer.aliased(page))
