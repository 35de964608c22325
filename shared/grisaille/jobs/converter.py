"""How the colors of one input are to be converted."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..catalog import Method
from ..catalog.parameters import Settings
from ..core.mapping import Mapping
from ..core.recoloring import recolored
from ..methods.runner import Converter
from ..numerics import progress
from ..numerics.arrays import Array
from ..numerics.picture import Picture


@dataclass(frozen=True, eq=False)
class FrameConverter:
    method: Method
    settings: Settings
    keeps_color: bool
    mapping: Mapping | None = None  # for all of it; without one, each picture is fitted by itself

    def convert(self, pixels: Array) -> Array:
        """From a frame's pixels to those of its result."""
        picture, mapping = Picture.of(pixels), self.mapping
        gray = (
            mapping.apply_to_pixels(picture.pixels) if mapping else Converter(picture).gray(self.method, self.settings)
        )
        if self.keeps_color:
            with progress.stage(1, 1):
                return recolored(picture.pixels, gray)
        return gray if picture.weight is None else np.dstack([gray, picture.weight])
