"""install.py, a wheel and a git URL, each from an empty home folder."""

import re
import shutil

import numpy as np
import pytest
from PIL import Image

from tests import pictures
from tests.conftest import require
from tests.editors import provide
from tests.editors.machine import CHECKOUT, Machine, copy_checkout, wait_until
from tests.editors.remote import open_in_krita, start_krita
from tests.editors.test_documented_scripts import run_gimps_line, run_kritarunner_example
from tests.editors.test_krita_window import preview
from tests.installing.test_launchers import set_traps


@pytest.fixture
def machine(request):
    is_inside = getattr(request, "param", False)
    require(not is_inside or provide.is_ready(), "Debian 13 in a folder")
    made = Machine(is_inside)
    made.fetch_wheels()
    yield made
    made.close()


def test_the_readmes_first_command_then_a_failed_run_an_upgrade_and_uninstall(machine, snapshot):
    machine.variables["PATH"] = str(machine.new_folder())  # no editor
    empty, folder = snapshot(machine.home), machine.new_folder()
    first_command = re.search(r"```sh\n(.*?)(?: +#.*)?\n", (CHECKOUT / "README.md").read_text())[1]
    assert first_command == "python3 install.py --demo"
    set_traps(folder)
    assert "Neither GIMP 3 nor Krita was found" in machine.install("--demo", folder=folder).stdout
    assert not (folder / "sprung").exists()
    assert np.ptp(np.asarray(Image.open(folder / "grisaille-demo.png")), axis=2).any()

    command = machine.home / ".local/bin/grisaille"
    told = machine.install("--gimp-dir", "elsewhere/3.0").stdout
    assert f"installed in {machine.home}/elsewhere/3.0/plug-ins" in told
    assert f'type "{command}"' in told  # the home's name has a space
    installed = snapshot(machine.home)
    failed = machine.install(check=False, PIP_FIND_LINKS=folder)
    assert failed.returncode == 1
    assert "has no ready-made hatchling" in failed.stdout
    assert "the earlier install still works" in failed.stdout
    assert snapshot(machine.home) == installed

    machine.install()
    (environment,) = machine.home.glob(".local/share/grisaille/environments/*")
    assert environment.stat().st_mode == environment.parent.stat().st_mode  # not for its maker alone
    assert "All is well" in machine.run(command, "doctor").stdout
    machine.run(command, "uninstall")
    assert snapshot(machine.home) == empty


@pytest.mark.parametrize("machine", [True], indirect=True)
@pytest.mark.parametrize("way", ["wheel", "git"])
def test_installed_by_pip_it_runs_in_both_editors_and_leaves_no_trace(machine, snapshot, way):
    environment, checkout = machine.new_folder(), copy_checkout(machine.new_folder() / "checkout")
    machine.run(machine.python, "-m", "venv", environment)
    pip, command = environment / "bin/pip", environment / "bin/grisaille"
    if way == "wheel":
        machine.run(pip, "wheel", "--no-deps", "-w", environment, checkout)
        (package,) = environment.glob("*.whl")
    else:
        commit = "git init -q . && git add . && git -c user.name=Test -c user.email=test@example.org commit -qm Test"
        machine.run("sh", "-c", f'cp -r "$0" repository && cd repository && {commit}', checkout, folder=environment)
        package = f"git+file://{environment}/repository"
    shutil.rmtree(checkout)
    machine.run(pip, "install", package)

    machine.run("gimp", "--version")  # the installer asks this too, and GIMP then makes a folder of its own
    before = snapshot(machine.home)
    machine.run(command, "install")
    machine.run(command, "uninstall")
    assert snapshot(machine.home) == before

    machine.run(command, "install")
    Image.fromarray(pictures.colorful()).save(environment / "photo.png")
    machine.run(command, "convert", "photo.png", "-o", "gray.png", folder=environment)
    assert Image.open(environment / "gray.png").mode == "L"
    run_gimps_line(machine)
    run_kritarunner_example(machine)
    machine.run(command, "uninstall")
    assert not [path for path in snapshot(machine.home) if "grisaille" in path.name]


@pytest.mark.parametrize("machine", [True], indirect=True)
def test_at_kritas_first_start_the_docker_does_not_cover_the_artwork(machine, screen):
    machine.install()
    krita = start_krita(machine, screen, closes_docker=False)
    open_in_krita(krita, pictures.colorful())
    screen.look_when_still(seconds=3)
    wait_until(lambda: not krita.is_open("grisaille_docker"))
    krita.show_docker(True)
    wait_until(lambda: preview(krita, "grisaille_docker").shape[0] >= 160)
