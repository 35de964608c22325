"""GTK pieces that the dialogs share."""

from __future__ import annotations

import locale
from typing import Sequence

from gi.repository import Gdk, GdkPixbuf, GimpUi, GLib, Gtk

from grisaille.bridge.frames import Frame
from grisaille.catalog.parameters import Number


def pixbuf(frame: Frame) -> GdkPixbuf.Pixbuf:
    data = GLib.Bytes.new(frame.rgb)
    rgb = GdkPixbuf.Colorspace.RGB
    return GdkPixbuf.Pixbuf.new_from_bytes(data, rgb, False, 8, frame.width, frame.height, 3 * frame.width)


def paragraph(text: str = "") -> Gtk.Label:
    """A label that wraps to the width it is given, and does not ask for more."""
    return Gtk.Label(label=text, wrap=True, xalign=0, width_chars=36, max_width_chars=36)


def tune_slider(slider: GimpUi.SpinScale, parameter: Number) -> None:
    slider.set_digits(parameter.decimals)
    slider.set_increments(parameter.step, 10 * parameter.step)
    slider.set_scale_limits(parameter.minimum, parameter.slider_end)
    slider.connect("key-press-event", _take_either_decimal_mark)


def _take_either_decimal_mark(entry: Gtk.Entry, event: Gdk.EventKey) -> bool:
    """GTK drops the mark that is not the locale's, which would turn 0.7 into 7."""
    if event.keyval not in (Gdk.KEY_period, Gdk.KEY_comma):
        return False
    entry.delete_selection()
    entry.set_position(entry.insert_text(locale.localeconv()["decimal_point"], entry.get_position()))
    return True


def screen_size() -> tuple[int, int]:
    display = Gdk.Display.get_default()
    area = (display.get_primary_monitor() or display.get_monitor(0)).get_workarea()
    return area.width, area.height


def dismiss(dialog: Gtk.Dialog) -> None:
    dialog.destroy()
    while Gtk.events_pending():  # or the window stays on the screen while the plug-in works on
        Gtk.main_iteration()


def set_tooltip(widget: Gtk.Widget, text: str) -> None:
    if (widget.get_tooltip_text() or "") != text:  # setting one asks the display server
        widget.set_tooltip_text(text or None)


class Mnemonics:
    """Gives labels their keys, each another."""

    def __init__(self, taken: str) -> None:
        self._taken = set(taken)

    def mark(self, label: str) -> str:
        for place, letter in enumerate(label.lower()):
            if letter.isascii() and letter.isalpha() and letter not in self._taken:
                self._taken.add(letter)
                return f"{label[:place]}_{label[place:]}"
        return label


def tell(parent: Gtk.Window | None, title: str, text: str, answers: Sequence[str] = ("Close",)) -> str:
    """Shows a message, and returns the answer. The first is the default, and the last is that of Escape."""
    dialog = Gtk.MessageDialog(
        title=title, text=text, transient_for=parent, modal=True, window_position=Gtk.WindowPosition.CENTER
    )
    dialog.set_keep_above(parent is None)
    mnemonics = Mnemonics("")
    for place, answer in reversed([(place, mnemonics.mark(answer)) for place, answer in enumerate(answers)]):
        dialog.add_button(answer, place)
    dialog.set_default_response(0)
    dialog.get_widget_for_response(0).grab_focus()
    place = dialog.run()
    dismiss(dialog)
    return answers[max(place, -1)]
