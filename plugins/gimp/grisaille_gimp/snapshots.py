"""How an image or some of its layers look, as pixels. The work is done in copies, which no undo history sees."""

from __future__ import annotations

from contextlib import ExitStack

from gi.repository import Gimp

from grisaille.bridge.engine import GrisailleError

from . import layer_tree
from .edits import bake
from .pixels import Pixels


class Snapshots(ExitStack):
    """The pixels can be read until this is closed."""

    def __init__(self, image: Gimp.Image) -> None:
        super().__init__()
        self._image = image
        self._for_baking: Gimp.Image | None = None

    def canvas(self) -> Pixels:
        image = self._image
        # The image itself is faster than a copy, since GIMP has composed it for the screen already.
        if any(channel.get_visible() for channel in image.get_channels()):
            image = self.copy()
        return self._visible(image)

    def together(self, layers: list[Gimp.Layer], covered: list[tuple[Gimp.Layer, Gimp.Layer]]) -> Pixels:
        """These layers without the others. Those that are `covered` by a gray copy show in its place."""
        copy = self.copy()
        twins = [self.twin(layer, copy) for layer in layers]
        groups = {group for twin in twins for group in layer_tree.ancestors(twin)}
        for siblings in (copy.get_layers(), *(group.get_children() for group in groups)):
            for layer in siblings:
                layer.set_visible(layer in twins or layer in groups)
        for layer, gray in covered:
            self.twin(layer, copy).set_visible(True)
            self.twin(gray, copy).set_visible(False)
        for group in groups:  # their filters act after ours
            for effect in group.get_filters():
                effect.delete()
        return self._visible(copy)

    def baked(self, layer: Gimp.Layer) -> Pixels:
        """What the layer will store once it is RGB and its live filters are merged into it."""
        if not self.is_needed_for(layer):
            return Pixels(layer)
        self._for_baking = self._for_baking or self.copy()
        twin = self.twin(layer, self._for_baking)
        for locked in (*layer_tree.ancestors(twin), twin):
            locked.set_lock_content(False)
        return Pixels(bake(twin))

    def is_needed_for(self, layer: Gimp.Layer) -> bool:
        return (
            layer_tree.is_indexed(self._image)
            or layer_tree.has_live_filter(layer)
            or layer_tree.is_link_or_vector(layer)
        )

    def copy(self) -> Gimp.Image:
        copy = self._image.duplicate()
        self.callback(copy.delete)
        copy.undo_disable()
        if layer_tree.is_indexed(copy):
            copy.convert_rgb()
        for channel in copy.get_channels():  # such as the Quick Mask, which tints the picture but is no part of it
            channel.set_visible(False)
        return copy

    def twin(self, layer: Gimp.Layer, copy: Gimp.Image) -> Gimp.Layer:
        """Found by its place, since a copy does not keep every tattoo, nor the place of a floating selection."""
        if layer.is_floating_sel():
            if copy.get_floating_sel() is None:
                raise GrisailleError("GIMP cannot copy this floating selection: choose Layer ▸ Anchor first.")
            return copy.get_floating_sel()
        parent = layer.get_parent()
        siblings = parent.get_children() if parent else self._image.get_layers()
        twins = self.twin(parent, copy).get_children() if parent else copy.get_layers()
        return _anchored(twins)[_anchored(siblings).index(layer)]

    def _visible(self, image: Gimp.Image) -> Pixels:
        size = image.get_width(), image.get_height()
        home = Gimp.Image.new_with_precision(*size, Gimp.ImageBaseType.RGB, image.get_precision())
        self.callback(home.delete)
        if profile := image.get_color_profile():
            home.set_color_profile(profile)
        layer = Gimp.Layer.new_from_visible(image, home, "Snapshot")
        self.callback(layer.delete)
        return Pixels(layer, selected_in=image)


def _anchored(layers: list[Gimp.Layer]) -> list[Gimp.Layer]:
    return [layer for layer in layers if not layer.is_floating_sel()]
