"""Steering the gray in a real GIMP, and changing one's mind later."""

import json

import numpy as np
import pytest
from PIL import Image

import grisaille
from grisaille import catalog
from grisaille.core import cube
from tests import charts, pictures
from tests.editors import gimp_documents as documents
from tests.editors.machine import wait_until
from tests.editors.remote import (
    RaisedInEditor,
    gimps_preview_box,
    open_in_gimp,
    search_in_gimp,
    show_in_gimp,
    start_gimp,
    type_into_gimps_search,
)
from tests.editors.test_gimp_window import PATCHES, cancel, confirm, press, wait_for_patches
from tests.engine import literal
from tests.pictures import GREEN, RED, levels_apart

LANDSCAPE = pictures.landscape()
AUTO, TITLE = "keeps colors apart", "^Grisaille: Auto$"
SETTINGS_OF_THE_FIRST_RELEASE = '# settings\n\n(strength 0.25)\n(output "gray")\n(new-layer no)\n\n# end of settings\n'


@pytest.fixture(scope="module")
def running(gimp_machine, screen):
    started = start_gimp(gimp_machine, screen)
    yield started
    started.close()


@pytest.fixture
def gimp(running):
    forget(running)
    yield running
    running.screen.look_when_still(seconds=0.5)
    forget(running)
    assert not running.gimps_warnings_about_us()


def remembered_values(gimp):
    return list(gimp.machine.home.glob(".config/GIMP/*/plug-in-settings/*grisaille*"))


def forget(gimp):
    for file in remembered_values(gimp):
        file.unlink()


def gray_of(gimp, image):
    return documents.canvas(gimp, image)[..., 0]


def settings_of(gimp, layer):
    return json.loads(gimp.record(layer))["settings"]


def in_preview(dialog, across, down):
    left, top, right, bottom = gimps_preview_box(dialog)
    return left + across * (right - left), top + down * (bottom - top)


def test_drag_on_the_sky_save_reopen_edit_paint_update_and_undo(gimp):
    image, _ = open_in_gimp(gimp, LANDSCAPE)
    dialog = search_in_gimp(gimp, AUTO, TITLE)
    gimp.screen.look_when_still(dialog)
    press(gimp, "alt+w", TITLE)
    gimp.screen.look_when_still(dialog)
    gimp.screen.drag(*in_preview(dialog, 0.5, 0.2), 0, 60)
    gimp.screen.look_when_still(dialog)
    confirm(gimp, TITLE)
    settings = settings_of(gimp, gimp.layers(image)[0][0])
    assert set(catalog.method("auto").changed(catalog.method("auto").settings(settings))) == {"blues", "smooth"}
    darker = literal.lightness(grisaille.to_gray(LANDSCAPE)) - literal.lightness(gray_of(gimp, image))
    assert darker[30:50].mean() == pytest.approx(15, abs=2)

    path = str(gimp.machine.new_folder() / "landscape.xcf")
    assert gimp.save(image, path)
    image = gimp.load(path)
    (gray, _, _), (source, _, _) = gimp.layers(image)
    gimp.select_layers(image, [gray])
    show_in_gimp(gimp, image)
    forget(gimp)
    dialog = search_in_gimp(gimp, "Edit Gray Layer", TITLE)
    gimp.screen.look_when_still(dialog)
    press(gimp, "alt+t ctrl+a", TITLE)
    gimp.screen.do("type", "0.2\t")
    confirm(gimp, TITLE)
    assert settings_of(gimp, gray) == {**settings, "strength": 0.2}
    edited = gray_of(gimp, image)
    assert levels_apart(edited, grisaille.to_gray(LANDSCAPE, **{**settings, "strength": 0.2})) <= 1

    painted = LANDSCAPE.copy()
    painted[20:60, 200:240] = (250, 200, 30)
    gimp.set_pixels(source, painted.tobytes())
    gimp.set_visible(gray, False)  # as for painting in color
    gimp.select_layers(image, [source])
    press(gimp, "slash")
    gimp.screen.wait_for("^Search Actions$")
    gimp.screen.do("type", "Update Gray Layer")
    gimp.screen.look_when_still(seconds=0.5)
    gimp.screen.do("key", "Return")
    expected = grisaille.fit(LANDSCAPE, **{**settings, "strength": 0.2}).apply(painted)
    wait_until(lambda: levels_apart(gray_of(gimp, image), expected) <= 2 and not gimp.machine.workers())
    assert len(gimp.layers(image)) == 2
    gimp.screen.look_when_still()
    press(gimp, "ctrl+z")
    wait_until(lambda: np.array_equal(documents.canvas(gimp, image)[..., :3], painted))
    press(gimp, "ctrl+z")
    wait_until(lambda: np.array_equal(gray_of(gimp, image), edited))
    press(gimp, "ctrl+z")
    wait_until(lambda: settings_of(gimp, gray) == settings)
    assert levels_apart(gray_of(gimp, image), grisaille.to_gray(LANDSCAPE, **settings)) <= 1


