"""A layer of gray paint with its opacity, which may be smaller than the picture that it lies on."""

from __future__ import annotations

import numpy as np
from PIL import Image

from ..numerics.arrays import Array, from_unit, to_unit
from ..numerics.bands import for_bands


class Overlay:
    def __init__(self, shape: tuple[int, ...], factor: int) -> None:
        """The picture is `factor` times as large."""
        self._factor = factor
        self._opacity, self._paint = np.zeros((2, *shape[:2]), np.uint8)  # the paint is premultiplied

    def paint(self, places: Array, levels: Array | float, opacities: Array) -> None:
        """Paints the pixels at these flat indices, with levels from 0 to 255 and opacities from 0 to 1."""
        self._opacity.put(places, np.rint(255 * opacities))
        self._paint.put(places, np.rint(levels * opacities))

    def planes(self) -> tuple[Array, Array]:
        """Returns the levels and the opacities, in 8 bits."""
        return (self._paint * np.uint16(255) // np.maximum(self._opacity, 1)).astype(np.uint8), self._opacity

    def on(self, gray: Array) -> Array:
        """Returns the picture's gray, of any depth, with the paint on it."""
        factor = self._factor
        result, planes = gray.copy(), [Image.fromarray(plane) for plane in (self._opacity, self._paint)]

        def band(rows: slice) -> None:
            size, box = gray[rows].shape[::-1], (0, rows.start / factor, gray.shape[1] / factor, rows.stop / factor)
            if not self._opacity[max(0, int(box[1]) - 1) : int(box[3]) + 2].any():
                return
            if factor == 1:
                opacity, paint = self._opacity[rows], self._paint[rows]
            else:
                opacity, paint = (np.asarray(plane.resize(size, Image.Resampling.BILINEAR, box)) for plane in planes)
            is_painted = opacity > 0
            under = to_unit(gray[rows][is_painted]) * (1 - to_unit(opacity[is_painted]))
            result[rows][is_painted] = from_unit(under + to_unit(paint[is_painted]), gray.dtype)

        for_bands(band, gray.shape, pixels=1 << 19)
        return result
