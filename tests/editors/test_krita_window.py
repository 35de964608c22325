"""The menu, the dialogs and the docker in a real Krita window."""

import os
import signal
from contextlib import contextmanager

import numpy as np
import pytest

import grisaille
from grisaille import catalog
from grisaille.numerics.resize import resized_bytes
from tests import pictures
from tests.editors.machine import wait_until
from tests.editors.remote import open_in_krita, paint_in_krita, start_krita
from tests.editors.screen import SIZE
from tests.pictures import GREEN, RED, levels_apart

PICTURE = pictures.colorful(200, 300)
LARGE = pictures.photo(size=(2000, 1500))
DIALOG, DOCKER = "grisaille_dialog", "grisaille_docker"
ADD_A_DOT = "add_8_bit_layer", "Dot", bytes([0, 0, 255, 255]), (0, 0, 1, 1)


def stored(krita, name, picture=PICTURE):
    height, width = picture.shape[:2]
    return np.frombuffer(krita.stored(name, (0, 0, width, height)), "u1").reshape(height, width, 4)[..., 2::-1]


def preview(krita, place=DIALOG):
    width, height, pixels = wait_until(lambda: krita.preview(place))
    return np.frombuffer(pixels, "u1").reshape(height, width, 4)[..., :3]


def wait_for_preview(krita, expected, place=DIALOG):
    def matches():
        shown = preview(krita, place)
        rows, columns = (
            ((np.arange(new) + 0.5) * old / new).astype(int) for new, old in zip(shown.shape, expected.shape[:2])
        )
        return np.abs(shown - np.atleast_3d(expected)[rows][:, columns].astype(float)).mean() < 1

    wait_until(matches, 20)


def press_ok(krita):
    krita.press(DIALOG, "Ok")
    wait_until(lambda: not krita.is_open(DIALOG))


def open_dialog(krita, method, scope="layers"):
    krita.trigger(f"grisaille_{method}")
    krita.widget(DIALOG, "scope", "set_value", scope)
    krita.press(DIALOG, "Reset")


def start_long_run(krita):
    """Returns once the worker has the run: one that dies before is replaced without a word."""
    open_in_krita(krita, LARGE)
    open_dialog(krita, "color2gray")
    preview(krita)
    krita.widget(DIALOG, "radius", "set_value", 30)
    krita.press(DIALOG, "Ok")
    wait_until(lambda: krita.progress_of_run(DIALOG) > 0.2)


def open_with_docker(krita, picture, method):
    """The docker stays hidden until the document is whole, since a new layer makes it offer another scope."""
    krita.show_docker(False)
    open_in_krita(krita, picture)
    krita.show_docker(True, alone=True)
    wait_until(lambda: krita.is_open("convert"))
    krita.open_converter()
    krita.widget(DOCKER, "method", "set_value", method)
    krita.widget(DOCKER, "reset", "click")
    preview(krita, DOCKER)
    krita.widget(DOCKER, "scope", "set_value", "layers")


@pytest.fixture
def docker(krita):
    open_with_docker(krita, PICTURE, "auto")
    yield krita
    krita.open_converter(False)
    krita.show_docker(False)


def test_the_menu_has_every_method_with_auto_first_and_takes_shortcuts(krita):
    assert krita.menu() == [f"grisaille_{method.id}" for method in catalog.METHODS] + [
        "grisaille_compare",
        "grisaille_repeat",
        "grisaille_edit",
        "grisaille_update",
    ]
    assert krita.shortcut("grisaille_auto") == "Ctrl+Alt+Shift+G"
    assert "grisaille_auto" not in krita.log()  # Krita warns of an action that its shortcut editor does not know


def test_a_menu_action_previews_applies_and_undoes(krita):
    open_in_krita(krita, PICTURE)
    krita.show_docker(False)  # which has a worker of its own
    open_dialog(krita, "decolorize")
    wait_for_preview(krita, grisaille.to_gray(PICTURE, "decolorize"))
    krita.screen.wait_for("^Grisaille: Decolorize")
    krita.screen.do("key", "End")  # the first slider has the keyboard
    expected = grisaille.to_gray(PICTURE, "decolorize", effect=1)
    wait_for_preview(krita, expected)
    press_ok(krita)
    assert krita.names() == ["Background", "Picture", "Picture (Decolorize)"]
    assert levels_apart(stored(krita, "Picture (Decolorize)"), expected[..., None]) == 0
    wait_until(lambda: not krita.machine.workers())

    krita.trigger("edit_undo")
    wait_until(lambda: krita.names() == ["Background", "Picture"])
    assert np.array_equal(stored(krita, "Picture"), PICTURE)

    krita.trigger("grisaille_decolorize")
    assert krita.widget(DIALOG, "effect", "value") == 1
    krita.press(DIALOG, "Reset")
    assert krita.widget(DIALOG, "effect", "value") == 0.5


