"""The exact colors of a picture that has few."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .arrays import Array, channels_first, with_depth


@dataclass(frozen=True, eq=False)
class Palette:
    colors: Array
    shares: Array
    keys: Array  # sorted

    @classmethod
    def of(cls, pixels: Array, most: int) -> Palette | None:
        """Returns the palette of (n, 3) pixels, or None if they have more colors than `most`."""
        if len(np.unique(_keys(pixels[:: max(1, len(pixels) // (4 * most))]))) > most:  # spares a photo the full count
            return None
        keys, first, counts = np.unique(_keys(pixels), return_index=True, return_counts=True)
        return cls(pixels[first], counts / counts.sum(), keys) if len(keys) <= most else None

    def overwrite(self, values: Array, pixels: Array, by_color: Array) -> None:
        """Sets the value of each pixel that is in the palette to its color's entry in `by_color`, in place."""
        keys = _keys(pixels)
        found = np.minimum(np.searchsorted(self.keys, keys), len(self.keys) - 1)
        np.copyto(values, by_color[found], where=self.keys[found] == keys, casting="same_kind")


def _keys(pixels: Array) -> Array:
    red, green, blue = with_depth(channels_first(pixels), np.uint16).astype(np.int64)
    return (red << 32) | (green << 16) | blue
