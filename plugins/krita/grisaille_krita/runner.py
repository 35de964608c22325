"""Runs long work from Qt's event loop, a moment at a time."""

from __future__ import annotations

from typing import Any

from grisaille.bridge.engine import OUT_OF_MEMORY, GrisailleError
from grisaille.bridge.steps import POLL_MILLISECONDS, Steps, Task

from .qt import QtCore


class Runner(QtCore.QObject):
    progressed = QtCore.pyqtSignal(int)  # percent
    succeeded = QtCore.pyqtSignal(object)
    failed = QtCore.pyqtSignal(str)

    def __init__(self, parent: Any) -> None:
        super().__init__(parent)
        self._task: Task[Any] | None = None
        # Single shots, because some of Krita's calls run the event loop, and a step must not start inside another.
        self._timer = QtCore.QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._tick)

    @property
    def is_running(self) -> bool:
        return self._task is not None

    def start(self, steps: Steps[Any]) -> None:
        self.cancel()
        self._task = Task(steps)
        self._timer.start(0)

    def cancel(self) -> None:
        if self._task is not None:
            self._task.cancel()
        self._task = None

    def _tick(self) -> None:
        task = self._task
        if task is None:
            return
        try:
            is_done = task.advance()
        except (GrisailleError, ValueError, MemoryError) as error:
            self._task = None
            self.failed.emit(str(error) or OUT_OF_MEMORY)
            return
        if is_done:
            self._task = None
            self.succeeded.emit(task.result)
        else:
            self.progressed.emit(round(100 * task.progress))
            self._timer.start(POLL_MILLISECONDS if task.is_waiting else 0)
