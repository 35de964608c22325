"""Finds a chart's keys, and the dashes and markers by which its author has told series apart."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Collection
from itertools import pairwise

import numpy as np

from ..finishing.dashing import SHORTEST_KEY
from ..finishing.shapes import FEWEST_MARKERS
from ..numerics.arrays import Array
from . import content
from .figures import Figure
from .geometry import Box, distance, size_of
from .objects import Color, Page, PageObject

LARGEST_KEY, LARGEST_MARKER = 45.0, 12.0  # points
OFF_LINE, WORD_GAP, LONGEST_LABEL = 5.0, 30.0, 150.0  # points
MOST_CORNERS = 40  # of a marker
_SLANT = ("slant",)  # half of a cross


def rounded_size(item: PageObject) -> tuple[float, ...]:
    return tuple(round(side, 1) for side in size_of(item.box))


def is_dot(box: Box) -> bool:
    short, long = sorted(size_of(box))
    return long <= LARGEST_MARKER and long < 1.5 * short


def find(figure: Figure) -> list[PageObject]:
    """Returns the small things of one size that stand in a column or row, each in another color, as keys do."""
    lined_up: dict[tuple[float, ...], list[PageObject]] = defaultdict(list)
    boxes = {ground.owner for ground in figure.page.grounds.values()}  # a key has its words beside it
    for item in (one for one in figure.objects if one not in boxes):
        if item.color and item in figure.page.paths and max(size_of(item.box)) <= LARGEST_KEY:
            for side in (0, 1):
                lined_up[(*rounded_size(item), side, round(item.box[side]))].append(item)
    wanted = max(2, len(figure.colors) // 3)
    distinct = (own for found in lined_up.values() for own in _legends(found) if len(own) >= wanted)
    groups = [own for own in distinct if not _are_scattered(own)]
    words = np.reshape([item.box for item in figure.page.objects if groups and _may_be_print(item)], (-1, 4))
    return [item for own in groups if sum(_has_words(one.box, words) for one in own) > 0.7 * len(own) for item in own]


def _legends(lined_up: list[PageObject]) -> list[list[PageObject]]:
    """Returns them as one legend, or as the like legends of several charts. Other repeats are no keys."""
    colors = [item.color for item in lined_up]
    count = len(set(colors))
    is_repeated = colors == colors[:count] * (len(colors) // count)
    return [lined_up[start : start + count] for start in range(0, len(colors), count)] if is_repeated else []


def _may_be_print(item: PageObject) -> bool:
    return item.kind == "text" or (item.kind == "fill" and not item.has_color and max(size_of(item.box)) < LARGEST_KEY)


def _has_words(key: Box, words: Array) -> bool:
    """Whether one of these (n, 4) boxes starts close to the key's right. A long key may have its words on the left."""
    (left, bottom, right, top), is_long = key, size_of(key)[0] > 2 * size_of(key)[1]
    starts = words[np.abs(words[:, 1] + words[:, 3] - bottom - top) < 2 * OFF_LINE, 0]
    is_before = (left - LONGEST_LABEL < starts) & (starts < left) & is_long
    return bool((((right - 1 < starts) & (starts < right + WORD_GAP)) | is_before).any())


def _are_scattered(lined_up: list[PageObject]) -> bool:
    """Whether they stand further above each other than a legend's rows, as a diagram's arrowheads do."""
    steps = np.diff(sorted(item.box[1] for item in lined_up))
    return bool(steps.min() > LARGEST_KEY)


def side_of(keys: list[PageObject]) -> float:
    """Returns the shorter side of the legend's keys, or 0 if there seems to be no legend."""
    sizes = [size_of(item.box) for item in keys]
    boxes = [min(size) for size in sizes if max(size) < SHORTEST_KEY * min(size)]
    return max(boxes, default=np.inf if sizes else 0.0)


def count_dashed(page: Page, line_keys: Collection[PageObject]) -> int:
    """Returns how many dashed lines stand among these keys, be they black or colored."""

    def is_like(box: Box, key: Box) -> bool:
        is_in_line = abs(box[0] - key[0]) < 2 or abs(box[1] - key[1]) < 2
        return is_in_line and abs(size_of(box)[0] - size_of(key)[0]) < 4 and distance(box, key) < 2 * LARGEST_KEY

    return sum(any(is_like(box, key.box) for key in line_keys) for box in set(page.dashed_levels))


def signs(page: Page, by_color: dict[Color, list[PageObject]]) -> dict[Color, int]:
    """Numbers the shapes of the series' markers from 1. A series without any is left out."""
    numbers, found = dict[frozenset[object], int](), {}
    for color, items in by_color.items():
        small = (item for item in items[:200] if item in page.paths and is_dot(item.box))
        counts = Counter(filter(None, (_shape(page, item) for item in small)))
        if counts[_SLANT] >= FEWEST_MARKERS:  # a star is a cross with a level stroke
            counts[("level",)] = sum(
                3 * height < width < LARGEST_MARKER for width, height in map(rounded_size, items[:200])
            )
        if shapes := frozenset(shape for shape, count in counts.items() if count >= FEWEST_MARKERS - 1):
            found[color] = numbers.setdefault(shapes, len(numbers) + 1)
    return found


def _shape(page: Page, item: PageObject) -> tuple[object, ...]:
    """Returns what is equal for markers of one kind, wherever they are and however large."""
    points = np.reshape(content.outline(page.paths[item].segments), (-1, 2))
    if len(points) == 2 and math.isclose(*np.ptp(points, axis=0), rel_tol=0.005):
        return _SLANT
    if not 2 < len(points) <= MOST_CORNERS or not np.ptp(points, axis=0).all():
        return ()
    corners = [tuple(one) for one in np.rint(2 * (points - points.min(axis=0)) / np.ptp(points, axis=0)).tolist()]
    return item.kind, frozenset(map(frozenset, pairwise([*corners, corners[0]])))
