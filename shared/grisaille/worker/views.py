"""Draws the views of a preview."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from .. import methods
from ..catalog import Method
from ..numerics import progress
from ..numerics.arrays import Array, from_unit, to_unit
from ..numerics.resize import fitted, reduced, resized, resized_bytes
from ..parameters import Settings
from ..picture import Picture
from ..quality import lost_contrast
from ..recoloring import recolored
from .layer import Layer

_CHECK_SIZE = 8
_CHECK_GRAYS = np.array([0.87, 0.97], np.float32)  # paler than the editors', since gray lines vanish on those


class Views:
    """For one layer in one box. Whatever does not depend on the settings is made once."""

    def __init__(self, layer: Layer, box: tuple[int, int]) -> None:
        self.box = box
        self._layer = layer
        small = reduced(layer.whole, box)
        self._alpha = self._reduced_alpha(small.shape)
        self.is_translucent = self._alpha is not None and bool((np.abs(self._alpha - 0.5) < 0.49).any())
        self._selection = None if layer.selection is None else resized(layer.selection, small.shape)
        self._small = small
        if self._selection is not None:
            self._small = Picture(small.pixels, self._selection * (1 if self._alpha is None else self._alpha))
        self.shape = fitted(small.shape, box, enlarge=True)
        self._original = to_unit(small.pixels[..., :3])
        self._fixed = {
            "original": self._shown(small.pixels),
            "ordinary": self._shown(methods.ordinary().apply_to_pixels(small.pixels)),
        }

    def draw(
        self, method: Method, settings: Settings, output: str, is_exact: bool, with_lost: bool
    ) -> dict[str, Array]:
        full = self._layer.gray(method, settings) if is_exact else None
        with progress.stage(float(is_exact), float(is_exact)):
            if full is None:
                gray = self._layer.converter.draft(self._small, method, settings)
            else:
                whole = self._layer.whole
                gray = resized_bytes(full, self._small.shape, None if whole.is_uniform else whole.weight)
            views = {**self._fixed}
            views["result"] = self._shown(recolored(self._small.pixels, gray) if output == "color" else gray)
            if with_lost:
                views["lost"] = lost_contrast.marked(self._shown(gray), self._finder.find(gray, full).marks)
        return views

    @cached_property
    def _finder(self) -> lost_contrast.Finder:
        return lost_contrast.Finder(self._layer.converter.picture, self._small)

    def _reduced_alpha(self, shape: tuple[int, int]) -> Array | None:
        alpha = self._layer.whole.weight
        if alpha is None or (self._layer.whole.is_uniform and to_unit(alpha[:1, :1]).item() == 1):
            return None
        return resized(alpha, shape)

    def _shown(self, values: Array) -> Array:
        """Gray or color as the canvas would show it: only where selected, and over checks where transparent."""
        rgb = values.reshape(*values.shape[:2], -1)[..., :3]
        if self._selection is not None:
            rgb = self._original + self._selection[..., None] * (to_unit(rgb) - self._original)
        if self._alpha is not None:
            rows, columns = np.ogrid[: len(rgb), : rgb.shape[1]]
            checks = _CHECK_GRAYS[(rows // _CHECK_SIZE + columns // _CHECK_SIZE) % 2, None]
            rgb = checks + self._alpha[..., None] * (to_unit(rgb) - checks)
        if rgb.shape[:2] != self.shape or rgb.dtype != np.uint8:
            rgb = from_unit(resized(rgb, self.shape), np.uint8)
        return np.repeat(rgb, 3 // rgb.shape[2], axis=2)
