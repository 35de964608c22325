"""The changes that put a result into an image."""

from __future__ import annotations

from contextlib import contextmanager
from typing import Iterator

from gi.repository import Gegl, Gimp

from . import layer_tree


@contextmanager
def one_undo_step(image: Gimp.Image) -> Iterator[None]:
    """In which the image is RGB: a palette has no room for the grays."""
    image.undo_group_start()
    try:
        if layer_tree.is_indexed(image):
            image.convert_rgb()
        yield
    finally:
        image.undo_group_end()


@contextmanager
def without_selection(image: Gimp.Image) -> Iterator[None]:
    if Gimp.Selection.is_empty(image):
        yield
        return
    selected, saved = image.get_selected_layers(), Gimp.Selection.save(image)
    Gimp.Selection.none(image)
    try:
        yield
    finally:
        image.select_item(Gimp.ChannelOps.REPLACE, saved)
        image.remove_channel(saved)
        image.set_selected_layers(selected)


def take_pixels(layer: Gimp.Layer, other: Gimp.Layer, is_cover: bool) -> None:
    """With their size, their place and their transparency, from an image of the same kind."""
    locks = layer.get_lock_alpha(), layer.get_lock_position()
    layer.set_lock_alpha(False)
    layer.set_lock_position(False)
    size, (_, left, top), (_, new_left, new_top) = (
        (other.get_width(), other.get_height()),
        layer.get_offsets(),
        other.get_offsets(),
    )
    if other.has_alpha():
        layer.add_alpha()
    layer.resize(*size, left - new_left, top - new_top)
    shadow = layer.get_shadow_buffer()
    other.get_buffer().copy(shadow.get_extent(), Gegl.AbyssPolicy.NONE, shadow, shadow.get_extent())
    shadow.flush()
    merge_shadow(layer, is_deep=False)
    if is_cover:
        layer.set_composite_mode(other.get_composite_mode())
    layer.set_lock_alpha(locks[0])
    layer.set_lock_position(locks[1])


def take_mask(layer: Gimp.Layer, other: Gimp.Layer) -> None:
    """From a layer of the same size."""
    if layer.get_mask() is not None:
        layer.remove_mask(Gimp.MaskApplyMode.DISCARD)
    if other.get_mask() is not None:
        mask = layer.create_mask(Gimp.AddMaskType.WHITE)
        buffer = mask.get_buffer()
        other.get_mask().get_buffer().copy(buffer.get_extent(), Gegl.AbyssPolicy.NONE, buffer, buffer.get_extent())
        buffer.flush()
        layer.add_mask(mask)
        layer.set_apply_mask(other.get_apply_mask())
        layer.set_edit_mask(False)


def bake(layer: Gimp.Layer) -> Gimp.Layer:
    """Merges the live filters into the pixels, which makes a group one layer."""
    if layer.is_group():
        layer = layer.merge()
    if layer_tree.is_link_or_vector(layer):
        layer.rasterize()
    if layer_tree.has_live_filter(layer):
        layer.merge_filters()
    return layer


def new_cover(image: Gimp.Image, name: str) -> Gimp.Layer:
    size = image.get_width(), image.get_height()
    return Gimp.Layer.new(image, name, *size, Gimp.ImageType.RGBA_IMAGE, 100, Gimp.LayerMode.NORMAL)


def clip(cover: Gimp.Layer) -> None:
    """Lets a layer take the transparency of what lies below it, and yet hide all of its color."""
    cover.set_composite_mode(Gimp.LayerCompositeMode.CLIP_TO_BACKDROP)


def insert_on_top(image: Gimp.Image, layer: Gimp.Layer) -> None:
    image.insert_layer(layer, None, 0)
    # GIMP keeps the first place free for a floating selection, even for one that lies in a group.
    if (first := image.get_layers()[0]) != layer and not first.is_floating_sel():
        image.raise_item_to_top(layer)


def merge_shadow(layer: Gimp.Layer, is_deep: bool) -> None:
    # merge_shadow applies the selection. It blends in floats, so only a lock keeps every bit of a deep alpha.
    needs_lock = is_deep and layer.has_alpha() and not layer.get_lock_alpha()
    if needs_lock:
        layer.set_lock_alpha(True)
    layer.merge_shadow(True)
    if needs_lock:
        layer.set_lock_alpha(False)
    layer.free_shadow()
    layer.update(0, 0, layer.get_width(), layer.get_height())


def move_above(layer: Gimp.Layer, other: Gimp.Layer) -> None:
    """From the top of the image."""
    image, parent = layer.get_image(), other.get_parent()
    image.reorder_item(layer, parent, image.get_item_position(other) - (parent is None))
