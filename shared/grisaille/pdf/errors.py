"""How the faults of a PDF become messages."""

from __future__ import annotations

import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from ..files.document import DAMAGED, FileError

_ENGINE = ("auto", "finishing")  # folders that are given only sound values, so a fault there is no damage


class WrongPassword(FileError):
    pass


class Damaged(FileError):
    pass


@contextmanager
def explained(page: int | None = None) -> Iterator[None]:
    """Raises Damaged for the errors of all kinds that a broken structure shows as. Pages count from 0."""
    try:
        with np.errstate(all="ignore"):
            yield
    except (FileError, MemoryError, OSError):
        raise
    except Exception as error:
        if any(Path(frame.filename).parent.name in _ENGINE for frame in traceback.extract_tb(error.__traceback__)):
            raise
        raise Damaged(DAMAGED if page is None else f"its page {page + 1} is damaged") from error
