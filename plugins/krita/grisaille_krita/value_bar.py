"""The docker's controls for checking values: the study's buttons, and a value scale."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from grisaille.bridge import value_study
from grisaille.bridge.value_study import SQUINT, ValueStudy

from .qt import Qt, QtCore, QtGui, QtWidgets

_STEPS = 11


class _Scale(QtWidgets.QWidget):
    """Eleven steps from black to white. The brush's value is marked from above, and the pointer's from below."""

    def __init__(self) -> None:
        super().__init__(objectName="scale", toolTip="Values from 0 (black) to 10 (white)")
        self.marks: tuple[float | None, float | None] = None, None
        self.setFixedHeight(18)

    def paintEvent(self, event: Any) -> None:
        painter, step, height = QtGui.QPainter(self), self.width() / _STEPS, self.height()
        for value in range(_STEPS):
            gray = value_study.gray_of(10 * value)
            painter.fillRect(QtCore.QRectF(value * step, 0, step + 1, height), QtGui.QColor(gray, gray, gray))
        painter.setRenderHint(QtGui.QPainter.RenderHint.Antialiasing)
        painter.setPen(QtGui.QColor("black"))
        for lightness, edge, color in zip(self.marks, (0, height), ("#ff9d1e", "#35c4ff")):
            if lightness is not None:
                x = (lightness / 10 + 0.5) * step
                painter.setBrush(QtGui.QColor(color))
                corners = (x - 6, edge), (x + 6, edge), (x, height / 2)
                painter.drawPolygon(QtGui.QPolygonF([QtCore.QPointF(*one) for one in corners]))
        painter.end()


class ValueBar(QtWidgets.QWidget):
    changed = QtCore.pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.study, self._scale = ValueStudy(), _Scale()
        self._brush = QtWidgets.QLabel(objectName="brush_value")
        self._here = QtWidgets.QLabel(objectName="value_here", alignment=Qt.AlignmentFlag.AlignRight)
        buttons, labels, column = QtWidgets.QHBoxLayout(), QtWidgets.QHBoxLayout(), QtWidgets.QVBoxLayout(self)
        for count in (0, *value_study.COUNTS):
            tooltip = f"A study in {count} values" if count else "All the values"
            button = QtWidgets.QToolButton(
                text=str(count or "All"), toolTip=tooltip, checkable=True, autoExclusive=True
            )
            button.setObjectName(f"values_{count}")
            button.setChecked(not count)
            button.clicked.connect(lambda is_checked, count=count: self._change(count=count))
            buttons.addWidget(button)
        squint = QtWidgets.QToolButton(text=SQUINT.label, toolTip=SQUINT.tooltip, objectName=SQUINT.id, checkable=True)
        squint.toggled.connect(lambda is_checked: self._change(squints=is_checked))
        buttons.addStretch(1)
        buttons.addWidget(squint)
        labels.addWidget(self._brush)
        labels.addWidget(self._here)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addWidget(self._scale)
        column.addLayout(labels)
        column.addLayout(buttons)

    def show_values(self, brush: float | None, here: float | None) -> None:
        """Both are L*."""
        self._brush.setText(value_study.label("Brush", brush))
        self._here.setText(value_study.label("Here", here))
        self._scale.marks = brush, here
        self._scale.update()

    def _change(self, **values: Any) -> None:
        self.study = replace(self.study, **values)
        self.changed.emit()
