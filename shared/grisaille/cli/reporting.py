"""Tells of one file's failure."""

from __future__ import annotations

from ..jobs.failures import described
from ..jobs.source import Source
from . import console


def report(error: Exception, source: Source) -> int:
    """Prints one line, and returns the exit status."""
    if isinstance(error, BrokenPipeError):
        raise error
    failure = described(error, source)
    console.complain(f"{source}: {failure.text}")
    return failure.status
