"""Holds a repainted page against what it was, and finds other grays for the objects that no longer stand out."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator

import numpy as np

from ..numerics.arrays import Array
from .item_buffer import UNKNOWN
from .objects import PageObject
from .plan import Plan
from .scene import SAMPLES, Scene, borders, sampled

CLEAR = 20  # levels across a border, from which on it must be kept
KEPT_PART, KEPT_STROKE, KEPT_FILL = 0.3, 36, 10  # of those levels; or so many, which is always enough
MOST_LOST = 0.4  # of a border
SHORTEST = 60  # pixels of border, for which a page is left as it was; a word has more
MENDED = 2.0  # times the least contrast
NEARNESS = 4e-4  # for each level of change, which decides among those that serve
_LEVELS = np.arange(0, 256, 3.0)


class Contrasts:
    """A sample of each object's border with what was painted before it."""

    def __init__(self, scene: Scene, settled: Collection[PageObject]) -> None:
        """What is `settled` keeps its gray, even if its border goes."""
        objects, numbers, places = scene.page.objects, scene.numbers, borders(scene.numbers)
        is_text = np.array([False, *(item.kind == "text" for item in objects), False])
        is_watched = np.array([False, *(one.color is not None and one not in settled for one in objects)])
        places = np.where(np.less(*numbers.take(places)), places[::-1], places)
        upper, lower = numbers.take(places)
        is_clear = (lower != UNKNOWN) & ~is_text[lower] & (np.ptp(scene.gray.take(places), axis=0) >= CLEAR)
        shown, samples = sampled(upper, np.flatnonzero(is_clear & is_watched[upper]))
        self._objects: list[PageObject] = [objects[number - 1] for number in shown]
        self._places, self._lengths = places[:, samples].astype(np.int32), np.bincount(upper[is_clear])[shown]
        enough = np.array([KEPT_FILL if item.kind == "fill" else KEPT_STROKE for item in self._objects])[:, None]
        self._least = np.minimum(KEPT_PART * np.ptp(scene.gray.take(self._places), axis=0), enough).astype(np.uint8)

    def mended(self, gray: Array, plan: Plan) -> Iterator[tuple[PageObject, float]]:
        """Yields the nearest level at which each faded object shows again in this rendering."""
        for rows in self._faded(gray, plan):
            first, some = self._objects[rows[0]], rows[:: len(rows) // 200 + 1]
            grounds, least = gray.take(self._places[1, some]).ravel(), self._least[some].ravel()
            weights = self._lengths[some].repeat(SAMPLES)
            kept = first.alpha * np.abs(_LEVELS[:, None] - grounds) / least
            scores = (np.minimum(kept, 1) + np.minimum(kept / MENDED, 1)) @ weights / weights.sum()
            level = _LEVELS[(scores - NEARNESS * np.abs(_LEVELS - 255 * plan.gray(first))).argmax()]
            yield from ((self._objects[row], float(level)) for row in rows)

    def are_lost_in(self, gray: Array, plan: Plan) -> bool:
        return any(self._lengths[rows].sum() > SHORTEST for rows in self._faded(gray, plan))

    def _faded(self, gray: Array, plan: Plan) -> list[list[int]]:
        """Returns the objects that have faded, as groups of rows. Shapes of one gray go together, as a series does."""
        lost = (np.ptp(gray.take(self._places), axis=0) < self._least).mean(axis=1)
        groups: dict[Hashable, list[int]] = defaultdict(list)
        for row, item in enumerate(self._objects if lost.any() else ()):
            groups[item if item.kind == "text" else (item.color, plan.gray(item))].append(row)
        return [rows for rows in groups.values() if np.average(lost[rows], weights=self._lengths[rows]) > MOST_LOST]
