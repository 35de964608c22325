"""Draws the views of a preview."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from PIL import Image, ImageFilter

from ..bridge.protocol import Display
from ..bridge.recipe import Recipe
from ..catalog import LEVELS
from ..core.mapping import Mapping
from ..finishing import Finish
from ..finishing.quantizing import posterized
from ..methods import runner
from ..numerics import progress
from ..numerics.arrays import Array, from_unit, to_unit, with_depth
from ..numerics.color_table import few_colors
from ..numerics.picture import Picture
from ..numerics.resize import resized, resized_bytes
from ..quality import lost_contrast
from .layer import Layer

_FIRST_SAMPLES = 3  # across each pixel of the first frame
_MOST_GRAIN = 10 / 255  # between samples; a quarter of it stays in their mean
_DRAFT_COLORS = 1 << 15
_SQUINT = 1 / 90  # of the longer side
_CHECK_SIZE = 8
_CHECK_GRAYS = np.array([0.87, 0.97], np.float32)  # paler than the editors', since gray lines vanish on those


@dataclass(frozen=True)
class Window:
    """The region, the size and the box of a `Viewport`."""

    region: list[int]
    size: list[int]
    box: list[int]

    @property
    def shape(self) -> tuple[int, int]:
        """That at which the region is worked on. Enlarging comes last."""
        return min(self.size[1], self.region[3]), min(self.size[0], self.region[2])

    def step(self, samples: int) -> int:
        """That leaves about so many pixels across each one of the shape. An odd one samples a dither fairly."""
        return (min(self.region[3] // self.shape[0], self.region[2] // self.shape[1]) // samples) | 1

    def crop(self, values: Array, step: int = 1) -> Array:
        left, top, width, height = self.region
        return values[top + step // 2 : top + height : step, left + step // 2 : left + width : step]

    def picked(self, values: Array) -> Array:
        """One of the region's pixels for each of the shape."""
        values = self.crop(values)
        for axis, size in enumerate(self.shape):
            places = (2 * np.arange(size) + 1) * values.shape[axis] // (2 * size)
            values = values.take(places, axis) if axis else values[places]  # take would first copy the whole crop
        return values

    def enlarged(self, values: Array) -> Array:
        """To the size, within the box. From 200% on, each pixel shows as a square."""
        if values.dtype == np.uint8 and self.region[2] < self.size[0] < 2 * self.region[2]:
            smooth = Image.fromarray(np.repeat(values, 3 // values.shape[2], axis=2))
            return np.array(smooth.resize((self.size[0], self.size[1]), Image.Resampling.BICUBIC))[
                : self.box[1], : self.box[0]
            ]
        for axis, size, box in ((0, self.size[1], self.box[1]), (1, self.size[0], self.box[0])):
            if values.shape[axis] != min(size, box):
                values = values.take((2 * np.arange(min(size, box)) + 1) * values.shape[axis] // (2 * size), axis)
        return values


class Views:
    """For one layer in one window. Whatever does not depend on the settings is made once, when first needed."""

    def __init__(self, layer: Layer, window: Window, is_rough: bool) -> None:
        """Rough views skip pixels, so that the cost of a zoom or a pan does not grow with the picture."""
        self.window, self.is_rough = window, is_rough
        self._layer, self._step = layer, window.step(1) if is_rough else 1
        self._is_picked = is_rough and window.shape != (window.region[3], window.region[2])
        self._last: tuple[Array, Array] | None = None  # a full-size gray, and what the window shows of it
        self._drafts = 0

    def draw(
        self, views: list[str], recipe: Recipe, is_exact: bool, is_first: bool, display: Display
    ) -> tuple[list[Array], bool]:
        """Returns the frames, and whether they are exact."""
        finish = Finish.of(recipe.settings)
        if display.squints:  # the eye blurs first, and then sorts what it sees into values
            recipe = replace(recipe, settings={**recipe.settings, LEVELS.name: 0})
        is_local = self._layer.converter.maps(recipe.method, recipe.settings) or not recipe.method.learns_from_picture
        is_exact |= is_first and not (is_local and self._can_be_sampled())
        full = self._layer.gray(recipe) if is_exact else self._layer.known_gray(recipe)
        with progress.stage(float(is_exact), float(is_exact)):
            if full is not None:
                gray = self._reduced_gray(full)
            else:
                gray = self._sampled(recipe) if is_first else self._draft(recipe)
                if (finish.white_paper or finish.levels) and not display.squints:  # else the colors can wait
                    gray = finish.for_draft().gray(Picture(self._colors), gray, None)
            if display.squints:
                gray = np.asarray(Image.fromarray(gray).filter(ImageFilter.GaussianBlur(max(gray.shape) * _SQUINT)))
                gray = posterized(gray, finish.levels) if finish.levels else gray
            frames = [self._view(view, gray, full, recipe.output, display.tone_curve) for view in views]
        return frames, full is not None and not self._is_picked

    def prepare_drafts(self) -> None:
        """Reduces the colors now, so that the first move of a slider need not."""
        _, self._drafts = self._few_colors, 1

    def _view(self, view: str, gray: Array, full: Array | None, output: str, curve: Sequence[int]) -> Array:
        if view == "original":
            return self._shown(self._colors)
        if view == "ordinary":
            return self._shown(runner.ordinary().apply_to_pixels(self._colors))
        if view == "lost":
            return self._shown(gray, self._finder.find(gray, full).marks)
        result = Finish(in_color=True).output(self._colors, gray) if output == "color" else gray
        return self._shown(_through(curve, result) if curve else result)

    def _can_be_sampled(self) -> bool:
        """Whether that saves work, and the picture is not so grainy that a few pixels tell little of their area."""
        step = self.window.step(_FIRST_SAMPLES)
        rows = to_unit(self.window.crop(self._layer.pixels, step)[::32, :, :3])
        return step > 1 and np.abs(np.diff(rows, axis=1)).mean() < _MOST_GRAIN

    def _sampled(self, recipe: Recipe) -> Array:
        """Converting before reducing is right even for a dither, whose mixed colors are not in the picture."""
        step, mapping = self.window.step(_FIRST_SAMPLES), self._layer.mapping(recipe)
        weight = None if self._weight is None else self.window.crop(self._weight, step)
        sample = Picture(self.window.crop(self._layer.pixels, step), weight)
        if mapping is None:
            gray = self._layer.converter.draft(sample, recipe.method, recipe.settings, step)
        else:
            gray = mapping.apply_to_pixels(sample.pixels)
        return resized_bytes(gray, self.window.shape, weight)

    def _draft(self, recipe: Recipe) -> Array:
        mapping = self._layer.mapping(recipe)
        if mapping is not None:
            return self._mapped(mapping)
        # A reduced copy is far from a spatial method's result, but tells well how that result changes.
        before, change = self._layer.change_since_last(recipe)
        left, top, width, height = self.window.region
        rows, columns = (
            (start + (np.arange(count) + 0.5) * length / count) * small // whole
            for start, length, count, small, whole in zip(
                (top, left), (height, width), self.window.shape, change.shape, before.shape, strict=True
            )
        )
        change = change[rows.astype(np.intp)][:, columns.astype(np.intp)]
        return from_unit(to_unit(self._reduced_gray(before)) + change, np.uint8)

    def _mapped(self, mapping: Mapping) -> Array:
        """A window that is drawn again has a moving slider, and a photo's near-equal colors then share one result."""
        self._drafts += 1
        if self._drafts == 1:
            return mapping.apply_to_pixels(self._colors)
        colors, places = self._few_colors
        return mapping.apply_to_pixels(colors[None])[0].take(places)

    @cached_property
    def _few_colors(self) -> tuple[Array, Array]:
        return few_colors(self._colors, _DRAFT_COLORS)

    def _reduced_gray(self, full: Array) -> Array:
        if self._last is None or self._last[0] is not full:
            self._last = full, self._reduced(full, min(self._step, self.window.step(_FIRST_SAMPLES)))
        return self._last[1]

    def _reduced(self, values: Array, step: int) -> Array:
        weight = None if self._weight is None else self.window.crop(self._weight, step)
        return resized_bytes(self.window.crop(values, step), self.window.shape, weight)

    @property
    def _weight(self) -> Array | None:
        return None if self._layer.whole.is_uniform else self._layer.whole.weight

    @cached_property
    def _colors(self) -> Array:
        if self._is_picked:
            return np.ascontiguousarray(with_depth(self.window.picked(self._layer.pixels), np.uint8)[..., :3])
        return np.ascontiguousarray(self._reduced(self._layer.pixels, self._step)[..., :3])

    @cached_property
    def _alpha(self) -> Array | None:
        alpha = self._layer.whole.weight
        if alpha is None or self._layer.is_opaque:
            return None
        return resized(self.window.crop(alpha, self._step), self.window.shape)

    @cached_property
    def _selection(self) -> Array | None:
        selection = self._layer.selection
        return None if selection is None else resized(self.window.crop(selection, self._step), self.window.shape)

    @cached_property
    def _finder(self) -> lost_contrast.Finder:
        weights = [weight for weight in (self._alpha, self._selection) if weight is not None]
        seen = Picture(self._colors, np.prod(weights, axis=0) if weights else None)
        return lost_contrast.Finder(self._layer.converter.picture, seen)

    def _shown(self, values: Array, marks: Array | None = None) -> Array:
        """Gray or color as the canvas would show it: only where selected, and over checks where transparent."""
        rgb = values.reshape(*values.shape[:2], -1)
        if self._selection is not None:
            original = to_unit(self._colors)
            rgb = from_unit(original + self._selection[..., None] * (to_unit(rgb) - original), np.uint8)
        rgb = self.window.enlarged(rgb)
        if self._alpha is not None:
            rows, columns = np.ogrid[: len(rgb), : rgb.shape[1]]
            checks = _CHECK_GRAYS[(rows // _CHECK_SIZE + columns // _CHECK_SIZE) % 2, None]
            rgb = from_unit(checks + self.window.enlarged(self._alpha)[..., None] * (to_unit(rgb) - checks), np.uint8)
        rgb = np.repeat(rgb, 3 // rgb.shape[2], axis=2)
        if marks is not None:
            rgb[self.window.enlarged(marks)] = lost_contrast.MARK
        return rgb


def _through(curve: Sequence[int], values: Array) -> Array:
    """Returns 8-bit gray or RGB through a `Display`'s tone curve, as RGB."""
    stops, planes = np.reshape(curve, (-1, 3)).T, np.atleast_3d(values)
    tables = np.rint([np.interp(np.arange(256), np.linspace(0, 255, len(one)), one) for one in stops]).astype(np.uint8)
    return np.dstack([table.take(planes[..., place % planes.shape[2]]) for place, table in enumerate(tables)])
