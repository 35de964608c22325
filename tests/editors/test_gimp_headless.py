"""The procedures in a real GIMP without a window."""

import json
import os
import signal
import threading
from contextlib import contextmanager

import numpy as np
import pytest

import grisaille
from grisaille import catalog
from tests import pictures
from tests.editors.machine import wait_until
from tests.editors.remote import RaisedInEditor, start_gimp
from tests.pictures import GREEN, RED, levels_apart

PICTURE = pictures.colorful(150, 90)  # more than one tile high
HEIGHT, WIDTH = PICTURE.shape[:2]
RGB, RGBA, FLOATS = "R'G'B' u8", "R'G'B'A u8", "R'G'B'A float"
PRECISIONS = {"U8": "u1", "U16": "u2", "U32": "u4", "HALF": "f2", "FLOAT": "f4"}


@pytest.fixture(scope="module")
def gimp(gimp_machine):
    started = start_gimp(gimp_machine)
    yield started
    started.close()


def open_picture(gimp, picture=PICTURE, canvas=None, offsets=(0, 0), **image_options):
    height, width, channels = picture.shape
    image = gimp.new_image(*(canvas or (width, height)), **image_options)
    return image, gimp.add_layer(image, picture.tobytes(), width, height, RGB if channels == 3 else RGBA, offsets)


def read(gimp, layer, wanted=RGB, dtype="u1", shape=(HEIGHT, WIDTH)):
    return np.frombuffer(gimp.pixels(layer, wanted), dtype).reshape(*shape, -1)


def test_this_is_gimp_3_without_numpy(gimp):
    version, has_numpy = gimp.version_and_numpy()
    assert version.startswith("3.")
    assert not (has_numpy and gimp.machine.is_inside)


@pytest.mark.parametrize("method", catalog.METHODS, ids=lambda method: method.id)
def test_a_method_is_in_both_menus_and_gives_the_librarys_gray(gimp, method):
    menus, arguments = gimp.described(f"grisaille-{method.id}")
    assert sorted(menu.split("/[")[0] for menu in menus) == ["<Image>/Colors/Desaturate", "<Image>/Filters/Grisaille"]
    assert "Grisaille" in gimp.label(f"grisaille-{method.id}")
    first = [*(one.dashed_name for one in method.plain_parameters), "output", "new-layer", "scope"]
    assert arguments[3 : 3 + len(first)] == first  # scripts pass them by position
    assert {one.dashed_name for one in method.parameters} | {"preset"} <= set(arguments)
    image, layer = open_picture(gimp)
    gimp.run(f"grisaille-{method.id}", image, [layer])
    assert levels_apart(read(gimp, layer), grisaille.to_gray(PICTURE, method.id)[..., None]) == 0


@pytest.mark.parametrize(
    ("method", "parameters"),
    [
        ("auto", {"strength": 0.9}),
        ("apparent", {"predictor": "vcc", "adapting_luminance": 80.0, "p": 0.2, "k4": 1.5}),
        ("color2gray", {"auto_theta": True, "alpha": 22.5, "radius": 3}),
        ("decolorize", {"effect": 0.8, "scale": 4.0, "noise": 0.01}),
        ("adaptive", {"formula": "coloroid", "strength": 12.0, "stretch": True}),
    ],
)
def test_named_arguments(gimp, method, parameters):
    image, layer = open_picture(gimp)
    gimp.run(f"grisaille-{method}", image, [layer], **parameters)
    assert levels_apart(read(gimp, layer)[..., 0], grisaille.to_gray(PICTURE, method, **parameters)) == 0


@pytest.mark.parametrize("colors", [("#ff0000", "#009400"), ("#009400", "#ff0000")])
def test_the_foreground_color_comes_out_lighter(gimp, colors):
    image, layer = open_picture(gimp, pictures.patches(RED, GREEN))
    gimp.set_colors(*colors)
    gimp.run("grisaille-contrast", image, [layer], lighter=True)
    red, green = read(gimp, layer, shape=(24, 48))[0, [0, -1], 0]
    assert (red > green) == (colors[0] == "#ff0000")


