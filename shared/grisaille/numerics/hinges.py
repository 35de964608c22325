"""Least squares with one-sided terms."""

from __future__ import annotations

import numpy as np

from .arrays import Array

_MOST_STEPS = 40


def solve(anchors: Array, stiffness: Array, rows: Array, floors: Array, weights: Array) -> tuple[Array, float]:
    """The x with the least Σ stiffness·(x − anchors)² + Σ weights·max(floors − rows·x, 0)², and that cost.

    The cost is convex, so the answer is unique and moves only a little when any input does. Newton's method finds it.
    """

    def cost(x: Array) -> float:
        return float(stiffness @ np.square(x - anchors) + weights @ np.square(np.maximum(floors - rows @ x, 0)))

    x, least = anchors, cost(anchors)
    for _ in range(_MOST_STEPS):
        is_short = rows @ x < floors
        pulls = rows[is_short].T * weights[is_short]
        goal = np.linalg.solve(
            pulls @ rows[is_short] + np.diag(stiffness), pulls @ floors[is_short] + stiffness * anchors
        )
        step = goal - x
        while (tried := cost(x + step)) > least and np.abs(step).max() > 1e-4:
            step /= 2
        x, least = x + step, tried
        if np.abs(step).max(initial=0) <= 1e-3:
            break
    return x, least
