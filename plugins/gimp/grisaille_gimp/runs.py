"""What each procedure does when it is run."""

from __future__ import annotations

import json
from contextlib import ExitStack, closing, suppress
from typing import Any, Callable

from gi.repository import Gimp

from grisaille import catalog
from grisaille.bridge import update
from grisaille.bridge.engine import Engine, GrisailleError
from grisaille.bridge.frames import comparison_sheet
from grisaille.bridge.layers import RemoteLayer
from grisaille.bridge.model import DialogModel
from grisaille.bridge.preset_bar import for_picture
from grisaille.bridge.preview import Preview
from grisaille.bridge.protocol import Display
from grisaille.bridge.recipe import Recipe
from grisaille.bridge.steps import Steps, finish
from grisaille.bridge.update import Cancelled

from . import arguments, batch, records
from .conversion import Conversion
from .pixels import image_of
from .preview_source import PreviewSource
from .snapshots import Snapshots
from .target import Target
from .updating import Update

PREFIX = "grisaille-"
CHOSEN = "chosen"
# Parasites that are neither saved nor undone.
_OF_PICTURE, _FROM_COMPARE = "grisaille-of-picture", "grisaille-from-compare"


def run_filter(
    method: catalog.Method,
    procedure: Gimp.Procedure,
    run_mode: Gimp.RunMode,
    image: Gimp.Image,
    drawables: list[Gimp.Drawable],
    config: Gimp.ProcedureConfig,
) -> None:
    scope = config.get_property(catalog.SCOPE.name)
    # A script can ask for the last values too. Repeat has a window, and a scope that a dialog chose.
    is_repeat = run_mode == Gimp.RunMode.WITH_LAST_VALS and scope != "layer" and Gimp.default_display() is not None
    if run_mode != Gimp.RunMode.INTERACTIVE and not is_repeat:
        recipe, as_new_layer = arguments.recipe(method, config), config.get_property(arguments.NEW_LAYER.dashed_name)
        with Engine() as engine:
            _finish(method.label, Conversion(engine, recipe, as_new_layer).of(Target(image, drawables, scope)))
        return
    with closing(Preview(Recipe(method, method.defaults()), (1, 1))) as preview:  # the worker starts while GTK loads
        target, model = Target.selected(image, drawables, scope), _model(method, image, config)
        model.offer(target.facts())
        replaces = not config.get_property(arguments.NEW_LAYER.dashed_name) and scope == "layers"
        if not (is_repeat and model.repeat_in({catalog.SCOPE.name: scope, catalog.REPLACE.name: replaces})):
            _convert_by_dialog(procedure, config, model, target.with_scope(model.scope), preview)
        elif not model.replaces and (gray := target.made_already(model.recipe())):
            again = Update(image, [gray], _ask)
            _finish(catalog.UPDATE.label, again.run(preview.engine, again.record.recipe))
        else:
            _finish(method.label, Conversion(preview.engine, model.recipe(), not model.replaces).of(target))


def run_edit(
    filter_of: Callable[[catalog.Method], Gimp.Procedure],
    procedure: Gimp.Procedure,
    run_mode: Gimp.RunMode,
    image: Gimp.Image,
    drawables: list[Gimp.Drawable],
    config: Gimp.ProcedureConfig,
) -> None:
    if run_mode == Gimp.RunMode.NONINTERACTIVE:
        raise GrisailleError(f"{catalog.EDIT.label} opens a dialog: in a script, use {PREFIX}update.")
    from .filter_dialog import FilterDialog

    again = Update(image, drawables, _ask)
    recipe = again.record.recipe
    own_filter = filter_of(recipe.method)
    model = DialogModel(recipe.method, painting_colors=arguments.painting_colors, edited=recipe)
    with ExitStack() as cleanup:
        preview = cleanup.enter_context(closing(Preview(recipe, (1, 1))))
        shown = cleanup.enter_context(PreviewSource(preview, cleanup.enter_context(again.target())))
        preview.show_display(Display(tone_curve=again.tone_curve()))
        if not FilterDialog(own_filter, own_filter.create_config(), model, shown).run():
            raise Cancelled
        previewed = shown.hand_over()
        # Looked at anew, since the image stays open to edits while the dialog is.
        _finish(catalog.EDIT.label, Update(image, drawables, _ask).run(previewed.engine, model.recipe(), previewed))


def run_update(
    procedure: Gimp.Procedure,
    run_mode: Gimp.RunMode,
    image: Gimp.Image,
    drawables: list[Gimp.Drawable],
    config: Gimp.ProcedureConfig,
) -> None:
    is_script = run_mode == Gimp.RunMode.NONINTERACTIVE
    again = Update(image, drawables, None if is_script else _ask)
    recipe = again.record.recipe
    if is_script:
        changes = recipe.method.given_in(config.get_property("parameters") or "")
        recipe = recipe.with_changes(changes, config.get_property(catalog.REFIT.name))
    with Engine() as engine:
        _finish(catalog.UPDATE.label, again.run(engine, recipe))


