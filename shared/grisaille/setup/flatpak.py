"""A Flatpak editor cannot start a program outside its sandbox, so its worker runs on the sandbox's own Python."""

from __future__ import annotations

import json
import shutil
import sys
from importlib import metadata
from pathlib import Path
from typing import Any

from . import packages
from .plugin_files import PACKAGE
from .system import SetupError, System

_DESCRIBE = "import json, sys; print(json.dumps([sys.executable, '%d.%d' % sys.version_info[:2]]))"


def library_folder(system: System, application: str) -> Path:
    """Returns a place that the sandbox always sees."""
    return system.home / ".var/app" / application / "data/grisaille"


def build_library(system: System, application: str, target: Path) -> dict[str, Any]:
    """Fills `target` with this package and wheels for the sandbox's Python. Returns the settings to start it with."""
    described = system.output_of([*_python(application), "-c", _DESCRIBE])
    if described is None:
        raise SetupError(f"The Flatpak {application} has no Python that can be started: update it, then try again.")
    python, version = json.loads(described.splitlines()[-1])
    required = packages.essential(metadata.requires("grisaille") or [])
    # Some versions of pip hold a wheel's Requires-Python against their own Python. Its tags are enough.
    flags = "--no-compile", "--ignore-requires-python", "--python-version", version, "--target", str(target)
    pip = packages.pip_for(system, Path(sys.executable))
    packages.install(system, pip, *flags, *required, python=f"the Python {version} of the Flatpak {application}")
    shutil.copytree(PACKAGE, target / "grisaille", ignore=shutil.ignore_patterns("__pycache__", "plugins"))
    if not works(system, application, target):
        raise SetupError(f"Grisaille's worker does not run inside the Flatpak {application} (Python {version}).")
    return {"python": python, "environment": {"PYTHONPATH": str(library_folder(system, application))}}


def works(system: System, application: str, library: Path) -> bool:
    test = f"import sys; sys.path.insert(0, {str(library)!r}); import grisaille.worker.operations, scipy.fft"
    return system.output_of([*_python(application), "-c", test]) is not None


def _python(application: str) -> list[str]:
    return ["flatpak", "run", "--command=python3", application]
