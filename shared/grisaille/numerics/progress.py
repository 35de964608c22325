"""Progress reports from deep inside a computation. A listener cancels the work by raising."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

Listener = Callable[[float], None]

_listener: ContextVar[Listener] = ContextVar("listener", default=lambda fraction: None)


def report(fraction: float) -> None:
    _listener.get()(fraction)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def stage(start: float, end: float) -> AbstractContextManager[None]:
    """Reports made inside cover only this part of the whole."""
    outer = _listener.get()
    return listening(lambda fraction: outer(start + fraction * (end - start)))
