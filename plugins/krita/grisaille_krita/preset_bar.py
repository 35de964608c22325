"""The widgets for presets and a LUT."""

from __future__ import annotations

from grisaille import catalog
from grisaille.bridge.model import DialogModel
from grisaille.bridge.preset_bar import ASK_NAME, LUT_NAME

from .color_fields import wrapping
from .qt import QtCore, QtWidgets


class PresetRow(QtWidgets.QWidget):
    def __init__(self, model: DialogModel) -> None:
        super().__init__()
        self._bar, self._labels = model.presets, {"": ""}
        self._menu = QtWidgets.QComboBox(objectName=catalog.PRESET.id, toolTip=catalog.PRESET.tooltip)
        self._menu.activated.connect(lambda index: self._bar.choose(self._menu.itemData(index)))
        self._message = QtWidgets.QLabel(objectName="kept", wordWrap=True, textFormat=QtCore.Qt.TextFormat.PlainText)
        grid = QtWidgets.QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(self._menu, 0, 0, 1, 3)
        grid.addWidget(self._message, 2, 0, 1, 3)
        self._buttons = {}
        actions = {
            catalog.SAVE_PRESET: self._save,
            catalog.DELETE_PRESET: self._bar.delete,
            catalog.SAVE_LUT: self._lut,
        }
        for place, (entry, action) in enumerate(actions.items()):
            self._buttons[entry] = QtWidgets.QPushButton(entry.label, objectName=entry.id, autoDefault=False)
            self._buttons[entry].clicked.connect(lambda is_checked=False, action=action: action())
            grid.addWidget(self._buttons[entry], 1, place)
        model.watch(self._follow)

    def _follow(self) -> None:
        if self._bar.labels != self._labels:
            self._labels = self._bar.labels
            self._menu.clear()
            for name, label in self._labels.items():
                self._menu.addItem(label, name)
        self._menu.setCurrentIndex(self._menu.findData(self._bar.current))
        for entry, button in self._buttons.items():
            obstacle = self._bar.obstacle(entry)
            button.setEnabled(not obstacle)
            button.setToolTip(wrapping(obstacle or entry.tooltip))
        self._message.setText(self._bar.message)
        self._message.setVisible(bool(self._bar.message))

    def _save(self) -> None:
        title = catalog.SAVE_PRESET.label
        name, is_confirmed = QtWidgets.QInputDialog.getText(self, title, ASK_NAME, text=self._bar.own_name)
        if is_confirmed:
            self._bar.save(name)

    def _lut(self) -> None:
        chooser = QtWidgets.QFileDialog(self, catalog.SAVE_LUT.label, QtCore.QDir.home().filePath(LUT_NAME), "*.cube")
        chooser.setAcceptMode(QtWidgets.QFileDialog.AcceptMode.AcceptSave)
        chooser.setDefaultSuffix("cube")
        if chooser.exec():
            self._bar.save_lut(chooser.selectedFiles()[0])
