"""The bridge against a real worker, without an editor."""

import json
import subprocess
import sys
import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import grisaille
from grisaille.bridge import exit_status, launch, protocol
from grisaille.bridge.engine import Engine, GrisailleError
from grisaille.bridge.layers import RemoteLayer, Still
from grisaille.bridge.preview import Preview
from grisaille.bridge.protocol import Layout
from grisaille.bridge.recipe import Recipe
from grisaille.bridge.steps import Task, finish
from grisaille.bridge.viewport import Viewport
from grisaille.color import lab, srgb
from grisaille.numerics.arrays import from_unit
from grisaille.numerics.resize import resized_bytes
from tests import pictures

PHOTO = pictures.photo(size=(1600, 1200))
SOURCE = Still(1600, 1200, Layout("u1", "RGB"), PHOTO.tobytes())


@pytest.fixture(autouse=True)
def settings_file(tmp_path, monkeypatch):
    path = tmp_path / "engine.json"
    path.write_text(json.dumps({"python": sys.executable}))
    monkeypatch.setattr(launch, "SETTINGS_FILE", path)
    return path


def frames_until_idle(preview):
    frames = []
    while preview.is_busy:
        if preview.advance():
            frame = preview.frame()
            frames.append(np.frombuffer(frame.rgb, "u1").reshape(frame.height, frame.width, 3)[..., 0].astype(int))
        time.sleep(0.002)
    return frames


@pytest.fixture
def preview():
    made = Preview(Recipe.checked("auto", {}), (200, 200))
    yield made
    made.close()


def lightness_apart(first, second):
    return np.abs(lab.lightness_of_gray(np.uint8(first)) - lab.lightness_of_gray(np.uint8(second))).mean()


def converted(layer, method="auto", channels="Y", **options):
    strips = finish(layer.convert(Recipe.checked(method, {}), Layout("u1", channels), **options))
    return np.frombuffer(b"".join(strips), "u1").reshape(layer.source.height, layer.source.width, -1).squeeze()


def still(pixels, selection=b""):
    height, width, channels = pixels.shape
    return Still(width, height, Layout("u1", "RGBA"[:channels]), pixels.tobytes(), selection)


@pytest.mark.parametrize(
    ("method", "before", "after", "most_levels"),
    [
        ("auto", {"strength": 0.2}, {}, 1),
        ("decolorize", {"effect": 0.1}, {"scale": 200}, 1),
        ("color2gray", {"theta": 200}, {}, 1),
        ("apparent", {}, {"k1": 1.5, "adapting_luminance": 200}, 4),
        ("color2gray", {"radius": 8}, {"radius": 8, "alpha": 25}, 4),
        ("adaptive", {}, {"weight_a": 0.5}, 4),
    ],
)
def test_every_frame_is_near_the_result_and_the_last_is_the_result(preview, method, before, after, most_levels):
    results = [resized_bytes(grisaille.to_gray(PHOTO, method, **values), (150, 200)) for values in (before, after)]
    preview.show_recipe(Recipe.checked(method, before))
    preview.show_source(SOURCE)
    *earlier, first = frames_until_idle(preview)
    assert all(lightness_apart(frame, first) < 2 for frame in earlier)
    assert np.array_equal(first, results[0])
    preview.show_recipe(Recipe.checked(method, after))
    draft, last = frames_until_idle(preview)
    assert np.array_equal(last, results[1])
    assert np.abs(draft - last).mean() < min(most_levels, np.abs(first - last).mean())


@pytest.mark.parametrize("method", ["auto", "adaptive"])
def test_a_zoomed_view_is_a_part_of_the_whole_pictures_result(preview, method):
    result = grisaille.to_gray(PHOTO, method)
    preview.show_recipe(Recipe.checked(method, {}))
    preview.show_source(SOURCE)
    frames_until_idle(preview)
    preview.zoom("actual")
    (frame,) = frames_until_idle(preview)
    assert np.array_equal(frame, result[500:700, 700:900])
    preview.pointer.press(100, 100)
    preview.pointer.drag(130, 80)
    preview.pointer.release()
    assert np.array_equal(frames_until_idle(preview)[0], result[520:720, 670:870])
    preview.zoom_by(4, at=(0, 0))
    assert preview.zoom_label == "400%"
    assert np.array_equal(frames_until_idle(preview)[0], result[520:570, 670:720].repeat(4, 0).repeat(4, 1))
    preview.pan_by(-1e6, -1e6)
    assert np.array_equal(frames_until_idle(preview)[0][::4, ::4], result[-50:, -50:])
    preview.zoom_by(-30)
    assert np.array_equal(frames_until_idle(preview)[-1], resized_bytes(result, (150, 200)))


