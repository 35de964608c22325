"""Installing and uninstalling the plug-ins."""

from __future__ import annotations

import json
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..bridge.launch import RUNTIMES
from ..disk import runtimes
from ..disk.atomic_write import atomic_write
from . import editors, environments, flatpak, kritarc, plugin_files, windows
from .editors import Editor
from .record import Record
from .smoke_test import try_worker
from .system import SetupError, System
from .transaction import Transaction, remove, remove_if_empty

MENUS = {"GIMP": "Filters ▸ Grisaille, and Colors ▸ Desaturate", "Krita": "Filter ▸ Grisaille, and Settings ▸ Dockers"}
KRITA_IS_RUNNING = "Krita is running, and rewrites its settings when it quits: close it, then run this again."
IN_USE = "Grisaille is in use: close GIMP and Krita, then try again. Nothing was changed."
BINDINGS = {"GIMP": "python3-gi and gir1.2-gimp-3.0", "Krita": "python3-pyqt5"}
# GIMP makes these only if its folder is missing altogether, which after an install it no longer is.
_GIMP_RESOURCES = ("brushes", "dynamics", "fonts", "gradients", "palettes", "patterns", "scripts", "tool-presets")


def install(system: System, targets: list[Editor], made_by_installer: list[Path]) -> Iterator[str]:
    """Yields what to tell the user. If it raises, an earlier install is as it was."""
    system.require_visible_writes()
    for editor in targets:
        editors.require_outside_sandboxes(system, editor)
    engine: dict[str, Any] = {"python": sys.executable}
    with tempfile.TemporaryDirectory() as scratch:
        trial = Path(scratch, "engine.json")
        trial.write_text(json.dumps(engine), encoding="utf-8")
        try_worker(trial)
    yield "The worker converted a sample with every method."

    record = Record.load(system)
    # Editors that were once named by hand are upgraded too, or they would lose their worker.
    folders = {editor.folder for editor in targets}
    earlier = [one for one in record.known_editors() if one.folder not in folders and one.plugin_folder.is_dir()]
    targets = [*targets, *earlier]
    for editor in targets:
        yield from _let_gimp_migrate(system, editor)
    with Transaction() as changes:
        for editor in targets:
            _register(system, editor, engine, changes, record)
        launcher = _add_launcher(system, changes, record)
        changes.make_folder(system.own_folder)
        record.made_folders = sorted({*record.made_folders, *map(str, [*changes.made_folders, *made_by_installer])})
        record.owned = sorted(set(record.owned))
        changes.write(Record.path(system), record.as_bytes())
    if launcher is not None:
        windows.list_among_apps()

    for editor in targets:
        yield f"{editor}: installed in {editor.plugin_folder}"
        yield f"  Restart {editor.name} and look under {MENUS[editor.name]}."
        if editor.is_from_the_distribution and not plugin_files.has_bindings(editor, system):
            yield f"  First install its Python support; on Debian and Ubuntu that is {BINDINGS[editor.name]}."
    if any(editor.name == "Krita" for editor in targets) and editors.is_krita_running(system):
        yield f"Warning: {KRITA_IS_RUNNING}"
    if launcher is not None:
        is_on_path = str(launcher.parent) in system.variables.get("PATH", "").split(os.pathsep)
        yield f"Command line: {launcher}"
        if not is_on_path:
            typed = f'"{launcher}"' if " " in str(launcher) else launcher
            yield f"  Your terminal does not look in that folder, so in place of “grisaille” type {typed}"


