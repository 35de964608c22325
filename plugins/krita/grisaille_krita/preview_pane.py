"""The preview of a dialog or the docker, with its buttons."""

from __future__ import annotations

from typing import Any

from grisaille import catalog
from grisaille.bridge.frames import Frame
from grisaille.bridge.preview import Preview
from grisaille.bridge.steps import POLL_MILLISECONDS

from .controls import widget_for
from .qt import QtCore, QtGui, QtWidgets, pointer_x

_LARGEST_FRAME = 900


def image_of(frame: Frame) -> Any:
    rgb = QtGui.QImage.Format.Format_RGB888
    return QtGui.QImage(frame.rgb, frame.width, frame.height, 3 * frame.width, rgb).copy()  # QImage only borrows bytes


class _Picture(QtWidgets.QWidget):
    resized = QtCore.pyqtSignal()
    pointed = QtCore.pyqtSignal(float)

    def __init__(self) -> None:
        super().__init__()
        self.image = QtGui.QImage()
        self.setObjectName("picture")
        self.setMinimumSize(160, 48)  # more would push Krita's window off a laptop's screen
        expanding = QtWidgets.QSizePolicy.Policy.Expanding
        self.setSizePolicy(expanding, expanding)

    def paintEvent(self, event: Any) -> None:
        if not self.image.isNull():
            painter = QtGui.QPainter(self)
            painter.setRenderHint(QtGui.QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(self._area(), self.image)
            painter.end()

    def resizeEvent(self, event: Any) -> None:
        self.resized.emit()

    def mousePressEvent(self, event: Any) -> None:
        if not self.image.isNull():
            self.pointed.emit((pointer_x(event) - self._area().left()) / self._area().width())

    def mouseMoveEvent(self, event: Any) -> None:
        self.mousePressEvent(event)

    def _area(self) -> Any:
        area = QtCore.QRect(self.rect())
        area.setSize(self.image.size().scaled(self.size(), QtCore.Qt.AspectRatioMode.KeepAspectRatio))
        area.moveCenter(self.rect().center())
        return area


class PreviewPane(QtWidgets.QWidget):
    drawn = QtCore.pyqtSignal()

    def __init__(self, is_compact: bool, slice_seconds: float) -> None:
        """`slice_seconds` is the longest that the pane may keep Krita from its own work."""
        super().__init__()
        self.preview: Preview | None = None
        self._slice_seconds = slice_seconds
        self._view = catalog.VIEWS[0].id
        self.picture = _Picture()
        self.picture.resized.connect(self.keep_up)
        self.picture.pointed.connect(self._move_split)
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

        buttons = QtWidgets.QHBoxLayout()
        for widget in [self._view_menu()] if is_compact else self._view_buttons():
            buttons.addWidget(widget)
        buttons.addWidget(self._split)
        buttons.addStretch(1)
        column = QtWidgets.QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.picture, 1)
        column.addWidget(self.progress)
        column.addLayout(buttons)
        column.addWidget(self.message)

    def attach(self, preview: Preview | None) -> None:
        """Closes the preview that was shown before."""
        if self.preview is not None:
            self.preview.close()
        self.preview = preview
        if preview is None:
            self._timer.stop()
            self.picture.image = QtGui.QImage()
            self.picture.update()
        else:
            preview.show_view(self._view)
            self._toggle_split(self._split.isChecked())

    def frame_size(self) -> tuple[int, int]:
        return min(self.picture.width(), _LARGEST_FRAME), min(self.picture.height(), _LARGEST_FRAME)

    def keep_up(self) -> None:
        """Call after every change to the preview."""
        if self.preview is not None:
            self.preview.resize(self.frame_size())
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
        if self.preview is not None:
            self.preview.split = 0.5 if is_on else None
            self._draw()

    def _move_split(self, position: float) -> None:
        if self.preview is not None:
            self._split.setChecked(True)
            self.preview.split = position
            self._draw()

    def _tick(self) -> None:
        preview = self.preview
        if preview is not None:
            if preview.advance(self._slice_seconds):
                self._draw()
                self.say(preview.message)
            self.progress.setValue(round(100 * preview.progress))
        if preview is None or not preview.is_busy:
            self._timer.stop()

    def _draw(self) -> None:
        frame = self.preview.frame() if self.preview else None
        if frame is not None:
            self.picture.image = image_of(frame)
            self.picture.update()
            self.drawn.emit()
