"""`grisaille_krita.apply` in a real Krita."""

import numpy as np
import pytest
from PIL import Image

import grisaille
from grisaille import catalog
from tests import pictures
from tests.editors import animated_kra
from tests.editors.machine import wait_until
from tests.editors.remote import RaisedInEditor
from tests.engine import literal
from tests.pictures import levels_apart

PICTURE = pictures.colorful(150, 90)
PICTURE[:10, :20] = pictures.patches((255, 0, 0), (0, 0, 255), size=10)
BOX = (0, 0, 90, 150)
SRGB, LINEAR, ADOBE = "sRGB-elle-V2-srgbtrc.icc", "sRGB-elle-V2-g10.icc", "ClayRGB-elle-V2-g22.icc"


def add(krita, picture=PICTURE, alpha=1.0, corner=(0, 0), name="Picture", **options):
    floats = pictures.with_alpha(np.float32(picture / 255), alpha)
    krita.add_layer(name, floats.tobytes(), (*corner, *picture.shape[1::-1]), **options)


def read(krita, name, box=BOX):
    return np.frombuffer(krita.srgb_floats(name, box), "f4").reshape(box[3], box[2], 4)


def assert_librarys_gray(result, source, method="decolorize", **parameters):
    shown = source[..., 3] > 0
    assert shown.any()
    expected = literal.lightness(grisaille.to_gray(source, method, **parameters))
    lab = literal.lab(np.clip(result[..., :3], 0, 1).astype(float))
    assert np.abs(lab[..., 0] - expected)[shown].max() <= 1
    assert np.abs(lab[..., 1:])[shown].max() <= 1
    assert np.array_equal(result[..., 3], source[..., 3])


def test_the_versions_under_test(krita):
    assert krita.version().startswith("5.2" if krita.machine.is_inside else "5.")


@pytest.mark.parametrize("method", catalog.METHODS, ids=lambda method: method.id)
def test_a_method_adds_the_librarys_gray_above_the_source(krita, method):
    krita.new_document(90, 150)
    add(krita)
    add(krita, name="Top")
    before = krita.stored("Picture", BOX)
    name = krita.apply("Picture", method.id)
    assert krita.names() == ["Background", "Picture", f"Picture ({method.label})", "Top"]
    assert krita.stored("Picture", BOX) == before
    result = np.frombuffer(krita.stored(name, BOX), "u1").reshape(150, 90, 4)
    assert levels_apart(result[..., :3], grisaille.to_gray(PICTURE, method.id)[..., None]) == 0


@pytest.mark.parametrize(
    "space",
    [
        *(("RGBA", depth, profile) for depth in ("U16", "F16", "F32") for profile in (SRGB, LINEAR, ADOBE)),
        ("RGBA", "U8", SRGB),
        ("RGBA", "U8", ADOBE),
        ("RGBA", "U16", "Rec2020-elle-V4-g10.icc"),
        ("LABA", "U16", ""),
    ],
    ids="-".join,
)
def test_the_same_colors_in_any_depth_and_profile(krita, space):
    krita.new_document(90, 150, space)
    add(krita, alpha=np.linspace(0.3, 1, 90))
    source = read(krita, "Picture")
    assert np.abs(source[..., :3] - PICTURE / 255).mean() < 0.005
    assert_librarys_gray(read(krita, krita.apply("Picture", "decolorize")), source)

    red, blue = read(krita, krita.apply("Picture", "apparent", k1=0, k2=0))[5, [5, 15], 1]
    assert literal.lightness(np.array([red, blue])) == pytest.approx([67.77, 43.89], abs=1)
    red, blue = read(krita, krita.apply("Picture", "auto", strength=0, output="color"))[5, [5, 15], :3]
    assert np.array([red, blue]) == pytest.approx(np.array([[1, 0, 0], [0, 0, 1]]), abs=0.06)


