"""The Qt that Krita runs: PyQt5 in Krita 5, PyQt6 in Krita 6. Elsewhere, only names that both have are used."""

from __future__ import annotations

import sys
from importlib import import_module
from typing import Any


def _major_version() -> int:
    """Asked, not tried: merely importing the other binding can crash Krita."""
    if "pykrita" in sys.modules:
        return getattr(sys.modules["pykrita"], "qt_major_version", lambda: 5)()
    return 6 if "PyQt6.QtCore" in sys.modules else 5


_BINDING = f"PyQt{_major_version()}"

QtCore: Any = import_module(f"{_BINDING}.QtCore")
QtGui: Any = import_module(f"{_BINDING}.QtGui")
QtWidgets: Any = import_module(f"{_BINDING}.QtWidgets")
Qt = QtCore.Qt
sip: Any = sys.modules.get(f"{_BINDING}.sip") or import_module("sip")


def pointer(event: Any) -> tuple[float, float]:
    """Of a mouse or wheel event, in its widget."""
    point = event.position() if hasattr(event, "position") else event.pos()
    return point.x(), point.y()
