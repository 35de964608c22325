"""Converts many files in several processes."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Generator, Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..jobs.job import Job, Outcome, Task
from ..jobs.source import Source
from ..numerics import progress
from ..numerics.bands import core_count


def in_processes(job: Job, tasks: list[Task], count: int) -> Generator[tuple[Source, Outcome], None, None]:
    context = multiprocessing.get_context("spawn")
    with _away_from_the_users_folder() as folder:
        stop = context.Event()
        pool = ProcessPoolExecutor(count, context, _start_helper, (job, stop, max(1, core_count() // count), folder))
    try:
        with _away_from_the_users_folder(), _ctrl_c_held_back():
            pending = {pool.submit(_help, *task): task[0] for task in tasks}
        for future in as_completed(pending):
            try:
                yield pending[future], future.result()
            except BrokenProcessPool:
                yield pending[future], Outcome("a helper process crashed or ran out of memory: try --skip-existing")
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


@contextmanager
def _away_from_the_users_folder() -> Iterator[str]:
    """A new process imports from the folder that it starts in. Yields the user's."""
    folder = os.getcwd()
    os.chdir(sys.prefix)
    try:
        yield folder
    finally:
        os.chdir(folder)


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    """Helpers inherit this, so that Ctrl-C cannot catch them before they have started."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


_helper: dict[str, Any] = {}


def _start_helper(job: Job, stop: Any, threads: int, folder: str) -> None:
    os.chdir(folder)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent sets `stop`, which ends the work at a safe point
    os.environ["GRISAILLE_THREADS"] = str(threads)
    _helper.update(job=job, stop=stop)

    def end_with_parent() -> None:
        multiprocessing.parent_process().join()  # type: ignore[union-attr]
        os._exit(1)

    threading.Thread(target=end_with_parent, daemon=True).start()


def _help(source: Source, target: Path | None) -> Outcome:
    def check(fraction: float) -> None:
        if _helper["stop"].is_set():
            raise KeyboardInterrupt

    with progress.listening(check):
        check(0)
        return _helper["job"].attempt(source, target)
