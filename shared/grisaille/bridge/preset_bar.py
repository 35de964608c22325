"""What the dialogs do to keep a look: presets, and a LUT."""

from __future__ import annotations

import os
from pathlib import Path

from .. import catalog
from ..catalog import presets
from ..catalog.parameters import Settings
from .layers import Recipe
from .preview import Preview
from .steps import Steps

ASK_NAME = "A name for these settings:"
LUT_NAME = "look.cube"


class Offered:
    """One method's presets, by name. The empty name stands for none."""

    def __init__(self, method: catalog.Method) -> None:
        self._method = method
        self._settings: dict[str, Settings] = {}

    def load(self) -> str:
        """Returns what is wrong with the user's own, if anything."""
        problem, self._settings = "", {"": self._method.defaults()}
        try:
            known = presets.everything()
        except ValueError as error:
            known, problem = presets.LENS_FILTERS, sentence(error)
        for name, preset in known.items():
            try:
                if preset.method == self._method.id:
                    self._settings[name] = self._method.settings(preset.settings)
            except (ValueError, TypeError) as error:
                problem = f"The preset “{name}” is left out: {error}."
        return problem

    def labels(self) -> dict[str, str]:
        return {
            name: name if is_own(name) else f"{name.title()} filter" if name else "No preset" for name in self._settings
        }

    def settings(self, name: str) -> Settings:
        return self._settings[name]

    def matching(self, recipe: Recipe, preferred: str | None) -> str:
        names = [name for name, settings in self._settings.items() if settings == recipe.settings]
        return preferred if preferred is not None and preferred in names else next(iter(names), "")


def is_own(name: str) -> bool:
    return bool(name) and name not in presets.LENS_FILTERS


def save(name: str, recipe: Recipe) -> str:
    """Returns the name as it is kept."""
    return presets.save(name, presets.Preset(recipe.method.id, recipe.method.changed(recipe.settings)))


def delete(name: str) -> str:
    presets.delete(name)
    return f"“{name}” is deleted. Its settings are still here, if you want to save them again."


def lut_obstacle(recipe: Recipe) -> str:
    if recipe.method.has_mapping(recipe.settings):
        return ""
    return "A LUT gives each color one gray, but with these settings a pixel's gray depends on its surroundings."


def save_lut(preview: Preview, name: str) -> Steps[str]:
    try:
        path = Path(os.fsdecode(os.fsencode(name)))
    except UnicodeEncodeError:  # Krita's Python takes file names for ASCII
        path = Path(os.fsdecode(name.encode("utf-8")))
    yield from preview.save_lut(path)
    return f"Saved {name}."


def sentence(error: Exception) -> str:
    text = str(error).encode("utf-8", "surrogateescape").decode("utf-8", "replace")  # for the same reason
    return text[:1].upper() + text[1:] + "." * (not text.endswith("."))
