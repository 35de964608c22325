"""Transaction to files that happen all together or not at all."""

from __future__ import annotations

import os
import shutil
from contextlib import suppress
from pathlib import Path
from types import TracebackType

from .plugin_files import Tree


class Transaction:
    """New files are made beside their places, and moved in when the `with` block ends well."""

    def __init__(self) -> None:
        self.made_folders: list[Path] = []
        self._targets: list[Path] = []

    def __enter__(self) -> Transaction:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, traceback: TracebackType | None) -> None:
        moved: list[tuple[Path, Path]] = []
        is_done = False
        try:
            if error is None:
                for target in self._targets:
                    for source, place in ((target, _beside(target, "old")), (_beside(target, "new"), target)):
                        if os.path.lexists(source):
                            source.rename(place)
                            moved.append((source, place))
                is_done = True
        finally:
            for source, place in [] if is_done else reversed(moved):
                place.rename(source)
            for target in self._targets:
                for leftover in ("old", "new"):
                    with suppress(OSError):
                        remove(_beside(target, leftover))
            if not is_done:
                remove_if_empty(self.made_folders)

    def make_folder(self, folder: Path) -> None:
        for part in reversed([folder, *folder.parents]):
            if not part.is_dir():
                part.mkdir()
                self.made_folders.append(part)

    def place_for(self, target: Path) -> Path:
        """Where to make what will become `target`."""
        self.make_folder(target.parent)
        if target not in self._targets:
            self._targets.append(target)
        for leftover in ("old", "new"):
            remove(_beside(target, leftover))
        return _beside(target, "new")

    def write(self, target: Path, content: bytes | Tree) -> None:
        place = self.place_for(target)
        files = (
            {place: content} if isinstance(content, bytes) else {place / name: data for name, data in content.items()}
        )
        for path, data in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
            if data.startswith(b"#!"):
                path.chmod(0o755)
        if target.is_file():
            shutil.copymode(target, place)


def remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    elif os.path.lexists(path):
        if os.name == "nt":  # where a read-only file cannot be deleted
            path.chmod(0o666)
        path.unlink()


def remove_if_empty(folders: list[Path]) -> None:
    for folder in sorted(folders, reverse=True):
        with suppress(OSError):
            folder.rmdir()


def _beside(target: Path, age: str) -> Path:
    return target.with_name(f".{target.name}.grisaille-{age}")
