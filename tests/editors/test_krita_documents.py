"""Layered, deep and animated documents in a real Krita, judged by what the canvas shows."""

import numpy as np
import pytest
from PIL import Image

import grisaille
from grisaille.color import lab, srgb
from grisaille.numerics.arrays import from_unit, to_unit
from grisaille.numerics.resize import resized_bytes
from tests import pictures
from tests.editors import animated_kra
from tests.editors.machine import wait_until
from tests.editors.remote import open_in_krita
from tests.editors.test_krita_scripting import LINEAR, SRGB, add
from tests.editors.test_krita_window import DIALOG, DOCKER, press_ok, preview, wait_for_preview
from tests.pictures import GREEN, RED, levels_apart, patches

WIDTH, HEIGHT = 160, 100
BLUE, ORANGE = (72, 120, 240), (200, 110, 0)
RAMP = np.tile(np.linspace(0, 255, WIDTH).astype(np.uint8), (HEIGHT, 1))
TEXT = """<svg xmlns="http://www.w3.org/2000/svg" width="160pt" height="100pt" viewBox="0 0 160 100">
<text x="8" y="88" font-size="36" font-family="DejaVu Sans" font-weight="bold" fill="#ff8000">Text</text></svg>"""


def without_hidden_color(pixels):
    """Krita leaves any color at all where its picture is fully transparent."""
    return pixels * (pixels[..., 3:] > 0)


def canvas(krita):
    (width, height), pixels = krita.canvas()
    return without_hidden_color(np.frombuffer(pixels, "f4").reshape(height, width, 4))


def exported(krita):
    path = krita.machine.new_folder() / "export.png"
    krita.export(str(path))
    return without_hidden_color(np.asarray(Image.open(path).convert("RGBA")))


def assert_shows(shown, gray, before):
    """Within 1 L*, neutral, and as transparent as before."""
    visible = before[..., 3] > 0
    assert np.abs(lab.lightness(shown) - lab.lightness_of_gray(gray))[visible].max() <= 1
    assert np.ptp(shown[..., :3], axis=2)[visible].max() < 0.001
    assert np.array_equal(shown[..., 3], before[..., 3])


def like_stored(shown):
    """An 8-bit canvas as the library would get it from a file."""
    return from_unit(shown, np.uint8)


def new_document(krita, space=("RGBA", "U8", SRGB), background=None):
    krita.new_document(WIDTH, HEIGHT, space, is_shown=True)
    wait_until(krita.active_name)
    if background:
        add(krita, np.full((HEIGHT, WIDTH, 3), background), name="Paper")
    krita.call_node("Background", "setVisible", False)


def build_artwork(krita, **options):
    new_document(krita, **options)
    krita.add_node("Group", "grouplayer")
    add(krita, pictures.colorful(70, 100), corner=(10, 5), name="Photo", parent="Group")
    krita.add_node("Negative", "filtermask", "invert", "Photo")
    add(krita, patches(BLUE, size=60), corner=(70, 20), name="Shade", parent="Group")
    krita.call_node("Shade", "setBlendingMode", "multiply")
    krita.add_node("Words", "vectorlayer", TEXT)
    add(krita, patches(RED, RED, RED, size=30), corner=(60, 0), name="Wash")
    krita.add_node("Fade", "transparencymask", RAMP.tobytes(), "Wash")
    krita.screen.look_when_still(krita.canvas_box(), 0.5)  # text is drawn a moment later


def build_shapes(krita):
    """Four colors of one lightness, each on its own layer."""
    new_document(krita, background=GREEN)
    krita.add_node("Shapes", "grouplayer")
    add(krita, patches(RED, size=40), corner=(10, 10), name="Red", parent="Shapes")
    add(krita, patches(BLUE, size=40), corner=(60, 10), name="Blue", parent="Shapes")
    add(krita, patches(ORANGE, size=40), corner=(110, 50), name="Orange")


def select_layers(krita, *names):
    wait_until(lambda: krita.select_layers(*names), pause=0.2)


