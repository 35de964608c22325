"""Messages and the progress bar."""

from __future__ import annotations

import codecs
import io
import shutil
import sys
import time

_PLAINER = {"▸": ">", "“": '"', "”": '"', "Δ": "d"}


def prepare() -> None:
    """A console that cannot show a character in a file's name must not stop the work."""
    codecs.register_error("plainer", _plainer)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="plainer")


def _plainer(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(_PLAINER.get(letter, "?") for letter in error.object[error.start : error.end]), error.end


def complain(message: str) -> None:
    _erase_bar()
    print(f"grisaille: {message}", file=sys.stderr, flush=True)


def reassure(message: str) -> None:
    """For a person at a terminal; a script gets silence."""
    if sys.stderr.isatty():
        print(message, file=sys.stderr)


class ProgressBar:
    """Shown only on a terminal."""

    def __init__(self, activity: str, total: int) -> None:
        self._activity, self._total = activity, total
        self._next_drawing = 0.0

    def __enter__(self) -> ProgressBar:
        self.show(0)
        return self

    def __exit__(self, *exception: object) -> None:
        _erase_bar()

    def show(self, done: float) -> None:
        if sys.stderr.isatty() and (time.monotonic() > self._next_drawing or done == self._total):
            self._next_drawing = time.monotonic() + 0.1
            share = done / max(1, self._total)
            line = f"{self._activity} [{'#' * round(24 * share):<24}] {share:4.0%}  {int(done)}/{self._total}"
            print("\r" + line[: _width()], end="", file=sys.stderr, flush=True)


def _width() -> int:
    return max(20, shutil.get_terminal_size().columns - 1)


def _erase_bar() -> None:
    if sys.stderr.isatty():
        print("\r" + " " * _width() + "\r", end="", file=sys.stderr, flush=True)