@given(
    st.tuples(st.integers(1, 9000), st.integers(1, 9000)),
    st.tuples(st.integers(1, 900), st.integers(1, 900)),
    st.lists(st.tuples(st.integers(-3, 6), st.floats(-2000, 2000), st.floats(-2000, 2000)), max_size=6),
)
def test_the_view_stays_on_the_picture_and_fills_the_box(picture, box, moves):
    viewport = Viewport(picture, box)
    for steps, x, y in moves:
        viewport = viewport.zoomed_by(steps, (x, y)).panned_by(y, x)
    for start, length, whole, size, room in zip(viewport.region[:2], viewport.region[2:], picture, viewport.size, box):
        assert 0 <= start < start + length <= whole
        assert length == whole or size >= room


@pytest.mark.parametrize("is_random", [False, True])
def test_the_first_frame_of_a_dither_is_near_the_result(preview, is_random):
    pattern = (
        np.random.default_rng(0).integers(2, size=(1200, 1600)) if is_random else np.indices((1200, 1600)).sum(0) % 2
    )
    preview.show_source(still(np.array([pictures.RED, (0, 200, 255)], np.uint8)[pattern]))
    frames = frames_until_idle(preview)
    assert lightness_apart(frames[0], resized_bytes(converted(preview.layer), (150, 200))) < 2


@pytest.mark.parametrize("dtype", ["u1", "u2", "f4"])
def test_linear_pixels_look_as_encoded_ones_do(preview, dtype):
    pixels = pictures.with_alpha(srgb.decode(PHOTO / 255), 1)
    preview.show_recipe(Recipe.checked("auto", {"strength": 0}))
    preview.show_source(Still(1600, 1200, Layout(dtype, "RGBA", linear=True), from_unit(pixels, dtype).tobytes()))
    frame = frames_until_idle(preview)[-1]
    assert np.abs(frame - resized_bytes(grisaille.to_gray(PHOTO, strength=0), (150, 200))).mean() < 1


@pytest.mark.parametrize("method", ["auto", "decolorize", "adaptive"])
def test_layers_get_the_grays_that_they_have_together(method):
    together = pictures.patches(pictures.RED, pictures.GREEN, size=60)
    with Engine() as engine:
        shared = RemoteLayer(engine, still(together), is_shared=True)
        layers = [RemoteLayer(engine, still(pictures.patches(color))) for color in (pictures.RED, pictures.GREEN)]
        red, green = (converted(layer, method, like=shared) for layer in layers)
    expected = grisaille.to_gray(together, method)[0, [0, -1]].astype(int)
    assert np.ptp(expected) > 15
    assert pictures.levels_apart([red, green], expected[:, None, None]) <= 1


def test_a_mapping_learns_from_the_other_frames():
    frames = [pictures.colorful(seed=seed) for seed in range(3)]
    with Engine() as engine:
        layer = RemoteLayer(engine, still(frames[0]), is_shared=True, other_frames=list(map(still, frames[1:])))
        assert np.array_equal(converted(layer), grisaille.fit(frames).apply(frames[0]))


def test_a_cover_is_opaque_where_anything_shows_and_is_selected():
    pixels = pictures.with_alpha(pictures.patches(*[pictures.RED] * 4, size=1), np.array([0, 1, 255, 255]))
    with Engine() as engine:
        layer = RemoteLayer(engine, still(pixels, bytes([255, 255, 100, 0])))
        assert converted(layer, channels="YA", as_cover=True)[:, 1].tolist() == [0, 255, 100, 0]
    assert layer.is_translucent


def test_an_ok_just_after_a_change_of_scope_asks_whether_the_new_source_is_a_photo(preview):
    preview.show_source(still(np.full((60, 80, 3), 200, np.uint8)))
    frames_until_idle(preview)
    assert preview.is_photo is False
    preview.show_source(still(pictures.landscape()))
    finish(preview.examine())
    assert preview.is_photo


