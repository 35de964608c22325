"""Writing a file whole or not at all. Standard library only: the plug-ins use it too."""

from __future__ import annotations

import errno
import os
import shutil
import uuid
from contextlib import contextmanager
from pathlib import Path
from typing import Iterator

UNFINISHED_PREFIX = ".grisaille-"


@contextmanager
def atomic_write(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yields a hidden path with the same extension, which takes the place of `path` if the block succeeds."""
    target = Path(os.path.realpath(path))
    unfinished = target.with_name(f"{UNFINISHED_PREFIX}{uuid.uuid4().hex[:12]}{target.suffix}")
    try:
        if target.exists() and not target.is_file():
            raise OSError(0, "it is a folder or a device, not a file", str(path))
        if os.name == "nt" and target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "it is read-only, so it cannot be replaced", str(path))
        yield unfinished
        with open(unfinished, "rb+") as written:
            os.fsync(written.fileno())  # a full disk may only show here
        if target.exists():
            shutil.copymode(target, unfinished)
        os.replace(unfinished, target)
    except OSError as error:
        if error.filename == str(unfinished):
            error.filename, error.filename2 = str(path), None
            if os.name == "nt" and isinstance(error, PermissionError) and target.exists():
                error.strerror = "it is open in another program, or protected"
        raise
    finally:
        if os.path.lexists(unfinished):
            unfinished.unlink()
