"""Dashed outlines for translucent areas that overlap, as histograms and densities do. Hatches would make a mesh."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from itertools import groupby

import numpy as np

from ..catalog.patterns import PATTERNS
from ..numerics.arrays import Array
from .figures import Figure
from .geometry import IDENTITY, around
from .keys import is_dot
from .marks import Contour, Outlines, polyline
from .objects import Color, Page, PageObject

TOUCHING = 0.6  # points
_DASHES = ((), *(pattern.dashes for pattern in PATTERNS.values()))


def overlapping_series(figure: Figure, keys: list[PageObject], overlapping: set[Color]) -> list[PageObject]:
    """Returns the fills and keys of a chart's translucent series, if they overlap. The bands of lines are none."""
    page, colors = figure.page, {key.color for key in keys if key.kind == "fill" and key.alpha < 1}
    if len(colors & overlapping) < 2 or len(colors) > len(_DASHES) or any(key.kind == "stroke" for key in keys):
        return []
    fills = [item for item in figure.objects if item.kind == "fill" and item.color in colors and item in page.paths]
    return [] if sum(is_dot(item.box) and not page.is_rectangle(item) for item in fills) > len(fills) / 2 else fills


def marks(
    page: Page, fills: list[PageObject], keys: Collection[PageObject], paper: float
) -> Iterator[tuple[PageObject, Outlines]]:
    """Yields each fill with its mark. The last of a panel brings the outlines of all, so that none is veiled."""
    dashes = dict(zip(dict.fromkeys(item.color for item in fills), _DASHES, strict=False))
    panels: list[dict[Color | None, list[PageObject]]] = [{}]
    for color, own in groupby((item for item in fills if item not in keys), lambda item: item.color):
        panels += [{}] if color in panels[-1] else []
        panels[-1][color] = list(own)
    for panel in filter(None, [*panels, *({item.color: [item]} for item in fills if item in keys)]):
        contours = [one for color, own in panel.items() for one in _contours(page, own, dashes[color])]
        drawn = [item for own in panel.values() for item in own]
        yield from ((item, Outlines(item.box, paper)) for item in drawn[:-1])
        yield drawn[-1], Outlines(around(item.box for item in drawn), paper, contours)


def _contours(page: Page, fills: list[PageObject], dashes: tuple[float, ...]) -> list[Contour]:
    """Returns one stepped line for bars that stand on a common base, and else each fill's own path."""
    boxes = np.array([item.box for item in fills])
    if len(fills) > 1 and all(page.is_rectangle(item) or not item.area for item in fills):
        for axes in ([0, 1], [1, 0]):
            if np.ptp(boxes[:, axes[1]]) < TOUCHING:
                steps = _steps(boxes.reshape(-1, 2, 2)[..., axes].reshape(-1, 4))
                return [Contour(polyline(one[:, axes].ravel().tolist()), IDENTITY, dashes) for one in steps]
    return [Contour(page.paths[item].segments, page.paths[item].matrix, dashes) for item in fills]


def _steps(bars: Array) -> Iterator[Array]:
    """Yields the (n, 2) corners over each run of upright bars that meet."""
    bars = bars[bars[:, 3] - bars[:, 1] > 0.01]
    bars = bars[np.argsort(bars[:, 0])]
    for run in np.split(bars, np.flatnonzero(bars[1:, 0] - bars[:-1, 2] > TOUCHING) + 1) if len(bars) else ():
        yield np.vstack([run[0, :2], run[:, [0, 3, 2, 3]].reshape(-1, 2), run[-1, [2, 1]]])