@pytest.mark.parametrize("scope", ["layer", "picture"])
@pytest.mark.parametrize(("depth", "dtype", "full"), [("U8", "u1", 255), ("U16", "u2", 65535), ("F32", "f4", 100)])
def test_a_cmyk_document_gets_black_ink_alone(krita, depth, dtype, full, scope):
    krita.new_document(90, 150, ("CMYKA", depth, ""))
    add(krita)
    line_art = np.array([0, 0, 0, full, 1 if dtype == "f4" else full], dtype)
    krita.call_node("Picture", "setPixelData", line_art.tobytes() * 20, 0, 0, 20, 1)
    source = read(krita, "Picture")
    name = krita.apply("Picture", strength=0, scope=scope)
    inks = np.frombuffer(krita.stored(name, (0, 0, *source.shape[1::-1])), dtype).reshape(*source.shape[:2], 5)
    assert not inks[..., :3].any()
    assert (inks[0, :20] == line_art).all()
    # One ink cannot print every gray as dark as four can.
    shown, wanted = (literal.lab(one[..., :3].astype(float))[..., 0] for one in (read(krita, name), source))
    assert np.abs(shown - np.maximum(wanted, shown[0, 0])).max() <= 1.5


def test_a_layer_in_another_color_space_than_its_document(krita):
    krita.new_document(90, 150)
    add(krita, space=("RGBA", "F32", ADOBE))
    name = krita.apply("Picture", "decolorize")
    assert krita.described(name)[1] == ("RGBA", "F32", ADOBE)
    assert_librarys_gray(read(krita, name), read(krita, "Picture"))


def test_a_layer_past_the_canvas_with_transparent_parts(krita):
    krita.new_document(50, 50)
    add(krita, alpha=np.abs(np.arange(90) - 45) > 10, corner=(-30, -7))
    box = (-30, -7, 90, 150)
    name = krita.apply("Picture", "adaptive")
    assert krita.bounds(name) == box
    assert_librarys_gray(read(krita, name, box), read(krita, "Picture", box), "adaptive")


def test_a_moved_layer(krita):
    krita.new_document(200, 200)
    add(krita)
    krita.call_node("Picture", "move", 33, 21)
    box = (33, 21, 90, 150)
    assert_librarys_gray(read(krita, krita.apply("Picture", "decolorize"), box), read(krita, "Picture", box))


@pytest.mark.parametrize("space", [("RGBA", "U8", SRGB), ("RGBA", "F16", LINEAR), ("LABA", "U16", "")], ids="-".join)
def test_a_soft_selection(krita, space):
    krita.new_document(90, 150, space)
    add(krita)
    selection = np.zeros((150, 90), np.uint8)
    selection[20:140, 10:60], selection[20:140, 60:70] = 255, 128
    krita.select(selection.tobytes(), BOX)
    source = read(krita, "Picture")
    name = krita.apply("Picture", "decolorize")
    result = read(krita, name)
    gray = grisaille.to_gray(np.dstack([source[..., :3], np.float32(selection / 255)]), "decolorize")
    assert np.abs(literal.lightness(result[..., 1]) - literal.lightness(gray))[selection == 255].max() <= 1
    before, after = (np.frombuffer(krita.stored(one, BOX), "u1").reshape(150, 90, -1) for one in ("Picture", name))
    assert np.array_equal(after[selection == 0], before[selection == 0])
    chroma = [np.ptp(pixels[selection == 128][:, :3], axis=1).mean() for pixels in (source, result)]
    assert 0.35 < chroma[1] / chroma[0] < 0.65


SHAPES = """<svg xmlns="http://www.w3.org/2000/svg" width="90pt" height="150pt" viewBox="0 0 90 150">
<rect x="5" y="5" width="40" height="90" fill="#ff0000"/>
<rect x="45" y="5" width="40" height="90" fill="#009400"/></svg>"""


