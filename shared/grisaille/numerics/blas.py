"""Keeps NumPy's linear algebra on one thread.

On matrices as small as ours its threads cost more than they save, go on spinning while our own threads need the cores,
and make the last digits depend on their number.
"""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from threadpoolctl import ThreadpoolController

_libraries = cache(ThreadpoolController)
_turn = threading.RLock()  # the limit is process-wide: overlapping uses would restore it wrongly


@contextmanager
def one_thread() -> Iterator[None]:
    with _turn, _libraries().limit(limits=1, user_api="blas"):
        yield
