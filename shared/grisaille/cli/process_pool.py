"""Converts many files in several processes. One that dies costs only the file that it had."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Generator, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import wait
from typing import Any, cast

from ..jobs.job import Job, Outcome, Task
from ..jobs.source import Source
from ..numerics.bands import core_count

_DIED = Outcome("the process that was converting it was killed, or ran out of memory", status=1)
_PATIENCE = 2  # seconds for a process to end by itself


def in_processes(job: Job, tasks: list[Task], count: int) -> Generator[tuple[Source, Outcome], None, None]:
    """Yields each outcome as it comes. The caller removes what a process that was ended has left unfinished."""
    context, waiting, threads = multiprocessing.get_context("spawn"), deque(tasks), max(1, core_count() // count)
    processes, busy = [], dict[Any, Source]()  # by connection

    def assign(connection: Any, *first: Job) -> None:
        task = waiting.popleft()
        busy[connection] = task[0]
        with suppress(OSError):  # its death shows when its answer is awaited
            for message in (*first, task):
                connection.send(message)

    def start() -> Any:
        ours, theirs = context.Pipe()
        with _away_from_the_users_folder() as folder, _ctrl_c_held_back():
            process = context.Process(target=_serve, args=(theirs, threads, folder), daemon=True)
            process.start()
            processes.append(process)
        theirs.close()
        return ours

    try:
        for connection in [start() for _ in range(min(count, len(tasks)))]:
            assign(connection, job)
        while busy:
            connection = cast(Any, wait(list(busy))[0])
            source = busy.pop(connection)
            try:
                outcome = connection.recv()
            except (EOFError, OSError):
                outcome = _DIED
            if waiting and outcome is not _DIED:
                assign(connection)
            else:
                connection.close()
                if waiting:
                    assign(start(), job)
            yield source, outcome
    finally:
        deadline = time.monotonic() + _PATIENCE * (not busy)
        for process in processes:
            process.join(max(0, deadline - time.monotonic()))
            process.kill()
        for process in processes:
            process.join()


@contextmanager
def _away_from_the_users_folder() -> Iterator[str]:
    """Yields the user's folder, having left it: a new process imports from the folder that it starts in."""
    folder = os.getcwd()
    os.chdir(sys.prefix)
    try:
        yield folder
    finally:
        os.chdir(folder)


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    """Blocks Ctrl-C. New processes inherit that, so that it cannot catch them before they have started."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    from multiprocessing import resource_tracker

    resource_tracker.ensure_running()  # which unblocks it again
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(connection: Any, threads: int, folder: str) -> None:
    """Receives the job, and then answers each task until the connection closes."""
    os.chdir(folder)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends it
    os.environ["GRISAILLE_THREADS"] = str(threads)

    def end_with_parent() -> None:
        multiprocessing.parent_process().join()  # type: ignore[union-attr]
        os._exit(1)

    threading.Thread(target=end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        job = connection.recv()
        while True:
            connection.send(job.attempt(*connection.recv()))