@pytest.mark.parametrize("background", [GREEN, None], ids=["opaque", "transparent"])
@pytest.mark.parametrize("space", [("RGBA", "U8", SRGB), ("RGBA", "U16", LINEAR)], ids=["8", "16"])
def test_whole_picture_shows_the_gray_of_the_canvas_and_one_undo_takes_it_back(krita, space, background):
    build_artwork(krita, space=space, background=background)
    before, tree, export = canvas(krita), krita.tree(), exported(krita)
    assert (np.abs(before[..., :3] - (1, 0.5, 0)).max(axis=2) < 0.01).sum() > 300  # the text
    krita.trigger("grisaille_decolorize")
    krita.press(DIALOG, "Reset")
    assert krita.widget(DIALOG, "scope", "value") == "picture"
    press_ok(krita)
    assert krita.tree() == [*tree, ("Gray (Decolorize)", "paintlayer", True)]
    assert_shows(canvas(krita), grisaille.to_gray(before, "decolorize"), before)
    krita.trigger("edit_undo")
    assert krita.tree() == tree
    assert np.array_equal(canvas(krita), before)
    assert np.array_equal(exported(krita), export)


def test_whole_picture_covers_only_the_selection(krita):
    build_artwork(krita, background=GREEN)
    before, chosen = canvas(krita), RAMP > 100
    krita.select((chosen * np.uint8(255)).tobytes(), (0, 0, WIDTH, HEIGHT))
    krita.apply(None, scope="picture")
    after = canvas(krita)
    assert np.array_equal(after[~chosen], before[~chosen])
    gray = grisaille.to_gray(pictures.with_alpha(like_stored(before)[..., :3], 255 * chosen))
    assert_shows(after[chosen][None], gray[chosen][None], before[chosen][None])


@pytest.mark.parametrize("replace", [False, True])
def test_selected_layers_get_the_grays_of_the_flattened_picture(krita, replace):
    build_shapes(krita)
    before, tree = canvas(krita), krita.tree()
    gray = grisaille.to_gray(like_stored(before))
    select_layers(krita, "Paper", "Shapes", "Orange")
    krita.trigger("grisaille_auto")
    krita.press(DIALOG, "Reset")
    krita.widget(DIALOG, "scope", "set_value", "layers")
    krita.widget(DIALOG, "replace", "set_value", replace)
    wait_for_preview(krita, gray)
    press_ok(krita)
    after = canvas(krita)
    assert_shows(after, gray, before)
    assert np.diff(np.unique(lab.lightness(after).round())).min() >= 8
    assert len(krita.tree()) == len(tree) + 4 * (not replace)
    krita.trigger("edit_undo")
    assert (krita.tree(), levels_apart(canvas(krita), before)) == (tree, 0)
    krita.trigger("edit_redo")
    assert np.array_equal(canvas(krita), after)


def test_text_that_was_just_added_is_converted_with_the_other_layers(krita):
    build_shapes(krita)
    krita.add_node("Words", "vectorlayer", TEXT)
    names = krita.apply(["Paper", "Words"], scope="layers", replace=True)
    assert names == ["Paper", "Words"]
    below_shapes = canvas(krita)[55:, :105]
    assert np.ptp(below_shapes[..., :3], axis=2).max() < 0.001
    assert (np.abs(lab.lightness(below_shapes) - lab.lightness(below_shapes[-1:, :1])) > 12).sum() > 300


@pytest.mark.parametrize("scope", ["layer", "layers"])
@pytest.mark.parametrize("replace", [False, True])
def test_a_filter_mask_is_converted_with_its_layer(krita, scope, replace):
    new_document(krita)
    add(krita, pictures.colorful(HEIGHT, WIDTH))
    krita.add_node("Negative", "filtermask", "invert", "Picture")
    krita.add_node("Fade", "transparencymask", np.maximum(RAMP, 40).tobytes(), "Picture")
    before = canvas(krita)
    krita.apply("Picture", "apparent", k1=0, k2=0, scope=scope, replace=replace)
    assert_shows(canvas(krita), grisaille.to_gray(before, "apparent", k1=0, k2=0), before)
    assert krita.tree()[-2:] == [("Negative", "filtermask", False), ("Fade", "transparencymask", True)]
    krita.trigger("edit_undo")
    assert np.array_equal(canvas(krita), before)


