"""The ways to keep a look: presets, and a LUT."""

from __future__ import annotations

from pathlib import Path
from typing import Callable

from gi.repository import Gtk

from grisaille import catalog
from grisaille.bridge import preset_bar as looks
from grisaille.bridge.engine import GrisailleError
from grisaille.bridge.layers import Recipe
from grisaille.bridge.preview import Preview
from grisaille.bridge.steps import finish
from grisaille.catalog.parameters import Settings

from .widgets import paragraph

_LABELS = {catalog.SAVE_PRESET: "Sa_ve Preset", catalog.SAVE_LUT: "Save as L_UT"}


class PresetMenu(Gtk.ComboBoxText):
    def __init__(self, method: catalog.Method, choose: Callable[[Settings], None]) -> None:
        super().__init__(tooltip_text=catalog.PRESET.tooltip)
        self._offered = looks.Offered(method)
        self._handler = self.connect("changed", lambda menu: choose(self._offered.settings(self.get_active_id())))

    def load(self, name: str = "") -> str:
        """Returns what is wrong with the user's own presets, if anything."""
        problem = self._offered.load()
        with self.handler_block(self._handler):
            self.remove_all()
            for value, label in self._offered.labels().items():
                self.append(value, label)
            self.set_active_id(name)
        return problem

    def follow(self, recipe: Recipe) -> None:
        with self.handler_block(self._handler):
            self.set_active_id(self._offered.matching(recipe, self.get_active_id()))


class KeepingRow(Gtk.Grid):
    def __init__(self, preview: Preview, choose: Callable[[Settings], None], keep_up: Callable[[], None]) -> None:
        super().__init__(column_spacing=6, row_spacing=4)
        self._preview, self._keep_up = preview, keep_up
        self._menu, self._message = PresetMenu(preview.recipe.method, choose), paragraph()
        self._message.set_no_show_all(True)
        self.attach(self._menu, 0, 0, 3, 1)
        self.attach(self._message, 0, 2, 3, 1)
        self._buttons = {}
        actions = {catalog.SAVE_PRESET: self._save, catalog.DELETE_PRESET: self._delete, catalog.SAVE_LUT: self._lut}
        for place, (entry, action) in enumerate(actions.items()):
            self._buttons[entry] = Gtk.Button(
                label=_LABELS.get(entry, entry.label), tooltip_text=entry.tooltip, hexpand=True, use_underline=True
            )
            self._buttons[entry].connect("clicked", lambda button, action=action: self._try(action))
            self.attach(self._buttons[entry], place, 1, 1, 1)
        self._try(self._menu.load)

    def follow(self) -> None:
        """Shows which preset the preview matches, and whether it has a LUT."""
        self._menu.follow(self._preview.recipe)
        obstacle = looks.lut_obstacle(self._preview.recipe)
        self._buttons[catalog.DELETE_PRESET].set_sensitive(looks.is_own(self._menu.get_active_id()))
        self._buttons[catalog.SAVE_LUT].set_sensitive(not obstacle)
        self._buttons[catalog.SAVE_LUT].set_tooltip_text(obstacle or catalog.SAVE_LUT.tooltip)

    def _try(self, action: Callable[[], str]) -> None:
        try:
            message = action()
        except (GrisailleError, ValueError) as error:
            message = looks.sentence(error)
        self._message.set_text(message)
        self._message.set_visible(bool(message))
        self.follow()

    def _save(self) -> str:
        dialog = Gtk.Dialog(title=catalog.SAVE_PRESET.label, transient_for=self.get_toplevel(), modal=True)
        dialog.add_buttons("_Cancel", Gtk.ResponseType.CANCEL, "_Save", Gtk.ResponseType.OK)
        dialog.set_default_response(Gtk.ResponseType.OK)
        current = self._menu.get_active_id()
        entry = Gtk.Entry(text=current if looks.is_own(current) else "", activates_default=True, margin=12)
        for widget in (Gtk.Label(label=looks.ASK_NAME, margin_top=12), entry):
            dialog.get_content_area().add(widget)
        dialog.show_all()
        is_confirmed, name = dialog.run() == Gtk.ResponseType.OK, entry.get_text()
        dialog.destroy()
        return self._menu.load(looks.save(name, self._preview.recipe)) if is_confirmed else ""

    def _delete(self) -> str:
        message = looks.delete(self._menu.get_active_id())
        self._menu.load()
        return message

    def _lut(self) -> str:
        title, parent = catalog.SAVE_LUT.label, self.get_toplevel()
        chooser = Gtk.FileChooserNative.new(title, parent, Gtk.FileChooserAction.SAVE, None, None)
        chooser.set_do_overwrite_confirmation(True)
        chooser.set_current_folder(str(Path.home()))
        chooser.set_current_name(looks.LUT_NAME)
        name = chooser.get_filename() if chooser.run() == Gtk.ResponseType.ACCEPT else None
        chooser.destroy()
        if name is None:
            return ""
        try:
            return finish(looks.save_lut(self._preview, name))
        finally:
            self._keep_up()
