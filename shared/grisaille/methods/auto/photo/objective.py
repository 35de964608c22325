"""What makes a correction good: visible color differences stay visible, no edge is invented, and little moves.

The first two are smooth stand-ins for CCPR and CCFR (see `quality.scores`). Costs are in L*.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....color import lab
from ....numerics.arrays import Array
from ....numerics.fast_math import huber, length
from ..order import ranking
from ..verification import Triples
from . import correction, penalties
from .regions import Regions
from .samples import Samples, color_cells

KNEE = 3.0  # the last part of a wanted gap counts for less and less
MERGING_COST = 0.045  # a gap that closes altogether is worse than two that narrow
LEAN = 0.05  # toward each pair's own order of lightness
KEPT_CONTRAST = 0.7  # of the lightness contrast that nearby pixels have already
HARM_COST = 1.2
FALSE_EDGE_KNEE = 0.06
ROUGHNESS_COST = 1e-5
MOST_POINTS = 1500


@dataclass(frozen=True)
class Costs:
    drift_cost: float  # of moving the picture's lightness by 1
    far_drift_cost: float  # how much dearer each further step of the same color is
    nearby_weight: float  # of things against their surroundings, beside any pixel against any other
    region_weight: float  # of whole regions of one hue against their neighbors
    vivid_gap: float  # the gap wanted beyond the clear one, for each unit of chroma between nearby pixels
    clear_gap: float  # two grays this far apart are as distinct as they need to be
    false_edge_cost: float
    noise_cost: float


class _Gaps(NamedTuple):
    first: Array  # indices of points
    second: Array
    own: Array  # the difference in plain lightness
    wanted: Array
    weight: Array


class Objective:
    def __init__(self, samples: Samples, triples: Triples, costs: Costs) -> None:
        self._costs = costs
        anywhere, nearby = samples.anywhere, samples.nearby
        points, index = _points(
            np.concatenate([anywhere.first, nearby.first, anywhere.second, nearby.second]),
            min(MOST_POINTS, len(anywhere.first) // 6),
        )
        first, second = index.reshape(2, -1)
        color = lab.from_pixels(points)
        self._lightness = color[0].astype(np.float64)
        self._expected = color[0] + 10 * (ranking(color) - color[0])
        hue, chroma, tone = correction.coordinates(points.T)
        self._by_hue, self._by_cone = correction.hue_functions(hue), correction.cone_functions(chroma, tone)

        count = len(anywhere.first)
        self._gaps = _gaps(color, first, second, count, costs)
        by_area, by_rarity = (np.bincount(part, minlength=len(points)) / len(part) for part in np.split(first, [count]))
        self._presence = 0.8 * by_area + 0.2 * by_rarity
        self._regions = Regions(color, self._presence, first[count:], second[count:])

        # Edges are measured as ratios of gray step to color step, so that faint and strong ones count alike.
        before, after = lab.from_pixels(samples.edges.first), lab.from_pixels(samples.edges.second)
        step = lab.distance(before, after)
        rows = correction.design(samples.edges.first) - correction.design(samples.edges.second)
        self._edge_rows = rows / (step[:, None] + 0.1)
        self._edge_own, self._edge_limit = (before[0] - after[0]) / (step + 0.1), (step + 0.001) / (step + 0.1)
        self._edge_weight = costs.false_edge_cost * samples.edge_weight

        roughness = np.repeat(ROUGHNESS_COST * (1 + correction.ORDER_OF_HUE_FUNCTION**2), correction.SHAPE[1])
        self._quadratic = (
            np.diag(roughness) + penalties.skin() + costs.noise_cost * penalties.noise(samples.smooth.first)
        )
        self._penalties = penalties.Blends(samples.blends), penalties.Strokes(triples, count // 64)

    def curvature(self) -> Array:
        """A fixed stand-in for the cost's second derivatives, large enough that steps by it do not overshoot."""
        size, gaps = len(self._lightness), self._gaps
        in_pairs = np.bincount(gaps.first, gaps.weight, size) + np.bincount(gaps.second, gaps.weight, size)
        by_cone = self._by_cone * np.sqrt(0.12 * in_pairs + 0.03 * self._presence)[:, None]
        rows = (self._by_hue.astype(np.float32)[:, :, None] * by_cone.astype(np.float32)[:, None, :]).reshape(size, -1)
        edges = self._edge_rows.T @ self._edge_rows * (3 * self._edge_weight / len(self._edge_rows))
        return rows.T @ rows + edges + self._quadratic + sum(one.curvature() for one in self._penalties)

    def __call__(self, weights: Array, thinning: int = 1) -> tuple[float, Array]:
        """The cost and its gradient. With `thinning`, only one pair in so many is looked at."""
        change = self._change(weights)
        lost, lost_slope = self._lost_contrast(change, thinning)
        drift, drift_slope = self._drift(change)
        merged, merged_slope = self._regions(self._lightness + change)
        lost += self._costs.region_weight * merged
        lost_slope += self._costs.region_weight * merged_slope
        gradient = (self._by_hue.T @ ((lost_slope + drift_slope)[:, None] * self._by_cone)).ravel()
        single = weights.astype(np.float32)
        harms = [self._false_edges(single, thinning), *(penalty(single) for penalty in self._penalties)]
        harm, harm_gradient = map(sum, zip(*harms, strict=True))
        pull = self._quadratic @ weights
        return lost + drift + harm + 0.5 * float(pull @ weights), gradient + harm_gradient + pull

    def reversal(self, weights: Array) -> float:
        """How much of the contrast runs against expectation: against lightness, or else against warm over cool."""
        gray = self._lightness + self._change(weights)
        first, second, _, _, weight = self._gaps
        expected = np.clip((self._expected[first] - self._expected[second]) / 4, -1, 1)
        return float((weight * np.clip(-expected * np.clip(gray[first] - gray[second], -15, 15), 0, None)).sum())

    def _change(self, weights: Array) -> Array:
        return np.einsum("nf,nf->n", self._by_hue @ weights.reshape(correction.SHAPE), self._by_cone)

    def _lost_contrast(self, change: Array, thinning: int) -> tuple[float, Array]:
        first, second, own, wanted, weight = (column[::thinning] for column in self._gaps)
        gray = (self._lightness + change).astype(np.float32)
        gap = gray.take(first, mode="wrap") - gray.take(second, mode="wrap")
        side = np.clip(gap + LEAN * own, -1, 1)
        short = np.clip(wanted - gap * side, 0, np.inf)
        cost, slope = huber(short, KNEE)
        cost += (0.5 * MERGING_COST) * short * short
        push = (weight * side * (slope + MERGING_COST * short)).astype(np.float64)
        force = np.bincount(second, push, len(gray)) - np.bincount(first, push, len(gray))
        return thinning * float((weight * cost).sum()), float(thinning) * force

    def _drift(self, change: Array) -> tuple[float, Array]:
        moved, far = np.sqrt(change**2 + 4), self._costs.far_drift_cost
        weight = self._costs.drift_cost * self._presence
        return float((weight * (moved + 0.5 * far * change**2)).sum()), weight * (change / moved + far * change)

    def _false_edges(self, weights: Array, thinning: int) -> tuple[float, Array]:
        rows = self._edge_rows[::thinning]
        ratio = self._edge_own[::thinning] + rows @ weights
        cost, slope = huber(np.maximum(np.abs(ratio) - self._edge_limit[::thinning], 0), FALSE_EDGE_KNEE)
        weight = self._edge_weight / len(rows)
        return weight * float(cost.sum()), weight * (np.copysign(slope, ratio) @ rows)


