"""Hatches, dashes and open markers, in pictures and PDFs."""

import io
import json
import re
from collections import Counter
from functools import cache

import numpy as np
import pikepdf
import pypdfium2
import pytest
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage

import grisaille
from grisaille import cli
from grisaille.analysis.palette import Ink
from grisaille.catalog.patterns import PATTERNS
from grisaille.finishing import Finish
from grisaille.finishing.legend import Series
from grisaille.numerics.picture import Picture
from grisaille.pdf.notices import of_legends
from tests import charts, pictures
from tests.harm import keys
from tests.harm.drawing import rendered

FORMATS = ("png", "jpg", "pdf")
CLEAR = 4  # levels by which a key must be more like its own series than like any other


@cache
def drawn(kind, count):
    chart = charts.drawn(kind, count, seed=count)
    return chart, [chart.mask(own) for own in chart.series], [chart.mask([key]) for key in chart.keys]


def shown(path):
    if path.suffix == ".pdf":
        return np.array(pypdfium2.PdfDocument(path.read_bytes())[0].render(charts.DPI / 72).to_pil().convert("RGB"))
    return np.array(Image.open(path).convert("RGB"))


def converted(content, extension, folder, **options):
    source, target = folder / f"in.{extension}", folder / ("out.pdf" if extension == "pdf" else "out.png")
    source.write_bytes(content)
    notices = grisaille.convert_file(source, target, force=True, **options)
    return shown(target), notices


def saved(figure, extension):
    stored = io.BytesIO()
    figure.savefig(stored, format=extension)
    return stored.getvalue()


def before_and_after(figure, extension, folder, **options):
    content = saved(figure, extension)
    return (converted(content, extension, folder, **own)[0][..., 1].astype(int) for own in ({}, options))


def dashes_in(path):
    with pikepdf.open(path) as written:
        return Counter(str(own[0]) for own, _ in pikepdf.parse_content_stream(written.pages[0], "d") if len(own[0]))


def new_axes():
    return Figure(charts.SIZE, charts.DPI).add_axes((0.1, 0.1, 0.8, 0.8), xlim=(0, 10), ylim=(0, 10))


def part(gray, left, bottom, right, top):
    """Returns the pixels of a box in the units of `new_axes`."""
    height, width = gray.shape[:2]
    rows, columns = (
        slice(*(round(size * (0.1 + 0.08 * end)) for end in ends))
        for size, ends in ((height, (10 - top, 10 - bottom)), (width, (left, right)))
    )
    return gray[rows, columns]


@pytest.mark.parametrize("extension", FORMATS)
@pytest.mark.parametrize(
    ("kind", "count"),
    [(kind, count) for kind in charts.KINDS for count in (2, 5, 8, 12) if (kind, count) != ("lines", 12)],
)
def test_each_key_matches_its_own_series(kind, count, extension, tmp_path):
    chart, series, legend = drawn(kind, count)
    result, notices = converted(chart.saved(extension), extension, tmp_path, patterns="needed")
    found, margins = keys.matches(result[..., 1], kind, series, legend)
    assert found == list(range(count))
    assert margins.min() > CLEAR
    assert not notices


@pytest.mark.parametrize(("kind", "count"), [("bars", 8), ("lines", 8), ("scatter", 12)])
def test_that_measure_fails_without_patterns(kind, count):
    chart, series, legend = drawn(kind, count)
    assert keys.matches(grisaille.to_gray(chart.pixels()), kind, series, legend)[1].min() < CLEAR


@pytest.mark.parametrize("mode", ["needed", "all"])
def test_a_photo_gets_none(mode):
    for photo in (pictures.photo(), pictures.landscape()):
        assert np.array_equal(grisaille.to_gray(photo, patterns=mode), grisaille.to_gray(photo))


@pytest.mark.parametrize("extension", FORMATS)
@pytest.mark.parametrize("kind", charts.KINDS)
def test_a_chart_whose_grays_are_far_apart_gets_none(kind, extension, tmp_path):
    content = charts.drawn(kind, 3, colors=["#1b2a7a", "#d9552f", "#f5d33f"]).saved(extension)
    (plain, hints), (patterned, notices) = (
        converted(content, extension, tmp_path, patterns=one) for one in ("off", "needed")
    )
    assert np.array_equal(plain, patterned)
    assert not hints + notices


