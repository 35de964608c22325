#!/usr/bin/env python3
"""Sets up what the tests need and runs them all: ruff, mypy and pytest. Any arguments go to pytest.

With --quick, it leaves out the editors and the slow tests, and installs nothing outside the checkout.
With --exhaustive, it adds the further cases that tiers.py lists.
With --oldest, it runs the tests that need no editor on the oldest libraries that pyproject.toml allows.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(CHECKOUT))

from tests.editors import provide  # noqa: E402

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


def selected_files(arguments):
    command = [PYTHON, "-m", "pytest", "--collect-only", "--quiet", *arguments]
    listed = subprocess.run(command, cwd=CHECKOUT, capture_output=True, text=True).stdout
    return set(re.findall(r"^(tests/\S+?\.py)\b", listed, re.MULTILINE))


def provide_for(needs):
    if provide.has_the_means():
        provide.provide(needs)
    else:
        print("Not root on Debian, so nothing is installed: tests that need a missing program will be skipped.")


def main():
    if sys.argv[1:2] == ["--oldest"]:
        on_the_oldest_libraries()
        return
    is_quick, arguments = "--quick" in sys.argv, [word for word in sys.argv[1:] if word != "--quick"]
    if not (is_quick or arguments):
        provide_for(provide.Needs())
    if not PYTHON.exists():
        run(sys.executable, "-m", "venv", ".venv")
    run(PYTHON, "-m", "pip", "install", "--quiet", "--editable", ".[test]")
    if arguments and not is_quick:
        provide_for(provide.Needs.of(selected_files(arguments)))
    run(PYTHON, "-m", "ruff", "check", ".")
    run(PYTHON, "-m", "ruff", "format", "--check", ".")
    run(PYTHON, "-m", "mypy")
    if is_quick:
        ignored = (f"--ignore=tests/{folder}" for folder in ("editors", "installing", "windows"))
        run(PYTHON, "-m", "pytest", "--numprocesses=auto", "--dist=worksteal", "-m", "not slow", *ignored, *arguments)
    else:
        run(PYTHON, "-m", "pytest", "--numprocesses=3", "--dist=loadgroup", *arguments)


if __name__ == "__main__":
    main()
