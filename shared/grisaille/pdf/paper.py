"""White paper and black text in a PDF. Every shape stays what it is, and only gets another gray."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from ..color import contrast, lab
from ..finishing import Finish, layout, white_paper
from ..finishing.grounds import SAME_KIND, planes_of
from ..finishing.white_paper import Repainting
from ..methods.runner import ordinary
from ..numerics import progress
from ..numerics.arrays import Array
from ..numerics.picture import Picture
from . import figures, grounds, notices
from .contrasts import Contrasts
from .document import PdfDocument
from .errors import explained
from .geometry import encloses, grown
from .objects import Color, Page, PageObject
from .plan import Plan, Retouching
from .rendering import Renderer, pixel_places
from .transforms import ColorTransform
from .writing import Draft

LIGHT = 140  # levels: the ground from which on text is made black
NEAR_BLACK = 80  # levels
DIMMED, DIMMED_INK = 56, 0.66  # levels from its ground, for words that are meant to recede; and of their new ground
UNCHANGED = 8  # levels
LEAST_OF_BOX = 0.7  # of its own bounds, which a ground fills unless something lies on it
MOST_PHOTO, MOST_PHOTO_IN_CUT_OUT = 0.7, 0.15  # of an object's box


def finished(
    document: PdfDocument, pages: list[Page], plan: Plan, draft: Draft, finish: Finish, write: Callable[[Plan], Draft]
) -> tuple[Plan, Draft, list[str]]:
    """Returns the new plan and its draft, and what to tell. Text is set against what a rendering shows under it."""
    fixed = [page for page in pages if page.contents is None or page.number in draft.covers]
    own = [page for page in pages if page not in fixed]
    said = (
        [f"the paper and text of {notices.listed(fixed)} stay as dark as they are, since a picture covers some of it"]
        if fixed
        else []
    )
    with_gray = cache(lambda transform, color, gray: transform.with_grays({color: gray}))
    with closing(Renderer(draft.content, document.password)) as first:
        papers, veiled, cleared = dict[Page, Contrasts](), set[PageObject](), replace(plan, before_repainting=plan)
        for page in own if finish.white_paper else ():
            with explained(page.number):
                if found := _Paper.of(page, document.renderer.whole(page), _gray(first, page)):
                    cleared, papers[page] = found.cleared(cleared, with_gray), found.contrasts
                    veiled |= found.veiled
            progress.report(0)  # a chance to stop
        if finish.white_paper and (kept := [page for page in own if page not in papers]):
            said.append(f"no paper was found to make white on {notices.listed(kept)}, whose tones are kept")
        with closing(Renderer((write(cleared) if papers else draft).content, document.password)) as second:
            for page in own:
                with explained(page.number):
                    views = document.renderer.whole(page), _gray(first, page), _gray(second, page)
                    grays = _for_text(page, plan, veiled, *views, page in papers, finish.black_text)
                changed = {text: with_gray(plan.safe, text.color, gray) for text, gray in grays.items()}
                cleared = replace(cleared, transforms=cleared.transforms | changed)
    result = write(cleared)
    with closing(Renderer(result.content, document.password)) as third:
        faded = [
            page
            for page in own
            if page.number in result.failed or (page in papers and papers[page].are_lost_in(_gray(third, page)))
        ]
    if faded:
        said.append(f"white paper was left out on {notices.listed(faded)}, where lines or letters would have faded")
        cleared = cleared.restored([item for page in faded for item in page.objects], plan)
        result = write(cleared)
    return replace(cleared, repainted_pages=frozenset(page.number for page in own)), result, said


class _Under(NamedTuple):
    kind: int  # the commonest ground
    old: int  # its level
    new: int
    shares: Array  # of each kind
    has_strokes: bool
    photo: float  # a share


class _Paper:
    """One page's layout, and the grays that it asks of the objects."""

    def __init__(self, page: Page, found: layout.Layout, gray: Array) -> None:
        self._page, self._layout, self._tones = page, found, Repainting(found, gray)
        self.contrasts = Contrasts(found, self._tones, gray)
        # The box of a text is a guess, but for where it starts.
        self._boxes = np.array([item.box[:2] * 2 if item.kind == "text" else item.box for item in page.objects])
        self._under = cache(self._sampled)

    @classmethod
    def of(cls, page: Page, colors: Array, gray: Array) -> _Paper | None:
        found = layout.find(Picture(colors))
        if found is None or found.paper is None:
            return None
        is_drawn = found.grounds.is_even[found.paper] and any(item.kind != "image" for item in page.objects)
        return cls(page, found, gray) if is_drawn or white_paper.is_page(found) else None

    @cached_property
    def veiled(self) -> set[PageObject]:
        """What a veil dims, unless it is near black. It shows in other colors than its own, and so is left alone."""
        unders = {one.box: self._under(one.box) for one in figures.veils(self._page)}
        veils = [grown(box, 3) for box, under in unders.items() if under and under.old > NEAR_BLACK]
        return {item for veil in veils for item in self._page.objects if encloses(veil, item.box)}

    def cleared(self, plan: Plan, with_gray: Callable[[ColorTransform, Color, float], ColorTransform]) -> Plan:
        """Returns the plan with new grays for all but the text."""
        transforms, retouched, tones = dict(plan.transforms), dict(plan.retouched), self._tones
        for place, item in enumerate(self._page.objects[: self._page.content_count]):
            is_left = item.kind == "text" or item in self.veiled or not item.is_shown
            if is_left or (under := self._under(item.box)) is None:
                continue
            is_cut_out = item.kind == "image" and item.resource.soft_mask is not None
            if item.color is not None:
                level = self._level(item, place, 255 * plan.gray(item), under)
                transforms[item] = with_gray(plan.safe, item.color, round(level) / 255)
            elif is_cut_out and (under.photo > MOST_PHOTO_IN_CUT_OUT or abs(under.new - under.old) <= UNCHANGED):
                continue
            elif item.kind == "image" or tones.is_cleared[under.kind]:
                retouched[item] = Retouching(under.old, under.new, bool(tones.is_cleared[under.kind]))
        return replace(plan, transforms=transforms, retouched=retouched)

    def _level(self, item: PageObject, place: int, level: float, under: _Under) -> float:
        tones = self._tones
        if item.kind == "fill" and item.alpha > 0.9:
            color = planes_of(np.array([[item.color]], np.uint8))[:, 0, 0]
            distances = np.abs(self._layout.grounds.colors - color).max(axis=1)
            own = under.kind if distances[under.kind] <= SAME_KIND else int(distances.argmin())
            # An underline, an arrow or a letter may have the color of a ground.
            is_sparse = under.has_strokes and tones.is_cleared[own] and under.shares[own] < LEAST_OF_BOX
            if distances[own] <= SAME_KIND and (not is_sparse or (under.shares[own] and self._bears(place))):
                return float(tones.tables[own, round(level)])
        if not tones.is_cleared[under.kind]:
            return float(tones.fill[round(level)])
        return float(white_paper.turned(np.array(level), under.old, under.new))

    def _bears(self, place: int) -> bool:
        """Whether anything is painted within the page's object at this place."""
        box, later = self._boxes[place], self._boxes[place + 1 :]
        return bool(((later[:, :2] > box[:2] + 1) & (later[:, 2:] < box[2:] - 1)).all(axis=1).any())

    def _sampled(self, box: tuple[float, ...]) -> _Under | None:
        """Returns what the rendering shows in a box. None stands for a photo."""
        found = self._layout
        x, y = np.meshgrid(*(np.linspace(box[axis], box[axis + 2], 11)[1:-1] for axis in (0, 1)))
        where = pixel_places(self._page, found.own.shape, x.ravel(), y.ravel())
        is_photo, kinds = found.is_photo[where], found.kinds[where]
        if is_photo.mean() > MOST_PHOTO:
            return None
        kind = int(np.bincount(kinds[~is_photo]).argmax())
        cell = found.own[where][kinds == kind][0]
        old, new = int(self._tones.before[cell]), int(self._tones.after[cell])
        shares = np.bincount(kinds, minlength=len(found.areas)) / len(kinds)
        return _Under(kind, old, new, shares, bool(found.is_stroke[where].any()), float(is_photo.mean()))


