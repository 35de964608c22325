"""What a filter is applied to, and why it cannot be."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from gi.repository import Gimp

from grisaille.bridge.engine import GrisailleError
from grisaille.bridge.gray_layers import GrayLayers
from grisaille.bridge.recipe import Recipe
from grisaille.bridge.scopes import DocumentFacts, LayerFacts, ScopeFacts

from . import layer_tree, records
from .pixels import Pixels
from .snapshots import Snapshots


@dataclass(frozen=True)
class Target:
    image: Gimp.Image
    drawables: list[Gimp.Drawable]
    scope: str

    @classmethod
    def selected(cls, image: Gimp.Image, drawables: list[Gimp.Drawable], scope: str) -> Target:
        """From what the user has selected, where a gray copy stands for its color layer."""
        grays = records.gray_layers(image)
        ids = [records.identity(one) if one.is_layer() else "" for one in drawables]
        chosen = [
            grays.by_id[grays.color_layer(own)].handle if grays.is_copy(own) else one
            for own, one in zip(ids, drawables)
        ]
        return cls(image, list(dict.fromkeys(chosen)), scope)

    @cached_property
    def grays(self) -> GrayLayers[Gimp.Layer]:
        return records.gray_layers(self.image)

    def with_scope(self, scope: str) -> Target:
        return replace(self, scope=scope)

    def facts(self) -> DocumentFacts:
        scopes = {"picture": ScopeFacts(self.with_scope("picture").refusal(True)), "layers": self._facts_of_layers()}
        return DocumentFacts(
            scopes, layer_tree.is_one_plain_layer(self.image), is_indexed=layer_tree.is_indexed(self.image)
        )

    def sets(self) -> list[list[Gimp.Layer]]:
        """The layers of each set share one mapping."""
        given = layer_tree.outermost(self.drawables)
        sets = [given] if self.scope == "layers" else [[layer] for layer in given]
        return [layers for layers in sets if self.touched(layers)]

    def touched(self, layers: list[Gimp.Layer]) -> list[Gimp.Layer]:
        """Those that get a result: what the selection reaches of these layers and of their groups' color layers."""
        leaves = (
            one for one in layer_tree.leaves(layers) if one in layers or not self.grays.is_copy(records.identity(one))
        )
        return [layer for layer in leaves if layer.mask_intersect()[0]]

    def earlier_copies(self, layer: Gimp.Layer) -> list[Gimp.Layer]:
        """Those that a new gray takes over from. A script may well want several grays of one layer."""
        copies = self.grays.visible_copies(records.identity(layer)) if self.scope == "layers" else []
        return [copy.handle for copy in copies if copy.handle not in self.drawables]

    def made_already(self, recipe: Recipe) -> Gimp.Layer | None:
        """Returns a gray layer that this recipe has made of the same layers, if there is one."""
        sources = None if self.scope == "picture" else list(map(records.identity, self.touched(self.drawables)))
        gray = self.grays.repeated_by(recipe, sources) if Gimp.Selection.is_empty(self.image) else None
        return self.grays.by_id[gray].handle if gray else None

    def together(self, layers: list[Gimp.Layer], snapshots: Snapshots) -> Pixels:
        """How these layers look in color."""
        return snapshots.together(
            layers, [(one, copy) for one in self.touched(layers) for copy in self.earlier_copies(one)]
        )

    def pixels(self, snapshots: Snapshots) -> Pixels:
        """What a preview shows."""
        if self.scope == "picture":
            return snapshots.canvas()
        layers = self.sets()[0]
        return self.together(layers, snapshots) if self.composes(layers) else snapshots.baked(layers[0])

    def composes(self, layers: list[Gimp.Layer]) -> bool:
        """Whether the set's mapping is fitted to how it looks, and not to the pixels of its only layer."""
        return len(layers) > 1 or layers[0].is_group() or (self.scope == "layers" and bool(layers[0].get_mask()))

    @property
    def is_shared(self) -> bool:
        return self.scope != "picture" and self.composes(self.sets()[0])

    def check(self, as_new_layer: bool | None = None) -> None:
        refusal = self.refusal(as_new_layer)
        if refusal:
            raise GrisailleError(refusal)

    def refusal(self, as_new_layer: bool | None = None) -> str:
        """With what to do about it. If `as_new_layer` is still open, only what neither answer would get round."""
        if as_new_layer is None:
            return self.refusal(True) and self.refusal(False)
        if not self.image.is_valid():
            return "The image has been closed, so nothing was changed."
        if self.image.get_base_type() == Gimp.ImageBaseType.GRAY:
            return "This image is gray already: open the color original."
        if self.scope == "picture":
            return "" if self.image.get_layers() else "This image has no layers: open or paint a picture first."
        return self._refusal_of_layers(as_new_layer)

    def _facts_of_layers(self) -> ScopeFacts:
        target = self.with_scope("layers")
        copy_refusal, replace_refusal = target.refusal(True), target.refusal(False)
        if copy_refusal and replace_refusal:
            return ScopeFacts(replace_refusal)
        layers = self.touched(layer_tree.outermost(self.drawables))
        groups = dict.fromkeys(group for layer in layers for group in layer_tree.ancestors(layer))
        facts = [
            LayerFacts(one.get_name(), layer_tree.blends(one), is_flattened=layer_tree.is_editable(one))
            for one in layers
        ]
        facts += [LayerFacts(one.get_name(), layer_tree.blends(one), layer_tree.has_live_filter(one)) for one in groups]
        chosen = set(layer_tree.with_descendants(self.drawables))
        others = (one.handle for one in self.grays.by_id.values() if not self.grays.is_copy(one.id))
        others_show = any(one not in chosen and not one.is_group() and layer_tree.is_shown(one) for one in others)
        return ScopeFacts("", replace_refusal, copy_refusal, tuple(facts), others_show, target.is_shared)

    def _refusal_of_layers(self, as_new_layer: bool) -> str:
        if not self.drawables:
            return "No layer is selected: click one in the Layers dialog."
        present = set(layer_tree.with_descendants(self.image.get_layers()))
        for drawable in self.drawables:
            if not drawable.is_valid():
                return "The layer has been closed or deleted, so nothing was changed."
            if not drawable.is_layer() or drawable.is_gray():
                name = drawable.get_name()
                return f"“{name}” is a mask or a channel, which has no color: click the layer's own thumbnail."
            if drawable not in present:
                return f"“{drawable.get_name()}” is not in this image, so nothing was changed."
        if not any(layer_tree.leaves(self.drawables)):
            return f"“{self.drawables[0].get_name()}” is an empty group: select a layer that has pixels."
        layers = self.touched(self.drawables)
        if not layers:
            return "The selection lies outside the layer: move it, or choose Select ▸ None."
        for layer in layers:
            problem = problem_of(layer, as_new_layer)
            if problem:
                return f"“{layer.get_name()}” {problem}."
        return ""


def problem_of(layer: Gimp.Layer, as_new_layer: bool) -> str:
    if as_new_layer:
        return "is a floating selection: choose Layer ▸ To New Layer first" if layer.is_floating_sel() else ""
    if layer_tree.is_link_or_vector(layer):
        return "is a link or vector layer: add a new layer instead, or choose Layer ▸ Rasterize first"
    for item in (*layer_tree.with_descendants([layer]), *layer_tree.ancestors(layer)):
        if item.get_lock_content():
            return f"has locked pixels: switch off “Lock pixels” for “{item.get_name()}” in the Layers dialog"
    return ""
