"""Converts a PDF: surveys its pages, chooses the grays, writes them in, and verifies what comes out."""

from __future__ import annotations

from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count
from typing import NamedTuple

from ..catalog.parameters import Settings
from ..core.mapping import Mapping
from ..files.document import FileError
from ..finishing import Finish
from ..numerics import progress
from . import metadata, notices, patterns, transforms
from .choosing import Chooser
from .document import PdfDocument
from .errors import explained
from .figures import Figure
from .figures import on as figures_on
from .objects import Page, PageObject
from .plan import Choice, Plan
from .rendering import SIDE, Renderer
from .rewriting import ImageCache, Rewriter
from .standards import Standard
from .transforms import ColorTransform
from .verification import Comparison
from .writing import Draft, MakesRewriter, Writer

MOST_CONCESSIONS = 3  # drafts in which choices are taken back; a page that is still harmed then gets plain gray
NEGLIGIBLE = 0.12  # of a choice: no further draft is made for less, once one has been made


@dataclass(frozen=True)
class Options:
    """With a `mapping`, that serves the whole document. Else Auto chooses, by its `settings`."""

    settings: Settings
    mapping: Mapping | None = None
    finish: Finish = field(default_factory=Finish)
    keeps_metadata: bool = True


class Conversion(NamedTuple):
    content: bytes
    notices: list[str]
    pages: list[Page]
    figures: list[Figure]
    first_plan: Plan
    plan: Plan  # as verification has left it
    changes: dict[int, float]  # each page's mean difference from plain gray, in levels


def convert(document: PdfDocument, numbers: list[int], options: Options) -> Conversion:
    """Converts the pages of these numbers, which count from 0. Raises FileError if one of them cannot be made right."""
    document.surveyor.lists_grays = is_repainted = options.finish.white_paper or options.finish.black_text
    with progress.stage(0, 0.3):
        pages = document.survey(numbers)
    with explained(), progress.stage(0.3, 0.45):
        first_plan, figures = _plan(document, pages, options)
        standard = Standard(document.pdf)
        said = notices.of_document(document, pages, standard, options.finish.in_color, options.keeps_metadata)
        if not options.keeps_metadata:
            metadata.strip(document.pdf)
        else:
            standard.add_output_intent()
    plan, unchecked, cache = first_plan, pages, ImageCache()
    is_whole = len(pages) == len(document.page_dictionaries)
    changes: dict[int, float] = {}
    rewriter = partial(Rewriter, standard=standard, converted=cache)

    def write(own: Plan, by: MakesRewriter = rewriter) -> Draft:
        return Writer(document, own, is_whole, by).draft(pages)

    for done in count():
        start, middle, end = (0.45, 0.7, 0.95) if not done else (0.95,) * 3
        with progress.stage(start, middle):
            draft = write(plan)
        with progress.stage(middle, end):
            broken, harmed = _verify(document, unchecked, plan, draft, changes)
        if done:
            harmed = {page: shares for page, shares in harmed.items() if max(shares.values()) > NEGLIGIBLE}
        if not (broken or harmed):
            break
        plan, unchecked = _amended(plan, pages, broken, harmed, done)
    if is_repainted:
        from . import paper

        def on_white() -> Plan:
            """Returns the grays for white paper, where words will get new grays and need not hold back their fills."""
            with explained():
                return _plan(document, [replace(page, grounds={}) for page in pages], options)[0]

        with progress.stage(0.95, 0.95):
            plan, draft, remarks = paper.finished(document, pages, plan, draft, options.finish, write, on_white)
        said += remarks
    with explained():
        marks, alike = patterns.choose(figures, plan, options.finish, document.renderer, standard.allows_transparency)
    said += notices.of_pages(pages, plan, draft) + notices.of_legends(alike, options.finish)
    with progress.stage(0.95, 0.95):
        while marks:
            marked, patterned = replace(plan, marks=marks), [page for page in pages if marks.keys() & page.objects]
            attempt = write(marked)
            broken, _ = _verify(document, patterned, marked, attempt, {})
            if not broken:
                plan, draft = marked, attempt
                break
            said.append(f"{notices.listed(broken)} got no patterns, since they did not pass the check of the result")
            left_out = {item for page in broken for item in page.objects}
            marks = {item: mark for item, mark in marks.items() if item not in left_out}
    return Conversion(draft.content, said, pages, figures, first_plan, plan, changes)


