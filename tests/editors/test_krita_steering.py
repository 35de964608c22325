"""Steering the gray in a real Krita, and changing one's mind later."""

import json

import numpy as np
import pytest

import grisaille
from grisaille.catalog import patterns
from grisaille.core import cube
from tests import charts, pictures
from tests.editors import test_krita_documents as documents
from tests.editors.machine import wait_until
from tests.editors.remote import RaisedInEditor, open_in_krita, paint_in_krita
from tests.editors.screen import SIZE
from tests.editors.test_krita_window import DIALOG, open_dialog, press_ok, preview, stored, wait_for_preview
from tests.engine import literal
from tests.pictures import GREEN, RED, levels_apart

LANDSCAPE = pictures.landscape()
PATCHES = pictures.patches(RED, GREEN, (40, 40, 200), size=100).repeat(2, axis=0)
COVER = "Gray (Auto)"


@pytest.fixture(autouse=True)
def nothing_is_remembered(krita):
    yield
    for key in ("auto", "contrast", "last"):
        krita.forget(key)


def gray_of(krita):
    return documents.like_stored(documents.canvas(krita))[..., 0]


def in_preview(krita, across, down):
    wait_until(lambda: krita.is_settled(DIALOG))
    left, top, right, bottom = krita.screen_box(DIALOG, "picture")
    return left + across * (right - left), top + down * (bottom - top)


def test_drag_on_the_sky_save_reopen_edit_paint_update_and_undo(krita):
    open_in_krita(krita, LANDSCAPE)
    open_dialog(krita, "auto", "picture")
    assert not krita.is_open("blues")
    krita.screen.wait_for("^Grisaille: Auto")
    krita.screen.drag(*in_preview(krita, 0.5, 0.25), 0, 60)
    wait_until(lambda: krita.is_open("blues") and krita.is_settled(DIALOG))
    blues = krita.widget(DIALOG, "blues", "value")
    assert blues == pytest.approx(-16, abs=2)
    assert all(np.less(krita.screen_box(DIALOG)[2:], SIZE))
    press_ok(krita)
    assert levels_apart(gray_of(krita), grisaille.to_gray(LANDSCAPE, smooth=True, blues=blues)) <= 1

    krita.forget("auto")
    krita.save_and_reopen(str(krita.machine.new_folder() / "landscape.kra"))
    wait_until(krita.is_without_views)
    krita.show_document()
    documents.select_layers(krita, COVER)
    krita.trigger("grisaille_edit")
    assert krita.widget(DIALOG, "blues", "value") == blues
    wait_for_preview(krita, grisaille.to_gray(LANDSCAPE, smooth=True, blues=blues))
    krita.widget(DIALOG, "strength", "set_value", 0.2)
    press_ok(krita)
    edited = gray_of(krita)
    assert levels_apart(edited, grisaille.to_gray(LANDSCAPE, smooth=True, blues=blues, strength=0.2)) <= 1

    documents.select_layers(krita, "Picture")
    krita.screen.look_when_still()
    paint_in_krita(krita, "#ffd020")
    wait_until(lambda: not np.array_equal(stored(krita, "Picture", LANDSCAPE), LANDSCAPE))
    krita.screen.look_when_still()
    krita.call_node(COVER, "setVisible", False)  # as for painting in color; and it is not selected
    krita.trigger("grisaille_update")
    expected = grisaille.fit(LANDSCAPE, smooth=True, blues=blues, strength=0.2).apply(
        stored(krita, "Picture", LANDSCAPE)
    )
    assert levels_apart(expected, edited) > 30
    wait_until(lambda: not krita.is_open("grisaille_progress") and levels_apart(gray_of(krita), expected) <= 2)
    assert krita.names() == ["Background", "Picture", COVER]
    krita.screen.look_when_still()
    assert krita.active_name() == "Picture"
    krita.trigger("edit_undo")
    wait_until(lambda: krita.tree()[-1][::2] == (COVER, False))
    krita.call_node(COVER, "setVisible", True)
    wait_until(lambda: np.array_equal(gray_of(krita), edited) and krita.names() == ["Background", "Picture", COVER])
    documents.select_layers(krita, COVER)
    krita.trigger("grisaille_edit")
    assert krita.widget(DIALOG, "strength", "value") == 0.2


