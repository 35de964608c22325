"""Holds a rendering of each converted page against one of the original, trusting neither the survey nor the rewriting.

A page is broken if color is left on it, or if it differs from plain gray by more than the plan explains. It is harmed
where Auto's verification finds invented edges or faded strokes, or where a text has lost contrast with its ground.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import compress

import numpy as np
from PIL import Image

from ..analysis import MOST_PIXELS
from ..color import contrast, lab, srgb
from ..methods import runner
from ..methods.auto.retreat import LEAST_STEP, Concession
from ..methods.auto.verification import Triples
from ..numerics.arrays import Array
from ..numerics.paper import Grid
from ..numerics.picture import Picture
from ..numerics.sampling import Positions
from ..numerics.segments import channel_range, chebyshev_distance
from .geometry import Box, around
from .grounds import ALIKE
from .marks import Outlines
from .objects import Color, Page, PageObject
from .plan import Choice, Plan
from .rendering import pixel_places
from .writing import Draft

CELL = 8  # pixels
SLACK = 60  # levels that a pixel may differ beyond the plan: a press's black, a JPEG's new noise, blending in gray
MOST_UNEXPLAINED = 24  # pixels: a short word of small print has more
MOST_BLURRED = 0.25  # of the inked cells of a page that has become a picture, whose hairlines are thinner
LEFT_COLOR = 6  # levels between channels
OTHER_MOVE = 0.06  # of gray: a pixel that moved so differently from a flat color may well be an image's
ON_BLEND = 14  # levels
MOST_CHOICES = 48
KEPT_CONTRAST = 0.88  # of what a text has in plain gray, or of enough
TEXT_STEPS = np.linspace(0, 1, 11)

_PLAIN = runner.ordinary()


class Comparison:
    """One page before and after, both as 8-bit RGB of the same size."""

    def __init__(self, page: Page, plan: Plan, draft: Draft, before: Array, after: Array) -> None:
        self._page, self._plan, self._draft, self._before, self._after = page, plan, draft, before, after
        self._plain = _PLAIN.apply_to_pixels(before)
        self._gray = _PLAIN.apply_to_pixels(after) if plan.safe.keeps_color else after[..., 1]
        self._differences = np.maximum(self._gray, self._plain) - np.minimum(self._gray, self._plain)

    @property
    def change(self) -> float:
        """The mean difference from plain gray, in levels."""
        return float(self._differences.mean())

    @cached_property
    def is_broken(self) -> bool:
        page = self._page
        allowed = np.full([-(-side // CELL) for side in self._plain.shape], SLACK, np.int16)
        for box, change in self._planned_changes():
            part = allowed[self._cells(box)]
            np.maximum(part, SLACK + round(255 * change), out=part)
        red, green, blue = self._after.transpose(2, 0, 1)
        has_color = not self._plan.safe.keeps_color and not (np.array_equal(red, green) and np.array_equal(blue, green))
        is_colored = channel_range(self._after) > LEFT_COLOR if has_color else np.zeros(red.shape, np.bool_)
        is_compared = np.ones(allowed.shape, np.bool_)
        for box in page.unverifiable + [item.box for item in page.objects if _is_undecoded(item)]:
            is_compared[self._cells(box)] = False
        rows, columns = np.nonzero(is_colored | (self._differences > SLACK))
        cells = rows // CELL, columns // CELL
        is_wrong = is_colored[rows, columns]
        is_covered = np.zeros(allowed.shape, np.bool_)
        for box, _ in self._draft.covers.get(page.number, ()):
            is_covered[self._cells(box)] = True
        is_wrong |= (self._differences[rows, columns] > allowed[cells]) & ~is_covered[cells]
        if np.count_nonzero(is_wrong & is_compared[cells]) > MOST_UNEXPLAINED:
            return True
        return bool(is_covered.any()) and self._is_cover_wrong(allowed, is_covered & is_compared)

    def concessions(self, is_again: bool) -> dict[Choice, float]:
        """Returns the least share of each choice that must be taken back for the page not to be harmed."""
        if not self._choices:
            return {}
        shares = self._for_strokes_and_edges()
        for choice, share in self._for_text():
            shares[choice] = max(shares.get(choice, 0), share)
        for choice, share in list(shares.items()) if is_again else ():  # an image's own fit may have moved that color
            for image in filter(self._plan.fits_alone, self._choices.get(choice, ())):
                if (own := self._choice(image)) is not None:
                    shares[own] = max(shares.get(own, 0), share)
        return shares

    def _planned_changes(self) -> Iterator[tuple[Box, float]]:
        plan, effects = self._plan, self._draft.effects
        flats: dict[tuple[Color, float], list[Box]] = defaultdict(list)
        marks = [(item, plan.marks[item]) for item in self._page.objects if item in plan.marks]
        yield from (
            (box, 1.0) for box in _fewer([one.box if isinstance(one, Outlines) else item.box for item, one in marks])
        )
        if self._page.number in plan.repainted_pages:
            yield self._page.box, 1.0
        for item in self._page.objects:
            if item.color is None and item in effects:
                yield item.box, effects[item].largest_change
            elif item.color is not None and (item.has_color or item.can_make_way):
                flats[item.color, plan.gray(item)].append(item.reach)
        plains = srgb.ordinary_gray(np.array([color for color, _ in flats], np.uint8).reshape(-1, 3)).tolist()
        for ((_, gray), boxes), plain in zip(flats.items(), plains, strict=True):
            if abs(gray - plain) > 0.02:
                yield from ((box, abs(gray - plain)) for box in _fewer(boxes))
        yield from self._draft.covers.get(self._page.number, ())

    def _is_cover_wrong(self, allowed: Array, is_covered: Array) -> bool:
        """Whether a picture that stands in for vectors shows something else. Only its cells' means can agree."""
        plain, gray = (_cell_means(one) for one in (self._plain, self._gray))
        ink: Array = 255 - np.minimum(plain, gray)
        is_inked = is_covered & (ink > 5)
        is_off = np.abs(plain - gray) > allowed - SLACK + np.clip(ink * 0.8, SLACK / 4, 255)
        return bool(np.count_nonzero(is_off & is_inked) > MOST_BLURRED * max(int(is_inked.sum()), 8))

    def _cells(self, box: Box) -> tuple[slice, slice]:
        """Returns the cells around a box, with one to spare for joins and soft edges."""
        (left, bottom, right, top), (height, width) = self._page.box, self._plain.shape
        across, down = width / CELL / max(right - left, 0.01), height / CELL / max(top - bottom, 0.01)
        first_row, last_row = (
            max(0, int(min((top - y) * down, height) + spare)) for y, spare in ((box[3], -1), (box[1], 2))
        )
        first, last = (max(0, int(min((x - left) * across, width) + spare)) for x, spare in ((box[0], -1), (box[2], 2)))
        return slice(first_row, last_row), slice(first, last)

    @cached_property
    def _choices(self) -> dict[Choice, list[PageObject]]:
        """The choices that move anything on the page. Part of a ramp would misstate its data, so that is none."""
        found = defaultdict(list)
        for item in self._page.objects:
            if item.is_shown and (choice := self._choice(item)) is not None:
                found[choice].append(item)
        for image in (item for item in self._page.objects if self._plan.fits_alone(item)):
            for choice in filter(None, map(self._choice, self._plan.anchors(image))):
                found[choice].append(image)
        return dict(sorted(found.items(), key=lambda both: -sum(item.area for item in both[1]))[:MOST_CHOICES])

    def _choice(self, item: PageObject) -> Choice | None:
        choice, effect = self._plan.choice(item), self._draft.effects.get(item)
        if choice is None or self._plan.transform(item).has_ramp or (effect and effect.has_ramp):
            return None
        is_still = item.color is not None and abs(self._plan.gray(item) - self._plan.safe.gray(item.color)) < 0.004
        return None if is_still else choice

    def _for_strokes_and_edges(self) -> dict[Choice, float]:
        picture = Picture(self._before)
        triples, (rows, columns) = Triples.located(picture, Grid(picture, MOST_PIXELS))
        where = Positions(np.clip(rows, 0, picture.shape[0] - 1), np.clip(columns, 0, picture.shape[1] - 1))
        start = triples.grays(self._plan.safe.mapping.function)
        change = self._gray[where] / np.float32(255) - start
        count = len(self._choices)

        def members() -> tuple[Array, Array]:
            places, moves = self._causes(triples.colors.astype(np.float32), change, where)
            # A soft edge of a vivid color is paler in any gray drawing than in a gray copy of the colored one.
            parts = np.where(np.isnan(moves), 1, np.clip(moves * change / (np.square(change) + 1e-6), 0.1, 1))
            return np.maximum(places, 0)[None], ((places >= 0) * parts).astype(np.float32)[None]

        shares = Concession(triples, start, change, count, members).least_shares()
        return {
            choice: float(share) for choice, share in zip(self._choices, shares, strict=True) if share >= LEAST_STEP
        }

    def _causes(self, colors: Array, change: Array, where: Positions) -> tuple[Array, Array]:
        """Returns for (3, n) pixels the place of the choice that best explains each, or -1, and its move there.

        The move is known only for a flat color, and is NaN otherwise.
        """
        best = np.where(channel_range(colors) <= 2, 0, 9.0)
        places, moves = np.full(best.shape, -1), np.full(best.shape, np.nan)
        for place, (choice, objects) in enumerate(self._choices.items()):
            is_near = np.zeros([-(-side // CELL) for side in self._plain.shape], np.bool_)
            for box in _fewer([item.reach for item in objects]):
                is_near[self._cells(box)] = True
            near = np.flatnonzero(is_near[where.rows[1] // CELL, where.columns[1] // CELL])
            cost, move = np.full((3, len(near)), 1.5), np.full((3, len(near)), np.nan)
            if choice.color is not None and objects[0].color is not None:
                cost, cover = _as_blend(colors[:, near], choice.color, {round(item.alpha, 1) for item in objects})
                move = cover * (self._plan.gray(objects[0]) - self._plan.safe.gray(choice.color))
                cost += np.abs(move - change[:, near]) / OTHER_MOVE
            rows, columns = np.nonzero(cost < best[:, near])
            won = rows, near[columns]
            best[won], places[won], moves[won] = cost[rows, columns], place, move[rows, columns]
        return places, moves

    def _for_text(self) -> Iterator[tuple[Choice, float]]:
        plan, seen = self._plan, set()
        grounds = [(text, one) for text, one in self._page.grounds.items() if text.kind == "text" and text.alpha > 0.9]
        x, y = np.reshape([ground.point for _, ground in grounds], (-1, 2)).T
        where = pixel_places(self._page, self._gray.shape, x, y)
        colors = np.reshape([ground.color for _, ground in grounds], (-1, 3))
        is_bare = chebyshev_distance(self._before[where], colors) <= ALIKE  # and not on a letter
        grounds, grays = list(compress(grounds, is_bare)), self._gray[where][is_bare].tolist()
        plan.safe.prepare({ground.color for _, ground in grounds})
        for (text, ground), gray in zip(grounds, grays, strict=True):
            choices = self._choice(text), self._choice(ground.owner) if ground.owner else None
            if text.color is None or not any(choices) or (key := (text.color, choices, ground.color, gray)) in seen:
                continue
            seen.add(key)
            safe = np.array([plan.safe.gray(text.color), plan.safe.gray(ground.color)])
            result = np.array([plan.gray(text), gray / 255])
            is_wrong_way = ((result - safe) * (safe[::-1] - safe) > 0) & [choice is not None for choice in choices]
            wanted = KEPT_CONTRAST * min(_ratio(safe), contrast.READABLE)
            tried = (share for share in TEXT_STEPS if _ratio(result + share * is_wrong_way * (safe - result)) >= wanted)
            if share := next(tried, 1.0):
                yield from (
                    (one, float(share))
                    for one, is_to_blame in zip(choices, is_wrong_way, strict=True)
                    if one and is_to_blame
                )


def _as_blend(colors: Array, color: Color, alphas: set[float]) -> tuple[Array, Array]:
    """Returns how badly a flat color explains (3, n) pixels, from 0 to 2 or infinite, and how much of it they have.

    A pixel may be that color, or its blend with the paper or with one of its two neighbors.
    """
    ink = np.array(color, np.float32)
    costs, covers = np.full(colors.shape[:2], np.inf), np.zeros(colors.shape[:2])
    for other in (np.float32(255), *colors):
        run = np.broadcast_to(ink - other, colors.shape)
        cover = np.clip(((colors - other) * run).sum(axis=2) / (np.square(run).sum(axis=2) + 1), 0, 1)
        off = chebyshev_distance(colors, other + cover[..., None] * run)
        uneven = np.min([np.abs(cover - alpha) for alpha in alphas], axis=0)
        cost = np.where((off <= ON_BLEND) & (cover > 0.05), 0.01 + 0.5 * uneven + 1.4 * off / ON_BLEND, np.inf)
        costs, covers = np.minimum(costs, cost), np.where(cost < costs, cover, covers)
    return costs, covers


def _fewer(boxes: list[Box]) -> list[Box]:
    """Returns the distinct boxes, or one around them if there are very many."""
    distinct = list(dict.fromkeys(boxes))
    return distinct if len(distinct) <= 200 else [around(distinct)]


def _is_undecoded(item: PageObject) -> bool:
    return item.kind == "image" and item.resource.decoded_share < 1


def _ratio(grays: Array) -> float:
    return contrast.ratio(*lab.lightness_of_gray(grays))


def _cell_means(gray: Array) -> Array:
    return np.asarray(Image.fromarray(np.ascontiguousarray(gray)).reduce(CELL), np.float32)
