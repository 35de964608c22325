"""Grays for colored text: readable on its ground, and apart from other colored words as far as there is room."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection
from functools import cache
from itertools import combinations

import numpy as np

from ..analysis.palette import Contact, lab_of
from ..color import contrast, lab
from ..methods.auto.figure import PINNED_INK
from ..methods.auto.figure.assignment import NEEDED_GAP
from ..methods.auto.figure.constraints import KEPT_TEXT
from ..numerics.arrays import Array
from ..quality.lost_edges import CLEAR_COLOR_STEP
from .objects import WHITE, Color, Page, PageObject, is_gray
from .plan import Plan
from .transforms import ColorTransform

PROSE = 7.0  # the contrast that colored text on the paper aims at: thin letters print faint with less
IN_FIGURE = 3.0  # the least contrast for colored text in a figure, where it should also match its series
DARKEST, LIGHTEST = 16.0, 92.0  # L*: beyond these, a word would pass for black or white text
MOST_APART = 24  # colors on one ground
ROUNDS = 60
_Setting = tuple[Color, float, ColorTransform | None]  # the ground, its gray, and the figure's transform


def transforms(pages: list[Page], plan: Plan, in_figures: Collection[PageObject]) -> dict[PageObject, ColorTransform]:
    """Returns a transform for each text that needs one. A color on one ground has one gray throughout the document."""
    assert plan.settings is not None
    share, pins = min(1, 2 * plan.settings["strength"]), plan.settings["pins"]
    groups: dict[_Setting, dict[PageObject, int]] = defaultdict(dict)
    for page in pages:
        moved_grounds = {text for text, (_, _, owner) in page.grounds.items() if owner and plan.choice(owner)}
        texts = [item for item in page.objects if item.can_make_way and (item.has_color or item in moved_grounds)]
        for text, (ground, gray) in zip(texts, _grounds(page, texts, plan), strict=True):
            groups[ground, gray, plan.transform(text) if text in in_figures else None][text] = page.number
    found = {}
    for (ground, ground_gray, figure), group in groups.items():
        on_pages: dict[Color, set[int]] = defaultdict(set)
        for text, number in group.items():
            if text.color and not any(np.abs(255 * np.array(pin) - text.color).max() <= PINNED_INK for pin, _ in pins):
                on_pages[text.color].add(number)
        start = {color: (figure or plan.safe).gray(color) for color in sorted(on_pages)}
        if figure is None:
            grays = _apart(start, on_pages, ground, ground_gray)
        else:
            grays = {color: _readable(color, gray, ground, ground_gray, IN_FIGURE) for color, gray in start.items()}
        moved = {color: gray + share * (grays[color] - gray) for color, gray in start.items()}
        moved = {color: gray for color, gray in moved.items() if figure is None or gray != start[color]}
        own = plan.safe.with_grays(moved)
        found.update({text: own for text in group if figure is None or text.color in moved})
    return found


def _grounds(page: Page, texts: list[PageObject], plan: Plan) -> list[tuple[Color, float]]:
    """Returns each text's ground and the gray that this will get. All words on an image or a shading count as one."""
    grounds, uneven = [page.grounds.get(text) for text in texts], defaultdict(list)
    for ground in grounds:
        if ground and ground.owner and ground.owner.color is None:
            uneven[ground.owner].append(ground.color)
    usual = {owner: sorted(colors, key=sum)[len(colors) // 2] for owner, colors in uneven.items()}
    found = []
    for ground in grounds:
        if ground and ground.owner and ground.owner.color is not None:
            found.append((ground.color, 1 - ground.owner.alpha * (1 - plan.gray(ground.owner))))
        else:
            color = WHITE if ground is None else usual[ground.owner] if ground.owner else ground.color
            found.append((color, plan.safe.gray(color)))
    return found


def _apart(start: dict[Color, float], pages: dict[Color, set[int]], ground: Color, under: float) -> dict[Color, float]:
    """Returns readable grays, with gaps between the colors that share a page. None ends fainter than it must be."""
    aim = PROSE if ground == WHITE else contrast.READABLE
    wished = {color: _readable(color, gray, ground, under, aim) for color, gray in start.items()}
    if not 1 < len(start) <= MOST_APART:
        return wished
    colors = sorted(start, key=start.__getitem__)
    places, own = lab_of(np.array(colors)), _lightness([wished[color] for color in colors])
    faintest = _lightness([_readable(color, start[color], ground, under, contrast.READABLE) for color in colors])
    is_dark = own < _lightness([under])
    low = np.where(is_dark, np.minimum(own, DARKEST), faintest)
    high = np.where(is_dark, faintest, np.maximum(own, LIGHTEST))
    pairs = [
        (first, second)
        for first, second in combinations(range(len(colors)), 2)
        if pages[colors[first]] & pages[colors[second]]
        and is_dark[first] == is_dark[second]
        and np.linalg.norm(places[first] - places[second]) >= 2 * CLEAR_COLOR_STEP
    ]
    if not pairs:
        return wished
    darker, lighter = np.array(pairs).T
    counts = np.maximum(np.bincount(np.ravel(pairs), minlength=len(colors)), 1)
    for _ in range(ROUNDS):
        lack = np.maximum(NEEDED_GAP + 1 - (own[lighter] - own[darker]), 0) / 2
        push = np.bincount(lighter, lack, len(colors)) - np.bincount(darker, lack, len(colors))
        own = np.clip(own + push / counts, low, high)
    return dict(zip(colors, lab.gray_of_lightness(own).tolist(), strict=True))


def _lightness(grays: list[float]) -> Array:
    return lab.lightness_of_gray(np.array(grays, float))


@cache
def _readable(color: Color, gray: float, ground: Color, ground_gray: float, wanted: float) -> float:
    """Returns the nearest gray that keeps the text's contrast. If its hue set it off, it gets at least the wanted."""
    pair = Contact(*np.array([color, ground], np.float32))
    own, under = _lightness([gray, ground_gray]).tolist()
    had = KEPT_TEXT * contrast.ratio(*lab_of(np.array(pair[:2]))[:, 0])
    kept = min(had, max(wanted, KEPT_TEXT * contrast.READABLE))
    wanted = max(wanted, kept) if pair.differ_in_color and not is_gray(color) else kept
    if contrast.ratio(own, under) >= wanted:
        return gray
    ends = [contrast.scaled(under, 1 / wanted), contrast.scaled(under, wanted)]
    if contrast.ratio(own, under) >= contrast.UNREADABLE:  # light text stays light, and dark text dark
        ends = [ends[own > under]]
    possible = [end for end in ends if contrast.ratio(end, under) > 0.99 * wanted]
    best = (
        min(possible, key=lambda end: abs(end - own))
        if possible
        else max(ends, key=lambda end: contrast.ratio(end, under))
    )
    return float(lab.gray_of_lightness(np.array([best], float))[0])
