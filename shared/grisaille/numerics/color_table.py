"""A table of all 2^24 8-bit colors that fills itself with the colors it meets."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from .arrays import Array

_BATCH = 1 << 16


def packed(pixels: Array) -> Array:
    """Each 8-bit pixel of (..., 3 or 4) as the number red + 256·green + 65536·blue, flat."""
    channels = pixels.shape[-1]
    data = np.ascontiguousarray(pixels).reshape(-1)
    count = data.size // channels
    keys = np.empty(count, np.intp)
    # Four bytes are read at every pixel, so the last one, which may have only three, is done apart.
    keys[:-1] = np.ndarray(count - 1, "<u4", data, strides=(channels,))
    keys[-1] = int.from_bytes(data[-channels:][:3].tobytes(), "little")
    keys &= 0xFFFFFF
    return keys


def unpacked(keys: Array) -> Array:
    return keys.astype("<u4").view(np.uint8).reshape(-1, 4)


def few_colors(pixels: Array, most: int) -> tuple[Array, Array]:
    """Returns the 8-bit pixels' distinct colors, as (n, 4), and each pixel's index among them.

    If there are more than `most`, one color stands for others within 3 levels of it.
    """
    keys = packed(pixels)
    used, places = np.unique(keys, return_inverse=True)
    if len(used) > most:
        _, cells, counts = np.unique(used & 0xFCFCFC, return_inverse=True, return_counts=True)
        middles = np.argsort(cells, kind="stable")[counts.cumsum() - 1 - counts // 2]
        used, places = used[middles], cells[places]
    return unpacked(used), places.reshape(pixels.shape[:-1])


class ColorTable:
    """Remembers an 8-bit function of color. A photo of 24 million pixels has only a million or two colors.

    Threads may share a table: two that meet the same new color write the same value.
    """

    def __init__(self, function: Callable[[Array], Array]) -> None:
        self._function = function
        self._values = np.zeros(1 << 24, np.uint8)  # 0 means either black or not met yet
        self._is_black = np.zeros(1 << 24, np.bool_)
        self._has_black = False

    def __call__(self, pixels: Array) -> Array:
        keys = packed(pixels)
        values = self._values.take(keys, mode="wrap")
        unknown = np.flatnonzero(values == 0)
        if self._has_black:
            unknown = unknown[~self._is_black.take(keys[unknown], mode="wrap")]
        if len(unknown):
            new_keys = keys.take(unknown)
            self._learn(_distinct(new_keys))
            values[unknown] = self._values.take(new_keys, mode="wrap")
        return values.reshape(pixels.shape[:-1])

    def _learn(self, keys: Array) -> None:
        for start in range(0, len(keys), _BATCH):
            batch = keys[start : start + _BATCH]
            self._values[batch] = found = self._function(unpacked(batch))
            if not found.all():
                self._is_black[batch[found == 0]] = self._has_black = True


def _distinct(keys: Array) -> Array:
    """Returns the keys sorted, each once. Sorting 32-bit numbers is several times faster than np.unique."""
    ordered = np.sort(keys.astype(np.uint32))
    return ordered[np.append(True, ordered[1:] != ordered[:-1])].astype(np.intp)
