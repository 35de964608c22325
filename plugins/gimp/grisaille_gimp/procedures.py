"""The procedures that the plug-in offers GIMP."""

from __future__ import annotations

import sys
from functools import partial
from typing import Any, Callable

from gi.repository import Gegl, Gimp, GLib, GObject

from grisaille import catalog
from grisaille.bridge.engine import OUT_OF_MEMORY, GrisailleError
from grisaille.bridge.update import Cancelled

from . import arguments, batch, runs
from .runs import PREFIX

FILTERS_MENU = "<Image>/Filters/Grisaille"
DESATURATE_MENU = "<Image>/Colors/Desaturate"
_FOUND_BY = "Grisaille turns color into black and white."  # GIMP's search reads labels and tooltips, but no menu's name


class Grisaille(Gimp.PlugIn):
    def do_set_i18n(self, name: str) -> bool:
        return False

    def do_query_procedures(self) -> list[str]:
        return [PREFIX + name for name in (*(entry.id for entry in catalog.MENU), "batch", "edit", "update")]

    def do_create_procedure(self, name: str) -> Gimp.Procedure:
        short_name = name[len(PREFIX) :]
        declare = {"compare": self._compare, "batch": self._batch, "edit": self._edit, "update": self._update}.get(
            short_name
        )
        procedure = declare(name) if declare else self._filter(name, catalog.method(short_name))
        procedure.set_attribution("The Grisaille authors", "GPL-3.0-or-later", "2026")
        return procedure

    def _filter(self, name: str, method: catalog.Method) -> Gimp.Procedure:
        procedure = self._on_layers(name, f"{method.label} (Grisaille)", partial(runs.run_filter, method))
        procedure.set_documentation(f"{method.use_when} {_FOUND_BY}", method.citation, None)
        # GIMP sorts each section of a menu by label, so only a section of its own puts Auto first.
        section = "Default" if method.id == catalog.DEFAULT_METHOD else "Papers"
        procedure.add_menu_path(f"{FILTERS_MENU}/[{section}]")
        procedure.add_menu_path(f"{DESATURATE_MENU}/[Grisaille {section}]")
        arguments.declare_for(procedure, method)
        return procedure

    def _edit(self, name: str) -> Gimp.Procedure:
        run = partial(runs.run_edit, lambda method: self._filter(PREFIX + method.id, method))
        procedure = self._on_layers(name, catalog.EDIT.label, run)
        procedure.set_documentation(f"{catalog.EDIT.tooltip} {_FOUND_BY}", f"In a script, use {PREFIX}update.", None)
        procedure.add_menu_path(f"{FILTERS_MENU}/[Layer]")
        return procedure

    def _update(self, name: str) -> Gimp.Procedure:
        procedure = self._on_layers(name, catalog.UPDATE.label, runs.run_update)
        procedure.set_menu_label(catalog.UPDATE.label)
        procedure.set_documentation(f"{catalog.UPDATE.tooltip} {_FOUND_BY}", "It keeps its name and its grays.", None)
        procedure.add_menu_path(f"{FILTERS_MENU}/[Layer]")
        tooltip = "Parameters to change, such as: blues=-20"
        arguments.declare_text(procedure, "parameters", "Parameters", tooltip)
        arguments.declare(procedure, [catalog.REFIT])
        return procedure

    def _compare(self, name: str) -> Gimp.Procedure:
        procedure = self._on_layers(name, catalog.COMPARE.label, runs.run_compare)
        procedure.set_documentation(
            f"{catalog.COMPARE.tooltip} {_FOUND_BY}",
            "Run non-interactively, it returns the comparison as a new image.",
            name,
        )
        procedure.add_menu_path(f"{FILTERS_MENU}/[Tools]")
        arguments.declare(procedure, [catalog.SCOPE])
        procedure.add_string_aux_argument(runs.CHOSEN, "Chosen filter", "For Repeat", "", GObject.ParamFlags.READWRITE)
        procedure.add_image_return_value("sheet", "Sheet", "The comparison", True, GObject.ParamFlags.READWRITE)
        return procedure

    def _batch(self, name: str) -> Gimp.Procedure:
        procedure = Gimp.Procedure.new(self, name, Gimp.PDBProcType.PLUGIN, partial(_answer, runs.run_batch))
        procedure.set_menu_label("Convert a Folder to Gray...")
        procedure.set_sensitivity_mask(Gimp.ProcedureSensitivityMask.ALWAYS)
        procedure.set_documentation(
            f"Convert many files to gray. {_FOUND_BY}", "It fails if any file could not be converted.", None
        )
        access = GObject.ParamFlags.READWRITE
        procedure.add_enum_argument(
            "run-mode", "Run mode", "The run mode", Gimp.RunMode, Gimp.RunMode.NONINTERACTIVE, access
        )
        procedure.add_menu_path(f"{FILTERS_MENU}/[Tools]")
        batch.declare(procedure)
        return procedure

    def _on_layers(self, name: str, label: str, run: Callable[..., Any]) -> Gimp.Procedure:
        procedure = Gimp.ImageProcedure.new(self, name, Gimp.PDBProcType.PLUGIN, partial(_answer, run))
        procedure.set_menu_label(f"{label}...")
        procedure.set_image_types("*")  # GIMP asks what is selected, and a mask in a color image counts as gray
        sensitivity = Gimp.ProcedureSensitivityMask
        procedure.set_sensitivity_mask(sensitivity.DRAWABLE | sensitivity.DRAWABLES | sensitivity.NO_DRAWABLES)
        return procedure


def _answer(run: Callable[..., Any], procedure: Gimp.Procedure, *given: Any) -> Gimp.ValueArray:
    """Runs a procedure, and turns what it raises into the status and the message that GIMP shows."""
    Gegl.init(None)
    status = Gimp.PDBStatusType
    try:
        result = run(procedure, *given)
    except Cancelled:
        return procedure.new_return_values(status.CANCEL, GLib.Error())
    except (GrisailleError, ValueError, TypeError) as error:
        return procedure.new_return_values(status.EXECUTION_ERROR, GLib.Error(str(error)))
    except MemoryError:
        return procedure.new_return_values(status.EXECUTION_ERROR, GLib.Error(OUT_OF_MEMORY))
    values = procedure.new_return_values(status.SUCCESS, GLib.Error())
    if result is not None:
        values.remove(1)
        values.insert(1, GObject.Value(Gimp.Image, result))
    return values


def main() -> None:
    Gimp.main(Grisaille.__gtype__, sys.argv)
