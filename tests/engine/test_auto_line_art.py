"""Marks stay clear of their paper: blue and pale lines on a light one are darkened, and nothing else is."""

import numpy as np
import pytest
from matplotlib import colormaps
from PIL import Image, ImageDraw

import grisaille
from tests import pictures
from tests.harm import copies, drawing, grays

BLUE, ORANGE, RED = (31, 119, 180), (255, 127, 14), (255, 0, 0)
PALE = [(255, 255, 0), (0, 255, 0), (0, 255, 255)]


def change(picture, colors):
    return grays.auto(picture)(colors) - grays.plain()(colors)


@pytest.mark.parametrize("ink", PALE)
def test_a_pale_line_ends_well_clear_of_the_paper(ink):
    assert grays.auto(drawing.line_chart([ink], 2, 0))([ink]) <= 79


def test_the_usual_first_two_lines_end_far_apart_and_neither_pales():
    blue, orange = grays.auto(drawing.line_chart([BLUE, ORANGE], 2, 0))([BLUE, ORANGE])
    assert orange - blue >= 28
    assert orange <= grays.plain()([ORANGE]) + 0.5


@pytest.mark.parametrize("copy", [copies.smaller, copies.jpeg])
@pytest.mark.parametrize("width", [1, 1.5, 2])
def test_a_blue_line_stays_darker_than_a_red_one_in_a_copy(copy, width):
    blue, red = grays.auto(copy(drawing.line_chart([BLUE, RED], width, 0)))([BLUE, RED])
    assert red - blue >= 8


def test_bars_are_not_darkened():
    fills = [BLUE, ORANGE]
    assert np.abs(change(drawing.filled_chart("bars", fills, 0), fills)).max() <= 1


def test_a_blue_line_on_a_dark_panel_among_lines_on_paper_is_not_darkened():
    chart, azure = Image.fromarray(drawing.line_chart([PALE[0]], 2, 0)), (0, 140, 255)
    pen = ImageDraw.Draw(chart)
    pen.rectangle((420, 20, 620, 120), "black")
    pen.line([(430 + 10 * n, 40 + 60 * (n % 2)) for n in range(19)], azure, 2)
    on_paper, on_panel = change(np.array(chart), [PALE[0], azure])
    assert on_paper <= -8
    assert on_panel >= -1


def test_strength_slides_the_darkening_from_nothing():
    chart, patch = drawing.line_chart([PALE[0]], 2, 0), pictures.patches(PALE[0], size=1)
    none, half, default = (int(grisaille.fit([chart], strength=one).apply(patch)[0, 0]) for one in (0, 0.25, 0.5))
    assert none == 247
    assert abs(half - (none + default) / 2) <= 2


def test_a_photo_in_the_same_set_is_not_darkened():
    photo, sky = pictures.photo(pictures.PHOTOS[0]), pictures.patches((0, 130, 230), size=1)
    alone, in_set = (
        int(grisaille.fit(together).apply(sky)[0, 0])
        for together in ([photo], [drawing.line_chart([RED, ORANGE], 2, 0), photo])
    )
    assert in_set >= alone - 8


def test_a_panel_that_is_lighter_than_the_paper_stays_so():
    paper, panel = (222, 222, 207), (238, 238, 224)
    window = Image.fromarray(drawing.line_chart([RED], 2, 0, paper))
    ImageDraw.Draw(window).rectangle((0, 0, 640, 90), panel)
    around, inside = grays.auto(np.array(window))([paper, panel])
    assert inside - around >= 5


def test_a_narrow_fill_under_dark_marks_is_darkened_less_than_a_bare_one():
    def strips(has_marks):
        image = Image.new("RGB", (1500, 900), "white")
        pen = ImageDraw.Draw(image)
        for top in range(50, 850, 100):
            pen.rectangle((50, top, 1450, top + 13), PALE[0])
            for left in range(60, 1440, 24) if has_marks else ():
                pen.rectangle((left, top + 2, left + 1, top + 11), "black")
        return np.array(image)

    assert change(strips(True), PALE[:1]) >= change(strips(False), PALE[:1]) + 4


def test_dots_in_a_rainbows_colors_stay_clear_of_a_dark_ground():
    image, colors = Image.new("RGB", (900, 600), (17, 17, 17)), colormaps["hsv"](np.linspace(0, 2 / 3, 60), bytes=True)
    pen = ImageDraw.Draw(image)
    for number, color in enumerate(colors[:, :3].tolist()):
        left, top = 40 + 80 * (number % 10), 40 + 90 * (number // 10)
        pen.ellipse((left, top, left + 50, top + 50), tuple(color))
    found = grays.auto(np.array(image))(colors[:, :3])
    assert np.abs(np.corrcoef(found, range(60))[0, 1]) > 0.98
    assert found.min() >= 25