def test_the_views_the_split_and_color_output(krita):
    picture = pictures.patches(RED, GREEN, size=150)
    open_in_krita(krita, picture)
    open_dialog(krita, "auto")
    gray = grisaille.to_gray(picture)
    for view, expected in (
        ("original", picture),
        ("ordinary", grisaille.to_gray(picture, strength=0)),
        ("result", gray),
    ):
        krita.widget(DIALOG, view, "click")
        wait_for_preview(krita, expected)
    krita.widget(DIALOG, "split", "click")
    wait_for_preview(krita, pictures.patches(RED, [gray[0, -1]] * 3, size=150))
    krita.widget(DIALOG, "split", "click")
    krita.widget(DIALOG, "output", "set_value", "color")
    wait_for_preview(krita, grisaille.recolor(picture, gray))

    def has_marks():
        return (preview(krita) == (255, 0, 255)).all(axis=2).any()

    krita.widget(DIALOG, "lost", "click")
    wait_for_preview(krita, gray)
    assert not has_marks()
    krita.widget(DIALOG, "strength", "set_value", 0)
    wait_until(has_marks)


@pytest.mark.parametrize("colors", [("#ff0000", "#009400"), ("#009400", "#ff0000")])
def test_the_foreground_color_comes_out_lighter(krita, colors):
    picture = pictures.patches(RED, GREEN)
    open_in_krita(krita, picture)
    krita.set_colors(*colors)
    open_dialog(krita, "contrast")
    krita.widget(DIALOG, "lighter", "click")
    press_ok(krita)
    red, green = stored(krita, "Picture (Contrast Preserving)", picture)[0, [0, -1], 0]
    assert (red > green) == (colors[0] == "#ff0000")


def test_the_complaint_about_equal_colors_stays_until_it_is_settled(krita):
    open_in_krita(krita, PICTURE)
    krita.set_colors("#ff0000", "#ff0000")
    open_dialog(krita, "contrast")
    krita.widget(DIALOG, "lighter", "click")
    krita.screen.look_when_still(krita.screen_box(DIALOG), seconds=3)
    assert "choose two different colors" in krita.widget(DIALOG, "message", "text")
    krita.widget(DIALOG, "lighter", "click")
    wait_for_preview(krita, grisaille.to_gray(PICTURE, "contrast"))
    wait_until(lambda: krita.widget(DIALOG, "message", "text") == "")


def test_a_click_in_compare_opens_that_methods_dialog(krita):
    open_in_krita(krita, PICTURE)
    krita.trigger("grisaille_compare")
    wait_until(lambda: krita.is_open("adaptive"))
    assert krita.widget("grisaille_comparison", "auto", "text").endswith("% contrast kept")
    krita.widget("grisaille_comparison", "adaptive", "click")
    assert krita.widget(DIALOG, None, "windowTitle") == "Grisaille: Adaptive Gradient"


def test_the_dialogs_remark_on_a_gray_picture(krita):
    open_in_krita(krita, np.dstack([grisaille.to_gray(PICTURE)] * 3))
    open_dialog(krita, "auto")
    wait_until(lambda: "is no color" in krita.widget(DIALOG, "remark", "text"))
    krita.press(DIALOG, "Cancel")
    krita.trigger("grisaille_compare")
    wait_until(lambda: "is no color" in krita.widget("grisaille_comparison", "hint", "text"))


def test_the_docker_opens_at_a_useful_size_and_fits_on_a_laptop_beside_kritas_own(krita):
    """It comes before the tests that hide the other dockers."""
    open_in_krita(krita, PICTURE)
    krita.show_docker(True)
    wait_until(lambda: preview(krita, DOCKER).shape[0] >= 160)
    assert krita.screen_box(DOCKER)[2:] < SIZE
    krita.dock(DOCKER)
    krita.screen.look_when_still()
    bottom = krita.screen_box(DOCKER)[3]
    krita.show_docker(False)
    assert bottom < SIZE[1] - 20  # with room for the status bar


def test_without_a_document_it_says_so(krita):
    krita.trigger("grisaille_auto")
    assert krita.message_box().startswith("No document is open")


def test_cancel_changes_nothing_and_ends_the_worker(krita):
    start_long_run(krita)
    wait_until(lambda: krita.widget(DIALOG, "progress", "value") > 20)
    krita.press(DIALOG, "Cancel")
    wait_until(lambda: not krita.machine.workers())
    assert krita.names() == ["Background", "Picture"]


def test_a_killed_worker_gives_a_message_and_the_next_run_works(krita):
    start_long_run(krita)
    os.kill(*krita.machine.workers(), signal.SIGKILL)
    wait_until(lambda: "worker was stopped" in krita.widget(DIALOG, "message", "text"))
    krita.screen.look_when_still(krita.screen_box(DIALOG), seconds=3)
    assert "worker was stopped" in krita.widget(DIALOG, "message", "text")
    assert krita.names() == ["Background", "Picture"]
    assert np.array_equal(stored(krita, "Picture", LARGE), LARGE)
    krita.widget(DIALOG, "radius", "set_value", 0)
    press_ok(krita)
    assert krita.names()[-1] == "Picture (Color2Gray)"


