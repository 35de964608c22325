"""Applying a filter to a layer."""

from __future__ import annotations

from typing import Any

from grisaille import catalog
from grisaille.bridge.engine import Engine
from grisaille.bridge.layers import Recipe, RemoteLayer
from grisaille.bridge.steps import Steps, finish, part
from grisaille.parameters import Switch

from .layer import Layer

REPLACE = Switch("replace", "Replace the layer", "Put the result in the layer's place, instead of on a new layer.")


def apply(
    document: Any,
    node: Any,
    method: str = catalog.DEFAULT_METHOD,
    *,
    output: str = catalog.OUTPUT.default,
    replace: bool = False,
    **parameters: Any,
) -> Any:
    """Converts a layer and returns the new node, which lies above it or, with `replace`, in its place.

    Raises ValueError or TypeError for a bad argument, and GrisailleError if the layer cannot be converted.
    """
    recipe, replace = Recipe.checked(method, parameters, output), REPLACE.check(replace)
    for name, value, kind, trait in (
        ("document", document, "Document", "rootNode"),
        ("node", node, "Node", "pixelData"),
    ):
        if not hasattr(value, trait) or (name == "node" and hasattr(value, "rootNode")):
            raise TypeError(f"{name} must be a Krita {kind}, not {value!r}")
    layer = Layer(document, node)
    with Engine() as engine:
        return finish(convert(layer, RemoteLayer(engine, layer), recipe, replace))


def convert(layer: Layer, remote: RemoteLayer, recipe: Recipe, replace: bool) -> Steps[Any]:
    """The document changes only in the very last step."""
    if replace:
        layer.require_replaceable()
    results = yield from part(remote.convert(recipe, layer.layout), 0, 0.9)
    yield from part(layer.prepare(remote.engine, results), 0.9, 1)
    return layer.commit(results, None if replace else recipe.layer_name(layer.name))


def as_script(recipe: Recipe, replace: bool) -> str:
    """The call to `apply` that does the same."""
    arguments = {**recipe.settings, "output": recipe.output, "replace": replace}
    listed = "".join(f", {name}={value!r}" for name, value in arguments.items())
    return (
        "import grisaille_krita\nfrom krita import Krita\n\ndocument = Krita.instance().activeDocument()\n"
        f"grisaille_krita.apply(document, document.activeNode(), {recipe.method.id!r}{listed})\n"
    )
