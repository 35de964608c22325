"""Converting many files on one worker: as the command does, and through GIMP where only that knows the format."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path
from typing import Callable, NamedTuple

from gi.repository import Gimp

from grisaille import catalog
from grisaille.bridge.engine import Engine, GrisailleError
from grisaille.bridge.layers import RemoteLayer
from grisaille.bridge.protocol import Header
from grisaille.bridge.recipe import Recipe
from grisaille.bridge.steps import finish
from grisaille.catalog.parameters import Number, Switch
from grisaille.disk import paths

from . import arguments, files
from .conversion import Conversion
from .pixels import Pixels
from .target import Target

TEXTS = {
    "input": ("_Input folder or pattern", "A folder, a file, or a pattern such as pages/*.png."),
    "output-folder": ("O_utput folder", "Where the results go, under their own names. It is made if need be."),
    "format": ("File _type", "The extension of the results, such as png. Leave it empty to keep each file's own."),
    "parameters": ("Para_meters", "The filter's parameters, such as: theta=90 alpha=15. Leave it empty for defaults."),
}
CONSISTENT = Switch("consistent", "_Give a color the same gray in every file", "Fit one mapping to all the files.")
OPTIONS = (
    replace(catalog.METHOD, label="_Filter"),
    catalog.OUTPUT,
    CONSISTENT,
    Switch("overwrite", "R_eplace existing results", "The input files are never replaced."),
)
QUALITY = Number(
    "quality", "_Quality", "Of JPEG, WebP and AVIF files. 0 gives 95, and WebP without loss.", 0, 0, 100, 0
)
_NO_PICTURES = (  # which often lie among pages and photos
    ".aae", ".bak", ".csv", ".cube", ".db", ".dop", ".html", ".ini", ".json", ".log", ".md", ".nfo", ".pp3", ".thm",
    ".txt", ".url", ".xml", ".xmp",
)  # fmt: skip


class SomeFailed(GrisailleError):
    """The other files have been converted."""


class Plan(NamedTuple):
    recipe: Recipe
    consistent: bool
    outputs: dict[Path, Path]
    others: list[Path]


def declare(procedure: Gimp.Procedure) -> None:
    for name, (label, tooltip) in TEXTS.items():
        arguments.declare_text(procedure, name, label, tooltip)
    arguments.declare(procedure, (*OPTIONS, QUALITY))


def plan(config: Gimp.ProcedureConfig) -> Plan:
    """Raises ValueError or TypeError for what can be refused before any work."""
    value = config.get_property
    method = catalog.method(value("method"))
    recipe = Recipe.checked(method.id, method.parse(value("parameters") or ""), value("output"))
    consistent = value("consistent") and method.needs_shared_mapping(recipe.settings)
    return Plan(
        recipe, consistent, *_outputs(value("input") or "", value("output-folder") or "", value("format") or "")
    )


def run(config: Gimp.ProcedureConfig) -> str:
    """Returns a summary. If any file failed, raises one after converting the others."""
    recipe, consistent, outputs, others = plan(config)
    failures: dict[Path, str] = {}
    notices: list[str] = []
    quality = config.get_property(QUALITY.name) or None

    def for_each(sources: list[Path], work: Callable[[Path], None], activity: str) -> None:
        for done, source in enumerate(sources):
            Gimp.progress_init(f"{activity} {source.name}")
            Gimp.progress_update(done / len(sources))
            try:
                work(source)
            except (GrisailleError, OSError) as error:
                if engine.has_failed:
                    raise
                failures[source] = getattr(error, "strerror", None) or str(error)

    def teach(source: Path) -> None:
        with files.opened(source) as picture:
            remote = RemoteLayer(engine, Pixels(picture))
            finish(remote.teach(recipe))
            remote.close()

    def write(source: Path) -> None:
        if outputs[source].exists() and not config.get_property("overwrite"):
            raise GrisailleError("its result exists already (“Replace existing results”, or overwrite in a script)")
        given: Header = {"source": str(source), "target": str(outputs[source]), "quality": quality}
        outcome, _ = finish(engine.request("convert_file", recipe=recipe.fields(), consistent=consistent, **given))
        if outcome.get("failure"):
            raise GrisailleError(outcome["failure"])
        said = outcome["notices"] if outcome["is_known"] else write_by_gimp(source)
        notices.extend(f"{source.name}: {notice}" for notice in said)

    def write_by_gimp(source: Path) -> list[str]:
        with files.opened(source) as picture:
            picture.set_name(recipe.layer_name(source.stem))
            finish(
                Conversion(engine, recipe, consistent=consistent).of(Target(picture.get_image(), [picture], "layer"))
            )
            return files.save(picture, outputs[source], recipe.output == "gray", quality)

    # Failures are reported together at the end, not in one message box each.
    Gimp.get_plug_in().set_pdb_error_handler(Gimp.PDBErrorHandler.PLUGIN)
    with Engine() as engine:
        if consistent:
            for_each(list(outputs), teach, "Looking at")
        for_each([source for source in outputs if source not in failures], write, "Converting")
    Gimp.progress_end()
    folder = Path(config.get_property("output-folder")).expanduser().absolute()
    summary = f"{paths.summary(len(outputs) - len(failures), len(failures), others)}\nThe results are in {folder}."
    if paths.has_in_subfolders(Path(config.get_property("input")).expanduser(), _is_picture, folder):
        summary += " Subfolders are left out."
    summary = "\n".join([summary, *notices])
    if failures:
        raise SomeFailed("\n".join([summary, *(f"{source.name}: {cause}" for source, cause in failures.items())]))
    return summary


def _outputs(given: str, folder: str, extension: str) -> tuple[dict[Path, Path], list[Path]]:
    if not given or not folder:
        raise ValueError("Both an input and an output folder must be given.")
    found, others = paths.find(os.path.expanduser(given), _is_picture)
    targets = paths.outputs_in(Path(folder).expanduser(), [(name, extension) for _, name in found])
    outputs = {source: target for (source, _), target in zip(found, targets)}
    paths.refuse_collisions(outputs.items())
    return outputs, others


def _is_picture(path: Path) -> bool:
    """Other plug-ins can teach GIMP any format, so whatever is not a known note is tried."""
    return path.suffix.lower() not in _NO_PICTURES and not path.name.endswith("~")
