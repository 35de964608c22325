"""Making a gray layer again. Its first job is repeated in a copy of the document that has no gray layer to misread."""

from __future__ import annotations

from contextlib import closing
from dataclasses import replace as changed
from typing import Any, Sequence

from grisaille.bridge import tone_curve, update
from grisaille.bridge.engine import GrisailleError
from grisaille.bridge.gray_layers import SOURCE_IS_GONE, Layer
from grisaille.bridge.layers import RemoteLayer, differ
from grisaille.bridge.recipe import Recipe
from grisaille.bridge.record import Record
from grisaille.bridge.steps import Steps, part

from . import clones, nodes, records
from .color_space import SRGB_PROFILE, ColorSpace
from .history import Change
from .job import Job
from .pixels import Pixels
from .selected_layers import OneLayer, SelectedLayers
from .snapshot import Snapshot
from .whole_picture import WholePicture

_RAMP_SPACE = ColorSpace("RGBA", "U8", SRGB_PROFILE)
_SCALED_MARGIN = 8  # pixels along the canvas's edge, where Krita 5.1 scales two equal masks differently


class _WithSelection:
    """A snapshot as a job sees it, with the remembered selection in place of the user's."""

    def __init__(self, document: Any, selection: Any) -> None:
        self._document, self.selection = document, lambda: selection

    def __getattr__(self, name: str) -> Any:
        return getattr(self._document, name)


