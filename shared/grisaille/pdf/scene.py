"""What shows of a page's objects: its regions of one color, and what is written or drawn on each."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage, sparse
from scipy.sparse.csgraph import connected_components

from ..finishing import lettering
from ..finishing.grounds import SAME_KIND
from ..numerics.arrays import Array
from ..numerics.morphology import dilated, eroded
from ..numerics.segments import chebyshev_distance
from .geometry import Box, around, common
from .item_buffer import BARE, UNKNOWN
from .objects import Color, Page, PageObject
from .rendering import pixel_places

SAMPLES = 15  # pixels of the ground under each text
THINNEST = 2.5  # pixels of area for each of its border; an arrow or a letter has fewer
SIDE_BY_SIDE = 0.12  # of its outline; an arrow shares less with the box that it leaves
FEWEST_INKED = 12  # pixels


@dataclass(eq=False)
class Region:
    """Fills that meet and look nearly alike, as the strips of a gradient do, or one image or shading."""

    objects: list[PageObject]  # none for the bare page
    number: int  # of the first of them
    box: Box
    color: Color
    level: int
    shown: float  # shares of the page, with what is written and drawn on it
    held: float  # and with the fills that lie on it too
    near_text: float
    bears_text: bool
    bears_strokes: bool
    is_thin: bool


class Scene:
    def __init__(self, page: Page, numbers: Array, colors: Array, gray: Array) -> None:
        """Takes the page's item buffer, and renderings without soft edges of the original and of its gray."""
        self.page, self.numbers, self.colors, self.gray = page, numbers, colors, gray
        kinds = np.array(["fill", *(item.kind for item in page.objects), "unknown"])
        self._is_text, self._is_stroke = (kinds == "text")[numbers], (kinds == "stroke")[numbers]
        self._is_image = kinds == "image"

    @cached_property
    def text_grounds(self) -> tuple[list[PageObject], Array]:
        """The texts, and for each some flat places of pixels beside its letters."""
        texts = {n: item for n, item in enumerate(self.page.objects, 1) if item.kind == "text" and item.is_shown}
        if not texts:
            return [], np.zeros((0, SAMPLES), np.intp)
        left, bottom, right, top = np.array([text.box for text in texts.values()]).T[..., None]
        along = (np.arange(SAMPLES) + 0.5) / SAMPLES
        where = pixel_places(self.page, self.gray.shape, left + along * (right - left), (bottom + top) / 2 + 0 * along)
        places = np.ravel_multi_index(where, self.gray.shape)  # for those of which nothing shows
        shown, samples = sampled(self.numbers, np.flatnonzero(self._is_text))
        is_listed = np.isin(shown, list(texts))
        places[np.searchsorted(list(texts), shown[is_listed])] = samples[is_listed]
        is_unknown = self.numbers == UNKNOWN
        is_soft_edge = is_unknown & ~dilated(eroded(is_unknown, 3), 3)
        return list(texts.values()), _nearest_outside(self._is_text | is_soft_edge).take(places)

    @cached_property
    def regions(self) -> list[Region]:
        """From the bottom up. The first is the bare page."""
        objects, size, is_mark = self.page.objects, self.gray.size, self._is_text | self._is_stroke
        sources = _nearest_outside(is_mark | (self.numbers == UNKNOWN))
        areas = np.maximum(self.numbers.take(sources), BARE)
        shown, samples = sampled(areas, np.flatnonzero(sources.ravel() == np.arange(size))[::3])
        colors = np.full((len(objects) + 1, 3), 255, np.int16)
        colors[shown] = np.median(self.colors.reshape(-1, 3)[samples], axis=1)
        labels = self._joined(areas, colors)
        cells = labels[areas]

        def count(where: Array | slice) -> Array:
            return np.bincount(cells[where].ravel(), minlength=len(labels))

        is_above = self.numbers > areas
        sizes, letters, strokes = count(np.s_[:]), count(self._is_text & is_above), count(self._is_stroke & is_above)
        near_text = count(dilated(self._is_text, 1 + lettering.line_height(dilated(self._is_text, 3))))
        is_thin = (sizes < THINNEST * np.bincount(cells.take(borders(cells)).ravel(), minlength=len(labels))).tolist()
        levels = np.bincount(cells.ravel(), self.gray.take(sources).ravel(), len(labels)) / np.maximum(sizes, 1)
        members: dict[int, list[int]] = {BARE: []}
        for number in np.flatnonzero(np.bincount(areas.ravel())[1:]) + 1:
            members.setdefault(int(labels[number]), []).append(int(number))
        found = []
        for label, numbers in members.items():
            own, first = [objects[number - 1] for number in numbers], min(numbers, default=BARE)
            box = common(around(item.box for item in own), self.page.box) if own else self.page.box
            held = np.count_nonzero(areas[self.window(box)] >= first) if sizes[label] > size / 1000 else sizes[label]
            shares = sizes[label] / size, held / size, near_text[label] / size
            bears = bool(letters[label] >= FEWEST_INKED), bool(strokes[label] >= FEWEST_INKED)
            color, level = tuple(colors[first].tolist()), round(levels[label]) if own else 255
            found.append(Region(own, first, box, color, level, *shares, *bears, is_thin[label]))
        return found

    def window(self, box: Box) -> tuple[slice, slice]:
        """Returns the pixels within a box."""
        (bottom, top), (left, right) = pixel_places(self.page, self.gray.shape, *np.reshape(box, (2, 2)).T)
        return slice(top, bottom + 1), slice(left, right + 1)

    def of(self, item: PageObject) -> tuple[Array, Array]:
        """Returns the levels within an object's box, and where among them it shows."""
        window = self.window(item.box)
        return self.gray[window].astype(np.int16), self.numbers[window] == self._numbers_of[item]

    @cached_property
    def _numbers_of(self) -> dict[PageObject, int]:
        return {item: number for number, item in enumerate(self.page.objects, 1)}

    def _joined(self, areas: Array, colors: Array) -> Array:
        """Returns for each object the number of its region."""
        count, ends = len(colors), np.sort(areas.take(borders(areas)), axis=0).astype(np.intp)
        pairs, lengths = np.unique(ends[0] * count + ends[1], return_counts=True)
        first, second = np.divmod(pairs, count)
        is_joined = (chebyshev_distance(colors[first], colors[second]) <= SAME_KIND) & (first != BARE)
        is_joined &= ~(self._is_image[first] | self._is_image[second])
        outlines = np.bincount(ends.ravel(), minlength=count)
        is_joined &= lengths > SIDE_BY_SIDE * np.minimum(outlines[first], outlines[second])
        graph = sparse.coo_array((is_joined[is_joined], (first[is_joined], second[is_joined])), (count, count))
        return connected_components(graph, directed=False)[1]