def _plan(document: PdfDocument, pages: list[Page], options: Options) -> tuple[Plan, list[Figure]]:
    if options.mapping is None:
        chooser = Chooser(pages, document.renderer, options.settings, options.finish.in_color)
        plan, figures = chooser.plan(), chooser.figures
    else:
        only = ColorTransform(options.mapping, options.finish.in_color)
        plan = Plan(only, only)
        figures = [one for page in pages for one in figures_on(page)] if options.finish.has_patterns else []
    surveyor = document.surveyor
    apart = dict.fromkeys(surveyor.unplaced, plan.safe) | dict.fromkeys(surveyor.masking, transforms.for_masks())
    plan = replace(plan, transforms=plan.transforms | apart)
    return plan.with_fallbacks([], [page for page in pages if page.contents is None]), figures


def _verify(
    document: PdfDocument, pages: list[Page], plan: Plan, draft: Draft, changes: dict[int, float]
) -> tuple[list[Page], dict[Page, dict[Choice, float]]]:
    """Returns the pages that are broken, and what the harmed ones need taken back. Notes how far each has changed."""
    broken, harmed = [], {}
    with closing(Renderer(draft.content, document.password)) as result:
        for done, page in enumerate(pages, 1):
            side = SIDE if page.objects or page.contents is None else SIDE * 2 // 3
            with explained(page.number):
                comparison = Comparison(
                    page, plan, draft, document.renderer.whole(page, side), result.whole(page, side)
                )
                is_again, changes[page.number] = page.number in changes, comparison.change
                if page.number in draft.failed or comparison.is_broken:
                    broken.append(page)
                elif not plan.marks and (shares := comparison.concessions(is_again)):
                    harmed[page] = shares
            progress.report(done / len(pages))
    return broken, harmed


def _amended(
    plan: Plan, pages: list[Page], broken: list[Page], harmed: dict[Page, dict[Choice, float]], done: int
) -> tuple[Plan, list[Page]]:
    """Returns the next plan, and the pages that it changes. A broken page gets plain gray, and next a picture."""
    for page in broken:
        if page.number in plan.rasterized_pages:
            raise FileError(f"its page {page.number + 1} cannot be converted so that it still shows the same")
    plain = [page for page in broken if any(plan.choice(item) for item in page.objects)]
    rasterized = [page for page in broken if page not in plain]
    shares: dict[Choice, float] = {}
    for page, own in harmed.items():
        if done >= MOST_CONCESSIONS:
            plain.append(page)
        else:
            shares |= {choice: max(share, shares.get(choice, 0)) for choice, share in own.items()}
    fallen, amended = {*plain, *rasterized}, plan.given_back(shares)
    # The words of a whole document do not go pale for the sake of one page.
    of_shapes = {plan.transform(item) for page in pages for item in page.objects if item.kind != "text"}
    unharmed = (item for page in pages if page not in harmed for item in page.objects if item in plan.transforms)
    words = {item: plan.transforms[item] for item in unharmed if plan.transforms[item] not in of_shapes}
    amended = replace(amended, transforms=amended.transforms | words)
    for page in pages if done < MOST_CONCESSIONS - 1 else ():  # not to the last, so that it comes to an end
        if any(plan.choice(item) in shares for item in page.objects):
            amended = amended.respaced(plan, page)

    def is_changed(item: PageObject) -> bool:
        return plan.choice(item) in shares if item.color is None else amended.gray(item) != plan.gray(item)

    changed = [page for page in pages if page in fallen or page in harmed or any(map(is_changed, page.objects))]
    return amended.with_fallbacks(plain, rasterized), changed
