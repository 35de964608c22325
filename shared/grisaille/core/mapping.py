"""A function from color to gray: what a global method learns."""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from ..numerics.arrays import Array, from_unit, in_range
from ..numerics.bands import BAND_PIXELS, from_bands
from ..numerics.color_grid import ColorGrid
from ..numerics.color_table import ColorTable
from . import cube, inputs

GrayFunction = Callable[[Array], Array]  # (n, 3 or 4) stored pixels to n encoded grays, not yet clipped
_WORTH_A_TABLE = 400_000  # pixels


class Mapping:
    """One color gives one gray, in every picture that the mapping is applied to."""

    def __init__(
        self, function: GrayFunction, *, keeps_neutrals: bool = False, series: Any = (), analysis: Any = None
    ) -> None:
        self.series: Array = np.array(series, np.float64).reshape(-1, 3)  # a figure's colors, which dialogs list
        self.analysis = analysis  # what Auto found in the pictures, which the finishing needs
        self.function = function
        self.keeps_neutrals = keeps_neutrals
        self._converted = 0  # pixels; the small frames of an animation are worth a table together

    def apply(self, image: Any) -> Any:
        """The gray of an image, by the same rules for input and output as `to_gray`."""
        return inputs.like(image, self.apply_to_pixels(inputs.picture(image).pixels))

    def save_cube(self, path: str | os.PathLike[str], size: int = cube.DEFAULT_SIZE) -> None:
        """Writes the mapping as a 3D LUT with `size` nodes on each axis, from sRGB to sRGB-encoded gray."""
        cube.write(path, self.apply_to_pixels(cube.nodes(size)))

    def with_function(self, function: GrayFunction) -> Mapping:
        """Returns a mapping for the same figure, that gives other grays."""
        return Mapping(function, keeps_neutrals=self.keeps_neutrals, series=self.series, analysis=self.analysis)

    def apply_to_pixels(self, pixels: Array) -> Array:
        shape = pixels.shape[:2]
        self._converted += shape[0] * shape[1]
        if pixels.dtype == np.uint8 and self._converted > _WORTH_A_TABLE and shape[0] * shape[1] > BAND_PIXELS:
            # Lookups need no cache, and larger bands hand the table its new colors in fewer batches.
            table = self._table
            band = min(max(pixels.size // 64, 2 * BAND_PIXELS), 8 * BAND_PIXELS)
            return from_bands(lambda rows: table(pixels[rows]), shape, np.uint8, pixels=band)
        return from_bands(lambda rows: self._stored_gray(pixels[rows]), shape, pixels.dtype)

    @cached_property
    def _table(self) -> Callable[[Array], Array]:
        if isinstance(self.function, ColorGrid):
            return self.function.table()
        # Not a method of self: a cycle would keep each dropped mapping's table alive until a collection.
        function = self.function
        return ColorTable(lambda pixels: from_unit(function(pixels), np.uint8))

    def _stored_gray(self, pixels: Array) -> Array:
        flat = pixels.reshape(-1, pixels.shape[-1])
        gray = from_unit(self.function(flat), pixels.dtype)
        if self.keeps_neutrals and pixels.dtype.kind == "f":  # integers round back to themselves
            neutral = (flat[:, 0] == flat[:, 1]) & (flat[:, 1] == flat[:, 2])
            gray[neutral] = in_range(flat[neutral, 1])
        return gray.reshape(pixels.shape[:-1])