def test_a_figures_series_are_listed_and_pinned_and_the_look_can_be_kept(krita):
    open_in_krita(krita, PATCHES)
    open_dialog(krita, "auto")
    krita.screen.wait_for("^Grisaille: Auto")
    krita.screen.drag(*in_preview(krita, 0.5, 0.7), 0, -120)
    pins = [(GREEN, round(float(literal.lightness(grisaille.to_gray(PATCHES / 255))[0, 150]) + 30))]
    wait_for_preview(krita, grisaille.to_gray(PATCHES, pins=pins))
    assert [krita.widget(DIALOG, f"pin_{name}", "isChecked") for name in ("ff0000", "009400")] == [False, True]
    krita.widget(DIALOG, "gray_ff0000", "setValue", 15)
    expected = grisaille.to_gray(PATCHES, pins=[*pins, (RED, 15)])
    wait_for_preview(krita, expected)

    krita.click_later(DIALOG, "save_preset")
    krita.screen.wait_for("^Save Preset")
    krita.screen.do("type", "Dark red")
    krita.screen.do("key", "Return")
    wait_until(lambda: krita.widget(DIALOG, "preset", "currentText") == "Dark red")
    krita.click_later(DIALOG, "save_lut")
    krita.screen.wait_for("^Save as LUT")
    krita.screen.do("key", "Return")
    wait_until(lambda: krita.widget(DIALOG, "kept", "text").startswith("Saved"))
    lut = krita.machine.home / "look.cube"
    assert levels_apart(grisaille.Mapping(cube.read(lut)).apply(PATCHES), expected) <= 2
    lut.unlink()
    krita.press(DIALOG, "Cancel")

    assert levels_apart(stored(krita, krita.apply("Picture", preset="dark red"), PATCHES), expected[..., None]) == 0
    (krita.machine.home / ".config/grisaille-presets.json").unlink()


def test_pins_that_clash_are_named_and_a_lens_filter_sets_the_sliders(krita):
    open_in_krita(krita, LANDSCAPE)
    open_dialog(krita, "auto")
    krita.set_in_model(DIALOG, {"pins": [("#dd8452", 30), ("#dd8453", 70)]})
    assert "#dd8452=30 and #dd8453=70 cannot both hold" in krita.widget(DIALOG, "message", "text")
    assert not krita.can_press(DIALOG, "Ok")
    krita.widget(DIALOG, "preset", "setFocus")
    krita.screen.wait_for("^Grisaille: Auto")
    krita.screen.do("key", "Down", "Down")
    wait_for_preview(krita, grisaille.to_gray(LANDSCAPE, preset="orange"))


@pytest.mark.parametrize("places", [(1 / 6, 1 / 2), (1 / 2, 1 / 6)])
def test_the_two_colors_of_contrast_preserving_are_picked_in_the_preview(krita, places):
    open_in_krita(krita, PATCHES)
    open_dialog(krita, "contrast")
    krita.screen.wait_for("^Grisaille: Contrast")
    for button, place in zip(("lighter_color", "darker_color"), places):
        krita.widget(DIALOG, button, "click")
        krita.screen.click(*in_preview(krita, place, 0.5))
        wait_until(lambda: not krita.widget(DIALOG, button, "isChecked"))  # noqa: B023
    press_ok(krita)
    pair = (RED, GREEN)[:: 1 if places[0] < places[1] else -1]
    assert levels_apart(gray_of(krita), grisaille.to_gray(PATCHES, "contrast", lighter=[pair])) <= 1


def test_update_keeps_the_mask_and_the_selection_and_reads_nothing_above(krita):
    open_in_krita(krita, LANDSCAPE)
    krita.select(bytes([255]) * 200 * 150, (0, 0, 200, 150))
    krita.apply(None, scope="picture", blues=-20)
    krita.deselect()
    krita.add_node("Fade", "transparencymask", np.uint8(np.linspace(0, 255, 300)).tobytes() * 200, COVER)
    first = documents.canvas(krita)
    documents.add(krita, pictures.patches(RED, size=40), name="Title")
    assert krita.update(COVER) == COVER
    krita.call_node("Title", "setVisible", False)
    assert np.array_equal(documents.canvas(krita), first)
    krita.update(COVER, blues=10)
    assert gray_of(krita)[40, 190] > documents.like_stored(first)[40, 190, 0] + 20
    for name in ("Picture", "Background"):
        krita.call_node(name, "setVisible", False)
    with pytest.raises(RaisedInEditor, match="is gone or hidden"):
        krita.update(COVER)
    krita.screen.look_when_still()  # Krita crashes if a document is closed just after a layer was hidden


