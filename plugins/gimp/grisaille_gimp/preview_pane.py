"""The preview of a filter dialog, with its buttons and its message."""

from __future__ import annotations

from typing import Callable

from gi.repository import GLib, Gtk

from grisaille import catalog
from grisaille.bridge.preview import Preview
from grisaille.bridge.steps import POLL_MILLISECONDS
from grisaille.bridge.warnings import Notice

from .preview_surface import PreviewSurface
from .widgets import set_tooltip


class PreviewPane(Gtk.Box):
    def __init__(self, preview: Preview, on_news: Callable[[], None]) -> None:
        super().__init__(orientation=Gtk.Orientation.VERTICAL, spacing=6)
        self._preview, self._timer = preview, 0
        self._notice, self._on_news = Notice(""), on_news
        self._surface = PreviewSurface(preview, self._on_change)
        self._split = Gtk.CheckButton(label=catalog.SPLIT.label, tooltip_text=catalog.SPLIT.tooltip)
        self._split.connect("toggled", self._toggle_split)
        self._progress = Gtk.ProgressBar(valign=Gtk.Align.CENTER)
        self._zoom = Gtk.Label(width_chars=5, xalign=1)
        buttons = Gtk.Box(spacing=6)
        buttons.add(self._views())
        buttons.add(self._split)
        buttons.pack_end(self._zooms(), False, False, 0)
        buttons.pack_end(self._zoom, False, False, 0)
        self._message = Gtk.Label(wrap=True, xalign=0, width_chars=60, max_width_chars=60, selectable=True)
        self._message.set_can_focus(False)

        self.pack_start(self._surface, True, True, 0)
        for widget in (self._progress, buttons, self._message):
            self.add(widget)
        self.connect("destroy", lambda pane: self._timer and GLib.source_remove(self._timer))

    def say(self, notice: Notice) -> None:
        """Until a failure takes its place."""
        self._notice = notice
        set_tooltip(self._message, notice.detail)
        self._update_labels()

    def keep_up(self) -> None:
        """Call after every change to the preview."""
        self._update_labels()
        if not self._timer:
            # At idle priority, so that input and drawing come first.
            self._timer = GLib.timeout_add(POLL_MILLISECONDS, self._tick, priority=GLib.PRIORITY_DEFAULT_IDLE)

    def _views(self) -> Gtk.Widget:
        row, group = Gtk.Box(), None
        row.get_style_context().add_class("linked")
        for view in catalog.VIEWS:
            group = Gtk.RadioButton(label=view.label, tooltip_text=view.tooltip, group=group, draw_indicator=False)
            group.connect("toggled", self._choose_view, view.id)
            row.add(group)
        return row

    def _zooms(self) -> Gtk.Widget:
        row = Gtk.Box()
        row.get_style_context().add_class("linked")
        for zoom in catalog.ZOOMS:
            button = Gtk.Button(label=zoom.label, tooltip_text=zoom.tooltip)
            button.connect("clicked", self._choose_zoom, zoom.id)
            row.add(button)
        return row

    def _tick(self) -> bool:
        if self._preview.advance():
            self._surface.show_frame()
            self._update_labels()
            self._on_news()
        self._progress.set_fraction(self._preview.progress)
        self._progress.set_opacity(float(self._preview.progress > 0))
        if not self._preview.is_busy:
            self._timer = 0
        return self._preview.is_busy

    def _on_change(self) -> None:
        self._split.set_active(self._preview.split is not None)
        self.keep_up()

    def _update_labels(self) -> None:
        preview = self._preview
        message = preview.message or self._notice.text
        for label, text in ((self._message, message), (self._zoom, preview.zoom_label)):
            if label.get_text() != text:  # or the whole dialog is laid out again
                label.set_text(text)

    def _choose_view(self, button: Gtk.RadioButton, view: str) -> None:
        if button.get_active():
            self._preview.show_view(view)
            self._surface.show_frame()
            self.keep_up()

    def _choose_zoom(self, button: Gtk.Button, zoom: str) -> None:
        self._preview.zoom(zoom)
        self.keep_up()

    def _toggle_split(self, button: Gtk.CheckButton) -> None:
        if button.get_active() != (self._preview.split is not None):
            self._preview.split = 0.5 if button.get_active() else None
            self._surface.show_frame()
            self.keep_up()
