"""A filter's dialog."""

from __future__ import annotations

from typing import Any

from grisaille import catalog
from grisaille.bridge.engine import GrisailleError
from grisaille.bridge.model import DialogModel
from grisaille.bridge.preview import Preview
from grisaille.bridge.protocol import Display
from grisaille.bridge.recipe import Recipe
from grisaille.bridge.steps import Steps

from .choices import Choices
from .color_fields import wrapping
from .controls import Controls
from .job import Job
from .preview_pane import PreviewPane
from .qt import Qt, QtGui, QtWidgets
from .runner import Runner

_SIDE_WIDTH = 400


class FilterDialog(QtWidgets.QDialog):
    def __init__(self, model: DialogModel, choices: Choices | Job, parent: Any) -> None:
        """Given a job, there is no scope to choose."""
        super().__init__(parent)
        self.setObjectName("grisaille_dialog")
        self.setWindowTitle(model.method.title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._model, self._choices = model, choices
        self._job: Job | None = None
        self._scope: tuple[str, str, bool] | None = None  # what the job converts
        self._preview = Preview(Recipe(model.method, model.method.defaults()), (1, 1))
        self._pane = PreviewPane(is_compact=False, slice_seconds=0.03)
        self._pane.attach(self._preview)
        self._controls = Controls(model)
        self._remark = QtWidgets.QLabel(objectName="remark", wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self._runner = Runner(self)
        self._runner.progressed.connect(self._pane.progress.setValue)
        self._runner.succeeded.connect(self._close_when_done)
        self._runner.failed.connect(self._stay_open)

        side = QtWidgets.QVBoxLayout()
        side.addWidget(QtWidgets.QLabel(model.method.use_when, wordWrap=True))
        side.addWidget(_scrolling(self._controls), 1)
        side.addWidget(self._remark)
        side.addWidget(self._buttons())
        columns = QtWidgets.QHBoxLayout(self)
        columns.setSpacing(12)
        columns.addWidget(self._pane, 1)
        columns.addLayout(side)
        screen = self.screen().availableGeometry()
        self.resize(min(1120, round(0.81 * screen.width())), min(720, round(0.82 * screen.height())))
        self._controls.setFocus()
        self._pane.has_news.connect(model.notify)
        model.watch(self._follow)

    def done(self, result: int) -> None:
        if self._runner.is_in_step:  # the document is being changed, and that must end whole
            return
        self._runner.cancel()
        self._pane.attach(None)
        self._end_job()
        super().done(result)

    def keyPressEvent(self, event: Any) -> None:
        keys = QtGui.QKeySequence.StandardKey
        if event.matches(keys.Undo):
            self._undo.click()
        elif event.matches(keys.Redo):
            self._redo.click()
        elif event.matches(keys.HelpContents):
            QtWidgets.QMessageBox.information(self, self._model.method.title, self._model.help_text())
        else:
            super().keyPressEvent(event)

    def _buttons(self) -> Any:
        kind = QtWidgets.QDialogButtonBox.StandardButton
        box = QtWidgets.QDialogButtonBox(kind.Ok | kind.Cancel | kind.Reset)
        self._ok, self._reset = box.button(kind.Ok), box.button(kind.Reset)
        box.accepted.connect(self._apply)
        box.rejected.connect(self.reject)
        self._undo, self._redo = (
            QtWidgets.QToolButton(text=entry.label, objectName=entry.id, toolTip=entry.tooltip)
            for entry in (catalog.UNDO, catalog.REDO)
        )
        for button, action in zip((self._reset, self._undo, self._redo), ("reset", "undo", "redo")):
            button.clicked.connect(lambda is_checked=False, action=action: getattr(self._model, action)())
        for button in (self._undo, self._redo):
            box.addButton(button, QtWidgets.QDialogButtonBox.ButtonRole.ResetRole)
        return box

    def _end_job(self) -> None:
        self._preview.stop()
        if self._job is not None:
            self._job.close()
        self._job = None

    def _follow(self) -> None:
        model, is_idle = self._model, not self._runner.is_running
        if (scope := (model.scope, model.frames, model.takes_all_documents)) != self._scope:
            self._scope = scope
            self._take_scope(scope)
        self._ok.setEnabled(is_idle and self._job is not None and not model.problem)
        self._reset.setEnabled(is_idle)
        self._undo.setEnabled(is_idle and model.can_undo)
        self._redo.setEnabled(is_idle and model.can_redo)
        self._controls.setEnabled(is_idle)
        notice = model.notice
        self._remark.setText(notice.text)
        self._remark.setToolTip(wrapping(notice.detail))
        self._pane.keep_up()

    def _take_scope(self, scope: tuple[str, str, bool]) -> None:
        self._end_job()
        try:
            choices = self._choices
            job = self._job = choices if isinstance(choices, Job) else choices.job(*scope)
            source, options = job.shown
            self._preview.show_display(Display(tone_curve=job.tone_curve()))
        except GrisailleError as error:
            self._end_job()
            self._pane.show_failure(str(error))
        else:
            self._preview.show_source(source, **options)
            self._model.attach(self._preview)

    def _apply(self) -> None:
        if self._job is not None and self._ok.isEnabled():
            self._pane.set_interactive(False)
            self._pane.say("")
            self._runner.start(self._conversion(self._job))
            self._follow()

    def _conversion(self, job: Job) -> Steps[Any]:
        yield from self._model.settled()
        return (yield from job.convert(self._preview.hand_over(), self._model.recipe(), self._model.replaces))

    def _close_when_done(self, node: Any) -> None:
        self.accept()

    def _stay_open(self, message: str) -> None:
        self._pane.set_interactive(True)
        self._pane.progress.setValue(0)
        self._pane.show_failure(message)
        self._follow()


def _scrolling(widget: Any) -> Any:
    """So that nothing ever pushes the buttons off a small screen."""
    content = QtWidgets.QWidget()
    column = QtWidgets.QVBoxLayout(content)
    column.setContentsMargins(0, 0, 4, 0)
    column.addWidget(widget)
    column.addStretch(1)
    area = QtWidgets.QScrollArea(widgetResizable=True, frameShape=QtWidgets.QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setMinimumWidth(_SIDE_WIDTH)
    area.setWidget(content)
    return area