def test_a_logo_and_colored_text_get_none():
    logo, font = Image.new("RGB", (480, 240), "white"), ImageFont.load_default(70)
    pen = ImageDraw.Draw(logo)
    pen.rounded_rectangle((10, 10, 470, 230), 30, "#2a7f62")
    pen.ellipse((40, 50, 180, 190), "#d9442f")
    pen.text((210, 80), "SHOP", "#e0a020", font, stroke_width=3)
    axes = new_axes()
    for number, color in enumerate(charts.COLORS[:7]):
        axes.text(0.5, 1 + number, "Words in a color of their own, which stay whole", color=color, size=15)
    for picture in (np.array(logo), rendered(axes)):
        assert np.array_equal(grisaille.to_gray(picture, patterns="all"), grisaille.to_gray(picture))


@pytest.mark.parametrize("extension", ["png", "pdf"])
def test_a_jagged_line_keeps_its_shape_and_a_dashed_one_its_bare_gaps(extension, tmp_path):
    axes, x = new_axes(), np.linspace(0.2, 9.8, 70)
    axes.plot(x, 8 + np.random.default_rng(0).uniform(-1, 1, 70), color="#d62728", linewidth=2)
    axes.plot([0.2, 9.8], [5, 5], color="#2ca02c", linewidth=2)
    axes.plot([0.2, 9.8], [3, 3], "--", color="#2ca02c", linewidth=2)
    before, after = before_and_after(axes.figure, extension, tmp_path, patterns="all")
    is_line = ndimage.binary_erosion(part(before, 0.1, 6.5, 9.9, 9.5) < 200)
    jagged, solid, dashed = (
        part(after, 0.1, 6.5, 9.9, 9.5)[is_line],
        *(part(after, 1, y - 0.2, 9, y + 0.2).min(axis=0) for y in (5, 3)),
    )
    assert jagged.max() < 245
    assert np.ptp(jagged) > 100
    assert solid.max() < 240
    assert np.ptp(solid) > 100
    assert np.array_equal(dashed > 245, part(before, 1, 2.8, 9, 3.2).min(axis=0) > 245)
    assert dashed.max() == 255


@pytest.mark.parametrize("extension", ["png", "pdf"])
def test_a_label_on_a_fill_has_a_plain_ground(extension, tmp_path):
    axes = new_axes()
    axes.bar([2.5, 7.5], 9, 4, color=["#f0a35e", "#7fc4e8"])
    for x in (2.5, 7.5):
        axes.text(x, 5, "42 %", ha="center", size=14)
    before, after = before_and_after(axes.figure, extension, tmp_path, patterns="all")
    for x in (2.5, 7.5):
        assert np.array_equal(*(part(one, x - 0.35, 5, x - 0.05, 5.35) for one in (before, after)))
        assert part(after, x - 1, 1, x + 1, 3).std() > 20


@pytest.mark.parametrize("extension", ["png", "pdf"])
@pytest.mark.parametrize("draw", ["imshow", "pcolormesh"])
def test_one_side_of_a_diverging_scale_is_textured(draw, extension, tmp_path):
    axes, values = new_axes(), np.tile(np.linspace(-1, 1, 40), (4, 1))
    if draw == "imshow":
        shown_as = axes.imshow(values, "RdBu_r", extent=(0, 10, 0, 10), aspect="auto")
    else:
        shown_as = axes.pcolormesh(np.linspace(0, 10, 41), np.linspace(0, 10, 5), values, cmap="RdBu_r")
    axes.figure.colorbar(shown_as, axes.figure.add_axes((0.91, 0.1, 0.032, 0.8)))
    before, after = before_and_after(axes.figure, extension, tmp_path, patterns="needed")
    for cool, warm in (((0.5, 1, 4, 9), (6, 1, 9.5, 9)), ((10.2, 0.5, 10.45, 4), (10.2, 6, 10.45, 9.5))):
        assert np.abs(part(after - before, *cool)).mean() > 5
        assert not part(after - before, *warm).any()


def texture(gray):
    """Returns how alike the pixels are to their neighbors, in four directions."""
    plain = gray - gray.mean()
    return np.abs(
        [(plain * np.roll(plain, step, (0, 1))).mean() / plain.var() for step in ((0, 3), (3, 0), (3, 3), (3, -3))]
    )


@pytest.mark.parametrize("extension", ["png", "pdf"])
def test_a_series_keeps_its_pattern_at_every_opacity(extension, tmp_path):
    axes = new_axes()
    for bottom, alpha in ((0, 1), (5, 0.5)):
        axes.bar([1.7, 5, 8.3], 4.5, 3, bottom, color=["#1f77b4", "#d62728", "#2ca02c"], alpha=alpha)
    _, after = before_and_after(axes.figure, extension, tmp_path, patterns="all")
    full, faint = ([texture(part(after, x - 1, y + 1, x + 1, y + 4)) for x in (1.7, 5, 8.3)] for y in (0, 5))
    assert np.linalg.norm(np.array(faint)[:, None] - full, axis=2).argmin(axis=1).tolist() == [0, 1, 2]


