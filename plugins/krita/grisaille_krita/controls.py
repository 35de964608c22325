"""A dialog's controls, built from its model. Whatever steers the gray or keeps the settings is one click away."""

from __future__ import annotations

from functools import partial
from typing import Any, Callable, Sequence

from grisaille import catalog
from grisaille.bridge import steering
from grisaille.bridge.model import DialogModel
from grisaille.catalog.parameters import Choice, ColorPairs, Parameter, Pins

from .color_fields import ColorPair, PatternList, SeriesList, wrapping
from .fields import widget_for
from .preset_bar import PresetRow
from .qt import Qt, QtWidgets


class Section(QtWidgets.QToolButton):
    """The button that opens a panel."""

    def __init__(self, label: str, name: str, report: Callable[[bool], None]) -> None:
        super().__init__(text=label, objectName=name, checkable=True, autoRaise=True)
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.clicked.connect(report)
        self.panel = QtWidgets.QWidget()

    def follow(self, is_open: bool) -> None:
        self.panel.setVisible(is_open)
        self.setChecked(is_open)
        self.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)


def _offer(model: DialogModel) -> Any:
    entry, row = catalog.ADD_PATTERNS, QtWidgets.QWidget()
    button, line = (
        QtWidgets.QPushButton(entry.label, objectName=entry.id, autoDefault=False),
        QtWidgets.QHBoxLayout(row),
    )
    button.clicked.connect(lambda: model.add_patterns())
    line.setContentsMargins(0, 0, 0, 0)
    line.addWidget(QtWidgets.QLabel(entry.tooltip, wordWrap=True), 1)
    line.addWidget(button)
    return row


class Controls(QtWidgets.QWidget):
    def __init__(self, model: DialogModel) -> None:
        super().__init__()
        self._model, self._is_following = model, False
        self._rows: list[tuple[Parameter, Any, Any]] = []  # with the widget and its label
        self._more = Section(catalog.more(model.method), "more", model.open_more)
        self._finish = Section(catalog.FINISH, "finish", model.open_finish)
        self._offer, self._panel = _offer(model), self._more.panel
        self._fill(self, model.fields)
        self._fill(self._panel, model.more_fields)
        if model.method.steering:
            self._panel.layout().addRow(QtWidgets.QLabel(steering.HINT, wordWrap=True))
        self._panel.layout().insertRow(0, PresetRow(model))
        self._fill(self._finish.panel, model.method.finishing)
        for widget in (self._offer, self._more, self._panel, self._finish, self._finish.panel):
            self.layout().addRow(widget)
        self.setFocusProxy(self._rows[0][1])
        model.watch(self._follow)

    def _fill(self, parent: Any, parameters: Sequence[Parameter]) -> None:
        form = QtWidgets.QFormLayout(parent)
        form.setContentsMargins(0, 0, 0, 0)
        form.setRowWrapPolicy(QtWidgets.QFormLayout.RowWrapPolicy.WrapLongRows)
        form.setFieldGrowthPolicy(QtWidgets.QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for parameter in parameters:
            if isinstance(parameter, Pins):
                widget: Any = (PatternList if parameter == catalog.SERIES_PATTERNS else SeriesList)(
                    parameter, self._model
                )
            elif isinstance(parameter, ColorPairs):
                widget = ColorPair(parameter, self._model)
            else:
                widget = widget_for(parameter)
                widget.changed.connect(partial(self._report, parameter.name, widget))
            has_own_label = isinstance(widget, (QtWidgets.QCheckBox, ColorPair, SeriesList, PatternList))
            form.addRow(*(() if has_own_label else (parameter.label,)), widget)
            self._rows.append((parameter, widget, form.labelForField(widget)))

    def _report(self, name: str, widget: Any) -> None:
        if not self._is_following:
            self._model.set_one(name, widget.value())

    def _follow(self) -> None:
        model, self._is_following = self._model, True
        for parameter, widget, label in self._rows:
            is_shown, obstacle = model.is_shown(parameter.name), model.obstacle(parameter.name)
            for one in filter(None, (widget, label)):
                one.setVisible(is_shown)
                one.setEnabled(not obstacle)
                one.setToolTip(wrapping(obstacle or parameter.tooltip))
            if isinstance(widget, (ColorPair, SeriesList, PatternList)):
                widget.follow()
            elif is_shown and widget.value() != model.value(parameter.name):  # or typing would be disturbed
                widget.set_value(model.value(parameter.name))
            if isinstance(parameter, Choice):
                widget.set_obstacles(model.choice_obstacles(parameter.name))
        self._more.follow(model.is_more_open)
        self._finish.follow(model.is_finish_open)
        self._offer.setVisible(model.offers_patterns)
        self._is_following = False
