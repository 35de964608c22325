"""Groups a page's objects into figures, each with its legend and its words, and tells them from the theme."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..numerics.arrays import Array
from .geometry import Box, around, distance, encloses, grown, is_at_edge, size_of
from .objects import WHITE, Color, Page, PageObject, is_mid_gray

GAP = 12.0  # points: what is nearer than this belongs together, and what is twice as far does not
LONELY_GAP = 90.0  # for bars that no axis joins
KEYS_AREA = 2500.0  # square points of color; less may be a legend
BACKDROP_SHARE, BACKDROP_WIDTH = 0.5, 0.9  # of the page; such a thing joins nothing
HEADER_HEIGHT = 0.2  # of the page, and so for the footer
FEWEST_DIMMED = 5  # texts, for a veil
FEWEST_REPEATS = 3  # pages
MOST_COLORS = 20  # gray has no room for more; they are taken for a scale or a picture
LEAST_GROUND, DARKEST_GROUND = 0.05, 170  # of a figure's box; levels
WIDEST_LINE = 3.0  # points
MOST_CELLS, MOST_PARTS, MOST_BARS, MOST_SEARCHED = 200, 300, 60, 2000


@dataclass(eq=False)
class Figure:
    page: Page
    objects: list[PageObject] = field(default_factory=list)  # with color, or gray among them
    texts: list[PageObject] = field(default_factory=list)

    @cached_property
    def box(self) -> Box:
        return around(item.box for item in self.objects or self.texts)

    @cached_property
    def colors(self) -> set[Color]:
        return {color for item in self.objects if item.has_color and (color := item.series_color)}

    @cached_property
    def series_colors(self) -> set[Color]:
        """Those of its lines and of its fills that carry no text, which only their gray can tell apart."""
        boxes = {ground.owner for text in self.texts if (ground := self.page.grounds.get(text))}
        return {color for item in self.objects if item not in boxes and (color := item.series_color)}

    @cached_property
    def lines_on_bars(self) -> dict[PageObject, list[PageObject]]:
        """For each colored rectangle that has any, the straight gray lines within it, such as a box plot's median."""
        bars, found = list[PageObject](), dict[PageObject, list[PageObject]]()
        for item in self.objects:
            if item.kind == "fill" and item.alpha == 1 and self.page.is_rectangle(item):
                bars.append(item)
            elif item.kind == "stroke" and not item.has_color and min(size_of(item.box)) < WIDEST_LINE:
                under = (bar for bar in reversed(bars[-MOST_BARS:]) if _lies_within(item.box, bar.box))
                if bar := next(under, None):
                    found.setdefault(bar, []).append(item)
        return found

    @cached_property
    def ground_level(self) -> int:
        """The level under its lines where that is darkest: a light gray panel, with two bands of confidence on it."""
        least, level = LEAST_GROUND * math.prod(size_of(self.box)), 255.0
        large = (item for item in self.objects if item.kind == "fill" and not item.has_color and item.area > least)
        grays = [(item.alpha, item.color[1]) for item in large if item.color]
        level = min((own for alpha, own in grays if alpha == 1 and own >= DARKEST_GROUND), default=level)
        for alpha, own in [(alpha, own) for alpha, own in grays if alpha < 1][:2]:
            level += alpha * (own - level)
        return round(level) if level >= DARKEST_GROUND else 255

    @cached_property
    def symbols(self) -> set[PageObject]:
        """The signs of a font that serve as its keys or markers, and so must have the very gray of their series."""
        signs = [text for text in self.texts if text.color in self.colors and text in self.page.lone_signs]
        colors = Counter(sign for sign, _ in {(text.sign, text.color) for text in signs})
        return {text for text in signs if colors[text.sign] > 1}

    @cached_property
    def outline_colors(self) -> set[Color]:
        """Those that only ever outline the fills of one other color, which then is the series."""
        fills: dict[Color, set[Color | None]] = defaultdict(set)
        for before, item in pairwise(self.objects[:1] + self.objects):
            if item.color is not None and item.has_color:
                fills[item.color].add(before.color if before.has_color and _is_outline(item, before) else None)
        counts = Counter(fill for own in fills.values() for fill in own)
        return {
            color
            for color, (fill, *more) in fills.items()
            if fill not in (None, color) and not more and counts[fill] == 1
        }

    @cached_property
    def images_and_shadings(self) -> list[PageObject]:
        """Those that have color."""
        return [item for item in self.objects if item.color is None and item.has_color]