def test_a_jpeg_copy_and_a_consistent_set_have_the_same_patterns():
    chart, series, _ = drawn("bars", 8)
    clean, copy = (grisaille.to_gray(chart.pixels(kind), patterns="needed") for kind in ("png", "jpg"))
    assert max(np.abs(clean.astype(int) - copy)[ndimage.binary_erosion(own, iterations=4)].mean() for own in series) < 8
    fewer = charts.drawn("bars", 8, seed=8)
    for artist in (*fewer.series[1], *fewer.series[4], fewer.keys[1], fewer.keys[4]):
        artist.set_visible(False)
    mapping = grisaille.fit([chart.pixels(), fewer.pixels()], patterns="needed")
    first, second = mapping.apply(chart.pixels()), mapping.apply(fewer.pixels())
    assert all(np.array_equal(first[series[n]], second[series[n]]) for n in (0, 2, 3, 5, 6, 7))
    assert sum(first[own].std() > 15 for own in series) >= 4


@pytest.mark.parametrize("extension", ["png", "pdf"])
def test_the_user_chooses_a_pattern_or_none(extension, tmp_path):
    axes = new_axes()
    axes.bar([1.7, 5, 8.3], 9, 3, color=["#1f77b4", "#d62728", "#2ca02c"])
    chosen = [("#1f77b4", "vertical"), ("#d62728", "off")]
    _, after = before_and_after(axes.figure, extension, tmp_path, patterns="all", series_patterns=chosen)
    upright, plain, other = (part(after, x - 1, 1, x + 1, 8) for x in (1.7, 5, 8.3))
    assert upright.std(axis=0).max() < 4 < 20 < upright.std()
    assert plain.std() == 0
    assert other.std(axis=0).mean() > 10


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.float32])
def test_a_large_picture_gets_patterns_of_its_size_at_every_depth(dtype):
    chart, series, legend = drawn("bars", 5)
    large = chart.pixels().repeat(3, axis=0).repeat(3, axis=1)
    white = 1 if dtype == np.float32 else np.iinfo(dtype).max
    result = grisaille.to_gray((large * (white / 255)).astype(dtype), patterns="all")
    assert result.dtype == dtype
    small = np.array(Image.fromarray((result * (255 / white)).astype(np.float32)).reduce(3))
    assert min(small[own].std() for own in series) > 15
    assert keys.matches(small, "bars", series, legend)[0] == list(range(5))


def test_a_pdf_gets_vectors_and_keeps_its_text(tmp_path):
    figure = charts.drawn("bars", 8).figure
    figure.axes[0].plot([0, 16], [9.5, 9.5], color=charts.COLORS[0])
    converted(saved(figure, "pdf"), "pdf", tmp_path, patterns="all")
    with pikepdf.open(tmp_path / "out.pdf") as pdf:
        page = pdf.pages[0]
        assert len(page.Resources.Pattern) == 8
        assert not page.get_images()
        assert any(str(one.operator) == "d" and len(one.operands[0]) for one in pikepdf.parse_content_stream(page))
    first, second = (
        pypdfium2.PdfDocument((tmp_path / name).read_bytes())[0].get_textpage().get_text_bounded()
        for name in ("in.pdf", "out.pdf")
    )
    assert first == second
    assert "Group 8" in first


def test_a_chart_that_is_an_image_in_a_pdf_gets_them(tmp_path):
    (chart, series, legend), stored = drawn("bars", 8), io.BytesIO()
    Image.fromarray(chart.pixels()).save(stored, "PDF", resolution=charts.DPI, quality=95)
    result, _ = converted(stored.getvalue(), "pdf", tmp_path, patterns="needed")
    assert sum(result[own].std() > 15 for own in series) >= 4
    assert keys.matches(result[..., 1], "bars", series, legend)[0] == list(range(8))


def test_bars_that_are_wide_strokes_are_hatched(tmp_path):
    axes = new_axes()
    for number, color in enumerate(charts.COLORS[:7]):
        axes.plot([1 + number] * 2, [1, 6], color=color, linewidth=14, solid_capstyle="butt", label=f"Kind {number}")
    axes.legend(loc="upper right")
    before, after = before_and_after(axes.figure, "pdf", tmp_path, patterns="needed")
    bars = [part(after, 0.93 + number, 1.5, 1.07 + number, 5.5) for number in range(7)]
    assert sum(bar.std(axis=1).mean() > 10 for bar in bars) >= 3
    assert np.array_equal(*(part(one, 0.5, 0.5, 7.5, 6.5).min(axis=0) == 255 for one in (before, after)))


