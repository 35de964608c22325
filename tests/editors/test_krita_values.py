"""Checking values in the docker, and finishing a gray for its purpose, in a real Krita."""

import numpy as np
import pytest

import grisaille
from grisaille.color import lab
from tests import pictures
from tests.editors.machine import wait_until
from tests.editors.remote import open_in_krita, paint_in_krita
from tests.editors.test_krita_window import DIALOG, DOCKER, open_dialog, press_ok, preview, stored, wait_for_preview
from tests.pictures import GREEN, RED, levels_apart

RAMP = np.linspace((0, 0, 0), (255, 255, 255), 300).astype(np.uint8)[None].repeat(200, axis=0)


def steady(picture):
    return grisaille.to_gray(picture, "apparent", k1=0, k2=0)


@pytest.fixture
def show(krita):
    def open_with_docker(picture):
        open_in_krita(krita, picture)
        krita.show_docker(True, alone=True)
        preview(krita, DOCKER)

    yield open_with_docker
    krita.widget(DOCKER, "values_0", "click")
    krita.show_docker(False)


def test_it_opens_on_a_steady_gray_that_fills_it_and_converts_one_click_away(krita, show):
    picture = pictures.patches(RED, GREEN, size=150)
    show(picture)
    wait_for_preview(krita, steady(picture), DOCKER)
    heights = [box[3] - box[1] for box in (krita.screen_box(DOCKER, "picture"), krita.screen_box(DOCKER))]
    assert (heights[0] > 0.65 * heights[1], krita.is_open("apply")) == (True, False)
    krita.open_converter()
    assert krita.is_open("apply")
    wait_for_preview(krita, grisaille.to_gray(picture), DOCKER)
    krita.open_converter(False)
    wait_for_preview(krita, steady(picture), DOCKER)


def test_one_click_gives_a_study_and_another_a_squint(krita, show):
    picture = RAMP.copy()
    picture[96:99] = 255
    show(picture)
    for count in (2, 3, 5, 9):
        krita.widget(DOCKER, f"values_{count}", "click")
        wait_until(lambda count=count: (np.bincount(preview(krita, DOCKER)[5, :, 0]) > 5).sum() == count)
    krita.widget(DOCKER, "values_2", "click")
    wait_until(lambda: np.ptp(preview(krita, DOCKER)[:, 20]) > 200)
    krita.widget(DOCKER, "squint", "click")
    wait_until(lambda: np.ptp(preview(krita, DOCKER)[:, 20]) == 0 and np.ptp(preview(krita, DOCKER)) == 255)
    krita.widget(DOCKER, "squint", "click")


def test_it_tells_the_values_under_the_pointer_and_of_the_brush_and_follows_the_mirror(krita, show):
    picture = pictures.patches((60, 60, 60), RED, size=150)
    dark, red = (f"{one / 10:.1f}" for one in lab.lightness_of_gray(steady(picture)[0, [0, -1]]))
    show(picture)
    krita.set_colors("#ff0000", "#ffffff")
    wait_until(lambda: krita.widget(DOCKER, "brush_value", "text") == f"Brush {red}")
    left, top, right, bottom = krita.screen_box(DOCKER, "picture")
    krita.screen.do("mousemove", (3 * left + right) // 4, (top + bottom) // 2)
    wait_until(lambda: krita.widget(DOCKER, "value_here", "text") == f"Here {dark}")
    krita.mirror(True)
    wait_for_preview(krita, steady(picture)[:, ::-1], DOCKER)
    krita.screen.do("mousemove_relative", 2, 0)
    wait_until(lambda: krita.widget(DOCKER, "value_here", "text") == f"Here {red}")
    krita.mirror(False)


def test_it_keeps_every_thin_line(krita, show):
    picture = np.full((2000, 2400, 3), 255, np.uint8)
    picture[100 + 151 * np.arange(12)] = 0
    show(picture)
    wait_until(lambda: np.count_nonzero(np.diff((preview(krita, DOCKER)[:, 30, 0] < 250).astype(int)) == 1) == 12)


def test_it_looks_through_a_gray_layer(krita, show):
    picture = pictures.patches(RED, GREEN, size=150)
    show(picture)
    krita.apply(None, "auto", scope="picture")
    krita.screen.look_when_still(seconds=0.5)
    krita.activate("Picture")
    paint_in_krita(krita)
    wait_until(lambda: (preview(krita, DOCKER) < 5).mean() > 0.005, 20)
    assert levels_apart(preview(krita, DOCKER)[2, [2, -3], 0], steady(picture)[0, [0, -1]]) <= 1
    assert stored(krita, "Gray (Auto)", picture).min() > 5


def test_the_dialog_smooths_a_photo_and_no_chart_and_edit_previews_a_filter_mask(krita):
    open_in_krita(krita, pictures.patches(RED, GREEN))
    open_dialog(krita, "auto")
    preview(krita)
    assert not krita.widget(DIALOG, "smooth", "value")
    krita.close_document()
    photo = pictures.photo(size=(300, 300))
    open_in_krita(krita, photo)
    open_dialog(krita, "auto", "picture")
    press_ok(krita)
    expected = grisaille.to_gray(photo, smooth=True)
    assert levels_apart(stored(krita, "Gray (Auto)", photo), expected[..., None]) == 0
    krita.add_node("Negative", "filtermask", "invert", "Gray (Auto)")
    krita.trigger("grisaille_edit")
    wait_until(lambda: krita.is_settled(DIALOG))
    assert abs(preview(krita).mean() - (255 - expected.mean())) < 1


def test_levels_and_white_paper_reach_the_layer(krita):
    slide = pictures.slide()
    open_in_krita(krita, slide)
    open_dialog(krita, "decolorize")
    for name, value in (("white_paper", True), ("levels", 1), ("levels", 4)):
        krita.widget(DIALOG, name, "set_value", value)
        assert krita.can_press(DIALOG, "Ok") == (name != "levels" or value > 1)
    press_ok(krita)
    expected = grisaille.to_gray(slide, "decolorize", white_paper=True, levels=4)
    assert levels_apart(stored(krita, "Picture (Decolorize)", slide), expected[..., None]) == 0
    krita.forget("decolorize")


def test_a_shirt_has_one_gray_in_all_open_documents(krita):
    pages = [pictures.patches(RED, GREEN, size=60), pictures.patches(RED, (0, 130, 200), (170, 110, 0), size=60)]
    assert grisaille.to_gray(pages[0])[0, 0] != grisaille.to_gray(pages[1])[0, 0]
    for page in pages:
        open_in_krita(krita, page)
    open_dialog(krita, "auto", "picture")
    assert krita.is_open("all_documents")
    krita.widget(DIALOG, "all_documents", "click")
    press_ok(krita)
    grays = []
    for place in (-1, -2):
        krita.use_document(place)
        grays.append(stored(krita, "Gray (Auto)", pages[place])[0, ::60, 0].astype(int))
        krita.update("Gray (Auto)")
        assert levels_apart(stored(krita, "Gray (Auto)", pages[place])[0, ::60, 0], grays[-1]) <= 1
        krita.close_document()
    assert grays[0][0] == grays[1][0]
    assert min(np.diff(np.sort(one)).min() for one in grays) > 12
