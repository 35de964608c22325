"""A widget for each kind of parameter. Each shows the model's value on `follow`, and reports the user's changes."""

from __future__ import annotations

from typing import Any

from gi.repository import GimpUi, Gtk

from grisaille import catalog
from grisaille.bridge.model import DialogModel
from grisaille.catalog.parameters import Choice, ColorPairs, Count, Number, Parameter, Pins

from .color_widgets import PairPicker, PatternList, SeriesList, strip
from .widgets import Mnemonics, set_tooltip, tune_slider

_SCOPE_LABELS = {"picture": "_Whole picture", "layers": "Selected la_yers"}


class _Field(Gtk.Box):
    def __init__(self, parameter: Any, model: DialogModel, **properties: Any) -> None:
        super().__init__(**properties)
        self._parameter, self._model, self._is_following = parameter, model, False

    def follow(self) -> None:
        self._is_following = True
        self._show(self._model.value(self._parameter.name))
        self._is_following = False

    def _show(self, value: Any) -> None:
        raise NotImplementedError

    def _report(self, value: Any) -> None:
        if not self._is_following:
            self._model.set_one(self._parameter.name, value)


class _Slider(_Field):
    def __init__(self, number: Number, model: DialogModel, label: str) -> None:
        is_swatch = len(number.colors) == 1
        super().__init__(number, model, spacing=4 * is_swatch, orientation=Gtk.Orientation(not is_swatch))
        self._number = Gtk.Adjustment(lower=number.minimum, upper=number.maximum, value=model.value(number.name))
        slider = GimpUi.SpinScale.new(self._number, label, number.decimals)
        tune_slider(slider, number)
        self._number.connect("value-changed", lambda moved: self._report(self._rounded(moved.get_value())))
        self.pack_start(slider, is_swatch, True, 0)
        if number.colors:
            self.add(colors := strip(number.colors))
            self.reorder_child(colors, int(not is_swatch))

    def _rounded(self, value: float) -> float:
        return float(round(value, self._parameter.decimals))

    def _show(self, value: float) -> None:
        if self._rounded(self._number.get_value()) != self._rounded(value):
            self._number.set_value(value)

    def _report(self, value: float) -> None:
        if value != self._rounded(self._model.value(self._parameter.name)):  # GTK rounds when the focus leaves
            super()._report(value)


class _Menu(_Field):
    def __init__(self, choice: Choice, model: DialogModel, label: str) -> None:
        super().__init__(choice, model, spacing=6)
        self._menu = Gtk.ComboBoxText(hexpand=True)
        for value, text in choice.labels.items():
            self._menu.append(value, text)
        self._menu.connect("changed", lambda menu: self._report(menu.get_active_id()))
        self.add(Gtk.Label(label=label, use_underline=True, mnemonic_widget=self._menu))
        self.add(self._menu)

    def _show(self, value: str) -> None:
        self._menu.set_active_id(value)


class _Scopes(_Field):
    def __init__(self, choice: Choice, model: DialogModel) -> None:
        super().__init__(choice, model, spacing=6, margin_top=6)
        self.add(Gtk.Label(label=choice.label))
        self._buttons, button = {}, None
        for scope in choice.labels:
            button = self._buttons[scope] = Gtk.RadioButton(
                label=_SCOPE_LABELS[scope], use_underline=True, group=button
            )
            button.connect("toggled", self._choose, scope)
            self.add(button)

    def _choose(self, button: Gtk.RadioButton, scope: str) -> None:
        if button.get_active():
            self._report(scope)

    def _show(self, value: str) -> None:
        obstacles = self._model.choice_obstacles(self._parameter.name)
        for scope, button in self._buttons.items():
            button.set_sensitive(scope not in obstacles)
            set_tooltip(button, obstacles.get(scope, self._parameter.tooltip))
        self._buttons[value].set_active(True)


class _CheckBox(_Field):
    def __init__(self, parameter: Parameter, model: DialogModel, label: str) -> None:
        super().__init__(parameter, model, orientation=Gtk.Orientation.VERTICAL, spacing=6)
        self._box = Gtk.CheckButton(label=label, use_underline=True)
        self._box.connect("toggled", lambda box: self._report(box.get_active()))
        self._picker = (
            PairPicker(parameter.name, model) if isinstance(parameter, ColorPairs) and model.preview else None
        )
        for widget in (self._picker, self._box):
            if widget is not None:
                self.add(widget)

    def _show(self, value: Any) -> None:
        self._box.set_active(value is True)
        if self._picker is not None:
            self._picker.follow()


class _TypedPins(_Field):
    """Where there is no picture whose colors could be listed."""

    def __init__(self, pins: Pins, model: DialogModel) -> None:
        super().__init__(pins, model)
        self._entry = Gtk.Entry(placeholder_text=f"{pins.label}, such as {pins.example}", hexpand=True)
        self._entry.connect("changed", self._take_text)
        self.add(self._entry)

    def _take_text(self, entry: Gtk.Entry) -> None:
        if not self._is_following:
            self._model.type(self._parameter.name, entry.get_text())

    def _show(self, value: Any) -> None:
        if not self._entry.has_focus() and not self._model.problem:
            self._entry.set_text(self._parameter.text(value))


def widget_for(parameter: Parameter, model: DialogModel, mnemonics: Mnemonics | None) -> Any:
    if parameter == catalog.DIALOG_SCOPE:
        return _Scopes(catalog.DIALOG_SCOPE, model)
    if isinstance(parameter, Pins):
        listing = PatternList if parameter == catalog.SERIES_PATTERNS else SeriesList
        return listing(parameter, model) if model.preview else _TypedPins(parameter, model)
    kinds: dict[type, Any] = {Number: _Slider, Count: _Slider, Choice: _Menu}
    label = mnemonics.mark(parameter.caption) if mnemonics else parameter.caption
    return kinds.get(type(parameter), _CheckBox)(parameter, model, label)
