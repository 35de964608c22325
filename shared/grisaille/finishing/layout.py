"""Finds how a picture is laid out: its grounds, which of them is the paper, its text, and its photos.

A ground is a flat or gently shaded area with crisp borders. What is thin and lies on one is a stroke, and what is
neither is a photo. It works on a reduced copy, whose pixels are called cells.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage

from ..numerics.arrays import Array
from ..numerics.morphology import dilated, eroded
from ..numerics.picture import Picture
from . import grounds, lettering
from .grounds import Grounds, distance
from .reduction import working_copy

LONGEST_SIDE, SHORTEST_SIDE = 1500, 12  # cells
LARGE = 16_000_000  # pixels
LEAST_PAPER = 0.15  # of the picture
THINNEST_PHOTO = 0.004  # its radius, as a share of the longest side
TEXT_SHARE = 0.25  # of a ground that is there to carry text, as a highlight or a box of code is
LEAST_TEXT = 0.06  # of the strokes on a ground that bears words
FULL_OF_TEXT = 0.25  # of a page
TEXTURE = 5  # levels of standard deviation, below which a thick shape is no photo
PHOTO_PART = 0.1  # of a patch on the page, from which on all of it is a photo
PANEL_SHARE = 0.06  # of the picture, for an even ground that photos lie on
RECTANGULAR = 0.87  # of its box; a disc has less
LEAST_SLIDE, LEAST_BAND = 0.2, 0.02  # of the picture
BARE = 0.97  # of its box
REACH = 2  # cells over which two grounds may blend


@dataclass(frozen=True, eq=False)
class Layout:
    factor: int  # pixels across a cell
    grounds: Grounds
    own: Array  # (h, w): the flat index of the ground's cell that each lies on
    other: Array  # that of another ground nearby, or the same
    is_stroke: Array
    is_text: Array
    is_print: Array  # the strokes that are surely letters
    is_photo: Array

    @cached_property
    def kinds(self) -> Array:
        """(h, w): the number of the ground's color that each cell lies on."""
        return self.grounds.kinds.take(self.own)

    @cached_property
    def ground_colors(self) -> Array:
        """(3, h, w)"""
        return self.grounds.planes.reshape(3, -1).take(self.own, axis=1)

    @cached_property
    def areas(self) -> Array:
        return np.bincount(self.kinds[~self.is_photo], minlength=len(self.grounds.colors))

    @cached_property
    def paper(self) -> int | None:
        """The largest ground, counting the margins twice over."""
        rim = np.concatenate([self.kinds[[0, -1]].ravel(), self.kinds[:, [0, -1]].ravel()])
        shares = self.areas / self.kinds.size
        best = int((shares + 0.5 * np.bincount(rim, minlength=len(shares)) / len(rim)).argmax())
        return best if shares[best] >= LEAST_PAPER else None

    @cached_property
    def carries_text(self) -> Array:
        """For each kind of ground, whether text takes up much of it."""
        near = dilated(self.is_text, lettering.line_height(self.is_text) // 2) & ~self.is_photo
        return np.bincount(self.kinds[near], minlength=len(self.areas)) > TEXT_SHARE * self.areas

    @cached_property
    def is_panel(self) -> Array:
        """For each kind of ground, whether it is a title bar or a handout's slide, with words and nothing else."""
        found, width = self.has_words & (self.areas > LEAST_BAND * self.kinds.size), self.kinds.shape[1]
        for kind in np.flatnonzero(found).tolist():
            labels, _ = ndimage.label((self.kinds == kind) & ~self.is_photo)
            areas, (heights, widths) = np.bincount(labels.ravel())[1:], lettering.sides(labels)
            is_large = (areas > LEAST_SLIDE * labels.size) | (widths > BARE * width)
            found[kind] = areas[is_large & (areas > BARE * heights * widths)].sum() > 0.9 * self.areas[kind]
        return found

    @cached_property
    def has_words(self) -> Array:
        """For each kind of ground, whether words stand on it."""
        letters, strokes = (
            np.bincount(self.kinds[one], minlength=len(self.areas)) for one in (self.is_print, self.is_stroke)
        )
        return letters > np.where(self.grounds.is_even, LEAST_TEXT / 6, LEAST_TEXT) * strokes

    def tones(self, gray: Array) -> Array:
        """Returns for each ground's cell its level in this 8-bit gray of the whole picture, as a flat array."""
        small = grounds.blurred(working_copy(gray[..., None], None, _side(gray.size))[0][..., 0]).ravel()
        kinds, is_even = self.grounds.kinds.ravel(), np.append(self.grounds.is_even, False)
        some = np.flatnonzero(kinds >= 0)[::3]
        sums, counts = (np.bincount(kinds[some], values, len(is_even)) for values in (small[some], None))
        return np.where(is_even[kinds], np.rint(sums / np.maximum(counts, 1)).astype(np.uint8)[kinds], small)

    def enlarged(self, cells: Array, rows: slice, width: int) -> Array:
        """Returns (..., h, w) values for these rows of pixels."""
        part = cells[..., rows.start // self.factor : -(-rows.stop // self.factor), :]
        if self.factor > 1:
            part = part.repeat(self.factor, axis=-1).repeat(self.factor, axis=-2)
        return part[..., rows.start % self.factor :, :width][..., : rows.stop - rows.start, :]


def find(picture: Picture) -> Layout | None:
    """Returns None for a picture that is all photo. What is transparent counts as white."""
    shown = None if picture.is_uniform else picture.shown() * np.uint8(255)
    colors, factor = working_copy(picture.pixels, shown, _side(picture.size))
    if min(colors.shape[:2]) < SHORTEST_SIDE:
        return None
    planes = grounds.planes_of(colors)
    layout = _on(grounds.find(planes), planes, factor)
    # A ground that is shaded and bears no words may be the smooth part of a photo.
    if layout and layout.areas[(skies := ~layout.has_words & ~layout.grounds.is_even)].any():
        layout = _on(layout.grounds.without(skies), planes, factor)
    if layout and layout.paper is not None and layout.grounds.is_even[layout.paper]:
        return layout
    page = _on(grounds.under_text(planes), planes, factor) if _may_be_text(planes[0]) else None
    return page if page and page.has_words[0] and page.is_text.mean() > FULL_OF_TEXT else layout


def _side(pixels: int) -> int:
    """Returns the copy's longest side. A very large picture has large print, and little time to spare."""
    return LONGEST_SIDE if pixels < LARGE else LONGEST_SIDE * 2 // 3


def _may_be_text(luma: Array) -> bool:
    """Whether a fair part is thin and dark on light. It spares most photos the search for words."""
    lightest, darkest = dilated(luma, 4), dilated(luma, 4, np.minimum)
    is_busy = lightest - darkest > 60
    return bool(is_busy.mean() > FULL_OF_TEXT and (lightest - luma < luma - darkest)[is_busy].mean() > 0.6)


def _on(found: Grounds | None, planes: Array, factor: int) -> Layout | None:
    if found is None:
        return None
    sources = grounds.grown(found, planes)
    nearest = ndimage.distance_transform_edt(sources < 0, return_distances=False, return_indices=True)
    own = sources[nearest[0], nearest[1]]
    keyed = found.kinds.take(own).astype(np.int32) << 22 | own
    highest, lowest = dilated(keyed, REACH), dilated(keyed, REACH, np.minimum)
    other = np.where(highest >> 22 != keyed >> 22, highest, np.where(lowest >> 22 != keyed >> 22, lowest, keyed))
    other &= (1 << 22) - 1
    off = distance(planes, found.planes.reshape(3, -1).take(own, axis=1))
    is_loose = off > found.noise
    is_stroke = is_loose & (off > dilated(off, 2) // 3) & (off > dilated(off, 5) // 5) & (other == own)
    is_photo = _photos(found, keyed >> 22, is_loose)
    is_stroke &= ~is_photo
    is_print = lettering.aligned(is_stroke, off > 2 * found.noise)
    return Layout(factor, found, own, other, is_stroke, lettering.words(is_stroke), is_print, is_photo)


def _photos(found: Grounds, kinds: Array, is_loose: Array) -> Array:
    """Returns the thick and varied parts of what no ground explains, each with the patch that it lies in."""
    radius = max(4, round(THINNEST_PHOTO * max(kinds.shape)))
    cores, is_photo = eroded(is_loose & ~found.is_ink, radius), np.zeros_like(is_loose)
    if not cores.any():
        return is_photo
    areas = np.bincount(kinds[~is_loose], minlength=len(found.colors))
    is_under = (areas == areas.max()) | (found.is_even & (areas > PANEL_SHARE * kinds.size))
    for mask, least_part in ((is_loose | ~is_under[kinds], PHOTO_PART), (is_loose, 0)):
        labels, _ = ndimage.label(dilated(eroded(mask, 2), 3))
        sizes = np.bincount(labels[cores & ~is_photo], minlength=2)
        for number, box in enumerate(ndimage.find_objects(labels, len(sizes) - 1), 1):
            if sizes[number] < radius**2:
                continue
            part = (labels[box] == number) & mask[box]
            texture = found.planes[:, box[0], box[1]][:, part & cores[box]].std(axis=1).max()
            is_letter = texture < TEXTURE and not eroded(cores[box] & part, radius).any()
            if not is_letter and sizes[number] >= least_part * np.count_nonzero(part):
                is_photo[box] |= _filled_out(part)
    return is_photo


def _filled_out(part: Array) -> Array:
    """Returns the shape without its dents, or its whole rectangle if it nearly is one."""
    hull = _spanned(part) | _spanned(part.T).T
    box = _spanned(hull.mean(axis=1) > 0.3)[:, None] & _spanned(hull.mean(axis=0) > 0.3)
    return hull | box if (hull & box).sum() > RECTANGULAR * box.sum() else hull


def _spanned(mask: Array) -> Array:
    return np.logical_or.accumulate(mask, axis=0) & np.logical_or.accumulate(mask[::-1], axis=0)[::-1]
