"""A widget for each simple kind of parameter. Each has `value`, `set_value` and `changed`."""

from __future__ import annotations

from typing import Any

from grisaille.catalog.parameters import Choice, Count, Number, Parameter

from .color_fields import strip, wrapping
from .qt import Qt, QtCore, QtWidgets


class _NumberBox(QtWidgets.QDoubleSpinBox):
    def validate(self, text: str, position: int) -> Any:
        """Takes a point and a comma alike. Qt would drop the one that is not the locale's, and misread the number."""
        mark = self.locale().decimalPoint()
        return super().validate(text.replace(".", mark).replace(",", mark), position)


class _Slider(QtWidgets.QWidget):
    changed = QtCore.pyqtSignal()

    def __init__(self, number: Number) -> None:
        super().__init__()
        self._number, self._ticks = number, 10**number.decimals
        self.slider = QtWidgets.QSlider(Qt.Orientation.Horizontal)
        self.slider.setRange(self._tick(number.minimum), self._tick(number.slider_end))
        self.slider.setSingleStep(self._tick(number.step))
        self.slider.setPageStep(self._tick(10 * number.step))
        self.slider.setMinimumWidth(70)
        self._box = _NumberBox()
        self._box.setDecimals(number.decimals)
        self._box.setRange(number.minimum, number.maximum)
        self._box.setSingleStep(number.step)
        self._box.setSuffix(f" {number.unit}" if number.unit else "")
        self.slider.valueChanged.connect(self._follow_slider)
        self._box.valueChanged.connect(self._follow_box)
        row, track = QtWidgets.QHBoxLayout(self), QtWidgets.QVBoxLayout()
        row.setContentsMargins(0, 0, 0, 0)
        track.setSpacing(0)
        track.addWidget(self.slider)
        if number.colors:
            (row if len(number.colors) == 1 else track).addWidget(strip(number.colors))
        row.addLayout(track, 1)
        row.addWidget(self._box)
        self.setFocusProxy(self.slider)

    def value(self) -> float:
        return round(self._box.value()) if self._number.is_whole else self._box.value()

    def set_value(self, value: float) -> None:
        self._box.setValue(Number.check(self._number, value))

    def _tick(self, value: float) -> int:
        return round(value * self._ticks)  # Qt refuses floats for ints

    def _follow_slider(self, tick: int) -> None:
        self._box.setValue(tick / self._ticks)

    def _follow_box(self, value: float) -> None:
        # A typed value may lie past the slider's end, and must not be pulled back to it.
        self.slider.blockSignals(True)
        self.slider.setValue(self._tick(value))
        self.slider.blockSignals(False)
        self.changed.emit()


class _Menu(QtWidgets.QComboBox):
    changed = QtCore.pyqtSignal()

    def __init__(self, choice: Choice) -> None:
        super().__init__()
        self._choice = choice
        for value, label in choice.labels.items():
            self.addItem(label, value)
        self.setSizeAdjustPolicy(QtWidgets.QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(10)
        self.currentIndexChanged.connect(self.changed)

    def value(self) -> str:
        return self.currentData()

    def set_value(self, value: str) -> None:
        self.setCurrentIndex(self.findData(self._choice.check(value)))

    def set_obstacles(self, obstacles: dict[str, str]) -> None:
        """Grays out those values, each with the reason as its tooltip."""
        for index, value in enumerate(self._choice.labels):
            self.model().item(index).setEnabled(value not in obstacles)
            self.model().item(index).setToolTip(obstacles.get(value, ""))


class _CheckBox(QtWidgets.QCheckBox):
    changed = QtCore.pyqtSignal()

    def __init__(self, parameter: Parameter) -> None:
        super().__init__(parameter.label)
        self.toggled.connect(self.changed)

    def value(self) -> bool:
        return self.isChecked()

    def set_value(self, value: Any) -> None:
        self.setChecked(bool(value))


def widget_for(parameter: Parameter) -> Any:
    kinds: dict[type, Any] = {Number: _Slider, Count: _Slider, Choice: _Menu}
    widget = kinds.get(type(parameter), _CheckBox)(parameter)
    widget.setObjectName(parameter.name)
    widget.setToolTip(wrapping(parameter.tooltip))
    widget.set_value(parameter.default)
    return widget
