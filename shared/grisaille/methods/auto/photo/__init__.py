"""Auto for photos and paintings: plain lightness plus a smooth correction, fitted to keep their color differences.

`samples` gathers what the picture shows. `correction` is the family of functions to choose from, `objective` says
what a good one is, `penalties` what harm costs, `constraints` what it may never do, and `solver` finds it.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ....color import lab
from ....core.mapping import GrayFunction
from ....numerics.arrays import Array
from ..strength import between
from ..verification import Triples
from . import correction, solver
from .objective import Costs
from .samples import Samples

DEFAULT = Costs(
    drift_cost=0.02,
    far_drift_cost=0.025,
    nearby_weight=0.15,
    region_weight=0.2,
    vivid_gap=0.15,
    clear_gap=17,
    false_edge_cost=1.5,
    noise_cost=1.0,
)
BOLDEST = Costs(
    drift_cost=0.006,
    far_drift_cost=0.02,
    nearby_weight=0.25,
    region_weight=0.25,
    vivid_gap=0.3,
    clear_gap=22,
    false_edge_cost=0.25,
    noise_cost=0.3,
)


class Photo:
    def __init__(self, samples: Samples, triples: Triples) -> None:
        self._samples, self._triples = samples, triples

    def gray_function(self, strength: float, confidence: float) -> GrayFunction:
        weights = confidence * between(
            strength, np.zeros(correction.SIZE), lambda: self._default, lambda: self._boldest
        )
        correction_of = correction.function(weights)
        return lambda pixels: lab.gray_of_lightness(lab.lightness(pixels) + correction_of(pixels))

    @cached_property
    def _default(self) -> Array:
        return solver.solve(self._samples, self._triples, DEFAULT)

    @cached_property
    def _boldest(self) -> Array:
        """The weights of the boldest fit.

        It goes on from the default fit and keeps its order, so that the slider swaps no colors.
        """
        return solver.solve(self._samples, self._triples, BOLDEST, self._default)
