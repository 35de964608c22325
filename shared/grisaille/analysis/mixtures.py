"""Tells whether a color is a mixture of others: a soft edge, a tint, a shade, an overlap, or what JPEG left of one."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np

from ..color import srgb
from ..numerics.arrays import Array
from .palette import BLACK, WHITE

MOST_OVERLAPPING = 14  # inks; among more, two would explain any color
TO_TINT = np.exp(2j * np.pi * np.arange(3) / 3)  # a color's product with it has the hue as its angle
TRUST = np.array([1, 0.03, 0.03], np.float32)  # in luma and chroma: JPEG keeps the first and blurs the second
TO_LUMA_AND_CHROMA = np.array([[0.299, 0.587, 0.114], [-0.169, -0.331, 0.5], [0.5, -0.419, -0.081]], np.float32)


class Mixture(NamedTuple):
    """For each color, the nearest mix of a ground and two inks."""

    misfit: Array  # in levels
    inks: Array  # (n, 2) indices; -1 is black or white
    amounts: Array  # (n, 2)


def on_mixing_lines(colors: Array, grounds: Array, inks: Array) -> tuple[Array, Array]:
    """(colors, inks) twice: how much of each ink gives a color on its ground, and how many levels that is off."""
    offsets = colors - grounds
    dots = offsets @ inks.T - (offsets * grounds).sum(axis=1, keepdims=True)
    squares = np.square(inks).sum(axis=1) - 2 * grounds @ inks.T + np.square(grounds).sum(axis=1, keepdims=True)
    amounts = dots / np.maximum(squares, 1)
    return amounts, np.sqrt(np.maximum(np.square(offsets).sum(axis=1, keepdims=True) - amounts * dots, 0))


def coverage_gauge(offsets: Array) -> Array:
    """For (n, 3) inks less their grounds, vectors whose product with a pixel less its ground is the ink's coverage."""
    gauges = (offsets @ TO_LUMA_AND_CHROMA.T * TRUST) @ TO_LUMA_AND_CHROMA
    return gauges / ((offsets * gauges).sum(axis=1, keepdims=True) + np.float32(1e-3))


def hue_turns(first: Array, second: Array, paper: Array) -> Array:
    """(first, second): the angles between their hues, which no mixing with paper, black or white changes."""
    tints = [(colors - paper) @ TO_TINT for colors in (first, second)]
    return np.abs(np.angle(tints[0][:, None] * tints[1].conj()))


def in_light(colors: Array) -> Array:
    """Levels in linear light, where GIMP's antialiasing lies on a straight line."""
    return 255 * srgb.decode(colors / np.float32(255))


def unmix(colors: Array, inks: Array, paper: Array, overlaps: bool = True) -> Mixture:
    """The best explanation of (n, 3) colors as an ink with paper and black or white, or as two inks with paper."""
    count = len(inks)
    ends = np.vstack([inks, BLACK if paper.mean() > 127 else WHITE]) - paper
    first, second = _pairs(count, min(count, MOST_OVERLAPPING) if overlaps else 0)
    offsets, gram = colors - paper, ends @ ends.T
    dots = offsets @ ends.T
    aa, ab, bb, da, db = (
        gram[first, first] + 1,
        gram[first, second],
        gram[second, second] + 1,
        dots[:, first],
        dots[:, second],
    )
    # The nearest point of each triangle, to a good approximation: in its plane, and then held to its sides.
    b = np.clip((aa * db - ab * da) / (aa * bb - ab * ab), 0, 1)
    a = np.clip((da - b * ab) / aa, 0, 1)
    excess = np.maximum(a + b, 1)
    on_far_side = np.clip((da - db + bb - ab) / (aa + bb - 2 * ab), 0, 1)
    a = np.where(excess > 1, on_far_side, a)
    b = np.where(excess > 1, 1 - on_far_side, b)
    squares = np.square(offsets).sum(axis=1, keepdims=True) + a * (a * aa + 2 * b * ab - 2 * da) + b * (b * bb - 2 * db)
    misfits = np.sqrt(np.maximum(squares, 0))
    rows, best = np.arange(len(colors)), (misfits + 2 * (second < count)).argmin(axis=1)  # the simpler one wins a tie
    chosen = np.column_stack([first[best], np.where(second[best] < count, second[best], -1)])
    return Mixture(misfits[rows, best], chosen, np.column_stack([a[rows, best], b[rows, best]]))


@cache
def _pairs(count: int, overlapping: int) -> tuple[Array, Array]:
    """Each ink with the end that follows the inks, and each two of the first so many."""
    first, second = np.triu_indices(overlapping, 1)
    return np.append(first, np.arange(count)), np.append(second, np.full(count, count))
