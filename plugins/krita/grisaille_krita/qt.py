"""The Qt that Krita runs: PyQt5 in Krita 5, PyQt6 in Krita 6. Elsewhere, only names that both have are used."""

from __future__ import annotations

import sys
from importlib import import_module
from typing import Any

# Krita has loaded its own binding before any plug-in. Merely trying the other one can crash it.
_BINDING = "PyQt6" if "PyQt6.QtCore" in sys.modules else "PyQt5"

QtCore: Any = import_module(f"{_BINDING}.QtCore")
QtGui: Any = import_module(f"{_BINDING}.QtGui")
QtWidgets: Any = import_module(f"{_BINDING}.QtWidgets")
Qt = QtCore.Qt


def pointer_x(event: Any) -> float:
    return (event.position() if _BINDING == "PyQt6" else event.localPos()).x()