def test_lines_whose_dashes_have_a_meaning_get_no_others(tmp_path):
    axes = new_axes()
    for number, color in enumerate(charts.COLORS[:6]):
        axes.plot([0.5, 4], [number, 1 + number], color=color)
        axes.plot([4, 9], [1 + number, 2 + number], "--", color=color)
    assert np.array_equal(*before_and_after(axes.figure, "pdf", tmp_path, patterns="needed"))


def test_bars_that_their_author_has_shaded_with_strokes_get_no_dashes(tmp_path):
    axes = new_axes()
    for number, color in enumerate(charts.COLORS[:6]):
        for bottom in np.arange(0.5, 6, 0.1):
            axes.plot([0.5 + number, 1.3 + number], [bottom, bottom + 1], color=color, linewidth=0.6)
        axes.plot([], [], color=color, label=f"Kind {number}")
    axes.legend(loc="upper right")
    assert np.array_equal(*before_and_after(axes.figure, "pdf", tmp_path, patterns="needed"))


@pytest.mark.parametrize(("grays", "advice"), [((50, 55), "#104e8b=35"), ((10, 14), "#8b4789=29")])
def test_the_advice_to_pin_parts_the_pair(grays, advice):
    inks = Ink(np.array([16, 78, 139], np.float32)), Ink(np.array([139, 71, 137], np.float32))
    (notice,) = of_legends({0: [tuple(map(Series, inks, grays))]}, Finish(patterns="needed"))
    assert f"--pin '{advice}'" in notice


def test_a_short_key_is_dashed_like_its_line(tmp_path):
    axes = new_axes()
    for number, color in enumerate(charts.COLORS[:6]):
        axes.plot([0.5, 7], [number, 2 + number], color=color, linewidth=2, label=f"Kind {number}")
    axes.legend(loc="upper right", handlelength=1.1)
    converted(saved(axes.figure, "pdf"), "pdf", tmp_path, patterns="needed")
    assert set(dashes_in(tmp_path / "out.pdf").values()) == {2}


def test_tinted_axes_get_no_dashes_and_a_cleared_slides_dashes_are_dark(tmp_path):
    axes = new_axes()
    axes.figure.set_facecolor("#1b2436")
    axes.set_facecolor("none")
    axes.spines[:].set_color("#8892a6")
    for number, color in enumerate(charts.COLORS[:7]):
        axes.plot([0.5, 7], [0.5 + number, 1 + number], color=color, linewidth=2, label=f"Kind {number}")
    axes.legend(loc="upper right", frameon=False, labelcolor="white")
    gray = converted(saved(axes.figure, "pdf"), "pdf", tmp_path, patterns="needed", white_paper=True)[0][..., 1]
    assert np.ptp(part(gray, 1, 9.9, 7, 10.1).min(axis=0)) < 5
    assert max(part(gray, 1, 0.3 + number, 6, 1.2 + number).min(axis=0).max() for number in range(7)) < 254


@pytest.mark.parametrize(
    ("panel", "box", "options"),
    [("#14192b", "black", {"patterns": "needed", "white_paper": True}), ("#27406b", "#27406b", {"patterns": "all"})],
)
def test_a_charts_background_and_its_legends_box_get_none(panel, box, options, tmp_path):
    axes = new_axes()
    axes.figure.set_facecolor("#14192b")
    axes.set(facecolor=panel, position=(0.1, 0.1, 0.55, 0.8))
    for number, color in enumerate(charts.COLORS[:7]):
        axes.bar(1 + number, 4, color=color, label=f"Kind {number}")
    axes.legend(loc="upper right", facecolor=box, labelcolor="white")
    gray = converted(saved(axes.figure, "pdf"), "pdf", tmp_path, **options)[0][..., 1]
    assert (np.ptp(part(gray, 0.5, 5, 3, 9)), part(gray, 0.5, 1, 5, 3).std(axis=0).max() > 10) == (0, True)


def test_bands_stay_plain_and_no_line_is_faint_among_dashed_ones(tmp_path):
    axes = new_axes()
    for number, color in enumerate(charts.COLORS[:7]):
        axes.plot([0.5, 5], [1 + number] * 2, color=color, label=f"Kind {number}")
        axes.fill_between([0.5, 5], 0.6 + number, 1.4 + number, color=color, alpha=0.2, linewidth=0)
        axes.bar(5.6 + number / 2, 4, 0.5, color=color)
    axes.legend(loc="upper right")
    pins = [(charts.COLORS[1], 82)]
    gray = converted(saved(axes.figure, "pdf"), "pdf", tmp_path, patterns="needed", pins=pins)[0][..., 1]
    assert max(np.ptp(part(gray, 1, 1.15 + number, 4, 1.35 + number)) for number in range(7)) == 0
    assert part(gray, 1, 1.9, 4, 2.1).min() < 100


