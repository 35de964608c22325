"""The worker's copy of an editor's layer, and the way between the editor's pixel layout and ours."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..bridge.protocol import Layout
from ..catalog import Method
from ..color import srgb
from ..methods import Converter
from ..numerics.arrays import Array, from_unit, full_scale, to_unit, with_depth
from ..numerics.bands import from_bands
from ..parameters import Settings
from ..picture import Picture


class Layer:
    def __init__(self, shape: tuple[int, int], layout: Layout, has_selection: bool, reduction: float) -> None:
        self._layout, self._reduction = layout, reduction
        dtype = "f4" if layout.linear or layout.dtype == "f2" else layout.dtype
        self.pixels = np.empty((*shape, len(layout.channels)), dtype)
        self.selection = np.empty(shape, np.uint8) if has_selection else None
        self._last: tuple[tuple[str, Settings], Array] | None = None
        self.result: Array | None = None

    def receive_pixels(self, top: int, data: bytes) -> None:
        rows = np.frombuffer(data, self._layout.dtype).reshape(-1, *self.pixels.shape[1:])
        target = self.pixels[top : top + len(rows)]
        if self._layout.linear:
            target[:] = srgb.encode(to_unit(rows))
        else:
            target[:] = rows
        if self._layout.linear and rows.shape[2] == 4:
            target[..., 3] = rows[..., 3] / np.float32(full_scale(rows.dtype))
        if self._layout.channels == "BGRA":
            target[..., 0], target[..., 2] = target[..., 2].copy(), target[..., 0].copy()

    def receive_selection(self, top: int, data: bytes) -> None:
        rows = np.frombuffer(data, np.uint8).reshape(-1, self.pixels.shape[1])
        if self.selection is not None:
            self.selection[top : top + len(rows)] = rows

    @cached_property
    def whole(self) -> Picture:
        """The layer regardless of the selection."""
        return Picture.of(self.pixels)

    @cached_property
    def converter(self) -> Converter:
        alpha, selection = self.whole.weight, self.selection
        if selection is None:
            return Converter(self.whole, self._reduction)
        if alpha is not None:
            selected = selection
            selection = from_bands(lambda rows: to_unit(alpha[rows]) * to_unit(selected[rows]), alpha.shape, np.float32)
        return Converter(Picture(self.pixels, selection), self._reduction)

    def gray(self, method: Method, settings: Settings) -> Array:
        """The last result is kept, so OK need not compute again what the preview has."""
        if self._last is None or self._last[0] != (method.id, settings):
            self._last = None
            self._last = (method.id, settings), self.converter.gray(method, settings)
        return self._last[1]

    def exported(self, values: Array, rows: slice, layout: Layout) -> Array:
        """Gray or RGB values for these rows in the editor's layout, with the layer's own alpha."""
        colors = values.reshape(*values.shape[:2], -1)[..., :3]
        if layout.linear:
            colors = from_unit(srgb.decode(to_unit(colors)), layout.dtype)
        colors = with_depth(colors, layout.dtype)
        if layout.dtype == "u1" and colors.shape[2] == 1 and len(layout.channels) == 4:
            return _gray_with_alpha(colors[..., 0], with_depth(self.pixels[rows, :, 3], np.uint8))
        result = np.empty((*colors.shape[:2], len(layout.channels)), layout.dtype)
        for place, channel in enumerate(layout.channels):
            if channel != "A":
                result[..., place] = colors[..., "RGB".index(channel) if colors.shape[2] == 3 else 0]
            elif result.dtype.kind == "f":
                result[..., place] = self.pixels[rows, :, 3]
            else:
                result[..., place] = with_depth(self.pixels[rows, :, 3], layout.dtype)
        return result


def _gray_with_alpha(gray: Array, alpha: Array) -> Array:
    """The commonest layout, four bytes at a time, which is faster than channel by channel."""
    words = gray.astype("<u4")
    words *= 0x010101
    pixels = words.view(np.uint8).reshape(*gray.shape, 4)
    pixels[..., 3] = alpha
    return pixels
