"""Finds the correction's weights: preconditioned descent from several starts, constrained by multipliers."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ....numerics import progress
from ....numerics.arrays import Array
from ..verification import Triples
from . import constraints, correction
from .objective import Costs, Objective
from .samples import FEWEST_PAIRS, Samples


class Options(NamedTuple):
    starts: int
    scouting: tuple[tuple[int, int], ...]  # for each round: its steps, and how many starts survive it
    steps: int


FULL = Options(8, ((6, 3), (6, 1)), 30)
THUMBNAIL = Options(4, ((3, 1),), 14)
MENDING_STEPS = 6
MOST_MENDED = 64
MOMENTUM = 0.6
SCOUTING_PAIRS = 1 << 12
REVERSAL_COST = 0.25  # decides a near tie between starts the same way in every copy of a picture


def solve(samples: Samples, triples: Triples, costs: Costs, earlier: Array | None = None) -> Array:
    """Returns the flat weights of the best correction found.

    It goes on from an `earlier` fit, if there is one, and keeps its order.
    """
    order = constraints.Order(samples.anywhere.first, earlier)
    descent = _Descent(
        Objective(samples, triples, costs), [constraints.shading(), constraints.smoothness(), constraints.skin(), order]
    )
    options = FULL if len(samples.anywhere.first) > FEWEST_PAIRS else THUMBNAIL
    if earlier is not None:
        return descent.finish(earlier, options.steps)
    candidates, thinning = _starts(options.starts), max(1, len(samples.anywhere.first) // SCOUTING_PAIRS)
    for steps, survivors in options.scouting:
        candidates = sorted((descent.run(start, steps, thinning) for start in candidates), key=descent.cost)[:survivors]
    return descent.finish(candidates[0], options.steps)


class _Descent:
    """Minimizes the objective within the constraints."""

    def __init__(self, objective: Objective, kept: list[constraints.Constraint]) -> None:
        self._objective, self._constraints = objective, kept
        self._step = np.linalg.inv(objective.curvature() + sum(one.curvature for one in kept))

    def cost(self, weights: Array) -> float:
        """Returns the cost by which the ends of several runs are compared: the objective, plus wrong orders."""
        orders = [constraint for constraint in self._constraints if isinstance(constraint, constraints.Order)]
        disorder = sum(float((order.floor - order.values(weights)).max(initial=0)) for order in orders)
        return self._objective(weights)[0] + REVERSAL_COST * self._objective.reversal(weights) + 0.1 * disorder

    def run(self, weights: Array, steps: int, thinning: int = 1) -> Array:
        progress.report(0)  # a chance to cancel
        previous = weights
        multipliers = [np.zeros_like(constraint.floor) for constraint in self._constraints]
        for _ in range(steps):
            ahead = weights + MOMENTUM * (weights - previous)
            _, gradient = self._objective(ahead, thinning)
            for constraint, multiplier in zip(self._constraints, multipliers, strict=True):
                shortfall = constraint.floor - constraint.values(ahead)
                gradient -= constraint.pull(np.maximum(multiplier + shortfall, 0))
                np.clip(multiplier + 0.5 * shortfall, 0, 200, out=multiplier)
            previous, weights = weights, ahead - self._step @ gradient
        return weights

    def finish(self, weights: Array, steps: int) -> Array:
        """Returns the weights after a full run, moved as little as mends the few constraints that it left broken."""
        weights = self.run(weights, steps)
        for _ in range(MENDING_STEPS):
            shortfalls = [constraint.floor - constraint.values(weights) for constraint in self._constraints]
            worst = np.sort(np.concatenate([shortfall.ravel() for shortfall in shortfalls]))[-MOST_MENDED:]
            if worst[-1] < 0.1:
                break
            broken = [shortfall > max(worst[0], 0) for shortfall in shortfalls]
            rows = np.concatenate(
                [constraint.rows(chosen) for constraint, chosen in zip(self._constraints, broken, strict=True)]
            )
            wanted = np.concatenate([shortfall[chosen] for shortfall, chosen in zip(shortfalls, broken, strict=True)])
            moves = rows @ self._step
            weights = weights + np.linalg.solve(moves @ rows.T + 10 * np.eye(len(rows)), wanted) @ moves
        return weights


def _starts(count: int) -> list[Array]:
    """Returns the weights to start from: no correction, then each side of the color wheel lighter, the warm first."""
    starts = [np.zeros(correction.SHAPE) for _ in range(count + 1)]
    for place, start in enumerate(starts[1:]):
        hue = 2 * np.pi * (1 / 12 + (place + 1) // 2 * (-1) ** place / count)
        start[1:3, len(correction.TONE_CENTERS) :] = 6 * np.array([[np.cos(hue)], [np.sin(hue)]])
    return [start.ravel() for start in starts]
