"""The dialog for converting a folder."""

from __future__ import annotations

from gi.repository import Gimp, GimpUi, Gtk

from . import batch
from .widgets import dismiss, paragraph

_EXAMPLES = {"format": "each file's own, or such as png", "parameters": "the defaults, or such as strength=0.7"}


def run_dialog(procedure: Gimp.Procedure, config: Gimp.ProcedureConfig) -> bool:
    GimpUi.init(procedure.get_name())
    dialog = GimpUi.ProcedureDialog.new(procedure, config, "Convert a Folder to Gray")
    for name in ("input", "output-folder"):
        row = dialog.fill_box(f"{name}-row", [name])
        row.set_orientation(Gtk.Orientation.HORIZONTAL)
        row.set_spacing(6)
        browse = Gtk.Button(label="Browse…", visible=True)
        browse.connect("clicked", _browse, dialog, config, name)
        row.add(browse)
    options = [option.dashed_name for option in batch.OPTIONS]
    dialog.fill(["input-row", "output-folder-row", "format", options[0], "parameters", *options[1:]])
    for name, example in _EXAMPLES.items():
        dialog.get_widget(name, GimpUi.LabelEntry).get_entry().set_placeholder_text(example)
    message = paragraph()
    message.set_margin_start(12)
    dialog.get_content_area().add(message)
    dialog.set_default_size(720, -1)  # for long paths
    while (is_confirmed := dialog.run()) and (problem := _problem(config)):
        message.set_text(problem)
        message.show()
    dismiss(dialog)
    return is_confirmed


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