def test_a_line_that_would_look_like_a_gray_one_gets_dashes(tmp_path):
    axes = new_axes()
    for number, color in enumerate(["#7f7f7f", "#9467bd", "#16306e", "#f2b705"]):
        axes.plot([0.5, 7], [number, 2 + number], color=color, label=f"Kind {number}")
    axes.legend(loc="upper right")
    converted(saved(axes.figure, "pdf"), "pdf", tmp_path, patterns="needed", pins=[("#9467bd", 53), ("#f2b705", 74)])
    assert list(dashes_in(tmp_path / "out.pdf").values()) == [2]


def test_boxes_with_words_in_them_are_no_keys(tmp_path):
    axes = new_axes()
    for number, color in enumerate(charts.COLORS[:7]):
        axes.bar(1 + number, 1, 0.9, 4, color=color)
        axes.text(0.8 + number, 4.4, f"V{number}", size=9)
    assert converted(saved(axes.figure, "pdf"), "pdf", tmp_path)[1] == []


def test_a_key_whose_label_is_one_thin_letter_gets_its_dashes():
    def chart(last_label):
        axes, x = new_axes(), np.linspace(0, 6, 50)
        for number, color in enumerate(["C0", "C1", "C2", "C3", "C4", "C5"]):
            axes.plot(x, 1 + number + np.sin(x), color=color, label=last_label if number == 5 else f"Series {number}")
        axes.legend(loc="upper right", frameon=False)
        return part(grisaille.to_gray(rendered(axes), patterns="needed"), 0, 5, 6, 7.2)

    assert np.array_equal(chart("."), chart("Series 5"))


def box_plot(axes):
    for number, color in enumerate(charts.COLORS[:7]):
        axes.bar(1 + 0.6 * number, 2, 0.3, 3, color=color)
        axes.plot(np.array([0.85, 1.15]) + 0.6 * number, [4.5, 4.5], color="black", linewidth=1)
        axes.text(1.18 + 0.6 * number, 4.65, "n", size=7)


def colored_words(axes):
    for number, color in enumerate(charts.COLORS[:7]):
        axes.plot([0, 6], [number, 3 + number], color=color)
        axes.text(6.5, 1 + 0.5 * number, "error_of_feature_x", color=color, family="monospace", size=7, weight="bold")
    axes.grid(color="black", linestyle="--")
    axes.set_xticks(np.arange(0, 10, 0.5))


@pytest.mark.parametrize("draw", [box_plot, colored_words])
def test_the_parts_of_a_box_or_a_word_are_no_keys(draw, tmp_path):
    draw(axes := new_axes())
    before, after = before_and_after(axes.figure, "png", tmp_path, patterns="needed")
    assert np.array_equal(before, after)


def test_a_diagrams_arrowheads_are_no_keys(tmp_path):
    axes = new_axes()
    for number, color in enumerate(charts.COLORS[:4]):
        axes.fill([4.7, 5, 4.7], np.array([0.8, 1, 1.2]) + 2.6 * number, color=color, linewidth=0)
        axes.plot([1, 4.7], [4, 1 + 2.6 * number], color=color)
    assert converted(saved(axes.figure, "pdf"), "pdf", tmp_path)[1] == []


def test_a_field_of_gradients_gets_none():
    axes, density = new_axes(), np.linspace(0, 2, 200).clip(max=1)[:, None, None]
    for number, color in enumerate(("#f8766d", "#a3a500", "#00bf7d", "#00b0f6")):
        box = 1 + 2 * number, 2.5 + 2 * number, 1, 8
        axes.imshow(1 - density * (1 - np.array(to_rgb(color))), extent=box, aspect="auto")
    picture = rendered(axes)
    plain, needed, every = (
        grisaille.fit([picture] * 2, patterns=one).apply(picture) for one in ("off", "needed", "all")
    )
    assert (np.array_equal(needed, plain), np.array_equal(every, plain)) == (True, False)


def test_a_chart_without_a_legend_gets_them_only_in_a_set():
    chart = charts.drawn("bars", 8)
    with_legend = chart.pixels()
    chart.figure.legends[0].set_visible(False)
    bare = chart.pixels()
    assert np.array_equal(grisaille.to_gray(bare, patterns="needed"), grisaille.to_gray(bare))
    mapping = grisaille.fit([with_legend, bare], patterns="needed")
    assert sum(mapping.apply(bare)[chart.mask(own)].std() > 15 for own in chart.series) >= 4


