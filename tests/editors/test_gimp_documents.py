"""Layered documents in a real GIMP: what the canvas shows after a filter, and after one undo."""

from contextlib import contextmanager

import numpy as np
import pytest
from PIL import Image

import grisaille
from grisaille.color.lab import lightness_of_gray
from tests import pictures
from tests.editors import gimp_documents as documents
from tests.editors.gimp_documents import add, canvas, disc, flat, poster, with_everything
from tests.editors.machine import wait_until
from tests.editors.remote import show_in_gimp, start_gimp
from tests.pictures import GREEN, RED, levels_apart

SPOTS = ([10, 120, 120, 300], [10, 140, 460, 100])  # the poster's background, disc, square and text


@pytest.fixture(scope="module")
def gimp(gimp_machine, screen):
    started = start_gimp(gimp_machine, screen)
    yield started
    started.close()


def exported(gimp, image):
    path = gimp.machine.new_folder() / "export.png"
    assert gimp.save(image, str(path))
    with Image.open(path) as file:
        return np.asarray(file.convert("RGBA"))


@contextmanager
def undone_in_one_step(gimp, image):
    """Gives the canvas before. At the end, one undo must bring back that, the export, and every layer."""
    display = show_in_gimp(gimp, image)
    before, layers, export = canvas(gimp, image), gimp.outline(image), exported(gimp, image)
    images = gimp.count_images()
    yield before
    assert gimp.outline(image) != layers
    assert gimp.count_images() == images
    gimp.screen.wait_for("GIMP$")
    gimp.screen.do("key", "ctrl+z")
    wait_until(lambda: gimp.outline(image) == layers, 10)
    assert np.array_equal(canvas(gimp, image), before)
    assert np.array_equal(exported(gimp, image), export)
    gimp.hide(display)


def lightness_apart(shown, gray):
    return np.abs(lightness_of_gray(np.float32(shown[..., 0] / 255)) - lightness_of_gray(np.float32(gray / 255)))


def assert_is_gray_of(after, before, method="auto"):
    shows = before[..., 3] > 0
    assert np.array_equal(after[..., 3], before[..., 3])
    assert np.ptp(after[shows][:, :3], axis=1).max() == 0
    assert lightness_apart(after, grisaille.to_gray(before, method))[shows].max() <= 1


def has_color(shown):
    return np.ptp(shown[shown[..., 3] > 0][:, :3], axis=1).max() > 0


@pytest.mark.parametrize("method", ["auto", "apparent", "adaptive"])
def test_whole_picture_is_the_gray_of_the_canvas_on_one_new_layer(gimp, method):
    document = with_everything(gimp)
    with undone_in_one_step(gimp, document.image) as before:
        layers = gimp.outline(document.image)
        gimp.run(f"grisaille-{method}", document.image, [document.red], scope="picture")
        assert_is_gray_of(canvas(gimp, document.image), before, method)
        assert_is_gray_of(exported(gimp, document.image), before, method)
        assert gimp.outline(document.image)[1:] == layers


@pytest.mark.parametrize(
    ("precision", "is_wide_gamut"), [("U16_NON_LINEAR", True), ("HALF_LINEAR", False), ("FLOAT_LINEAR", False)]
)
def test_whole_picture_of_a_deep_document(gimp, precision, is_wide_gamut):
    document = with_everything(gimp, precision=precision, is_wide_gamut=is_wide_gamut)
    before = np.frombuffer(gimp.canvas(document.image, "R'G'B' float"), "f4").reshape(documents.HEIGHT, -1, 3)
    gimp.run("grisaille-decolorize", document.image, [document.mask], scope="picture")
    after = canvas(gimp, document.image)
    assert not has_color(after)
    assert lightness_apart(after, 255 * grisaille.to_gray(before, "decolorize")).max() <= 1


def test_no_color_shows_through_a_translucent_picture(gimp):
    document = with_everything(gimp)
    gimp.set_visible(document.background, False)
    gimp.blend(document.shapes, opacity=60)
    with undone_in_one_step(gimp, document.image) as before:
        assert len(np.unique(before[..., 3])) > 100
        gimp.run("grisaille-auto", document.image, [], scope="picture")
        assert_is_gray_of(canvas(gimp, document.image), before)
        assert_is_gray_of(exported(gimp, document.image), before)


def test_whole_picture_covers_only_the_selection(gimp):
    document = with_everything(gimp)
    selection = np.frombuffer(gimp.select_rectangle(document.image, (100, 80, 350, 220)), "u1").reshape(400, 600)
    with undone_in_one_step(gimp, document.image) as before:
        gimp.run("grisaille-auto", document.image, [document.shade], scope="picture")
        after, is_inside = canvas(gimp, document.image), selection > 0
        assert np.array_equal(after[~is_inside], before[~is_inside])
        assert not has_color(after[is_inside])
        gray = grisaille.to_gray(pictures.with_alpha(before[..., :3], selection))
        assert lightness_apart(after, gray)[is_inside].max() <= 1


