"""Finds which object shows at each pixel, from a draft in which every object's color is its number."""

from __future__ import annotations

from functools import cached_property, partial
from typing import Any

import numpy as np
from pikepdf import Dictionary, Name, Stream

from ..numerics.arrays import Array
from ..numerics.color_table import packed
from . import images
from .objects import Page, PageObject
from .plan import Plan
from .rewriting import Names, Rewriter
from .standards import Standard
from .streams import Versions

BARE, UNKNOWN = 0, -1  # the objects count from 1
_WHITE, _STRIDE = 0xFFFFFF, 0x9E3779  # the numbers' colors are scattered, so that a blend of two is hardly ever a third
_KEPT_SETTINGS = ("/LW", "/LC", "/LJ", "/ML", "/D", "/Font")
_LEAST_ALPHA = 0.5  # of a fill, for it to hide what is under it


def numbers_in(pixels: Array, page: Page) -> Array:
    """Returns the (H, W) numbers in a rendering of the page's numbered draft that has no soft edges."""
    numbers = (packed(pixels).reshape(pixels.shape[:2]) - _WHITE) * pow(_STRIDE, -1, _WHITE + 1) & _WHITE
    return np.where(numbers <= len(page.objects), numbers, UNKNOWN).astype(np.int32)


class Numberer(Rewriter):
    """Paints each object of these pages in the color of its number, and either opaque or not at all."""

    def __init__(self, pages: list[Page], versions: Versions, plan: Plan) -> None:
        super().__init__(versions, plan, Standard(versions.pdf), {})
        self._numbers = {item: number for page in pages for number, item in enumerate(page.objects, 1)}

    def value(self, item: PageObject) -> tuple[float, ...]:
        return tuple(level / 255 for level in self._color(item)) if item in self._numbers else super().value(item)

    def keeps_gray(self, item: PageObject) -> bool:
        return item not in self._numbers

    def image(self, item: PageObject) -> Any:
        if item not in self._numbers:
            return item.resource.stream
        plain = images.new(self._versions.pdf, np.frombuffer(self._color(item), np.uint8).reshape(1, 1, 3))
        for key in ("/SMask", "/Mask"):
            if isinstance(mask := item.resource.stream.get(key), Stream):
                plain[key] = mask
        return plain

    def shading(self, item: PageObject) -> Any:
        shading = item.resource
        if item not in self._numbers:
            return shading.dictionary
        plain = partial(shading.changes, lambda colors: np.tile(self.value(item), (len(colors), 1)), {}, True)
        return self._versions.of(shading.dictionary, item, plain)

    def resources(self, old: Any, names: Names, keeps_all: bool = False) -> Dictionary:
        new = super().resources(old, names, keeps_all)
        if "/DefaultRGB" in new.get("/ColorSpace", {}):
            del new.ColorSpace["/DefaultRGB"]
        if isinstance(states := new.get("/ExtGState"), Dictionary):
            new.ExtGState = Dictionary(
                {name: self._opaque(one) for name, one in states.items() if isinstance(one, Dictionary)}
            )
        return new

    def group(self, owner: Any, is_mask: bool = False, is_needed: bool = False) -> dict[str, Any]:
        return {}

    def _color(self, item: PageObject) -> bytes:
        return ((_WHITE + self._numbers[item] * _STRIDE) & _WHITE).to_bytes(3, "little")

    def _opaque(self, state: Any) -> Dictionary:
        kept = {key: state[key] for key in _KEPT_SETTINGS if key in state}
        for key, least in (("/ca", _LEAST_ALPHA), ("/CA", 0.01)):
            if key in state:
                kept[key] = int(float(state[key]) >= least)
        if (mask := state.get("/SMask")) is not None:  # what fades, as a shadow or a glow does, hides nothing
            kept["/SMask"] = self._empty_mask if isinstance(mask, Dictionary) else mask
        return Dictionary(kept)

    @cached_property
    def _empty_mask(self) -> Dictionary:
        group = Dictionary(S=Name.Transparency, CS=Name.DeviceGray)
        nothing = Stream(self._versions.pdf, b"", Subtype=Name.Form, BBox=[0, 0, 1, 1], Group=group)
        return Dictionary(S=Name.Alpha, G=nothing)
