"""GIMP's own dialog for a procedure, which remembers, saves and resets its arguments."""

from __future__ import annotations

from typing import Any, Callable

from gi.repository import Gdk, Gimp, GimpUi, GLib, Gtk

from grisaille.bridge.model import DialogModel

from .widgets import tell


def new(procedure: Gimp.Procedure, config: Gimp.ProcedureConfig, title: str, model: Callable[[], DialogModel]) -> Any:
    """Returns one with the model's undo and help on their keys. GIMP's own manual has no page for it."""
    GimpUi.init(procedure.get_name())
    dialog = GimpUi.ProcedureDialog.new(procedure, config, title)

    def on_key(window: Gtk.Window, event: Gdk.EventKey) -> bool:
        key, is_shifted = Gdk.keyval_to_lower(event.keyval), event.state & Gdk.ModifierType.SHIFT_MASK
        is_command = event.state & window.get_modifier_mask(Gdk.ModifierIntent.PRIMARY_ACCELERATOR)
        if key in (Gdk.KEY_F1, Gdk.KEY_KP_F1):
            tell(dialog, "Grisaille Help", model().help_text())
        elif is_command and key in (Gdk.KEY_z, Gdk.KEY_y):
            (model().redo if key == Gdk.KEY_y or is_shifted else model().undo)()
        else:
            return False
        return True

    dialog.connect("key-press-event", on_key)
    if (button := dialog.get_widget_for_response(Gtk.ResponseType.HELP)) is not None:
        button.destroy()
    return dialog


def on_outside_change(config: Gimp.ProcedureConfig, take: Callable[[], None]) -> Callable[[], None]:
    """Calls `take` once when the arguments have changed, as Reset does one by one. Returns what ends that."""
    waiting: list[int] = []

    def wait(*signal_arguments: object) -> None:
        if not waiting:
            waiting.append(GLib.idle_add(settle, priority=GLib.PRIORITY_HIGH_IDLE))

    def settle() -> None:
        waiting.clear()
        take()

    def stop() -> None:
        config.disconnect(handler)
        for source in waiting:
            GLib.source_remove(source)

    handler = config.connect("notify", wait)
    return stop
