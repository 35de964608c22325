"""Reads a legend's keys. They show the series better than the data's marks, which run into each other."""

from __future__ import annotations

from itertools import combinations

import numpy as np

from ..analysis.palette import Ink, lab_of
from ..numerics.arrays import Array
from ..numerics.runs import ColorRuns, Pieces
from ..numerics.segments import channel_range

TINTED = 30  # levels between channels
LARGEST = 1 / 9  # of the picture's longer side
FEWEST, MOST, MOST_PIECES = 4, 15, 3000
DISTINCT = 12.0  # ΔE


def find(runs: ColorRuns) -> list[Ink]:
    """Returns the colors of the longest column of small, like things that all differ in color and are evenly spaced."""
    colors = runs.picture
    is_tinted = runs.spread(channel_range(runs.colors) > TINTED)
    pieces = Pieces(is_tinted)
    (small,) = np.nonzero((pieces.sizes.max(axis=1) < LARGEST * max(colors.shape)) & (pieces.areas >= 12))
    small = small[np.argsort(-pieces.areas[small], kind="stable")[:MOST_PIECES]]
    middles = pieces.corners[small] + pieces.sizes[small] / 2
    sizes, best, tried = pieces.sizes[small], list[Ink](), set()
    for place in range(len(small)):
        is_like = (np.abs(middles[:, 1] - middles[place, 1]) <= 1.5) & (np.abs(sizes - sizes[place]).max(axis=1) <= 4)
        column = np.flatnonzero(is_like)
        if not max(FEWEST, len(best) + 1) <= len(column) <= MOST or column.tobytes() in tried:
            continue
        tried.add(column.tobytes())
        steps = np.diff(np.sort(middles[column, 0]))
        multiples = steps / max(steps.min(), 1)  # a gray key leaves a gap
        if np.abs(multiples - np.rint(multiples)).max() > 0.2 or multiples.sum() > 1.5 * len(steps):
            continue
        inks = [_ink(colors, pieces, one) for one in small[column].tolist()]
        if all(np.linalg.norm(a - b) > DISTINCT for a, b in combinations(lab_of(np.array([i.color for i in inks])), 2)):
            best = inks
    return best


def _ink(colors: Array, pieces: Pieces, place: int) -> Ink:
    """Returns the mean of the pixels that are most unlike white."""
    box = pieces.box(place)
    own = colors[box][pieces.labels[box] == place + 1].astype(np.float32)
    strength = channel_range(own) + 255 - own.mean(axis=1)
    short, long = sorted(pieces.sizes[place].tolist())
    is_line = long > 4 * short or pieces.areas[place] < 0.45 * short * long
    return Ink(own[strength >= np.sort(strength)[int(0.7 * len(strength))]].mean(axis=0), thinness=float(is_line))