def test_the_dialog_says_what_will_differ_and_offers_nothing_that_it_would_refuse(krita):
    build_artwork(krita, background=GREEN)
    select_layers(krita, "Group", "Words")
    krita.forget("auto")
    krita.trigger("grisaille_auto")
    assert (krita.widget(DIALOG, "remark", "text"), krita.is_open("replace")) == ("", False)
    krita.widget(DIALOG, "scope", "set_value", "layers")
    remarks = krita.widget(DIALOG, "remark", "text")
    assert remarks == "Other layers keep their color. The canvas can differ from the preview, because of “Shade”."
    krita.widget(DIALOG, "replace", "set_value", True)
    assert krita.widget(DIALOG, "remark", "text") == f"{remarks} “Photo” and “Words” will be plain pixels."
    krita.press(DIALOG, "Cancel")

    krita.call_node("Shade", "setLocked", True)
    krita.trigger("grisaille_auto")
    krita.widget(DIALOG, "scope", "set_value", "layers")
    assert "“Shade” is locked" in krita.widget(DIALOG, "replace", "toolTip")
    assert not krita.widget(DIALOG, "replace", "isEnabled")
    krita.press(DIALOG, "Cancel")

    select_layers(krita, "Fade")
    krita.trigger("grisaille_auto")
    assert [krita.is_offered(DIALOG, "scope", index) for index in (0, 1)] == [True, False]


def test_one_plain_layer_is_converted_as_a_layer(krita):
    krita.new_document(WIDTH, HEIGHT, is_shown=True)
    wait_until(krita.active_name)
    krita.call_node("Background", "setPixelData", bytes([0, 0, 255, 255]) * 100, 0, 0, 10, 10)
    krita.trigger("grisaille_auto")
    assert krita.widget(DIALOG, "scope", "value") == "layers"


def test_the_docker_converts_the_picture_or_every_selected_layer(krita):
    build_shapes(krita)
    krita.call_node("Orange", "setBlendingMode", "multiply")
    before = canvas(krita)
    select_layers(krita, "Red", "Blue", "Orange")
    krita.show_docker(True)
    preview(krita, DOCKER)
    krita.open_converter()
    krita.widget(DOCKER, "method", "set_value", "auto")
    krita.widget(DOCKER, "reset", "click")
    krita.widget(DOCKER, "apply", "click")
    wait_until(lambda: krita.names()[-1] == "Gray (Auto)")
    assert_shows(canvas(krita), grisaille.to_gray(like_stored(before)), before)
    krita.trigger("edit_undo")

    select_layers(krita, "Red", "Blue", "Orange")
    krita.widget(DOCKER, "scope", "set_value", "layers")
    wait_until(lambda: "only the selected layers" in krita.widget(DOCKER, "remark", "text"))
    krita.widget(DOCKER, "apply", "click")
    wait_until(lambda: krita.names()[-1] == "Orange (Auto)")
    krita.show_docker(False)
    assert [name for name, _, _ in krita.tree("Shapes")] == ["Red", "Red (Auto)", "Blue", "Blue (Auto)"]


def test_a_multiply_layer_is_not_doubled_and_stays_as_it_was_outside_the_selection(krita):
    new_document(krita, background=(230, 230, 230))
    add(krita, np.full((HEIGHT, WIDTH, 3), ORANGE), name="Shade")
    krita.call_node("Shade", "setBlendingMode", "multiply")
    before, chosen = canvas(krita), RAMP > 100
    krita.select((chosen * np.uint8(255)).tobytes(), (0, 0, WIDTH, HEIGHT))
    krita.apply("Shade", strength=0, scope="layers")
    after = canvas(krita)
    assert np.array_equal(after[~chosen], before[~chosen])
    assert_shows(after[chosen][None], grisaille.to_gray(before, strength=0)[chosen][None], before[chosen][None])
    krita.show_undo_history(True)
    krita.screen.wait_for("^Undo History")
    krita.screen.do("key", "Up")
    wait_until(lambda: krita.tree()[-1] == ("Shade", "paintlayer", True))
    krita.show_undo_history(False)
    assert np.array_equal(canvas(krita), before)


