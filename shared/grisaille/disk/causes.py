"""Why something failed, in one line."""

from __future__ import annotations


def cause(error: BaseException, about: object = None) -> str:
    """One line. The name of the file that it is `about` is left out."""
    if isinstance(error, MemoryError):
        return "there is not enough memory: close other programs and try again"
    if isinstance(error, OSError) and error.strerror:
        reason = error.strerror[0].lower() + error.strerror[1:]
        return f"{error.filename}: {reason}" if error.filename and str(error.filename) != str(about) else reason
    return " ".join(str(error).split())
