#!/usr/bin/env python3
"""Sets up what the tests need and runs them all: ruff, mypy and pytest. Any arguments go to pytest.

With --oldest, it runs the tests that need no editor on the oldest libraries that pyproject.toml allows.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
PYTHON_IN_VENV = "Scripts/python.exe" if os.name == "nt" else "bin/python"
PYTHON = CHECKOUT / ".venv" / PYTHON_IN_VENV
WITHOUT_EDITORS = ("tests/engine", "tests/command_line", "tests/pdf", "tests/bridge")


def run(*command):
    print("+", *command, flush=True)
    if subprocess.run(command, cwd=CHECKOUT).returncode:
        sys.exit(1)


def on_the_oldest_libraries():
    lowest = re.findall(r'"([\w-]+)>=([\d.]+)"', (CHECKOUT / "pyproject.toml").read_text())
    with tempfile.TemporaryDirectory() as folder:
        python = Path(folder, PYTHON_IN_VENV)
        run(sys.executable, "-m", "venv", folder)
        run(python, "-m", "pip", "install", "--quiet", "--editable", ".[test]", *{"==".join(pin) for pin in lowest})
        run(python, "-m", "pytest", *WITHOUT_EDITORS, *sys.argv[2:])


def main():
    if sys.argv[1:2] == ["--oldest"]:
        on_the_oldest_libraries()
        return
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
    run(PYTHON, "-m", "pytest", "--numprocesses=3", "--dist=loadgroup", *sys.argv[1:])


if __name__ == "__main__":
    main()