def test_undo_leaves_no_gray_under_a_masked_layer(krita):
    new_document(krita)
    add(krita, pictures.colorful(HEIGHT, WIDTH))
    add(krita, patches(BLUE), name="Above")
    spot = np.zeros((HEIGHT, WIDTH), np.uint8)
    spot[:10, :10] = 255
    krita.add_node("Spot", "transparencymask", spot.tobytes(), "Above")
    before, export = canvas(krita), exported(krita)
    krita.apply("Picture")
    assert levels_apart(canvas(krita), before) > 0.2
    krita.trigger("edit_undo")
    assert np.array_equal(canvas(krita), before)
    assert np.array_equal(exported(krita), export)


def test_clones_of_a_replaced_layer_stay_clones_and_turn_gray(krita):
    new_document(krita)
    add(krita, patches(RED, GREEN, size=20))
    for name, source, down in (("Clone", "Picture", 30), ("Second", "Clone", 25)):
        krita.add_node(name, "clonelayer", source)
        krita.call_node(name, "move", 0, down)
    krita.add_node("Fade", "transparencymask", np.maximum(RAMP, 100).tobytes(), "Second")
    krita.call_node("Second", "setOpacity", 200)
    before, tree = canvas(krita), krita.tree()
    assert before[60, 5, 3] > 0
    krita.apply("Picture", replace=True)
    assert krita.tree() == tree
    assert_shows(canvas(krita), grisaille.fit([patches(RED, GREEN, size=20)]).apply(before), before)
    krita.call_node("Picture", "setPixelData", bytes([0, 255, 255, 255]), 5, 5, 1, 1)
    assert canvas(krita)[35, 5] == pytest.approx((1, 1, 0, 1), abs=0.001)
    krita.trigger("edit_undo")
    assert (krita.tree(), levels_apart(canvas(krita), before)) == (tree, 0)


def build_animation(krita):
    """A red ball on green. A blue shape enters at frame 4."""
    empty = np.zeros((HEIGHT, WIDTH, 4), np.uint8)

    def shape(color, left):
        frame = empty.copy()
        frame[30:70, left : left + 36] = (*color, 255)
        return frame

    layers = {
        "Paper": np.full_like(empty, (*GREEN, 255)),
        "Ball": {0: shape(RED, 0), 3: shape(RED, 40), 6: shape(RED, 80)},
        "Guest": {0: empty, 4: shape(BLUE, 120)},
    }
    animated_kra.show(krita, layers)


def film(krita):
    frames = []
    for number in range(8):
        krita.go_to_frame(number)
        wait_until(lambda number=number: krita.current_frame() == number)
        frames.append(canvas(krita))
    return np.array(frames)


def test_a_fade_stays_even_over_all_frames(krita):
    paper, bird = np.full((HEIGHT, WIDTH, 4), (*GREEN, 255), np.uint8), np.zeros((8, HEIGHT, WIDTH, 4), np.uint8)
    paper[:20] = (*RED, 255)
    bird[:, 30:70, 40:100] = np.linspace((*BLUE, 255), (*BLUE, 45), 8)[:, None, None]
    animated_kra.show(krita, {"Paper": paper, "Bird": dict(enumerate(bird))})
    krita.apply(["Bird"], scope="picture", frames="all")
    fade = lab.lightness(film(krita)[:, 50, 70])
    assert np.abs(fade - np.linspace(fade[0], fade[-1], 8)).max() <= 2.5


@pytest.mark.parametrize("scope", ["picture", "layers"])
def test_all_frames_get_one_mapping_and_keep_their_timing(krita, scope):
    build_animation(krita)
    before = film(krita)
    krita.go_to_frame(0)
    names = krita.apply(["Paper", "Ball", "Guest"], scope=scope, frames="all", replace=scope == "layers")
    if scope == "picture":
        assert krita.keyframes(names) == [0, 3, 4, 6]
    else:
        assert [krita.keyframes(name) for name in names] == [[], [0, 3, 6], [0, 4]]
    mapping = grisaille.fit(like_stored(before[[0, 3, 4, 6]]))
    for shown, earlier in zip(film(krita), before):
        assert_shows(shown, mapping.apply(earlier), earlier)
    assert np.diff(np.unique(lab.lightness(shown).round())).min() >= 8


