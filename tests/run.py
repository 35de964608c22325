#!/usr/bin/env python3
"""Sets up what the tests need and runs them all: ruff, mypy and pytest. Any arguments go to pytest."""

import os
import subprocess
import sys
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
PYTHON = CHECKOUT / ".venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def run(*command):
    print("+", *command, flush=True)
    if subprocess.run(command, cwd=CHECKOUT).returncode:
        sys.exit(1)


def main():
    sys.path.insert(0, str(CHECKOUT))
    from tests.editors import provide

    if provide.has_the_means():
        provide.everything()
    else:
        print("Not root on Debian, so the editors are not set up: tests that need a missing one will be skipped.")
    if not PYTHON.exists():
        run(sys.executable, "-m", "venv", ".venv")
    run(PYTHON, "-m", "pip", "install", "--quiet", "--editable", ".[test]")
    run(PYTHON, "-m", "ruff", "check", ".")
    run(PYTHON, "-m", "ruff", "format", "--check", ".")
    run(PYTHON, "-m", "mypy")
    run(PYTHON, "-m", "pytest", *sys.argv[1:])


if __name__ == "__main__":
    main()
