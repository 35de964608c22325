"""The entries under Filter ▸ Grisaille, and the docker's registration."""

from __future__ import annotations

import gc
from functools import partial
from typing import Any

from krita import DockWidgetFactory, DockWidgetFactoryBase, Extension, Krita

from grisaille import catalog
from grisaille.bridge.engine import GrisailleError
from grisaille.bridge.model import DialogModel
from grisaille.bridge.steps import Steps

from . import application
from .choices import Choices
from .compare_dialog import CompareDialog
from .conversion import run
from .docker import GrisailleDocker
from .filter_dialog import FilterDialog
from .qt import Qt, QtCore, QtWidgets
from .runner import ProgressDialog
from .updating import Update


class GrisailleExtension(Extension):
    def setup(self) -> None:
        """Krita requires this. There is nothing to do before a window exists."""

    def createActions(self, window: Any) -> None:
        main_window = window.qwindow()
        menu = QtWidgets.QMenu("Grisaille", main_window, objectName="grisaille_menu", toolTipsVisible=True)
        for entry in catalog.KRITA_MENU:
            if entry in (catalog.COMPARE, catalog.EDIT):
                menu.addSeparator()
            # The installer's .action file has the same ids, which is what lets users give them shortcuts.
            action = window.createAction(
                f"grisaille_{entry.id}", entry.label + "..." * (entry in (*catalog.MENU, catalog.EDIT)), ""
            )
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


def _open(main_window: Any, name: str, is_checked: bool = False, is_from_compare: bool = False) -> None:
    try:
        if name == catalog.EDIT.id:
            job = application.update_of()
            recipe = job.record.recipe
            model = DialogModel(recipe.method, painting_colors=application.painting_colors, edited=recipe)
            dialog = FilterDialog(model, job, main_window)
        elif name == catalog.UPDATE.id:
            dialog = _update(main_window, application.update_of())
        elif name == catalog.COMPARE.id:
            choices = application.choices()
            dialog = CompareDialog(choices.job(choices.facts.first_scope, catalog.FRAMES.default), main_window)
            dialog.chosen.connect(partial(_open, main_window, is_from_compare=True))
        elif name == catalog.REPEAT.id:
            dialog = _repeat(main_window, application.choices())
        else:
            method, choices = catalog.method(name), application.choices()
            model = application.model(method, application.recall(name))
            if is_from_compare:
                model.show_as_compared()
            model.offer(choices.facts)
            dialog = _filter_dialog(main_window, model, choices)
    except (GrisailleError, ValueError) as error:
        _tell(main_window, str(error))
        return
    # A dialog and its model refer to each other, and to layers whose pixels would outlive their document.
    dialog.destroyed.connect(lambda: QtCore.QTimer.singleShot(0, gc.collect))
    dialog.setModal(True)
    dialog.show()


def _filter_dialog(main_window: Any, model: DialogModel, choices: Choices) -> FilterDialog:
    dialog = FilterDialog(model, choices, main_window)
    dialog.accepted.connect(lambda: application.remember_model(model.method.id, model))
    dialog.accepted.connect(lambda: application.remember_as_last(model))
    return dialog


def _update(main_window: Any, job: Update) -> Any:
    return _progress(main_window, catalog.UPDATE.label, run(job, job.record.recipe, replace=False))


def _progress(main_window: Any, title: str, steps: Steps[Any]) -> Any:
    dialog = ProgressDialog(title, steps, main_window)
    dialog.failed.connect(partial(_tell, main_window))
    return dialog


def _repeat(main_window: Any, choices: Choices) -> Any:
    model, place = application.last_filter()
    model.offer(choices.facts)
    if not model.repeat_in(place):
        return _filter_dialog(main_window, model, choices)
    if not model.replaces and (gray := choices.made_already(model.recipe(), model.scope)):
        return _update(main_window, application.update_of(gray))
    steps = run(choices.job(model.scope, model.frames), model.recipe(), model.replaces)
    return _progress(main_window, model.method.label, steps)


def _tell(main_window: Any, message: str) -> None:
    if not message:
        return
    box = QtWidgets.QMessageBox(QtWidgets.QMessageBox.Icon.Information, "Grisaille", message, parent=main_window)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setModal(True)
    box.show()
