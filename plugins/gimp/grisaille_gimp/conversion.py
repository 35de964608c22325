"""Applying a filter, as one undo step. Nothing changes until every result is ready."""

from __future__ import annotations

from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any, Dict, NamedTuple, Optional

from gi.repository import Gimp

from grisaille.bridge.engine import Engine
from grisaille.bridge.layers import RemoteLayer
from grisaille.bridge.recipe import Recipe
from grisaille.bridge.record import Record
from grisaille.bridge.steps import Steps, part

from . import edits, layer_tree, records
from .pixels import Pixels
from .snapshots import Snapshots
from .target import Target


class Made(NamedTuple):
    """A gray layer."""

    layer: Gimp.Layer
    record: Record
    hides_source: bool = False


Results = Dict[Optional[Gimp.Layer], Made]  # by their sources; the whole picture has none


@dataclass
class _Result:
    layer: Gimp.Layer
    source: Pixels
    strips: list[bytes]  # until they are in the gray's shadow buffer
    is_translucent: bool
    staged: Gimp.Layer | None = None

    @property
    def shows_through(self) -> bool:
        """Whether the layer's color would show through its gray copy, or blend a second time."""
        return self.is_translucent or layer_tree.blends(self.layer) or not layer_tree.looks_as_stored(self.layer)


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
        strips, is_translucent = yield from part(self._convert(source, as_cover=True), 0, 0.9)
        with edits.one_undo_step(image):
            cover = edits.new_cover(image, self.recipe.layer_name("Whole picture"), is_clipped=is_translucent)
            source.write(strips, self.recipe, cover.get_buffer())
            edits.insert_on_top(image, cover)
            return self._remembered(image, {None: Made(cover, self._record(target.scope))})

    def _layers(self, target: Target, snapshots: Snapshots) -> Steps[Results]:
        sets, results = target.sets(), []
        for done, layers in enumerate(sets):
            converted = yield from part(self._set(target, layers, snapshots), *_share(done, len(sets), 0.9))
            record = self._record(target.scope if len(converted) == 1 else "layers")
            results += [(result, record, result.shows_through) for result in converted]
        with edits.one_undo_step(target.image):
            made: Results = {}
            for result, record, hides in results:
                source, earlier = records.identity(result.layer), target.earlier_copies(result.layer)
                gray = self._commit(result, hides)
                for copy in earlier:
                    copy.set_visible(False)
                    gray.set_visible(True)
                made[result.layer] = Made(gray, replace(record, source=source), hides)
            if self.as_new_layer:
                target.image.set_selected_layers([one.layer for one in made.values()])
            return self._remembered(target.image, made) if self.as_new_layer else made

    def _record(self, scope: str) -> Record:
        return Record(replace(self.recipe, look=self._look), scope)

    def _remembered(self, image: Gimp.Image, made: Results) -> Results:
        if not self.is_trial:
            Gimp.displays_flush()  # the checksums take a moment
            area = records.held_selection(image, next(iter(made.values())).layer.get_name())
            for layer, record, _ in made.values():
                records.write(layer, replace(record, area=area, appearance=records.appearance(layer)))
        return made

    def _set(self, target: Target, layers: list[Gimp.Layer], snapshots: Snapshots) -> Steps[list[_Result]]:
        like = self._shared(target.together(layers, snapshots)) if target.composes(layers) else None
        members, results = target.touched(layers), []
        for done, layer in enumerate(members):
            source = snapshots.baked(layer)
            converted = yield from part(self._convert(source, like=like), *_share(done, len(members), 1))
            result = _Result(layer, source, *converted)
            if not snapshots.is_needed_for(layer):  # or its size and format are yet to change
                self._stage(result, layer.copy() if self.as_new_layer else layer)
            results.append(result)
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

    def _convert(self, source: Pixels, **options: Any) -> Steps[tuple[list[bytes], bool]]:
        """The result, and whether the source is partly transparent."""
        layout = source.result_layout(self.recipe)
        previewed, self.previewed = self.previewed, None
        if previewed is not None:
            with closing(previewed):
                # The image stays open to edits while a dialog is, and they must not be painted over.
                if previewed.source.layout == source.layout:
                    with closing(previewed.convert(self.recipe, layout, **options)) as converting:
                        yield next(converting)  # the worker computes while the layer is read again
                        if previewed.is_copy_of(source):
                            return (yield from self._finished(previewed, converting, options))
        with closing(RemoteLayer(self.engine, source)) as remote:
            converting = remote.convert(self.recipe, layout, self.consistent, **options)
            return (yield from self._finished(remote, converting, options))

    def _finished(
        self, remote: RemoteLayer, converting: Steps[list[bytes]], options: dict[str, Any]
    ) -> Steps[tuple[list[bytes], bool]]:
        strips = yield from converting
        if options.get("like") is None:
            yield from self._take_look(remote)
        return strips, remote.is_translucent

    def _stage(self, result: _Result, gray: Gimp.Layer) -> None:
        result.source.write(result.strips, self.recipe, gray.get_shadow_buffer())
        result.strips, result.staged = [], gray

    def _commit(self, result: _Result, hides_source: bool) -> Gimp.Layer:
        layer, image = result.layer, result.layer.get_image()
        gray = result.staged or (layer.copy() if self.as_new_layer else layer)
        if self.as_new_layer:
            edits.insert_on_top(image, gray)  # outside any group for now, since that may be locked
            gray.set_lock_content(False)
        if result.staged is None:
            gray = edits.bake(gray)
            self._stage(result, gray)
        edits.merge_shadow(gray, is_deep=result.source.layout.dtype == "f4")
        if self.as_new_layer:
            gray.set_name(self.recipe.layer_name(layer.get_name()))
            edits.move_above(gray, layer)
            if hides_source:
                layer.set_visible(False)
        return gray


def _share(done: int, count: int, whole: float) -> tuple[float, float]:
    return whole * done / count, whole * (done + 1) / count
