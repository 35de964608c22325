"""The worker's copy of an editor's layer, and the way between the editor's pixel layout and ours."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, cached_property

import numpy as np
from numpy.typing import DTypeLike

from ..bridge.protocol import Layout
from ..bridge.recipe import Recipe
from ..catalog import Method
from ..catalog.parameters import Settings
from ..color import srgb
from ..core.mapping import Mapping
from ..finishing import HARD_TO_MATCH, Finish
from ..finishing.smoothing import Smoother
from ..methods.runner import Converter
from ..numerics import progress
from ..numerics.arrays import Array, channels_first, from_unit, full_scale, to_unit, with_depth
from ..numerics.bands import for_bands, from_bands
from ..numerics.picture import Picture
from ..numerics.resize import reduced

_DRAFT_BOX = (640, 640)
_ALL_BUT = 1e-4  # an alpha this near to 0 or 1 is a blend's rounding
_SOLID_INK = 3 / 255

Key = tuple[Method, Settings, str]


class Layer:
    def __init__(
        self,
        shape: tuple[int, int],
        layout: Layout,
        has_selection: bool,
        reduction: float,
        is_shared: bool,
        other_frames: Sequence[Layer],
    ) -> None:
        self._layout, self._reduction, self._is_shared, self._other_frames = layout, reduction, is_shared, other_frames
        # Linear integers go through a table, which is several times faster than the curve.
        dtype = "f4" if layout.dtype[0] == "f" else "u2" if layout.linear else layout.dtype
        self.pixels = np.empty((*shape, len(layout.channels)), dtype)
        self.selection = np.empty(shape, np.uint8) if has_selection else None
        self._last: tuple[Key, Array] | None = None
        self._last_draft: tuple[Key, Array] | None = None
        self._mapping: tuple[Key, Mapping] | None = None
        self.result: Array | None = None
        self.remark = ""  # of the last finishing

    def receive_pixels(self, top: int, data: bytes) -> None:
        rows = np.frombuffer(data, self._layout.dtype).reshape(-1, *self.pixels.shape[1:])
        target = self.pixels[top : top + len(rows)]
        is_bgra = self._layout.channels == "BGRA"
        if not self._layout.linear:
            target[:] = rows
        elif rows.dtype.kind == "u":
            _encoded_levels(rows.dtype).take(rows, out=target, mode="wrap")
        else:
            target[:] = srgb.encode(to_unit(rows))
        if self._layout.linear and rows.shape[2] == 4:
            target[..., 3] = rows[..., 3] if rows.dtype.kind == "f" else with_depth(rows[..., 3], target.dtype)
        if is_bgra:
            blue = target[..., 0].copy()
            target[..., 0], target[..., 2] = target[..., 2], blue

    def receive_selection(self, top: int, data: bytes) -> None:
        rows = np.frombuffer(data, np.uint8).reshape(-1, self.pixels.shape[1])
        if self.selection is not None:
            self.selection[top : top + len(rows)] = rows

    @cached_property
    def whole(self) -> Picture:
        """The layer regardless of the selection."""
        return Picture.of(self.pixels)

    @cached_property
    def is_opaque(self) -> bool:
        alpha = self.whole.weight
        return alpha is None or (self.whole.is_uniform and to_unit(alpha[:1, :1]).item() == 1)

    @cached_property
    def is_translucent(self) -> bool:
        def in_part(rows: slice) -> bool:
            return bool((np.abs(to_unit(self.pixels[rows, :, 3]) - 0.5) < 0.5 - _ALL_BUT).any())

        return not self.is_opaque and any(for_bands(in_part, self.pixels.shape))

    @cached_property
    def is_gray(self) -> bool:
        """Whether nothing that shows has color, in this frame or another."""
        picture = self.converter.picture
        for rows in (slice(top, top + 64) for top in range(0, len(self.pixels), 64)):
            if ((np.ptp(to_unit(channels_first(self.pixels[rows])), axis=0) > 0.002) & picture.shown(rows)).any():
                return False
        return all(frame.is_gray for frame in self._other_frames)

    @cached_property
    def converter(self) -> Converter:
        alpha, selected = self.whole.weight, self.selection
        if alpha is None or selected is None:
            picture = self.whole if selected is None else Picture(self.pixels, selected)
        else:
            weight = from_bands(lambda rows: to_unit(alpha[rows]) * to_unit(selected[rows]), alpha.shape, np.float32)
            picture = Picture(self.pixels, weight)
        others = [frame.converter.picture for frame in self._other_frames]
        return Converter(picture, self._reduction, others, self._is_shared)

    def mapping(self, recipe: Recipe) -> Mapping | None:
        """None where a pixel's gray depends on its surroundings."""
        if not self.converter.maps(recipe.method, recipe.settings):
            return None
        if self._mapping is None or self._mapping[0] != _key(recipe):
            self._mapping = _key(recipe), self.converter.mapping(*_key(recipe))
        return self._mapping[1]

    def known_gray(self, recipe: Recipe) -> Array | None:
        return self._last[1] if self._last is not None and self._last[0] == _key(recipe) else None

    def gray(self, recipe: Recipe) -> Array:
        """The last result is kept, so OK need not compute again what the preview has."""
        gray = self.known_gray(recipe)
        if gray is None:
            with progress.stage(0, 0.3):
                mapping = self.mapping(recipe)
            with progress.stage(0.3 if mapping else 0, 1):
                gray = self.converted(recipe, mapping)
            self._last = _key(recipe), gray
        return gray

    def converted(self, recipe: Recipe, mapping: Mapping | None) -> Array:
        """Returns the finished gray, by a mapping that may have been fitted to other layers."""
        gray = mapping.apply_to_pixels(self.pixels) if mapping else self.converter.gray(recipe.method, recipe.settings)
        finish, said = Finish.of(recipe.settings), list[str]()
        with progress.stage(1, 1):
            gray = finish.gray(self.whole, gray, mapping, said.append, self._smoother)
        self.remark = next((one for one in said if one != HARD_TO_MATCH), "")  # for that one, the dialog has a button
        return gray

    def change_since_last(self, recipe: Recipe) -> tuple[Array, Array]:
        """The last result, and on a reduced copy about how far this recipe would move it."""
        if self._last is None or self._last[0][0] != recipe.method:
            return self.gray(recipe), np.zeros((1, 1), np.float32)
        key, gray = self._last
        if self._last_draft is None or self._last_draft[0] != key:
            self._last_draft = key, to_unit(self.converter.draft(self._small, *key[:2]))
        return gray, to_unit(self.converter.draft(self._small, *_key(recipe)[:2])) - self._last_draft[1]

    @cached_property
    def _smoother(self) -> Smoother:
        return Smoother(self.whole)

    @cached_property
    def _small(self) -> Picture:
        return reduced(self.converter.picture, _DRAFT_BOX)

    def exported(self, values: Array, rows: slice, layout: Layout, as_cover: bool) -> Array:
        """Gray or RGB values for these rows in the editor's layout, with the layer's own alpha or a cover's."""
        alpha = self._cover(rows) if as_cover else self.pixels[rows, :, -1]
        if layout.black_ink:
            return _in_black_ink(values, alpha, layout)
        colors = values.reshape(*values.shape[:2], -1)[..., :3]
        if layout.linear:
            colors = from_unit(srgb.decode(to_unit(colors)), layout.dtype)
        colors = with_depth(colors, layout.dtype)
        if layout.dtype == "u1" and colors.shape[2] == 1 and len(layout.channels) == 4:
            return _gray_with_alpha(colors[..., 0], with_depth(alpha, np.uint8))
        result = np.empty((*colors.shape[:2], len(layout.channels)), layout.dtype)
        for place, channel in enumerate(layout.channels):
            if channel != "A":
                result[..., place] = colors[..., "RGB".index(channel) if colors.shape[2] == 3 else 0]
            elif result.dtype.kind == alpha.dtype.kind == "f":
                result[..., place] = alpha
            else:
                result[..., place] = with_depth(alpha, layout.dtype)
        return result

    def _cover(self, rows: slice) -> Array:
        return self.whole.shown(rows) * (np.uint8(255) if self.selection is None else self.selection[rows])


