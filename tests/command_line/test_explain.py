"""`grisaille explain` tells what `convert` does."""

import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from tests import pictures
from tests.engine import literal
from tests.engine.test_auto_rainbows import beside_a_photo
from tests.harm import drawing, everyday, scales
from tests.pdf import building

INKS = drawing.palette("matplotlib", 4)


@pytest.fixture
def explain(grisaille_command):
    def run(picture, *words):
        Image.fromarray(picture).save("figure.png")
        return grisaille_command("explain", "figure.png", *words).out

    return run


def told(report):
    """The gray that each color is said to get."""
    return {
        code: int(gray) for code, gray in re.findall(r"\((#\w{6})\), [^:]*: (?:stays at|from \d+ to) (\d+)", report)
    }


@pytest.mark.parametrize("words", [(), ("--strength", "1"), ("--pin", "#1f77b4=20"), ("--reds", "-20")])
def test_the_grays_are_those_that_convert_writes(explain, grisaille_command, words):
    picture = everyday.chart("bars", INKS, 0)
    report = explain(picture, *words)
    grisaille_command("convert", "figure.png", "-o", "gray.png", *words)
    gray = literal.lightness(np.asarray(Image.open("gray.png")))
    assert "4 main colors" in report
    assert ("It is pinned" in report) == ("--pin" in words)
    for ink in INKS:
        assert told(report)[f"#{bytes(ink).hex()}"] == pytest.approx(gray[(picture == ink).all(axis=2)][0], abs=0.8)


def test_text_that_holds_a_fill_back_is_named(explain):
    fills = drawing.colors("d62728 1f77b4 2a8a2a 9455bd")
    assert "Held back by the contrast of text" in explain(
        drawing.filled_chart("pie", fills, 1, labels=[drawing.WHITE] * 4)
    )


@pytest.mark.parametrize(
    ("name", "verdict"), [("jet", "becomes one ramp"), ("viridis", "already runs"), ("RdBu", "its two halves")]
)
def test_what_becomes_of_a_scale(explain, name, verdict):
    assert verdict in explain(scales.heat_map(name, "field", "vertical", 0))


def test_a_rejected_ramp_and_a_photo_are_told(explain):
    report = explain(beside_a_photo("Spectral", "coffee.png"))
    assert "a ramp was tried" in report
    assert "A photo or painting" in report


def test_series_that_find_no_room_are_told(explain):
    assert "still print alike" in explain(everyday.chart("area", everyday.PALETTES["tab20"][:14], 0))


@pytest.mark.parametrize("picture", [np.full((1, 1, 3), 90, np.uint8), np.zeros((9, 9, 4), np.uint8)])
def test_a_picture_without_color(explain, picture):
    assert "ordinary gray" in explain(picture, "-o", "sheet.png")
    assert Path("sheet.png").exists()


def test_the_sheet_shows_each_color_beside_its_gray(explain):
    grays = told(explain(pictures.with_alpha(everyday.chart("bars", INKS, 0), 255), "-o", "sheet.png"))
    sheet = np.asarray(Image.open("sheet.png"))
    for ink in INKS:
        row = np.flatnonzero((sheet[:, 40] == ink).all(axis=1))[-1]
        assert literal.lightness(sheet[row, 170, 0]) == pytest.approx(grays[f"#{bytes(ink).hex()}"], abs=0.8)


def test_each_figure_of_a_pdf(grisaille_command):
    building.document(*[building.bars(building.equally_light())[0]] * 3).save("paper.pdf")
    report = grisaille_command("explain", "paper.pdf", "--pages", "2-3", "-o", "sheet.png").out
    assert re.findall(r"page \d", report) == ["page 2", "page 3"]
    assert np.diff(sorted(told(report).values())).min() >= 8


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (("broken.png",), 1, "broken.png: "),
        (("photo.png", "-o", "broken.png"), 1, "exists already"),
        (("photo.png", "-o", "photo.png", "--force"), 2, "photo.png"),
        (("*.png",), 2, "takes one file"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(grisaille_command, words, status, message):
    Path("broken.png").write_bytes(b"not a picture")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert message in grisaille_command("explain", *words, status=status).err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