def _gaps(color: Array, first: Array, second: Array, count: int, costs: Costs) -> _Gaps:
    """Returns the gaps in L* that pairs of points should have, with their weights.

    The first `count` pairs are from anywhere, and the rest are nearby.
    """
    anywhere, nearby = slice(count), slice(count, None)
    difference = color.take(first, axis=1) - color.take(second, axis=1)
    rank = ranking(color)
    own = rank.take(first) - rank.take(second)
    wanted = np.minimum(length(*difference), costs.clear_gap)
    is_visible = wanted > 1

    weight = np.empty_like(wanted)
    weight[anywhere] = costs.clear_gap / (wanted[anywhere].sum() + count)
    chroma_step = length(*difference[1:, nearby])
    vividness = np.minimum(chroma_step / 40, 2) ** 1.5
    weight[nearby] = costs.nearby_weight * vividness / (vividness.sum() + 0.1 * len(vividness))
    wanted[nearby] += costs.vivid_gap * np.clip(chroma_step - costs.clear_gap, 0, 80)
    matters = is_visible & (np.abs(own) < wanted + 30)  # pairs farther apart than this come to no harm
    gained = _Gaps(first, second, own, wanted + KNEE / 2, weight)

    # What plain lightness shows already must not vanish for the sake of something else.
    shown = np.abs(own)
    is_shown = (shown > 4) & (shown < 60) & (length(*difference[1:]) > 5)
    is_shown[anywhere] = False
    weight = HARM_COST / (len(vividness) * np.maximum(shown / costs.clear_gap, 0.4))
    kept = _Gaps(first, second, own, KEPT_CONTRAST * shown, weight)
    return _Gaps(*(np.concatenate([one[matters], other[is_shown]]) for one, other in zip(gained, kept, strict=True)))


def _points(colors: Array, most: int) -> tuple[Array, Array]:
    """A bounded number of mean colors, and each color's index among them."""
    for bits in (6, 5, 4, 3):
        cells = color_cells(colors, bits)
        counts = np.bincount(cells)
        used = np.flatnonzero(counts)
        if len(used) <= most:
            break
    numbering = np.zeros(len(counts), np.intp)
    numbering[used] = np.arange(len(used))
    index = numbering[cells]
    means = np.stack([np.bincount(index, channel) for channel in colors.T], axis=1) / counts[used, None]
    return means.astype(np.float32), index
