"""Layers stay layers, and share one mapping that is fitted to how they look together."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Sequence

from grisaille.bridge.engine import GrisailleError
from grisaille.bridge.layers import RemoteLayer
from grisaille.bridge.recipe import Recipe
from grisaille.bridge.scopes import LayerFacts, ScopeFacts
from grisaille.bridge.steps import Steps, part
from grisaille.bridge.warnings import named

from . import clones, nodes, records
from .history import Change
from .job import Job
from .layer_conversion import LayerConversion
from .pixels import Pixels
from .snapshot import Snapshot


class SelectedLayers(Job):
    scope = "layers"

    def __init__(self, document: Any, chosen: Sequence[Any], has_all_frames: bool) -> None:
        super().__init__(document, has_all_frames)
        self._chosen = [node for node in chosen if node is not None and nodes.is_layer(node)]
        if not self._chosen:
            raise GrisailleError("No layer is selected: click a layer, not a mask, in the Layers docker.")
        for node in self._chosen:
            self._require_in_document(node)
        self._grays = records.gray_layers(document)
        self._entered = self._enter()
        names = named(node.name() for node in self._chosen)
        drawn = [node for node in self._with_own_pixels() if node.animated() or not node.bounds().isEmpty()]
        if not drawn:
            verb = "is" if len(self._chosen) == 1 else "are"
            raise GrisailleError(f"{names} {verb} empty: choose a layer that has something on it.")
        self._layers = [node for node in drawn if node.animated() or self._is_selected_in(node.bounds())]
        if not self._layers:
            raise GrisailleError(f"The selection lies outside {names}: move it, or choose Select ▸ Deselect.")
        self.replace_obstacle = self._lock()

    def facts(self) -> ScopeFacts:
        around = (group for node in self._chosen for group in nodes.ancestors(node))
        involved = {nodes.identity(node): node for node in (*around, *self._entered)}
        converted = {nodes.identity(node) for node in self._converted(replace=True)}
        layers = [
            LayerFacts(
                node.name(),
                blends=nodes.blends(node),
                tints=bool(node.layerStyleToAsl()) or (nodes.is_group(node) and nodes.has_live_filter(node)),
                is_flattened=key in converted and (node.type() != "paintlayer" or nodes.has_live_filter(node)),
            )
            for key, node in involved.items()
        ]
        shown = [one.handle for one in self._grays.by_id.values() if not self._grays.is_copy(one.id)]
        shown = list(filter(nodes.is_shown, shown))
        layers += [LayerFacts(node.name(), tints=True) for node in shown if node.type() == "filterlayer"]
        return ScopeFacts(
            replace_refusal=self.replace_obstacle,
            layers=tuple(layers),
            others_show=any(nodes.identity(node) not in involved and not node.bounds().isEmpty() for node in shown),
            is_shared=len(self._layers) > 1,
        )

    def shows_through(self, source: str) -> bool:
        return self._targets[source].shows_through

    def build(self, remote: RemoteLayer, recipe: Recipe) -> Steps[dict[str, Any]]:
        yield from _convert(list(self._targets.values()), remote, recipe, with_look=True)
        return {identity: target.result for identity, target in self._targets.items()}

    def convert(self, remote: RemoteLayer, recipe: Recipe, replace: bool) -> Steps[list[Any]]:
        if replace and (obstacle := self._lock()):
            raise GrisailleError(obstacle)
        targets = [self._targets[nodes.identity(node)] for node in self._converted(replace)]
        yield from _convert(targets, remote, recipe, with_look=not replace)
        record = None if replace else (yield from self.new_record(remote, recipe, self.scope))
        self._require_open()
        self._document.waitForDone()
        for target in targets:
            self._require_in_document(target.node)
            if replace:
                target.require_unchanged(self._document)
        own = [self.own_record(record, one.result, nodes.identity(one.node)) for one in targets] if record else []
        followers = self._followers if replace else {}
        with Change(self._document) as change:
            if replace:
                made = [clones.replace(change, one.node, one.result, followers, self._copy) for one in targets]
            else:
                made = [target.add_copy(change, recipe) for target in targets]
            for target, gray in zip(targets, made):
                for earlier in self._earlier_copies(target.node):
                    change.hide(earlier, behind=gray)
        for gray, record in zip(made, own):
            records.write(self._document, gray, record)
        return made

    def _enter(self) -> list[Any]:
        """The chosen layers and all in them but gray copies, each once, from the bottom up."""
        inside = {nodes.identity(one) for node in self._chosen for one in nodes.below(node)}
        wanted = {*map(nodes.identity, self._chosen), *(one for one in inside if not self._grays.is_copy(one))}
        return [layer.handle for layer in self._grays.by_id.values() if layer.id in wanted]

    def _earlier_copies(self, node: Any) -> list[Any]:
        """Those that the new gray takes over from."""
        copies = self._grays.visible_copies(nodes.identity(node))
        return [copy.handle for copy in copies if copy.id not in map(nodes.identity, self._chosen)]

    def _uncovered(self) -> Snapshot:
        """A snapshot in which the layers show in place of their earlier gray copies."""
        snapshot = self._snapshot()
        pairs = [(node, copy) for node in self._layers for copy in self._earlier_copies(node)]
        for node, copy in pairs:
            snapshot.twin(node).setVisible(True)
            snapshot.twin(copy).setVisible(False)
        if pairs:
            snapshot.refresh()
        return snapshot

    def _with_own_pixels(self) -> list[Any]:
        return list(filter(nodes.has_own_pixels, self._entered))

    def _lock(self) -> str:
        locked = (one for node in self._layers for one in (node, *nodes.ancestors(node)) if one.locked())
        return next((f"“{node.name()}” is locked: unlock it, or add a new layer instead." for node in locked), "")

    def _converted(self, replace: bool) -> list[Any]:
        """A clone of a layer that is replaced turns gray with it."""
        if not replace:
            return self._layers
        following = {nodes.identity(clone) for found in self._followers.values() for clone in found}
        return [node for node in self._layers if nodes.identity(node) not in following]

    @cached_property
    def _followers(self) -> dict[str, list[Any]]:
        return clones.following(self._document, self._layers)

    @property
    def _is_shared(self) -> bool:
        return len(self._layers) > 1 or (self._has_all_frames and self._layers[0].animated())

    @cached_property
    def _is_alone(self) -> bool:
        """Whether what is shown is one layer's own pixels."""
        node, *others = self._layers
        return not (others or nodes.masks(node) or node.animated())

    def _take_pixels(self) -> tuple[Pixels, dict[str, Any]]:
        self._copy = self._uncovered()
        self._targets = {
            nodes.identity(node): LayerConversion(node, self._copy, self._selection, self._has_all_frames)
            for node in self._layers
        }
        if self._is_alone:
            return next(iter(self._targets.values())).now, {}
        together = self._uncovered()
        together.show_only(self._chosen)
        if any(map(nodes.is_animated, self._layers)):
            source, options = self._with_other_frames(together.flattened(self._selection)[1])
        else:
            source, options = together.canvas(self._selection), {}
        return source, {**options, "is_shared": self._is_shared}

    def _require_in_document(self, node: Any) -> None:
        roots = [nodes.identity(ancestor) for ancestor in nodes.ancestors(node)][-1:]
        if roots != [nodes.identity(self._document.rootNode())]:
            raise GrisailleError(f"“{node.name()}” is not one of this document's layers.")


class OneLayer(SelectedLayers):
    """The scripts' default: a layer is fitted to its own pixels, and a group counts as one picture."""

    scope = "layer"

    def __init__(self, document: Any, node: Any, has_all_frames: bool) -> None:
        if node is not None and nodes.is_group(node) and getattr(node, "passThroughMode", bool)():
            raise GrisailleError(
                f"“{node.name()}” is a pass-through group, which has no pixels: switch that off, or use scope='layers'."
            )
        super().__init__(document, [node], has_all_frames)
        if node.type() != "paintlayer":
            self.replace_obstacle = (
                f"“{node.name()}” is not a paint layer, so it cannot be replaced: add a new layer instead."
            )

    def _with_own_pixels(self) -> list[Any]:
        return self._chosen

    def _earlier_copies(self, node: Any) -> list[Any]:
        """A script may well want several grays of one layer."""
        return []

    @cached_property
    def _is_alone(self) -> bool:
        return not self._is_shared


def _convert(targets: list[LayerConversion], remote: RemoteLayer, recipe: Recipe, with_look: bool) -> Steps[None]:
    for done, target in enumerate(targets):
        yield from part(target.convert(remote, recipe, with_look), done / len(targets), (done + 1) / len(targets))
