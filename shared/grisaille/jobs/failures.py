"""The ways in which one file can fail."""

from __future__ import annotations

from ..files.document import FileError

FAILURES = (FileError, OSError, MemoryError, ValueError)  # of one file, after which the others go on
