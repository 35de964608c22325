"""Runs long work from Qt's event loop, a moment at a time."""

from __future__ import annotations

from typing import Any

from grisaille.bridge.engine import OUT_OF_MEMORY, GrisailleError
from grisaille.bridge.steps import POLL_MILLISECONDS, Steps, Task
from grisaille.bridge.update import Cancelled

from .qt import Qt, QtCore, QtWidgets


class Runner(QtCore.QObject):
    progressed = QtCore.pyqtSignal(int)  # percent
    succeeded = QtCore.pyqtSignal(object)
    failed = QtCore.pyqtSignal(str)  # with nothing to say if the user called it off

    def __init__(self, parent: Any) -> None:
        super().__init__(parent)
        self._task: Task[Any] | None = None
        self.is_in_step = False  # seen only while Krita waits for itself, and runs the event loop meanwhile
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
        if self._task is not None and not self.is_in_step:
            self._task.cancel()
        self._task = None

    def _tick(self) -> None:
        task = self._task
        if task is None or self.is_in_step:
            return
        self.is_in_step = True
        try:
            is_done = task.advance()
        except Cancelled:
            self._task = None
            self.failed.emit("")
            return
        except (GrisailleError, ValueError, MemoryError) as error:
            self._task = None
            self.failed.emit(str(error) or OUT_OF_MEMORY)
            return
        finally:
            self.is_in_step = False
        if self._task is not task:
            task.cancel()
            self._timer.start(0)
        elif is_done:
            self._task = None
            self.succeeded.emit(task.result)
        else:
            self.progressed.emit(round(100 * task.progress))
            self._timer.start(POLL_MILLISECONDS if task.is_waiting else 0)


class ProgressDialog(QtWidgets.QProgressDialog):
    """For work that has no dialog of its own. It closes when the work ends."""

    failed = QtCore.pyqtSignal(str)

    def __init__(self, title: str, steps: Steps[Any], parent: Any) -> None:
        super().__init__(title, "Cancel", 0, 100, parent, objectName="grisaille_progress", windowTitle="Grisaille")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        bar = QtWidgets.QProgressBar(self)  # set directly: the dialog's own setValue runs the event loop
        self.setBar(bar)
        self._runner = Runner(self)
        self._runner.progressed.connect(bar.setValue)
        self._runner.succeeded.connect(self.accept)
        self._runner.failed.connect(self.failed)
        self._runner.failed.connect(self.reject)
        self.canceled.connect(self.reject)
        self.finished.connect(self._runner.cancel)
        self._runner.start(steps)