def of_theme(pages: list[Page]) -> set[PageObject]:
    """Returns the backdrops, headers and footers that page after page repeats in the same place."""
    repeats: dict[tuple[object, ...], list[tuple[int, PageObject]]] = defaultdict(list)
    for page in pages:
        for item in page.objects:
            if item.has_color and item.kind != "text" and item.is_shown and _frames(item, page):
                repeats[item.kind, item.color, tuple(map(round, item.box))].append((page.number, item))
    fewest = max(2, min(FEWEST_REPEATS, len(pages)))
    return {item for found in repeats.values() if len({number for number, _ in found}) >= fewest for _, item in found}


def veils(page: Page) -> Iterator[PageObject]:
    """Yields the translucent fills that dim words which were painted before them."""
    texts: list[Box] = []
    for item in page.objects:
        if item.kind == "text":
            texts.append(item.box)
        elif item.kind == "fill" and item.has_color and item.alpha < 1 and item.area > KEYS_AREA:
            dimmed = sum(encloses(item.box, box) for box in texts[-MOST_PARTS:])
            if dimmed >= FEWEST_DIMMED:
                yield item


def on(page: Page, theme: Collection[PageObject] = ()) -> list[Figure]:
    """Returns the figures that have color. The theme is in none, and nor is the text outside them."""
    shown = [item for item in page.objects if item.is_shown]
    drawn = [item for item in shown if item.kind != "text" and item.color != WHITE and item not in theme]
    backdrops = Figure(page, [item for item in drawn if _is_backdrop(item, page)])
    parts = _touching([item for item in drawn if not _is_backdrop(item, page)], page)
    figures = _joined([part for part in parts if part.colors or part.images_and_shadings])
    _add_gray_keys([part for part in parts if not part.colors and len(part.objects) <= 2], figures)
    keys = [item for item in shown if item in theme and item.color and item.area < KEYS_AREA / 4]
    for place, figure in enumerate(figures):  # a legend may have one place on every page
        if len({key.color for key in keys} & figure.colors) > 1:
            figures[place] = Figure(page, figure.objects + [key for key in keys if key.color in figure.colors])
            keys = [key for key in keys if key.color not in figure.colors]
    if backdrops.colors or backdrops.images_and_shadings:
        figures.append(backdrops)
    _share_out([item for item in shown if item.kind == "text"], figures, backdrops)
    return figures


def touching(figure: Figure, colors: set[Color]) -> list[Figure]:
    """Returns the groups in which a figure's fills of these colors meet."""
    return _touching(
        [item for item in figure.objects if item.kind != "stroke" and item.series_color in colors], figure.page, 3
    )


def _add_gray_keys(lonely: list[Figure], figures: list[Figure]) -> None:
    """Gives each figure the gray keys that stand in a row or column with its colored ones, but touch nothing."""
    grays = [item for part in lonely for item in part.objects if is_mid_gray(item.color or WHITE)]
    for gray in (item for item in grays[:MOST_PARTS] if item.area < KEYS_AREA / 4):
        for figure in figures:
            if any(item.has_color and _are_in_line(item.box, gray.box) for item in figure.objects[:MOST_SEARCHED]):
                figure.objects.append(gray)
                break


def _are_in_line(first: Box, second: Box) -> bool:
    """Whether they are of one size, and neighbors in a row or a column."""
    left, bottom, right, top = (abs(one - other) < 0.2 for one, other in zip(first, second, strict=True))
    is_like = all(abs(one - other) < 0.2 for one, other in zip(size_of(first), size_of(second), strict=True))
    return is_like and ((left and right) or (bottom and top)) and distance(first, second) < 2 * LONELY_GAP


def _is_outline(item: PageObject, before: PageObject) -> bool:
    is_pair = (before.kind, item.kind) == ("fill", "stroke")
    return is_pair and all(abs(one - other) < WIDEST_LINE for one, other in zip(item.box, before.box, strict=True))


def _lies_within(line: Box, bar: Box) -> bool:
    """Whether its middle is well inside, unlike that of an axis or an outline, and only its caps stick out."""
    x, y = (line[0] + line[2]) / 2, (line[1] + line[3]) / 2
    return bar[0] + 1 < x < bar[2] - 1 and bar[1] + 1 < y < bar[3] - 1 and encloses(grown(bar, WIDEST_LINE), line)


def _is_backdrop(item: PageObject, page: Page) -> bool:
    width, height = page.box[2] - page.box[0], page.box[3] - page.box[1]
    is_large = item.area > BACKDROP_SHARE * width * height or item.box[2] - item.box[0] > BACKDROP_WIDTH * width
    return is_large and item.kind != "stroke"


