"""The `grisaille` command. NumPy is loaded only by the commands that need it."""

from __future__ import annotations

import gc
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

from . import console, flags, stopping

INTERRUPTED = 130


def program() -> NoReturn:
    """Collecting garbage among the imports, and taking them apart at the end, would take a fifth of a short run."""
    gc.set_threshold(100_000)
    status = main()
    gc.freeze()
    sys.exit(status)


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns the exit status: 0 if all went well, 1 if a file failed, 2 for a wrong command or a fault of ours."""
    console.prepare()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    options = flags.parse(sys.argv[1:] if arguments is None else arguments)
    if getattr(options, "debug", False):
        os.environ["GRISAILLE_DEBUG"] = "1"
    with stopping.once():
        try:
            status: int = options.run(options)
            sys.stdout.flush()
            return status
        except KeyboardInterrupt:
            console.complain("stopped; no file was left half-written")
            return INTERRUPTED
        except BrokenPipeError:
            console.drop_output()
            return 1
        except Exception as error:
            from ..jobs.failures import described

            failure = described(error)
            console.complain(failure.text)
            with suppress(OSError):
                sys.stdout.flush()
                return 2 if isinstance(error, ValueError) else failure.status
            console.drop_output()
            return 2 if "json" in options else 1  # for `check`, 1 would say that contrast is lost
        finally:
            if getattr(options, "debug", False):
                del os.environ["GRISAILLE_DEBUG"]
