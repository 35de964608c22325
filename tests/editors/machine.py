"""A user on a machine that has editors: this one, or the Debian 13 in a folder."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import install
from tests.editors import provide

CHECKOUT = Path(__file__).resolve().parents[2]
_PACKAGE = ("pyproject.toml", "README.md", "LICENSE", "install.py", "shared", "plugins")


def wait_until(condition, seconds=40, pause=0.02):
    """Returns what the condition finally gave."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"{condition} did not hold within {seconds} s")
        time.sleep(pause)
    return result


def copy_checkout(target):
    target.mkdir()
    for name in _PACKAGE:
        if (CHECKOUT / name).is_dir():
            shutil.copytree(CHECKOUT / name, target / name, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(CHECKOUT / name, target)
    return target


def download_wheels(folder, *flags):
    wanted = [*(one for extra in ("dependencies", *install.EXTRAS) for one in install.requirements(extra)), "hatchling"]
    download = [sys.executable, "-m", "pip", "download", "--quiet", "--only-binary", ":all:"]
    subprocess.run([*download, *flags, "-d", folder, *wanted], check=True)


class Machine:
    """The user is not root where that can be had, has a decimal comma, and a space and an accent in the home's path."""

    def __init__(self, is_inside):
        self.is_inside = is_inside
        self.python = "/usr/bin/python3" if is_inside else sys.executable
        self.folder = Path(tempfile.mkdtemp(prefix="grisaille-test-"))
        self.home = self.folder / "Zoë Müller"
        self.home.mkdir()
        self.variables = {
            "HOME": str(self.home),
            "PATH": "/usr/bin:/bin",
            "LANG": "C.UTF-8",
            "LC_NUMERIC": provide.COMMA_LOCALE,
            "NO_AT_BRIDGE": "1",
            "PIP_NO_INDEX": "1",
            "PIP_CONFIG_FILE": os.devnull,
            "PIP_FIND_LINKS": str(self.folder / "wheels"),
        }
        self._processes = []

    def new_folder(self):
        """One that the user can write in."""
        folder = Path(tempfile.mkdtemp(dir=self.folder))
        folder.chmod(0o777)
        return folder

    def start(self, *command, folder=None, output=subprocess.DEVNULL, **variables):
        settings = [f"{name}={value}" for name, value in {**self.variables, **variables}.items()]
        line = ["env", "-i", "-C", str(folder or self.home), *settings, *map(str, command)]
        if self.is_inside:
            for path in (self.folder, self.home):
                os.chown(path, provide.USER_ID, provide.USER_ID)
            line = provide.inside(*line, shared=self.folder, user_id=provide.USER_ID)
        process = subprocess.Popen(
            line, stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.STDOUT, start_new_session=True
        )
        self._processes.append(process)
        return process

    def run(self, *command, check=True, **options):
        """Standard output and error come together, as `stdout`."""
        with tempfile.TemporaryFile() as output:
            process = self.start(*command, output=output, **options)
            process.wait(900)
            output.seek(0)
            done = subprocess.CompletedProcess(command, process.returncode, output.read().decode(errors="replace"))
        assert not check or done.returncode == 0, done.stdout
        return done

    def fetch_wheels(self):
        """The installer runs offline, from these. pip's own cache makes it quick after the first time."""
        version = self.run(self.python, "-c", "import sys; print(*sys.version_info[:2], sep='.')").stdout.strip()
        download_wheels(self.folder / "wheels", "--python-version", version)

    def install(self, *flags, **options):
        """From a copy of the checkout, which is deleted afterwards."""
        if not (self.folder / "wheels").exists():
            self.fetch_wheels()
        checkout = copy_checkout(self.new_folder() / "checkout")
        try:
            return self.run(self.python, checkout / "install.py", *flags, **options)
        finally:
            shutil.rmtree(checkout)

    def workers(self):
        """The process ids of this user's Grisaille workers."""
        found = []
        for process in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):
                words = (process / "cmdline").read_bytes().split(b"\0")
                if b"grisaille.worker" in words and words[0].startswith(bytes(self.folder)):
                    found.append(int(process.name))
        return found

    def close(self):
        for process in self._processes:
            stop(process)
        shutil.rmtree(self.folder, ignore_errors=True)


def stop(process):
    if process.poll() is None:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()
