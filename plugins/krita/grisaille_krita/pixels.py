"""A rectangle of Krita's pixels as a source for the worker, and the way back for its results."""

from __future__ import annotations

import zlib
from typing import Any, Callable

from grisaille.bridge.engine import Engine
from grisaille.bridge.layers import Arriving, blend, strips
from grisaille.bridge.protocol import Layout
from grisaille.bridge.steps import Steps, part

from .color_space import ColorSpace


def frame_of(node: Any, time: int) -> Callable[..., Any]:
    """A reader of the keyframe at this time."""
    return lambda *area: node.pixelDataAtTime(*area, time)


class Pixels:
    def __init__(self, reader: Callable[..., Any], bounds: Any, space: ColorSpace, selection: Any) -> None:
        """`reader` takes a left, top, width and height."""
        self._reader, self._bounds, self._space, self._selection = reader, bounds, space, selection
        self.width, self.height = bounds.width(), bounds.height()
        self.has_selection = selection is not None
        self.layout = space.for_worker.layout

    def read(self, top: int, rows: int) -> bytes:
        return self._as(self._space.for_worker, top, rows)

    def read_selection(self, top: int, rows: int) -> bytes:
        return bytes(self._selection.pixelData(*self._strip(top, rows)))

    def layout_for(self, target: Any, output: str) -> Layout:
        """Returns how the worker is to give the results that go into this layer."""
        space = ColorSpace.of(target)
        return space.black_ink_layout if space.model == "CMYKA" and output == "gray" else self.layout

    def write(self, target: Any, results: Arriving, layout: Layout, blender: Engine | None = None) -> Steps[None]:
        """Puts the worker's results into a layer. With a blender, these pixels stay where nothing is selected.

        Krita cannot undo setPixelData, so the layer must not be in the user's document yet.
        """
        space = ColorSpace.of(target)
        for done, ((top, rows), arriving) in enumerate(zip(strips(self), results), 1):
            progress, result = done / len(results), (yield from arriving)
            pixels = result if layout.black_ink else self._space.for_worker.convert(result, self.width, rows, space)
            if blender is not None and self.has_selection:
                before, selection = self._as(space, top, rows), self.read_selection(top, rows)
                pixels = yield from part(blend(blender, space.dtype, before, pixels, selection), progress, progress)
            target.setPixelData(pixels, *self._strip(top, rows))
            yield progress

    def copy_to(self, target: Any) -> None:
        for top, rows in strips(self):
            target.setPixelData(self._as(ColorSpace.of(target), top, rows), *self._strip(top, rows))

    def erase_in(self, target: Any) -> None:
        pixel_size = target.pixelData(0, 0, 1, 1).size()
        for top, rows in strips(self):
            target.setPixelData(bytes(pixel_size * self.width * rows), *self._strip(top, rows))

    def checksum(self) -> int:
        total = 1
        for strip in strips(self) if self.width > 0 else ():
            total = zlib.adler32(self._reader(*self._strip(*strip)), total)
        return total

    def equals(self, reader: Callable[..., Any]) -> bool:
        areas = (self._strip(*strip) for strip in strips(self))
        return all(self._reader(*area) == reader(*area) for area in areas)

    def _as(self, space: ColorSpace, top: int, rows: int) -> bytes:
        return self._space.convert(bytes(self._reader(*self._strip(top, rows))), self.width, rows, space)

    def _strip(self, top: int, rows: int) -> tuple[int, int, int, int]:
        return self._bounds.x(), self._bounds.y() + top, self.width, rows
