"""GTK pieces that the dialogs share."""

from __future__ import annotations

from gi.repository import Gdk, GdkPixbuf, GLib, Gtk

from grisaille.bridge.frames import Frame


def pixbuf(frame: Frame) -> GdkPixbuf.Pixbuf:
    data = GLib.Bytes.new(frame.rgb)
    rgb = GdkPixbuf.Colorspace.RGB
    return GdkPixbuf.Pixbuf.new_from_bytes(data, rgb, False, 8, frame.width, frame.height, 3 * frame.width)


def paragraph(text: str = "") -> Gtk.Label:
    """A label that wraps to the width it is given, and does not ask for more."""
    return Gtk.Label(label=text, wrap=True, xalign=0, width_chars=36, max_width_chars=36)


def screen_size() -> tuple[int, int]:
    display = Gdk.Display.get_default()
    area = (display.get_primary_monitor() or display.get_monitor(0)).get_workarea()
    return area.width, area.height


def dismiss(dialog: Gtk.Dialog) -> None:
    dialog.destroy()
    while Gtk.events_pending():  # or the window stays on the screen while the plug-in works on
        Gtk.main_iteration()
