"""A Krita layer as a source of pixels, and as the place for the result."""

from __future__ import annotations

import zlib
from typing import Any

from grisaille.bridge.engine import Engine, GrisailleError
from grisaille.bridge.layers import blend, strips
from grisaille.bridge.steps import Steps, part

from .color_space import ColorSpace


class Layer:
    def __init__(self, document: Any, node: Any) -> None:
        """Raises, with what to do about it, if there is nothing to convert."""
        if document is None:
            raise GrisailleError("No document is open: open a picture first.")
        self._document, self._node = document, node
        self._require_open()
        if node is None or not node.type().endswith("layer"):
            raise GrisailleError("No layer is selected: click a layer, not a mask, in the Layers docker.")
        self.name: str = node.name()
        self._require_in_document()
        if node.type() == "grouplayer" and getattr(node, "passThroughMode", bool)():
            raise GrisailleError(f"“{self.name}” is a pass-through group, which has no pixels: switch that off first.")
        document.waitForDone()
        self._bounds = node.bounds()
        if self._bounds.isEmpty():
            raise GrisailleError(f"“{self.name}” is empty: choose a layer that has something on it.")
        self.width, self.height = self._bounds.width(), self._bounds.height()
        self._selection = self._own_copy_of_selection()
        self.has_selection = self._selection is not None
        self._is_paint_layer = node.type() == "paintlayer"
        self._space = ColorSpace.of(node)
        self.layout = self._space.for_worker.layout
        self._time = document.currentTime()
        self._checksums: dict[int, int] = {}

    def require_replaceable(self) -> None:
        if not self._is_paint_layer:
            raise GrisailleError(
                f"“{self.name}” is not a paint layer, so it cannot be replaced: add a new layer instead."
            )
        node = self._node
        while node is not None:
            if node.locked():
                raise GrisailleError(f"“{node.name()}” is locked: unlock it, or add a new layer instead.")
            node = node.parentNode()

    def read(self, top: int, rows: int) -> bytes:
        stored = self._stored(top, rows)
        self._checksums[top] = zlib.crc32(stored)
        return self._space.convert(stored, self.width, rows, self._space.for_worker)

    def read_selection(self, top: int, rows: int) -> bytes:
        return bytes(self._selection.pixelData(*self._strip(top, rows)))

    def prepare(self, engine: Engine, results: list[bytes]) -> Steps[None]:
        """Turns the worker's results, in place, into what the new layer will store."""
        space = self._space if self._is_paint_layer else ColorSpace.of(self._document)
        for place, (top, rows) in enumerate(strips(self)):
            self._require_open()
            results[place] = self._space.for_worker.convert(results[place], self.width, rows, space)
            progress = (place + 1) / len(results)
            if self.has_selection:  # setPixelData ignores it
                before = self._space.convert(self._stored(top, rows), self.width, rows, space)
                blending = blend(engine, space.dtype, before, results[place], self.read_selection(top, rows))
                results[place] = yield from part(blending, progress, progress)
            yield progress

    def commit(self, results: list[bytes], name: str | None) -> Any:
        """Adds the result above the layer under a new name, or without one puts it in the layer's place.

        Krita cannot undo setPixelData, so the pixels go into a node that is not yet in the document.
        """
        self._require_open()
        self._require_in_document()
        self._require_unchanged(is_replaced=name is None)
        if self._is_paint_layer:
            result = self._node.duplicate()  # with its masks, its properties and its other frames
        else:
            result = self._document.createNode(self.name, "paintlayer")
            result.setOpacity(self._node.opacity())
            result.setBlendingMode(self._node.blendingMode())
            result.setInheritAlpha(self._node.inheritAlpha())
        for (top, rows), pixels in zip(strips(self), results):
            result.setPixelData(pixels, *self._strip(top, rows))
        if name is not None:
            result.setName(name)
            result.setLocked(False)
        parent = self._node.parentNode()
        parent.addChildNode(result, self._node)
        if name is None:
            self._node.remove()
        return result

    def _own_copy_of_selection(self) -> Any:
        selection = self._document.selection()
        if selection is None or selection.width() == 0:
            return None
        if not self._bounds.intersects(
            type(self._bounds)(selection.x(), selection.y(), selection.width(), selection.height())
        ):
            raise GrisailleError(f"The selection lies outside “{self.name}”: move it, or choose Select ▸ Deselect.")
        return selection.duplicate()

    def _strip(self, top: int, rows: int) -> tuple[int, int, int, int]:
        return self._bounds.x(), self._bounds.y() + top, self.width, rows

    def _stored(self, top: int, rows: int) -> bytes:
        self._require_open()
        if ColorSpace.of(self._node) != self._space:
            raise self._changed()
        read = self._node.pixelData if self._is_paint_layer else self._node.projectionPixelData
        return bytes(read(*self._strip(top, rows)))

    def _require_open(self) -> None:
        if self._document.rootNode() is None:
            raise GrisailleError("The document has been closed, so nothing was changed.")

    def _require_in_document(self) -> None:
        top = self._node
        while top.parentNode() is not None:
            top = top.parentNode()
        if top == self._node or top.uniqueId() != self._document.rootNode().uniqueId():
            raise GrisailleError(f"“{self.name}” is not one of this document's layers.")

    def _require_unchanged(self, is_replaced: bool) -> None:
        """The user can paint on while the worker computes, and no stroke may be lost."""
        self._document.waitForDone()
        if ColorSpace.of(self._node) != self._space or (
            self._node.animated() and self._document.currentTime() != self._time
        ):
            raise self._changed()
        if is_replaced:
            checksums = {top: zlib.crc32(self._stored(top, rows)) for top, rows in strips(self)}
            if self._node.bounds() != self._bounds or checksums != self._checksums:
                raise self._changed()

    def _changed(self) -> GrisailleError:
        return GrisailleError(f"“{self.name}” changed while it was being converted: apply the filter again.")
