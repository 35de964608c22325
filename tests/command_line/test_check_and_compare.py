"""`grisaille check` and `grisaille compare`."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import grisaille
from grisaille import catalog
from tests import pictures
from tests.engine.test_auto_charts import draw
from tests.pictures import GREEN, RED

MERGING, SAFE = ["#ff0000", "#009400"], ["#003f8c", "#ffa600"]


def marks(path):
    return (np.asarray(Image.open(path)) == (255, 0, 255)).all(axis=2)


@pytest.mark.parametrize("kind", ["bars", "lines"])
@pytest.mark.parametrize("size", [(640, 480), (3000, 2000)])
def test_check_names_series_that_print_alike_even_if_they_never_touch(grisaille_command, kind, size):
    chart = draw(MERGING, kind, size)
    Image.fromarray(chart).save("chart.png")
    (line,) = grisaille_command("check", "chart.png", "-o", "marked.png", status=1).out.splitlines()
    assert re.fullmatch(r"chart\.png: (red|green) \(#\w{6}\) and (red|green) \(#\w{6}\) merge: .* L\* apart", line)
    assert 0.001 < marks("marked.png").mean() < 0.05
    grisaille_command("convert", "chart.png", "-o", "mended.png", "--color")
    assert grisaille_command("check", "mended.png").out == "mended.png: nothing is lost in gray\n"


def test_check_passes_over_what_shows_through_a_legend_and_marks_no_text(grisaille_command):
    chart = draw(["#1f77b4", "#ff7f0e", "#2ca02c", "#d62728"], "bars", has_legend=True)
    Image.fromarray(chart).save("chart.png")
    (line,) = grisaille_command("check", "chart.png", "-o", "marked.png", status=1).out.splitlines()
    assert sorted(re.findall(r"#\w+", line)) == ["#1f77b4", "#d62728"]
    assert marks("marked.png")[chart.max(axis=2) < 60].mean() < 0.02


def test_check_marks_the_edge_that_vanishes_and_no_other(grisaille_command):
    noise = np.random.default_rng(0).normal(0, 1.5, (150, 450, 3)) + np.linspace(0, 40, 150)[:, None, None]
    Image.fromarray(
        np.uint8(np.clip(pictures.patches((210, 20, 20), (20, 124, 20), (10, 10, 90), size=150) + noise, 0, 255))
    ).save("a.png")
    grisaille_command("check", "a.png", "-o", "marked.png", status=1)
    rows, columns = np.nonzero(marks("marked.png"))
    assert len(set(rows)) > 100
    assert np.abs(columns - 150).max() <= 4


def test_check_passes_what_prints_well(grisaille_command):
    Image.fromarray(draw(SAFE, "bars")).save("bars.png")
    Image.fromarray(draw(SAFE, "lines")).save("lines.jpg")
    Image.fromarray(pictures.photo("chelsea.png")).save("cat.jpg")
    assert grisaille_command("check", "bars.png", "lines.jpg", "cat.jpg").out.count("nothing is lost") == 3


def test_check_as_json_with_an_unreadable_file(grisaille_command):
    Image.fromarray(pictures.patches(RED, GREEN, size=60)).save("a.png")
    Path("b.png").touch()
    lost, unreadable = json.loads(grisaille_command("check", "a.png", "b.png", "--json", status=2).out)
    assert (lost["lost"], sorted(lost["merges"][0]["colors"])) == (True, ["#009400", "#ff0000"])
    assert unreadable == {"file": "b.png", "error": "it is empty"}
    grisaille_command("check", "a.png", "--json", "report.json", status=1)
    assert json.loads(Path("report.json").read_text()) == [lost]


def test_compare_writes_a_sheet_and_the_librarys_percentages(grisaille_command):
    printed = grisaille_command("compare", "photo.png").out
    for method in catalog.METHODS:
        kept = grisaille.score(pictures.colorful(), grisaille.to_gray(pictures.colorful(), method.id)).ccpr
        assert int(re.search(rf"{method.label} +(\d+)% contrast kept", printed)[1]) == pytest.approx(100 * kept, abs=1)
    is_colored = np.ptp(np.asarray(Image.open("photo-compare.png")), axis=2) > 0
    assert is_colored[:300, :480].mean() > 0.8
    assert not is_colored[:, 520:].any()
    assert "exists already" in grisaille_command("compare", "photo.png", status=1).err
