"""Named settings: the classic lens filters, and the user's own. All the editors and the command share one file."""

from __future__ import annotations

import os
import sys
from pathlib import Path
from typing import Any, NamedTuple

from . import preset_file
from .hues import RANGES
from .parameters import Settings


class Preset(NamedTuple):
    method: str
    settings: Settings


def _lens(*changes: float) -> Preset:
    """As on film, the filter alone decides, so Auto's own fit is off."""
    return Preset("auto", {"strength": 0, **dict(zip(RANGES, changes))})


# A filter lightens its own hue, and darkens the opposite one.
LENS_FILTERS = {
    "yellow": _lens(3, 5, 6, 2, -5, -11, -7, -2),
    "orange": _lens(10, 12, 8, -5, -14, -20, -9, 3),
    "red": _lens(20, 16, 6, -17, -26, -30, -8, 12),
    "green": _lens(-15, -7, 4, 14, 5, -9, -14, -16),
    "blue": _lens(-20, -22, -22, -10, 10, 20, 14, 2),
}


def file() -> Path:
    """Returns where the presets are kept: outside Grisaille's own folder, so that uninstalling leaves them."""
    if sys.platform == "win32":
        folder = os.environ.get("APPDATA") or Path.home() / "AppData/Roaming"
    elif sys.platform == "darwin":
        folder = Path.home() / "Library/Application Support"
    else:  # a Flatpak editor has a settings folder of its own
        variable = "HOST_XDG_CONFIG_HOME" if "FLATPAK_ID" in os.environ else "XDG_CONFIG_HOME"
        folder = os.environ.get(variable) or Path.home() / ".config"
    return Path(folder, "grisaille-presets.json")


def everything() -> dict[str, Preset]:
    return {**LENS_FILTERS, **_own()[0]}


def faults() -> list[str]:
    """Returns why `everything` leaves some entries of the file out."""
    return list(_own()[1].values())


def fault(name: str, reason: object) -> str:
    return f"the preset “{name}” in {file()} cannot be used: {reason}"


def named(name: Any) -> Preset:
    if not isinstance(name, str):
        raise TypeError(f"preset must be a name such as 'red', not {name!r}")
    known = LENS_FILTERS if _key(name, LENS_FILTERS) else everything()
    key = _key(name, known)
    if key is None and (wrong := _key(name, _own()[1])):
        raise ValueError(_own()[1][wrong])
    if key is None:
        raise ValueError(f"there is no preset “{name}”; there are {', '.join(known)}")
    return known[key]


def label(name: str) -> str:
    """Returns what a menu shows for a preset. The empty name stands for none."""
    if name and name not in LENS_FILTERS:
        return f"{name} (your own)" if is_reserved(name) else name
    return f"{name.title()} filter" if name else "No preset"


def is_reserved(name: str) -> bool:
    """Whether a built-in preset is called so, in a script or in a menu."""
    return name.casefold() in {text.casefold() for own in ("", *LENS_FILTERS) for text in (own, label(own))}


def save(name: str, preset: Preset) -> str:
    """Keeps a preset, in the place of one of the same name. Returns the name as it is kept."""
    name = " ".join(name.split())
    if not name or is_reserved(name):
        raise ValueError(f"“{name}” is a built-in preset: choose another name" if name else "a preset needs a name")
    with preset_file.editing(file()) as own:
        own.pop(_key(name, own) or name, None)
        own[name] = preset._asdict()
    return name


def delete(name: str) -> None:
    if not _key(name, preset_file.read(file())):
        named(name)  # raises if there is none
    if _key(name, LENS_FILTERS):
        raise ValueError(f"“{name}” is a built-in preset, and cannot be deleted")
    with preset_file.editing(file()) as own:
        own.pop(_key(name, own) or name, None)


def _key(name: str, presets: dict[str, Any]) -> str | None:
    return next((key for key in presets if key.strip().casefold() == name.strip().casefold()), None)


def _own() -> tuple[dict[str, Preset], dict[str, str]]:
    """Returns the user's presets, and what is wrong with each of the others."""
    own, wrong = {}, {}
    for name, one in preset_file.read(file()).items():
        unknown = [key for key in one if key != "method"] if isinstance(one, dict) and "settings" not in one else []
        if not isinstance(one, dict) or unknown or not isinstance(one.get("settings") or {}, dict):
            found = f", not “{unknown[0]}”" if unknown else ""
            wrong[name] = fault(name, f"it should hold a “method” and its “settings” in braces{found}")
        elif _key(name, LENS_FILTERS):
            wrong[f"{name} "] = fault(name, "a built-in preset has that name")
        else:
            own[name] = Preset(str(one.get("method", "auto")).strip().lower(), dict(one.get("settings") or {}))
    return own, wrong