@pytest.mark.parametrize("is_wide_gamut", [False, True])
@pytest.mark.parametrize("curve", ["LINEAR", "NON_LINEAR"])
@pytest.mark.parametrize("depth", PRECISIONS)
def test_every_precision_and_profile(gimp, depth, curve, is_wide_gamut):
    random = np.random.default_rng(0)
    given = pictures.with_alpha(np.float32(PICTURE / 255), random.uniform(0.2, 1, (HEIGHT, WIDTH)))
    image = gimp.new_image(WIDTH, HEIGHT, f"{depth}_{curve}", is_wide_gamut)
    layer = gimp.add_layer(image, given.tobytes(), WIDTH, HEIGHT, FLOATS)
    before, stored_before = read(gimp, layer, FLOATS, "f4"), read(gimp, layer, None, PRECISIONS[depth])
    gimp.run("grisaille-decolorize", image, [layer])

    stored = read(gimp, layer, None, PRECISIONS[depth])
    assert np.array_equal(stored[..., 3], stored_before[..., 3])
    # GIMP blends in float32, which is coarser than the last bits of its 32-bit formats.
    last_bits = {"U32": 1024, "FLOAT": 3e-7}.get(depth, 0)
    assert np.ptp(stored[..., :3].astype(float), axis=2).max() <= last_bits
    # The expected gray, stored as the layer stores it: 8-bit linear has few dark levels.
    expected = np.dstack([grisaille.to_gray(before, "decolorize")] * 3 + [before[..., 3]])
    twin = gimp.add_layer(image, expected.tobytes(), WIDTH, HEIGHT, FLOATS)
    if depth == "U8":
        assert levels_apart(stored, read(gimp, twin, None)) <= 1
    else:
        assert levels_apart(read(gimp, layer, FLOATS, "f4"), read(gimp, twin, FLOATS, "f4")) <= 1 / 255
        assert len(np.unique(stored[..., 0])) > 256


def test_hidden_color_has_no_effect(gimp):
    picture = pictures.with_alpha(PICTURE, 255 * (np.arange(WIDTH) < 50))
    image, layer = open_picture(gimp, picture)
    gimp.run("grisaille-auto", image, [layer])
    result = read(gimp, layer, RGBA)
    assert levels_apart(result[:, :50, 0], grisaille.to_gray(PICTURE[:, :50])) == 0
    assert np.array_equal(result[..., 3], picture[..., 3])


@pytest.mark.parametrize("method", ["decolorize", "adaptive"])
@pytest.mark.parametrize("new_layer", [False, True])
def test_a_feathered_selection_on_a_layer_larger_than_the_canvas(gimp, method, new_layer):
    image, layer = open_picture(gimp, canvas=(60, 100), offsets=(-10, -20))
    selection = np.zeros((HEIGHT, WIDTH), np.uint8)
    selection[20:120, 10:70] = np.frombuffer(gimp.select_rectangle(image, (8, 15, 36, 50), 8), "u1").reshape(100, 60)
    gimp.run(f"grisaille-{method}", image, [layer], new_layer=new_layer)
    result = read(gimp, gimp.layers(image)[0][0])

    gray = grisaille.to_gray(pictures.with_alpha(PICTURE, selection), method)
    assert levels_apart(result[selection == 255][:, 0], gray[selection == 255]) <= 1
    assert levels_apart(gray, grisaille.to_gray(PICTURE, method)) > 3, "the sample must tell the two apart"
    assert np.array_equal(result[selection == 0], PICTURE[selection == 0])
    soft = (selection > 64) & (selection < 192)
    low, high = np.minimum(PICTURE, gray[..., None])[soft], np.maximum(PICTURE, gray[..., None])[soft]
    is_far = high - low > 30
    assert is_far.any()
    assert ((low < result[soft]) & (result[soft] < high))[is_far].all()