def test_series_that_can_hold_no_mark_are_named(tmp_path):
    axes, random = new_axes(), np.random.default_rng(0)
    for number, color in enumerate(charts.COLORS[:7]):
        axes.scatter(*random.uniform(0, 7, (2, 60)), 40, marker="x", color=color, label=f"Kind {number}")
    axes.legend(loc="upper right")
    for extension in ("png", "pdf"):
        (notice,) = converted(saved(axes.figure, extension), extension, tmp_path, patterns="needed")[1]
        assert re.search(r"still look alike: [a-z ]+ \(#\w{6}\) and .* more. That is too many for gray", notice)


@pytest.mark.parametrize("extension", ["png", "pdf"])
@pytest.mark.parametrize("kind", ["bars", "lines", "scatter"])
def test_convert_hints_and_check_fails_until_patterns_mend_it(kind, extension, tmp_path, capsys):
    source = tmp_path / f"chart.{extension}"
    source.write_bytes(drawn(kind, 8)[0].saved(extension))
    assert cli.main(["check", str(source), "--min-gap", "0.5", "--legend", "--json"]) == 1
    assert json.loads(capsys.readouterr().out)[0]["legend"]
    for number, flags in enumerate(([], ["--patterns", "needed"], ["--patterns", "all", "--color"])):
        target = tmp_path / f"{number}.{extension}"
        assert cli.main(["convert", str(source), "-o", str(target), *flags]) == 0
        assert ("--patterns needed" in capsys.readouterr().err) == (not flags)
        if flags:
            assert not grisaille.check_file(target, legend=True)["legend"]
            assert np.ptp(shown(target), axis=2).any() == ("--color" in flags)
    if kind == "bars":
        assert [cli.main(["check", str(tmp_path / f"0.{extension}"), *own]) for own in ([], ["--legend"])] == [0, 1]


def test_a_lut_says_that_it_cannot_hold_them(tmp_path):
    mapping = grisaille.fit([drawn("bars", 5)[0].pixels()], patterns="needed")
    with pytest.warns(UserWarning, match="LUT"):
        mapping.save_cube(tmp_path / "look.cube", 9)


def test_the_flag_chooses_a_pattern(grisaille_command):
    chart = charts.drawn("bars", 3).pixels()
    Image.fromarray(chart).save("chart.png")
    grisaille_command("convert", "chart.png", "-o", "gray.png", "--pattern", "#1f77b4=dots")
    expected = grisaille.to_gray(chart, series_patterns=[("#1f77b4", "dots")])
    assert np.array_equal(Image.open("gray.png"), expected)
    assert not np.array_equal(expected, grisaille.to_gray(chart))
    assert (
        "from off, rising" in grisaille_command("convert", "chart.png", "-o", "b.png", "--pattern", "x", status=2).err
    )


@pytest.mark.parametrize(("key", "bar"), [(4, 40), (14, 4)], ids=["tiny keys", "hairline bars"])
def test_series_too_small_for_a_pattern_keep_their_gray_and_are_named(grisaille_command, key, bar):
    chart = Image.new("RGB", (640, 400), "white")
    pen = ImageDraw.Draw(chart)
    pen.line((20, 20, 20, 340, 620, 340), "black")
    for number, color in enumerate(["#1f77b4", "#ff7f0e", "#2ca02c", "#d62728", "#9467bd", "#8c564b"]):
        for left in (40 + 46 * number, 330 + 46 * number):
            pen.rectangle((left, 60 + 25 * number, left + bar - 1, 339), color)
        pen.rectangle((40 + 90 * number, 365, 39 + 90 * number + key, 364 + key), color)
        pen.text((58 + 90 * number, 362), "Group name", "black")
    chart.save("chart.png")
    assert "still look alike" in grisaille_command("convert", "chart.png", "-o", "out.png", "--patterns=needed").err
    assert np.array_equal(Image.open("out.png"), grisaille.to_gray(chart))


def line_chart(styles, wiggle=0.0, **shared):
    axes, x, random = new_axes(), np.linspace(0.3, 7, 400 if wiggle else 6), np.random.default_rng(0)
    for number, (color, style) in enumerate(zip(charts.COLORS, styles)):
        y = 0.8 + 1.2 * number + x / 9 + wiggle * random.normal(size=len(x))
        axes.plot(x, y, style, color=color, label=f"Kind {number}", **shared)
    axes.legend(loc="upper right")
    return axes


@pytest.mark.parametrize(
    "styles",
    [["-o", "-s", "-^", "-v", "-x", "-+", "-*"], ["-", "--", ":", "-.", "-", "--", ":"]],
    ids=["signs", "dashes"],
)
@pytest.mark.parametrize("extension", ["png", "pdf"])
def test_series_that_their_author_has_told_apart_get_none(styles, extension, tmp_path):
    assert np.array_equal(*before_and_after(line_chart(styles).figure, extension, tmp_path, patterns="needed"))


