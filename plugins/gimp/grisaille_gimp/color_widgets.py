"""The controls that show colors: swatches, a figure's series with their pins, and a pair picked in the preview."""

from __future__ import annotations

from typing import Sequence

from gi.repository import Gtk, Pango

from grisaille import catalog
from grisaille.bridge.model import DialogModel
from grisaille.catalog import patterns
from grisaille.catalog.parameters import Color, Pins, hex_color


def strip(colors: Sequence[str]) -> Gtk.Widget:
    """A swatch of one color, or a thin gradient of several."""
    made, style = Gtk.Box(valign=Gtk.Align.CENTER), Gtk.CssProvider()
    made.set_size_request(*((16, 16) if len(colors) == 1 else (-1, 6)))
    stops = ", ".join(colors if len(colors) > 1 else [*colors, *colors])
    style.load_from_data(f"* {{ background-image: linear-gradient(to right, {stops}); }}".encode())
    made.get_style_context().add_provider(style, Gtk.STYLE_PROVIDER_PRIORITY_USER + 10)
    return made


class SeriesList(Gtk.Grid):
    def __init__(self, parameter: Pins, model: DialogModel) -> None:
        super().__init__(column_spacing=12, row_spacing=2, column_homogeneous=True, margin_top=4, margin_bottom=4)
        self._model, self._is_following = model, False
        self._rows: dict[Color, tuple[Gtk.SpinButton, Gtk.CheckButton]] = {}
        self.attach(Gtk.Label(label=parameter.heading, xalign=0), 0, 0, 2, 1)

    def follow(self) -> None:
        listed, self._is_following = self._model.pin_rows, True
        if [one.color for one, _ in listed] != list(self._rows):
            for number, _ in self._rows.values():
                number.get_parent().destroy()
            self._rows = {one.color: self._row(place, one.color) for place, (one, _) in enumerate(listed)}
        for (color, gray), is_pinned in listed:
            number, switch = self._rows[color]
            if number.get_value_as_int() != round(gray):
                number.set_value(round(gray))
            switch.set_active(is_pinned)
        self._is_following = False

    def _row(self, place: int, color: Color) -> tuple[Gtk.SpinButton, Gtk.CheckButton]:
        number, switch = Gtk.SpinButton.new_with_range(0, 100, 1), Gtk.CheckButton(label="Pin")
        number.connect("value-changed", lambda moved: self._change(color, number.get_value()))
        switch.connect("toggled", lambda box: self._change(color, number.get_value() if box.get_active() else None))
        row = Gtk.Box(spacing=4, tooltip_text=f"{hex_color(color)}. {catalog.PINS.tooltip}")
        for widget in (strip([hex_color(color)]), number, switch):
            row.add(widget)
        self.attach(row, place % 2, 1 + place // 2, 1, 1)
        row.show_all()
        return number, switch

    def _change(self, color: Color, gray: float | None) -> None:
        if not self._is_following:
            self._model.pin(color, gray)


class PatternList(Gtk.Grid):
    def __init__(self, parameter: Pins, model: DialogModel) -> None:
        super().__init__(column_spacing=12, row_spacing=2, column_homogeneous=True, margin_top=4)
        self._model, self._is_following = model, False
        self._menus: dict[Color, Gtk.ComboBoxText] = {}
        self.attach(Gtk.Label(label=parameter.heading, xalign=0), 0, 0, 2, 1)

    def follow(self) -> None:
        listed, self._is_following = dict(self._model.pattern_rows), True
        if list(listed) != list(self._menus):
            for menu in self._menus.values():
                menu.get_parent().destroy()
            self._menus = {color: self._row(place, color) for place, color in enumerate(listed)}
        for color, name in listed.items():
            self._menus[color].set_active_id(name)
        self._is_following = False

    def _row(self, place: int, color: Color) -> Gtk.ComboBoxText:
        menu, row = Gtk.ComboBoxText(hexpand=True, popup_fixed_width=False), Gtk.Box(spacing=4)
        for name, label in patterns.MENU.items():
            menu.append(name, label)
        menu.get_cells()[0].set_property("ellipsize", Pango.EllipsizeMode.END)
        menu.connect("changed", self._choose, color)
        row.add(strip([hex_color(color)]))
        row.add(menu)
        self.attach(row, place % 2, 1 + place // 2, 1, 1)
        row.show_all()
        return menu

    def _choose(self, menu: Gtk.ComboBoxText, color: Color) -> None:
        if not self._is_following:
            self._model.choose_pattern(color, menu.get_active_id())


class PairPicker(Gtk.Box):
    def __init__(self, name: str, model: DialogModel) -> None:
        super().__init__(spacing=6, homogeneous=True)
        self._name, self._model = name, model
        self._colors: list[Color | None] = []
        self._buttons = [Gtk.ToggleButton(tooltip_text=pick.tooltip) for pick in catalog.PICKS]
        for place, button in enumerate(self._buttons):
            button.connect("toggled", self._ask, place)
            self.add(button)

    def follow(self) -> None:
        shown, self._colors = self._colors, self._model.picked_colors(self._name)
        for place, (button, pick, color) in enumerate(zip(self._buttons, catalog.PICKS, self._colors)):
            button.set_active(self._model.picking == place)
            if shown != self._colors:
                face = Gtk.Box(spacing=6, halign=Gtk.Align.CENTER)
                for widget in (*([strip([hex_color(color)])] if color else []), Gtk.Label(label=pick.label)):
                    face.add(widget)
                button.foreach(Gtk.Widget.destroy)
                button.add(face)
                button.show_all()

    def _ask(self, button: Gtk.ToggleButton, place: int) -> None:
        if button.get_active() != (self._model.picking == place):
            self._model.pick(self._name, place if button.get_active() else None)
