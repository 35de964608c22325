"""Questions about an image and its layers. Nothing here changes them."""

from __future__ import annotations

from typing import Iterable, Iterator

from gi.repository import Gimp

_NORMAL_MODES = (Gimp.LayerMode.NORMAL, Gimp.LayerMode.NORMAL_LEGACY, Gimp.LayerMode.PASS_THROUGH)
_NORMAL_COMPOSITES = (Gimp.LayerCompositeMode.AUTO, Gimp.LayerCompositeMode.UNION)


def is_indexed(image: Gimp.Image) -> bool:
    return image.get_base_type() == Gimp.ImageBaseType.INDEXED


def is_one_plain_layer(image: Gimp.Image) -> bool:
    layers = image.get_layers()
    return len(layers) == 1 and looks_as_stored(layers[0]) and not (layers[0].is_text_layer() or blends(layers[0]))


def looks_as_stored(layer: Gimp.Layer) -> bool:
    return not (layer.is_group() or has_live_filter(layer) or layer.get_mask())


def is_link_or_vector(layer: Gimp.Layer) -> bool:
    """Those are new in GIMP 3.2."""
    return not layer.is_text_layer() and hasattr(layer, "is_rasterized") and not layer.is_rasterized()


def is_editable(layer: Gimp.Layer) -> bool:
    """Whether it is more than its pixels."""
    return layer.is_text_layer() or has_live_filter(layer) or is_link_or_vector(layer)


def has_live_filter(layer: Gimp.Layer) -> bool:
    return any(effect.get_visible() for effect in layer.get_filters())


def blends(layer: Gimp.Layer) -> bool:
    """Whether its mode or its opacity mixes it with what lies below."""
    is_normal = layer.get_mode() in _NORMAL_MODES and layer.get_composite_mode() in _NORMAL_COMPOSITES
    return not is_normal or layer.get_opacity() < 100


def is_shown(layer: Gimp.Layer) -> bool:
    return all(item.get_visible() for item in (layer, *ancestors(layer)))


def ancestors(layer: Gimp.Layer) -> Iterator[Gimp.Layer]:
    while (layer := layer.get_parent()) is not None:
        yield layer


def with_descendants(layers: Iterable[Gimp.Layer]) -> Iterator[Gimp.Layer]:
    for layer in layers:
        yield layer
        if layer.is_group():
            yield from with_descendants(layer.get_children())


def outermost(layers: list[Gimp.Layer]) -> list[Gimp.Layer]:
    """Without repeats, and without those that one of the groups holds anyway."""
    return [layer for layer in dict.fromkeys(layers) if not any(group in layers for group in ancestors(layer))]


def leaves(layers: Iterable[Gimp.Layer]) -> Iterator[Gimp.Layer]:
    """Groups are entered, except one with a live filter, which would color its gray layers again."""
    for layer in layers:
        if layer.is_group() and not has_live_filter(layer):
            yield from leaves(layer.get_children())
        else:
            yield layer