def heaped_dots():
    axes, random = new_axes(), np.random.default_rng(0)
    for number, color in enumerate(charts.COLORS[:7]):
        axes.scatter(
            *random.normal((1 + 0.8 * number, 5), (0.3, 1), (300, 2)).T, 30, color=color, label=f"Kind {number}"
        )
    axes.legend(loc="upper right")
    return axes


@pytest.mark.parametrize("extension", ["png", "pdf"])
@pytest.mark.parametrize("chart", [lambda: line_chart(["-"] * 7, wiggle=0.12), heaped_dots], ids=["lines", "dots"])
def test_jagged_lines_and_heaped_dots_get_none_and_are_named(chart, extension, tmp_path):
    content = saved(chart().figure, extension)
    (plain, _), (result, notices) = (converted(content, extension, tmp_path, patterns=one) for one in ("off", "needed"))
    assert np.array_equal(plain, result)
    assert "still look alike" in notices[0]


def test_lines_with_one_large_marker_get_it_opened_and_stay_whole(tmp_path):
    axes = line_chart(["-s"] * 7, markersize=7)
    before, after = before_and_after(axes.figure, "png", tmp_path, patterns="needed")
    in_data, in_legend = (
        ndimage.label(ndimage.binary_dilation(part(after - before, *box) > 60, iterations=4))[1]
        for box in ((0, 0, 7.4, 10), (7.4, 0, 10, 10))
    )
    assert in_data == 6 * in_legend >= 18
    assert not part(after - before, 0.6, 0, 1.3, 10).any()


def test_no_series_gets_the_dashes_of_a_black_line_in_the_legend():
    def names(has_reference):
        axes = line_chart(["-"] * 6)
        axes.plot([0.3, 7], [9.3, 9.3], "--" if has_reference else "-", color="black", label="Chance")
        axes.legend(loc="upper right")
        mapping = grisaille.fit([picture := rendered(axes)])
        _, legend = Finish(patterns="needed").overlay(Picture.of(picture), mapping.apply(picture), mapping)
        return {one.pattern for one in legend.series} & PATTERNS.keys()

    assert len(names(True)) == len(names(False)) >= 2
    assert names(False) >= {"rising", "dots"}
    assert not names(True) & {"rising", "dots"}


@pytest.mark.parametrize("style", ["-", "--"])
def test_nor_does_one_in_a_pdf(style, tmp_path):
    axes = line_chart(["-"] * 6)
    axes.plot([0.3, 7], [9.3, 9.3], style, color="black", label="Chance")
    axes.legend(loc="upper right")
    converted(saved(axes.figure, "pdf"), "pdf", tmp_path, patterns="needed")
    added = dashes_in(tmp_path / "out.pdf").keys() - dashes_in(tmp_path / "in.pdf").keys()
    dashes = [[float(one) for one in re.findall(r"\d+(?:\.\d+)?", text)] for text in added]
    assert len(dashes) >= 2
    assert any(len(own) == 2 and own[0] < 2 * own[1] for own in dashes) == (style == "-")


def test_a_color_without_a_key_and_a_cell_full_of_words_stay_plain(tmp_path):
    axes = new_axes()
    for number, color in enumerate(charts.COLORS[:6]):
        axes.bar(0.7 + number, 4, color=color, label=f"Kind {number}")
        axes.text(0.3, 5 + 0.8 * number, "$1,293 $2,502", size=11, bbox={"fc": color, "alpha": 0.4, "lw": 0, "pad": 1})
    axes.bar([7, 8, 9], 4, color=charts.COLORS[6:9])
    axes.legend(loc="upper right")
    before, after = before_and_after(axes.figure, "png", tmp_path, patterns="needed")
    assert part(after - before, 0, 0, 6.3, 4).any()
    assert not part(after - before, 6.4, 0, 10, 4.2).any()
    assert not part(after - before, 0, 4.5, 6, 10).any()


def test_a_scale_whose_cells_are_too_small_for_a_texture_gets_none_in_its_colorbar(tmp_path):
    axes = new_axes()
    values = np.tile(np.sin(np.arange(768) / 1.3) * np.linspace(0.3, 1, 768), (4, 1))
    shown_as = axes.imshow(values, "RdBu_r", extent=(0, 10, 0, 10), aspect="auto", interpolation="none")
    axes.figure.colorbar(shown_as, axes.figure.add_axes((0.91, 0.1, 0.032, 0.8)))
    picture = rendered(axes)
    plain, needed, every = (grisaille.to_gray(picture, patterns=mode) for mode in ("off", "needed", "all"))
    assert (np.array_equal(needed, plain), np.array_equal(every, plain)) == (True, False)