def run_compare(
    procedure: Gimp.Procedure,
    run_mode: Gimp.RunMode,
    image: Gimp.Image,
    drawables: list[Gimp.Drawable],
    config: Gimp.ProcedureConfig,
) -> Gimp.Image | None:
    """Repeating it repeats the filter that was chosen."""
    if run_mode == Gimp.RunMode.WITH_LAST_VALS and config.get_property(CHOSEN) in catalog.METHOD.labels:
        _call_filter(config.get_property(CHOSEN), run_mode, image, drawables)
        return None
    target = Target(image, drawables, config.get_property(catalog.SCOPE.name))
    if run_mode != Gimp.RunMode.NONINTERACTIVE:
        target = Target.selected(image, drawables, "picture")
        target = target.with_scope(target.facts().first_scope)
    target.check()
    with Engine() as engine, Snapshots(image) as snapshots:
        remote = RemoteLayer(engine, target.pixels(snapshots), is_shared=target.is_shared)
        if run_mode == Gimp.RunMode.NONINTERACTIVE:
            return image_of(finish(comparison_sheet(remote)))
        from .compare_dialog import choose_method

        method_id = choose_method(remote)
    if method_id is None:
        raise Cancelled
    config.set_property(CHOSEN, method_id)
    # A dialog loads its last values over any that it is called with, so it is told another way.
    image.attach_parasite(Gimp.Parasite.new(_FROM_COMPARE, 0, b"1"))
    _call_filter(method_id, Gimp.RunMode.INTERACTIVE, image, drawables)
    return None


def run_batch(procedure: Gimp.Procedure, config: Gimp.ProcedureConfig) -> None:
    if config.get_property("run-mode") != Gimp.RunMode.INTERACTIVE:
        print(batch.run(config), flush=True)
        return
    from .batch_dialog import run_dialog

    if not run_dialog(procedure, config):
        raise Cancelled
    try:
        Gimp.message(batch.run(config))
    except batch.SomeFailed as summary:  # GIMP would forget the dialog's values after an error
        Gimp.message(str(summary))


def _model(method: catalog.Method, image: Gimp.Image, config: Gimp.ProcedureConfig) -> DialogModel:
    remembered = {}
    with suppress(ValueError):
        remembered = arguments.values(method, config)
    values = for_picture(method, remembered, json.loads(records.stored(image, _OF_PICTURE) or "{}"))
    model = DialogModel(method, values, painting_colors=arguments.painting_colors)
    if records.stored(image, _FROM_COMPARE):
        image.detach_parasite(_FROM_COMPARE)
        model.show_as_compared()
    return model


def _convert_by_dialog(
    procedure: Gimp.Procedure, config: Gimp.ProcedureConfig, model: DialogModel, target: Target, preview: Preview
) -> None:
    with PreviewSource(preview, target) as shown:
        from .filter_dialog import FilterDialog

        if not FilterDialog(procedure, config, model, shown).run():
            raise Cancelled
        config.set_property(catalog.SCOPE.name, model.scope)
        config.set_property(arguments.NEW_LAYER.dashed_name, not model.replaces)
        previewed = shown.hand_over()
        finish(model.settled())
        arguments.store(model.method, config, model.remembered())
        conversion = Conversion(previewed.engine, model.recipe(), not model.replaces, previewed=previewed)
        _finish(model.method.label, conversion.of(target.with_scope(model.scope)))
    if own := {name: value for name, value in model.remembered().items() if name in catalog.OF_PICTURE}:
        target.image.attach_parasite(Gimp.Parasite.new(_OF_PICTURE, 0, json.dumps(own).encode()))


def _call_filter(method_id: str, run_mode: Gimp.RunMode, image: Gimp.Image, drawables: list[Gimp.Drawable]) -> None:
    chosen = Gimp.get_pdb().lookup_procedure(PREFIX + method_id)
    call = chosen.create_config()
    call.set_property("run-mode", run_mode)
    call.set_property("image", image)
    call.set_core_object_array("drawables", drawables)
    if chosen.run(call).index(0) != Gimp.PDBStatusType.SUCCESS:  # it has said why
        raise Cancelled


def _ask(question: str) -> str:
    from gi.repository import GimpUi

    from .widgets import tell

    GimpUi.init(PREFIX + catalog.UPDATE.id)
    return tell(None, catalog.UPDATE.label, question, (update.KEEP, update.DISCARD, update.CANCEL))


def _finish(activity: str, steps: Steps[Any]) -> None:
    Gimp.progress_init(activity)
    try:
        finish(steps, Gimp.progress_update)
    finally:
        Gimp.progress_end()
    Gimp.displays_flush()
