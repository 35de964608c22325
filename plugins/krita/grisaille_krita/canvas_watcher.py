"""Notices when the active document's picture has changed, and takes a reduced copy of it."""

from __future__ import annotations

import time
from typing import Any

from krita import Krita

from grisaille.bridge.layers import Still

from .canvas_copy import CanvasCopy
from .qt import Qt, QtCore, QtWidgets
from .runner import Runner

_LOOK_MILLISECONDS = 50
_LOOKS_PER_SURVEY = 6
_PATIENCE_SECONDS = 0.6  # a picture that never rests, like a playing animation, is copied this often


class CanvasWatcher(QtCore.QObject):
    """Krita tells plug-ins of no stroke, so this looks twenty times a second, at next to no cost."""

    changed = QtCore.pyqtSignal(object)  # a Still, or None when no document is open
    idled = QtCore.pyqtSignal()  # no stroke is being drawn, so the layers can be looked at

    def __init__(self, parent: Any) -> None:
        super().__init__(parent)
        self._timer = QtCore.QTimer(self, interval=_LOOK_MILLISECONDS)
        self._timer.timeout.connect(self._look)
        self._runner = Runner(self)
        self._copy = CanvasCopy()
        self._seen: object = None
        self._copied: object = None
        self._published: object = None
        self._copied_at, self._looks = 0.0, 0

    def start(self) -> None:
        self._seen = self._copied = self._published = object()
        self._timer.start()

    def stop(self) -> None:
        self._timer.stop()
        self._runner.cancel()
        self._copy = CanvasCopy()

    def _look(self) -> None:
        if QtWidgets.QApplication.mouseButtons() != Qt.MouseButton.NoButton:  # the brush comes first
            if self._runner.is_running:
                self._runner.cancel()
                self._copied = object()
            return
        if self._runner.is_running:
            return
        document = Krita.instance().activeDocument()
        root = document.rootNode() if document else None
        if root is None:
            self._copied = None
            self._publish(None)
            self.idled.emit()
            return
        if not document.tryBarrierLock():  # a stroke is still being drawn
            return
        try:
            # Krita keeps a layer's thumbnail until its pixels change, so the same image comes back until then.
            state = root.thumbnail(16, 16).cacheKey(), document.width(), document.height()
        finally:
            document.unlock()
        has_rested, self._seen = state == self._seen, state
        self._looks += 1
        if has_rested and self._looks % _LOOKS_PER_SURVEY == 0:
            self.idled.emit()
        if state != self._copied and (has_rested or time.monotonic() > self._copied_at + _PATIENCE_SECONDS):
            self._copied, self._copied_at = state, time.monotonic()
            self._runner.start(self._copy.refreshed(document, self._publish))

    def _publish(self, copy: Still | None) -> None:
        if copy != self._published:
            self._published = copy
            self.changed.emit(copy)