def uninstall(system: System) -> Iterator[str]:
    record = Record.load(system)
    found, _ = editors.find(system)
    # A new version of GIMP copies the plug-ins of the one before, and Krita can import one by itself.
    copies = [one for one in found if (one.plugin_folder / plugin_files.ENGINE_SETTINGS).is_file()]
    if not copies and not Record.path(system).exists():
        yield "Grisaille is not installed in any editor, so there is nothing to remove."
        return
    homes = [system.environments, system.own_folder / RUNTIMES]
    pythons = [python for home in homes for python in home.glob("*")]
    if any(map(runtimes.is_in_use, pythons)):
        raise SetupError(IN_USE)
    for name, edit in record.kritarcs.items():
        _restore_kritarc(Path(name), edit)
    if record.kritarcs and editors.is_krita_running(system):
        yield "Krita is running: it keeps Grisaille's menu until you restart it."
    running, later = environments.own(system), []
    copied = [path for editor in copies for path in plugin_files.of(editor, {}, system)]
    for path in filter(os.path.lexists, dict.fromkeys([*map(Path, record.owned), *copied, *pythons])):
        try:
            if os.name == "nt" and running and (path.suffix == ".cmd" or path.resolve() == running):
                later.append(path)
            else:
                remove(path)
            yield f"Removed {path}"
        except OSError as error:
            yield f"Could not remove {path} ({error.strerror}): delete it by hand."
    remove(Record.path(system))
    windows.strike_from_apps()
    folders = [*{*map(Path, record.made_folders), *homes, system.own_folder}]
    remove_if_empty(folders)
    if later:
        windows.remove_after_exit(system, later, [folder for folder in folders if folder.is_dir()])
    if not pythons:
        yield "The package itself stays: remove it with pip or pipx, whichever installed it."


def _register(system: System, editor: Editor, engine: dict[str, Any], changes: Transaction, record: Record) -> None:
    if editor.flatpak:
        library = flatpak.library_folder(system, editor.flatpak)
        engine = {**engine, "flatpak": flatpak.build_library(system, editor.flatpak, changes.place_for(library))}
        record.owned.append(str(library))
    if editor.name == "GIMP" and not editor.folder.exists():
        for name in _GIMP_RESOURCES:
            changes.make_folder(editor.folder / name)
    for path, content in plugin_files.of(editor, engine, system).items():
        changes.write(path, content)
        record.owned.append(str(path))
    if editor.kritarc is not None and not kritarc.is_enabled(kritarc.read(editor.kritarc)):
        path = editor.kritarc.resolve()  # it may be a link into someone's dotfiles
        content, inserted, replaced = kritarc.enabled(kritarc.read(path))
        edit = {"inserted": inserted.decode("latin-1"), "replaced": replaced.decode("latin-1")}
        record.kritarcs.setdefault(str(path), {**edit, "file": "kept" if path.exists() else "made"})
        changes.write(path, content)
    record.add_editor(editor)


def _let_gimp_migrate(system: System, editor: Editor) -> Iterator[str]:
    """GIMP takes over an older version's settings only at its first start, and only if its new folder is missing."""
    is_new = editor.name == "GIMP" and not editor.folder.exists()
    if is_new and editor.command and any(editor.folder.parent.glob("[23].*/gimprc")):
        yield f"Starting {editor} once, so that it takes over your earlier settings..."
        system.output_of([*editor.command, "--no-interface", "--no-data", "--no-fonts", "--quit"])


def _add_launcher(system: System, changes: Transaction, record: Record) -> Path | None:
    """Puts the private environment's command within reach. pip and pipx do that themselves."""
    if environments.own(system) is None:
        return None
    command = Path(sys.executable).with_name("grisaille")
    on_windows = system.platform == "win32"
    launcher = (
        system.preferences / "Microsoft/WindowsApps/grisaille.cmd"
        if on_windows
        else system.home / ".local/bin/grisaille"
    )
    if os.path.lexists(launcher) and str(launcher) not in record.owned:
        return command if command.exists() or not on_windows else launcher
    if on_windows:  # by a variable, because a batch file's code page may not hold the user's name
        inside = Path(sys.executable).relative_to(system.preferences)
        changes.write(launcher, f'@"%LOCALAPPDATA%\\{inside}" -I -m grisaille %*\r\n'.encode())
    else:
        changes.place_for(launcher).symlink_to(command)
    record.owned.append(str(launcher))
    return launcher


def _restore_kritarc(path: Path, edit: dict[str, str]) -> None:
    with suppress(FileNotFoundError):
        content = kritarc.restored(
            path.read_bytes(), *(edit[key].encode("latin-1") for key in ("inserted", "replaced"))
        )
        if not content and edit["file"] == "made":
            path.unlink()
        else:
            with atomic_write(path) as unfinished:
                unfinished.write_bytes(content)
