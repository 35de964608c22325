"""Working with a gray layer in a real GIMP, and the faults of its dialog."""

import numpy as np
import pytest

import grisaille
from grisaille import catalog
from tests import pictures
from tests.editors import gimp_documents as documents
from tests.editors.artists import InGimp
from tests.editors.gray_layer_work import *  # noqa: F403
from tests.editors.machine import wait_until
from tests.editors.remote import click_zoom_in_gimp, gimps_preview_box, open_in_gimp, search_in_gimp
from tests.editors.test_gimp_steering import AUTO, TITLE, gimp, gray_of, in_preview, running, settings_of  # noqa: F401
from tests.editors.test_gimp_window import PATCHES, cancel, confirm, press, wait_for_patches
from tests.pictures import levels_apart

# ruff: noqa: F811 (fixtures)


@pytest.fixture
def artist(gimp):
    made = InGimp(gimp)
    yield made
    made.end()


def open_auto(gimp):
    dialog = search_in_gimp(gimp, AUTO, TITLE)
    gimp.screen.look_when_still(dialog)
    return dialog


def type_strength(gimp, text):
    press(gimp, "alt+t ctrl+a", TITLE)
    gimp.screen.do("type", f"{text}\t")


def test_the_dialog_adds_a_layer_until_replacing_is_chosen(gimp):
    for keys, count in (("", 2), ("alt+e", 1), ("", 1)):
        image, _ = open_in_gimp(gimp, PATCHES)
        open_auto(gimp)
        press(gimp, keys or "shift", TITLE)
        confirm(gimp, TITLE)
        assert (len(gimp.layers(image)), levels_apart(gray_of(gimp, image), grisaille.to_gray(PATCHES))) == (count, 0)


def test_pins_stay_with_their_picture(gimp):
    image, _ = open_in_gimp(gimp, PATCHES)
    gimp.screen.drag(*in_preview(open_auto(gimp), 0.5, 0.7), 0, -120)
    gimp.screen.look_when_still()
    confirm(gimp, TITLE)
    pinned = gray_of(gimp, image)
    assert levels_apart(pinned, grisaille.to_gray(PATCHES)) > 30
    press(gimp, "ctrl+z")
    wait_for_patches(gimp, open_auto(gimp), pinned)
    cancel(gimp, TITLE)
    other, _ = open_in_gimp(gimp, PATCHES)
    wait_for_patches(gimp, open_auto(gimp), grisaille.to_gray(PATCHES))
    cancel(gimp, TITLE)
    press(gimp, "ctrl+f")
    wait_until(lambda: len(gimp.layers(other)) == 2 and not gimp.machine.workers())
    assert levels_apart(gray_of(gimp, other), grisaille.to_gray(PATCHES)) == 0


def test_compare_opens_what_it_showed_and_repeat_repeats_that_filter(gimp):
    image, _ = open_in_gimp(gimp, PATCHES)
    open_auto(gimp)
    type_strength(gimp, 0.1)
    confirm(gimp, TITLE)
    press(gimp, "ctrl+z")
    search_in_gimp(gimp, "Compare Gray Filters", "^Compare Gray Filters$")
    wait_until(lambda: (box := gimp.screen.wait_for("^Compare Gray Filters$"))[2] - box[0] > 800)
    gimp.screen.look_when_still()
    left, top, right, bottom = gimp.screen.wait_for("^Compare Gray Filters$")
    gimp.screen.click(left + 5 / 8 * (right - left), top + 0.25 * (bottom - top))
    wait_for_patches(gimp, gimp.screen.wait_for(TITLE), grisaille.to_gray(PATCHES))
    confirm(gimp, TITLE)
    gimp.screen.look_when_still()
    press(gimp, "ctrl+z")
    wait_until(lambda: len(gimp.layers(image)) == 1)
    press(gimp, "ctrl+f")
    wait_until(lambda: len(gimp.layers(image)) == 2 and not gimp.machine.workers())
    assert levels_apart(gray_of(gimp, image), grisaille.to_gray(PATCHES)) == 0


def test_undo_redo_help_and_a_pan_that_cannot_edit(gimp):
    image, _ = open_in_gimp(gimp, pictures.photo(size=(1600, 1200)))
    dialog = open_auto(gimp)
    type_strength(gimp, 0.2)
    press(gimp, "alt+a", TITLE)
    box = gimps_preview_box(dialog)
    gimp.screen.look_when_still(box)
    click_zoom_in_gimp(gimp, dialog, "actual")
    before = gimp.screen.look_when_still(box)
    gimp.screen.drag(*in_preview(dialog, 0.2, 0.7), 0, -120)
    moved = gimp.screen.look_when_still(box)[20:120]
    assert any(np.array_equal(moved, before[top : top + 100]) for top in (139, 140, 141))
    type_strength(gimp, 0.9)
    press(gimp, "ctrl+z ctrl+z ctrl+shift+z F1", TITLE)
    press(gimp, "Escape", "^Grisaille Help$")
    gimp.screen.wait_until_gone("^Grisaille Help$")
    confirm(gimp, TITLE)
    settings = settings_of(gimp, gimp.layers(image)[0][0])
    auto = catalog.method("auto")
    assert auto.changed(auto.settings(settings)) == {"strength": 0.2, "smooth": True}
    assert "mnemonic" not in gimp.log()


def test_ok_does_nothing_while_the_settings_are_invalid(gimp):
    title = "^Grisaille: Contrast Preserving$"
    gimp.set_colors("red", "red")
    image, _ = open_in_gimp(gimp, PATCHES)
    gimp.screen.look_when_still(search_in_gimp(gimp, "Contrast Preserving", title))
    press(gimp, "alt+f alt+o", title)
    gimp.screen.look_when_still()
    assert gimp.screen.windows(title)
    press(gimp, "alt+f", title)
    confirm(gimp, title)
    assert levels_apart(documents.canvas(gimp, image)[..., 0], grisaille.to_gray(PATCHES, "contrast")) == 0


def test_a_link_layer_can_get_a_gray_copy_but_cannot_be_replaced(gimp):
    obstacle, refusal = gimp.facts_as_a_link_layer(open_in_gimp(gimp, PATCHES)[0])
    assert (obstacle, "link or vector layer" in refusal) == ("", True)