def borders(numbers: Array) -> Array:
    """Returns the (2, n) flat places of neighboring pixels whose numbers differ."""
    width, is_step = numbers.shape[1], np.zeros(numbers.shape, np.bool_)
    is_step[:, :-1] = numbers[:, :-1] != numbers[:, 1:]
    across, down = np.flatnonzero(is_step), np.flatnonzero(numbers[:-1] != numbers[1:])
    return np.hstack([[across, across + 1], [down, down + width]])


def sampled(numbers: Array, places: Array) -> tuple[Array, Array]:
    """Returns the numbers that occur at these flat places, and for each an even sample of its places."""
    own = numbers.take(places)
    order = np.argsort(own, kind="stable")
    found, starts, counts = np.unique(own[order], return_index=True, return_counts=True)
    steps = counts[:, None] * (2 * np.arange(SAMPLES) + 1) // (2 * SAMPLES)
    return found, places[order[starts[:, None] + steps]]


def _nearest_outside(mask: Array) -> Array:
    """Returns for each pixel the flat place of the nearest that is not in the mask."""
    if mask.all():
        return np.arange(mask.size).reshape(mask.shape)
    rows, columns = ndimage.distance_transform_edt(mask, return_distances=False, return_indices=True)
    return rows * mask.shape[1] + columns
