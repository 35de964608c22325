"""Runs the methods: learns their mappings, and converts pictures with them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from importlib import import_module
from typing import Any

import numpy as np

from ..catalog import Method
from ..catalog.parameters import Settings
from ..color import srgb
from ..core import stored_mapping
from ..core.mapping import Mapping
from ..core.stored_mapping import StoredMapping
from ..numerics import blas, progress
from ..numerics.arrays import Array
from ..numerics.nearest_fill import with_holes_filled
from ..numerics.picture import Picture
from . import global_approximation
from .interface import Algorithm, Formula, Learning, Sample

_APPROXIMATED_SIDE = 640


def ordinary() -> Mapping:
    """Returns the mapping to plain lightness."""
    return Mapping(srgb.ordinary_gray, keeps_neutrals=True)


def _algorithm(method: Method) -> Algorithm[Any]:
    """Imports and returns the method's algorithm. A command imports only the method that it uses."""
    algorithm: Algorithm[Any] = import_module(f".{method.id}", __package__).ALGORITHM
    return algorithm


def load(method: Method) -> None:
    """Imports now what the method would import when first used."""
    for library in _algorithm(method).late_imports:
        import_module(library)


class Learner:
    """Learns one mapping from any number of pictures, in bounded memory."""

    def __init__(self, method: Method, settings: Settings) -> None:
        self._method, self._source, self._settings = method, _algorithm(method).mapping, settings
        self._sample: Sample | None = None
        self._pictures = 0

    def add(self, picture: Picture) -> None:
        self._pictures += 1
        if isinstance(self._source, Learning) and picture.visible is not None:
            sample = self._source.sample(picture.visible, self._settings)
            self._sample = sample if self._sample is None else self._sample.merged(sample)

    def serves(self, settings: Settings) -> bool:
        """Whether what was sampled is what these settings would sample."""
        names = self._source.sampling_parameters if isinstance(self._source, Learning) else ()
        return all(settings[name] == self._settings[name] for name in names)

    def mapping(self, settings: Settings | None = None) -> Mapping:
        return _steered(self._method, self.fitted(settings), settings or self._settings)

    def fitted(self, settings: Settings | None = None) -> Mapping:
        """Returns the mapping before the user's hue sliders and pins."""
        if not self._pictures:
            raise ValueError("a mapping needs at least one image to learn from, and none was given")
        if isinstance(self._source, Formula):
            return self._source.mapping(settings or self._settings)
        if self._source is None or self._sample is None:
            return ordinary()
        with blas.one_thread():
            return self._source.fit(self._sample, settings or self._settings)


class Converter:
    """Converts one picture, any number of times. It keeps its samples, so moving a slider only fits again."""

    def __init__(
        self, picture: Picture, reduction: float = 1, others: Sequence[Picture] = (), is_shared: bool = False
    ) -> None:
        """Keeps the picture to convert. With a `reduction`, it stands in for one that many times as wide.

        A mapping learns from the `others` too. If it `is_shared`, even a spatial method that learns must give one.
        """
        self.picture, self._reduction, self._is_shared = picture, reduction, is_shared
        self._pictures = [picture, *others]
        self._learners: dict[str, Learner] = {}
        self._looks: dict[str, StoredMapping | None] = {}  # None where a fresh fit gives the same

    def maps(self, method: Method, settings: Settings) -> bool:
        return method.has_mapping(settings) or (self._is_shared and method.learns_from_picture)

    def mapping(self, method: Method, settings: Settings, look: str = "") -> Mapping:
        """Returns the mapping for the picture. A `look`, from the method of that name, takes the place of the fit."""
        fitted = self._fitted(method, settings)
        if look and look not in self._looks:
            kept = StoredMapping(look)
            self._looks[look] = None if kept.stands_for(fitted) else kept
        if stored := self._looks.get(look):
            fitted = fitted.with_function(stored.gray)
        return _steered(method, fitted, settings)

    def look(self, method: Method, settings: Settings) -> str:
        """Returns the fit as text, or nothing if there is none to keep."""
        if not (method.learns_from_picture and self.maps(method, settings)):
            return ""
        return stored_mapping.encode(self._fitted(method, settings), self._pictures)

    def _fitted(self, method: Method, settings: Settings) -> Mapping:
        if not method.has_mapping(settings):
            return global_approximation.mapping(
                [(copy, self._spatial(copy, method, settings)) for copy in self._reduced_copies]
            )
        settings = _for_reduced(method, settings, self._reduction)
        learner = self._learners.get(method.id)
        if learner is None or not learner.serves(settings):
            learner = Learner(method, settings)
            for picture in self._pictures:
                learner.add(picture)
            self._learners[method.id] = learner
        return learner.fitted(settings)

    def gray_and_mapping(self, method: Method, settings: Settings) -> tuple[Array, Mapping | None]:
        """Returns the gray, with the mapping that gave it if there is one."""
        if not self.maps(method, settings):
            return self.gray(method, settings), None
        with progress.stage(0, 0.3):
            mapping = self.mapping(method, settings)
        with progress.stage(0.3, 1):
            return mapping.apply_to_pixels(self.picture.pixels), mapping

    def gray(self, method: Method, settings: Settings) -> Array:
        return self.draft(self.picture, method, settings)

    def draft(self, copy: Picture, method: Method, settings: Settings, factor: float | None = None) -> Array:
        """The gray of a reduced copy, as near as that can come to the reduced gray of the picture itself.

        The `factor` is how much it was reduced, if it is not a copy of the whole.
        """
        if not self.maps(method, settings):
            return self._spatial(copy, method, settings, factor)
        with progress.stage(0, 0.3):
            mapping = self.mapping(method, settings)
        with progress.stage(0.3, 1):
            return mapping.apply_to_pixels(copy.pixels)

    @cached_property
    def _reduced_copies(self) -> list[Picture]:
        from ..numerics.resize import reduced

        side = round(_APPROXIMATED_SIDE / len(self._pictures) ** 0.25)
        return [reduced(picture, (side, side)) for picture in self._pictures]

    def _spatial(self, copy: Picture, method: Method, settings: Settings, factor: float | None = None) -> Array:
        factor = factor or max(self.picture.shape) / max(copy.shape)
        settings = _for_reduced(method, settings, self._reduction * factor)
        if method.has_mapping(settings):  # all that was spatial is too fine for this copy
            return self.mapping(method, settings).apply_to_pixels(copy.pixels)
        return _spatial_gray(copy, method, settings)


def _steered(method: Method, fitted: Mapping, settings: Settings) -> Mapping:
    source = _algorithm(method).mapping
    return source.steer(fitted, settings) if isinstance(source, Learning) and source.steer else fitted


def _for_reduced(method: Method, settings: Settings, factor: float) -> Settings:
    scale = _algorithm(method).for_reduced
    return scale(settings, factor) if scale and factor != 1 else settings


def _spatial_gray(picture: Picture, method: Method, settings: Settings) -> Array:
    convert, visible = _algorithm(method).spatial, picture.visible
    assert convert is not None
    if visible is not None and visible.shape == picture.shape:
        return convert(with_holes_filled(visible), settings)
    with progress.stage(0, 0):
        gray: Array = ordinary().apply_to_pixels(picture.pixels)
    if visible is not None:
        gray[picture.visible_box or np.s_[:]] = convert(with_holes_filled(visible), settings)
    return gray
