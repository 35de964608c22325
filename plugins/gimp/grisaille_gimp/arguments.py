"""The catalog's parameters as arguments of GIMP procedures."""

from __future__ import annotations

import struct
from typing import Any, Iterable

from gi.repository import Babl, Gimp, GObject

from grisaille import catalog
from grisaille.bridge.recipe import Recipe
from grisaille.catalog.parameters import Choice, Color, ColorPairs, Number, Parameter, Pins, Settings, Switch

NEW_LAYER = Switch("new_layer", "Add as a new layer", "Keep the original, and put the result on a layer above it.")
PRESET = "preset"
_ACCESS = GObject.ParamFlags.READWRITE


def declare(procedure: Gimp.Procedure, parameters: Iterable[Parameter]) -> None:
    for parameter in parameters:
        common = parameter.dashed_name, parameter.caption, parameter.tooltip
        if isinstance(parameter, Number):
            add = procedure.add_int_argument if parameter.is_whole else procedure.add_double_argument
            add(*common, parameter.minimum, parameter.maximum, parameter.default, _ACCESS)
        elif isinstance(parameter, Choice):
            choice = Gimp.Choice.new()
            for number, (value, label) in enumerate(parameter.labels.items()):
                choice.add(value, number, label, "")
            procedure.add_choice_argument(*common, choice, parameter.default, _ACCESS)
        else:
            procedure.add_boolean_argument(*common, bool(parameter.default), _ACCESS)


def declare_text(procedure: Gimp.Procedure, name: str, label: str, tooltip: str) -> None:
    procedure.add_string_argument(name, label, tooltip, "", _ACCESS)


def declare_for(procedure: Gimp.Procedure, method: catalog.Method) -> None:
    """Scripts may pass arguments by position, so a new one goes last."""
    declare(procedure, (*method.plain_parameters, catalog.OUTPUT, NEW_LAYER, catalog.SCOPE))
    for one in method.parameters:
        if one in method.steering or isinstance(one, ColorPairs):
            _declare_late(procedure, one)
    declare_text(procedure, PRESET, catalog.PRESET.label, catalog.PRESET.tooltip)
    for one in method.finishing:
        _declare_late(procedure, one)
    # The dialog's choice is remembered apart from new-layer, whose default is that of scripts.
    procedure.add_boolean_aux_argument(
        catalog.REPLACE.name, catalog.REPLACE.label, catalog.REPLACE.tooltip, False, _ACCESS
    )


def _declare_late(procedure: Gimp.Procedure, parameter: Parameter) -> None:
    if isinstance(parameter, (Pins, ColorPairs)):
        declare_text(procedure, text_name(parameter), parameter.label, parameter.tooltip)
    else:
        declare(procedure, [parameter])


def text_name(parameter: Pins | ColorPairs) -> str:
    return parameter.dashed_name + "-colors" * isinstance(parameter, ColorPairs)


def values(method: catalog.Method, config: Gimp.ProcedureConfig) -> Settings:
    """Returns the arguments as a dialog's values. Raises ValueError for a text that cannot be read."""
    found = {
        one.name: config.get_property(one.dashed_name) for one in (*method.parameters, catalog.OUTPUT, catalog.REPLACE)
    }
    for one in method.parameters:
        if isinstance(one, (Pins, ColorPairs)):
            text = config.get_property(text_name(one))
            found[one.name] = one.parse(text) if text else found[one.name] or ()
    return found


def recipe(method: catalog.Method, config: Gimp.ProcedureConfig) -> Recipe:
    """An argument that is at its default yields to the preset."""
    given = values(method, config)
    for one in method.parameters:
        if isinstance(one, ColorPairs) and given[one.name] is True:
            given[one.name] = [painting_colors()]
    parameters = {**method.changed(given), PRESET: config.get_property(PRESET) or None}
    return Recipe.checked(method.id, parameters, given[catalog.OUTPUT.name])


def store(method: catalog.Method, config: Gimp.ProcedureConfig, given: Settings) -> None:
    """Puts a dialog's values into the arguments."""
    wanted: Settings = {}
    for one in (*method.parameters, catalog.OUTPUT, catalog.REPLACE):
        value = given[one.name]
        wanted[one.dashed_name] = value is True if isinstance(one, ColorPairs) else value
        if isinstance(one, (Pins, ColorPairs)):
            wanted[text_name(one)] = "" if value is True else one.text(value)
    for name, value in wanted.items():
        if config.get_property(name) != value:
            config.set_property(name, value)


def painting_colors() -> tuple[Color, Color]:
    return _srgb(Gimp.context_get_foreground()), _srgb(Gimp.context_get_background())


def _srgb(color: Any) -> Color:
    channels = struct.unpack("3f", color.get_bytes(Babl.format("R'G'B' float")).get_data())
    red, green, blue = (min(max(channel, 0.0), 1.0) for channel in channels)
    return red, green, blue
