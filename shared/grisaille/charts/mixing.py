"""How antialiasing mixes an ink with what lies under it. Colors here are in 8-bit levels, (3, n)."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..color import srgb
from ..numerics.arrays import Array


class Mixing(NamedTuple):
    into: Callable[[Array], Array]
    back: Callable[[Array], Array]

    def misfit(self, levels: Array, ink: Array, ground: Array, least_coverage: float = 0) -> Array:
        """How far each color is from being a mix of the two."""
        origin = self.into(ground)
        ray = self.into(ink) - origin
        coverage = ((self.into(levels) - origin) * ray).sum(axis=0) / (np.square(ray).sum(axis=0) + 1)
        mixed = origin + np.clip(coverage, least_coverage, 1.1) * ray
        return np.abs(levels - self.back(np.maximum(mixed, 0))).max(axis=0)


IN_VALUES = Mixing(np.asarray, np.asarray)  # as plotting tools and browsers draw
IN_LIGHT = Mixing(lambda levels: 255 * srgb.decode(levels / 255), lambda light: 255 * srgb.encode(light / 255))  # GIMP
