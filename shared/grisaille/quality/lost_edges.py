"""Edges between two colors that vanish in a gray picture. They are sought on a reduced copy, where noise is less."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..catalog.parameters import Color
from ..color import lab
from ..numerics.arrays import Array, to_unit
from ..numerics.picture import Picture
from ..numerics.statistics import peaks

CLEAR_COLOR_STEP = 15.0  # ΔE, between inks
CLEAR_EDGE_STEP = 22.0  # and across an edge, where shading and noise add to it
VIVID_STEP = 55.0  # more than the fringes of JPEG reach
_SPANS = (2, 6)  # pixels across a sharp and a soft edge
_FEWEST_EDGE_PIXELS = 24
_FEWEST_EDGE_SHARE = 0.0005


@dataclass(frozen=True)
class Merge:
    """Two clearly different colors that get nearly the same gray."""

    first: Color
    second: Color
    color_step: float
    gray_step: float


class Edges:
    def __init__(self, reduced: Picture) -> None:
        self._reduced, self.color = reduced, lab.from_pixels(reduced.pixels)

    def lost(self, lightness: Array, least_step: float) -> tuple[Array, list[Merge]]:
        marks, shown = np.zeros(lightness.shape, np.bool_), self._reduced.shown()
        height, width = lightness.shape
        sides = []
        for span in _SPANS:
            for down, across in ((1, 0), (0, 1)):
                rows, columns = height - span * down, width - span * across
                if min(rows, columns) < 1:
                    continue
                along = [np.s_[n * down :, n * across :] for n in range(span + 1)]
                grays = [lightness[at][:rows, :columns] for at in along]
                before, after = (self.color[:, at[0], at[1]][:, :rows, :columns] for at in (along[0], along[-1]))
                lost = lab.distance(before, after) >= CLEAR_EDGE_STEP
                lost &= np.abs(grays[0] - grays[-1]) < least_step
                row, column = np.nonzero(lost)
                # An outline between the two colors keeps the edge; the slight dip of antialiasing does not.
                between = np.array([gray[row, column] for gray in grays])
                is_lost = np.ptp(between, axis=0) < least_step + 12
                is_lost &= np.all([shown[at][row, column] for at in along], axis=0)
                is_lost &= self._joins_regions(row, column, span, down, across)
                row, column = row[is_lost], column[is_lost]
                marks[row + span // 2 * down, column + span // 2 * across] = True
                sides.append(np.array([[row, column], [row + span * down, column + span * across]]))
        return marks, self._merges_along(np.concatenate(sides, axis=2), lightness) if sides else []

    def _joins_regions(self, row: Array, column: Array, span: int, down: int, across: int) -> Array:
        """Whether the colors go on beyond both ends of the span. Only a vivid line may be thinner than that."""
        height, width = self.color.shape[1:]
        outside, before, after, beyond = (
            self.color[:, np.clip(row + n * down, 0, height - 1), np.clip(column + n * across, 0, width - 1)]
            for n in (-3, 0, span, span + 3)
        )
        step = lab.distance(before, after)
        goes_on = np.array([lab.distance(outside, before), lab.distance(after, beyond)]) < 0.3 * step
        return goes_on.all(axis=0) | (goes_on.any(axis=0) & (step >= VIVID_STEP))

    def _merges_along(self, sides: Array, lightness: Array) -> list[Merge]:
        """The commonest pairs of colors on the two sides of lost edges. `sides` is (side, row or column, n)."""
        count = sides.shape[2]
        fewest = max(_FEWEST_EDGE_PIXELS, _FEWEST_EDGE_SHARE * lightness.size) * len(_SPANS)
        if count < fewest:
            return []
        sides = sides[:, :, :: count // 600 + 1]
        colors = np.array([self.color[:, row, column] for row, column in sides])
        redder_second = colors[0, 1] + 0.5 * colors[0, 2] < colors[1, 1] + 0.5 * colors[1, 2]
        sides, colors = np.where(redder_second, sides[::-1], sides), np.where(redder_second, colors[::-1], colors)
        merges: list[Merge] = []
        for members in peaks(colors.reshape(6, -1), 2 * CLEAR_COLOR_STEP, 5):
            if members.any() and (not merges or members.mean() * count >= fewest):
                steps = lab.distance(colors[0], colors[1])
                typical = np.flatnonzero(members)[np.argsort(steps[members])[members.sum() * 3 // 4]]
                here, there = (tuple(side) for side in sides[:, :, typical])
                first, second = (color_of(to_unit(self._reduced.pixels[at][:3])) for at in (here, there))
                merges.append(
                    Merge(first, second, float(steps[typical]), float(abs(lightness[here] - lightness[there])))
                )
        return merges


def color_of(encoded: Array) -> Color:
    red, green, blue = encoded.tolist()
    return red, green, blue
