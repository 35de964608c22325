"""What is installed where, and why a filter would not show."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Iterator
from importlib.util import find_spec

from .. import __version__
from ..bridge.engine import GrisailleError
from ..disk.formats import CODECS
from . import editors, flatpak, kritarc, plugin_files
from .editors import Editor
from .installation import BINDINGS, MENUS
from .record import Record
from .smoke_test import try_worker
from .system import System

_INSTALL = "run “grisaille install”"


def report(system: System) -> tuple[list[str], bool]:
    """The lines to print, and whether all is well."""
    found, remarks = editors.find(system)
    folders = {editor.folder for editor in found}
    found += [editor for editor in Record.load(system).known_editors() if editor.folder not in folders]
    lines = [
        f"Grisaille {__version__} in {plugin_files.PACKAGE}",
        f"Python {sys.version.split()[0]} at {sys.executable}",
    ]
    lines += remarks
    lines += [
        f"Without {name}, it does not read {lost}." for module, (name, lost) in CODECS.items() if not find_spec(module)
    ]
    if not found:
        lines.append("Neither GIMP 3 nor Krita was found. The command line works without them.")
    is_well = True
    for editor in found:
        problems = list(_problems(system, editor))
        is_well &= not problems
        lines.append(f"{editor}: {editor.plugin_folder}")
        lines += [f"  Problem: {problem}" for problem in problems]
        if not problems:
            restart = "" if _has_been_seen(editor) else "Restart GIMP, which has not seen the plug-in yet. "
            lines.append(f"  All is well. {restart}Look under {MENUS[editor.name]}.")
    return lines, is_well


def _problems(system: System, editor: Editor) -> Iterator[str]:
    folder = editor.plugin_folder
    settings = folder / plugin_files.ENGINE_SETTINGS
    if not folder.is_dir():
        yield f"the plug-in is not installed: {_INSTALL}."
        return
    missing = [path for path in _expected_files(system, editor) if not os.path.exists(path)]
    if missing:
        yield f"{missing[0]} is missing: {_INSTALL}."
        return
    if editor.is_from_the_distribution and not plugin_files.has_bindings(editor, system):
        yield f"{editor.name} has no Python support; on Debian and Ubuntu, install {BINDINGS[editor.name]}."
    if editor.name == "GIMP" and not os.access(folder / f"{editors.GIMP_PLUGIN}.py", os.X_OK):
        yield f"the plug-in is not executable, so GIMP skips it: {_INSTALL}."
    if editor.kritarc is not None and not kritarc.is_enabled(kritarc.read(editor.kritarc)):
        yield f"the plug-in is not enabled in {editor.kritarc}: close Krita and {_INSTALL}."
    if (folder / "last-error.log").is_file():
        cause = (folder / "last-error.log").read_text(encoding="utf-8").strip().rpartition("\n")[2]
        yield f"the plug-in failed to load ({cause}); the details are in {folder / 'last-error.log'}."
    try:
        version = json.loads(settings.read_bytes())["version"]
        if version != __version__:
            yield f"the plug-in is of version {version}, and this command of {__version__}: {_INSTALL}."
        else:
            try_worker(settings)
    except (ValueError, KeyError):
        yield f"{settings} is damaged: {_INSTALL}."
    except GrisailleError as error:
        yield str(error)
    if editor.flatpak and not flatpak.works(system, editor.flatpak, flatpak.library_folder(system, editor.flatpak)):
        yield f"the worker does not run in the sandbox, whose Python may have changed: {_INSTALL}."


def _expected_files(system: System, editor: Editor) -> Iterator[str]:
    for path, content in plugin_files.of(editor, {}, system).items():
        yield from [str(path)] if isinstance(content, bytes) else (str(path / name) for name in content)


def _has_been_seen(editor: Editor) -> bool:
    known = editor.folder / "pluginrc"
    return editor.name != "GIMP" or (known.is_file() and b"grisaille-" in known.read_bytes())
