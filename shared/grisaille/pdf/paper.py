"""White paper and black text in a PDF. Every shape stays what it is, and only gets another gray."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import cache

import numpy as np

from ..color import contrast, lab
from ..finishing import Finish, layout, white_paper
from ..finishing.grounds import SAME_KIND, planes_of
from ..finishing.white_paper import Repainting
from ..methods.runner import ordinary
from ..numerics import progress
from ..numerics.arrays import Array
from ..numerics.morphology import dilated, eroded
from ..numerics.picture import Picture
from . import grounds, notices
from .document import PdfDocument
from .errors import explained
from .objects import Color, Page, PageObject
from .plan import Plan, Retouching
from .rendering import Renderer, pixel_places
from .transforms import ColorTransform
from .writing import Draft

LIGHT = 140  # levels: the ground from which on text is made black
UNCHANGED = 8  # levels
MOST_LOST = 0.15  # of a page's strokes


def finished(
    document: PdfDocument, pages: list[Page], plan: Plan, draft: Draft, finish: Finish, write: Callable[[Plan], Draft]
) -> tuple[Plan, Draft, list[str]]:
    """Returns the new plan and its draft, and what to tell. Text is set against what a rendering shows under it."""
    fixed = [page for page in pages if page.contents is None or page.number in draft.covers]
    own = [page for page in pages if page not in fixed]
    said = [f"{notices.listed(fixed)} is shown by a picture, and keeps its ground and its text"] if fixed else []
    with_gray = cache(lambda transform, color, gray: transform.with_grays({color: gray}))
    with closing(Renderer(draft.content, document.password)) as first:
        papers, cleared = dict[Page, Array](), plan
        for page in own if finish.white_paper else ():
            with explained(page.number):
                if found := _Paper.of(page, document.renderer.whole(page), _gray(first, page)):
                    cleared, papers[page] = found.cleared(cleared, with_gray), np.packbits(found.layout.is_stroke)
            progress.report(0)  # a chance to stop
        if finish.white_paper and (kept := [page for page in own if page not in papers]):
            said.append(f"no paper was found to make white on {notices.listed(kept)}, whose tones are kept")
        with closing(Renderer((write(cleared) if papers else draft).content, document.password)) as second:
            for page in own:
                with explained(page.number):
                    views = document.renderer.whole(page), _gray(first, page), _gray(second, page)
                    grays = _for_text(page, plan, *views, page in papers, finish.black_text)
                changed = {text: with_gray(plan.safe, text.color, gray) for text, gray in grays.items()}
                cleared = replace(cleared, transforms=cleared.transforms | changed)
    result = write(cleared)
    with closing(Renderer(result.content, document.password)) as third:
        faded = [
            page for page in own if page.number in result.failed or _has_faded(_gray(third, page), papers.get(page))
        ]
    if faded:
        said.append(f"{notices.listed(faded)} would have lost lines or letters on white paper, and keeps its ground")
        cleared = cleared.restored([item for page in faded for item in page.objects], plan)
        result = write(cleared)
    return replace(cleared, repainted_pages=frozenset(page.number for page in own)), result, said


class _Paper:
    """One page's layout, and the grays that it asks of the objects."""

    def __init__(self, page: Page, found: layout.Layout, gray: Array) -> None:
        self._page, self.layout, self._tones = page, found, Repainting(found, gray)
        self._under = cache(self._mostly_under)

    @classmethod
    def of(cls, page: Page, colors: Array, gray: Array) -> _Paper | None:
        found = layout.find(Picture(colors))
        if found is None or found.paper is None:
            return None
        is_drawn = found.grounds.is_even[found.paper] and any(item.kind != "image" for item in page.objects)
        return cls(page, found, gray) if is_drawn or white_paper.is_page(found) else None

    def cleared(self, plan: Plan, with_gray: Callable[[ColorTransform, Color, float], ColorTransform]) -> Plan:
        """Returns the plan with new grays for all but the text."""
        transforms, retouched = dict(plan.transforms), dict(plan.retouched)
        for item in self._page.objects[: self._page.content_count]:
            if item.kind == "text" or not item.is_shown or (under := self._under(item.box)) is None:
                continue
            if item.color is not None:
                level = self._level(item, 255 * plan.gray(item), *under)
                transforms[item] = with_gray(plan.safe, item.color, round(level) / 255)
            elif item.kind == "image" or self._tones.is_cleared[under[0]]:
                retouched[item] = Retouching(round(self._tones.paper), bool(self._tones.is_cleared[under[0]]))
        return replace(plan, transforms=transforms, retouched=retouched)

    def _level(self, item: PageObject, level: float, kind: int, cell: int) -> float:
        tones, found = self._tones, self.layout.grounds
        if item.kind == "fill" and item.alpha > 0.9:
            distances = np.abs(found.colors - planes_of(np.array([[item.color]], np.uint8))[:, 0, 0]).max(axis=1)
            own = kind if distances[kind] <= SAME_KIND else int(distances.argmin())
            is_letter = (
                own != kind
                and tones.is_cleared[kind]
                and max(np.subtract(item.box[2:], item.box[:2])) < grounds.LARGEST_LETTER
            )
            if distances[own] <= SAME_KIND and not (is_letter and own == self.layout.paper):
                return float(tones.tables[own, round(level)])
        if not tones.is_cleared[kind]:
            return float(tones.fill[round(level)])
        return float(white_paper.turned(np.array(level), float(tones.before[cell]), float(tones.after[cell])))

    def _mostly_under(self, box: tuple[float, ...]) -> tuple[int, int] | None:
        """Returns the commonest kind of ground in a box, and a cell of it. None stands for a photo."""
        x, y = np.meshgrid(*(np.linspace(box[axis], box[axis + 2], 11)[1:-1] for axis in (0, 1)))
        where = pixel_places(self._page, self.layout.own.shape, x.ravel(), y.ravel())
        is_photo, kinds = self.layout.is_photo[where], self.layout.kinds[where]
        if is_photo.mean() > 0.7:
            return None
        kind = int(np.bincount(kinds[~is_photo]).argmax())
        return kind, int(self.layout.own[where][kinds == kind][0])


