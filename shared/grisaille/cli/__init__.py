"""The `grisaille` command. NumPy is loaded only by the commands that need it."""

from __future__ import annotations

import gc
import os
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

from ..disk.causes import cause
from . import console, flags

INTERRUPTED = 130


def program() -> NoReturn:
    """Collecting garbage among the imports, and taking them apart at the end, would take a fifth of a short run."""
    gc.set_threshold(100_000)
    status = main()
    gc.freeze()
    sys.exit(status)


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns the exit status: 0 if all went well, 1 if something failed, 2 if the command was not understood."""
    console.prepare()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that unfinished files are removed
    options = flags.parse(sys.argv[1:] if arguments is None else arguments)
    try:
        return options.run(options)
    except KeyboardInterrupt:
        console.complain("stopped; no file was left half-written")
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains again as it exits
        return 1
    except (ValueError, OSError, MemoryError) as error:
        console.complain(cause(error))
        return 2 if isinstance(error, ValueError) else 1
