"""What the preview in a real GIMP window shows, read from the screen."""

import time

import numpy as np
import pytest
from PIL import Image

import grisaille
from grisaille.color.lab import lightness_of_gray
from tests import pictures
from tests.editors.gimp_documents import one_layer
from tests.editors.machine import wait_until
from tests.editors.remote import (
    click_zoom_in_gimp,
    gimps_preview_box,
    search_in_gimp,
    show_in_gimp,
    start_gimp,
    type_into_gimps_search,
)
from tests.editors.screen import SIZE

TITLE = "^Grisaille: Auto$"


@pytest.fixture(scope="module")
def gimp(gimp_machine, screen):
    started = start_gimp(gimp_machine, screen)
    yield started
    started.close()


@pytest.fixture(scope="module")
def large_photo():
    return pictures.photo(size=(6000, 4000))


def show(gimp, picture, precision="U8_NON_LINEAR"):
    image = one_layer(gimp, picture, precision)
    return gimp.layers(image)[0][0], show_in_gimp(gimp, image)


def frame_in(box_pixels, picture):
    """The part of the preview's box that the picture takes when it is fitted."""
    scale = min(np.divide(box_pixels.shape[:2], picture.shape[:2]))
    height, width = (round(length * scale) for length in picture.shape[:2])
    top, left = (box_pixels.shape[0] - height) // 2, (box_pixels.shape[1] - width) // 2
    return box_pixels[top : top + height, left : left + width]


def lightness_apart(frame, gray):
    reduced = np.asarray(Image.fromarray(gray).resize(frame.shape[1::-1], Image.Resampling.BOX))
    shown, expected = (lightness_of_gray(np.float32(one / 255)) for one in (frame[..., 1], reduced))
    return np.abs(shown - expected).mean()


@pytest.mark.parametrize("curve", ["LINEAR", "NON_LINEAR"])
@pytest.mark.parametrize("depth", ["U8", "U16", "FLOAT"])
def test_every_frame_of_a_24_megapixel_preview_is_the_result(gimp, large_photo, depth, curve):
    screen = gimp.screen
    layer, display = show(gimp, large_photo, f"{depth}_{curve}")
    type_into_gimps_search(gimp, "keeps colors apart")
    screen.do("key", "Return")
    box, frames, changed = gimps_preview_box(screen.wait_for(TITLE)), [], time.monotonic()
    while time.monotonic() < changed + (1 if frames else 60):
        frame = frame_in(screen.look(box), large_photo)
        is_drawn = np.ptp(frame) > 0 and np.ptp(frame, axis=2).max() == 0  # not empty, and not the canvas behind
        if is_drawn and not (frames and np.array_equal(frame, frames[-1])):
            frames.append(frame)
            changed = time.monotonic()
        time.sleep(0.01)
    screen.do("key", "alt+o")
    screen.wait_until_gone(TITLE)
    wait_until(lambda: not gimp.machine.workers(), 120)
    result = np.frombuffer(gimp.pixels(layer, "Y' u8"), "u1").reshape(large_photo.shape[:2])
    gimp.hide(display)
    assert frames
    assert max(lightness_apart(frame, result) for frame in frames) <= 2


def test_the_preview_zooms_pans_and_follows_the_dialogs_size(gimp):
    screen, photo = gimp.screen, pictures.photo(size=(1500, 1000))
    gray = grisaille.to_gray(photo, smooth=True)  # as the dialog chooses for a photo
    show(gimp, photo)
    dialog = search_in_gimp(gimp, "keeps colors apart", TITLE)
    assert min(dialog) >= 0
    assert np.less_equal(dialog[2:], SIZE).all()
    box = left, top, right, bottom = gimps_preview_box(dialog)
    width, height = right - left, bottom - top
    x, y = left + width // 2, top + height // 2

    def wait_for_all(box):
        wait_until(lambda: lightness_apart(frame_in(screen.look(box), photo), gray) <= 1, 10)

    def wait_for_part(across, down):
        """At 100%, so far from the middle, which lies between two pixels."""
        row, column = (1000 - height) // 2 + down, (1500 - width) // 2 + across
        parts = [gray[row + j :, column + i :][:height, :width] for j in (0, 1) for i in (0, 1)]
        wait_until(lambda: min(pictures.levels_apart(screen.look(box)[..., 0], part) for part in parts) <= 1, 10)

    def drag(button, across, down):
        screen.do("mousemove", x, y, "mousedown", button, "mousemove", x + across, y + down, "mouseup", button)

    screen.do("key", "alt+t", "ctrl+a")
    screen.do("type", "0.5\t")  # whatever strength GIMP remembers
    wait_for_all(box)
    click_zoom_in_gimp(gimp, dialog, "actual")
    wait_for_part(0, 0)
    drag(1, 100, -60)
    wait_for_part(-100, 60)
    drag(2, -220, 0)
    wait_for_part(120, 60)

    screen.do("mousemove", x, y, "click", "--repeat", 4, "--delay", 50, 4)  # the wheel, up to 400%
    wait_until(lambda: 0.2 < np.diff(screen.look(box)[..., 0], axis=1).any(axis=0).mean() <= 0.26, 10)
    click_zoom_in_gimp(gimp, dialog, "fit")
    wait_for_all(box)

    for size in ((1340, 730), (1200, 520)):
        screen.do("getactivewindow", "windowmove", 0, 0, "windowsize", "--sync", *size)
        wait_for_all(gimps_preview_box(screen.wait_for(TITLE)))
    screen.do("key", "Escape")
    screen.wait_until_gone(TITLE)
