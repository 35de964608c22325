"""Applying a filter, as one undo step. Nothing changes until every result is ready."""

from __future__ import annotations

from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Dict, Iterable, NamedTuple, Optional

from gi.repository import Gimp

from grisaille.bridge.engine import Engine
from grisaille.bridge.layers import Arriving, RemoteLayer, gathered
from grisaille.bridge.recipe import Recipe
from grisaille.bridge.record import Record
from grisaille.bridge.steps import Steps, finish, part

from . import edits, layer_tree, records
from .pixels import Pixels
from .snapshots import Snapshots
from .target import Target


class Made(NamedTuple):
    """A gray layer."""

    layer: Gimp.Layer
    record: Record
    hides_source: bool = False
    checksum: int | None = None  # of its pixels, if that is known already


Results = Dict[Optional[Gimp.Layer], Made]  # by their sources; the whole picture has none


@dataclass
class _Result:
    source: Pixels
    gray: Gimp.Layer | None = None  # none yet if its size and format are still to change
    is_direct: bool = False  # a new layer with nothing to keep needs no shadow buffer
    strips: list[bytes] = field(default_factory=list)  # while there is no gray
    is_translucent: bool = False
    checksum: int | None = None


@dataclass
class Conversion:
    engine: Engine
    recipe: Recipe
    as_new_layer: bool = False
    consistent: bool = False
    previewed: RemoteLayer | None = None  # what the worker has from the dialog
    is_trial: bool = False  # in a copy of the image, whose layers need no record
    _look: str = ""  # of the set that was converted last

    def of(self, target: Target) -> Steps[Results]:
        target.check(self.as_new_layer)
        with Snapshots(target.image) as snapshots:
            return (yield from (self._picture if target.scope == "picture" else self._layers)(target, snapshots))

    def _picture(self, target: Target, snapshots: Snapshots) -> Steps[Results]:
        image, source, self.as_new_layer = target.image, snapshots.canvas(), True
        new_cover = partial(edits.new_cover, image, self.recipe.layer_name("Whole picture"))
        result = _Result(source, None if layer_tree.is_indexed(image) else new_cover(), is_direct=True)
        yield from part(self._convert(result, as_cover=True), 0, 0.9)
        with edits.one_undo_step(image):
            cover = result.gray or new_cover()
            if result.gray is None:
                self._store(result, cover, result.strips)
            if result.is_translucent:
                edits.clip(cover)
            edits.insert_on_top(image, cover)
            return self._remembered(image, {None: Made(cover, self._record(target.scope), checksum=result.checksum)})

    def _layers(self, target: Target, snapshots: Snapshots) -> Steps[Results]:
        sets, results = target.sets(), []
        for done, layers in enumerate(sets):
            converted = yield from part(self._set(target, layers, snapshots), *_share(done, len(sets), 0.9))
            record = self._record(target.scope if len(converted) == 1 else "layers")
            results += [(layer, one, record, _shows_through(layer, one)) for layer, one in converted.items()]
        with edits.one_undo_step(target.image):
            made: Results = {}
            for layer, result, record, hides in results:
                source, earlier = records.identity(layer), target.earlier_copies(layer)
                gray = self._commit(layer, result, hides)
                for copy in earlier:
                    copy.set_visible(False)
                    gray.set_visible(True)
                made[layer] = Made(gray, replace(record, source=source), hides, result.checksum)
            if self.as_new_layer:
                target.image.set_selected_layers([one.layer for one in made.values()])
            return self._remembered(target.image, made) if self.as_new_layer else made

    def _record(self, scope: str) -> Record:
        return Record(replace(self.recipe, look=self._look), scope)

    def _remembered(self, image: Gimp.Image, made: Results) -> Results:
        if not self.is_trial:
            area = records.held_selection(image, next(iter(made.values())).layer.get_name())
            for layer, record, _, checksum in made.values():
                records.write(layer, replace(record, area=area, appearance=records.appearance(layer)), checksum)
        return made

    def _set(self, target: Target, layers: list[Gimp.Layer], snapshots: Snapshots) -> Steps[dict[Gimp.Layer, _Result]]:
        like = self._shared(target.together(layers, snapshots)) if target.composes(layers) else None
        members, results = target.touched(layers), {}
        for done, layer in enumerate(members):
            result = results[layer] = _Result(snapshots.baked(layer))
            if not snapshots.is_needed_for(layer):
                result.gray = self._place_for(layer)
                # A text layer learns only from a merge that its pixels are no longer its text's.
                result.is_direct = self.as_new_layer and not (result.source.has_selection or layer.is_text_layer())
            yield from part(self._convert(result, like=like), *_share(done, len(members), 1))
        if like is not None:
            yield from self._take_look(like)
            like.close()
        return results

    def _take_look(self, remote: RemoteLayer) -> Steps[None]:
        if self.as_new_layer:
            self._look = yield from remote.look(self.recipe)

    def _shared(self, composite: Pixels) -> RemoteLayer:
        previewed, self.previewed = self.previewed, None
        if previewed is not None:
            if previewed.is_copy_of(composite):
                return previewed
            previewed.close()
        return RemoteLayer(self.engine, composite, is_shared=True)

    def _convert(self, result: _Result, **options: Any) -> Steps[None]:
        """Converts the result's source, and stores that where it belongs if that place is known yet."""
        source, options = result.source, {**options, "with_look": self.as_new_layer}
        layout = source.result_layout(self.recipe)
        previewed, self.previewed = self.previewed, None
        if previewed is not None:
            with closing(previewed):
                # The image stays open to edits while a dialog is, and they must not be painted over.
                if previewed.source.layout == source.layout:
                    with closing(previewed.stream(self.recipe, layout, **options)) as converting:
                        yield next(converting)  # the worker computes while the layer is read again
                        if previewed.is_copy_of(source):
                            return (yield from self._finish(result, previewed, converting, options))
        with closing(RemoteLayer(self.engine, source)) as remote:
            converting = remote.stream(self.recipe, layout, self.consistent, **options)
            return (yield from self._finish(result, remote, converting, options))

    def _finish(
        self, result: _Result, remote: RemoteLayer, converting: Steps[Arriving], options: dict[str, Any]
    ) -> Steps[None]:
        arriving = yield from converting
        result.is_translucent = remote.is_translucent
        if result.gray is None:
            result.strips = yield from part(gathered(arriving), 1, 1)
        else:
            self._store(result, result.gray, map(finish, arriving))
        if options.get("like") is None:
            yield from self._take_look(remote)

    def _place_for(self, layer: Gimp.Layer) -> Gimp.Layer:
        if not self.as_new_layer:
            return layer
        copy = layer.copy()
        copy.set_lock_content(False)
        return copy

    def _store(self, result: _Result, gray: Gimp.Layer, strips: Iterable[bytes]) -> None:
        open_buffer = gray.get_buffer if result.is_direct else gray.get_shadow_buffer
        checksum = result.source.write(strips, self.recipe, open_buffer)
        result.strips, result.checksum = [], checksum if result.is_direct else None

    def _commit(self, layer: Gimp.Layer, result: _Result, hides_source: bool) -> Gimp.Layer:
        gray = result.gray or self._place_for(layer)
        if self.as_new_layer:
            edits.insert_on_top(layer.get_image(), gray)  # outside any group for now, since that may be locked
        if result.gray is None:
            gray = edits.bake(gray)
            self._store(result, gray, result.strips)
        if not result.is_direct:
            edits.merge_shadow(gray, is_deep=result.source.layout.dtype == "f4")
        if self.as_new_layer:
            gray.set_name(self.recipe.layer_name(layer.get_name()))
            edits.move_above(gray, layer)
            if hides_source:
                layer.set_visible(False)
        return gray


def _shows_through(layer: Gimp.Layer, result: _Result) -> bool:
    """Whether the layer's color would show through its gray copy, or blend a second time."""
    return result.is_translucent or layer_tree.blends(layer) or not layer_tree.looks_as_stored(layer)


def _share(done: int, count: int, whole: float) -> tuple[float, float]:
    return whole * done / count, whole * (done + 1) / count
