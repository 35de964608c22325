"""What the plug-in asks of Krita as a whole: the selected layers, the painter's colors, and remembered values."""

from __future__ import annotations

import json
from typing import Any

from krita import Krita

from grisaille import catalog
from grisaille.bridge import update
from grisaille.bridge.engine import GrisailleError
from grisaille.bridge.model import DialogModel
from grisaille.bridge.preset_bar import for_picture
from grisaille.catalog.parameters import Color, Settings

from . import nodes
from .choices import Choices
from .color_space import SRGB_PROFILE
from .qt import Qt, QtWidgets
from .snapshot import wait_until_drawn
from .updating import Update

_GROUP = "grisaille"
_FORMAT = 1
_of_pictures: dict[str, Settings] = {}  # until Krita is closed


def selection() -> tuple[Any, list[Any]]:
    """The active document, and its selected layers and masks."""
    document, view = Krita.instance().activeDocument(), _view()
    if document is None or view is None:
        return None, []
    return document, nodes.owned(view.selectedNodes()) or [document.activeNode()]


def choices() -> Choices:
    document, selected = selection()
    wait_until_drawn(document)
    return Choices(document, selected, other_documents(document))


def other_documents(document: Any) -> list[Any]:
    """Returns those that are shown in a view. A snapshot is in none."""
    found = [document]
    for one in (view.document() for view in nodes.owned(Krita.instance().views())) if document else ():
        if one is not None and not any(one == known for known in found):
            found.append(one)
    return found[1:]


def is_mirrored() -> bool:
    view = _view()
    return bool(view and view.canvas() and view.canvas().mirror())


def update_of(gray: Any = None) -> Update:
    """Returns the job for this gray layer, or else for the one that the user means."""
    document, _ = selection()
    wait_until_drawn(document)
    return Update(document, [gray or (document and document.activeNode())], _ask)


def remember(key: str, values: Settings) -> None:
    Krita.instance().writeSetting(_GROUP, key, json.dumps({"format": _FORMAT, "values": values}))


def recall(key: str) -> Settings:
    try:
        return dict(json.loads(Krita.instance().readSetting(_GROUP, key, ""))["values"])
    except (ValueError, KeyError, TypeError):
        return {}


def model(method: catalog.Method, remembered: Settings, defaults: Settings | None = None) -> DialogModel:
    values = for_picture(method, remembered, _of_pictures.get(picture(), {}))
    return DialogModel(method, values, defaults=defaults, painting_colors=painting_colors)


def remember_model(key: str, dialog: DialogModel) -> None:
    remember(key, dialog.remembered())
    if own := {name: value for name, value in dialog.remembered().items() if name in catalog.OF_PICTURE}:
        _of_pictures[picture()] = own


def remember_as_last(dialog: DialogModel) -> None:
    values = {**dialog.remembered(), catalog.REPLACE.name: dialog.replaces}
    remember("last", {"method": dialog.method.id, "scope": dialog.scope, "frames": dialog.frames, "values": values})


def last_filter() -> tuple[DialogModel, Settings]:
    """Returns its model, and its scope and frames."""
    last = recall("last")
    if last.get("method") not in catalog.METHOD.labels:
        raise GrisailleError("No gray filter has been applied yet: choose one under Filter ▸ Grisaille.")
    return model(catalog.method(last["method"]), last["values"]), {name: last[name] for name in ("scope", "frames")}


def picture() -> str:
    """Returns what tells the active document from the others."""
    document = Krita.instance().activeDocument()
    root = document and document.rootNode()
    return nodes.identity(root) if root else ""


def _ask(question: str) -> str:
    parent = QtWidgets.QApplication.activeModalWidget() or Krita.instance().activeWindow().qwindow()
    box = QtWidgets.QMessageBox(QtWidgets.QMessageBox.Icon.Question, "Grisaille", question, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    role = QtWidgets.QMessageBox.ButtonRole
    roles = {update.KEEP: role.AcceptRole, update.DISCARD: role.DestructiveRole, update.CANCEL: role.RejectRole}
    buttons = {box.addButton(answer, own): answer for answer, own in roles.items()}
    box.setDefaultButton(next(iter(buttons)))
    box.exec()
    box.deleteLater()
    return buttons.get(box.clickedButton(), update.CANCEL)


def _view() -> Any:
    window = Krita.instance().activeWindow()
    return window.activeView() if window else None


def painting_colors() -> tuple[Color, Color]:
    view = _view()
    if view is None or view.foregroundColor() is None:
        raise ValueError("There are no foreground and background colors until a document is open.")
    return _srgb(view.foregroundColor()), _srgb(view.backgroundColor())


def _srgb(color: Any) -> Color:
    color.setColorSpace("RGBA", "U16", SRGB_PROFILE)  # on a copy
    red, green, blue = color.componentsOrdered()[:3]
    return round(red, 4), round(green, 4), round(blue, 4)
