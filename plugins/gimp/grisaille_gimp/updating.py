"""Making a gray layer again. Its first conversion is repeated in a copy that has no gray layer to misread."""

from __future__ import annotations

from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Iterator

from gi.repository import Gegl, Gimp

from grisaille.bridge import tone_curve, update
from grisaille.bridge.engine import Engine, GrisailleError
from grisaille.bridge.layers import RemoteLayer, differ
from grisaille.bridge.recipe import Recipe
from grisaille.bridge.steps import Steps

from . import edits, layer_tree, records
from .conversion import Conversion, Made
from .pixels import Pixels
from .snapshots import Snapshots
from .target import Target, problem_of

_RAMP_FORMAT = "R'G'B'A u8"


class Update:
    def __init__(self, image: Gimp.Image, drawables: list[Gimp.Drawable], ask: update.Ask | None = None) -> None:
        """Raises if that cannot be done. With a user to `ask`, the gray layer need not be among the drawables."""
        if not image.is_valid():
            raise GrisailleError("The image has been closed, so nothing was changed.")
        self._image, self._grays, self._ask = image, records.gray_layers(image), ask or update.keep_without_asking
        given = [Gimp.Layer.from_mask(one) if one.is_layer_mask() else one for one in drawables if one.is_valid()]
        selected = [records.identity(one) for one in given if one.get_image() == image]
        meant = self._grays.meant_by(selected, may_guess=ask is not None)
        self._run, self.record = self._grays.run_of(meant), self._grays.records[meant]
        self._sources = [self._grays.by_id.get(self._grays.records[gray.id].source) for gray in self._run]
        for gray in self._run:
            if problem := problem_of(gray.handle, as_new_layer=False):
                raise GrisailleError(f"“{gray.name}” {problem}.")

    @contextmanager
    def target(self) -> Iterator[Target]:
        """What the layer was made from, as it is now."""
        with Snapshots(self._image) as snapshots:
            copy, gray, layers = snapshots.copy(), self._run[-1], list(self._grays.by_id.values())
            twins = self._twins = {layer.id: snapshots.twin(layer.handle, copy) for layer in layers}
            sources = list(dict.fromkeys(twins[source.id] for source in self._sources if source))
            copies = [one for source in self._sources if source for one in self._grays.visible_copies(source.id)]
            around = list(layer_tree.ancestors(gray.handle))
            for layer in (*self._grays.covers(), *(copies if sources else layers[layers.index(gray) :])):
                twins[layer.id].set_visible(layer.is_visible and layer.handle in around)
            for source in sources:
                source.set_visible(True)
            if not sources and not any(map(layer_tree.is_shown, layer_tree.leaves(copy.get_layers()))):
                raise GrisailleError(update.NOTHING_BELOW.format(gray.name))
            records.select(copy, records.selection_now(self._image, gray.name, self.record.area))
            yield Target(copy, sources, self.record.scope)

    def tone_curve(self) -> tuple[int, ...]:
        """Returns what the gray layer's live filters do to its tones, if it has any."""
        if not layer_tree.has_live_filter(self._run[-1].handle):
            return ()
        with Snapshots(self._image) as snapshots:
            twin = snapshots.twin(self._run[-1].handle, snapshots.copy())
            width, rows = twin.get_width(), min(twin.get_height(), tone_curve.ROWS)
            twin.resize(width, rows, 0, (rows - twin.get_height()) // 2)
            buffer = twin.get_buffer()
            buffer.set(buffer.get_extent(), _RAMP_FORMAT, tone_curve.ramp(width, rows))
            buffer.flush()
            middle = Gegl.Rectangle.new(0, rows // 2, width, 1)
            return tone_curve.of(
                edits.bake(twin).get_buffer().get(middle, 1, _RAMP_FORMAT, Gegl.AbyssPolicy.NONE), "RGBA"
            )

    def run(self, engine: Engine, recipe: Recipe, previewed: RemoteLayer | None = None) -> Steps[None]:
        with ExitStack() as copies:
            results = yield from self._made(copies, engine, recipe, previewed)
            as_it_was = results[:] if recipe == self.record.recipe else []

            def differs(place: int) -> Steps[bool]:
                if not as_it_was:
                    as_it_was.extend((yield from self._made(copies, engine, self.record.recipe)))
                old, fresh = self._run[place].handle, as_it_was[place].layer
                return (yield from differ(engine, Pixels(old).over(old), Pixels(fresh).over(old)))

            states = [self._state(place, made) for place, made in enumerate(results)]
            decisions = yield from update.decide(states, differs, self._ask)
            selected = self._image.get_selected_layers()
            with edits.one_undo_step(self._image):
                with edits.without_selection(self._image):
                    for place, (made, state, decision) in enumerate(zip(results, states, decisions)):
                        self._commit(place, made, state, decision)
                if selected and selected != self._image.get_selected_layers():
                    self._image.set_selected_layers(selected)

    def _made(
        self, copies: ExitStack, engine: Engine, recipe: Recipe, previewed: RemoteLayer | None = None
    ) -> Steps[list[Made]]:
        """A new gray for each layer of the run, in a copy of the image."""
        conversion = Conversion(engine, recipe, as_new_layer=True, previewed=previewed, is_trial=True)
        made = yield from conversion.of(copies.enter_context(self.target()))
        results = [made.get(source and self._twins[source.id]) for source in self._sources]
        for gray, result in zip(self._run, results):
            if result is None:
                raise GrisailleError(f"The layer that “{gray.name}” was made from has left its selection.")
        return list(filter(None, results))

    def _state(self, place: int, made: Made) -> update.GrayState:
        gray, source = self._run[place], self._sources[place]
        return update.GrayState(
            gray.name,
            self._grays.records[gray.id],
            records.canvas_of(gray.handle),
            records.checksum(gray.handle),
            records.appearance(gray.handle),
            records.appearance(made.layer),
            gray.is_visible,
            is_source_visible=source is not None and source.is_visible,
            would_hide_source=made.hides_source,
        )

    def _commit(self, place: int, made: Made, state: update.GrayState, decision: update.Decision) -> None:
        gray, source = self._run[place].handle, self._sources[place]
        if decision.keeps_copy:
            copy = gray.copy()
            copy.detach_parasite(records.NAME)
            copy.set_visible(False)
            self._image.insert_layer(copy, gray.get_parent(), self._image.get_item_position(gray))
            copy.set_name(update.PAINTED_NAME.format(state.name))
        edits.take_pixels(gray, made.layer, is_cover=self.record.is_cover)
        if "masks" in decision.follows:
            edits.take_mask(gray, made.layer)
        if "opacity" in decision.follows:
            gray.set_opacity(made.layer.get_opacity())
        if "mode" in decision.follows:
            gray.set_mode(made.layer.get_mode())
        gray.set_visible(decision.is_visible)
        if decision.hides_source and source is not None:
            source.handle.set_visible(False)
        records.write(gray, replace(state.record, recipe=made.record.recipe, appearance=state.fresh_appearance))