def test_whole_picture_takes_in_a_floating_selection(gimp):
    document = poster(gimp)
    gimp.select_rectangle(document.image, (400, 60, 100, 100))
    floating = gimp.float_selection(document.blue, (30, 30))
    with undone_in_one_step(gimp, document.image) as before:
        gimp.run("grisaille-auto", document.image, [floating], scope="picture")
        assert_is_gray_of(canvas(gimp, document.image), before)


def test_a_floating_selection_is_converted_in_place(gimp):
    image = gimp.new_image(48, 24)
    layer = add(gimp, image, pictures.patches(RED, GREEN), "Patches")
    gimp.select_rectangle(image, (12, 0, 24, 24))
    floating = gimp.float_selection(layer, (0, 0))
    with undone_in_one_step(gimp, image) as before:
        gimp.run("grisaille-auto", image, [floating], scope="layers")
        after = canvas(gimp, image)
        assert_is_gray_of(after[:, 12:36], before[:, 12:36])
        assert np.array_equal(after[:, :12], before[:, :12])


def test_whole_picture_leaves_out_a_channels_tint(gimp):
    document = poster(gimp)
    before, channel = canvas(gimp, document.image), gimp.add_visible_channel(document.image)
    gimp.run("grisaille-auto", document.image, [channel], scope="picture")
    gimp.set_visible(channel, False)
    assert_is_gray_of(canvas(gimp, document.image), before)


@pytest.mark.parametrize("new_layer", [False, True])
def test_selected_layers_share_the_mapping_of_how_they_look_together(gimp, new_layer):
    document = poster(gimp)
    selected = [document.text, document.shapes, document.red, document.background]
    with undone_in_one_step(gimp, document.image) as before:
        gimp.run("grisaille-auto", document.image, selected, scope="layers", new_layer=new_layer)
        after = canvas(gimp, document.image)
        assert not has_color(after)
        assert len(np.unique(before[SPOTS], axis=0)) == 4
        assert levels_apart(after[SPOTS][:, 0], grisaille.to_gray(before)[SPOTS]) <= 1
        assert np.abs(after[SPOTS][1:, 0] - int(after[SPOTS][0, 0])).min() > 20
        in_group = [layer["name"] for layer in gimp.outline(document.image) if layer["parent"] == "Shapes"]
        expected = ["Blue square (Auto)", "Blue square", "Red disc (Auto)", "Red disc"]
        assert in_group == (expected if new_layer else expected[1::2])


def test_every_kind_of_layer_stays_a_layer_and_turns_gray(gimp):
    document = with_everything(gimp)
    with undone_in_one_step(gimp, document.image):
        names = [layer["name"] for layer in gimp.outline(document.image)]
        gimp.run("grisaille-auto", document.image, [one[0] for one in gimp.layers(document.image)], scope="layers")
        assert not has_color(canvas(gimp, document.image))
        assert [layer["name"] for layer in gimp.outline(document.image)] == names


@pytest.mark.parametrize("scope", ["layer", "layers"])
def test_a_group_is_entered_and_fitted_without_the_other_layers(gimp, scope):
    document = poster(gimp)
    for other in (document.background, document.text):
        gimp.set_visible(other, False)
    alone = grisaille.to_gray(canvas(gimp, document.image))
    for other in (document.background, document.text):
        gimp.set_visible(other, True)
    before = canvas(gimp, document.image)
    gimp.run("grisaille-auto", document.image, [document.shapes], scope=scope)
    after = canvas(gimp, document.image)[SPOTS]
    assert levels_apart(after[1:3, :3], alone[SPOTS][1:3, None]) <= 1
    assert levels_apart(alone[SPOTS][1:3], grisaille.to_gray(before)[SPOTS][1:3]) > 3, "the sample must tell them apart"
    assert np.array_equal(after[[0, 3]], before[SPOTS][[0, 3]])


@pytest.mark.parametrize("new_layer", [False, True])
@pytest.mark.parametrize(("scope", "is_on_group"), [("layer", False), ("layers", False), ("layers", True)])
def test_a_live_filter_is_converted_and_colors_nothing_afterwards(gimp, scope, is_on_group, new_layer):
    image = gimp.new_image(300, 200)
    layer = add(gimp, image, pictures.photo(size=(300, 200)), "Photo")
    filtered = gimp.add_group(image, layer) if is_on_group else layer
    gimp.add_live_filter(filtered, "gegl:sepia")
    with undone_in_one_step(gimp, image) as before:
        gimp.run("grisaille-auto", image, [filtered], scope=scope, new_layer=new_layer)
        assert_is_gray_of(canvas(gimp, image), before)


