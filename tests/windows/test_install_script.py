"""install.py and the command, under Wine."""

import os
import shutil

from PIL import Image

import grisaille
from release import parts
from tests import pictures
from tests.command_line import writers
from tests.editors.machine import copy_checkout, download_wheels
from tests.installing.test_launchers import set_traps
from tests.windows import editor
from tests.windows.editor import PICTURE


def test_install_convert_upgrade_and_uninstall(wine, python):
    wheels, checkout = wine.machine.folder / "wheels", wine.give(copy_checkout(wine.home / "grisaille-main"))
    download_wheels(wheels, "--platform", "win_amd64", "--python-version", parts.PYTHON_VERSION)
    folder = wine.write(wine.home / "Scans", {"a.png": writers.saved(PICTURE, "PNG"), "locked.png": b"earlier"})
    set_traps(folder)
    install = python, checkout / "install.py"
    assert "Krita: installed in" in wine.run(*install, folder=folder, PIP_FIND_LINKS=wine.path(wheels))

    def command(*words, **options):
        launcher = wine.local / "Microsoft/WindowsApps/grisaille.cmd"
        return wine.run("cmd", "/c", "call", launcher, *words, folder=folder, **options)

    command("convert", "a.png", "-o", "gray.png")
    assert pictures.levels_apart(Image.open(folder / "gray.png"), grisaille.to_gray(PICTURE)) <= 1
    (folder / "locked.png").chmod(0o444)
    before = sorted(os.listdir(folder))
    assert "locked.png: it is read-only" in command("convert", "a.png", "-o", "locked.png", "--force", status=1)
    assert sorted(os.listdir(folder)) == before

    plugin = wine.roaming / "krita/pykrita/grisaille_krita"
    with editor.working(wine, python, plugin):
        assert "close it and start it again" in wine.run(*install, PIP_FIND_LINKS=wine.path(wheels))

    # A second copy of the Python plays the editor while the first is gone.
    other = wine.give(shutil.copytree(python.parent, wine.drive / "Other")) / python.name
    python.rename(python.with_suffix(".gone"))
    prove = f"import sys; sys.path.insert(0, sys.argv[1]); {_ASK}"
    said = wine.run(other, "-c", prove, plugin / "lib", status=1)
    python.with_suffix(".gone").rename(python)
    assert "has been removed: install Grisaille again" in said

    said = command("uninstall")
    assert "not found" not in said
    assert "Could not" not in said
    wine.wait_for_no_traces()
    assert not (folder / "sprung").exists()


_ASK = "from grisaille.bridge import engine, steps; steps.finish(engine.Engine().request('anything'))"
