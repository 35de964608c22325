"""`grisaille check` reads a figure as Auto does."""

import json

import numpy as np
import pytest
from matplotlib import colormaps
from PIL import Image, ImageDraw, ImageFont

from tests import pictures
from tests.engine.test_auto_charts import PALETTES, draw
from tests.harm import drawing, everyday, scales, text


@pytest.fixture
def check(grisaille_command):
    def run(picture, status):
        Image.fromarray(picture).save("figure.png")
        return json.loads(grisaille_command("check", "figure.png", "--json", status=status).out)[0]

    return run


@pytest.mark.parametrize(("name", "is_diverging"), [("jet", False), ("Spectral", False), ("RdBu", True)])
def test_an_ambiguous_scale_is_reported(check, name, is_diverging):
    found = check(scales.heat_map(name, "field", "vertical", 1), status=1)
    assert [scale["diverging"] for scale in found["scales"]] == [is_diverging]
    assert not found["merges"]


@pytest.mark.parametrize("name", ["viridis", "Blues"])
@pytest.mark.parametrize("kind", ["field", "cells", "scatter", "contour"])
def test_an_ordered_scale_passes(check, name, kind):
    assert not check(scales.heat_map(name, kind, "vertical", 2), status=0)["lost"]


def test_a_choropleth_of_one_hue_passes(check):
    shades = colormaps["Oranges"](np.linspace(0.15, 1, 9), bytes=True)[:, :3]
    regions = shades[np.random.default_rng(0).integers(0, 9, (6, 8))].repeat(50, axis=0).repeat(50, axis=1)
    assert not check(np.pad(regions, ((30, 30), (30, 30), (0, 0)), constant_values=255), status=0)["lost"]


def test_text_that_only_its_color_sets_off_is_reported(check):
    found = check(text.page([((230, 40, 40), (40, 150, 60))], drawing.WHITE), status=1)
    assert [(one["names"], one["contrast"] < 1.5) for one in found["text"]] == [(["red", "green"], True)]


def fringed_text():
    page = Image.new("L", (3 * 500, 3 * 300), 255)
    for line in range(14):
        ImageDraw.Draw(page).text(
            (30, 20 + 60 * line), "Pack my box with five dozen jugs " * 2, 0, ImageFont.load_default(40)
        )
    subpixels = np.asarray(page.resize((3 * 500, 300), Image.Resampling.BOX), float)
    filtered = sum(np.roll(subpixels, shift, axis=1) for shift in (-1, 0, 1)) / 3
    return filtered.reshape(300, 500, 3).round().astype(np.uint8)


def test_the_color_fringes_of_a_screenshots_text_pass(check):
    assert not check(fringed_text(), status=0)["lost"]


def test_a_series_as_dark_as_the_axis_passes(check):
    assert not check(draw(["#00004a", "#e07000"], "lines"), status=0)["lost"]


@pytest.mark.parametrize(
    "figure",
    [
        *[(name, kind) for name in ("matplotlib", "ggplot2", "set2", "google") for kind in ("bars", "lines")],
        ("jet", "field"),
        ("Spectral", "cells"),
    ],
    ids="-".join,
)
def test_what_color_output_writes_passes(check, grisaille_command, figure):
    name, kind = figure
    if name in PALETTES:
        picture = draw(["#" + color for color in PALETTES[name].split()[:6]], kind)
    else:
        picture = scales.heat_map(name, kind, "vertical", 3)
    check(picture, status=1)
    grisaille_command("convert", "figure.png", "-o", "mended.png", "--color")
    assert "nothing is lost" in grisaille_command("check", "mended.png").out


def marks_of(grisaille_command, picture, status):
    Image.fromarray(picture).save("figure.png")
    grisaille_command("check", "figure.png", "-o", "marked.png", status=status)
    return (np.asarray(Image.open("marked.png")) == (255, 0, 255)).all(axis=2)


def test_two_series_of_one_gray_are_marked_though_they_do_not_touch(grisaille_command):
    picture = drawing.filled_chart("bars", [pictures.RED, (30, 30, 120), pictures.GREEN], 0)
    marks = marks_of(grisaille_command, picture, status=1)
    marked = [marks[(picture == ink).all(axis=2)].any() for ink in (pictures.RED, (30, 30, 120), pictures.GREEN)]
    assert marked == [True, False, True]


def test_the_fringes_of_black_text_are_not_marked_beside_series_that_merge(grisaille_command):
    chart = drawing.filled_chart("bars", [(200, 110, 30), (40, 135, 220)], 0)[:, :500]
    marks = marks_of(grisaille_command, np.vstack([fringed_text(), chart]), status=1)
    assert marks[300:].any()
    assert not marks[:300].any()


@pytest.mark.parametrize("kind", ["lines", "scatter", "bars"])
@pytest.mark.parametrize("name", ["pastel1", "set3", "ggplot2"])
def test_no_text_is_reported_in_a_chart_whose_words_are_black(check, name, kind):
    assert not check(everyday.chart(kind, everyday.PALETTES[name][:6], 3), status=1)["text"]
