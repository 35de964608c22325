"""A picture's pixels as they look on white paper. Colors are (..., 3) encoded levels from 0 to 255."""

from __future__ import annotations

import numpy as np

from .arrays import Array, to_unit, with_depth
from .picture import Picture
from .sampling import Positions


def stored_at(picture: Picture, where: Positions) -> tuple[Array, Array | None]:
    """The 8-bit colors at positions of any shape, which are held to the picture, and their opacity from 0 to 1."""
    (height, width), pixels = picture.shape, picture.pixels
    rows = np.minimum(np.maximum(where.rows, 0), height - 1)
    columns = np.minimum(np.maximum(where.columns, 0), width - 1)
    if pixels.flags.c_contiguous:  # taking whole rows of a flat array is several times faster than indexing
        found = pixels.reshape(-1, pixels.shape[2]).take(rows * width + columns, axis=0)
    else:
        found = pixels[rows, columns]
    opacity = None if picture.weight is None else to_unit(picture.weight[rows, columns])
    return with_depth(found[..., :3], np.uint8), opacity


def on_white(colors: Array, opacity: Array | None) -> Array:
    """8-bit colors over white, in 8 bits."""
    return colors if opacity is None else (255.5 - opacity[..., None] * (255 - colors)).astype(np.uint8)


def levels_at(picture: Picture, where: Positions) -> Array:
    """The float32 colors on white at positions of any shape."""
    return on_white(*stored_at(picture, where)).astype(np.float32)


class Grid:
    """Every pixel of a picture, or of a large one an even part that meets each row and each column."""

    def __init__(self, picture: Picture, most: int) -> None:
        height, width = picture.shape
        self.stride = stride = int(min(np.ceil((picture.size / most) ** 0.5), max(1, height // 8), max(1, width // 8)))
        if stride == 1:
            opacity = None if picture.weight is None else to_unit(picture.weight)
            colors = on_white(with_depth(picture.pixels[..., :3], np.uint8), opacity)
        else:
            rows, columns = np.ogrid[: height // stride, : width // stride]
            colors = on_white(*stored_at(picture, self._in_picture(rows.astype(np.int32), columns.astype(np.int32))))
        self.planes = np.ascontiguousarray(colors.transpose(2, 0, 1))
        self.channel_range: Array = self.planes.max(axis=0) - self.planes.min(axis=0)
        self.roughness = np.zeros_like(self.channel_range)  # the largest step to a neighbor
        for before, after in ((np.s_[..., :-1, :], np.s_[..., 1:, :]), (np.s_[..., :-1], np.s_[..., 1:])):
            first, second = self.planes[before], self.planes[after]
            step = (np.maximum(first, second) - np.minimum(first, second)).max(axis=0)
            for side in (before, after):
                np.maximum(self.roughness[side], step, out=self.roughness[side])

    @property
    def size(self) -> int:
        return self.roughness.size

    def some(self, mask: Array, most: int) -> tuple[Array, float]:
        """The flat indices of at most so many cells, spread evenly over the mask, and how many each stands for."""
        places = np.flatnonzero(mask)
        if len(places) <= most:
            return places, 1.0
        weight, jitter = len(places) / most, np.arange(most) * 0.6180339887 % 1  # a fixed step would meet patterns
        return places[((np.arange(most) + jitter) * weight).astype(np.intp)], weight

    @staticmethod
    def around(mask: Array, radius: int) -> Array:
        """The mask, grown by so many cells to every side."""
        grown = mask.copy()
        for view in (grown, grown.T) * radius:
            view[1:] |= view[:-1]
            view[:-1] |= view[1:]
        return grown

    def colors(self, places: Array) -> Array:
        """Returns the (n, 3) 8-bit colors of the cells with these flat indices."""
        return self.planes.reshape(3, -1).take(places, axis=1).T

    def positions(self, places: Array) -> Positions:
        return self._in_picture(*np.divmod(places, self.roughness.shape[1]))

    def _in_picture(self, rows: Array, columns: Array) -> Positions:
        return Positions(rows * self.stride + columns % self.stride, columns * self.stride + rows % self.stride)