def test_a_layer_larger_than_the_canvas_is_converted_whole(gimp):
    image, layer = open_picture(gimp, canvas=(40, 40), offsets=(-30, 15))
    gimp.run("grisaille-auto", image, [layer])
    assert levels_apart(read(gimp, layer)[..., 0], grisaille.to_gray(PICTURE)) == 0


def converted_alone(gimp, picture):
    """Returns GIMP's own gray of the picture. Another system's rounding can move a photo's fit by one level."""
    image, layer = open_picture(gimp, picture)
    gimp.run("grisaille-auto", image, [layer])
    assert levels_apart(read(gimp, layer)[..., 0], grisaille.to_gray(picture)) <= 1
    return read(gimp, layer)


def test_several_layers_each_get_a_new_one_above(gimp):
    other = pictures.colorful(HEIGHT, WIDTH, seed=5)
    image, lower = open_picture(gimp, offsets=(7, -3))
    upper = gimp.add_layer(image, other.tobytes(), WIDTH, HEIGHT, name="Other")
    gimp.lock(lower)
    gimp.run("grisaille-auto", image, [lower, upper], new_layer=True)
    ids, names, offsets = zip(*gimp.layers(image))
    assert names == ("Other (Auto)", "Other", "Picture (Auto)", "Picture")
    assert offsets[2] == (7, -3)
    for layer, expected in zip(ids, [converted_alone(gimp, other), other, converted_alone(gimp, PICTURE), PICTURE]):
        assert levels_apart(read(gimp, layer), expected) == 0


def test_color_output(gimp):
    image, layer = open_picture(gimp)
    gimp.run("grisaille-auto", image, [layer], output="color")
    assert levels_apart(read(gimp, layer), grisaille.recolor(PICTURE, grisaille.to_gray(PICTURE))) == 0


@pytest.mark.parametrize(
    ("case", "message"),
    [
        ("gray", "gray already"),
        ("locked", "has locked pixels: switch off"),
        ("mask", "is a mask or a channel"),
        ("missed", "selection lies outside"),
    ],
)
def test_where_it_cannot_apply_it_says_why_and_changes_nothing(gimp, case, message):
    image, layer = open_picture(gimp, canvas=(300, 300))
    other = gimp.add_layer(image, PICTURE.tobytes(), WIDTH, HEIGHT)
    if case == "gray":
        gimp.make_gray(image)
    elif case == "locked":
        gimp.lock(other)
    elif case == "missed":
        gimp.select_rectangle(image, (200, 200, 20, 20))
    else:
        other = gimp.add_mask(other)
    before = gimp.pixels(layer)
    with pytest.raises(RaisedInEditor, match=message):
        gimp.run("grisaille-auto", image, [layer, other])
    assert gimp.pixels(layer) == before


def test_compare_returns_a_sheet(gimp):
    image, layer = open_picture(gimp)
    sheet = gimp.run("grisaille-compare", image, [layer])
    pixels = read(gimp, gimp.layers(sheet)[0][0], shape=gimp.size(sheet)[::-1])
    is_colored = np.ptp(pixels, axis=2) > 20
    assert is_colored[:300, :200].any()
    assert not is_colored[:, 260:].any()


@pytest.fixture(scope="module")
def large_photo():
    return pictures.photo(size=(6000, 4000))


@pytest.mark.parametrize("method", [method.id for method in catalog.METHODS])
def test_24_megapixels(gimp, large_photo, method):
    image, layer = open_picture(gimp, large_photo)
    gimp.run(f"grisaille-{method}", image, [layer])
    result = read(gimp, layer, shape=(4000, 6000))
    gimp.delete(image)
    assert np.abs(result[..., 1].astype(np.int16) - grisaille.to_gray(large_photo, method)).max() <= 1


