"""From each earlier release to this one, in both real editors."""

import subprocess

import pytest

import grisaille
from tests.conftest import require
from tests.editors import provide, test_gimp_steering, test_krita_steering
from tests.editors.machine import CHECKOUT, Machine, wait_until
from tests.editors.remote import open_in_gimp, open_in_krita, search_in_gimp, start_gimp, start_krita
from tests.editors.test_gimp_window import PATCHES, confirm
from tests.editors.test_krita_window import DIALOG, press_ok, preview
from tests.pictures import levels_apart

FIRST_RELEASE, SECOND_RELEASE = "a1c1e5a", "cae8c68"


@pytest.fixture(params=[FIRST_RELEASE, SECOND_RELEASE])
def release(request):
    return request.param


@pytest.fixture
def machine(release):
    require(provide.is_ready(), "Debian 13 in a folder")
    archived = subprocess.run(["git", "archive", release], cwd=CHECKOUT, capture_output=True)
    if archived.returncode:
        pytest.skip(f"this checkout's history does not reach back to {release}")
    made = Machine(is_inside=True)
    try:
        made.fetch_wheels()
        folder = made.new_folder()
        subprocess.run(["tar", "-xC", folder], input=archived.stdout, check=True)
        made.run(made.python, folder / "install.py")
        yield made
    finally:
        made.close()


def auto_in_gimp(gimp, title, moves_the_slider=False):
    image, _ = open_in_gimp(gimp, PATCHES)
    dialog = search_in_gimp(gimp, "keeps colors apart", title)
    gimp.screen.look_when_still(dialog)
    if moves_the_slider:
        gimp.screen.do("key", "alt+t", "ctrl+a")
        gimp.screen.do("type", "0.25\t")
        gimp.screen.look_when_still(dialog)
    confirm(gimp, title)
    wait_until(lambda: test_gimp_steering.remembered_values(gimp))
    return image


def auto_in_krita(krita, strength=None):
    open_in_krita(krita, PATCHES)
    krita.trigger("grisaille_auto")
    preview(krita)
    if strength is not None:
        krita.widget(DIALOG, "strength", "set_value", strength)
    press_ok(krita)


def leave(krita):
    krita.close_document()
    wait_until(krita.is_without_views)
    krita.quit_soon()
    krita.process.wait(60)


def test_what_was_stored_outlives_an_upgrade_and_an_uninstall_leaves_nothing_else(machine, screen, release):
    folder, has_records = machine.new_folder(), release != FIRST_RELEASE
    gimp = start_gimp(machine, screen)
    image = auto_in_gimp(gimp, "^Auto$", moves_the_slider=True)
    if has_records:
        gimp.run("grisaille-auto", image, [gimp.layers(image)[0][0]], new_layer=True, scope="picture", strength=0.0)
        machine.run(
            machine.home / ".local/bin/grisaille", "presets", "--save", "Sky", "--blues", "-20", "--pin", "#ff0000=30"
        )
    assert gimp.save(image, str(folder / "a.xcf"))
    saved_by_gimp = test_gimp_steering.gray_of(gimp, image)
    gimp.close()
    krita = start_krita(machine, screen)
    auto_in_krita(krita, 0.25)
    saved_by_krita = test_krita_steering.gray_of(krita)
    krita.save_and_reopen(str(folder / "a.kra"))
    leave(krita)
    machine.install()

    expected = grisaille.to_gray(PATCHES, strength=0.25)
    assert levels_apart(expected, grisaille.to_gray(PATCHES)) > 5
    gimp = start_gimp(machine, screen)
    assert levels_apart(test_gimp_steering.gray_of(gimp, auto_in_gimp(gimp, "^Grisaille: Auto$")), expected) == 0
    image = gimp.load(str(folder / "a.xcf"))
    if has_records:
        gimp.run("grisaille-update", image, [gimp.layers(image)[0][0]])
    assert levels_apart(test_gimp_steering.gray_of(gimp, image), saved_by_gimp) == 0
    gimp.close()
    krita = start_krita(machine, screen)
    krita.open_document(str(folder / "a.kra"))
    assert levels_apart(test_krita_steering.gray_of(krita), saved_by_krita) == 0
    if has_records:
        krita.update(krita.names()[-1])
        assert levels_apart(test_krita_steering.gray_of(krita), expected) == 0
    krita.close_document()
    auto_in_krita(krita)
    assert levels_apart(test_krita_steering.gray_of(krita), expected) == 0
    leave(krita)

    command = machine.home / ".local/bin/grisaille"
    assert f"Grisaille {grisaille.__version__} in" in machine.run(command, "doctor").stdout
    assert ("Sky: auto blues=-20.0 pins=#ff0000=30" in machine.run(command, "presets").stdout) == has_records
    machine.run(command, "uninstall")
    (machine.home / ".config/grisaille-presets.json").unlink(missing_ok=True)
    assert [path for path in machine.home.rglob("*grisaille*") if path.parent.name != "plug-in-settings"] == []
    assert "enable_grisaille" not in (machine.home / ".config/kritarc").read_text()
