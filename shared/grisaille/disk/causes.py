"""Why something failed, in one line that is safe to print."""

from __future__ import annotations

import re

from .formats import CODECS

LACKS_LIBRARY = "it needs the library"
# What moves a terminal's cursor, turns its text around, or is no character at all.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


def cause(error: BaseException, about: object = None) -> str:
    """Returns one line. The name of the file that it is `about` is left out."""
    if isinstance(error, MemoryError):
        return "there is not enough memory: close other programs and try again"
    if isinstance(error, ImportError):
        module = str(error.name).partition(".")[0]
        package = CODECS[module][0] if module in CODECS else module
        return f"{LACKS_LIBRARY} {package}, which is not installed: run “python3 install.py” again, or export it as PNG"
    if isinstance(error, OSError) and error.strerror:
        reason = error.strerror[0].lower() + error.strerror[1:]
        return f"{error.filename}: {reason}" if error.filename and str(error.filename) != str(about) else reason
    return " ".join(str(error).split())


def printable(text: object) -> str:
    """Returns the text with its control characters spelled out, as \\x1b."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], str(text))
