"""The ways in which one file can fail, and how a fault of Grisaille's own is told from them."""

from __future__ import annotations

import os
import traceback
from pathlib import Path
from typing import NamedTuple

from ..disk.causes import cause, printable
from ..files.document import FileError

FAILURES = (FileError, OSError, MemoryError, ValueError, ImportError)  # of one file, after which the others go on
DEBUG = "GRISAILLE_DEBUG"  # a variable, so that other processes inherit it
INTERNAL_STATUS = 2
_PACKAGE = Path(__file__).parents[1]


class Failure(NamedTuple):
    text: str
    is_internal: bool

    @property
    def status(self) -> int:
        return INTERNAL_STATUS if self.is_internal else 1


def described(error: Exception, about: object = None) -> Failure:
    """Returns what to say of an error. With --debug, it prints the traceback first."""
    if os.environ.get(DEBUG):
        error.__suppress_context__ = False
        for line in "".join(traceback.format_exception(error)).splitlines():
            os.write(2, f"{printable(line)}\n".encode(errors="replace"))
    if not _is_internal(error):
        return Failure(cause(error, about), False)
    where = traceback.extract_tb(error.__traceback__)[-1].name
    advice = "please report it, with what --debug prints"
    return Failure(f"Grisaille failed by a fault of its own ({type(error).__name__} in {where}): {advice}", True)


def _is_internal(error: Exception) -> bool:
    """A ValueError is a message for the user only where Grisaille itself raises it."""
    if isinstance(error, ValueError):
        last = traceback.extract_tb(error.__traceback__)[-1]
        return _PACKAGE not in Path(last.filename).parents or not (last.line or "raise").startswith("raise")
    return not isinstance(error, FAILURES)