def test_a_drag_on_a_figure_pins_its_series_and_the_look_can_be_kept(gimp):
    open_in_gimp(gimp, PATCHES)
    dialog = search_in_gimp(gimp, AUTO, TITLE)
    wait_for_patches(gimp, dialog, grisaille.to_gray(PATCHES))
    gimp.screen.drag(*in_preview(dialog, 0.5, 0.7), 0, -120)
    pins = [(GREEN, round(float(literal.lightness(grisaille.to_gray(PATCHES / 255))[0, 150]) + 30))]
    expected = grisaille.to_gray(PATCHES, pins=pins)
    wait_for_patches(gimp, dialog, expected)

    press(gimp, "alt+v", TITLE)
    gimp.screen.wait_for("^Save Preset$")
    gimp.screen.do("type", "Light green")
    gimp.screen.do("key", "Return")
    presets = gimp.machine.home / ".config/grisaille-presets.json"
    wait_until(presets.exists)
    press(gimp, "alt+u", TITLE)
    gimp.screen.wait_for("^Save as LUT$")
    gimp.screen.look_when_still()
    gimp.screen.do("key", "Return")
    wait_until((gimp.machine.home / "look.cube").exists)
    gimp.screen.look_when_still(dialog)
    cancel(gimp, TITLE)
    assert levels_apart(grisaille.Mapping(cube.read(gimp.machine.home / "look.cube")).apply(PATCHES), expected) <= 2

    image, layer = open_in_gimp(gimp, PATCHES)
    gimp.run("grisaille-auto", image, [layer], preset="light green")
    assert levels_apart(gray_of(gimp, image), expected) == 0
    folder = gimp.machine.new_folder()
    Image.fromarray(PATCHES).save(folder / "a.png")
    gimp.run(
        "grisaille-batch", input=str(folder), output_folder=str(folder / "gray"), parameters="preset='Light green'"
    )
    assert levels_apart(Image.open(folder / "gray/a.png"), expected) <= 1
    presets.unlink()


@pytest.mark.parametrize("places", [(1 / 6, 1 / 2), (1 / 2, 1 / 6)])
def test_the_two_colors_of_contrast_preserving_are_picked_in_the_preview(gimp, places):
    title = "^Grisaille: Contrast Preserving$"
    image, _ = open_in_gimp(gimp, PATCHES)
    dialog = search_in_gimp(gimp, "Contrast Preserving", title)
    gimp.screen.look_when_still(dialog)
    preview = gimps_preview_box(dialog)
    for button, place in zip((100, 290), places):
        gimp.screen.click(preview[2] + button, preview[1] + 122)
        gimp.screen.click(*in_preview(dialog, place, 0.5))
        gimp.screen.look_when_still(dialog, 0.5)
    confirm(gimp, title)
    pair = (RED, GREEN)[:: 1 if places[0] < places[1] else -1]
    assert levels_apart(gray_of(gimp, image), grisaille.to_gray(PATCHES, "contrast", lighter=[pair])) <= 1


def test_update_keeps_the_selection_that_the_layer_was_made_with_and_reads_nothing_above(gimp):
    image, source = open_in_gimp(gimp, LANDSCAPE)
    gimp.select_rectangle(image, (0, 0, 200, 150), 8)
    gimp.run("grisaille-auto", image, [source], scope="picture", blues=-20, pins="#aa4632=30")
    gray, first = gimp.layers(image)[0][0], documents.canvas(gimp, image)
    title = documents.add(gimp, image, documents.flat(RED, 40, 40), "Title")
    now_selected = gimp.select_rectangle(image, (250, 10, 20, 20))
    gimp.run("grisaille-update", image, [gray])
    gimp.set_visible(title, False)
    assert levels_apart(documents.canvas(gimp, image), first) == 0
    assert gimp.selection(image) == now_selected
    gimp.run("grisaille-update", image, [gray], parameters="blues=10")
    assert (settings_of(gimp, gray)["blues"], len(settings_of(gimp, gray)["pins"])) == (10, 1)
    gimp.select_nothing(image)  # or its outline keeps the screen moving
    gimp.remove_layer(source)
    with pytest.raises(RaisedInEditor, match="is gone or hidden"):
        gimp.run("grisaille-update", image, [gray])


