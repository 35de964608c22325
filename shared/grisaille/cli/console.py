"""Messages and the progress bar."""

from __future__ import annotations

import codecs
import io
import os
import shutil
import sys
import time
from contextlib import suppress
from typing import TextIO

from ..disk.causes import printable

_PLAINER = {"▸": ">", "“": '"', "”": '"', "Δ": "d"}


def prepare() -> None:
    """Makes the standard streams safe to use, even if one is closed or cannot show a character in a file's name."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:  # this also keeps a picture's file from getting the stream's number
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
    codecs.register_error("plainer", _plainer)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="plainer")


def _plainer(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(_PLAINER.get(letter, "?") for letter in error.object[error.start : error.end]), error.end


def complain(message: str) -> None:
    with suppress(OSError):  # the terminal may be gone
        _erase_bar()
        print(f"grisaille: {printable(message)}", file=sys.stderr, flush=True)


def say(line: str, stream: TextIO | None = None) -> None:
    """Prints a line that may hold a file's or a preset's name."""
    print(printable(line), file=stream)


def drop_output() -> None:
    """Gives up what standard output could not take, or Python would complain again as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def reassure(message: str) -> None:
    """Prints for a person at a terminal. A script gets silence."""
    if sys.stderr.isatty():
        say(message, sys.stderr)


class ProgressBar:
    """Shown only on a terminal."""

    def __init__(self, activity: str, total: int) -> None:
        self._activity, self._total = activity, total
        self._next_drawing = self._done = 0.0

    def __enter__(self) -> ProgressBar:
        self.show(0)
        return self

    def __exit__(self, *exception: object) -> None:
        with suppress(OSError):
            _erase_bar()

    def show(self, done: float) -> None:
        done = self._done = max(done, self._done)  # a step that is taken again reports from its start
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
