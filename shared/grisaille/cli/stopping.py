"""Ctrl-C, and the signals that end a program."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


@contextmanager
def once() -> Iterator[None]:
    """Turns the first such signal into a KeyboardInterrupt. Later ones are ignored, so that the clean-up can end."""
    is_main = threading.current_thread() is threading.main_thread()
    before = {number: signal.getsignal(number) for number in SIGNALS if is_main}
    caught = [number for number, handler in before.items() if handler != signal.SIG_IGN]  # as under nohup

    def interrupt(*details: object) -> None:
        for number in caught:
            signal.signal(number, signal.SIG_IGN)
        raise KeyboardInterrupt

    for number in caught:
        signal.signal(number, interrupt)
    try:
        yield
    finally:
        for number in caught:
            if signal.getsignal(number) is interrupt:
                signal.signal(number, before[number])