@pytest.mark.parametrize("new_layer", [False, True])
def test_a_live_filter_that_reaches_past_its_layer(gimp, new_layer):
    image = gimp.new_image(300, 300)
    layer = add(gimp, image, disc(RED), "Disc", (50, 50))
    gimp.add_live_filter(layer, "gegl:dropshadow")
    with undone_in_one_step(gimp, image) as before:
        gimp.run("grisaille-auto", image, [layer], new_layer=new_layer)
        assert_is_gray_of(canvas(gimp, image), before)


@pytest.mark.parametrize("cause", ["alpha", "opacity", "multiply", "mask"])
def test_a_new_layer_looks_as_converting_in_place_does(gimp, cause):
    shown = []
    for new_layer in (False, True):
        image = gimp.new_image(160, 160)
        add(gimp, image, flat((200, 200, 200), 160, 160), "Paper")
        layer = add(gimp, image, flat((*RED, 128) if cause == "alpha" else RED, 160, 160), "Paint")
        gimp.blend(layer, "MULTIPLY" if cause == "multiply" else "NORMAL", 50 if cause == "opacity" else 100)
        if cause == "mask":
            gimp.add_mask(layer, bytes([128]) * 160 * 160)
        gimp.run("grisaille-auto", image, [layer], new_layer=new_layer)
        shown.append(canvas(gimp, image))
    assert not has_color(shown[0])
    assert np.array_equal(*shown)


def test_a_layer_in_a_locked_group_can_get_a_new_one(gimp):
    image = gimp.new_image(48, 24)
    layer = add(gimp, image, pictures.patches(RED, GREEN), "Patches")
    gimp.lock(gimp.add_group(image, layer))
    before = canvas(gimp, image)
    gimp.run("grisaille-auto", image, [layer], new_layer=True)
    assert_is_gray_of(canvas(gimp, image), before)
    assert [(one["parent"], one["is_visible"]) for one in gimp.outline(image)[1:]] == [("Group", True)] * 2


@pytest.mark.parametrize(("scope", "new_layer"), [("picture", False), ("layers", False), ("layer", True)])
def test_an_indexed_image_becomes_rgb_in_the_same_step(gimp, scope, new_layer):
    image = gimp.new_image(56, 40)
    layer = add(gimp, image, pictures.colorful(), "Picture")
    gimp.make_indexed(image)
    with undone_in_one_step(gimp, image) as before:
        gimp.run("grisaille-auto", image, [layer], scope=scope, new_layer=new_layer)
        assert_is_gray_of(canvas(gimp, image), before)


def test_compare_takes_a_scope(gimp):
    document = poster(gimp)
    colors = {}
    for scope in ("layer", "picture"):
        sheet = canvas(gimp, gimp.run("grisaille-compare", document.image, [document.background], scope=scope))
        colors[scope] = [(sheet[..., :3] == color).all(axis=2).any() for color in (GREEN, RED)]
    assert colors == {"layer": [True, False], "picture": [True, True]}


@pytest.mark.parametrize("scope", ["picture", "layers"])
@pytest.mark.parametrize(
    ("precision", "is_wide_gamut"), [("U8_NON_LINEAR", False), ("U16_LINEAR", True), ("FLOAT_LINEAR", False)]
)
def test_a_new_layer_of_many_strips_is_whole_and_counts_as_untouched(gimp, scope, precision, is_wide_gamut):
    image = gimp.new_image(2101, 530, precision, is_wide_gamut)
    layer = add(gimp, image, pictures.photo(size=(2101, 530)), "Photo")
    before = canvas(gimp, image)
    gimp.run("grisaille-decolorize", image, [layer], scope=scope, new_layer=True)
    assert lightness_apart(canvas(gimp, image), grisaille.to_gray(before[..., :3], "decolorize")).max() < 1.5
    gimp.run("grisaille-update", image, [gimp.layers(image)[0][0]])
    assert len(gimp.layers(image)) == 2, "a painted layer would have been kept as a third"


def test_the_gray_copy_of_a_text_stays_gray_when_the_image_gets_another_precision(gimp):
    image = gimp.new_image(300, 200)
    text = gimp.add_text(image, "HELLO", "#d26a00", 60, (20, 40))
    gimp.run("grisaille-auto", image, [text], scope="layers", new_layer=True)
    gimp.convert_precision(image, "U16_NON_LINEAR")  # which draws every unchanged text anew
    after = canvas(gimp, image)
    assert after[..., 3].max() == 255
    assert not has_color(after)
