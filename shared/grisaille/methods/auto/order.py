"""Which of two colors is to be the lighter."""

from __future__ import annotations

import numpy as np

from ...numerics.arrays import Array

WARM, GREEN = (0.85, 0.53), (-0.85, 0.53)  # directions in a* and b*
TIE = 0.4  # L*
FULL_HUE = 25.0


def ranking(color: Array, favored: tuple[float, float] = WARM) -> Array:
    """Returns the L* of Lab planes, with ties going to the `favored` hue, so that noise does not decide them."""
    lightness, a, b = color
    return lightness + TIE * np.tanh((favored[0] * a + favored[1] * b) / FULL_HUE)
