"""Why a process of ours has ended without a word."""

from __future__ import annotations

import sys

_NO_BASE_PYTHON = 103  # from the launcher of a Windows environment
_SIGNALS_OF_A_CRASH = (4, 6, 7, 8, 10, 11)  # SIGILL, SIGABRT, SIGBUS (7 or 10), SIGFPE and SIGSEGV
_WINDOWS_ABORT, _WINDOWS_EXCEPTION = 3, 0x80000000
_WINDOWS_OUT_OF_MEMORY = (0xC0000017, 0xC000012D)

REMEDY = (
    "install Grisaille again and restart the editor"
    if sys.platform == "win32"
    else "run “python3 install.py” (or “grisaille install”) again and restart the editor"
)


def of_worker(status: int | None, last_words: str) -> str:
    if status == _NO_BASE_PYTHON:
        return f"The Python that Grisaille was installed with has been removed: {REMEDY}."
    if "memory" not in last_words.lower() and "allocate" not in last_words:
        if status == 1 and last_words:
            return f"Grisaille's worker could not start ({last_words}): {REMEDY}."
        if status is not None and _is_crash(status):
            code = f"signal {-status}" if status < 0 else f"code {status:#x}"
            return f"Grisaille's worker crashed ({code}): please report this, and try another filter."
    return "Grisaille's worker was stopped, perhaps for lack of memory: close other programs and try again."


def _is_crash(status: int) -> bool:
    is_exception = status >= _WINDOWS_EXCEPTION and status not in _WINDOWS_OUT_OF_MEMORY
    return is_exception or status == _WINDOWS_ABORT or -status in _SIGNALS_OF_A_CRASH