def test_the_docker_applies_and_undoes(docker):
    docker.widget(DOCKER, "method", "set_value", "color2gray")
    docker.widget(DOCKER, "reset", "click")
    docker.widget(DOCKER, "alpha", "set_value", 25)
    expected = grisaille.to_gray(PICTURE, "color2gray", alpha=25)
    wait_for_preview(docker, expected, DOCKER)
    docker.widget(DOCKER, "apply", "click")
    wait_until(lambda: len(docker.names()) == 3)
    assert levels_apart(stored(docker, "Picture (Color2Gray)"), expected[..., None]) == 0
    docker.trigger("edit_undo")
    wait_until(lambda: docker.names() == ["Background", "Picture"])
    assert np.array_equal(stored(docker, "Picture"), PICTURE)

    wait_until(lambda: docker.active_name() == "Picture")
    docker.widget(DOCKER, "copy", "click")
    docker.run_script(docker.clipboard())
    assert levels_apart(stored(docker, "Picture (Color2Gray)"), expected[..., None]) == 0


def leave_one_layer(docker):
    docker.widget(DOCKER, "scope", "set_value", "picture")
    docker.call_node("Background", "remove")
    wait_until(lambda: docker.widget(DOCKER, "scope", "value") == "layers")


def test_apply_uses_the_scope_that_is_shown_though_a_layer_has_just_been_added(docker):
    leave_one_layer(docker)
    docker.at_once(ADD_A_DOT, ("widget", DOCKER, "apply", "click"))
    wait_until(lambda: len(docker.names()) == 3)
    assert {"Picture (Auto)", "Dot (Auto)"} & set(docker.names())


def test_replacing_is_offered_again_when_the_dockers_own_choice_of_scope_is_taken_back(docker):
    leave_one_layer(docker)
    docker.at_once(ADD_A_DOT, ("let_docker_look",), ("widget", DOCKER, "scope", "set_value", "layers"))
    assert not docker.widget(DOCKER, "replace", "isHidden")


def test_the_dockers_value_check_adds_no_sharpening(docker):
    docker.widget(DOCKER, "method", "set_value", "apparent")
    docker.widget(DOCKER, "reset", "click")
    assert [docker.widget(DOCKER, name, "value") for name in ("k1", "k2", "k3", "k4")] == [0] * 4
    expected = grisaille.to_gray(PICTURE, "apparent", k1=0, k2=0)
    wait_until(lambda: docker.is_settled(DOCKER))
    shown = preview(docker, DOCKER)[..., 0]
    assert levels_apart(shown, resized_bytes(expected, shown.shape)) <= 1


def test_the_docker_follows_a_stroke_and_has_no_worker_while_hidden(docker):
    wait_for_preview(docker, grisaille.to_gray(PICTURE, smooth=True), DOCKER)
    assert (preview(docker, DOCKER) < 5).mean() < 0.001
    paint_in_krita(docker)
    wait_until(lambda: (preview(docker, DOCKER) < 5).mean() > 0.005, 20)
    docker.show_docker(False)
    wait_until(lambda: not docker.machine.workers())


@contextmanager
def during_a_run(docker, replace):
    """The worker is held still meanwhile, however fast the machine is."""
    docker.close_document()
    open_with_docker(docker, LARGE, "color2gray")
    docker.widget(DOCKER, "radius", "set_value", 8)
    docker.widget(DOCKER, "replace", "set_value", replace)
    others = set(wait_until(docker.machine.workers))
    docker.widget(DOCKER, "apply", "click")
    (worker,) = wait_until(lambda: set(docker.machine.workers()) - others)
    wait_until(lambda: docker.progress_of_run(DOCKER) > 0.19)  # the layer has been read
    os.kill(worker, signal.SIGSTOP)
    try:
        yield
    finally:
        os.kill(worker, signal.SIGCONT)
    wait_until(lambda: docker.widget(DOCKER, "apply", "text") == "Apply")


def test_a_document_closed_while_work_runs(docker):
    with during_a_run(docker, replace=False):
        docker.close_document_only()
    assert "has been closed" in docker.widget(DOCKER, "failure", "text")
    wait_until(lambda: not docker.machine.workers())


def test_a_stroke_made_while_work_runs_is_not_replaced(docker):
    with during_a_run(docker, replace=True):
        paint_in_krita(docker)
        wait_until(lambda: (stored(docker, "Picture", LARGE) != LARGE).any())
    assert docker.names() == ["Background", "Picture"]
    assert "changed while it was being converted" in docker.widget(DOCKER, "failure", "text")
    assert 0 < (stored(docker, "Picture", LARGE) != LARGE).mean() < 0.1


def test_closing_krita_leaves_no_process(running_krita):
    running_krita.close()
    krita = start_krita(running_krita.machine, running_krita.screen)
    try:
        open_in_krita(krita, PICTURE)
        krita.show_docker(True)
        wait_until(krita.machine.workers)
        krita.quit_krita()
        assert krita.process.wait(60) == 0
        wait_until(lambda: not krita.machine.workers())
    finally:
        krita.close()
