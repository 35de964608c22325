"""Has pip fetch ready-made libraries, and says why it could not."""

from __future__ import annotations

import platform
import re
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from ..disk.formats import CODECS
from .system import SetupError, System

# pip's cache would keep a copy of Grisaille and of its libraries after an uninstall.
_FLAGS = ("--quiet", "--no-user", "--no-cache-dir", "--disable-pip-version-check", "--only-binary", ":all:")
_OFFLINE = re.compile(r"Retrying \(|Could not fetch URL|ConnectionError|ProxyError")
_MISSING = re.compile(r"No matching distribution found for ([\w.-]+)\S*")
_NEWEST_MACOS = 99
ESSENTIAL = ("numpy", "scipy", "pillow", "threadpoolctl")


def essential(requirements: Iterable[str]) -> list[str]:
    """Returns those that the editors need."""
    return [line for line in requirements if _name(line) in ESSENTIAL and "extra ==" not in line]


def install_codecs(system: System, pip: list[str], requirements: Sequence[str]) -> Iterator[str]:
    """Installs all that can be had, and yields what is lost with each of the others."""
    with suppress(SetupError):
        install(system, pip, *requirements)
        return
    lost = dict(CODECS.values())
    for line in requirements:
        try:
            install(system, pip, line)
        except SetupError as error:
            yield f"Grisaille will not read {lost[_name(line)]}. {error}"


def _name(requirement: str) -> str:
    return re.split(r"[^\w.-]", requirement)[0].lower()


def pip_for(system: System, python: Path) -> list[str]:
    """Returns the command of a pip for this Python. Without python3-venv, Debian makes environments that have none."""
    links = system.variables.get("PIP_FIND_LINKS", "")
    folders = filter(None, [str(system.root / "usr/share/python-wheels"), links, *links.split()])
    commands = [
        [str(python), "-m", "pip"],
        [getattr(sys, "_base_executable", sys.executable), "-m", "pip", "--python", str(python)],
        *([str(python), str(wheel / "pip")] for folder in folders for wheel in Path(folder).glob("pip-*.whl")),
    ]
    for command in commands:
        if system.output_of([*command, "--version"]) is not None:
            return command
    raise SetupError("This Python has neither venv nor pip: install its venv package (python3-venv), then try again.")


def install(system: System, pip: list[str], *words: str, python: str = "") -> None:
    """Runs pip, which never compiles anything. `python` names the one that they are for, if it is another."""
    variables = {name: value for name, value in system.variables.items() if name not in ("PYTHONPATH", "PYTHONHOME")}
    command = [*pip, "install", *_FLAGS, *words]
    done = subprocess.run(command, env=variables, cwd=sys.prefix, capture_output=True, text=True, errors="replace")
    if done.returncode == 0:
        return
    missing, python = _MISSING.search(done.stderr), python or f"Python {sysconfig.get_python_version()}"
    if _OFFLINE.search(done.stderr):
        raise SetupError("Grisaille's libraries could not be downloaded. Is this computer online?")
    if missing is None:
        raise SetupError(f"{done.stderr.strip()}\npip could not install Grisaille's libraries, for the reason above.")
    if variables.get("PIP_NO_INDEX"):
        raise SetupError(f"The folder in PIP_FIND_LINKS has no ready-made {missing[1]} for {python}.")
    if system.platform == "darwin" and _is_for_a_newer_mac(pip, missing[0].split()[-1], variables):
        raise SetupError(
            f"The ready-made {missing[1]} for {python} needs a newer macOS than this one: update macOS, or use an "
            "older Python from python.org, whose libraries ask for less."
        )
    raise SetupError(
        f"There is no ready-made {missing[1]} for {python} on {sysconfig.get_platform()}. A very new or a 32-bit "
        "Python often lacks one: use the 64-bit version before the newest from python.org."
    )


def _is_for_a_newer_mac(pip: list[str], requirement: str, variables: dict[str, str]) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        newest = f"--platform=macosx_{_NEWEST_MACOS}_0_{platform.machine()}"
        command = [*pip, "download", "--no-deps", "--only-binary=:all:", "--no-cache-dir", newest, "-d", folder]
        return subprocess.run([*command, requirement], env=variables, capture_output=True).returncode == 0
