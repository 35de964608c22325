"""How the faults of a PDF become messages."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ..files.document import DAMAGED, FileError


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
        raise Damaged(DAMAGED if page is None else f"its page {page + 1} is damaged") from error
