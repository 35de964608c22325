"""The docker: a view of the picture's values that follows the painting. One click away, it applies any filter."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from krita import DockWidget

from grisaille import catalog
from grisaille.bridge import value_study
from grisaille.bridge.engine import GrisailleError
from grisaille.bridge.layers import Still
from grisaille.bridge.model import DialogModel
from grisaille.bridge.preview import Preview
from grisaille.bridge.protocol import Display
from grisaille.bridge.steps import Steps

from . import application, nodes
from .canvas_watcher import CanvasWatcher
from .choices import Choices
from .controls import Controls, Section
from .conversion import as_script, run
from .fields import widget_for
from .preview_pane import PreviewPane
from .qt import Qt, QtCore, QtWidgets
from .runner import Runner
from .value_bar import ValueBar

_USEFUL_VIEW_HEIGHT = 160
_FLOATING_SIZE = (340, 520)
_ONLY_SELECTED = "The view shows the whole picture, but Apply converts only the selected layers."


class GrisailleDocker(DockWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("Grisaille")
        self._panel: Panel | None = None
        self._came_unasked: bool | None = None
        self.visibilityChanged.connect(self._follow_visibility)

    def canvasChanged(self, canvas: Any) -> None:
        """Krita shows a new docker with the first document, though nobody has asked for it."""
        if canvas is not None and self._came_unasked is None:
            self._came_unasked = False
            QtCore.QTimer.singleShot(0, lambda: setattr(self, "_came_unasked", self.isVisible()))

    def _follow_visibility(self, is_visible: bool) -> None:
        if self._came_unasked and not is_visible:
            self._came_unasked = False
        # Built only now: a closed docker costs nothing, and an error in a constructor could stop Krita from starting.
        if is_visible and self._panel is None:
            self._panel = Panel()
            self.setWidget(self._panel)
            self._panel.pane.drawn.connect(self._make_room)
        if self._panel is not None:
            self._panel.set_active(is_visible)

    def _make_room(self) -> None:
        """The first time, it leaves a column that has no room for it. After that, its place is the user's affair."""
        if self._panel is None or application.recall("docker_place"):
            return
        is_cramped = self._panel.pane.picture.height() < _USEFUL_VIEW_HEIGHT
        if is_cramped and self._came_unasked:  # as a window it would cover the artwork
            self.hide()
            return
        application.remember("docker_place", {"is_settled": True})
        if is_cramped:
            corner = self.parentWidget().centralWidget().mapToGlobal(QtCore.QPoint(0, 0))
            right = corner.x() + self.parentWidget().centralWidget().width()
            self.setFloating(True)
            self.setGeometry(right - _FLOATING_SIZE[0] - 24, corner.y() + 48, *_FLOATING_SIZE)