def test_layers_that_share_a_mapping_are_updated_together(krita):
    documents.build_shapes(krita)
    krita.apply(["Paper", "Shapes"], scope="layers")
    tree, first = krita.tree(), documents.canvas(krita)
    krita.update("Red (Auto)", pins=[(RED, 15), (GREEN, 80)])
    assert literal.lightness(gray_of(krita)[[20, 95], [20, 5]]) == pytest.approx([15, 80], abs=1)
    assert krita.tree() == tree
    krita.trigger("edit_undo")
    wait_until(lambda: np.array_equal(documents.canvas(krita), first) and krita.tree() == tree)

    with pytest.raises(RaisedInEditor, match="Select a gray layer"):
        krita.update("Paper")
    krita.call_node("Red", "remove")
    with pytest.raises(RaisedInEditor, match=r"“Red \(Auto\)” was made from is gone"):
        krita.update("Red (Auto)")


def test_the_values_of_the_first_release_still_load(krita):
    open_in_krita(krita, PATCHES)
    krita.set_colors("#009400", "#ff0000")
    for method, values, parameters in (
        ("auto", {"strength": 0.25}, {"strength": 0.25}),
        ("contrast", {"sigma": 0.02, "iterations": 9, "lighter": True}, {"iterations": 9, "lighter": [(GREEN, RED)]}),
    ):
        krita.remember(method, json.dumps({"format": 1, "values": {**values, "output": "gray", "replace": False}}))
        krita.trigger(f"grisaille_{method}")
        wait_for_preview(krita, grisaille.to_gray(PATCHES, method, **parameters))
        krita.press(DIALOG, "Cancel")
        wait_until(lambda: not krita.is_open(DIALOG))


def test_patterns_are_offered_previewed_applied_edited_and_undone(krita):
    chart = charts.drawn("bars", 8).pixels()
    open_in_krita(krita, chart)
    open_dialog(krita, "auto", "picture")
    wait_until(lambda: krita.is_open("add_patterns"))
    krita.widget(DIALOG, "add_patterns", "click")
    expected = grisaille.to_gray(chart, patterns="needed")
    wait_until(lambda: krita.is_open("pattern_1f77b4") and not krita.is_open("add_patterns"))
    krita.widget(DIALOG, "actual", "click")
    wait_until(lambda: is_part_of(preview(krita)[..., 0], expected), 20)
    press_ok(krita)
    assert levels_apart(gray_of(krita), expected) == 0
    krita.trigger("grisaille_edit")
    wait_until(lambda: krita.is_open("pattern_1f77b4"))
    krita.widget(DIALOG, "pattern_1f77b4", "setCurrentIndex", list(patterns.MENU).index("zigzag"))
    press_ok(krita)
    chosen = grisaille.to_gray(chart, patterns="needed", series_patterns=[("#1f77b4", "zigzag")])
    assert levels_apart(chosen, expected) > 50
    wait_until(lambda: levels_apart(gray_of(krita), chosen) <= 2)
    krita.update(COVER)
    assert levels_apart(gray_of(krita), chosen) <= 2
    for _ in range(2):
        krita.trigger("edit_undo")
        krita.screen.look_when_still(seconds=0.3)
    assert levels_apart(gray_of(krita), expected) == 0


def is_part_of(shown, whole):
    """Whether it is the middle of the whole, to the pixel."""
    (top, left), (height, width) = np.subtract(whole.shape, shown.shape) // 2, shown.shape
    corners = [(top + down, left + across) for down in (-1, 0, 1) for across in (-1, 0, 1)]
    return any(np.array_equal(shown, whole[y : y + height, x : x + width]) for y, x in corners)
