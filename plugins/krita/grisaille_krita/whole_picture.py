"""What the canvas shows becomes one gray layer on top."""

from __future__ import annotations

from typing import Any

from grisaille.bridge.engine import GrisailleError
from grisaille.bridge.layers import RemoteLayer
from grisaille.bridge.recipe import Recipe
from grisaille.bridge.record import Record
from grisaille.bridge.steps import Steps, part

from . import nodes, records
from .history import Change
from .job import Job
from .pixels import Pixels


class WholePicture(Job):
    def __init__(self, document: Any, has_all_frames: bool) -> None:
        super().__init__(document, has_all_frames)
        if not self._is_selected_in(document.bounds()):
            raise GrisailleError("The selection lies outside the canvas: move it, or choose Select ▸ Deselect.")
        self._is_animated = nodes.is_animated(document.rootNode())

    def build(self, remote: RemoteLayer, recipe: Recipe) -> Steps[dict[str, Any]]:
        (now, _), engine, is_translucent = self.shown, remote.engine, False
        cover = self._blank.duplicate()
        for done, (time, frame) in enumerate(self._frames.items()):
            start, length = done / len(self._frames), 1 / len(self._frames)
            if len(self._frames) > 1:
                self._copy.go_to(time)
            if frame is not now and not self._has_all_frames:
                frame.erase_in(cover)
                continue
            own, like = (remote, None) if frame is remote.source else (RemoteLayer(engine, frame), remote)
            layout = frame.layout_for(cover, recipe.output)
            converting = own.stream(recipe, layout, like=like, as_cover=True, with_look=True)
            results = yield from part(converting, start, start + 0.7 * length)
            yield from part(frame.write(cover, results, layout), start + 0.7 * length, start + length)
            is_translucent |= own.is_translucent
            if own is not remote:
                own.close()
        # An opaque cover that takes the alpha of what is below lets no color through, and adds no opacity.
        cover.setInheritAlpha(is_translucent)
        cover.setName(recipe.layer_name("Gray" if recipe.output == "gray" else "Color"))
        return {"": cover}

    def convert(self, remote: RemoteLayer, recipe: Recipe, replace: bool) -> Steps[list[Any]]:
        (cover,) = (yield from self.build(remote, recipe)).values()
        return self.commit(cover, (yield from self.new_record(remote, recipe, "picture")))

    def commit(self, cover: Any, record: Record) -> list[Any]:
        self._require_open()
        record = self.own_record(record, cover, "")
        with Change(self._document) as change:
            added = change.add(cover, self._document.rootNode(), None)
        records.write(self._document, added, record)
        return [added]

    def _take_pixels(self) -> tuple[Pixels, dict[str, Any]]:
        self._copy = self._snapshot()
        if self._is_animated:  # only flattening gives a layer with the keyframes of all the others
            self._blank, self._frames = self._copy.flattened(self._selection)
        else:
            self._blank = self._copy.document.createNode("Gray", "paintlayer")
            self._frames = {0: self._copy.canvas(self._selection)}
        return self._with_other_frames(self._frames)
