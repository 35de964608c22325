"""Finding input files and naming their outputs, for the command line and GIMP's batch. Standard library only."""

from __future__ import annotations

import glob
import os
import re
import unicodedata
from collections import Counter
from pathlib import Path
from typing import Callable, Iterable, Iterator, NamedTuple, Sequence

from .causes import printable

_MOST_NAMES = 8


class Listing(NamedTuple):
    wanted: list[tuple[Path, Path]]  # each with the name that it keeps in an output folder
    others: list[Path]


def is_search(given: str) -> bool:
    return os.path.isdir(given) or (not os.path.lexists(given) and bool(re.search(r"[*?[]", given)))


def find(given: str, is_wanted: Callable[[Path], bool], recursive: bool = False) -> Listing:
    """The files that a path or pattern means. In a search, hidden files are never wanted."""
    path = Path(given)
    if not is_search(given):
        return Listing([(path, Path(path.name))], [])
    if path.is_dir():
        found = [(file, file.relative_to(path)) for file in _files_in(path, recursive)]
    else:
        found = [(file, Path(file.name)) for file in map(Path, glob.glob(given, recursive=True)) if not file.is_dir()]
    wanted = {
        file: name for file, name in found if not file.name.startswith(".") and _may_be_read(file) and is_wanted(file)
    }
    if not wanted and path.is_dir():
        has_folders = not recursive and any(entry.is_dir() for entry in path.iterdir())
        raise ValueError(f"{given}: this folder holds no pictures" + " outside its subfolders" * has_folders)
    if not wanted:
        raise ValueError(f"{given}: no {'picture' if found else 'file'} matches this pattern")
    return Listing(sorted(wanted.items()), sorted(file for file, _ in found if file not in wanted))


def has_in_subfolders(folder: Path, is_wanted: Callable[[Path], bool], output: Path) -> bool:
    """Earlier results do not count."""
    inner = (path for path in folder.glob("*/*") if not path.parent.name.startswith(".") and path.is_file())
    return folder.is_dir() and any(
        os.path.realpath(path.parent) != os.path.realpath(output) and is_wanted(path) for path in inner
    )


def summary(converted: int, failed: int, others: Sequence[Path], existing: int = 0, unreadable: int = 0) -> str:
    """Returns how a run over a folder ends. The `unreadable` files have been named already."""
    lines = [f"{converted} converted, {len(others) + existing + unreadable} skipped, {failed} failed."]
    if existing:
        lines.append(f"Skipped because their results exist: {existing}.")
    if others:
        more = f" and {len(others) - _MOST_NAMES} more" * (len(others) > _MOST_NAMES)
        names = ", ".join(printable(path.name) for path in others[:_MOST_NAMES])
        lines.append(f"Skipped as hidden or not pictures: {names}{more}.")
    return "\n".join(lines)


def outputs_in(folder: Path, names: Sequence[tuple[Path, str | None]]) -> list[Path]:
    """From each name and its new extension, if any. A photo and its raw or HEIC twin keep their old ones inside."""
    plain = [name.with_suffix("." + extension.lstrip(".")) if extension else name for name, extension in names]
    counts = Counter(str(name).casefold() for name in plain)
    return [
        folder / (name.with_name(name.name + new.suffix) if new != name and counts[str(new).casefold()] > 1 else new)
        for (name, _), new in zip(names, plain)
    ]


def _files_in(folder: Path, recursive: bool) -> Iterator[Path]:
    """A subfolder that cannot be looked into, is hidden or is a link is listed like a file."""
    for entry in folder.iterdir():
        if not entry.is_dir():
            yield entry
        elif (
            recursive
            and not entry.name.startswith(".")
            and not entry.is_symlink()
            and os.access(entry, os.R_OK | os.X_OK)
        ):
            yield from _files_in(entry, recursive)
        elif recursive:
            yield entry


def _may_be_read(path: Path) -> bool:
    """A broken link is, so that it fails by name. A pipe would never end."""
    return path.is_file() or not path.exists()


def refuse_collisions(jobs: Iterable[tuple[Path, Path]]) -> None:
    """Raises if an output is one of the inputs, or if two inputs would share an output."""
    pairs = list(jobs)
    inputs = {_identity(source): source for source, _ in pairs}
    writers: dict[str, Path] = {}
    for source, output in pairs:
        if _identity(output) in inputs:
            raise ValueError(f"{output} is an input, and inputs are never overwritten: choose another output")
        # Windows and macOS take names that differ only in case or composition for the same.
        name = unicodedata.normalize("NFC", os.path.realpath(output)).casefold()
        if name in writers:
            raise ValueError(f"{writers[name]} and {source} would both be written to {output}: rename one of them")
        writers[name] = source


def _identity(path: Path) -> object:
    """The same for every link to a file."""
    try:
        status = path.stat()
    except OSError:
        return os.path.realpath(path)
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.realpath(path)
