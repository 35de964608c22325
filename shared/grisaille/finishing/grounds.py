"""Finds the flat and gently shaded areas that have been drawn, and sorts them into kinds by their color."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from ..numerics.arrays import Array
from ..numerics.bands import BAND_PIXELS
from ..numerics.morphology import dilated, eroded
from . import lettering

MOST_KINDS, MOST_AREAS = 60, 3000
SAME_KIND = 5  # levels
EVEN = 2.0  # levels of standard deviation within an area
CRISP_STEP, CRISP_SHARE = 24, 0.75  # levels near an area's border, and along how much of it
THINNEST = 0.003  # a ground's radius, as a share of the longest side
LEAST_SHARE = 0.1  # of the picture, for all grounds together
GROWTH = 14  # cells
SCAN_NOISE = 20  # levels


@dataclass(frozen=True, eq=False)
class Grounds:
    planes: Array  # (3, h, w): the picture without its grain
    kinds: Array  # (h, w), with -1 for no ground
    colors: Array  # (n, 3), of each kind
    is_even: Array  # (n,): not shaded
    is_ink: Array  # (h, w): flat too, but part of a bold letter or a thick line
    noise: int  # levels by which a pixel may stray from its ground

    def without(self, is_dropped: Array) -> Grounds | None:
        kinds = np.where(np.append(is_dropped, True)[self.kinds], -1, self.kinds)
        return replace(self, kinds=kinds) if np.count_nonzero(kinds >= 0) >= LEAST_SHARE * kinds.size else None


def planes_of(colors: Array) -> Array:
    """Returns 8-bit RGB as planes of luma and of half the chroma, which is where a JPEG errs most."""
    planes = np.empty((3, *colors.shape[:2]), np.uint8)
    for top in range(0, len(colors), step := max(1, BAND_PIXELS // colors.shape[1])):
        red, green, blue = (colors[top : top + step, :, channel].astype(np.uint16) for channel in range(3))
        planes[0, top : top + step] = luma = (77 * red + 150 * green + 29 * blue + 128) >> 8
        planes[1, top : top + step] = (blue + 228 - luma) * 72 >> 8
        planes[2, top : top + step] = (red + 180 - luma) * 91 >> 8
    return planes


def distance(first: Array, second: Array) -> Array:
    """Returns the largest difference in any channel, between 8-bit planes."""
    return (np.maximum(first, second) - np.minimum(first, second)).max(axis=0)


def blurred(plane: Array) -> Array:
    """Returns the means of 3 by 3 pixels of an 8-bit plane."""
    padded = np.pad(plane, 1, "edge").astype(np.uint16)
    rows = padded[:-2] + padded[1:-1] + padded[2:]
    return ((rows[:, :-2] + rows[:, 1:-1] + rows[:, 2:] + 4) // 9).astype(np.uint8)


def find(planes: Array) -> Grounds | None:
    """Returns the grounds of a picture's `planes_of`, if they make up a fair part of it."""
    soft = np.stack([blurred(plane) for plane in planes])
    roughness = _range(soft, 1)
    tolerance = int(np.clip(2 * np.quantile(roughness[::3, ::3], 0.25) + 1, 2, 8))
    is_flat = roughness <= tolerance
    labels, count = ndimage.label(is_flat)
    places = np.flatnonzero(is_flat)
    owners = labels.take(places)
    sizes = np.bincount(owners, minlength=count + 1)

    def mean(values: Array) -> Array:
        return np.bincount(owners, values, count + 1) / np.maximum(sizes, 1)

    values = soft.reshape(3, -1).take(places, axis=1).astype(float)
    colors = np.stack([mean(one) for one in values], axis=1)
    variances = np.max([mean(one * one) for one in values] - colors.T**2, axis=0)
    is_even = variances <= EVEN**2
    is_closed = eroded(dilated(is_flat, 2), 2)  # grain leaves holes that are no border
    is_border = is_flat & dilated(~is_closed, 1)
    borders = labels[is_border]
    steps = np.bincount(borders, _range(soft, 9)[is_border] >= CRISP_STEP, count + 1)
    is_drawn = steps >= CRISP_SHARE * np.bincount(borders, minlength=count + 1)
    is_drawn |= is_even & (mean(roughness.take(places) == 0) > 0.6)
    is_drawn &= sizes >= 4
    if sizes[is_drawn].sum() < LEAST_SHARE * is_flat.size:
        return None

    by_size = np.flatnonzero(is_drawn)[np.argsort(-sizes[is_drawn], kind="stable")][:MOST_AREAS]
    is_wide = (
        np.bincount(labels[eroded(is_flat, max(2, round(THINNEST * max(is_flat.shape))))], minlength=count + 1) > 0
    )
    kinds, founders = np.full(count + 1, -1, np.int8), list[int]()
    for area in by_size[is_wide[by_size]].tolist():
        if kinds[area] < 0 and len(founders) < MOST_KINDS:
            shades = colors[[area]] if is_even[area] else _sample(values, owners == area)
            is_alike = np.abs(colors[by_size, None] - shades).max(axis=2).min(axis=1) <= SAME_KIND
            is_alike &= (kinds[by_size] < 0) & ((variances[by_size] <= SAME_KIND**2) | ~is_even[area])
            kinds[by_size[is_alike]] = kinds[area] = len(founders)
            founders.append(area)
    if not founders:
        return None
    kinds[lettering.bold_letters(labels, kinds, sizes)] = -1
    is_ink = dilated((is_drawn & is_even & (kinds < 0))[labels], 2)
    found = Grounds(soft, kinds[labels], colors[founders], is_even[founders], is_ink, _noise(planes, tolerance))
    return found.without(np.zeros(len(founders), np.bool_))


