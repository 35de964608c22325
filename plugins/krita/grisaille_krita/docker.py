"""The docker: a gray view of the whole picture that follows the painting, and a way to apply it."""

from __future__ import annotations

from typing import Any

from krita import DockWidget

from grisaille import catalog
from grisaille.bridge.engine import Engine
from grisaille.bridge.layers import Recipe, RemoteLayer, Still
from grisaille.bridge.preview import Preview
from grisaille.bridge.steps import Steps

from . import application
from .canvas_watcher import CanvasWatcher
from .controls import widget_for
from .conversion import as_script, convert
from .preview_pane import PreviewPane
from .qt import Qt, QtWidgets
from .runner import Runner


class GrisailleDocker(DockWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("Grisaille")
        self._panel: Panel | None = None
        self.visibilityChanged.connect(self._follow_visibility)

    def canvasChanged(self, canvas: Any) -> None:
        """Krita requires this. The watcher notices other documents by itself."""

    def _follow_visibility(self, is_visible: bool) -> None:
        # Built only now: a closed docker costs nothing, and an error in a constructor could stop Krita from starting.
        if is_visible and self._panel is None:
            self._panel = Panel()
            self.setWidget(self._panel)
        if self._panel is not None:
            self._panel.set_active(is_visible)


class Panel(QtWidgets.QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._is_active = False
        self._pane = PreviewPane(is_compact=True, slice_seconds=0.003)
        self._watcher = CanvasWatcher(self)
        self._watcher.changed.connect(self._show_canvas)
        self._runner = Runner(self)
        self._runner.progressed.connect(self._pane.progress.setValue)
        self._runner.succeeded.connect(self._end_applying)
        self._runner.failed.connect(self._end_applying)

        self._method_menu = widget_for(catalog.METHOD)
        remembered = application.recall("docker").get("method")
        self._method_menu.set_value(remembered if remembered in catalog.METHOD.labels else catalog.DEFAULT_METHOD)
        self._method_menu.changed.connect(self._show_controls)
        self._scroller = QtWidgets.QScrollArea(widgetResizable=True, frameShape=QtWidgets.QFrame.Shape.NoFrame)
        self._scroller.setMinimumHeight(self._method_menu.sizeHint().height())
        self._apply = QtWidgets.QPushButton("Apply", objectName="apply", toolTip="Convert the active layer")
        self._apply.clicked.connect(self._apply_or_cancel)
        reset = QtWidgets.QPushButton("Reset", objectName="reset", toolTip="Go back to this filter's defaults")
        reset.clicked.connect(self._reset)
        copy = QtWidgets.QPushButton("Copy as script", objectName="copy", toolTip="Copy the call for these settings")
        copy.clicked.connect(self._copy_script)

        # Not the pane's own line, which the next stroke would clear.
        self._failure = QtWidgets.QLabel(objectName="failure", wordWrap=True, textFormat=Qt.TextFormat.PlainText)

        buttons = QtWidgets.QHBoxLayout()
        for button in (self._apply, reset, copy):
            buttons.addWidget(button)
        column = QtWidgets.QVBoxLayout(self)
        column.setContentsMargins(4, 2, 4, 2)
        column.setSpacing(4)
        column.addWidget(self._pane, 3)
        column.addWidget(self._method_menu)
        column.addWidget(self._scroller, 1)
        column.addWidget(self._failure)
        column.addLayout(buttons)
        self._failure.hide()
        self._show_controls()

    def set_active(self, is_active: bool) -> None:
        if is_active and not self._is_active:
            self._watcher.start()
        elif not is_active:
            self._watcher.stop()
            self._pane.attach(None)
        self._is_active = is_active

    def _show_controls(self) -> None:
        self._method = catalog.method(self._method_menu.value())
        self._method_menu.setToolTip(self._method.use_when)
        self._controls = application.controls(self._method, f"docker_{self._method.id}")
        self._controls.changed.connect(self._remember)
        self._scroller.setWidget(self._controls)
        self._follow_controls()

    def _remember(self) -> None:
        application.remember(f"docker_{self._method.id}", self._controls.values())
        self._follow_controls()

    def _reset(self) -> None:
        self._controls.set_values({})

    def _recipe(self) -> Recipe | None:
        try:
            return self._controls.recipe()
        except ValueError as error:
            self._pane.show_failure(str(error))
            return None

    def _follow_controls(self) -> None:
        application.remember("docker", {"method": self._method.id})
        recipe = self._recipe()
        if recipe is not None and self._pane.preview is not None:
            self._pane.preview.show_recipe(recipe)
            self._pane.keep_up()

    def _show_canvas(self, canvas: Still | None) -> None:
        if canvas is None:
            self._pane.attach(None)
            self._pane.say("Open a picture to see it in gray.")
            return
        preview = self._pane.preview
        if preview is None:
            preview = Preview(Recipe(self._method, self._method.defaults()), self._pane.frame_size())
            self._pane.attach(preview)
        preview.show_source(canvas)
        self._follow_controls()

    def _copy_script(self) -> None:
        recipe = self._recipe()
        if recipe is not None:
            QtWidgets.QApplication.clipboard().setText(as_script(recipe, self._controls.replaces))

    def _apply_or_cancel(self) -> None:
        if self._runner.is_running:
            self._runner.cancel()
            self._end_applying(None)
        else:
            self._apply.setText("Cancel")
            self._failure.hide()
            self._runner.start(self._conversion())

    def _conversion(self) -> Steps[Any]:
        layer, recipe = application.active_layer(), self._controls.recipe()
        with Engine() as engine:
            return (yield from convert(layer, RemoteLayer(engine, layer), recipe, self._controls.replaces))

    def _end_applying(self, node_or_message: object) -> None:
        self._apply.setText("Apply")
        self._pane.progress.setValue(0)
        if isinstance(node_or_message, str):
            self._failure.setText(node_or_message)
            self._failure.show()
