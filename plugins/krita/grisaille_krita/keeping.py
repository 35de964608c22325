"""The ways to keep a look: presets, and a LUT."""

from __future__ import annotations

from typing import Callable

from grisaille import catalog
from grisaille.bridge import preset_bar as looks
from grisaille.bridge.engine import GrisailleError
from grisaille.bridge.layers import Recipe
from grisaille.bridge.steps import finish

from .preview_pane import PreviewPane
from .qt import QtCore, QtWidgets


class KeepingRow(QtWidgets.QWidget):
    chosen = QtCore.pyqtSignal(object)  # a preset's settings

    def __init__(self, method: catalog.Method, recipe: Callable[[], Recipe]) -> None:
        super().__init__()
        self._method, self._recipe = method, recipe
        self.pane: PreviewPane | None = None
        self._menu = QtWidgets.QComboBox(objectName=catalog.PRESET.id, toolTip=catalog.PRESET.tooltip)
        self._menu.activated.connect(self._choose)
        self._message = QtWidgets.QLabel(objectName="kept", wordWrap=True, textFormat=QtCore.Qt.TextFormat.PlainText)
        self._message.hide()
        grid = QtWidgets.QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(self._menu, 0, 0, 1, 3)
        grid.addWidget(self._message, 2, 0, 1, 3)
        self._buttons = {}
        actions = {catalog.SAVE_PRESET: self._save, catalog.DELETE_PRESET: self._delete, catalog.SAVE_LUT: self._lut}
        for place, (entry, action) in enumerate(actions.items()):
            button = QtWidgets.QPushButton(entry.label, objectName=entry.id, toolTip=entry.tooltip, autoDefault=False)
            button.clicked.connect(lambda is_checked=False, action=action: self._try(action))
            grid.addWidget(button, 1, place)
            self._buttons[entry] = button
        self._offered = looks.Offered(method)
        self._try(self._list)

    def follow(self) -> None:
        """Shows which preset the controls match, and whether they have a LUT."""
        try:
            recipe = self._recipe()
        except ValueError:
            return
        name, obstacle = self._offered.matching(recipe, self._menu.currentData()), looks.lut_obstacle(recipe)
        self._menu.setCurrentIndex(max(0, self._menu.findData(name)))
        self._buttons[catalog.DELETE_PRESET].setEnabled(looks.is_own(name))
        self._buttons[catalog.SAVE_LUT].setEnabled(not obstacle)
        self._buttons[catalog.SAVE_LUT].setToolTip(obstacle or catalog.SAVE_LUT.tooltip)

    def _try(self, action: Callable[[], str]) -> None:
        try:
            message = action()
        except (GrisailleError, ValueError) as error:
            message = looks.sentence(error)
        self._message.setText(message)
        self._message.setVisible(bool(message))

    def _list(self, name: str = "") -> str:
        problem = self._offered.load()
        self._menu.clear()
        for value, label in self._offered.labels().items():
            self._menu.addItem(label, value)
        self._menu.setCurrentIndex(max(0, self._menu.findData(name)))
        return problem

    def _choose(self, index: int) -> None:
        self.chosen.emit(self._offered.settings(self._menu.itemData(index)))

    def _save(self) -> str:
        recipe, current = self._recipe(), self._menu.currentData()
        given = current if looks.is_own(current) else ""
        name, is_confirmed = QtWidgets.QInputDialog.getText(self, catalog.SAVE_PRESET.label, looks.ASK_NAME, text=given)
        problem = self._list(looks.save(name, recipe)) if is_confirmed else ""
        self.follow()
        return problem

    def _delete(self) -> str:
        message = looks.delete(self._menu.currentData())
        self._list()
        self.follow()
        return message

    def _lut(self) -> str:
        chooser = QtWidgets.QFileDialog(
            self, catalog.SAVE_LUT.label, QtCore.QDir.home().filePath(looks.LUT_NAME), "*.cube"
        )
        chooser.setAcceptMode(QtWidgets.QFileDialog.AcceptMode.AcceptSave)
        chooser.setDefaultSuffix("cube")
        if self.pane is None or self.pane.preview is None or not chooser.exec():
            return ""
        try:
            return finish(looks.save_lut(self.pane.preview, chooser.selectedFiles()[0]))
        finally:
            self.pane.keep_up()
