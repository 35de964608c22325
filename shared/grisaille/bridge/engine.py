"""The worker process as an editor sees it. Nothing here waits: requests are answered through `Steps`."""

from __future__ import annotations

import errno
import itertools
import queue
import subprocess
import tempfile
import threading
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from .. import __version__
from . import exit_status, launch, protocol
from .exit_status import REMEDY
from .protocol import Header
from .steps import Steps

OUT_OF_MEMORY = "Grisaille ran out of memory: close other programs, or convert a smaller picture."
_AFTER_AN_UPGRADE = f"restart the editor; if that does not help, {REMEDY}"
_MOST_QUEUED = 4


class GrisailleError(RuntimeError):
    """Something the user can act on, in one sentence."""


class Reply:
    def __init__(self, number: int) -> None:
        self.number = number
        self.progress = 0.0
        self.header: Header | None = None
        self.payload = b""


class Engine:
    """One worker, from its start to its end. After a failure, make a new one."""

    def __init__(self, settings_file: Path | None = None) -> None:
        self._failure: str | None = None
        self._numbers = itertools.count(1)
        self._replies: dict[int, Reply] = {}
        self._outbox: queue.SimpleQueue[tuple[Header, bytes] | None] = queue.SimpleQueue()
        self._process: subprocess.Popen[bytes] | None = None
        settings_file = settings_file or launch.SETTINGS_FILE
        if launch.needs_unpacking(settings_file):
            threading.Thread(target=self._unpack_and_start, args=(settings_file,), daemon=True).start()
        else:
            self._start(settings_file)

    def __enter__(self) -> Engine:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def has_failed(self) -> bool:
        return self._failure is not None

    def close(self) -> None:
        self._failure = self._failure or "Grisaille's worker has been closed."
        self._outbox.put(None)
        if self._process is not None:
            self._process.kill()

    def tell(self, op: str, payload: bytes = b"", **fields: Any) -> None:
        """A message without an answer. If it fails, the next request does."""
        self._outbox.put(({"op": op, **fields}, payload))

    def room(self) -> Steps[None]:
        """Ends when the worker has caught up, so that a large layer is never queued whole."""
        while self._check() and self._outbox.qsize() > _MOST_QUEUED:
            yield None

    def ask(self, op: str, payload: bytes = b"", **fields: Any) -> Reply:
        reply = Reply(next(self._numbers))
        self._replies[reply.number] = reply
        self.tell(op, payload, number=reply.number, **fields)
        return reply

    def answer(self, reply: Reply) -> Steps[tuple[Header, bytes]]:
        """Closing these steps early cancels the request."""
        reported = 0.0
        try:
            while reply.header is None and self._check():
                if reply.progress > reported:
                    reported = reply.progress
                    yield reported
                yield None
        finally:
            if reply.header is None:
                self.tell("cancel", cancelled=reply.number)
            del self._replies[reply.number]
        header = reply.header or {}
        if "refusal" in header:
            raise ValueError(header["refusal"])
        if "error" in header:
            raise GrisailleError(header["error"])
        return header, reply.payload

    def request(self, op: str, payload: bytes = b"", **fields: Any) -> Steps[tuple[Header, bytes]]:
        return (yield from self.answer(self.ask(op, payload, **fields)))

    def _unpack_and_start(self, settings_file: Path) -> None:
        try:
            launch.unpack(settings_file)
        except (OSError, ValueError, zipfile.BadZipFile, zlib.error) as error:
            is_full = getattr(error, "errno", None) == errno.ENOSPC
            advice = "free 300 MB on the system's disk" if is_full else "import Grisaille's zip file again"
            self._failure = f"Grisaille's worker could not be unpacked: {advice}."
        else:
            self._start(settings_file)

    def _start(self, settings_file: Path) -> None:
        errors = tempfile.TemporaryFile()  # noqa: SIM115 (the listening thread closes it)
        try:
            self._process = launch.start(settings_file, errors)
        except (OSError, ValueError, KeyError):
            errors.close()
            self._failure = f"Grisaille's worker is missing: {REMEDY}."
            return
        # Pipes block, and an editor's own thread never may.
        threading.Thread(target=self._speak, args=(self._process.stdin,), daemon=True).start()
        threading.Thread(target=self._listen, args=(self._process, errors), daemon=True).start()

    def _check(self) -> bool:
        if self._failure is not None:
            raise GrisailleError(self._failure)
        return True

    def _speak(self, pipe: IO[bytes]) -> None:
        launch.survive_broken_pipe(pipe)
        with suppress(OSError), pipe:  # the listening thread tells why the worker has gone
            for header, payload in iter(self._outbox.get, None):
                protocol.write(pipe, header, payload)

    def _listen(self, process: subprocess.Popen[bytes], errors: IO[bytes]) -> None:
        pipe: Any = process.stdout
        with errors, pipe:
            try:
                greeting, _ = protocol.read(pipe)
                if greeting != {"protocol": protocol.VERSION, "version": __version__}:
                    raise ValueError(greeting)
                while True:
                    self._deliver(*protocol.read(pipe))
            except ValueError:
                failure = f"Grisaille's worker is of another version than this plug-in: {_AFTER_AN_UPGRADE}."
            except (EOFError, OSError, MemoryError):
                failure = _cause_of_death(process, errors)
            self._failure = self._failure or failure
            self.close()
            process.wait()

    def _deliver(self, header: Header, payload: bytes) -> None:
        reply = self._replies.get(header["number"])
        if reply is not None and "progress" in header:
            reply.progress = header["progress"]
        elif reply is not None:
            reply.payload = payload
            reply.header = header


def _cause_of_death(process: subprocess.Popen[bytes], errors: IO[bytes]) -> str:
    with suppress(subprocess.TimeoutExpired):
        process.wait(2)
    errors.seek(0)
    last_words = errors.read().decode(errors="replace").strip().rpartition("\n")[2]
    return exit_status.of_worker(process.returncode, last_words)
