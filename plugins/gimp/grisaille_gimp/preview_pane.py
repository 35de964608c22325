"""The preview of a filter dialog, with its buttons."""

from __future__ import annotations

from typing import Callable

from gi.repository import Gdk, GLib, Gtk

from grisaille import catalog
from grisaille.bridge.preview import Preview
from grisaille.bridge.steps import POLL_MILLISECONDS

from .widgets import pixbuf, screen_size


def preview_size() -> tuple[int, int]:
    width, height = screen_size()
    return min(720, round(0.45 * width)), min(520, round(0.55 * height))


class PreviewPane(Gtk.Box):
    def __init__(self, preview: Preview, keeps_source: Callable[[], bool]) -> None:
        super().__init__(orientation=Gtk.Orientation.VERTICAL, spacing=6)
        self._preview, self._keeps_source, self._timer = preview, keeps_source, 0
        self._picture = Gtk.Image()
        self._picture.set_size_request(*preview_size())
        surface = Gtk.EventBox(child=self._picture)
        surface.add_events(Gdk.EventMask.BUTTON1_MOTION_MASK)
        surface.connect("button-press-event", self._move_split)
        surface.connect("motion-notify-event", self._move_split)

        views, group = Gtk.Box(), None
        views.get_style_context().add_class("linked")
        for view in catalog.VIEWS:
            group = Gtk.RadioButton(label=view.label, tooltip_text=view.tooltip, group=group, draw_indicator=False)
            group.connect("toggled", self._choose_view, view.id)
            views.add(group)
        self._split = Gtk.CheckButton(label=catalog.SPLIT.label, tooltip_text=catalog.SPLIT.tooltip)
        self._split.connect("toggled", self._toggle_split)
        self._progress = Gtk.ProgressBar(valign=Gtk.Align.CENTER)
        buttons = Gtk.Box(spacing=12)
        buttons.add(views)
        buttons.add(self._split)
        buttons.pack_start(self._progress, True, True, 0)

        self.pack_start(surface, True, True, 0)
        self.add(buttons)
        self._message = Gtk.Label(wrap=True, xalign=0, max_width_chars=40, selectable=True, can_focus=False)
        self.add(self._message)
        self.connect("destroy", lambda pane: self._timer and GLib.source_remove(self._timer))

    def keep_up(self) -> None:
        """Call after every change to the preview."""
        self._say()
        if not self._timer:
            # At idle priority, so that input and drawing come first.
            self._timer = GLib.timeout_add(POLL_MILLISECONDS, self._tick, priority=GLib.PRIORITY_DEFAULT_IDLE)

    def _tick(self) -> bool:
        if self._preview.advance():
            self._draw()
        self._progress.set_fraction(self._preview.progress)
        self._progress.set_opacity(float(self._preview.progress > 0))
        if not self._preview.is_busy:
            self._timer = 0
        return self._preview.is_busy

    def _draw(self) -> None:
        frame = self._preview.frame()
        if frame is not None:
            self._picture.set_from_pixbuf(pixbuf(frame))
        self._say()

    def _say(self) -> None:
        self._message.set_text(self._preview.message or self._preview.remark(self._keeps_source()))

    def _choose_view(self, button: Gtk.RadioButton, view: str) -> None:
        if button.get_active():
            self._preview.show_view(view)
            self._draw()
            self.keep_up()

    def _toggle_split(self, button: Gtk.CheckButton) -> None:
        self._preview.split = 0.5 if button.get_active() else None
        self._draw()

    def _move_split(self, surface: Gtk.EventBox, event: Gdk.Event) -> None:
        frame = self._preview.frame()
        if frame is not None:
            self._split.set_active(True)
            self._preview.split = 0.5 + (event.x - surface.get_allocated_width() / 2) / frame.width
            self._draw()
