"""Applying a filter to layers, as one undo step."""

from __future__ import annotations

from contextlib import closing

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
        converting = _results(engine, layer, recipe, consistent, previewed if done == 0 else None)
        results = yield from part(converting, 0.9 * done / len(layers), 0.9 * (done + 1) / len(layers))
        staged.append(layer.stage(results, recipe, as_new_layer))

    image = layers[0].drawable.get_image()
    image.undo_group_start()
    for layer, target in zip(layers, staged):
        layer.commit(target, recipe)
    if as_new_layer:
        image.set_selected_layers(staged)
    image.undo_group_end()
    return staged


def _results(
    engine: Engine, layer: Layer, recipe: Recipe, consistent: bool, previewed: RemoteLayer | None
) -> Steps[list[bytes]]:
    layout = layer.result_layout(recipe)
    if previewed is not None:
        with closing(previewed.convert(recipe, layout)) as converting:
            yield next(converting)  # the worker computes while the layer is read again
            # The image stays open to edits while a dialog is, and they must not be painted over.
            if previewed.is_copy_of(layer):
                return (yield from converting)
        previewed.close()
    remote = RemoteLayer(engine, layer)
    results = yield from remote.convert(recipe, layout, consistent)
    remote.close()
    return results
