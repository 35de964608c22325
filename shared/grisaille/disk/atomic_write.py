"""Writing a file whole or not at all. Standard library only: the plug-ins use it too."""

from __future__ import annotations

import errno
import os
import re
import shutil
import sys
import time
import uuid
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Iterator

UNFINISHED_PREFIX = ".grisaille-"
_UNFINISHED = re.compile(re.escape(UNFINISHED_PREFIX) + r"[0-9a-f]{12}(\.[^.]*)?")
_LONGEST_TURN = 10  # seconds, after which a lock counts as abandoned


@contextmanager
def atomic_write(path: str | os.PathLike[str], replaces: bool = True) -> Iterator[Path]:
    """Yields an empty hidden file with the same extension, which becomes `path` if the block succeeds.

    Unless it `replaces`, it raises FileExistsError if `path` is there by then.
    """
    target = Path(os.path.realpath(path))
    unfinished = target.with_name(f"{UNFINISHED_PREFIX}{uuid.uuid4().hex[:12]}{target.suffix}")
    try:
        if target.exists() and not target.is_file():
            raise OSError(0, "it is a folder or a device, not a file", str(path))
        if os.name == "nt" and target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "it is read-only, so it cannot be replaced", str(path))
        with open(unfinished, "xb") as held:
            _claim(held)
            yield unfinished
            with open(unfinished, "rb+") as written:
                os.fsync(written.fileno())  # a full disk may only show here
            if os.name == "nt":  # which renames no open file
                held.close()
            if replaces and target.exists():
                shutil.copymode(target, unfinished)
            (os.replace if replaces else _rename_if_free)(unfinished, target)
    except OSError as error:
        if error.filename == str(unfinished):
            error.filename, error.filename2 = str(path), None
            if os.name == "nt" and isinstance(error, PermissionError) and target.exists():
                error.strerror = "it is open in another program, or protected"
        raise
    finally:
        with suppress(OSError):
            unfinished.unlink()


def remove_abandoned(folder: Path) -> None:
    """Removes what a run that was killed left unfinished in a folder. What another run is writing stays."""
    with suppress(OSError):
        for path in [path for path in folder.iterdir() if _UNFINISHED.fullmatch(path.name) and path.is_file()]:
            with suppress(OSError):
                with open(path, "rb+") as stream:
                    is_free = _claim(stream)
                if is_free:
                    path.unlink()


@contextmanager
def one_at_a_time(path: Path) -> Iterator[None]:
    """Waits until no other process is changing this file, and keeps them waiting meanwhile."""
    lock = path.with_name(f".{path.name}.lock")
    while True:
        with suppress(FileExistsError):
            lock.mkdir()
            break
        with suppress(FileNotFoundError):
            if abs(time.time() - lock.stat().st_mtime) > _LONGEST_TURN:
                lock.rmdir()
        time.sleep(0.01)
    try:
        yield
    finally:
        with suppress(OSError):
            lock.rmdir()


def _claim(stream: IO[bytes]) -> bool:
    """Marks an open file as in use, and tells whether it was free. Windows removes no open file anyway."""
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            return False
    return True


def _rename_if_free(source: Path, target: Path) -> None:
    if os.name == "nt":
        os.rename(source, target)
        return
    try:
        os.link(source, target)
    except FileExistsError:
        raise
    except OSError:  # a memory card has no links
        target.touch(exist_ok=False)
        os.replace(source, target)