class Panel(QtWidgets.QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._is_active = False
        self.pane = PreviewPane(is_compact=True, slice_seconds=0.003)
        self._watcher = CanvasWatcher(self)
        self._watcher.changed.connect(self._show_canvas)
        self._watcher.idled.connect(self._follow_layers)
        self._watcher.idled.connect(self._follow_view)
        self._values, self._pointer = ValueBar(), None
        self._values.changed.connect(self._follow_view)
        self.pane.picture.hovered.connect(self._point_at)
        self.pane.drawn.connect(self._show_values)
        self._convert = Section(value_study.CONVERT.label, value_study.CONVERT.id, self._open_converter)
        self._convert.setToolTip(value_study.CONVERT.tooltip)
        self._surveyed: object = None
        self._obstacle = ""
        self._remembered: object = None
        self._picture = application.picture()
        self._runner = Runner(self)
        self._runner.progressed.connect(self.pane.progress.setValue)
        self._runner.succeeded.connect(self._end_applying)
        self._runner.failed.connect(self._end_applying)

        self._method_menu = widget_for(catalog.METHOD)
        remembered = application.recall("docker").get("method")
        self._method_menu.set_value(remembered if remembered in catalog.METHOD.labels else catalog.DEFAULT_METHOD)
        self._method_menu.changed.connect(self._show_controls)
        self._scroller = QtWidgets.QScrollArea(widgetResizable=True, frameShape=QtWidgets.QFrame.Shape.NoFrame)
        self._scroller.setMinimumHeight(self._method_menu.sizeHint().height())
        self._apply = QtWidgets.QPushButton("Apply", objectName="apply", toolTip="Convert the picture or the layers")
        self._apply.clicked.connect(self._apply_or_cancel)
        reset = QtWidgets.QPushButton("Reset", objectName="reset", toolTip="Go back to this filter's defaults")
        reset.clicked.connect(lambda: self._model.reset())
        copy = QtWidgets.QPushButton("Copy as script", objectName="copy", toolTip="Copy the call for these settings")
        copy.clicked.connect(self._copy_script)

        # Not the pane's own line, which the next stroke would clear.
        self._failure = QtWidgets.QLabel(objectName="failure", wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self._remark = QtWidgets.QLabel(objectName="remark", wordWrap=True, textFormat=Qt.TextFormat.PlainText)

        buttons = QtWidgets.QHBoxLayout()
        for button in (self._apply, reset, copy):
            buttons.addWidget(button)
        column = QtWidgets.QVBoxLayout(self)
        column.setContentsMargins(4, 2, 4, 2)
        column.setSpacing(2)
        column.addWidget(self.pane, 3)
        column.addWidget(self._values)
        column.addWidget(self._convert)
        column.addWidget(self._convert.panel, 2)
        converter = QtWidgets.QVBoxLayout(self._convert.panel)
        converter.setContentsMargins(0, 0, 0, 0)
        converter.setSpacing(2)
        converter.addWidget(self._method_menu)
        converter.addWidget(self._scroller, 1)
        converter.addWidget(self._remark)
        converter.addWidget(self._failure)
        converter.addLayout(buttons)
        self._remark.hide()
        self._failure.hide()
        self._model: DialogModel = self._new_model()
        self._show_controls()
        self._open_converter(False)
        self.pane.has_news.connect(lambda: self._model.notify())

    def set_active(self, is_active: bool) -> None:
        if is_active and not self._is_active:
            self._watcher.start()
        elif not is_active:
            self._watcher.stop()
            self._attach(None)
        self._is_active = is_active

    def _open_converter(self, is_open: bool) -> None:
        self._convert.follow(is_open)
        self._values.setVisible(not is_open)
        self.pane.set_bare(not is_open)
        self._link()

    def _link(self) -> None:
        """Lets the preview follow the converter's settings, or else the value study."""
        self._model.attach(self.pane.preview if self._convert.isChecked() else None)
        self._follow_view()

    def _follow_view(self) -> None:
        preview, brush = self.pane.preview, None
        self.pane.set_mirrored(application.is_mirrored())
        if preview is None:
            return
        if self._convert.isChecked():
            preview.show_display(Display())
        else:
            with suppress(ValueError):
                brush = application.painting_colors()[0]
            if preview.recipe != self._values.study.recipe():
                preview.show_recipe(self._values.study.recipe())
            preview.show_display(self._values.study.display(brush))
        if preview.is_busy:
            self.pane.keep_up()

    def _point_at(self, point: Any) -> None:
        self._pointer = point
        self._show_values()

    def _show_values(self) -> None:
        preview, here = self.pane.preview, None
        if preview is not None and self._pointer is not None and (frame := preview.frame()):
            here = value_study.lightness_at(frame, *(int(one // 1) for one in preview.viewport.in_frame(self._pointer)))
        self._values.show_values(preview.swatch_value if preview else None, here)

    def _new_model(self) -> DialogModel:
        method = catalog.method(self._method_menu.value())
        return application.model(method, application.recall(f"docker_{method.id}"), method.value_check_defaults())

    def _show_controls(self) -> None:
        place = {"scope": self._model.scope} if self._surveyed else {}
        self._model, self._surveyed, self._picture = self._new_model(), None, application.picture()
        self._remembered = self._model.remembered()
        application.remember("docker", {"method": self._model.method.id})
        self._method_menu.setToolTip(self._model.method.use_when)
        self._scroller.setWidget(Controls(self._model))
        self._follow_layers()
        self._model.set(place)
        self._link()
        self._model.watch(self._follow)

    def _attach(self, preview: Preview | None) -> None:
        self.pane.attach(preview)
        self._link()

    def _follow(self) -> None:
        model = self._model
        if model.remembered() != self._remembered:
            self._remembered = model.remembered()
            application.remember_model(f"docker_{model.method.id}", model)
        self._apply.setEnabled(bool(self._surveyed) and not self._obstacle and not model.problem)
        only_selected = _ONLY_SELECTED if self._surveyed and model.scope == "layers" else ""
        self._remark.setText(self._obstacle or f"{only_selected} {model.notice.text}".strip())
        self._remark.setVisible(bool(self._remark.text()))
        self.pane.keep_up()

    def _follow_layers(self) -> None:
        """Keeps what is offered, and what is said of it, true of the layers as they are."""
        document, selected = application.selection()
        others = application.other_documents(document)
        layers = document and (
            len(others),
            nodes.outline(document),
            [nodes.identity(node) for node in selected if node is not None],
            document.selection() is not None and document.selection().width(),
        )
        if self._runner.is_running or layers == self._surveyed:
            return
        self._surveyed, self._obstacle = layers, ""
        try:
            self._model.offer(Choices(document, selected, others).facts)
        except GrisailleError as error:
            self._obstacle = str(error) if document else ""
            self._model.notify()

    def _show_canvas(self, canvas: Still | None) -> None:
        document, _ = application.selection()
        if canvas is None or document is None:
            self._attach(None)
            self.pane.say("Open a picture to see it in gray.")
            return
        if self._picture != application.picture():  # which has pins of its own
            self._show_controls()
        preview = self.pane.preview or Preview(self._values.study.recipe(), self.pane.frame_size())
        preview.show_source(canvas, reduction=document.width() / canvas.width)
        if preview is not self.pane.preview:
            self._attach(preview)
        self._follow_layers()
        self.pane.keep_up()

    def _copy_script(self) -> None:
        model = self._model
        if not model.problem:
            scope = model.scope if self._surveyed else "picture"
            QtWidgets.QApplication.clipboard().setText(as_script(model.recipe(), model.replaces, scope, model.frames))

    def _apply_or_cancel(self) -> None:
        if self._runner.is_running:
            self._runner.cancel()
            self._end_applying(None)
        else:
            self._apply.setText("Cancel")
            self._failure.clear()
            self._failure.hide()
            self._runner.start(self._conversion())

    def _conversion(self) -> Steps[Any]:
        model = self._model
        job = application.choices().job(model.scope, model.frames, model.takes_all_documents)
        application.remember_as_last(model)
        return (yield from run(job, model.recipe(), model.replaces))

    def _end_applying(self, node_or_message: object) -> None:
        self._apply.setText("Apply")
        self.pane.progress.setValue(0)
        if isinstance(node_or_message, str):
            self._failure.setText(node_or_message)
            self._failure.show()
