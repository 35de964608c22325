"""Where a result goes."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from ..disk.atomic_write import atomic_write
from ..files.document import FileError, Notify, ignore

_TAKEN = "{} exists already: add --force to replace it"


@dataclass(frozen=True)
class Output:
    path: Path | None  # None is standard output
    extension: str | None = None  # for standard output
    quality: int | None = None
    keeps_metadata: bool = True
    notify: Notify = ignore
    force: bool = False


def require_free(target: Path | None, force: bool) -> None:
    if target is not None and os.path.lexists(target) and not force:
        raise FileError(_TAKEN.format(target))


@contextmanager
def file_at(target: Path, force: bool) -> Iterator[Path]:
    """Yields where to write it. Without `force`, a file that another run has made meanwhile stays."""
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        with atomic_write(target, replaces=force) as unfinished:
            yield unfinished
    except FileExistsError:
        raise FileError(_TAKEN.format(target)) from None


@contextmanager
def stream_to(target: Path | None, force: bool) -> Iterator[IO[bytes]]:
    """Yields a stream whose content arrives whole or not at all, in a file or on standard output."""
    if target is None:
        if sys.__stdout__ is None:
            raise FileError("standard output is closed: name a file after -o")
        if sys.stdout.isatty():
            raise FileError("standard output is a terminal: send it to a file or a pipe")
        buffer = io.BytesIO()
        yield buffer
        sys.stdout.buffer.write(buffer.getbuffer())
        sys.stdout.buffer.flush()
        return
    with file_at(target, force) as unfinished, open(unfinished, "w+b") as stream:
        yield stream