def test_the_whole_picture_of_one_frame_hides_no_other(krita):
    build_animation(krita)
    before = film(krita)
    krita.go_to_frame(5)
    krita.trigger("grisaille_auto")
    krita.press(DIALOG, "Reset")
    assert (krita.is_open("frames"), krita.widget(DIALOG, "frames", "value")) == (True, "all")
    krita.widget(DIALOG, "frames", "set_value", "current")
    press_ok(krita)
    after = film(krita)
    assert [np.array_equal(*pair) for pair in zip(after, before)] == [number not in (4, 5) for number in range(8)]
    assert_shows(after[5], grisaille.to_gray(like_stored(before[5])), before[5])


def test_repeat_applies_the_last_filter_without_its_dialog(krita):
    build_shapes(krita)
    krita.forget("last")
    krita.trigger("grisaille_repeat")
    assert krita.message_box().startswith("No gray filter has been applied")
    krita.close_document()
    build_shapes(krita)
    krita.trigger("grisaille_color2gray")
    krita.press(DIALOG, "Reset")
    krita.widget(DIALOG, "theta", "set_value", 200)
    press_ok(krita)
    expected = canvas(krita)
    krita.trigger("edit_undo")
    krita.trigger("grisaille_repeat")
    assert not krita.is_open(DIALOG)
    wait_until(lambda: not krita.is_open("grisaille_progress"))
    assert np.array_equal(canvas(krita), expected)


def test_the_preview_fills_the_dialog_zooms_and_pans(krita):
    photo, screen = pictures.photo(size=(2400, 1600)), krita.screen
    result = grisaille.to_gray(photo, "adaptive")
    open_in_krita(krita, photo)
    krita.trigger("grisaille_adaptive")
    krita.press(DIALOG, "Reset")
    screen.wait_for("^Grisaille: Adaptive")
    krita.widget(DIALOG, None, "showMaximized")
    screen.look_when_still()
    left, top, right, bottom = box = krita.screen_box(DIALOG, "picture")
    width, height = right - left, bottom - top
    wait_until(lambda: preview(krita).shape[1] == width or preview(krita).shape[0] == height)
    assert width > 900

    def shows(across, down):
        row, column = round(800 - height / 2) + down, round(1200 - width / 2) + across
        return np.array_equal(screen.look(box)[..., 0], result[row : row + height, column : column + width])

    krita.widget(DIALOG, "actual", "click")
    wait_until(lambda: shows(0, 0))
    screen.do("mousemove", left + 300, top + 200, "mousedown", 1, "mousemove", left + 400, top + 160, "mouseup", 1)
    wait_until(lambda: shows(-100, 40))
    screen.do("click", 4, "click", 4)
    wait_until(lambda: krita.widget(DIALOG, "zoom", "text") == "200%")


@pytest.fixture(scope="module")
def large_photo():
    return pictures.photo(size=(6000, 4000))


@pytest.mark.parametrize("profile", [SRGB, LINEAR], ids=["perceptual", "linear"])
@pytest.mark.parametrize(("depth", "dtype"), [("U8", "u1"), ("U16", "u2"), ("F32", "f4")])
def test_every_frame_of_a_24_megapixel_preview_is_the_result(krita, large_photo, depth, dtype, profile):
    levels = np.arange(256) / 255
    table = from_unit(srgb.decode(levels) if profile == LINEAR else levels, dtype)
    stored = table[pictures.with_alpha(large_photo if dtype == "f4" else large_photo[..., ::-1], 255)]
    krita.new_document(6000, 4000, ("RGBA", depth, profile), is_shown=True)
    krita.add_8_bit_layer("Picture", stored.tobytes(), (0, 0, 6000, 4000))
    krita.forget("auto")
    krita.open_and_record("grisaille_auto", DIALOG)
    wait_until(lambda: krita.is_settled(DIALOG), 120)
    frames = krita.recorded_frames()
    press_ok(krita)
    result = np.frombuffer(krita.stored("Gray (Auto)", (0, 0, 6000, 4000)), dtype).reshape(4000, 6000, 4)[..., 1]
    result = srgb.encode(to_unit(result)) if profile == LINEAR else result
    assert frames
    for width, height, pixels in frames:
        shown = np.frombuffer(pixels, "u1").reshape(height, width, 4)
        expected = lab.lightness_of_gray(resized_bytes(result, (height, width)))
        assert np.abs(lab.lightness(shown) - expected).mean() < 2
        assert np.abs(expected - lab.lightness(resized_bytes(large_photo, (height, width)))).mean() < 8
