"""The entries under Filter ▸ Grisaille, and the docker's registration."""

from __future__ import annotations

from functools import partial
from typing import Any

from krita import DockWidgetFactory, DockWidgetFactoryBase, Extension, Krita

from grisaille import catalog
from grisaille.bridge.engine import GrisailleError

from . import application
from .compare_dialog import CompareDialog
from .conversion import convert
from .docker import GrisailleDocker
from .filter_dialog import FilterDialog
from .qt import Qt, QtCore, QtWidgets


class GrisailleExtension(Extension):
    def setup(self) -> None:
        """Krita requires this. There is nothing to do before a window exists."""

    def createActions(self, window: Any) -> None:
        main_window = window.qwindow()
        menu = QtWidgets.QMenu("Grisaille", main_window, objectName="grisaille_menu", toolTipsVisible=True)
        for entry in catalog.MENU:
            if entry is catalog.COMPARE:
                menu.addSeparator()
            # The installer's .action file has the same ids, which is what lets users give them shortcuts.
            action = window.createAction(f"grisaille_{entry.id}", f"{entry.label}...", "")
            action.setToolTip(entry.tooltip)
            action.triggered.connect(partial(_open, main_window, entry.id))
            menu.addAction(action)
        # createAction makes no submenus, and the menu bar is built only after this call.
        QtCore.QTimer.singleShot(0, partial(_add_to_filter_menu, main_window, menu))


def register() -> None:
    krita = Krita.instance()
    krita.addExtension(GrisailleExtension(krita))
    right = getattr(DockWidgetFactoryBase, "DockPosition", DockWidgetFactoryBase).DockRight
    krita.addDockWidgetFactory(DockWidgetFactory("grisaille_docker", right, GrisailleDocker))


def _add_to_filter_menu(main_window: Any, menu: Any) -> None:
    filters = main_window.findChild(QtWidgets.QMenu, "Filter")
    if filters is None:  # Krita ran the event loop while it was still building the window
        QtCore.QTimer.singleShot(200, partial(_add_to_filter_menu, main_window, menu))
    else:
        filters.addMenu(menu)


def _open(main_window: Any, name: str, is_checked: bool = False) -> None:
    try:
        layer = application.active_layer()
    except GrisailleError as error:
        dialog = QtWidgets.QMessageBox(
            QtWidgets.QMessageBox.Icon.Information, "Grisaille", str(error), parent=main_window
        )
        dialog.setTextFormat(Qt.TextFormat.PlainText)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    else:
        if name == catalog.COMPARE.id:
            dialog = CompareDialog(layer, main_window)
            dialog.chosen.connect(partial(_open, main_window))
        else:
            method = catalog.method(name)
            controls = application.controls(method, name)
            dialog = FilterDialog(method, controls, layer, partial(convert, layer), main_window)
            dialog.accepted.connect(lambda: application.remember(name, controls.values()))
    dialog.setModal(True)
    dialog.show()
