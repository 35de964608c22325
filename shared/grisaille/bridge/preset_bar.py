"""The part of a dialog that keeps its settings: presets, and a LUT."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any, Callable, Protocol

from .. import catalog
from ..catalog import presets
from ..catalog.parameters import Settings
from .engine import GrisailleError
from .preview import Preview
from .recipe import Recipe
from .steps import finish

ASK_NAME = "A name for these settings:"
LUT_NAME = "look.cube"


class Dialog(Protocol):
    method: catalog.Method
    preview: Preview | None

    def recipe(self) -> Recipe: ...

    def set(self, values: Settings) -> None: ...

    def notify(self) -> None: ...


class PresetBar:
    """Presets go by name. The empty name stands for none."""

    def __init__(self, dialog: Dialog) -> None:
        self._dialog, self._chosen = dialog, ""
        self._settings, self.message = offered(dialog.method)

    @property
    def labels(self) -> dict[str, str]:
        return {name: presets.label(name) for name in self._settings}

    @property
    def current(self) -> str:
        """The preset that the settings match. Of several, the one that was chosen."""
        recipe = self._recipe()
        names = [name for name, settings in self._settings.items() if recipe and _matches(settings, recipe.settings)]
        return self._chosen if self._chosen in names else next(iter(names), "")

    @property
    def own_name(self) -> str:
        """That of the current preset, if it is the user's."""
        return "" if self.current in presets.LENS_FILTERS else self.current

    def obstacle(self, entry: catalog.Entry) -> str:
        """Returns why a button is grayed out, if it is."""
        recipe = self._recipe()
        if entry == catalog.DELETE_PRESET:
            return "" if self.own_name else "Choose a preset of your own first."
        if recipe is None:
            return "Settle the problem with these settings first."
        if entry == catalog.SAVE_LUT and not recipe.method.has_mapping(recipe.settings):
            return (
                "A LUT gives each color one gray, but with these settings a pixel's gray depends on its surroundings."
            )
        return ""

    def choose(self, name: str) -> None:
        self._chosen, self.message = name, ""
        self._dialog.set(self._settings[name])

    def save(self, name: str) -> None:
        def work() -> str:
            recipe = self._dialog.recipe()
            self._chosen = presets.save(name, presets.Preset(recipe.method.id, recipe.method.changed(recipe.settings)))
            self._settings, problem = offered(recipe.method)
            return problem

        self._report(work)

    def delete(self) -> None:
        def work() -> str:
            name = self.own_name
            presets.delete(name)
            self._settings, _ = offered(self._dialog.method)
            return f"“{name}” is deleted. Its settings are still here, if you want to save them again."

        self._report(work)

    def save_lut(self, name: str) -> None:
        def work() -> str:
            if self._dialog.preview is None:
                raise ValueError("open a picture first: a LUT holds the grays that were chosen for it")
            try:
                path = Path(os.fsdecode(os.fsencode(name)))
            except UnicodeEncodeError:  # Krita's Python takes file names for ASCII
                path = Path(os.fsdecode(name.encode("utf-8")))
            finish(self._dialog.preview.save_lut(path))
            return f"Saved {name}. {self._dialog.method.beyond_lut(self._dialog.recipe().settings)}".strip()

        self._report(work)

    def _recipe(self) -> Recipe | None:
        try:
            return self._dialog.recipe()
        except ValueError:
            return None

    def _report(self, work: Callable[[], str]) -> None:
        try:
            self.message = work()
        except (GrisailleError, ValueError) as error:
            self.message = sentence(error)
        self._dialog.notify()


def _matches(preset: Settings, settings: Settings) -> bool:
    """A preset that does not ask for smoothing leaves that to the picture."""
    return all(
        value == settings.get(name) or (name, value) == (catalog.SMOOTH.name, False) for name, value in preset.items()
    )


def offered(method: catalog.Method) -> tuple[dict[str, Settings], str]:
    """Returns the settings of a method's presets, and what is wrong with the user's own, if anything."""
    known, faults = catalog.usable_presets()
    found = {name: settings for name, (owner, settings) in known.items() if owner.id == method.id}
    return {"": method.defaults(), **found}, " ".join(map(sentence, faults))


def for_picture(method: catalog.Method, remembered: Settings, own: Settings) -> Settings:
    """Returns the values that a dialog opens with, or that Repeat uses.

    Pins belong to a picture or to a preset. `own` holds what was last chosen for this picture.
    """
    values: dict[str, Any] = {name: value for name, value in remembered.items() if name not in catalog.OF_PICTURE}
    try:
        settings = method.settings({name: remembered[name] for name in method.defaults() if name in remembered})
    except (ValueError, TypeError):
        settings = {}
    if any(name and _matches(own, settings) for name, own in offered(method)[0].items()):
        return remembered
    return {**values, **{name: own[name] for name in catalog.OF_PICTURE if name in own}}


def sentence(error: Exception | str) -> str:
    text = str(error).encode("utf-8", "surrogateescape").decode("utf-8", "replace")  # Krita's ASCII again
    return text[:1].upper() + text[1:] + "." * (not text.endswith("."))
