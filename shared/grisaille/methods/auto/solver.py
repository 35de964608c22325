"""Finds the correction's weights: preconditioned descent from several starts, held to the limits by multipliers."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...charts import inks
from ...color import lab
from ...numerics import progress
from ...numerics.arrays import Array
from . import correction, ladder, limits
from .evidence import Evidence
from .objective import Objective, Taste

DEFAULT = Taste(
    drift_cost=0.02,
    far_drift_cost=0.025,
    nearby_weight=0.15,
    region_weight=0.2,
    vivid_gap=0.15,
    clear_gap=15,
    false_edge_cost=1.5,
    ink_gap=18,
)
BOLDEST = Taste(
    drift_cost=0.006,
    far_drift_cost=0.02,
    nearby_weight=0.25,
    region_weight=0.25,
    vivid_gap=0.3,
    clear_gap=22,
    false_edge_cost=0.25,
    ink_gap=28,
)

STARTS = 8
SCOUTING_STEPS = 6
STEPS = 30
MENDING_STEPS = 6
MOST_MENDED = 64
MOMENTUM = 0.6
SCOUTING_THINNING = 4
REVERSAL_COST = 0.25  # decides a near tie between starts the same way in every copy of a picture


class Solution:
    def __init__(self, evidence: Evidence) -> None:
        self._evidence = evidence
        self._is_chart = 1 < len(evidence.inks) <= inks.MOST_INKS

    @cached_property
    def default(self) -> Array:
        descent = self._descent(DEFAULT, self._default_ink_grays, None)
        candidates = _starts()[: 1 if self._is_chart else None]  # the ladder has settled a chart's order
        for survivors in (3, 1):
            ends = [descent.run(start, SCOUTING_STEPS, SCOUTING_THINNING) for start in candidates]
            candidates = sorted(ends, key=descent.cost)[:survivors]
        return descent.finish(candidates[0])

    @cached_property
    def boldest(self) -> Array:
        """It goes on from the default fit and keeps its order, so that the slider swaps no colors."""
        grays = ladder.grays(self._evidence.inks, BOLDEST.ink_gap, self._default_ink_grays) if self._is_chart else None
        return self._descent(BOLDEST, grays, self.default).finish(self.default)

    @cached_property
    def _default_ink_grays(self) -> Array | None:
        return ladder.grays(self._evidence.inks, DEFAULT.ink_gap) if self._is_chart else None

    def _descent(self, taste: Taste, ink_grays: Array | None, earlier: Array | None) -> _Descent:
        objective = Objective(self._evidence, taste)
        if ink_grays is None:
            no_pins = np.zeros((0, np.prod(correction.SHAPE))), np.zeros(0)
            kept: list[limits.Limit] = [
                limits.shading(True),
                limits.smoothness(),
                limits.Order(self._evidence.anywhere.first, earlier),
            ]
            return _Descent(objective, kept, *no_pins)
        found = self._evidence.inks
        kept = [limits.shading(ladder.has_colored_fills(found)), limits.smoothness()]
        return _Descent(objective, kept, *_pins(found, ink_grays))


class _Descent:
    """Minimizes the objective plus ½·|pin_rows·weights - pinned|², within the limits."""

    def __init__(self, objective: Objective, kept: list[limits.Limit], pin_rows: Array, pinned: Array) -> None:
        self._objective, self._limits, self._pin_rows, self._pinned = objective, kept, pin_rows, pinned
        self._step = np.linalg.inv(objective.curvature() + pin_rows.T @ pin_rows + sum(one.curvature for one in kept))

    def cost(self, weights: Array) -> float:
        """For choosing between the ends of several runs."""
        orders = [limit for limit in self._limits if isinstance(limit, limits.Order)]
        disorder = sum(float((order.floor - order.values(weights)).max(initial=0)) for order in orders)
        return self._objective(weights)[0] + REVERSAL_COST * self._objective.reversal(weights) + 0.1 * disorder

    def run(self, weights: Array, steps: int, thinning: int = 1) -> Array:
        progress.report(0)  # a chance to cancel
        previous = weights
        multipliers = [np.zeros_like(limit.floor) for limit in self._limits]
        for _ in range(steps):
            ahead = weights + MOMENTUM * (weights - previous)
            _, gradient = self._objective(ahead, thinning)
            gradient += (self._pin_rows @ ahead - self._pinned) @ self._pin_rows
            for limit, multiplier in zip(self._limits, multipliers, strict=True):
                shortfall = limit.floor - limit.values(ahead)
                gradient -= limit.pull(np.maximum(multiplier + shortfall, 0))
                np.clip(multiplier + 0.5 * shortfall, 0, 200, out=multiplier)
            previous, weights = weights, ahead - self._step @ gradient
        return weights

    def finish(self, weights: Array) -> Array:
        """A full run, and then the smallest move that mends the few limits that the multipliers left broken."""
        weights = self.run(weights, STEPS)
        for _ in range(MENDING_STEPS):
            shortfalls = [limit.floor - limit.values(weights) for limit in self._limits]
            worst = np.sort(np.concatenate([shortfall.ravel() for shortfall in shortfalls]))[-MOST_MENDED:]
            if worst[-1] < 0.1:
                break
            broken = [shortfall > max(worst[0], 0) for shortfall in shortfalls]
            rows = np.concatenate([limit.rows(chosen) for limit, chosen in zip(self._limits, broken, strict=True)])
            wanted = np.concatenate([shortfall[chosen] for shortfall, chosen in zip(shortfalls, broken, strict=True)])
            moves = rows @ self._step
            weights = weights + np.linalg.solve(moves @ rows.T + 10 * np.eye(len(rows)), wanted) @ moves
        return weights


def _starts() -> list[Array]:
    """No correction, and then each side of the color wheel lighter than the other, from the warm side on."""
    starts = [np.zeros(correction.SHAPE) for _ in range(STARTS + 1)]
    for place, start in enumerate(starts[1:]):
        hue = 2 * np.pi * (1 / 12 + (place + 1) // 2 * (-1) ** place / STARTS)
        start[1:3, len(correction.TONE_CENTERS) :] = 6 * np.array([[np.cos(hue)], [np.sin(hue)]])
    return [start.ravel() for start in starts]


def _pins(found: tuple[inks.Ink, ...], grays: Array) -> tuple[Array, Array]:
    """Each ink is held firmly at its gray, and its antialiased edge loosely on the way from there to the paper's."""
    colors, encoded = np.array([ink.color for ink in found]), lab.gray_of_lightness(grays)
    rows, changes = [], []
    for coverage, firmness in ((1, 6), (0.8, 0.3), (0.6, 0.3), (0.35, 0.2)):
        mixed = colors[0] + coverage * (colors - colors[0])
        wanted = lab.lightness_of_gray(encoded[0] + coverage * (encoded - encoded[0]))
        rows.append(firmness * correction.design(mixed))
        changes.append(firmness * (wanted - lab.lightness(mixed)))
    return np.concatenate(rows), np.concatenate(changes)
