"""A checked input picture: its pixels, and how much each of them counts."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .arrays import Array, in_range, to_unit
from .bands import for_bands


@dataclass(frozen=True, eq=False)
class Picture:
    pixels: Array  # (H, W, 3 or 4) sRGB as stored; a fourth channel is not looked at
    weight: Array | None = None  # (H, W) as stored: alpha, times the selection if there is one

    @classmethod
    def of(cls, image: Array) -> Picture:
        """Wraps an (H, W), (H, W, 3) or (H, W, 4) array as a picture. Alpha is straight."""
        if image.ndim == 2:
            return cls(np.broadcast_to(image[..., None], (*image.shape, 3)))
        return cls(image, image[..., 3] if image.shape[2] == 4 else None)

    @property
    def shape(self) -> tuple[int, int]:
        return self.pixels.shape[0], self.pixels.shape[1]

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[1]

    @cached_property
    def visible_box(self) -> tuple[slice, slice] | None:
        """The rows and columns that hold every pixel that counts, or None if none does."""
        height, width = self.shape
        if self.is_uniform:
            return slice(0, height), slice(0, width)
        shown = self.shown()
        rows, columns = np.flatnonzero(shown.any(axis=1)), np.flatnonzero(shown.any(axis=0))
        if not rows.size:
            return None
        return slice(int(rows[0]), int(rows[-1]) + 1), slice(int(columns[0]), int(columns[-1]) + 1)

    @cached_property
    def visible(self) -> Picture | None:
        """The picture inside `visible_box`, without a weight if all its pixels count alike."""
        if self.is_uniform:
            return Picture(self.pixels)
        if self.visible_box is None or self.weight is None:
            return None
        part = Picture(self.pixels[self.visible_box], self.weight[self.visible_box])
        return Picture(part.pixels) if part.is_uniform else part

    def shown(self, rows: slice = slice(None)) -> Array:
        """Which pixels count at all."""
        return np.ones(self.pixels[rows].shape[:2], np.bool_) if self.weight is None else self.weight[rows] > 0

    def mean(self, plane: Array) -> float:
        """The mean of one value per pixel, each as much as it counts."""
        if self.weight is None:
            return sum(for_bands(lambda rows: float(plane[rows].sum()), self.shape, pixels=1 << 18)) / self.size
        weight = self.weight

        def sums(rows: slice) -> tuple[float, float]:
            share = to_unit(weight[rows])
            return float((plane[rows] * share).sum()), float(share.sum())

        total, count = np.sum(for_bands(sums, self.shape), axis=0)
        return float(total / max(count, 1e-30))

    @cached_property
    def is_uniform(self) -> bool:
        if self.weight is None:
            return True
        weight = self.weight
        first = weight[0, 0]
        if weight.dtype.kind == "f" and not in_range(weight[:1, 0]).any():
            return False
        return bool(first > 0) and all(for_bands(lambda rows: (weight[rows] == first).all(), self.shape))