def _for_text(
    page: Page,
    plan: Plan,
    veiled: set[PageObject],
    colors: Array,
    before: Array,
    after: Array,
    is_white: bool,
    is_black: bool,
) -> dict[PageObject, float]:
    """Returns the texts' new grays. What was hidden in its ground stays hidden, and a watermark stays faint."""
    texts = [item for item in page.objects[: page.content_count] if item.kind == "text" and item.is_shown]
    found, decide = {}, cache(_text_level)
    for start in range(0, len(texts) if is_white or is_black else 0, grounds.AT_ONCE):
        some = texts[start : start + grounds.AT_ONCE]
        under, points = grounds.commonest(page, some, colors)
        where = pixel_places(page, colors.shape, *points.T)
        for text, ground, old, new in zip(some, under, before[where].tolist(), after[where].tolist(), strict=True):
            is_faint = text.alpha < 0.9 or text in veiled or np.abs(ground - text.color).max() <= grounds.ALIKE
            own, is_dimmed = round(255 * plan.gray(text)), bool(np.abs(ground - text.color).max() <= DIMMED)
            if (level := decide(own, old, new, bool(is_faint), is_dimmed, is_white, is_black)) != own:
                found[text] = level / 255
    return found


def _text_level(
    level: float, old: int, new: int, is_faint: bool, is_dimmed: bool, is_white: bool, is_black: bool
) -> int:
    is_plain = abs(new - old) > UNCHANGED and min(level, 255 - level) <= 3 * UNCHANGED  # white or black words
    if abs(new - old) > UNCHANGED:
        turned = float(white_paper.turned(np.array(level), old, new))
        level = min(level, turned) if level < old < new and not is_faint else turned  # dark text stays as dark
    if is_faint:
        return round(level)
    if is_white and is_plain and new < LIGHT:  # a label on a dark fill
        return 0 if new >= white_paper.DARK else 255
    if is_black and new >= LIGHT:
        return 0
    readable = round(float(white_paper.readable(np.array([new], float))[0]))
    if is_white and abs(new - old) > UNCHANGED and level < new and readable < new:
        palest = DIMMED_INK * new if is_dimmed else readable
        return round(level * palest / new)  # all of it, so that words keep their order of emphasis
    is_weak = is_white and contrast.ratio(*lab.lightness_of_gray(np.array([level, new]) / 255)) < contrast.READABLE
    if is_weak and (abs(new - old) > UNCHANGED or (readable > new) == (level > new)):
        return readable  # unless it is small print that has passed for its own ground
    return round(level)


def _gray(renderer: Renderer, page: Page) -> Array:
    return ordinary().apply_to_pixels(renderer.whole(page))
