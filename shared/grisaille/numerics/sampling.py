"""Bounded, seeded samples of pixels and pixel pairs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .arrays import Array, to_unit
from .picture import Picture

SAMPLE_SIZE = 1 << 16


class Positions(NamedTuple):
    rows: Array
    columns: Array

    def at(self, index: Array | slice) -> Positions:
        return Positions(self.rows[index], self.columns[index])


Partners = Callable[[Positions, np.random.Generator], Positions]


def generator() -> np.random.Generator:
    return np.random.default_rng(2005)


def positions(picture: Picture, count: int, random: np.random.Generator) -> Positions:
    """About `count` positions, spread evenly over what counts. A small picture gives each of its own equally often."""
    if picture.weight is None:
        return Positions(*np.divmod(_spread(picture.size, count, random), picture.shape[1]))
    row_weights = np.array([to_unit(row).sum(dtype=np.float64) for row in picture.weight])
    ends = np.cumsum(row_weights)
    marks = (np.arange(count) + random.random(count)) * (ends[-1] / count)
    rows = np.minimum(np.searchsorted(ends, marks, side="right"), np.flatnonzero(row_weights)[-1])
    columns = np.empty_like(rows)
    distinct, starts = np.unique(rows, return_index=True)
    for row, start, stop in zip(distinct, starts, [*starts[1:], count], strict=True):
        along = np.cumsum(to_unit(picture.weight[row]), dtype=np.float64)
        within = np.clip(marks[start:stop] - (ends[row] - row_weights[row]), 0, along[-1] * (1 - 1e-12))
        columns[start:stop] = np.searchsorted(along, within, side="right")
    return Positions(rows, columns)


def _spread(size: int, count: int, random: np.random.Generator) -> Array:
    if size <= count:
        return np.tile(np.arange(size), count // size)
    return np.minimum((np.arange(count) + random.random(count)) * (size / count), size - 1).astype(np.intp)


def mirrored(indices: Array, size: int) -> Array:
    """Indices folded back into 0..size - 1 at the borders."""
    folded = np.abs(indices)
    outside = folded >= size
    period = max(1, 2 * (size - 1))
    wrapped = folded[outside] % period
    folded[outside] = np.minimum(wrapped, period - wrapped)
    return folded


def neighbors(picture: Picture, distance: int) -> Partners:
    """Returns a function that pairs each pixel with the one `distance` to the right or below, at random."""
    height, width = picture.shape

    def partners(of: Positions, random: np.random.Generator) -> Positions:
        below = random.random(len(of.rows)) < (0 if height == 1 else 1 if width == 1 else 0.5)
        return Positions(mirrored(of.rows + distance * below, height), mirrored(of.columns + distance * ~below, width))

    return partners


def gaussian_partners(picture: Picture, deviation: float) -> Partners:
    height, width = picture.shape

    def partners(of: Positions, random: np.random.Generator) -> Positions:
        down, across = np.rint(deviation * random.standard_normal((2, len(of.rows)), np.float32)).astype(np.intp)
        return Positions(mirrored(of.rows + down, height), mirrored(of.columns + across, width))

    return partners


def colors_at(picture: Picture, where: Positions) -> Array:
    """Returns the encoded colors at the positions, as (n, 3) float32."""
    pixels = picture.pixels
    if pixels.flags.c_contiguous:  # taking whole rows of a flat array is several times faster than indexing
        found = pixels.reshape(-1, pixels.shape[2]).take(where.rows * pixels.shape[1] + where.columns, axis=0)
    else:
        found = pixels[where]
    return to_unit(found[:, :3])


def visible_partners(picture: Picture, first: Positions, partners: Partners) -> Positions:
    """Returns the position of each pixel's partner.

    A pixel whose partner is hidden is paired with itself, so the pair shows no contrast.
    """
    random = np.random.default_rng(2012)
    second = partners(first, random)
    if picture.weight is None:
        return second
    own, other = to_unit(picture.weight[first]), to_unit(picture.weight[second])
    hidden = other <= own * random.random(len(own))
    return Positions(np.where(hidden, first.rows, second.rows), np.where(hidden, first.columns, second.columns))


@dataclass(frozen=True, eq=False)
class Pairs:
    """Encoded colors, (n, 3) each. `first` alone is a fair sample of the pixels."""

    first: Array
    second: Array
    pictures: int = 1

    @classmethod
    def of(cls, picture: Picture, partners: Partners, count: int = SAMPLE_SIZE) -> Pairs:
        return cls.around(picture, positions(picture, count, generator()), partners)

    @classmethod
    def around(cls, picture: Picture, first: Positions, partners: Partners) -> Pairs:
        return cls(colors_at(picture, first), colors_at(picture, visible_partners(picture, first, partners)))

    def merged(self, other: Pairs) -> Pairs:
        """A sample of the same size in which every picture of both has an equal share."""
        pictures = self.pictures + other.pictures
        total = max(len(self.first), len(other.first))
        total = min(total, *(len(part.first) * pictures // part.pictures for part in (self, other)))
        random = np.random.default_rng(pictures)
        firsts, seconds, chance = [], [], random.random()
        for part in (self, other):
            # Rounding by chance keeps the shares fair when there are more pictures than pairs.
            kept = random.permutation(len(part.first))[: int(total * part.pictures / pictures + chance)]
            chance = 1 - chance
            firsts.append(part.first[kept])
            seconds.append(part.second[kept])
        return Pairs(np.concatenate(firsts), np.concatenate(seconds), pictures)
