"""What the plug-in asks of Krita as a whole: the active layer, the painter's colors, and remembered values."""

from __future__ import annotations

import json
from typing import Any

from krita import Krita

from grisaille import catalog
from grisaille.parameters import Color, Settings

from .color_space import SRGB_PROFILE
from .controls import Controls
from .layer import Layer

_GROUP = "grisaille"
_FORMAT = 1


def active_layer() -> Layer:
    document = Krita.instance().activeDocument()
    return Layer(document, document.activeNode() if document else None)


def remember(key: str, values: Settings) -> None:
    Krita.instance().writeSetting(_GROUP, key, json.dumps({"format": _FORMAT, "values": values}))


def recall(key: str) -> Settings:
    try:
        return dict(json.loads(Krita.instance().readSetting(_GROUP, key, ""))["values"])
    except (ValueError, KeyError, TypeError):
        return {}


def controls(method: catalog.Method, key: str) -> Controls:
    """With the values remembered under the key."""
    made = Controls(method, _painting_colors)
    made.set_values(recall(key))
    return made


def _painting_colors() -> tuple[Color, Color]:
    window = Krita.instance().activeWindow()
    view = window.activeView() if window else None
    if view is None or view.foregroundColor() is None:
        raise ValueError("There are no foreground and background colors until a document is open.")
    return _srgb(view.foregroundColor()), _srgb(view.backgroundColor())


def _srgb(color: Any) -> Color:
    color.setColorSpace("RGBA", "U16", SRGB_PROFILE)  # on a copy
    red, green, blue = color.componentsOrdered()[:3]
    return round(red, 4), round(green, 4), round(blue, 4)