def _frames(item: PageObject, page: Page) -> bool:
    """Whether it lies behind the page, at its edge, or in its header or footer."""
    band = HEADER_HEIGHT * (page.box[3] - page.box[1])
    is_in_band = item.box[3] < page.box[1] + band or item.box[1] > page.box[3] - band
    return is_at_edge(item.box, page.box) or is_in_band or _is_backdrop(item, page)


def _touching(objects: list[PageObject], page: Page, gap: float = GAP) -> list[Figure]:
    if not objects:
        return []
    corner, size = np.array(page.box[:2] * 2), np.subtract(page.box[2:], page.box[:2])
    cell = max(gap, float(size.max()) / MOST_CELLS)
    cells = np.clip((np.array([item.box for item in objects]) - corner) // cell, 0, MOST_CELLS).astype(np.intp)
    grid = np.zeros((MOST_CELLS + 1,) * 2, np.bool_)
    for left, bottom, right, top in set(map(tuple, cells.tolist())):
        grid[left : right + 1, bottom : top + 1] = True
    labels = _regions(grid)
    parts: dict[int, Figure] = {}
    for item, (left, bottom) in zip(objects, cells[:, :2].tolist(), strict=True):
        parts.setdefault(labels[left, bottom], Figure(page)).objects.append(item)
    return list(parts.values())


def _regions(grid: Array) -> dict[tuple[int, int], int]:
    """Returns a number for each filled cell, the same for those that touch. Loading SciPy would take longer."""
    left, labels = {(x, y) for x, y in np.argwhere(grid).tolist()}, dict[tuple[int, int], int]()
    while left:
        waiting, label = [left.pop()], len(labels)
        while waiting:
            x, y = cell = waiting.pop()
            labels[cell] = label
            near = {(x + across, y + up) for across in (-1, 0, 1) for up in (-1, 0, 1)} & left
            left -= near
            waiting += near
    return labels


def _joined(parts: list[Figure]) -> list[Figure]:
    """Joins each part, from the smallest on, to the nearest that it belongs with."""
    if len(parts) > MOST_PARTS:  # a scatter of dots
        return [Figure(parts[0].page, [item for part in parts for item in part.objects])]
    waiting, done = sorted(parts, key=lambda part: -_colored_area(part)), list[Figure]()
    while waiting:
        part = waiting.pop()
        partner = min(
            (other for other in (*waiting, *done) if _belongs(part, other)),
            key=lambda other: (-len(part.colors & other.colors), distance(part.box, other.box)),
            default=None,
        )
        if partner is None:
            done.append(part)
        else:
            (waiting if partner in waiting else done).remove(partner)
            waiting.append(Figure(part.page, partner.objects + part.objects))
    return done


def _belongs(part: Figure, other: Figure) -> bool:
    is_near = distance(part.box, other.box) < LONELY_GAP
    if any(map(is_slim, part.images_and_shadings)) or len(part.colors) > MOST_COLORS:
        is_colorbar = _is_slim(part.box, 2)  # with its ticks
        return is_colorbar and is_near and bool(other.images_and_shadings or len(other.colors) > 8)
    if not part.colors or not other.colors or len(other.colors) <= MOST_COLORS < len(part.colors | other.colors):
        return False
    shared = len(part.colors & other.colors)
    is_key = _colored_area(part) < KEYS_AREA and 2 * shared >= len(part.colors)
    return shared == len(part.colors) > 1 or is_key or (is_near and 1 in (len(part.colors), len(other.colors)))


def is_slim(item: PageObject) -> bool:
    return _is_slim(item.box, 4)


def _is_slim(box: Box, ratio: float) -> bool:
    sides = sorted((box[2] - box[0], box[3] - box[1]))
    return sides[1] > ratio * sides[0]


def _colored_area(part: Figure) -> float:
    return sum(item.area for item in part.objects if item.has_color)


def _share_out(texts: list[PageObject], figures: list[Figure], backdrops: Figure) -> None:
    """Gives each text to the fill that it stands on, or to the figure around it if that has its color."""
    owners = {item: figure for figure in figures if figure is not backdrops for item in figure.objects}
    for text in texts:
        reach = LONELY_GAP if text in backdrops.page.lone_signs else 2 * GAP
        near = (one for one in figures if text.color in one.colors and distance(text.box, one.box) < reach)
        ground = backdrops.page.grounds.get(text)
        under = owners.get(ground.owner) if ground and ground.owner else None
        owner = under or next((one for one in near if one is not backdrops), None)
        if owner is not None:
            owner.texts.append(text)
