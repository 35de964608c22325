"""Named settings: the classic lens filters, and the user's own. All the editors and the command share one file."""

from __future__ import annotations

import json
import os
import sys
from pathlib import Path
from typing import Any, NamedTuple

from ..disk.atomic_write import atomic_write
from .hues import RANGES
from .parameters import Settings

FORMAT = 1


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
    """Outside Grisaille's own folder, so that uninstalling leaves it."""
    if sys.platform == "win32":
        folder = os.environ.get("APPDATA") or Path.home() / "AppData/Roaming"
    elif sys.platform == "darwin":
        folder = Path.home() / "Library/Application Support"
    else:  # a Flatpak editor has a settings folder of its own
        variable = "HOST_XDG_CONFIG_HOME" if "FLATPAK_ID" in os.environ else "XDG_CONFIG_HOME"
        folder = os.environ.get(variable) or Path.home() / ".config"
    return Path(folder, "grisaille-presets.json")


def everything() -> dict[str, Preset]:
    return {**LENS_FILTERS, **_own()}


def named(name: Any) -> Preset:
    if not isinstance(name, str):
        raise TypeError(f"preset must be a name such as 'red', not {name!r}")
    known = LENS_FILTERS if _key(name, LENS_FILTERS) else everything()
    key = _key(name, known)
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
    """It takes the place of one of the same name. Returns the name as it is kept."""
    name = " ".join(name.split())
    if not name or is_reserved(name):
        raise ValueError(f"“{name}” is a built-in preset: choose another name" if name else "a preset needs a name")
    own = _own()
    own.pop(_key(name, own) or name, None)
    _write({**own, name: preset})
    return name


def delete(name: str) -> None:
    named(name)  # raises if there is none
    if _key(name, LENS_FILTERS):
        raise ValueError(f"“{name}” is a built-in preset, and cannot be deleted")
    own = _own()
    _write({key: preset for key, preset in own.items() if key != _key(name, own)})


def _key(name: str, presets: dict[str, Preset]) -> str | None:
    return next((key for key in presets if key.casefold() == name.strip().casefold()), None)


def _own() -> dict[str, Preset]:
    """A file that cannot be read is never written over."""
    try:
        stored = json.loads(file().read_text(encoding="utf-8-sig"))
        is_newer = stored["format"] > FORMAT
        listed = {} if is_newer else stored["presets"]
        own = {name: Preset(str(one["method"]), dict(one["settings"])) for name, one in listed.items()}
    except FileNotFoundError:
        return {}
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        raise ValueError(f"your presets in {file()} cannot be read: mend that file, or move it away") from None
    if is_newer:
        raise ValueError(f"your presets in {file()} were saved by a newer Grisaille: install that version")
    return own


def _write(own: dict[str, Preset]) -> None:
    stored = {"format": FORMAT, "presets": {name: preset._asdict() for name, preset in own.items()}}
    try:
        file().parent.mkdir(parents=True, exist_ok=True)
        with atomic_write(file()) as unfinished:
            unfinished.write_text(json.dumps(stored, indent=2, ensure_ascii=False), encoding="utf-8")
    except OSError:
        raise ValueError(f"the preset was not saved, because {file()} cannot be written") from None
