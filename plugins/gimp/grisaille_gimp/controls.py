"""A dialog's controls, built from its model. Whatever steers the gray or keeps the settings is one click away."""

from __future__ import annotations

from gi.repository import Gtk

from grisaille import catalog
from grisaille.bridge import steering
from grisaille.bridge.model import DialogModel

from .fields import widget_for
from .preset_bar import PresetRow
from .widgets import Mnemonics, paragraph, set_tooltip


class Controls(Gtk.Box):
    def __init__(self, model: DialogModel, mnemonics: Mnemonics) -> None:
        super().__init__(orientation=Gtk.Orientation.VERTICAL, spacing=6)
        self._model = model
        label = mnemonics.mark(catalog.more(model.method, has_lut=model.preview is not None))
        absent = (catalog.FRAMES, catalog.ALL_DOCUMENTS, catalog.REPLACE if model.edited else catalog.REFIT)
        self._rows = [(one, widget_for(one, model, mnemonics)) for one in model.fields if one not in absent]
        more = [(one, widget_for(one, model, None)) for one in model.more_fields]
        panel = Gtk.Box(orientation=Gtk.Orientation.VERTICAL, margin_top=2)
        self._presets = PresetRow(model)
        for widget in (self._presets, *(widget for _, widget in more)):
            panel.add(widget)
        if model.method.steering and model.preview:
            panel.add(paragraph(steering.HINT))
        self._more = Gtk.Expander(label=label, use_underline=True, margin_top=4, child=panel)
        self._more.connect("notify::expanded", self._report_more)
        label, keys = mnemonics.mark(catalog.FINISH), mnemonics if model.preview else None
        finishing = [(one, widget_for(one, model, keys)) for one in model.method.finishing]
        self._finish, self._offer = _finish_panel(model, [widget for _, widget in finishing], label), _offer(model)
        for widget in (*(widget for _, widget in self._rows), self._offer, self._more, self._finish):
            self.add(widget)
        self._rows += more + finishing
        self.show_all()
        for widget in (self._offer, *(widget for _, widget in self._rows)):
            widget.show_all()
            widget.set_no_show_all(True)
        model.watch(self._follow)

    def _report_more(self, *signal_arguments: object) -> None:
        if self._more.get_expanded() != self._model.is_more_open:
            self._model.open_more(self._more.get_expanded())

    def _follow(self) -> None:
        for parameter, widget in self._rows:
            is_shown, obstacle = self._model.is_shown(parameter.name), self._model.obstacle(parameter.name)
            widget.set_visible(is_shown)
            widget.set_sensitive(not obstacle)
            set_tooltip(widget, obstacle or parameter.tooltip)
            if is_shown:
                widget.follow()
        self._presets.follow()
        self._more.set_expanded(self._model.is_more_open)
        self._finish.set_expanded(self._model.is_finish_open)
        self._offer.set_visible(self._model.offers_patterns)


def _finish_panel(model: DialogModel, widgets: list[Gtk.Widget], label: str) -> Gtk.Expander:
    def report(*signal_arguments: object) -> None:
        if expander.get_expanded() != model.is_finish_open:
            model.open_finish(expander.get_expanded())

    panel = Gtk.Box(orientation=Gtk.Orientation.VERTICAL, margin_top=2, spacing=2)
    for widget in widgets:
        panel.add(widget)
    expander = Gtk.Expander(label=label, use_underline=True, child=panel)
    expander.connect("notify::expanded", report)
    return expander


def _offer(model: DialogModel) -> Gtk.Box:
    row, label = Gtk.Box(spacing=6), catalog.ADD_PATTERNS.label.replace(" p", " _p")
    button = Gtk.Button(label=label, use_underline=True, valign=Gtk.Align.CENTER)
    button.connect("clicked", lambda _: model.add_patterns())
    row.pack_start(paragraph(catalog.ADD_PATTERNS.tooltip), True, True, 0)
    row.add(button)
    return row
