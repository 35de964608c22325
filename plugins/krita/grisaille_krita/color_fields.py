"""The widgets that show colors: a figure's series with their pins, and a pair that is picked in the preview."""

from __future__ import annotations

import html
from functools import partial
from typing import Any, Sequence

from grisaille import catalog
from grisaille.bridge.model import DialogModel
from grisaille.catalog import patterns
from grisaille.catalog.parameters import Color, ColorPairs, Pins, hex_color

from .qt import QtGui, QtWidgets


def wrapping(tooltip: str) -> str:
    """Returns it as rich text, which wraps."""
    return f"<p>{html.escape(tooltip)}</p>" if tooltip else ""


def strip(colors: Sequence[str]) -> Any:
    """A swatch of one color, or a thin gradient of several."""
    made = QtWidgets.QFrame(objectName="strip")
    if len(colors) == 1:
        made.setFixedSize(16, 16)
        made.setStyleSheet(f"background: {colors[0]}")
    else:
        stops = ", ".join(f"stop: {place / (len(colors) - 1):.3f} {color}" for place, color in enumerate(colors))
        made.setFixedHeight(6)
        made.setStyleSheet(f"background: qlineargradient(x1: 0, y1: 0, x2: 1, y2: 0, {stops})")
    return made


class SeriesList(QtWidgets.QWidget):
    def __init__(self, parameter: Pins, model: DialogModel) -> None:
        super().__init__(objectName=parameter.name)
        self._model = model
        self._rows: dict[Color, tuple[Any, Any, Any]] = {}
        self._grid = QtWidgets.QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.addWidget(QtWidgets.QLabel(parameter.heading), 0, 0, 1, 2)

    def follow(self) -> None:
        listed = self._model.pin_rows
        if [series.color for series, _ in listed] != list(self._rows):
            for row, _, _ in self._rows.values():
                row.setParent(None)
                row.deleteLater()
            self._rows = {series.color: self._row(place, series.color) for place, (series, _) in enumerate(listed)}
        for (color, gray), is_pinned in listed:
            _, box, switch = self._rows[color]
            if box.value() != round(gray):
                box.blockSignals(True)
                box.setValue(round(gray))
                box.blockSignals(False)
            switch.setChecked(is_pinned)

    def _row(self, place: int, color: Color) -> tuple[Any, Any, Any]:
        row, name = QtWidgets.QWidget(toolTip=hex_color(color)), hex_color(color)[1:]
        box = QtWidgets.QSpinBox(objectName=f"gray_{name}", maximum=100, keyboardTracking=False)
        switch = QtWidgets.QCheckBox("Pin", objectName=f"pin_{name}")
        box.valueChanged.connect(partial(self._model.pin, color))
        switch.clicked.connect(lambda is_on: self._model.pin(color, box.value() if is_on else None))
        line = QtWidgets.QHBoxLayout(row)
        line.setContentsMargins(0, 0, 0, 0)
        for widget in (strip([hex_color(color)]), box, switch):
            line.addWidget(widget)
        self._grid.addWidget(row, *divmod(2 + place, 2))
        return row, box, switch


class PatternList(QtWidgets.QWidget):
    def __init__(self, parameter: Pins, model: DialogModel) -> None:
        super().__init__(objectName=parameter.name)
        self._model = model
        self._menus: dict[Color, Any] = {}
        self._grid = QtWidgets.QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.addWidget(QtWidgets.QLabel(parameter.heading), 0, 0, 1, 2)

    def follow(self) -> None:
        listed = dict(self._model.pattern_rows)
        if list(listed) != list(self._menus):
            for row in [menu.parentWidget() for menu in self._menus.values()]:
                row.setParent(None)
                row.deleteLater()
            self._menus = {color: self._row(place, color) for place, color in enumerate(listed)}
        for color, name in listed.items():
            self._menus[color].blockSignals(True)
            self._menus[color].setCurrentIndex(list(patterns.MENU).index(name))
            self._menus[color].blockSignals(False)

    def _row(self, place: int, color: Color) -> Any:
        row, menu = QtWidgets.QWidget(), QtWidgets.QComboBox(objectName=f"pattern_{hex_color(color)[1:]}")
        menu.addItems(patterns.MENU.values())
        menu.setSizeAdjustPolicy(QtWidgets.QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        menu.setMinimumContentsLength(7)
        menu.view().setMinimumWidth(menu.view().sizeHintForColumn(0))
        menu.currentIndexChanged.connect(lambda index: self._model.choose_pattern(color, list(patterns.MENU)[index]))
        line = QtWidgets.QHBoxLayout(row)
        line.setContentsMargins(0, 0, 0, 0)
        line.addWidget(strip([hex_color(color)]))
        line.addWidget(menu, 1)
        self._grid.addWidget(row, *divmod(2 + place, 2))
        return menu


class ColorPair(QtWidgets.QWidget):
    def __init__(self, parameter: ColorPairs, model: DialogModel) -> None:
        super().__init__(objectName=parameter.name)
        self._name, self._model = parameter.name, model
        self._switch = QtWidgets.QCheckBox(parameter.label)
        self._switch.clicked.connect(partial(model.set_one, parameter.name))
        self._buttons = [
            QtWidgets.QPushButton(
                pick.label, objectName=pick.id, toolTip=pick.tooltip, checkable=True, autoDefault=False
            )
            for pick in catalog.PICKS
        ]
        grid = QtWidgets.QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        for place, button in enumerate(self._buttons):
            button.clicked.connect(lambda is_on, place=place: model.pick(parameter.name, place if is_on else None))
            grid.addWidget(button, 0, place)
        grid.addWidget(self._switch, 1, 0, 1, 2)

    def click(self) -> None:
        self._switch.click()

    def follow(self) -> None:
        self._switch.setChecked(self._model.value(self._name) is True)
        for place, (button, color) in enumerate(zip(self._buttons, self._model.picked_colors(self._name))):
            swatch = QtGui.QPixmap(16, 16)
            swatch.fill(QtGui.QColor(hex_color(color or (0, 0, 0))))
            button.setIcon(QtGui.QIcon(swatch) if color else QtGui.QIcon())
            button.setChecked(self._model.picking == place)
