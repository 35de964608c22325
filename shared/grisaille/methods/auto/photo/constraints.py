"""What a correction may never do. Each constraint holds linear forms of the weights above a floor."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import permutations
from typing import Protocol

import numpy as np

from ....color import lab
from ....numerics.arrays import Array
from ....numerics.statistics import clusters, peaks
from ..order import ranking
from . import correction, penalties

KEPT_SLOPE = 0.15  # of the lightness change along any shade or tint
MAIN_SHARE = 0.2  # a color is a main one if it covers this much, or clearly comes first or second
MAIN_RADIUS = 12  # ΔE
ORDER_THINNING = 32
STEEPEST = 1.0  # change of the correction for each unit of ΔE
# A page with a highlighter's marks: no light color may get so dark that black text on it is hard to read.
DARKEST = (0, 45, 60, 100), (0, 17, 49.5, 49.5)  # L* as it is, and the least that it may become
LIGHTEST_PART = 0.65  # of the way to white
SKIN_HUES, SKIN_CHROMAS, SKIN_LIGHTNESSES = (45, 58, 70), (16, 23, 30), (28, 42, 56, 70)
SKIN_SHIFT = 2.6  # L*
_HUES = np.arange(36) / 36
_ORDER_STIFFNESS = 0.02


class Constraint(Protocol):
    floor: Array
    curvature: Array  # the matrix of `pull(values(weights))`

    def values(self, weights: Array) -> Array: ...

    def pull(self, shortfall: Array) -> Array:
        """The force on the weights that raises the values."""

    def rows(self, chosen: Array) -> Array:
        """The chosen forms as a matrix."""


class AtEveryHue:
    """Forms that are each the product of a row of hue functions and a row of cone functions."""

    def __init__(self, by_hue: Array, by_cone: Array, floor: Array, stiffness: float) -> None:
        scale = np.linalg.norm(by_cone, axis=1) + 0.02  # so that short steps count as much as long ones
        self._by_hue, self._by_cone, self.floor = by_hue, by_cone / scale[:, None], floor / scale
        self._stiffness = stiffness / floor.size
        self.curvature = self._stiffness * np.kron(by_hue.T @ by_hue, self._by_cone.T @ self._by_cone)

    def values(self, weights: Array) -> Array:
        return self._by_hue @ weights.reshape(correction.SHAPE) @ self._by_cone.T

    def pull(self, shortfall: Array) -> Array:
        return self._stiffness * (self._by_hue.T @ (shortfall @ self._by_cone)).ravel()

    def rows(self, chosen: Array) -> Array:
        hues, cones = np.nonzero(chosen)
        return (self._by_hue[hues, :, None] * self._by_cone[cones, None]).reshape(len(hues), len(self.curvature))


@cache
def shading() -> AtEveryHue:
    """Returns the constraint that every color grows lighter from black toward white, and stays well clear of both."""
    chroma, tone = _rays()
    lightness = lab.lightness(correction.cone_colors(_HUES[:, None, None], chroma, tone)).astype(np.float64)
    cone = correction.cone_functions(chroma.ravel(), tone.ravel()).reshape(*chroma.shape, -1)
    steps = np.diff(cone, axis=1).reshape(-1, cone.shape[-1])
    least_steps = (KEPT_SLOPE - 1) * np.diff(lightness, axis=2).reshape(len(_HUES), -1)
    nodes, own = cone[:, 2::2].reshape(-1, cone.shape[-1]), lightness[:, :, 2::2].reshape(len(_HUES), -1)
    floor = np.concatenate([least_steps, np.interp(own, *DARKEST) - own, LIGHTEST_PART * (own - 100)], axis=1)
    return AtEveryHue(correction.hue_functions(_HUES), np.concatenate([steps, nodes, -nodes]), floor, 0.6)


@cache
def smoothness() -> AtEveryHue:
    """Returns the constraint that from hue to hue the correction changes less than the color does.

    Otherwise gradients would show steps.
    """
    chroma, tone = (grid.ravel() for grid in np.meshgrid([0.04, 0.1, 0.2, 0.35], [0.25, 0.5, 0.75]))
    color = lab.from_pixels(correction.cone_colors(_HUES[:, None], chroma, tone))
    most = STEEPEST * lab.distance(color, np.roll(color, 1, axis=1)).astype(np.float64)
    by_hue, cone = correction.hue_functions(_HUES), correction.cone_functions(chroma, tone)
    return AtEveryHue(by_hue - np.roll(by_hue, 1, axis=0), np.concatenate([cone, -cone]), -np.tile(most, 2), 0.2)


def _rays() -> tuple[Array, Array]:
    """Chroma and tone along six rays from black and six to white, each running from dark to light."""
    along = np.array([0, 0.06, 0.15, 0.27, 0.42, 0.6, 0.8, 0.93, 1])
    end_chroma = np.array([0.06, 0.15, 0.3, 0.5, 0.75, 1])[:, None]
    shades = end_chroma * along, (1 - end_chroma / 2) * along
    tints = end_chroma * along[::-1], 1 - (1 - end_chroma / 2) * along[::-1]
    return np.concatenate([shades[0], tints[0]]), np.concatenate([shades[1], tints[1]])


class Rows:
    """Forms that are given one by one."""

    def __init__(self, rows: Array, floor: Array, stiffness: float) -> None:
        self._rows, self.floor, self._stiffness = rows, floor, stiffness
        self.curvature = stiffness * rows.T @ rows

    def values(self, weights: Array) -> Array:
        return self._rows @ weights

    def pull(self, shortfall: Array) -> Array:
        return self._stiffness * shortfall @ self._rows

    def rows(self, chosen: Array) -> Array:
        return self._rows[chosen]


@cache
def skin() -> Rows:
    """Returns the constraint that no usual color of skin moves far, whatever stands around the face."""
    rows = penalties.skin_rows(SKIN_HUES, SKIN_CHROMAS, SKIN_LIGHTNESSES)
    return Rows(np.concatenate([rows, -rows]), np.full(2 * len(rows), -SKIN_SHIFT), 0.1 / len(rows))


class Order(Rows):
    """The constraint that the main colors keep their order: that of their own lightness, or of an earlier fit."""

    def __init__(self, colors: Array, earlier: Array | None) -> None:
        colors = colors[::ORDER_THINNING]
        color, design = lab.from_pixels(colors), correction.design(colors)
        rank = ranking(color) if earlier is None else color[0] + design @ earlier
        contrasts, floors = [np.zeros(len(colors))], [-1.0]
        for groups, tie in _main_colors(color):
            for first, second in permutations(groups, 2):
                contrast = first / first.sum() - second / second.sum()
                if contrast @ rank > (tie if earlier is None else 0):
                    contrasts.append(contrast)
                    floors.append(min(0.5 * (contrast @ rank) + 0.5, 3) - contrast @ color[0])
        super().__init__(np.array(contrasts) @ design, np.array(floors), _ORDER_STIFFNESS)


def _main_colors(color: Array) -> Iterator[tuple[list[Array], float]]:
    """Ways to see main colors in Lab samples, each with the difference in L* below which there is no order to keep."""
    members = peaks(color, MAIN_RADIUS, 4)
    shares = [member.mean() for member in members]
    yield members[: max(2 * (shares[1] > 1.4 * shares[2]), sum(share > MAIN_SHARE for share in shares))], 0.6
    for count in (2, 3):
        labels = clusters(color, count)
        yield [labels == label for label in np.flatnonzero(np.bincount(labels))], 4  # np.unique would load numpy.ma
