"""The private environment. Each install makes a new one, so the earlier one works on until everything has succeeded."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from ..disk import runtimes
from .system import SetupError, System
from .transaction import Transaction, remove_if_empty


def own(system: System) -> Path | None:
    """The one that this program runs in."""
    prefix = Path(os.path.realpath(sys.prefix))
    return prefix if prefix.parent == Path(os.path.realpath(system.environments)) else None


def replace(system: System, fill: Callable[[Path], Path], flags: Sequence[str]) -> Path:
    """`fill` puts Grisaille into a folder. Returns the Python that it gave, which has registered the plug-ins."""
    earlier, folders, environment = list(system.environments.glob("*")), Transaction(), None
    if system.variables.get("SUDO_USER"):
        print("With sudo this installs for the administrator. To use Grisaille yourself, run it without.", flush=True)
    try:
        system.require_visible_writes()
        folders.make_folder(system.environments)
        environment = runtimes.new_folder(system.environments, "env-")
        python = fill(environment)
        made = [f"--made-folder={folder}" for folder in folders.made_folders]
        if not run_grisaille(python, "install", *flags, *made):
            raise SetupError("The plug-ins could not be registered, for the reason above.")
    except (SetupError, OSError, KeyboardInterrupt) as error:
        if environment is not None:
            shutil.rmtree(environment, ignore_errors=True)
        remove_if_empty(folders.made_folders)
        cause = f"{error.filename} could not be written ({error.strerror})." if isinstance(error, OSError) else error
        outcome = f"Nothing was changed{': the earlier install still works' * bool(earlier)}."
        raise SetupError(f"{str(cause) or 'Stopped.'}\n{outcome}") from None
    if runtimes.remove_unused(earlier):
        print("An editor is still using the earlier version: close it and start it again to get the new one.")
    return python


def run_grisaille(python: Path, *words: str) -> bool:
    return subprocess.run([python, "-I", "-m", "grisaille", *words]).returncode == 0
