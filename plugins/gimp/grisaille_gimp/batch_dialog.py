"""The dialog for converting a folder."""

from __future__ import annotations

from contextlib import suppress

from gi.repository import Gimp, GimpUi, Gtk

from grisaille import catalog
from grisaille.bridge.model import DialogModel

from . import arguments, batch, procedure_dialog
from .controls import Controls
from .widgets import Mnemonics, dismiss, paragraph


class _MethodControls(Gtk.Box):
    """The controls of whichever method is chosen. The procedure keeps their values as one text."""

    def __init__(self, config: Gimp.ProcedureConfig) -> None:
        super().__init__(orientation=Gtk.Orientation.VERTICAL, visible=True)
        self._config, self._stored = config, ("", "", "")
        self.follow()

    def follow(self) -> None:
        """New parameters come from saved settings or a reset. Another method alone starts from its defaults."""
        given = method_id, text, output = tuple(map(self._config.get_property, ("method", "parameters", "output")))
        if given == self._stored:
            return
        method, values = catalog.method(method_id), {}
        with suppress(ValueError, TypeError):
            values = method.parse(text or "") if text != self._stored[1] or method_id == self._stored[0] else {}
        for old in self.get_children():
            old.destroy()
        self.model = DialogModel(method, {**values, "output": output}, painting_colors=arguments.painting_colors)
        self.add(Controls(self.model, Mnemonics("ocrshlaviutfgeq")))
        self.model.watch(self._store)

    def _store(self) -> None:
        if not self.model.problem:
            recipe = self.model.recipe()
            self._stored = recipe.method.id, recipe.method.words(recipe.settings), recipe.output
            self._config.set_property("parameters", self._stored[1])
            self._config.set_property("output", recipe.output)


def run_dialog(procedure: Gimp.Procedure, config: Gimp.ProcedureConfig) -> bool:
    dialog = procedure_dialog.new(procedure, config, "Convert a Folder to Gray", lambda: controls.model)
    controls = _MethodControls(config)
    for name in ("input", "output-folder"):
        row = dialog.fill_box(f"{name}-row", [name])
        row.set_orientation(Gtk.Orientation.HORIZONTAL)
        row.set_spacing(6)
        browse = Gtk.Button(label="Browse…", visible=True)
        browse.connect("clicked", _browse, dialog, config, name)
        row.add(browse)
    filter_box = dialog.fill_box("filter-box", ["method"])
    filter_box.set_spacing(6)
    scroller = Gtk.ScrolledWindow(
        hscrollbar_policy=Gtk.PolicyType.NEVER, propagate_natural_height=True, max_content_height=300, visible=True
    )
    scroller.add(controls)
    filter_box.add(scroller)
    dialog.fill(["input-row", "output-folder-row", "format", "filter-box", "quality", "consistent", "overwrite"])
    dialog.get_widget("format", GimpUi.LabelEntry).get_entry().set_placeholder_text("each file's own, or such as png")
    consistent = dialog.get_widget("consistent", Gtk.CheckButton)

    def follow() -> None:
        controls.follow()
        _offer_consistent(consistent, config)

    follow()
    stop = procedure_dialog.on_outside_change(config, follow)
    config.connect("notify::method", lambda *changed: dialog.resize(dialog.get_size().width, 1))  # to fewer controls
    message = paragraph()
    message.set_margin_start(12)
    dialog.get_content_area().add(message)
    dialog.set_default_size(720, -1)  # for long paths
    while (is_confirmed := dialog.run()) and (problem := controls.model.problem or _problem(config)):
        message.set_text(problem)
        message.show()
    stop()
    dismiss(dialog)
    return bool(is_confirmed)


def _offer_consistent(switch: Gtk.CheckButton, config: Gimp.ProcedureConfig) -> None:
    method, refusal = catalog.method(config.get_property("method")), ""
    try:
        settings = method.parse(config.get_property("parameters") or "")
    except (ValueError, TypeError):  # OK will tell
        return
    try:
        method.needs_shared_mapping(settings)
    except ValueError as error:
        refusal = str(error)
    if refusal and config.get_property("consistent"):
        config.set_property("consistent", False)
    switch.set_sensitive(not refusal)
    switch.set_tooltip_text(refusal or batch.CONSISTENT.tooltip)


def _problem(config: Gimp.ProcedureConfig) -> str:
    try:
        batch.plan(config)
    except (ValueError, TypeError, OSError) as error:
        return str(error)
    return ""


def _browse(button: Gtk.Button, dialog: Gtk.Window, config: Gimp.ProcedureConfig, name: str) -> None:
    chooser = Gtk.FileChooserNative.new("Choose a Folder", dialog, Gtk.FileChooserAction.SELECT_FOLDER, None, None)
    if chooser.run() == Gtk.ResponseType.ACCEPT:
        config.set_property(name, chooser.get_filename())
    chooser.destroy()
