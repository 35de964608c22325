"""Lays out the two zip files."""

from __future__ import annotations

import hashlib
import io
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from grisaille import __version__
from grisaille.disk.atomic_write import atomic_write
from grisaille.setup import plugin_files
from grisaille.setup.editors import KRITA_PLUGIN, Editor
from grisaille.setup.packages import ESSENTIAL
from grisaille.setup.system import System
from release import BuildError, Tree, parts

FOR_KRITA, FOR_ALL = "grisaille-krita-windows.zip", "grisaille-windows.zip"
MOST_FOR_KRITA = 70e6  # bytes
MARK = {"NOT FOR SHIPPING.txt": b"This is a test build. Its Python is a third party's repack, not python.org's.\r\n"}
_CONVERTER = b"import sys, grisaille.cli.desktop as desktop; sys.exit(desktop.run('convert', sys.argv[1:]))"


def both(store: parts.Store, python: Tree, is_for_tests: bool) -> dict[str, bytes]:
    version, mark = parts.version_of(python), MARK if is_for_tests else {}
    own, wheels = parts.unzipped(store.own_wheel.read_bytes()), store.pinned(version)
    distlib = wheels.pop("distlib")
    workers, everything = [own, *(wheels[name] for name in ESSENTIAL)], [own, *wheels.values()]
    with ThreadPoolExecutor() as pool:
        small = pool.submit(lambda: zipped(for_krita(python, workers, mark)))
        built = {FOR_ALL: zipped(for_all(python, everything, distlib, mark)), FOR_KRITA: small.result()}
    if len(built[FOR_KRITA]) > MOST_FOR_KRITA:
        raise BuildError(f"{FOR_KRITA} would take {len(built[FOR_KRITA]) / 1e6:.0f} MB, which is over its limit of 70.")
    return built


def for_krita(python: Tree, wheels: list[Tree], mark: Tree) -> Tree:
    """The Python stays packed in the plug-in, under a name that changes with it, until the first filter runs."""
    archive = zipped(parts.runtime(python, wheels))
    name = f"{__version__}-{hashlib.sha256(archive).hexdigest()[:8]}.zip"
    files: Tree = {f"{KRITA_PLUGIN}/": b"", **mark}  # Krita's importer looks for the folder's own entry
    for path, content in plugin_files.of(Editor("Krita", Path()), {"archive": name}, System()).items():
        files.update({path.name: content} if isinstance(content, bytes) else _within(path.name, content))
    if mark:
        described = f"{KRITA_PLUGIN}.desktop"
        files[described] = files[described].replace(b"Name=Grisaille", b"Name=Grisaille (test build, not for shipping)")
    inside = {f"lib/{name}": archive, **_within("Licenses", parts.licenses(python, wheels)), **mark}
    return {**files, **_within(KRITA_PLUGIN, inside)}


def for_all(python: Tree, wheels: list[Tree], distlib: Tree, mark: Tree) -> Tree:
    """The converter is a program, since a batch file would take an & in a dropped file's name for a command."""
    texts = {
        path.name: path.read_bytes().replace(b"\n", b"\r\n") for path in Path(__file__).with_name("windows").iterdir()
    }
    starts_python = distlib["distlib/t64.exe"] + b"#!<launcher_dir>\\program\\python.exe -I\r\n"
    converter = starts_python + zipped({"__main__.py": _CONVERTER})
    return {
        **mark,
        **texts,
        "Convert to Gray.exe": converter,
        **_within("Licenses", parts.licenses(python, [*wheels, distlib])),
        **_within("program", {**parts.runtime(python, wheels), **parts.cpp_library(wheels)}),
    }


def zipped(files: Tree) -> bytes:
    """Without dates, so that the same parts give the same bytes."""
    stored = io.BytesIO()
    with zipfile.ZipFile(stored, "w") as archive:
        for name, data in files.items():
            archive.writestr(
                zipfile.ZipInfo(name), data, zipfile.ZIP_STORED if name.endswith("/") else zipfile.ZIP_DEFLATED
            )
    return stored.getvalue()


def write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with atomic_write(path) as unfinished:
        unfinished.write_bytes(content)


def _within(folder: str, files: Tree) -> Tree:
    return {f"{folder}/{name}": data for name, data in files.items()}
