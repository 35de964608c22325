"""The bridge against a real worker, without an editor."""

import json
import subprocess
import sys
import time

import numpy as np
import pytest

import grisaille
from grisaille.bridge import launch, protocol
from grisaille.bridge.engine import Engine
from grisaille.bridge.layers import Recipe, RemoteLayer, Still
from grisaille.bridge.preview import Preview
from grisaille.bridge.protocol import Layout
from grisaille.bridge.steps import Task, finish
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
            frames.append(np.frombuffer(preview.frame().rgb, "u1").reshape(150, 200, 3)[..., 0].astype(int))
        time.sleep(0.002)
    return frames


def draft_and_result(method, parameters):
    """Also checks that the last frame is the full-size result, reduced."""
    preview = Preview(Recipe.checked(method, parameters), (200, 200))
    preview.show_source(SOURCE)
    draft, last = frames_until_idle(preview)
    preview.close()
    result = resized_bytes(grisaille.to_gray(PHOTO, method, **parameters), (150, 200))
    assert np.array_equal(last, result)
    return draft, result.astype(int)


@pytest.mark.parametrize(("method", "parameters"), [("auto", {}), ("decolorize", {"scale": 200}), ("color2gray", {})])
def test_the_draft_of_a_mapping_is_all_but_the_result(method, parameters):
    draft, result = draft_and_result(method, parameters)
    assert np.abs(draft - result).mean() < 1


@pytest.mark.parametrize(("method", "parameters"), [("apparent", {}), ("color2gray", {"radius": 8})])
def test_a_draft_scales_sizes_in_pixels(method, parameters):
    draft, result = draft_and_result(method, parameters)
    unscaled = grisaille.to_gray(resized_bytes(PHOTO, (150, 200)), method, **parameters)
    assert np.abs(draft - result).mean() < 0.8 * np.abs(unscaled - result).mean()


def test_the_draft_of_adaptive_is_nearer_to_the_result_than_ordinary_gray_is():
    draft, result = draft_and_result("adaptive", {})
    ordinary = resized_bytes(grisaille.to_gray(PHOTO, "auto", strength=0), (150, 200))
    assert np.abs(draft - result).mean() < np.abs(ordinary - result).mean()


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