class Update(Job):
    def __init__(self, document: Any, selected: Sequence[Any], ask: update.Ask | None = None) -> None:
        """With a user to `ask`, the gray layer need not be among the selected nodes."""
        super().__init__(document, has_all_frames=False)
        self._grays, self._ask = records.gray_layers(document), ask or update.keep_without_asking
        layers = (one if nodes.is_layer(one) else one.parentNode() for one in selected if one is not None)
        meant = self._grays.meant_by([nodes.identity(one) for one in layers if one], may_guess=ask is not None)
        self._run, self.record = self._grays.run_of(meant), self._grays.records[meant]
        for gray in self._run:
            if locked := next((one for one in (gray.handle, *nodes.ancestors(gray.handle)) if one.locked()), None):
                raise GrisailleError(f"“{locked.name()}” is locked: unlock it first.")

    def build(self, remote: RemoteLayer, recipe: Recipe) -> Steps[dict[str, Any]]:
        results = yield from self._first.build(remote, recipe)
        self._require_open()
        for gray in self._run:
            if gray.handle.parentNode() is None or self._source(gray) not in results:
                raise GrisailleError(SOURCE_IS_GONE.format(gray.name))
        return results

    def convert(self, remote: RemoteLayer, recipe: Recipe, replace: bool) -> Steps[list[Any]]:
        results = yield from self.build(remote, recipe)
        shared = changed((yield from self._first.new_record(remote, recipe, self.record.scope)), run=self.record.run)
        as_it_was = dict(results) if recipe == self.record.recipe else {}

        def differs(place: int) -> Steps[bool]:
            if not as_it_was:
                as_it_was.update((yield from self.build(remote, self.record.recipe)))
            both = self._run[place].handle, as_it_was[self._source(self._run[place])]
            pixels = (Pixels(one.pixelData, self._document.bounds(), ColorSpace.of(one), None) for one in both)
            return (yield from differ(remote.engine, *pixels))

        states = [self._state(gray, results[self._source(gray)]) for gray in self._run]
        decisions = yield from part(update.decide(states, differs, self._ask), 1, 1)
        self._require_open()
        return self._commit(results, shared, decisions)[-1:]

    def tone_curve(self) -> tuple[int, ...]:
        if not nodes.has_live_filter(self._run[-1].handle):
            return ()
        with closing(Snapshot(self._document)) as copy:
            twin, width, height = copy.twin(self._run[-1].handle), self._document.width(), self._document.height()
            rows, space = min(height, tone_curve.ROWS), ColorSpace.of(twin)
            copy.document.crop(0, (height - rows) // 2, width, rows)
            copy.document.waitForDone()
            for mask in nodes.masks(twin):
                mask.setVisible(mask.type() == "filtermask")
            twin.setVisible(True)
            twin.setPixelData(_RAMP_SPACE.convert(tone_curve.ramp(width, rows), width, rows, space), 0, 0, width, rows)
            copy.refresh()
            middle = bytes(twin.projectionPixelData(0, rows // 2, width, 1))
        return tone_curve.of(space.convert(middle, width, 1, _RAMP_SPACE), "BGRA")

    def close(self) -> None:
        if hasattr(self, "_first"):
            self._first.close()
        super().close()

    def _source(self, gray: Layer[Any]) -> str:
        return self._grays.records[gray.id].source

    def _state(self, gray: Layer[Any], result: Any) -> update.GrayState:
        document, node, source = self._document, gray.handle, self._grays.by_id.get(self._source(gray))
        record, canvas = self._grays.records[gray.id], records.canvas_of(document, node)
        own, fresh = (records.appearance(document, one) for one in (node, result))
        if canvas != record.canvas and own.masks != fresh.masks:
            inner = {records.appearance(document, one, _SCALED_MARGIN).masks for one in (node, result)}
            own = own._replace(masks=fresh.masks) if len(inner) == 1 else own
        return update.GrayState(
            gray.name,
            record,
            canvas,
            records.checksum(document, node),
            own,
            fresh,
            gray.is_visible,
            is_source_visible=source is not None and source.is_visible,
            would_hide_source=self._first.shows_through(self._source(gray)),
        )

    def _commit(self, results: dict[str, Any], shared: Record, decisions: list[update.Decision]) -> list[Any]:
        document, members = self._document, []
        for gray, decision in zip(self._run, decisions):
            result = results[self._source(gray)]
            members.append((gray, decision, result, self._first.own_record(shared, result, self._source(gray))))
            self._dress(result, gray, decision)
        active, before = document.activeNode(), set(map(nodes.identity, nodes.below(document.rootNode())))
        followers, made = clones.following(document, [gray.handle for gray in self._run]), {}
        masks = {
            nodes.identity(one): (gray.id, one.name()) for gray in self._run for one in nodes.children(gray.handle)
        }
        with Change(document) as change:
            for gray, decision, result, record in members:
                if decision.keeps_copy:
                    change.add(self._hidden_copy(gray), gray.handle.parentNode(), gray.handle)
                made[gray.id] = clones.replace(change, gray.handle, result, followers, self._copy)
                if decision.hides_source:
                    change.hide(self._grays.by_id[record.source].handle, behind=made[gray.id])
                records.write(document, made[gray.id], record)
        if active is not None:
            added = set(map(nodes.identity, nodes.below(document.rootNode()))) - before
            owner, name = masks.get(nodes.identity(active), (nodes.identity(active), None))
            if owner in made:
                active = next((one for one in nodes.children(made[owner]) if one.name() == name), made[owner])
            nodes.keep_active(document, active, added)
        return list(made.values())

    def _hidden_copy(self, gray: Layer[Any]) -> Any:
        copy = gray.handle.duplicate()
        copy.setName(update.PAINTED_NAME.format(gray.name))
        copy.setVisible(False)
        return copy

    def _take_pixels(self) -> tuple[Pixels, dict[str, Any]]:
        self._copy = copy = self._snapshot()
        record, has_all_frames = self.record, self.record.frames == "all"
        document = _WithSelection(copy.document, records.selection_of(self._document, self._run[-1].handle, record))
        if record.is_cover:
            self._leave_only_the_artwork(copy)
            self._first: Job = WholePicture(document, has_all_frames)
        else:
            sources = [copy.by_identity(self._source(gray)) for gray in self._run]
            for gray in self._run:
                for other in self._grays.visible_copies(self._source(gray)):
                    copy.by_identity(other.id).setVisible(False)
            for source in sources:
                source.setVisible(True)
            copy.refresh()
            if record.scope == "layer":
                self._first = OneLayer(document, sources[0], has_all_frames)
            else:
                self._first = SelectedLayers(document, sources, has_all_frames)
        return self._first.shown

    def _leave_only_the_artwork(self, copy: Snapshot) -> None:
        """Without the layer itself, what lies above it, and earlier grays of the whole picture."""
        layers, gray = list(self._grays.by_id), self._run[-1]
        for hidden in (*layers[layers.index(gray.id) :], *(cover.id for cover in self._grays.covers())):
            copy.by_identity(hidden).setVisible(False)
        copy.refresh()
        drawn = (one for one in map(copy.by_identity, layers) if not nodes.is_group(one))
        if not any(nodes.is_shown(one) and not one.bounds().isEmpty() for one in drawn):
            raise GrisailleError(update.NOTHING_BELOW.format(gray.name))

    def _dress(self, result: Any, gray: Layer[Any], decision: update.Decision) -> None:
        """Gives the result the old layer's name, and whatever else does not follow the color layer."""
        old, record = gray.handle, self._grays.records[gray.id]
        result.setLocked(False)
        result.setName(gray.name)
        result.setColorLabel(old.colorLabel())
        result.setVisible(decision.is_visible)
        if "opacity" not in decision.follows:
            result.setOpacity(old.opacity())
        if "mode" not in decision.follows:
            result.setBlendingMode(old.blendingMode())
        if "style" not in decision.follows:
            result.setInheritAlpha(result.inheritAlpha() if record.is_cover else old.inheritAlpha())
            if old.layerStyleToAsl():
                result.setLayerStyleFromAsl(old.layerStyleToAsl())
        if "masks" not in decision.follows:
            for mask in nodes.children(result):
                if mask.type() != "selectionmask":
                    mask.remove()
            for mask in nodes.children(old):
                if not (record.area and nodes.identity(mask) == record.area.holder):
                    result.addChildNode(mask.duplicate(), None)
        self._first.wait()
