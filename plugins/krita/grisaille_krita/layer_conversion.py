"""One layer that is being converted, and the gray layer that is built for it."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from grisaille.bridge.engine import GrisailleError
from grisaille.bridge.layers import RemoteLayer
from grisaille.bridge.recipe import Recipe
from grisaille.bridge.steps import Steps, part

from . import nodes
from .color_space import ColorSpace
from .history import Change
from .pixels import Pixels, frame_of
from .snapshot import Snapshot


class LayerConversion:
    def __init__(self, node: Any, snapshot: Snapshot, selection: Any, has_all_frames: bool) -> None:
        self.node, self._snapshot, self._selection = node, snapshot, selection
        self._twin, self._time = snapshot.twin(node), snapshot.document.currentTime()
        self._is_paint_layer = node.type() == "paintlayer"
        self._is_baked = self._is_paint_layer and nodes.has_live_filter(node)
        self._keyframes = nodes.keyframes(snapshot.document, self._twin) if self._is_paint_layer else []
        current = max((time for time in self._keyframes if time <= self._time), default=self._time)
        self._others = [time for time in self._keyframes if time != current]
        self._has_all_frames = has_all_frames
        self.shows_through = nodes.blends(node) or bool(nodes.masks(node))
        self._kept_masks = self._set_masks_aside() if self._is_baked else []
        self.result: Any = None

    @cached_property
    def now(self) -> Pixels:
        self._snapshot.go_to(self._time)
        return self._pixels()

    def convert(self, shown: RemoteLayer, recipe: Recipe, with_look: bool) -> Steps[None]:
        self._snapshot.go_to(self._time)
        self.result = self._blank()
        others = self._others if self._has_all_frames or self._is_baked else []
        for done, time in enumerate([*others, self._time]):  # the current one last, in case another is its clone
            start, length = done / (len(others) + 1), 1 / (len(others) + 1)
            self._snapshot.go_to(time)
            pixels = self.now if time == self._time else self._pixels()
            if pixels.width <= 0:
                continue
            if time != self._time and not self._has_all_frames:
                pixels.copy_to(self.result)
                continue
            own, like = (shown, None) if pixels is shown.source else (RemoteLayer(shown.engine, pixels), shown)
            layout, middle = pixels.layout_for(self.result, recipe.output), start + 0.7 * length
            results = yield from part(own.stream(recipe, layout, like=like, with_look=with_look), start, middle)
            yield from part(pixels.write(self.result, results, layout, shown.engine), middle, start + length)
            self.shows_through |= own.is_translucent
            if own is not shown:
                own.close()

    def add_copy(self, change: Change, recipe: Recipe) -> Any:
        self.result.setName(recipe.layer_name(self.node.name()))
        self.result.setLocked(False)
        added = change.add(self.result, self.node.parentNode(), self.node)
        if self.shows_through and self.node.visible():
            change.hide(self.node, behind=added)
        return added

    def require_unchanged(self, document: Any) -> None:
        """The user can paint on while the worker computes, and no stroke may be lost."""
        pairs = [(self.node, self._twin), *zip(nodes.children(self.node), nodes.children(self._twin))]
        is_alike = (
            len(nodes.children(self.node)) == len(nodes.children(self._twin))
            and ColorSpace.of(self.node) == ColorSpace.of(self._twin)
            and (not self._is_paint_layer or nodes.keyframes(document, self.node) == self._keyframes)
        )
        if not is_alike or not all(self._hold_the_same(*pair, document.bounds()) for pair in pairs):
            raise GrisailleError(f"“{self.node.name()}” changed while it was being converted: apply the filter again.")

    def _hold_the_same(self, node: Any, twin: Any, canvas: Any) -> bool:
        if node is self.node and self._keyframes:
            readers = [(frame_of(node, time), frame_of(twin, time)) for time in self._keyframes]
        elif node is self.node and not self._is_paint_layer:
            readers = [(node.projectionPixelData, twin.projectionPixelData)]
        else:
            readers = [(node.pixelData, twin.pixelData)]
        area, space = canvas.united(node.bounds()), ColorSpace.of(self._twin)
        return all(Pixels(first, area, space, None).equals(second) for first, second in readers)

    def _set_masks_aside(self) -> list[str]:
        """Transparency masks can stay masks, unless a transform mask moves the pixels out from under them."""
        masks = nodes.masks(self._twin)
        if any(mask.type() == "transformmask" for mask in masks):
            return []
        kept = [mask for mask in masks if mask.type() == "transparencymask"]
        for mask in kept:
            mask.setVisible(False)
        if kept:
            self._snapshot.refresh()
        return [nodes.identity(mask) for mask in kept]

    def _pixels(self) -> Pixels:
        twin, bounds = self._twin, self._twin.bounds()
        if self._is_paint_layer and not self._is_baked:
            return Pixels(twin.pixelData, bounds, ColorSpace.of(twin), self._selection)
        if nodes.masks(twin):  # a blur or a transform reaches past the layer's own bounds
            bounds = bounds.united(self._snapshot.document.bounds())
        return Pixels(twin.projectionPixelData, bounds, ColorSpace.of(twin), self._selection)

    def _blank(self) -> Any:
        if not self._is_paint_layer:
            result = self._snapshot.document.createNode(self.node.name(), "paintlayer")
            nodes.copy_appearance(self._twin, result)
            return result
        result = self._twin.duplicate()  # with its masks, its properties and its other frames
        for mask, original in zip(nodes.children(result), nodes.children(self._twin)):
            if self._is_baked and mask.type() != "selectionmask":  # the others stay, switched off
                mask.setVisible(nodes.identity(original) in self._kept_masks)
        return result
