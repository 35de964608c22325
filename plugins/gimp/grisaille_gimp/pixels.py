"""A GIMP layer as a source of sRGB pixels, and as the place for the result."""

from __future__ import annotations

import copy
import zlib
from dataclasses import replace
from typing import Callable, Iterable

from gi.repository import Babl, Gegl, Gimp

from grisaille.bridge.frames import Frame
from grisaille.bridge.layers import strips
from grisaille.bridge.protocol import Layout
from grisaille.bridge.recipe import Recipe

_BABL_TYPES = {"u1": "u8", "u2": "u16", "f2": "half", "f4": "float"}


def babl_format(layout: Layout) -> str:
    """A format that names no color space is sRGB, whatever the image's profile."""
    curve = "" if layout.linear else "'"
    channels = "".join(channel if channel == "A" else channel + curve for channel in layout.channels)
    return f"{channels} {_BABL_TYPES[layout.dtype]}"


class Pixels:
    """What a layer stores, which is what lies under its mask and its live filters."""

    def __init__(self, layer: Gimp.Drawable, selected_in: Gimp.Image | None = None) -> None:
        image = selected_in or layer.get_image()
        self.width, self.height = layer.get_width(), layer.get_height()
        self.layout = _lossless_layout(layer)
        self.has_selection = not Gimp.Selection.is_empty(image)
        self._offsets = layer.get_offsets()[1:]
        self._corner = 0, 0
        self._buffer = layer.get_buffer()
        self._selection = image.get_selection().get_buffer()
        self._format = layer.get_format()

    def read(self, top: int, rows: int) -> bytes:
        return self._buffer.get(self._strip(top, rows), 1, babl_format(self.layout), Gegl.AbyssPolicy.NONE)

    def read_selection(self, top: int, rows: int) -> bytes:
        """The selection covers the canvas; the layer may lie anywhere."""
        left, down = self._offsets
        area = Gegl.Rectangle.new(left, down + top, self.width, rows)
        return self._selection.get(area, 1, "Y u8", Gegl.AbyssPolicy.NONE)

    def over(self, layer: Gimp.Layer) -> Pixels:
        """Returns what lies at this layer's place, whatever is selected."""
        moved, (_, left, top) = copy.copy(self), layer.get_offsets()
        moved.width, moved.height, moved.has_selection = layer.get_width(), layer.get_height(), False
        moved._corner = left - self._offsets[0], top - self._offsets[1]
        moved.layout = replace(self.layout, channels="RGBA")
        return moved

    def checksum(self) -> int:
        total = 1
        for top, rows in strips(self):
            total = _added(total, self._buffer, self._strip(top, rows))
        return total

    def result_layout(self, recipe: Recipe) -> Layout:
        if recipe.output == "color":
            return self.layout
        return replace(self.layout, channels="YA" if "A" in self.layout.channels else "Y")

    def write(self, results: Iterable[bytes], recipe: Recipe, open_buffer: Callable[[], Gegl.Buffer]) -> int:
        """Stores the results in a buffer of this layer's size and format, and returns its checksum.

        It is opened anew for each strip, since it would keep a copy of every tile in this process.
        """
        given, total = babl_format(self.result_layout(recipe)), 1
        is_foreign = Babl.get_name(self._format) != babl_format(self.layout)
        # A gray goes through the layer's own gray format: converted channel by channel, R, G and B may differ.
        written = self._own_gray_format() if is_foreign and recipe.output == "gray" else given
        for (top, rows), pixels in zip(strips(self), results):
            strip, buffer = self._strip(top, rows), open_buffer()
            if written != given:
                scratch = Gegl.Buffer.new(written, 0, top, self.width, rows)
                scratch.set(strip, given, pixels)
                pixels = scratch.get(strip, 1, written, Gegl.AbyssPolicy.NONE)
            buffer.set(strip, written, pixels)
            total = _added(total, buffer, strip)
            buffer.flush()
        return total

    def _own_gray_format(self) -> str:
        encoding = Babl.format_get_encoding(self._format)
        encoding = encoding.replace("R'G'B'", "Y'").replace("R~G~B~", "Y~").replace("RGB", "Y")
        return Babl.get_name(Babl.format_with_space(encoding, Babl.format_get_space(self._format)))

    def _strip(self, top: int, rows: int) -> Gegl.Rectangle:
        return Gegl.Rectangle.new(self._corner[0], self._corner[1] + top, self.width, rows)


def _added(checksum: int, buffer: Gegl.Buffer, strip: Gegl.Rectangle) -> int:
    return zlib.adler32(buffer.get(strip, 1, None, Gegl.AbyssPolicy.NONE), checksum)


def _lossless_layout(layer: Gimp.Layer) -> Layout:
    """The layer's own where the worker knows it, since converting takes longer than reading."""
    channels, own = "RGBA" if layer.has_alpha() else "RGB", layer.get_format()
    for dtype in _BABL_TYPES:
        for layout in (Layout(dtype, channels), Layout(dtype, channels, linear=True)):
            if babl_format(layout) == Babl.get_name(own):
                return layout
    return Layout("u2" if Babl.format_get_encoding(own).endswith(("u8", "u16")) else "f4", channels)


def image_of(frame: Frame) -> Gimp.Image:
    image = Gimp.Image.new(frame.width, frame.height, Gimp.ImageBaseType.RGB)
    drawable = Gimp.Layer.new(
        image, "Comparison", frame.width, frame.height, Gimp.ImageType.RGB_IMAGE, 100, Gimp.LayerMode.NORMAL
    )
    image.insert_layer(drawable, None, 0)
    buffer = drawable.get_buffer()
    buffer.set(buffer.get_extent(), "R'G'B' u8", frame.rgb)
    buffer.flush()
    return image
