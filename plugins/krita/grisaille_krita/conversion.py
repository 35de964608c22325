"""The scripting call, and the choice of a job for a scope."""

from __future__ import annotations

from contextlib import closing
from typing import Any, Sequence

from grisaille import catalog
from grisaille.bridge.engine import Engine, GrisailleError
from grisaille.bridge.recipe import Recipe
from grisaille.bridge.steps import Steps, finish

from . import nodes
from .job import Job
from .selected_layers import OneLayer, SelectedLayers
from .snapshot import wait_until_drawn
from .updating import Update
from .whole_picture import WholePicture


def apply(
    document: Any,
    node: Any = None,
    method: str | None = None,
    *,
    output: str = catalog.OUTPUT.default,
    replace: bool = False,
    scope: str = catalog.SCOPE.default,
    frames: str = catalog.FRAMES.default,
    **parameters: Any,
) -> Any:
    """Converts a layer and returns the new node, which lies above it or, with `replace`, in its place.

    For a list of nodes, or a group that `scope="layers"` enters, it returns a list. `scope="picture"` needs no node.
    Raises ValueError or TypeError for a bad argument, and GrisailleError if the layer cannot be converted.
    """
    recipe, replace = Recipe.checked(method, parameters, output), catalog.REPLACE.check(replace)
    scope, frames = catalog.SCOPE.check(scope), catalog.FRAMES.check(frames)
    if not hasattr(document, "rootNode"):
        raise TypeError(f"document must be a Krita Document, not {document!r}")
    is_list = isinstance(node, (list, tuple))
    given = [] if scope == "picture" else list(node) if is_list else [node]
    for one in given:
        if not hasattr(one, "pixelData") or hasattr(one, "rootNode"):
            raise TypeError(f"node must be a Krita Node, not {one!r}")
    if scope == "picture" and replace:
        raise ValueError("scope='picture' adds a layer and changes no other, so it cannot go with replace=True")
    wait_until_drawn(document)
    jobs = [job_for(document, some, scope, frames) for some in _split(given, scope)]
    for job in jobs:  # before any layer has changed
        if replace and job.replace_obstacle:
            raise GrisailleError(job.replace_obstacle)
    results = [result for job in jobs for result in finish(run(job, recipe, replace))]
    is_many = scope != "picture" and (is_list or (scope == "layers" and nodes.is_group(node)))
    return results if is_many else results[0]


def update(document: Any, node: Any, *, refit: bool = False, **parameters: Any) -> Any:
    """Makes a gray layer again from the artwork as it is now, and returns the node that has taken its place.

    Parameters that are given replace those that it remembers. It keeps its grays, unless it is to `refit` them.
    If it has been painted on, a hidden copy keeps that.
    """
    if not hasattr(document, "rootNode") or not hasattr(node, "uniqueId"):
        raise TypeError(f"update takes a Krita Document and one of its nodes, not {document!r} and {node!r}")
    wait_until_drawn(document)
    job = Update(document, [node])
    return finish(run(job, job.record.recipe.with_changes(parameters, catalog.REFIT.check(refit)), replace=False))[0]


def job_for(document: Any, chosen: Sequence[Any], scope: str, frames: str) -> Job:
    if scope == "picture":
        return WholePicture(document, frames == "all")
    if scope == "layer" and chosen:
        return OneLayer(document, chosen[0], frames == "all")
    return SelectedLayers(document, chosen, frames == "all")


def run(job: Job, recipe: Recipe, replace: bool) -> Steps[list[Any]]:
    """The whole job, on a worker of its own."""
    with Engine() as engine, closing(job):
        return (yield from job.convert(job.remote(engine), recipe, replace))


def as_script(recipe: Recipe, replace: bool, scope: str, frames: str) -> str:
    """The call to `apply` that does the same."""
    arguments = {
        **recipe.method.changed(recipe.settings),
        "output": recipe.output,
        "replace": replace,
        "scope": scope,
        "frames": frames,
    }
    listed = "".join(f", {name}={value!r}" for name, value in arguments.items())
    chosen = "None" if scope == "picture" else "Krita.instance().activeWindow().activeView().selectedNodes()"
    return (
        "import grisaille_krita\nfrom krita import Krita\n\ndocument = Krita.instance().activeDocument()\n"
        f"layers = {chosen}\ngrisaille_krita.apply(document, layers, {recipe.method.id!r}{listed})\n"
    )


def _split(given: list[Any], scope: str) -> list[list[Any]]:
    return [[node] for node in given] if scope == "layer" and given else [given]
