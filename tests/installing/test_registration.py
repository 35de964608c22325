"""Registering the plug-ins, the doctor, and uninstalling, in a home folder made for the test."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from grisaille.setup import doctor, editors, flatpak, installation
from grisaille.setup.system import SetupError, System

KRITARC = b"a=\xe9\r\n\r\n[python]\r\nenable_other=true\r\n"
GIMP, KRITA = ".config/GIMP/3.0/plug-ins/grisaille-filters", ".local/share/krita/pykrita/grisaille_krita"


@pytest.fixture
def system(tmp_path):
    home = tmp_path / "home"
    (home / ".config/GIMP/3.0/plug-ins/other").mkdir(parents=True)
    (home / ".config/kritarc").write_bytes(KRITARC)
    return System("linux", {"PATH": str(tmp_path / "bin")}, home, tmp_path)


def install(system):
    return "\n".join(installation.install(system, editors.find(system)[0], []))


def test_install_twice_then_uninstall_leaves_the_home_as_it_was(system, snapshot):
    before = snapshot(system.home)
    told = install(system)
    assert "Filters ▸ Grisaille" in told
    assert "Warning" not in told
    once = snapshot(system.home)
    install(system)
    assert snapshot(system.home) == once
    assert (system.home / ".config/kritarc").read_bytes().replace(b"enable_grisaille_krita=true\r\n", b"") == KRITARC
    assert (system.home / KRITA / "Manual.html").is_file()
    assert doctor.report(system)[1]
    list(installation.uninstall(system))
    assert snapshot(system.home) == before


def test_a_running_krita_gets_a_warning(system):
    (system.root / "proc/8").mkdir(parents=True)
    (system.root / "proc/8/comm").write_text("krita\n")
    assert "Warning: Krita is running" in install(system)


def test_a_failure_halfway_changes_nothing(system, snapshot):
    install(system)
    (system.home / GIMP / "grisaille-filters.py").write_text("an earlier version")
    (system.home / ".config/GIMP/3.2").mkdir()
    (system.home / ".config/GIMP/3.2/plug-ins").write_text("a file where a folder belongs")
    before = snapshot(system.home)
    with pytest.raises(FileExistsError):
        install(system)
    assert snapshot(system.home) == before


@pytest.mark.parametrize(
    ("path", "change", "diagnosis"),
    [
        (f"{GIMP}/grisaille-filters.py", lambda path: path.chmod(0o644), "not executable"),
        (f"{GIMP}/last-error.log", lambda path: path.write_text("Traceback\nImportError: gi"), "ImportError: gi"),
        (f"{KRITA}.desktop", Path.unlink, "grisaille_krita.desktop is missing"),
        (".config/kritarc", lambda path: path.write_bytes(KRITARC), "not enabled in"),
        (".config/GIMP/3.2", Path.mkdir, "the plug-in is not installed"),
        (f"{KRITA}/lib/engine.json", lambda path: path.write_text('{"version": "0.0.1"}'), "of version 0.0.1"),
        (
            f"{GIMP}/lib/engine.json",
            lambda path: path.write_text(json.dumps({**json.loads(path.read_text()), "python": "/nowhere"})),
            "worker is missing",
        ),
    ],
)
def test_the_doctor_tells_why_a_filter_would_not_show(system, path, change, diagnosis):
    install(system)
    change(system.home / path)
    lines, is_well = doctor.report(system)
    assert not is_well
    assert [line for line in lines if "Problem" in line and diagnosis in line]


def test_the_library_for_a_flatpak_runs_on_the_python_that_the_sandbox_names(system, tmp_path):
    """A script stands in for `flatpak run`, with a Python that sees no installed package."""
    stand_in = tmp_path / "bin/flatpak"
    stand_in.parent.mkdir()
    system = System("linux", {**System().variables, "PATH": str(stand_in.parent)}, system.home, system.root)
    with pytest.raises(SetupError, match="has no Python that can be started"):
        flatpak.build_library(system, "org.kde.krita", tmp_path / "library")
    stand_in.write_text(f'#!/bin/sh\nshift 3; exec "{sys.executable}" -S "$@"\n')
    stand_in.chmod(0o755)
    (tmp_path / "var/lib/flatpak/app/org.kde.krita").mkdir(parents=True)
    install(system)
    stored = system.home / ".var/app/org.kde.krita/data/krita/pykrita/grisaille_krita/lib/engine.json"
    settings = json.loads(stored.read_text())["flatpak"]
    demo = [settings["python"], "-S", "-m", "grisaille", "demo"]
    subprocess.run(demo, env=settings["environment"], cwd=tmp_path, check=True)
    assert doctor.report(system)[1]
