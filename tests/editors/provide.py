"""Gets real editors for the tests: this system's Krita, and Debian 13 in a folder with GIMP 3.0, Krita 5.2 and Wine."""

import os
import shutil
import subprocess
import sys
from pathlib import Path, PurePosixPath
from typing import NamedTuple

CACHE = Path(os.environ.get("GRISAILLE_TEST_CACHE", "/var/cache/grisaille-editors"))
ROOT = CACHE / "trixie"
USER, USER_ID = "artist", 1234
COMMA_LOCALE = "de_DE.UTF-8"

TOOLS = "ffmpeg poppler-utils qpdf ghostscript tesseract-ocr git python3-venv libegl1"
FOR_EDITORS = "debootstrap xvfb xdotool openbox fonts-dejavu-core locales"
KRITA = "krita python3-pyqt5"
INSIDE = (
    "gimp gir1.2-gimp-3.0 python3-gi gegl krita python3-pyqt5 python3-venv git locales dbus-x11 fonts-dejavu-core "
    "adwaita-icon-theme wine wine64"
)
# In a private mount namespace, so that no mount outlives the command or is ever deleted through.
_ENTER = """
set -e
root=$1 shared=$2; shift 2
mount -t proc proc "$root/proc"; mount --rbind /dev "$root/dev"; mount -t tmpfs tmpfs "$root/tmp"
if [ -n "$shared" ]; then mkdir -p "$root$shared"; mount --bind "$shared" "$root$shared"; fi
exec chroot "$@"
"""


def has_the_means():
    return hasattr(os, "geteuid") and os.geteuid() == 0 and Path("/etc/debian_version").exists()


def is_ready():
    return has_the_means() and (ROOT / "ready").exists() and (ROOT / "ready").read_text() == INSIDE


def inside(*command, shared="", user_id=0):
    """The command line that runs a command in the folder. `shared` is a folder that is seen at the same path."""
    chroot = [f"--userspec={user_id}:{user_id}", ROOT]
    return [str(word) for word in ("unshare", "-m", "sh", "-c", _ENTER, "sh", ROOT, shared, *chroot, *command)]


class Needs(NamedTuple):
    tools: bool = True
    debian_13: bool = True
    krita: bool = True

    @classmethod
    def of(cls, files):
        """From the paths of the test files that are to run."""
        paths = [PurePosixPath(file) for file in files]
        with_editors = [path for path in paths if path.parent.name in ("editors", "installing", "windows")]
        return cls(
            any(path.parent.name not in ("engine", "bridge") for path in paths),
            bool(with_editors),
            any(path.parent.name != "windows" and "gimp" not in path.name for path in with_editors),
        )

    def missing_packages(self):
        wanted = [
            name for names, is_needed in zip((TOOLS, FOR_EDITORS, KRITA), self) if is_needed for name in names.split()
        ]
        listed = subprocess.run(
            ["dpkg-query", "-W", "-f=${Package} ${Status}\n"], capture_output=True, text=True
        ).stdout
        return [name for name in wanted if f"\n{name} install ok installed" not in f"\n{listed}"]


def provide(needs):
    """Says what it will install on this system, and then does."""
    packages, makes_folder = needs.missing_packages(), needs.debian_13 and not is_ready()
    plans = [f"the Debian packages {', '.join(packages)}"] if packages else []
    plans += (
        [f"the locale {COMMA_LOCALE}, and Debian 13 with GIMP, Krita and Wine in {ROOT} (3 GB)"] if makes_folder else []
    )
    if plans:
        print(f"The tests will install {'; and '.join(plans)}. With --quick they install nothing.", flush=True)
        if sys.stdin.isatty() and not os.environ.get("CI"):
            input("Press Enter to go on, or Ctrl-C to stop. ")
    if packages:
        _apt(lambda *command: command, " ".join(packages))
    make_locale = ("localedef", "-i", COMMA_LOCALE.split(".")[0], "-f", "UTF-8", COMMA_LOCALE)
    if needs.debian_13:
        subprocess.run(make_locale, check=True)
    if not makes_folder:
        return
    if not (ROOT / "usr/bin/apt-get").exists() or (ROOT / "debootstrap").exists():  # missing, or left half-made
        shutil.rmtree(ROOT, ignore_errors=True)
        CACHE.mkdir(parents=True, exist_ok=True)
        subprocess.run(["debootstrap", "--variant=minbase", "trixie", ROOT], check=True)
    _apt(inside, INSIDE)
    subprocess.run(inside(*make_locale), check=True)
    if f"\n{USER}:" not in (ROOT / "etc/passwd").read_text():
        subprocess.run(inside("useradd", "--uid", USER_ID, USER), check=True)
    (ROOT / "ready").write_text(INSIDE)


def _apt(command_line, packages):
    variables = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
    subprocess.run(
        command_line("apt-get", "update", "-q"), env=variables
    )  # one unreachable source is no reason to stop
    install = ("apt-get", "install", "-qy", "--no-install-recommends", *packages.split())
    subprocess.run(command_line(*install), env=variables, check=True)
