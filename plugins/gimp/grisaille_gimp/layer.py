"""A GIMP layer as a source of sRGB pixels, and as the place for the result."""

from __future__ import annotations

from dataclasses import replace

from gi.repository import Babl, Gegl, Gimp

from grisaille.bridge.engine import GrisailleError
from grisaille.bridge.frames import Frame
from grisaille.bridge.layers import Recipe, Still, strips
from grisaille.bridge.protocol import Layout

_BABL_TYPES = {"u1": "u8", "u2": "u16", "f4": "float"}


def convertible(image: Gimp.Image, drawables: list[Gimp.Drawable], as_new_layer: bool) -> list[Layer]:
    """Those that the selection touches. Raises, with what to do about it, unless a filter can be applied to all."""
    if not image.is_valid() or not all(drawable.is_valid() for drawable in drawables):
        raise GrisailleError("The layer has been closed or deleted, so nothing was changed.")
    if image.get_base_type() == Gimp.ImageBaseType.INDEXED:
        raise GrisailleError("This image is indexed: choose Image ▸ Mode ▸ RGB first.")
    if image.get_base_type() == Gimp.ImageBaseType.GRAY:
        raise GrisailleError("This image is gray already: open the color original.")
    if not drawables:
        raise GrisailleError("No layer is selected: click one in the Layers dialog.")
    for drawable in drawables:
        problem = _problem(drawable, as_new_layer)
        if problem:
            raise GrisailleError(f"“{drawable.get_name()}” {problem}.")
    layers = [Layer(drawable) for drawable in drawables if drawable.mask_intersect()[0]]
    if not layers:
        raise GrisailleError("The selection lies outside the layer: move it, or choose Select ▸ None.")
    return layers


def _problem(drawable: Gimp.Drawable, as_new_layer: bool) -> str:
    if not drawable.is_layer():
        return "is a mask or a channel, which has no color: click the layer's own thumbnail"
    if drawable.is_group():
        return "is a layer group: select the layers inside it, or choose Layer ▸ New from Visible"
    if as_new_layer and drawable.is_floating_sel():
        return "is a floating selection: choose Layer ▸ To New Layer first"
    if not drawable.is_text_layer() and hasattr(drawable, "is_rasterized") and not drawable.is_rasterized():
        return "is a link or vector layer: choose Layer ▸ Rasterize first"  # new in GIMP 3.2
    item = drawable
    while item is not None and not as_new_layer:
        if item.get_lock_content():
            return f"has locked pixels: switch off “Lock pixels” for “{item.get_name()}” in the Layers dialog"
        item = item.get_parent()
    return ""


def babl_format(layout: Layout) -> str:
    """A format that names no color space is sRGB, whatever the image's profile."""
    channels = "".join(channel if channel == "A" else channel + "'" for channel in layout.channels)
    return f"{channels} {_BABL_TYPES[layout.dtype]}"


class Layer:
    def __init__(self, drawable: Gimp.Layer) -> None:
        self.drawable = drawable
        self.width, self.height = drawable.get_width(), drawable.get_height()
        self._image = drawable.get_image()
        self.has_selection = not Gimp.Selection.is_empty(self._image)
        self._buffer = drawable.get_buffer()
        self._format = Babl.get_name(drawable.get_format())
        self.layout = Layout(self._lossless_dtype(), "RGBA" if drawable.has_alpha() else "RGB")

    def read(self, top: int, rows: int) -> bytes:
        return self._buffer.get(self._strip(top, rows), 1, babl_format(self.layout), Gegl.AbyssPolicy.NONE)

    def read_selection(self, top: int, rows: int) -> bytes:
        return self._selection(top, self.width, rows, 1)

    def sketch(self, width: int, height: int) -> Still | None:
        """GIMP's own thumbnail, which it makes much faster than the layer can be read."""
        scale = min(width / self.width, height / self.height)
        if scale > 0.4:
            return None
        size = max(1, round(self.width * scale)), max(1, round(self.height * scale))
        data, width, height, channels = self.drawable.get_thumbnail_data(*size)
        selection = self._selection(0, width, height, scale) if self.has_selection else b""
        return Still(width, height, Layout("u1", "RGBA"[:channels]), data.get_data(), selection)

    def result_layout(self, recipe: Recipe) -> Layout:
        if recipe.output == "color":
            return self.layout
        return replace(self.layout, channels="YA" if self.drawable.has_alpha() else "Y")

    def stage(self, results: list[bytes], recipe: Recipe, as_new_layer: bool) -> Gimp.Layer:
        """Puts the result in the shadow buffer of the layer or of a copy. The image itself does not change yet."""
        target = self.drawable.copy() if as_new_layer else self.drawable
        shadow, given = target.get_shadow_buffer(), babl_format(self.result_layout(recipe))
        for (top, rows), pixels in zip(strips(self), results):
            strip, written = self._strip(top, rows), given
            if recipe.output == "gray" and self._format != babl_format(self.layout):
                # A gray goes through the layer's own gray format: converted channel by channel, R, G and B may differ.
                written = self._own_gray_format()
                scratch = Gegl.Buffer.new(written, 0, top, self.width, rows)
                scratch.set(strip, given, pixels)
                pixels = scratch.get(strip, 1, written, Gegl.AbyssPolicy.NONE)
            shadow.set(strip, written, pixels)
        shadow.flush()
        return target

    def commit(self, staged: Gimp.Layer, recipe: Recipe) -> None:
        if staged is not self.drawable:
            staged.set_name(recipe.layer_name(self.drawable.get_name()))
            self._image.insert_layer(staged, self.drawable.get_parent(), self._image.get_item_position(self.drawable))
            staged.set_lock_content(False)
        # merge_shadow applies the selection. It blends in floats, so only a lock keeps every bit of a deep alpha.
        needs_lock = self.layout.dtype == "f4" and staged.has_alpha() and not staged.get_lock_alpha()
        if needs_lock:
            staged.set_lock_alpha(True)
        staged.merge_shadow(True)
        if needs_lock:
            staged.set_lock_alpha(False)
        staged.free_shadow()
        staged.update(0, 0, self.width, self.height)

    def _lossless_dtype(self) -> str:
        if self._format in ("R'G'B' u8", "R'G'B'A u8"):
            return "u1"
        encoding = Babl.format_get_encoding(self.drawable.get_format())
        return "u2" if encoding.endswith(("u8", "u16")) else "f4"

    def _own_gray_format(self) -> str:
        own = self.drawable.get_format()
        encoding = Babl.format_get_encoding(own).replace("R'G'B'", "Y'").replace("R~G~B~", "Y~").replace("RGB", "Y")
        return Babl.get_name(Babl.format_with_space(encoding, Babl.format_get_space(own)))

    def _strip(self, top: int, rows: int) -> Gegl.Rectangle:
        return Gegl.Rectangle.new(0, top, self.width, rows)

    def _selection(self, top: int, width: int, rows: int, scale: float) -> bytes:
        """The selection covers the canvas; the layer may lie anywhere."""
        _, left, down = self.drawable.get_offsets()
        area = Gegl.Rectangle.new(round(left * scale), round(down * scale) + top, width, rows)
        return self._image.get_selection().get_buffer().get(area, scale, "Y u8", Gegl.AbyssPolicy.NONE)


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