def test_a_pdfs_chart_without_a_legend_gets_none_and_no_hint(tmp_path):
    axes = new_axes()
    for number, color in enumerate(charts.COLORS[:7]):
        axes.bar(1 + number, 3, 0.9, 4, color=color)
        axes.plot([0.6 + number, 1.4 + number], [2, 2], color=color)  # in a row, as keys would be
    content = saved(axes.figure, "pdf")
    (plain, hints), (result, _) = (converted(content, "pdf", tmp_path, patterns=one) for one in ("off", "needed"))
    assert (np.array_equal(plain, result), hints) == (True, [])


def test_a_key_that_is_a_pixel_thicker_than_its_line_is_dashed_with_it():
    chart = Image.new("RGB", (1000, 600), "white")
    pen = ImageDraw.Draw(chart)
    for number, color in enumerate(map(to_hex, charts.COLORS[:7])):
        y = 60 + 70 * number
        pen.line((40, y, 700, y + 30), color, 4)
        pen.rectangle((780, 100 + 30 * number, 834, 104 + 30 * number), color)
        pen.text((850, 92 + 30 * number), f"Kind {number}", "black", ImageFont.load_default(18))
    plain, marked = (grisaille.to_gray(np.array(chart), patterns=one) for one in ("off", "needed"))
    is_changed = plain != marked
    in_lines = [is_changed[55 + 70 * number : 95 + 70 * number, :700].any() for number in range(7)]
    assert any(in_lines)
    assert [is_changed[102 + 30 * number, 790:825].any() for number in range(7)] == in_lines


def test_a_comic_has_no_legend_to_be_warned_of(grisaille_command):
    page = Image.new("RGB", (900, 600), "white")
    pen = ImageDraw.Draw(page)
    for number, color in enumerate(map(to_hex, charts.COLORS[:8])):
        x, y = 20 + 220 * (number % 4), 20 + 290 * (number // 4)
        pen.rectangle((x, y, x + 200, y + 270), color, "black", 3)
        pen.ellipse((x + 10, y + 10, x + 190, y + 110), "white", "black", 2)
        pen.text((x + 40, y + 35), "Hello, all of\nHill Hall!", "black", ImageFont.load_default(20))
    page.save("comic.png")
    assert grisaille_command("convert", "comic.png", "-o", "a.png").err == ""
    assert "no legend was found" in grisaille_command("convert", "comic.png", "-o", "b.png", "--patterns=needed").err


def test_needles_get_no_dashes(tmp_path):
    axes, random = new_axes(), np.random.default_rng(0)
    for number, color in enumerate(charts.COLORS[:7]):
        axes.vlines(number + np.linspace(0.2, 1, 20), 0, random.uniform(2, 5, 20), color, label=f"Kind {number}")
    axes.legend(loc="upper right")
    (notice,) = converted(saved(axes.figure, "pdf"), "pdf", tmp_path, patterns="needed")[1]
    assert "still look alike" in notice
    assert not dashes_in(tmp_path / "out.pdf")


def test_keys_of_three_pixels_still_count_as_a_legend_that_can_show_no_pattern():
    chart = Image.new("RGB", (640, 400), "white")
    pen = ImageDraw.Draw(chart)
    for number, color in enumerate(["#1f77b4", "#ff7f0e", "#2ca02c", "#d62728", "#9467bd", "#8c564b"]):
        pen.pieslice((40, 40, 360, 360), 60 * number, 60 * number + 60, color)
        pen.rectangle((450, 104 + 25 * number, 452, 106 + 25 * number), color)
        pen.text((458, 100 + 25 * number), "Group name", "black")
    assert np.array_equal(grisaille.to_gray(chart, patterns="needed"), grisaille.to_gray(chart))


@pytest.mark.parametrize("shift", [0.2, 1.4], ids=["overlapping", "apart"])
def test_translucent_areas_are_hatched_only_if_they_lie_apart(shift, tmp_path):
    axes = new_axes()
    for number, color in enumerate(charts.COLORS[:6]):
        width = 1.2 if shift > 1 else 4
        axes.fill(shift * number + np.array([0.2, width / 2, width]), [0, 5, 0], color=color, alpha=0.6, label="Kind")
    axes.legend(loc="upper right")
    converted(saved(axes.figure, "pdf"), "pdf", tmp_path, patterns="needed")
    with pikepdf.open(tmp_path / "out.pdf") as pdf:
        assert bool(pdf.pages[0].Resources.get("/Pattern")) == (shift > 1)
