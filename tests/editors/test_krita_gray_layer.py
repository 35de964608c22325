"""Working with a gray layer in a real Krita, and the faults of its dialog."""

import json
import shutil

import numpy as np
import pytest
from PIL import Image

import grisaille
from tests import pictures
from tests.editors.artists import InKrita
from tests.editors.gray_layer_work import *  # noqa: F403
from tests.editors.machine import wait_until
from tests.editors.remote import open_in_krita
from tests.editors.test_krita_steering import PATCHES, gray_of, in_preview
from tests.editors.test_krita_window import DIALOG, DOCKER, press_ok, preview, wait_for_preview
from tests.pictures import GREEN, RED, levels_apart


@pytest.fixture(autouse=True)
def nothing_is_remembered(krita):
    yield
    for key in ("auto", "contrast", "last"):
        krita.forget(key)


@pytest.fixture
def artist(krita):
    made = InKrita(krita)
    yield made
    made.end()


def test_hidden_color_stays_hidden_whatever_could_be_redone(artist):
    artist.begin()
    artist.convert("layers")
    layers = artist.layers()
    artist.paint("Paper", "#ffd020")
    artist.undo()
    artist.update()
    assert artist.layers() == layers
    artist.editor.call_node("Bird (Auto)", "remove")
    wait_until(lambda: artist.layers()["Bird"])
    artist.undo()
    wait_until(lambda: artist.layers() == layers)


def test_a_layer_that_is_merged_into_a_gray_copy_uncovers_no_color(artist):
    artist.begin()
    artist.convert("layers")
    artist.editor.add_layer("Ink", np.float32([0, 0, 0, 1] * 25).tobytes(), (70, 50, 5, 5), parent="Front")
    artist.choose("Ink")
    artist.editor.trigger("merge_layer")
    wait_until(lambda: "Ink" not in artist.layers())
    artist.editor.screen.look_when_still()
    assert not artist.layers()["Bird"]


def test_a_script_keeps_painting_in_a_hidden_copy(krita):
    open_in_krita(krita, PATCHES)
    name = krita.apply("Picture")
    krita.call_node(name, "setPixelData", bytes([9, 9, 9, 255]), 5, 5, 1, 1)
    krita.update(name)
    assert krita.stored(f"{name} (painted)", (5, 5, 1, 1)) == bytes([9, 9, 9, 255])
    assert levels_apart(gray_of(krita), grisaille.to_gray(PATCHES)) == 0


def test_pins_stay_with_their_picture_and_compare_opens_what_it_showed(krita):
    open_in_krita(krita, PATCHES)
    krita.trigger("grisaille_auto")
    krita.set_in_model(DIALOG, {"pins": [(GREEN, 85)], "strength": 0.3})
    press_ok(krita)
    krita.trigger("edit_undo")
    for expected in ({"pins": [(GREEN, 85)]}, {}):
        krita.trigger("grisaille_auto")
        wait_for_preview(krita, grisaille.to_gray(PATCHES, strength=0.3, **expected))
        krita.close_document()
        wait_until(krita.is_without_views)
        open_in_krita(krita, PATCHES)
    krita.trigger("grisaille_compare")
    wait_until(lambda: krita.is_open("adaptive"))
    krita.widget("grisaille_comparison", "auto", "click")
    assert krita.widget(DIALOG, "strength", "value") == 0.5


def test_stored_values_keep_every_digit_and_every_pair(krita):
    values = {"sigma": 0.012345, "lighter": [[[0, 0.5, 0], [1, 0, 0.0]], [[0.1, 0.1, 0.8], [1, 0, 0.0]]]}
    krita.remember("contrast", json.dumps({"format": 1, "values": values}))
    open_in_krita(krita, PATCHES)
    krita.trigger("grisaille_contrast")
    krita.widget(DIALOG, "iterations", "set_value", 9)
    press_ok(krita)
    assert json.loads(krita.recall("contrast"))["values"].items() >= {**values, "iterations": 9}.items()


def test_undo_redo_and_a_pan_that_cannot_edit(krita):
    open_in_krita(krita, np.vstack([pictures.landscape(1600, 1600)[:800], pictures.photo(size=(1600, 400))]))
    krita.trigger("grisaille_auto")
    krita.screen.wait_for("^Grisaille: Auto")
    krita.widget(DIALOG, "more", "click")
    krita.widget(DIALOG, "actual", "click")
    start = in_preview(krita, 0.2, 0.7)
    krita.screen.look_when_still()
    wait_until(lambda: krita.is_settled(DIALOG))
    before = preview(krita)
    krita.screen.drag(*start, 0, -120)
    wait_until(lambda: np.array_equal(preview(krita)[:100], before[120:220]))
    assert not krita.widget(DIALOG, "undo", "isEnabled")
    krita.screen.do("keydown", "shift")
    krita.screen.drag(*in_preview(krita, 0.5, 0.1), 0, 80)
    krita.screen.do("keyup", "shift")
    steered = wait_until(lambda: krita.is_settled(DIALOG) and krita.widget(DIALOG, "blues", "value"))
    for keys, value in (("ctrl+z", 0), ("ctrl+shift+z", steered)):
        krita.screen.do("key", keys)
        wait_until(lambda value=value: krita.widget(DIALOG, "blues", "value") == value, 5)


def test_a_control_without_effect_is_grayed_out(krita):
    open_in_krita(krita, pictures.patches(RED, GREEN))
    krita.forget("adaptive")
    krita.trigger("grisaille_adaptive")
    for formula in ("lab", "coloroid"):
        krita.widget(DIALOG, "formula", "set_value", formula)
        enabled = [krita.widget(DIALOG, name, "isEnabled") for name in ("weight_a", "strength")]
        assert enabled == [formula == "lab", formula == "coloroid"]


@pytest.mark.parametrize("use", ["docker", "convert and update"])
def test_a_closed_document_gives_its_memory_back(krita, use):
    path = krita.machine.new_folder() / "photo.png"
    Image.fromarray(pictures.photo(size=(2400, 1700))).save(path, compress_level=1)
    sizes = []
    for _ in range(7):
        krita.open_document(str(path))
        krita.show_document()
        wait_until(krita.active_name)
        if use == "docker":
            krita.show_docker(True)
            wait_until(lambda: krita.is_open("picture") and krita.is_settled(DOCKER))
        else:
            krita.trigger("grisaille_auto")
            press_ok(krita)
            krita.trigger("grisaille_update")
            wait_until(lambda: not krita.is_open("grisaille_progress"))
        krita.screen.look_when_still(seconds=0.5)
        krita.close_document()
        wait_until(krita.is_without_views)
        krita.screen.look_when_still(seconds=0.5)
        sizes.append(krita.megabytes())
    krita.show_docker(False)
    assert (sizes[-1] - sizes[2]) / 4 < 15, sizes


@pictures.needs_benchmark_pictures
def test_updating_a_real_comic_changes_nothing(krita):
    artist = InKrita(krita)
    krita.open_document(str(shutil.copy(pictures.DATA / "odd-files/comic.kra", krita.machine.new_folder())))
    krita.show_document()
    wait_until(krita.active_name)
    artist.choose("Panels")
    krita.trigger("grisaille_auto")
    krita.widget(DIALOG, "scope", "set_value", "layers")
    press_ok(krita)
    krita.screen.look_when_still()
    shown, layers = artist.canvas(), krita.tree()
    artist.update()
    assert (krita.tree(), levels_apart(artist.canvas(), shown) <= 2) == (layers, True)
    artist.end()
