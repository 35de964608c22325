"""The preview of a dialog or the docker, with its buttons."""

from __future__ import annotations

from typing import Any

from grisaille import catalog
from grisaille.bridge.frames import Frame
from grisaille.bridge.preview import Preview
from grisaille.bridge.steps import POLL_MILLISECONDS

from .fields import widget_for
from .qt import Qt, QtCore, QtGui, QtWidgets, pointer

_WHEEL_NOTCH = 120


def image_of(frame: Frame) -> Any:
    rgb = QtGui.QImage.Format.Format_RGB888
    return QtGui.QImage(frame.rgb, frame.width, frame.height, 3 * frame.width, rgb).copy()  # QImage only borrows bytes


class _Picture(QtWidgets.QWidget):
    """Draws the frame in its middle, and hands the mouse to the preview."""

    touched = QtCore.pyqtSignal()
    hovered = QtCore.pyqtSignal(object)  # a point of the box, or None

    def __init__(self, can_zoom: bool) -> None:
        super().__init__()
        self.image = QtGui.QImage()
        self.preview: Preview | None = None
        self._can_zoom, self._turned = can_zoom, 0
        self._last = (0.0, 0.0)
        self.is_mirrored, self.takes_clicks = False, True
        self.setMouseTracking(not can_zoom)
        self.setObjectName("picture")
        self.setMinimumSize(160, 48)  # more would push Krita's window off a laptop's screen
        expanding = QtWidgets.QSizePolicy.Policy.Expanding
        self.setSizePolicy(expanding, expanding)

    def paintEvent(self, event: Any) -> None:
        painter = QtGui.QPainter(self)
        left, top = (self.width() - self.image.width()) // 2, (self.height() - self.image.height()) // 2
        painter.drawImage(left, top, self.image)
        painter.end()

    def resizeEvent(self, event: Any) -> None:
        self.touched.emit()

    def mousePressEvent(self, event: Any) -> None:
        self._last = self._at(event)
        if self.preview is not None and self.takes_clicks and event.button() == Qt.MouseButton.LeftButton:
            self.preview.pointer.press(*self._last, bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
            self.touched.emit()

    def mouseMoveEvent(self, event: Any) -> None:
        (x, y), self._last = self._last, self._at(event)
        self.hovered.emit(self._last)
        if self.preview is not None and self.takes_clicks and event.buttons() != Qt.MouseButton.NoButton:
            if event.buttons() & Qt.MouseButton.LeftButton:
                self.preview.pointer.drag(*self._last)
            else:
                self.preview.pan_by(self._last[0] - x, self._last[1] - y)
            self.touched.emit()

    def mouseReleaseEvent(self, event: Any) -> None:
        if self.preview is not None:
            self.preview.pointer.release()
            self.touched.emit()

    def leaveEvent(self, event: Any) -> None:
        self.hovered.emit(None)

    def _at(self, event: Any) -> tuple[float, float]:
        x, y = pointer(event)
        return self.width() - 1 - x if self.is_mirrored else x, y

    def wheelEvent(self, event: Any) -> None:
        self._turned += event.angleDelta().y()  # a touchpad turns by less than a notch
        steps = int(self._turned / _WHEEL_NOTCH)
        self._turned -= steps * _WHEEL_NOTCH
        if steps and self._can_zoom and self.preview is not None:
            self.preview.zoom_by(steps, pointer(event))
            self.touched.emit()


class PreviewPane(QtWidgets.QWidget):
    drawn = QtCore.pyqtSignal()
    has_news = QtCore.pyqtSignal()  # a frame or a failure

    def __init__(self, is_compact: bool, slice_seconds: float) -> None:
        """`slice_seconds` is the longest that the pane may keep Krita from its own work."""
        super().__init__()
        self.preview: Preview | None = None
        self._slice_seconds = slice_seconds
        self._view = catalog.VIEWS[0].id
        self.picture = _Picture(can_zoom=not is_compact)
        self.picture.touched.connect(self._follow_picture)
        self._zoom = QtWidgets.QLabel(objectName="zoom", alignment=Qt.AlignmentFlag.AlignCenter)
        self._zoom.setMinimumWidth(self._zoom.fontMetrics().horizontalAdvance("16000%"))
        self._split = widget_for(catalog.SPLIT)
        self._split.toggled.connect(self._toggle_split)
        self.progress = QtWidgets.QProgressBar(objectName="progress")
        self.progress.setTextVisible(False)
        self.progress.setFixedHeight(5)
        self.message = QtWidgets.QLabel()
        self.message.setObjectName("message")
        self.message.setTextFormat(QtCore.Qt.TextFormat.PlainText)
        self.message.setWordWrap(True)
        self.message.hide()
        self._timer = QtCore.QTimer(self)
        self._timer.setInterval(POLL_MILLISECONDS)
        self._timer.timeout.connect(self._tick)

        self._buttons = QtWidgets.QWidget()
        buttons = QtWidgets.QHBoxLayout(self._buttons)
        buttons.setContentsMargins(0, 0, 0, 0)
        for widget in [self._view_menu()] if is_compact else self._view_buttons():
            buttons.addWidget(widget)
        buttons.addWidget(self._split)
        buttons.addStretch(1)
        for widget in [] if is_compact else [self._zoom, *self._zoom_buttons()]:
            buttons.addWidget(widget)
        column = QtWidgets.QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.picture, 1)
        column.addWidget(self.progress)
        column.addWidget(self._buttons)
        column.addWidget(self.message)

    def attach(self, preview: Preview | None) -> None:
        """Closes the preview that was shown before."""
        if self.preview is not None:
            self.preview.close()
        self.preview = self.picture.preview = preview
        if preview is None:
            self._timer.stop()
            self.picture.image = QtGui.QImage()
            self.picture.update()
        else:
            preview.show_view(self._view)
            self._toggle_split(self._split.isChecked())

    def set_interactive(self, is_interactive: bool) -> None:
        """While the result is being made, the worker has no time for the preview."""
        for widget in (self.picture, *self.findChildren(QtWidgets.QAbstractButton)):
            widget.setEnabled(is_interactive)

    def set_bare(self, is_bare: bool) -> None:
        """A bare pane shows the result alone, and has no buttons."""
        self._buttons.setVisible(not is_bare)
        self.picture.takes_clicks = not is_bare
        if is_bare:
            self._split.setChecked(False)
            self.findChild(QtWidgets.QComboBox).setCurrentIndex(0)

    def set_mirrored(self, is_mirrored: bool) -> None:
        if is_mirrored != self.picture.is_mirrored:
            self.picture.is_mirrored = is_mirrored
            self._draw()

    def frame_size(self) -> tuple[int, int]:
        return self.picture.width(), self.picture.height()

    def keep_up(self) -> None:
        """Call after every change to the preview."""
        if self.preview is not None and self.picture.isEnabled():
            self.preview.resize(self.frame_size())
            self._zoom.setText(self.preview.zoom_label)
            if self.preview.message:
                self.say(self.preview.message)
            if not self._timer.isActive():
                self._timer.start()

    def say(self, message: str) -> None:
        self.message.setText(message)
        self.message.setVisible(bool(message))

    def show_failure(self, message: str) -> None:
        if self.preview is not None:
            self.preview.show_failure(message)
        self.say(message)

    def _view_buttons(self) -> list[Any]:
        buttons = []
        for view in catalog.VIEWS:
            button = QtWidgets.QToolButton(text=view.label, toolTip=view.tooltip, checkable=True, autoExclusive=True)
            button.setObjectName(view.id)
            button.setChecked(view.id == self._view)
            button.clicked.connect(self._follow_button)
            buttons.append(button)
        return buttons

    def _zoom_buttons(self) -> list[Any]:
        buttons = [
            QtWidgets.QToolButton(text=zoom.label, toolTip=zoom.tooltip, objectName=zoom.id) for zoom in catalog.ZOOMS
        ]
        for button in buttons:
            button.clicked.connect(self._follow_zoom_button)
        return buttons

    def _follow_zoom_button(self) -> None:
        if self.preview is not None:
            self.preview.zoom(self.sender().objectName())
            self.keep_up()

    def _view_menu(self) -> Any:
        menu = QtWidgets.QComboBox(objectName="view", toolTip="What the picture above shows")
        menu.addItems([view.label for view in catalog.VIEWS])
        menu.currentIndexChanged.connect(self._follow_menu)
        return menu

    def _follow_button(self) -> None:
        self._choose_view(self.sender().objectName())

    def _follow_menu(self, index: int) -> None:
        self._choose_view(catalog.VIEWS[index].id)

    def _choose_view(self, view: str) -> None:
        self._view = view
        if self.preview is not None:
            self.preview.show_view(view)
            self._draw()
            self.keep_up()

    def _toggle_split(self, is_on: bool) -> None:
        if self.preview is not None and is_on == (self.preview.split is None):
            self.preview.split = 0.5 if is_on else None
            self._draw()
            self.keep_up()

    def _follow_picture(self) -> None:
        if self.preview is not None and self.preview.split is not None:
            self._split.setChecked(True)
            self._draw()
        self.keep_up()

    def _tick(self) -> None:
        preview = self.preview
        if preview is not None:
            if preview.advance(self._slice_seconds):
                self.say(preview.message)
                self._draw()
                self.has_news.emit()
            self.progress.setValue(round(100 * preview.progress))
        if preview is None or not preview.is_busy:
            self._timer.stop()

    def _draw(self) -> None:
        frame = self.preview.frame() if self.preview else None
        if frame is not None:
            self.picture.image = image_of(frame).mirrored(self.picture.is_mirrored, False)
            self.picture.update()
            self.drawn.emit()
