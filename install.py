#!/usr/bin/env python3
"""Installs Grisaille for this user, in a private environment, and registers it with GIMP 3 and Krita."""

import argparse
import os
import re
import sys
from pathlib import Path
from typing import List

CHECKOUT = Path(__file__).resolve().parent
EXTRAS = ("heic", "pdf", "video")


def main() -> int:
    if sys.version_info < (3, 10):
        sys.exit(
            "Grisaille needs Python 3.10 or newer, and this is {}.{}: get one from python.org, "
            "open a new terminal, and try again.".format(*sys.version_info)
        )
    sys.dont_write_bytecode = True
    sys.path.insert(0, str(CHECKOUT / "shared"))
    from grisaille.cli import console, flags
    from grisaille.setup import environments
    from grisaille.setup.system import SetupError, System

    console.prepare()
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--demo", action="store_true", help="then write grisaille-demo.png, a sample by every method")
    parser.add_argument("--video", action="store_true", help="fail if what video needs cannot be had")
    flags.add_folder_flags(parser)
    options, system = parser.parse_args(), System()

    words = [word for word in sys.argv[1:] if word not in ("--demo", "--video")]
    try:
        python = environments.replace(system, lambda folder: fill(folder, options.video), words)
    except SetupError as error:
        sys.exit(str(error))
    return 0 if not options.demo or environments.run_grisaille(python, "demo") else 1


def fill(environment: Path, needs_video: bool) -> Path:
    """Makes the environment, with Grisaille in it, and returns its Python."""
    from grisaille.setup import packages
    from grisaille.setup.system import System

    print("Making a private environment and installing Grisaille in it. This can take a few minutes.", flush=True)
    system, python = System(), environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    venv = [sys.executable, "-I", "-m", "venv", "--clear", str(environment)]
    if system.output_of(venv) is None:
        system.output_of([*venv, "--without-pip"])
    pip = packages.pip_for(system, python)
    packages.install(system, pip, "--no-deps", str(CHECKOUT))
    packages.install(system, pip, *packages.essential(requirements()), *(requirements("video") if needs_video else ()))
    codecs = [line for line in requirements() if line not in packages.essential(requirements())]
    for lost in packages.install_codecs(
        system, pip, [*codecs, *(line for one in EXTRAS for line in requirements(one))]
    ):
        print(lost)
    return python


def requirements(extra: str = "dependencies") -> List[str]:
    """Returns a list of pyproject.toml, without its markers: pip is left to find out which wheels there are."""
    text = (CHECKOUT / "pyproject.toml").read_text(encoding="utf-8")
    listed = re.search(rf"^{extra} = \[(.*?)\]( +#.*?)?$", text, re.MULTILINE | re.DOTALL)
    return [line.partition(";")[0] for line in re.findall(r'"(.+?)"', listed[1] if listed else "")]


if __name__ == "__main__":
    sys.exit(main())
