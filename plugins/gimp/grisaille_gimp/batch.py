"""Converting many files, of any kind that GIMP opens, on one worker."""

from __future__ import annotations

import os
from contextlib import contextmanager
from pathlib import Path
from typing import Callable, Iterator, NamedTuple

from gi.repository import Gimp, Gio, GObject

from grisaille import catalog
from grisaille.bridge.engine import Engine, GrisailleError
from grisaille.bridge.layers import Recipe, RemoteLayer
from grisaille.bridge.steps import finish
from grisaille.catalog.parameters import Switch
from grisaille.disk import formats, paths
from grisaille.disk.atomic_write import atomic_write

from . import arguments
from .conversion import Conversion
from .pixels import Pixels
from .subject import Subject

TEXTS = {
    "input": ("_Input folder or pattern", "A folder, a file, or a pattern such as pages/*.png."),
    "output-folder": ("O_utput folder", "Where the results go, under their own names. It is made if need be."),
    "format": ("File _type", "The extension of the results, such as png. Leave it empty to keep each file's own."),
    "parameters": ("Para_meters", "The filter's parameters, such as: theta=90 alpha=15. Leave it empty for defaults."),
}
CONSISTENT = Switch("consistent", "Give a color the same gray in every file", "Fit one mapping to all the files.")
OPTIONS = (
    catalog.METHOD,
    catalog.OUTPUT,
    CONSISTENT,
    Switch("overwrite", "Replace existing results", "The input files are never replaced."),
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
        procedure.add_string_argument(name, label, tooltip, "", GObject.ParamFlags.READWRITE)
    arguments.declare(procedure, OPTIONS, taken="iutm")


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
        with _opened(source) as picture:
            remote = RemoteLayer(engine, Pixels(picture))
            finish(remote.teach(recipe))
            remote.close()

    def write(source: Path) -> None:
        if outputs[source].exists() and not config.get_property("overwrite"):
            raise GrisailleError("its result exists already (“Replace existing results”, or overwrite in a script)")
        with _opened(source) as picture:
            picture.set_name(recipe.layer_name(source.stem))
            finish(
                Conversion(engine, recipe, consistent=consistent).of(Subject(picture.get_image(), [picture], "layer"))
            )
            _save(picture, outputs[source], recipe.output == "gray")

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


@contextmanager
def _opened(source: Path) -> Iterator[Gimp.Layer]:
    """What the file shows, as a new top layer of its image."""
    if source.suffix.lower() in formats.RAW:  # GIMP may take one for a TIFF, and open its thumbnail
        raise GrisailleError(formats.RAW_REFUSAL)
    image = Gimp.file_load(Gimp.RunMode.NONINTERACTIVE, Gio.File.new_for_path(str(source)))
    if image is None:
        kind = source.suffix[1:].upper() or "a picture"
        raise GrisailleError(f"GIMP cannot open it as {kind}: try the grisaille command, or export it as PNG")
    try:
        image.undo_disable()
        image.policy_rotate(False)
        Gimp.Selection.none(image)
        if image.get_base_type() != Gimp.ImageBaseType.RGB:
            image.convert_rgb()
        is_opaque = any(not one.has_alpha() and one.get_visible() for one in image.get_layers())
        picture = Gimp.Layer.new_from_visible(image, image, source.stem)
        image.insert_layer(picture, None, 0)
        if is_opaque and len(image.get_layers()) == 2 and source.suffix.lower() != ".xcf":
            picture.flatten()
        yield picture
    finally:
        image.delete()


def _save(picture: Gimp.Layer, output: Path, is_gray: bool) -> None:
    """An XCF keeps its own layers, hidden under the result."""
    image, keeps_layers = picture.get_image(), output.suffix.lower() == ".xcf"
    for other in image.get_layers()[1:]:
        if keeps_layers:
            other.set_visible(False)
        else:
            image.remove_layer(other)
    if is_gray and not keeps_layers:
        image.convert_grayscale()
    output.parent.mkdir(parents=True, exist_ok=True)
    with atomic_write(output) as unfinished:
        is_saved = Gimp.file_save(Gimp.RunMode.NONINTERACTIVE, image, Gio.File.new_for_path(str(unfinished)), None)
        if not is_saved or not unfinished.exists():
            cause = _last_error().replace(unfinished.name, output.name)
            raise GrisailleError(f"GIMP cannot write {output} ({cause}); choose another file type")


def _last_error() -> str:
    return " ".join(Gimp.get_pdb().get_last_error().split())