def test_layers_that_share_a_mapping_are_updated_together(gimp):
    document = documents.poster(gimp)
    image, chosen = document.image, [document.background, document.shapes]
    gimp.run("grisaille-auto", image, chosen, scope="layers", new_layer=True)
    gimp.set_pixels(document.blue, documents.flat((200, 90, 200), 160, 160).tobytes())
    outline = gimp.outline(image)
    gray = next(layer["id"] for layer in outline if layer["name"] == "Red disc (Auto)")
    gimp.run("grisaille-update", image, [gray], refit=True)
    anew = documents.poster(gimp)
    gimp.set_pixels(anew.blue, documents.flat((200, 90, 200), 160, 160).tobytes())
    gimp.run("grisaille-auto", anew.image, [anew.background, anew.shapes], scope="layers", new_layer=True)
    assert levels_apart(documents.canvas(gimp, image), documents.canvas(gimp, anew.image)) == 0
    assert [(one["id"], one["is_visible"]) for one in gimp.outline(image)] == [
        (one["id"], one["is_visible"]) for one in outline
    ]

    with pytest.raises(RaisedInEditor, match="Select a gray layer"):
        gimp.run("grisaille-update", image, [document.text])
    gimp.remove_layer(document.red)
    with pytest.raises(RaisedInEditor, match=r"“Red disc \(Auto\)” was made from is gone"):
        gimp.run("grisaille-update", image, [gray])


def test_a_positional_script_and_the_values_of_the_first_release_still_work(gimp):
    image, layer = open_in_gimp(gimp, LANDSCAPE)
    gimp.run_script_fu(f'(grisaille-auto RUN-NONINTERACTIVE {image} (vector {layer}) 0.25 "gray" TRUE)')
    expected = grisaille.to_gray(LANDSCAPE, strength=0.25)
    assert (len(gimp.layers(image)), levels_apart(gray_of(gimp, image), expected)) == (2, 0)

    open_in_gimp(gimp, LANDSCAPE)
    gimp.screen.look_when_still(search_in_gimp(gimp, AUTO, TITLE))
    confirm(gimp, TITLE)
    (remembered,) = wait_until(lambda: remembered_values(gimp))
    remembered.write_text(SETTINGS_OF_THE_FIRST_RELEASE)
    image, layer = open_in_gimp(gimp, LANDSCAPE)
    gimp.screen.look_when_still(search_in_gimp(gimp, AUTO, TITLE))
    confirm(gimp, TITLE)
    assert levels_apart(gray_of(gimp, image), grisaille.to_gray(LANDSCAPE, strength=0.25, smooth=True)) == 0


def test_patterns_are_offered_previewed_applied_updated_and_undone(gimp):
    chart = charts.drawn("bars", 8).pixels()
    image, _ = open_in_gimp(gimp, chart)
    dialog = search_in_gimp(gimp, AUTO, TITLE)
    plain = gimp.screen.look_when_still(gimps_preview_box(dialog))
    press(gimp, "alt+w", TITLE)
    gimp.screen.look_when_still(dialog)
    press(gimp, "alt+p", TITLE)
    assert (gimp.screen.look_when_still(gimps_preview_box(dialog)) != plain).mean() > 0.05
    confirm(gimp, TITLE)
    expected = grisaille.to_gray(chart, patterns="needed")
    assert levels_apart(gray_of(gimp, image), expected) == 0
    type_into_gimps_search(gimp, "Update Gray Layer")
    gimp.screen.do("key", "Return")
    wait_until(gimp.machine.workers, pause=0.005)
    wait_until(lambda: not gimp.machine.workers())
    assert levels_apart(gray_of(gimp, image), expected) <= 2
    press(gimp, "ctrl+z ctrl+z")
    wait_until(lambda: np.array_equal(documents.canvas(gimp, image)[..., :3], chart))


def test_the_dialog_smooths_a_photo_and_edit_previews_a_live_filter(gimp):
    photo = pictures.photo(size=(300, 300))
    image, _ = open_in_gimp(gimp, photo)
    search_in_gimp(gimp, AUTO, TITLE)
    confirm(gimp, TITLE)
    expected = grisaille.to_gray(photo, smooth=True)
    assert levels_apart(gray_of(gimp, image), expected) == 0
    gimp.add_live_filter(gimp.layers(image)[0][0], "gegl:invert-gamma")
    box = gimps_preview_box(search_in_gimp(gimp, "Edit Gray Layer", TITLE))

    def middle():
        shown = gimp.screen.look(box)[..., 0]
        row, column, reach = len(shown) // 2, shown.shape[1] // 2, len(shown) // 4
        return shown[row - reach : row + reach, column - reach : column + reach].mean()

    wait_until(lambda: abs(middle() - (255 - expected[75:225, 75:225].mean())) < 3)
    cancel(gimp, TITLE)