@pytest.mark.parametrize("kind", ["grouplayer", "vectorlayer", "filelayer"])
def test_other_layers_give_their_projection(krita, kind):
    krita.new_document(90, 150, is_shown=True)
    linked = krita.machine.new_folder() / "linked.png"
    Image.fromarray(PICTURE).save(linked)
    krita.add_node("Other", kind, SHAPES if kind == "vectorlayer" else str(linked))
    if kind == "grouplayer":
        add(krita, parent="Other")
        add(krita, pictures.patches((0, 200, 200)), name="Above", parent="Other")
    wait_until(lambda: read(krita, "Other")[50, 60, 3])
    name = krita.apply("Other", "decolorize")
    assert krita.described(name)[0] == "paintlayer"
    assert_librarys_gray(read(krita, name), read(krita, "Other"))
    with pytest.raises(RaisedInEditor, match="not a paint layer, so it cannot be replaced"):
        krita.apply("Other", replace=True)


def test_a_pass_through_group_is_refused(krita):
    krita.new_document(90, 150)
    krita.add_node("Group", "grouplayer")
    add(krita, parent="Group")
    krita.call_node("Group", "setPassThroughMode", True)
    with pytest.raises(RaisedInEditor, match="pass-through group"):
        krita.apply("Group")


def test_replace_keeps_the_layers_traits_and_undo_restores_its_bytes(krita):
    krita.new_document(90, 150, is_shown=True)
    add(krita)
    add(krita, name="Top")
    krita.decorate("Picture")
    traits, before, source = krita.described("Picture"), krita.stored("Picture", BOX), read(krita, "Picture")
    assert krita.apply("Picture", "decolorize", replace=True) == "Picture"
    assert krita.names() == ["Background", "Picture", "Top"]
    assert krita.described("Picture") == traits
    assert_librarys_gray(read(krita, "Picture"), source)
    krita.trigger("edit_undo")
    assert krita.names() == ["Background", "Picture", "Top"]
    assert (krita.stored("Picture", BOX), krita.described("Picture")) == (before, traits)


@pytest.mark.parametrize("replace", [False, True])
def test_on_an_animated_layer_only_the_current_frame_changes(krita, replace):
    frames = [pictures.colorful(150, 90, seed) for seed in range(3)]
    layers = {"Animated": {time: pictures.with_alpha(frame, 255) for time, frame in enumerate(frames)}}
    animated_kra.show(krita, layers)

    def at(number, name):
        krita.go_to_frame(number)
        wait_until(lambda: krita.current_frame() == number)
        return np.frombuffer(krita.stored(name, BOX), "u1").reshape(150, 90, 4)[..., 2::-1]

    assert levels_apart(at(1, "Animated"), frames[1]) == 0
    name = krita.apply("Animated", replace=replace)
    for number, expected in enumerate([frames[0], grisaille.to_gray(frames[1])[..., None], frames[2]]):
        assert levels_apart(at(number, name), expected) == 0
        assert replace or levels_apart(at(number, "Animated"), frames[number]) == 0


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("Picture", {"method": "sepia"}, "ValueError: method must be one of auto, apparent"),
        ("Picture", {"strength": 7}, "ValueError: strength must be a number from 0 to 1, not 7"),
        ("Picture", {"theta": 7}, "TypeError: auto has no parameter 'theta'"),
        ("Picture", {"output": "blue"}, "ValueError: output must be one of gray, color"),
        ("Picture", {"scope": "all"}, "ValueError: scope must be one of layer, layers, picture"),
        ("Picture", {"frames": 3}, "ValueError: frames must be one of current, all"),
        (None, {"scope": "picture", "replace": True}, "ValueError: .* cannot go with replace"),
        (["Background", "Picture"], {"replace": True}, "GrisailleError: “Picture” is locked"),
        ("Picture", {"replace": True}, "GrisailleError: “Picture” is locked"),
        (None, {}, "TypeError: node must be a Krita Node, not None"),
        ("Empty", {}, "GrisailleError: “Empty” is empty"),
        ("Mask", {}, "GrisailleError: No layer is selected"),
    ],
)
def test_a_clear_error_and_no_change(krita, name, arguments, message):
    krita.new_document(90, 150)
    add(krita)
    krita.decorate("Picture")
    krita.call_node("Picture", "setLocked", True)
    krita.add_node("Empty", "paintlayer")
    with pytest.raises(RaisedInEditor, match=message):
        krita.apply(name, **arguments)
    assert krita.names() == ["Background", "Picture", "Empty"]
