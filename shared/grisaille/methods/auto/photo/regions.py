"""Regions of one hue, each held apart from those it touches.

A flower and its leaves may differ pixel by pixel and still look alike, if their mean grays are the same.
"""

from __future__ import annotations

import numpy as np

from ....numerics.arrays import Array
from ....numerics.fast_math import huber, length

WIDEST_GAP = 18.0
KNEE = 6.0


class Regions:
    def __init__(self, color: Array, presence: Array, first: Array, second: Array) -> None:
        """Groups the points by hue, from their Lab colors and shares, and pairs of them that lie near each other."""
        hues = np.arange(12) * (np.pi / 6)
        chroma = length(color[1], color[2])
        alignment = (np.outer(np.cos(hues), color[1]) + np.outer(np.sin(hues), color[2])) / (chroma + 1e-6)
        member = np.exp(10 * (alignment - 1))
        member *= np.clip(chroma / 20 - 0.5, 0, 1) / member.sum(axis=0)
        self._means = member * presence / ((member * presence).sum(axis=1, keepdims=True) + 1e-9)
        a, b = self._means @ color[1], self._means @ color[2]
        apart = np.hypot(a[:, None] - a, b[:, None] - b)
        self._wanted = np.minimum(0.2 * apart, WIDEST_GAP)
        touching = np.einsum("in,jn->ij", member[:, first], member[:, second]) / len(first)
        touching = (touching + touching.T) * np.clip(apart / 30 - 1, 0, 1)
        self._weight = touching / (touching.sum() + 0.03)

    def __call__(self, gray: Array) -> tuple[float, Array]:
        """The cost, and its slope for each point's gray."""
        means = self._means @ gray
        gap = means[:, None] - means
        side = np.clip(gap, -1, 1)
        cost, slope = huber(np.maximum(self._wanted - gap * side, 0), KNEE)
        return float((self._weight * cost).sum()), -2 * (self._weight * slope * side).sum(axis=1) @ self._means