@contextmanager
def worker_replaced(machine, script):
    """By a shell script, which gets the real worker's command as its arguments; or by nothing."""
    (settings,) = machine.home.glob(".config/GIMP/*/plug-ins/*/lib/engine.json")
    original, stand_in = settings.read_text(), machine.new_folder() / "python"
    if script:
        stand_in.write_text(f'#!/bin/sh\nset -- "{json.loads(original)["python"]}" "$@"\n{script}\n')
        stand_in.chmod(0o755)
    settings.write_text(json.dumps({"python": str(stand_in)}))
    try:
        yield
    finally:
        settings.write_text(original)


OLDER = "import grisaille; grisaille.__version__ = '0.0.1'; from grisaille.worker.__main__ import main; main()"


@pytest.mark.parametrize(
    ("script", "message"),
    [
        (None, "worker is missing: run “python3 install.py”"),
        (
            f'exec "$1" -c "{OLDER}" "$4"',
            "of another version than this plug-in: restart the editor.*run “python3 install.py”",
        ),
        ('exec "$1" -S "$2" "$3" "$4"', "could not start .*: run “python3 install.py”"),
        ('ulimit -v 600000; exec "$@"', "memory: close other programs"),
    ],
    ids=["missing", "older", "broken", "out of memory"],
)
def test_a_worker_in_trouble_gives_one_sentence_and_no_change(gimp, large_photo, script, message):
    image, layer = open_picture(gimp, large_photo if "memory" in message else PICTURE)
    before = gimp.pixels(layer)
    with worker_replaced(gimp.machine, script), pytest.raises(RaisedInEditor, match=message):
        gimp.run("grisaille-color2gray", image, [layer], radius=4)  # the hungriest
    assert gimp.pixels(layer) == before
    gimp.delete(image)


def test_a_killed_worker_gives_one_sentence_and_the_next_run_works(gimp):
    picture = pictures.photo(size=(2000, 1500))
    image, layer = open_picture(gimp, picture)
    killer = threading.Thread(target=lambda: os.kill(wait_until(gimp.machine.workers)[0], signal.SIGKILL))
    killer.start()
    with pytest.raises(RaisedInEditor, match=r"worker was stopped.*try again"):
        gimp.run("grisaille-color2gray", image, [layer], radius=8)
    killer.join()
    assert gimp.pixels(layer) == picture.tobytes()
    gimp.run("grisaille-auto", image, [layer])
    assert gimp.pixels(layer) != picture.tobytes()
    wait_until(lambda: not gimp.machine.workers())


def test_a_script_that_passes_arguments_by_position_needs_no_scope(gimp):
    image, layer = open_picture(gimp)
    gimp.run_script_fu(f'(grisaille-auto RUN-NONINTERACTIVE {image} (vector {layer}) 1 "gray" TRUE)')
    (result, name, _), _ = gimp.layers(image)
    assert name == "Picture (Auto)"
    assert levels_apart(read(gimp, result)[..., 0], grisaille.to_gray(PICTURE, strength=1)) == 0


def test_remembered_values_without_a_scope_still_load(gimp):
    (folder,) = gimp.machine.home.glob(".config/GIMP/3.*")
    remembered = folder / "plug-in-settings/GimpProcedureConfigRun-grisaille-decolorize.last"
    remembered.parent.mkdir(exist_ok=True)
    remembered.parent.chmod(0o777)
    remembered.write_text('(effect 0.9)\n(scale 0)\n(noise 0.001)\n(output "gray")\n(new-layer no)\n')
    image, layer = open_picture(gimp)
    try:
        gimp.run("grisaille-decolorize", image, [layer], mode="WITH_LAST_VALS")
    finally:
        remembered.unlink()
    assert levels_apart(read(gimp, layer)[..., 0], grisaille.to_gray(PICTURE, "decolorize", effect=0.9)) == 0