def under_text(planes: Array) -> Grounds | None:
    """Returns the one ground of a page so full of dark text that little of it is flat, as a photographed page is."""
    radius = max(4, max(planes.shape) // 120)
    soft = np.stack([blurred(plane) for plane in planes])
    soft[0] = dilated(dilated(soft[0], radius), radius, np.minimum)
    soft = np.stack([ndimage.uniform_filter(plane, 2 * radius + 1) for plane in soft])
    kinds = np.where(_range(soft, 1) <= 5, 0, -1).astype(np.int8)
    color, no = soft.reshape(3, -1).mean(axis=1)[None], np.zeros(1, np.bool_)
    return Grounds(soft, kinds, color, no, np.zeros(kinds.shape, np.bool_), SCAN_NOISE).without(no)


def grown(found: Grounds, planes: Array) -> Array:
    """Returns for each cell the flat index of the ground's cell that it continues, or -1.

    Grounds grow through their own color, into the gaps between letters that are too narrow to be flat.
    """
    (height, width), is_ground = found.kinds.shape, found.kinds >= 0
    sources = np.where(is_ground.ravel(), np.arange(height * width, dtype=np.int32), -1)
    front, soft, own = (
        np.flatnonzero(is_ground & dilated(~is_ground, 1)),
        found.planes.reshape(3, -1),
        planes.reshape(3, -1),
    )
    for _ in range(GROWTH):
        reached = []
        for step in (-width, width, -1, 1):
            ends = front + step
            is_inside = (ends >= 0) & (ends < len(sources)) & (np.abs(ends % width - front % width) <= 1)
            starts, ends = front[is_inside], ends[is_inside]
            is_free = sources[ends] < 0
            starts, ends = sources[starts[is_free]], ends[is_free]
            is_alike = distance(own.take(ends, axis=1), soft.take(starts, axis=1)) <= found.noise
            sources[ends[is_alike]] = starts[is_alike]
            reached.append(ends[is_alike])
        front = np.concatenate(reached)
    return sources.reshape(height, width)


def _noise(planes: Array, tolerance: int) -> int:
    """Returns how far pixels stray from their ground: by its grain, and by a JPEG's rings beside strong edges."""
    steps = _range(planes, 1)
    is_edge = steps > 48
    beside = steps[dilated(is_edge, 3) & ~dilated(is_edge, 1)]
    rings = np.quantile(beside, 0.6) if len(beside) else 0
    return int(np.clip(3.5 * rings, 2 * tolerance, 2 * tolerance + 14))


def _range(planes: Array, radius: int) -> Array:
    return np.max([dilated(plane, radius) - dilated(plane, radius, np.minimum) for plane in planes], axis=0)


def _sample(values: Array, is_own: Array) -> Array:
    places = np.flatnonzero(is_own)
    return values[:, places[np.random.default_rng(0).integers(0, len(places), 64)]].T
