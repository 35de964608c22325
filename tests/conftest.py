import os
import shutil
import subprocess
from functools import cache

import pytest
from hypothesis import settings

from grisaille.catalog import presets
from tests import tiers
from tests.editors import provide
from tests.editors.machine import Machine
from tests.editors.screen import Screen

settings.register_profile("seeded", derandomize=True, max_examples=20, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--exhaustive", action="store_true", help="also run the further cases that tests/tiers.py lists")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """Three lanes, each in its order, so that an editor is started once. Its tests mostly wait for it."""
    if not config.getoption("exhaustive"):
        left_out = tiers.exhaustive_among(item.nodeid for item in items)
        config.hook.pytest_deselected(items=[item for item in items if item.nodeid in left_out])
        items[:] = [item for item in items if item.nodeid not in left_out]
    for item in items:
        if tiers.is_slow(item.nodeid):
            item.add_marker(pytest.mark.slow)
        lane = "krita" if "krita_machine" in item.fixturenames else "gimp"
        item.add_marker(
            pytest.mark.xdist_group(lane if item.path.parent.name in ("editors", "installing") else "others")
        )


@pytest.fixture(autouse=True)
def own_presets(monkeypatch, tmp_path_factory):
    """Never those of whoever runs the tests."""
    folder = cache(lambda: tmp_path_factory.mktemp("settings"))
    monkeypatch.setattr(presets, "file", lambda: folder() / "grisaille-presets.json")


def require(is_there, what):
    if not is_there:
        reason = f"needs {what}, which tests/run.py provides when it runs as root on Debian"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def require_programs(*names):
    require(all(map(shutil.which, names)), " and ".join(names))


def installed(is_inside):
    machine = Machine(is_inside)
    try:
        machine.install()
        yield machine
    finally:
        machine.close()


@pytest.fixture(scope="session")
def debian_13():
    """With GIMP 3.0 and Krita 5.2, and Grisaille put there by install.py."""
    require(provide.is_ready(), "Debian 13 in a folder")
    yield from installed(is_inside=True)


@pytest.fixture(scope="session")
def this_machine():
    yield from installed(is_inside=False)


@pytest.fixture(scope="session")
def gimp_machine(request):
    if not provide.is_ready() and shutil.which("gimp-console", path="/usr/bin"):
        version = subprocess.run(["/usr/bin/gimp-console", "--version"], capture_output=True, text=True).stdout
        if " 3." in version:
            return request.getfixturevalue("this_machine")
    return request.getfixturevalue("debian_13")


@pytest.fixture(scope="session", params=["debian_13", "this_machine"])
def krita_machine(request):
    """On Debian 12 the second is Krita 5.1."""
    if request.param == "this_machine":
        require(shutil.which("krita", path="/usr/bin"), "Krita")
    return request.getfixturevalue(request.param)


@pytest.fixture(scope="module")
def screen():
    require_programs("Xvfb", "xdotool", "openbox")
    made = Screen()
    yield made
    made.close()
