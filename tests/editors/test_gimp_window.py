"""The dialogs in a real GIMP window, worked with the keyboard and the mouse."""

import numpy as np
import pytest
from PIL import Image

import grisaille
from tests import pictures
from tests.editors import gimp_documents as documents
from tests.editors.machine import wait_until
from tests.editors.remote import gimps_preview_box, open_in_gimp, search_in_gimp, show_in_gimp, start_gimp
from tests.pictures import GREEN, RED, levels_apart

PATCHES = pictures.patches(RED, GREEN, (40, 40, 200), size=100).repeat(2, axis=0)


@pytest.fixture(scope="module")
def gimp(gimp_machine, screen):
    started = start_gimp(gimp_machine, screen)
    yield started
    started.close()


def read(gimp, layer, like=PATCHES):
    return np.frombuffer(gimp.pixels(layer), "u1").reshape(like.shape)


def shown_patches(gimp, dialog):
    preview = gimp.screen.look(gimps_preview_box(dialog))
    return preview[len(preview) // 2, [preview.shape[1] * n // 6 for n in (1, 3, 5)]]


def wait_for_patches(gimp, dialog, expected):
    expected = np.atleast_3d(expected)[0, [50, 150, 250]]
    wait_until(lambda: levels_apart(shown_patches(gimp, dialog), expected) <= 1, 20)


def has_a_line(gimp, dialog):
    left, _, right, bottom = gimps_preview_box(dialog)
    return np.ptp(gimp.screen.look((left, bottom + 56, right, bottom + 74))) > 100


def press(gimp, keys, title="GIMP$"):
    gimp.screen.wait_for(title)
    gimp.screen.do("key", *keys.split())


def test_move_a_slider_see_the_preview_press_ok_undo_and_repeat(gimp):
    image, layer = open_in_gimp(gimp, PATCHES)
    dialog = search_in_gimp(gimp, "keeps colors apart", "^Grisaille: Auto$")
    default = grisaille.to_gray(PATCHES)
    wait_for_patches(gimp, dialog, default)
    preview = gimps_preview_box(dialog)
    gimp.screen.click(preview[2] + 60, preview[1] + 46)  # near the left end of the first slider
    wait_until(lambda: levels_apart(shown_patches(gimp, dialog), default[0, [50, 150, 250], None]) > 5)
    gimp.screen.look_when_still(dialog)
    previewed = shown_patches(gimp, dialog)

    def shown():
        return documents.canvas(gimp, image)[..., :3]

    confirm(gimp, "^Grisaille: Auto$")
    result = shown()
    assert levels_apart(result[0, [50, 150, 250]], previewed) <= 1
    assert np.array_equal(read(gimp, layer), PATCHES)
    canvas = gimp.screen.look_when_still()[300:500, 400:900]
    assert np.ptp(canvas, axis=2).mean() < 5

    press(gimp, "ctrl+z")
    wait_until(lambda: np.array_equal(shown(), PATCHES))
    press(gimp, "ctrl+f")  # Repeat Last
    wait_until(lambda: np.array_equal(shown(), result))
    wait_until(lambda: not gimp.machine.workers())
    gimp.screen.look_when_still()
    press(gimp, "ctrl+z")
    wait_until(lambda: len(gimp.layers(image)) == 1)

    dialog = search_in_gimp(gimp, "keeps colors apart", "^Grisaille: Auto$")
    wait_for_patches(gimp, dialog, result)  # the value is remembered
    press(gimp, "Escape", "^Grisaille: Auto$")
    wait_until(lambda: not gimp.machine.workers())
    assert np.array_equal(read(gimp, layer), PATCHES)
    assert not gimp.gimps_warnings_about_us()


@pytest.mark.parametrize("typed", ["0.2", "0,3"])
def test_a_number_may_be_typed_with_a_point_or_a_comma(gimp, typed):
    open_in_gimp(gimp, PATCHES)
    dialog = search_in_gimp(gimp, "keeps colors apart", "^Grisaille: Auto$")
    gimp.screen.look_when_still(dialog)
    press(gimp, "alt+t ctrl+a", "^Grisaille: Auto$")
    gimp.screen.do("type", typed + "\t")
    wait_for_patches(gimp, dialog, grisaille.to_gray(PATCHES, strength=float(typed.replace(",", "."))))
    press(gimp, "Escape", "^Grisaille: Auto$")
    gimp.screen.wait_until_gone("^Grisaille: Auto$")


def test_the_folder_dialog_stays_open_on_a_mistake_and_remembers_after_a_bad_file(gimp):
    given, title = gimp.machine.new_folder(), "^Convert a Folder to Gray$"
    Image.fromarray(PATCHES).save(given / "1.png")
    (given / "2.png").write_text("not a picture")
    result = given / "gray/1.png"
    open_in_gimp(gimp, PATCHES)
    search_in_gimp(gimp, "Convert a Folder", title)
    for key, text in (("i", given), ("u", given)):
        press(gimp, f"alt+{key}", title)
        gimp.screen.do("type", text)
    press(gimp, "alt+o", title)
    gimp.screen.look_when_still()
    press(gimp, "alt+u End", title)
    gimp.screen.do("type", "/gray")
    left, top, _, _ = gimp.screen.wait_for(title)
    gimp.screen.click(left + 300, top + 175)  # the Strength slider
    gimp.screen.do("key", "ctrl+a")
    gimp.screen.do("type", "0.2\t")
    for is_repeated in (False, True):
        if is_repeated:
            search_in_gimp(gimp, "Convert a Folder", title)
        press(gimp, "alt+o", title)
        wait_until(lambda: result.exists() and not gimp.machine.workers())
        assert levels_apart(Image.open(result), grisaille.to_gray(PATCHES, strength=0.2)) <= 1
        result.unlink()
        gimp.screen.look_when_still()
        if gimp.screen.windows("^GIMP Message$"):
            press(gimp, "Escape", "^GIMP Message$")


def test_an_edit_made_while_the_dialog_is_open_is_converted_too(gimp):
    image, layer = open_in_gimp(gimp, PATCHES)
    dialog = search_in_gimp(gimp, "Contrast Preserving", "^Grisaille: Contrast Preserving$")
    wait_for_patches(gimp, dialog, grisaille.to_gray(PATCHES, "contrast"))
    gimp.set_pixels(layer, PATCHES[:, ::-1].tobytes())
    confirm(gimp, "^Grisaille: Contrast Preserving$")
    assert np.array_equal(documents.canvas(gimp, image)[..., 0], grisaille.to_gray(PATCHES[:, ::-1], "contrast"))


def test_a_line_under_the_preview_tells_of_equal_colors_and_of_a_gray_layer(gimp):
    title = "^Grisaille: Contrast Preserving$"

    gimp.set_colors("red", "red")
    open_in_gimp(gimp, PATCHES)
    dialog = search_in_gimp(gimp, "Contrast Preserving", title)
    wait_for_patches(gimp, dialog, grisaille.to_gray(PATCHES, "contrast"))
    assert not has_a_line(gimp, dialog)
    press(gimp, "alt+f", title)
    wait_until(lambda: has_a_line(gimp, dialog))
    gimp.screen.look_when_still(dialog)
    assert has_a_line(gimp, dialog)
    press(gimp, "alt+f", title)
    wait_until(lambda: not has_a_line(gimp, dialog))
    press(gimp, "Escape", title)
    gimp.screen.wait_until_gone(title)

    open_in_gimp(gimp, PATCHES[..., [0, 0, 0]])
    dialog = search_in_gimp(gimp, "Contrast Preserving", title)
    wait_until(lambda: has_a_line(gimp, dialog))
    press(gimp, "Escape", title)
    gimp.screen.wait_until_gone(title)


def test_the_preview_flips_and_splits(gimp):
    open_in_gimp(gimp, PATCHES)
    dialog = search_in_gimp(gimp, "Decolorize", "^Grisaille: Decolorize$")
    gray = grisaille.to_gray(PATCHES, "decolorize")
    wait_for_patches(gimp, dialog, gray)
    left, top, right, bottom = gimps_preview_box(dialog)
    for across, expected in ((115, PATCHES), (210, grisaille.to_gray(PATCHES, strength=0)), (35, gray)):
        gimp.screen.click(left + across, bottom + 33)
        wait_for_patches(gimp, dialog, expected)
    gimp.screen.click(left + (right - left) / 3, top + 200)
    wait_for_patches(gimp, dialog, np.where(np.arange(300)[:, None] < 100, PATCHES, gray[..., None]))
    press(gimp, "Escape", "^Grisaille: Decolorize$")
    gimp.screen.wait_until_gone("^Grisaille: Decolorize$")


@pytest.mark.parametrize("new_layer", [False, True])
def test_one_undo_restores_several_deep_layers_exactly(gimp, new_layer):
    image = gimp.new_image(300, 200, "FLOAT_LINEAR")
    floats = np.random.default_rng(0).random((2, 200, 300, 4), np.float32)
    layers = [gimp.add_layer(image, pixels.tobytes(), 300, 200, "RGBA float") for pixels in floats]
    gimp.show(image)
    gimp.screen.look_when_still()
    gimp.select_rectangle(image, (20, 20, 200, 100), 10)

    def state():
        return [(described, gimp.pixels(described[0])) for described in gimp.layers(image)]

    before = state()
    gimp.run("grisaille-auto", image, layers, new_layer=new_layer)
    assert len([layer for layer in state() if layer not in before]) == 2
    press(gimp, "ctrl+z")
    wait_until(lambda: state() == before, 10)


def test_a_long_run_can_be_cancelled(gimp):
    photo = pictures.photo(size=(4000, 3000))
    _, layer = open_in_gimp(gimp, photo)
    dialog = search_in_gimp(gimp, "Color2Gray", "^Grisaille: Color2Gray$")
    gimp.screen.look_when_still(dialog)
    preview = gimps_preview_box(dialog)
    gimp.screen.click(preview[2] + 190, preview[1] + 154)  # far along the radius slider
    press(gimp, "alt+o", "^Grisaille: Color2Gray$")
    gimp.screen.wait_until_gone("^Grisaille: Color2Gray$")
    _, _, right, bottom = gimp.screen.wait_for("GIMP$")
    status_bar = (300, bottom - 36, right - 200, bottom)
    first = gimp.screen.look(status_bar)
    wait_until(lambda: not np.array_equal(gimp.screen.look(status_bar), first))
    assert gimp.machine.workers()
    gimp.screen.click(right - 280, bottom - 18)
    wait_until(lambda: not gimp.machine.workers(), 10)
    assert np.array_equal(read(gimp, layer, photo), photo)


def test_a_click_in_compare_opens_that_methods_dialog(gimp):
    open_in_gimp(gimp, PATCHES)
    search_in_gimp(gimp, "Compare Gray Filters", "^Compare Gray Filters$")
    wait_until(lambda: (box := gimp.screen.wait_for("^Compare Gray Filters$"))[2] - box[0] > 800)
    gimp.screen.look_when_still()
    left, top, right, bottom = gimp.screen.wait_for("^Compare Gray Filters$")
    gimp.screen.click(left + 7 / 8 * (right - left), top + 0.6 * (bottom - top))
    dialog = gimp.screen.wait_for("^Grisaille: Adaptive Gradient$")
    wait_for_patches(gimp, dialog, grisaille.to_gray(PATCHES, "adaptive"))
    press(gimp, "Escape", "^Grisaille: Adaptive Gradient$")
    wait_until(lambda: not gimp.machine.workers())


def cancel(gimp, title):
    press(gimp, "Escape", title)
    gimp.screen.wait_until_gone(title)
    wait_until(lambda: not gimp.machine.workers())


def confirm(gimp, title):
    press(gimp, "alt+o", title)
    gimp.screen.wait_until_gone(title)
    wait_until(lambda: not gimp.machine.workers())


def patches_on_layers(gimp):
    image = gimp.new_image(300, 200)
    parts = np.split(PATCHES, 3, axis=1)
    return image, [documents.add(gimp, image, part, f"Patch {n}", (100 * n, 0)) for n, part in enumerate(parts)]


def test_a_layered_document_opens_on_whole_picture_each_time_and_previewing_leaves_no_trace(gimp):
    title, gray = "^Grisaille: Decolorize$", grisaille.to_gray(PATCHES, "decolorize")
    image, layers = patches_on_layers(gimp)
    gimp.select_layers(image, layers[:2])
    show_in_gimp(gimp, image)
    before, images = gimp.outline(image), gimp.count_images()
    two = grisaille.to_gray(PATCHES[:, :200], "decolorize")[0, [50, 150]]
    assert levels_apart(two, gray[0, [50, 150]]) > 3, "the sample must tell the two apart"

    for leave in (cancel, confirm):
        dialog = search_in_gimp(gimp, "Decolorize", title)
        wait_for_patches(gimp, dialog, gray)
        assert not has_a_line(gimp, dialog)
        press(gimp, "alt+y", title)
        wait_until(lambda: levels_apart(shown_patches(gimp, dialog)[:2, 0], two) <= 1)  # noqa: B023
        assert has_a_line(gimp, dialog)
        assert (gimp.outline(image), gimp.is_dirty(image)) == (before, False)
        leave(gimp, title)
        wait_until(lambda: gimp.count_images() == images)
    after = documents.canvas(gimp, image)[0, [50, 150, 250], :3]
    assert levels_apart(after, [[two[0]] * 3, [two[1]] * 3, PATCHES[0, 250]]) <= 1
    gimp.screen.look_when_still()
    press(gimp, "ctrl+z")
    wait_until(lambda: gimp.outline(image) == before)

    wait_for_patches(gimp, search_in_gimp(gimp, "Decolorize", title), gray)
    gimp.set_pixels(layers[0], bytes([250, 250, 0]) * 100 * 200)  # while the dialog is open
    edited = documents.canvas(gimp, image)
    confirm(gimp, title)
    assert len(gimp.layers(image)) == 4
    assert levels_apart(documents.canvas(gimp, image)[..., 0], grisaille.to_gray(edited, "decolorize")) <= 1
    assert not gimp.gimps_warnings_about_us()


def test_with_a_mask_selected_only_whole_picture_is_offered(gimp):
    image, layer = open_in_gimp(gimp, PATCHES)
    gimp.edit_mask(gimp.add_mask(layer))
    gray = grisaille.to_gray(PATCHES, "decolorize")
    wait_for_patches(gimp, search_in_gimp(gimp, "Decolorize", "^Grisaille: Decolorize$"), gray)
    press(gimp, "alt+y", "^Grisaille: Decolorize$")
    confirm(gimp, "^Grisaille: Decolorize$")
    assert [name for _, name, _ in gimp.layers(image)] == ["Whole picture (Decolorize)", "Picture"]
    assert levels_apart(documents.canvas(gimp, image)[..., 0], gray) <= 1


def test_a_locked_indexed_layer_is_announced_and_gets_a_new_layer(gimp):
    image, layer = open_in_gimp(gimp, PATCHES)
    gimp.make_indexed(image)
    gimp.lock(layer)
    gray = grisaille.to_gray(PATCHES, "adaptive")
    dialog = search_in_gimp(gimp, "Adaptive Gradient", "^Grisaille: Adaptive Gradient$")
    wait_for_patches(gimp, dialog, gray)
    assert has_a_line(gimp, dialog)
    confirm(gimp, "^Grisaille: Adaptive Gradient$")
    assert [name for _, name, _ in gimp.layers(image)] == ["Picture (Adaptive Gradient)", "Picture"]
    assert levels_apart(documents.canvas(gimp, image)[..., 0], gray) <= 1


@pytest.mark.parametrize("words", ["Grisaille", "black and white"])
def test_gimps_search_finds_the_filters(gimp, words):
    open_in_gimp(gimp, PATCHES)
    search_in_gimp(gimp, f"{words} punchy", "^Grisaille: Decolorize$")  # every word has to match
    cancel(gimp, "^Grisaille: Decolorize$")
