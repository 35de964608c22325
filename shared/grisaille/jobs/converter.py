"""How the colors of one input are to be converted."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..catalog import Method
from ..catalog.parameters import Settings
from ..core.mapping import Mapping
from ..files.document import Notify
from ..files.writing import on_white
from ..finishing import Finish
from ..methods.runner import Converter
from ..numerics import progress
from ..numerics.arrays import Array
from ..numerics.picture import Picture


@dataclass(frozen=True, eq=False)
class FrameConverter:
    method: Method
    settings: Settings
    finish: Finish
    mapping: Mapping | None = None  # for all of it; without one, each picture is fitted by itself

    def convert(self, pixels: Array, notify: Notify | None = None) -> Array:
        """Returns the pixels of a frame's result."""
        if self.finish.levels:  # the devices that need them know no transparency
            pixels = on_white(pixels)
        picture, mapping = Picture.of(pixels), self.mapping
        if mapping:
            gray = mapping.apply_to_pixels(picture.pixels)
        else:
            gray, mapping = Converter(picture).gray_and_mapping(self.method, self.settings)
        with progress.stage(1, 1):
            result = self.finish.output(picture.pixels, self.finish.gray(picture, gray, mapping, notify))
        return result if result.ndim == 3 or picture.weight is None else np.dstack([result, picture.weight])
