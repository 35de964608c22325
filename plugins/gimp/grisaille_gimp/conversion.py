"""Applying a filter to layers, as one undo step."""

from __future__ import annotations

from gi.repository import Gimp

from grisaille.bridge.engine import Engine
from grisaille.bridge.layers import Recipe, RemoteLayer
from grisaille.bridge.steps import Steps, part

from .layer import Layer


def convert(
    engine: Engine,
    layers: list[Layer],
    recipe: Recipe,
    as_new_layer: bool = False,
    consistent: bool = False,
    previewed: RemoteLayer | None = None,
) -> Steps[list[Gimp.Layer]]:
    """Nothing changes until every layer's result is ready."""
    staged = []
    for done, layer in enumerate(layers):
        # The image stays open to edits while a dialog is, and they must not be painted over.
        if previewed is not None and done == 0 and previewed.is_copy_of(layer):
            remote = previewed
        else:
            remote = RemoteLayer(engine, layer)
        converting = remote.convert(recipe, layer.result_layout(recipe), consistent)
        results = yield from part(converting, 0.9 * done / len(layers), 0.9 * (done + 1) / len(layers))
        remote.close()
        staged.append(layer.stage(results, recipe, as_new_layer))

    image = layers[0].drawable.get_image()
    image.undo_group_start()
    for layer, target in zip(layers, staged):
        layer.commit(target, recipe)
    if as_new_layer:
        image.set_selected_layers(staged)
    image.undo_group_end()
    return staged
