"""Long work as a generator, so that an editor can do it a little at a time and stay responsive.

Steps yield their progress in 0..1 after doing something, and None while they only wait for the worker. Closing them
cancels the work.
"""

from __future__ import annotations

import time
from contextlib import closing
from typing import Callable, Generator, Generic, Optional, TypeVar

Result = TypeVar("Result")
Steps = Generator[Optional[float], None, Result]

POLL_MILLISECONDS = 4
_SLICE_SECONDS = 0.012


class Task(Generic[Result]):
    def __init__(self, steps: Steps[Result]) -> None:
        self._steps = steps
        self.progress = 0.0
        self.is_waiting = False
        self.result: Result

    def advance(self, seconds: float = _SLICE_SECONDS) -> bool:
        """Works for a moment, and tells whether the result is there. The steps' errors pass through."""
        deadline = time.monotonic() + seconds
        while True:
            try:
                progress = next(self._steps)
            except StopIteration as end:
                self.result = end.value
                return True
            self.is_waiting = progress is None
            self.progress = self.progress if progress is None else progress
            if self.is_waiting or time.monotonic() > deadline:
                return False

    def cancel(self) -> None:
        self._steps.close()


def finish(steps: Steps[Result], on_progress: Callable[[float], object] = lambda progress: None) -> Result:
    """Does all of the work now, for scripts and for editors that show progress themselves."""
    task, shown = Task(steps), 0.0
    with closing(steps):
        while not task.advance():
            if task.progress >= shown + 0.01:
                shown = task.progress
                on_progress(shown)
            if task.is_waiting:
                time.sleep(0.001)
    return task.result


def part(steps: Steps[Result], start: float, end: float) -> Steps[Result]:
    """The steps, with their progress covering only this part of the whole."""
    with closing(steps):
        while True:
            try:
                progress = next(steps)
            except StopIteration as stop:
                return stop.value
            yield None if progress is None else start + progress * (end - start)
