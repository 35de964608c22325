"""Tells letters from other shapes by their outlines alone, so that it works on gray pictures too."""

from __future__ import annotations

import numpy as np
from scipy import ndimage

from ..numerics.arrays import Array
from ..numerics.morphology import dilated

LARGEST = 0.25  # of the longest side
STEM = 0.21  # the radius of a bold letter's thickest part, as a share of its narrower side
MOST_LOOKED_AT = 40  # areas of one color
SHORTEST_RUN = 3  # letters
HAIRLINE = 5  # widths of height
_TOUCHING = np.ones((3, 3), np.bool_)


def words(is_stroke: Array) -> Array:
    """Returns a mask over the strokes that stand in rows as letters do, and over the gaps between them."""
    labels, count = ndimage.label(is_stroke, _TOUCHING)
    if not count:
        return is_stroke
    heights, widths = sides(labels)
    sizes = np.bincount(labels[is_stroke], minlength=count + 1)[1:]
    density, is_round = sizes / (heights * widths), np.abs(np.log(heights / widths)) < 0.4
    is_letter = (heights >= 4) & (heights <= LARGEST * max(labels.shape)) & (widths <= 12 * heights)
    is_letter &= (density > 0.17) & ~(is_round & (density > 0.7))  # no curve, and no marker
    if not is_letter.any():
        return np.zeros_like(is_stroke)
    gap = int(np.clip(np.median(heights[is_letter]), 6, 60))
    is_small = np.append(False, is_letter | (np.maximum(heights, widths) <= gap))[labels]
    rows, count = ndimage.label(dilated(ndimage.maximum_filter1d(is_small, 2 * gap + 1, axis=1), 1 + gap // 8))
    owners, is_in_letter = rows[is_small], np.append(False, is_letter)[labels[is_small]]
    is_word = np.bincount(owners, is_in_letter, count + 1) > 0.5 * np.bincount(owners, minlength=count + 1)
    is_broad = np.append(False, heights < HAIRLINE * widths)[labels[is_small]]  # the gaps between bars are not
    is_word &= np.bincount(owners, is_broad, count + 1) > 0.3 * np.bincount(owners, minlength=count + 1)
    heights, widths = sides(rows)
    letters = np.bincount(rows[is_small][np.unique(labels[is_small], return_index=True)[1]], minlength=count + 1)
    is_word &= (letters >= 3) | np.append(False, (widths > 4 * heights) & (heights < 3 * gap))  # or they touch
    return is_word[rows]


def aligned(is_stroke: Array, is_strong: Array) -> Array:
    """Returns the strokes that have a like neighbor on their baseline, as print has and texture has not."""
    labels, count = ndimage.label(is_stroke, _TOUCHING)
    boxes = [
        (rows.stop, rows.stop - rows.start, across.start, across.stop) for rows, across in ndimage.find_objects(labels)
    ]
    feet, heights, lefts, rights = np.reshape(boxes, (-1, 4)).T
    is_firm = (np.bincount(labels[is_strong], minlength=count + 1)[1:] > 0) & (heights >= 4)
    firm, neighbors = np.flatnonzero(is_firm), np.zeros(count, int)
    for shift in (0, 1):  # a baseline may lie on either side of a rounding
        rows = (feet + shift) // 2
        order = firm[np.lexsort((lefts[firm], rows[firm]))]
        first, second = order[:-1], order[1:]
        tallest = np.maximum(heights[first], heights[second])
        is_pair = (rows[first] == rows[second]) & (np.abs(lefts[second] - rights[first]) <= tallest)
        is_pair &= tallest <= 1.7 * np.minimum(heights[first], heights[second])
        runs = np.cumsum(np.append(True, ~is_pair))[: len(order)]
        neighbors[order] = np.maximum(neighbors[order], np.bincount(runs)[runs])
    return np.append(False, neighbors >= SHORTEST_RUN)[labels]


def line_height(is_text: Array) -> int:
    """Returns the usual height of a row of words, in cells."""
    runs = np.flatnonzero(np.diff(is_text.T[::5].ravel(), prepend=False, append=False)).reshape(-1, 2)
    return int(min(np.median(runs[:, 1] - runs[:, 0]), 60)) if len(runs) else 0


def bold_letters(labels: Array, kinds: Array, sizes: Array) -> Array:
    """Returns which flat areas are letters. Those of a color go together, since an I by itself would be a bar."""
    is_letter, boxes = np.zeros(len(kinds), np.bool_), ndimage.find_objects(labels)
    heights, widths = np.array([(0, 0)] + [(box[0].stop - box[0].start, box[1].stop - box[1].start) for box in boxes]).T
    is_small = np.maximum(heights, widths) <= LARGEST * max(labels.shape)
    for kind in range(1, kinds.max() + 1):  # the first is the largest ground
        own = np.flatnonzero((kinds == kind) & is_small)
        looked_at = own[np.argsort(-sizes[own], kind="stable")][:MOST_LOOKED_AT]
        stems = np.array([_stem(labels[boxes[area - 1]] == area) for area in looked_at.tolist()])
        is_thin = stems < STEM * (np.minimum(heights, widths)[looked_at] + 4) - 1
        if is_thin.sum() >= max(2, 0.3 * len(looked_at)) and sizes[own].sum() > 0.5 * sizes[kinds == kind].sum():
            is_letter[own[heights[own] <= 2 * heights[looked_at[is_thin]].max()]] = True
        elif is_thin.sum() >= max(4, 0.3 * len(looked_at)):  # a headline in the color of a bar
            is_letter[looked_at[is_thin]] = True
    return is_letter


def _stem(shape: Array) -> float:
    """Returns the radius of the largest circle in the shape, whose holes count as part of it."""
    step = 1 + min(shape.shape) // 48
    return step * float(
        ndimage.distance_transform_edt(ndimage.binary_fill_holes(np.pad(shape[::step, ::step], 1))).max()
    )


def sides(labels: Array) -> Array:
    """Returns the heights and the widths of the labelled parts."""
    return np.array(
        [(rows.stop - rows.start, columns.stop - columns.start) for rows, columns in ndimage.find_objects(labels)]
    ).T