def test_stale_settings_are_dropped():
    preview = Preview(Recipe.checked("decolorize", {}), (200, 200))
    preview.show_source(SOURCE)
    frames_until_idle(preview)
    for effect in np.linspace(0, 1, 50):
        preview.show_recipe(Recipe.checked("decolorize", {"effect": effect}))
    frames = frames_until_idle(preview)
    preview.close()
    assert len(frames) == 2
    assert np.array_equal(frames[-1], resized_bytes(grisaille.to_gray(PHOTO, "decolorize", effect=1), (150, 200)))


def test_a_failure_outlasts_a_resize_and_ends_with_the_next_setting():
    preview = Preview(Recipe.checked("decolorize", {}), (100, 100))
    preview.show_source(SOURCE)
    preview.engine.close()
    assert preview.advance()
    preview.resize((200, 200))  # as the message itself does, by taking room from the picture
    assert not preview.is_busy
    assert "closed" in preview.message
    preview.show_recipe(Recipe.checked("decolorize", {}))
    frames = frames_until_idle(preview)
    preview.close()
    assert preview.message == ""
    assert np.array_equal(frames[-1], resized_bytes(grisaille.to_gray(PHOTO, "decolorize"), (150, 200)))


def test_a_run_reports_progress_and_the_worker_goes_on_after_a_cancel():
    with Engine() as engine:
        layer = RemoteLayer(engine, SOURCE)
        task = Task(layer.convert(Recipe.checked("color2gray", {"radius": 20}), Layout("u1", "Y")))
        while task.progress < 0.3:
            assert not task.advance()
        task.cancel()
        result = b"".join(finish(layer.convert(Recipe.checked("contrast", {}), Layout("u1", "Y"))))
    assert result == grisaille.to_gray(PHOTO, "contrast").tobytes()


def test_the_editors_python_settings_do_not_reach_the_worker(monkeypatch):
    monkeypatch.setenv("PYTHONHOME", "/nowhere")
    with Engine() as engine:
        assert finish(RemoteLayer(engine, SOURCE).convert(Recipe.checked("auto", {}), Layout("u1", "Y")))


def test_the_worker_ends_when_its_pipe_closes_and_refuses_another_protocol():
    worker = [sys.executable, "-m", "grisaille.worker"]
    assert subprocess.run([*worker, str(protocol.VERSION)], input=b"", capture_output=True, timeout=30).returncode == 0
    assert b"speaks protocol" in subprocess.run([*worker, "0"], input=b"", capture_output=True, timeout=30).stderr


@pytest.mark.parametrize(
    ("ending", "words"),
    [
        ("exit 103", "The Python that Grisaille was installed with has been removed"),
        ("kill -SEGV $$", r"crashed \(signal 11\)"),
        ("kill -KILL $$", "perhaps for lack of memory"),
    ],
)
def test_a_worker_that_ends_is_explained_by_its_cause(settings_file, tmp_path, ending, words):
    (tmp_path / "python").write_text(f"#!/bin/sh\n{ending}\n")
    (tmp_path / "python").chmod(0o755)
    settings_file.write_text(json.dumps({"python": str(tmp_path / "python")}))
    with Engine() as engine, pytest.raises(GrisailleError, match=words):
        finish(engine.request("anything"))


def test_a_crash_on_windows_is_not_taken_for_lack_of_memory():
    assert "crashed (code 0xc0000005)" in exit_status.of_worker(0xC0000005, "")
    assert "lack of memory" in exit_status.of_worker(0xC0000017, "")


def test_a_look_that_was_prepared_for_other_settings_is_not_given():
    mild, bold = (Recipe.checked("auto", {"strength": strength}) for strength in (0.2, 1))
    with Engine() as engine:
        fresh = {
            recipe.settings["strength"]: finish(RemoteLayer(engine, SOURCE).look(recipe)) for recipe in (mild, bold)
        }
        layer = RemoteLayer(engine, SOURCE)
        for asked in (mild, bold):
            strips = finish(layer.convert(mild, Layout("u1", "Y"), with_look=True))
            assert b"".join(strips) == grisaille.to_gray(PHOTO, strength=0.2).tobytes()
            assert finish(layer.look(asked)) == fresh[asked.settings["strength"]]
    assert fresh[0.2] != fresh[1]
