"""The widgets for presets and a LUT."""

from __future__ import annotations

from pathlib import Path

from gi.repository import Gtk

from grisaille import catalog
from grisaille.bridge.model import DialogModel
from grisaille.bridge.preset_bar import ASK_NAME, LUT_NAME

from .widgets import paragraph, set_tooltip

_LABELS = {catalog.SAVE_PRESET: "Sa_ve Preset", catalog.SAVE_LUT: "Save as L_UT"}


class PresetRow(Gtk.Grid):
    def __init__(self, model: DialogModel) -> None:
        super().__init__(column_spacing=6, row_spacing=4)
        self._bar, self._labels = model.presets, {"": ""}
        self._menu, self._message = Gtk.ComboBoxText(tooltip_text=catalog.PRESET.tooltip), paragraph()
        self._handler = self._menu.connect("changed", lambda menu: self._bar.choose(menu.get_active_id()))
        self._message.set_no_show_all(True)
        actions = {catalog.SAVE_PRESET: self._save, catalog.DELETE_PRESET: self._bar.delete}
        if model.preview is not None:
            actions[catalog.SAVE_LUT] = self._lut
        self.attach(self._menu, 0, 0, len(actions), 1)
        self.attach(self._message, 0, 2, len(actions), 1)
        self._buttons = {}
        for place, (entry, action) in enumerate(actions.items()):
            self._buttons[entry] = Gtk.Button(label=_LABELS.get(entry, entry.label), hexpand=True, use_underline=True)
            self._buttons[entry].connect("clicked", lambda button, action=action: action())
            self.attach(self._buttons[entry], place, 1, 1, 1)

    def follow(self) -> None:
        with self._menu.handler_block(self._handler):
            if self._bar.labels != self._labels:
                self._labels = self._bar.labels
                self._menu.remove_all()
                for name, label in self._labels.items():
                    self._menu.append(name, label)
            self._menu.set_active_id(self._bar.current)
        for entry, button in self._buttons.items():
            obstacle = self._bar.obstacle(entry)
            button.set_sensitive(not obstacle)
            set_tooltip(button, obstacle or entry.tooltip)
        if self._message.get_text() != self._bar.message:
            self._message.set_text(self._bar.message)
        self._message.set_visible(bool(self._bar.message))

    def _save(self) -> None:
        dialog = Gtk.Dialog(title=catalog.SAVE_PRESET.label, transient_for=self.get_toplevel(), modal=True)
        dialog.add_buttons("_Cancel", Gtk.ResponseType.CANCEL, "_Save", Gtk.ResponseType.OK)
        dialog.set_default_response(Gtk.ResponseType.OK)
        entry = Gtk.Entry(text=self._bar.own_name, activates_default=True, margin=12)
        for widget in (Gtk.Label(label=ASK_NAME, margin_top=12), entry):
            dialog.get_content_area().add(widget)
        dialog.show_all()
        is_confirmed, name = dialog.run() == Gtk.ResponseType.OK, entry.get_text()
        dialog.destroy()
        if is_confirmed:
            self._bar.save(name)

    def _lut(self) -> None:
        title, parent = catalog.SAVE_LUT.label, self.get_toplevel()
        chooser = Gtk.FileChooserNative.new(title, parent, Gtk.FileChooserAction.SAVE, None, None)
        chooser.set_do_overwrite_confirmation(True)
        chooser.set_current_folder(str(Path.home()))
        chooser.set_current_name(LUT_NAME)
        name = chooser.get_filename() if chooser.run() == Gtk.ResponseType.ACCEPT else None
        chooser.destroy()
        if name is not None:
            self._bar.save_lut(name)