def _for_text(
    page: Page, plan: Plan, colors: Array, before: Array, after: Array, is_white: bool, is_black: bool
) -> dict[PageObject, float]:
    """Returns the texts' new grays. What was hidden in its ground stays hidden, and a watermark stays faint."""
    texts = [item for item in page.objects[: page.content_count] if item.kind == "text" and item.is_shown]
    found, decide = {}, cache(_text_level)
    for start in range(0, len(texts) if is_white or is_black else 0, grounds.AT_ONCE):
        some = texts[start : start + grounds.AT_ONCE]
        under, points = grounds.commonest(page, some, colors)
        where = pixel_places(page, colors.shape, *points.T)
        for text, ground, old, new in zip(some, under, before[where].tolist(), after[where].tolist(), strict=True):
            is_faint = text.alpha < 0.9 or np.abs(ground - text.color).max() <= grounds.ALIKE
            own = round(255 * plan.gray(text))
            if (level := decide(own, old, new, bool(is_faint), is_white, is_black)) != own:
                found[text] = level / 255
    return found


def _text_level(level: float, old: int, new: int, is_faint: bool, is_white: bool, is_black: bool) -> int:
    if abs(new - old) > UNCHANGED:
        turned = float(white_paper.turned(np.array(level), old, new))
        level = min(level, turned) if level < old < new and not is_faint else turned  # dark text stays as dark
    if is_faint:
        return round(level)
    if is_black and new >= LIGHT:
        return 0
    if is_white and contrast.ratio(*lab.lightness_of_gray(np.array([level, new]) / 255)) < contrast.READABLE:
        return round(float(white_paper.readable(np.array([new], float))[0]))
    return round(level)


def _has_faded(gray: Array, packed_strokes: Array | None) -> bool:
    if packed_strokes is None:
        return False
    is_stroke = np.unpackbits(packed_strokes, count=gray.size).reshape(gray.shape) > 0
    is_stroke &= ~eroded(is_stroke, 1)  # a bold letter is flat inside
    is_lost = is_stroke & (dilated(gray, 2) - dilated(gray, 2, np.minimum) < 4)
    return bool(is_lost.sum() > MOST_LOST * is_stroke.sum() + 20)


def _gray(renderer: Renderer, page: Page) -> Array:
    return ordinary().apply_to_pixels(renderer.whole(page))