def _key(recipe: Recipe) -> Key:
    """Returns what decides the gray."""
    return recipe.method, recipe.settings, recipe.look


def _in_black_ink(gray: Array, alpha: Array, layout: Layout) -> Array:
    """Returns (H, W, 5) CMYKA pixels. A gray that is nearly as dark as the ink can be gets all of it."""
    grays = np.minimum.accumulate(layout.black_ink)[::-1]
    grays = np.maximum(grays, grays[0] + _SOLID_INK) + 1e-7 * np.arange(len(grays))
    result = np.zeros((*gray.shape, 5), layout.dtype)
    result[..., 3] = from_unit(np.interp(to_unit(gray), grays, np.linspace(1, 0, len(grays))), layout.dtype)
    result[to_unit(gray) <= grays[0], 3] = full_scale(layout.dtype)
    if result.dtype.kind == "f":
        result[..., 3] *= 100  # percent
    result[..., 4] = with_depth(alpha, layout.dtype)
    return result


@cache
def _encoded_levels(dtype: DTypeLike) -> Array:
    white = full_scale(dtype)
    return from_unit(srgb.encode(np.arange(white + 1) / white), np.uint16)


def _gray_with_alpha(gray: Array, alpha: Array) -> Array:
    """The commonest layout, four bytes at a time, which is faster than channel by channel."""
    words = gray.astype("<u4")
    words *= 0x010101
    pixels = words.view(np.uint8).reshape(*gray.shape, 4)
    pixels[..., 3] = alpha
    return pixels
