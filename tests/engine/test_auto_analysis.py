"""Pictures that are easily taken for another kind, and come to harm that way."""

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage

import grisaille
from tests import pictures
from tests.harm import drawing, everyday, grays, scales, tables, text
from tests.harm.measure import Case


def changes(picture):
    return grays.auto(picture)(picture) - grays.plain()(picture)


@pytest.mark.parametrize("name", ["viridis", "magma"])
def test_the_shadows_of_a_contour_map_are_no_photo(name):
    radius = np.hypot(*np.mgrid[-1:1:500j, -1:1:500j])
    level = np.clip(10 - 10 * radius, 0, 9.99)
    shade = 1 - 0.3 * np.clip(4 * (level % 1) - 3, 0, 1)
    picture = np.uint8(
        scales.ramp(name, (level.astype(int).ravel() + 0.5) / 10).reshape(500, 500, 3) * shade[..., None]
    )
    assert np.abs(changes(picture)).max() <= 1


def test_markers_that_are_more_opaque_than_their_colorbar_keep_their_place():
    axes, values = drawing.new_axes(), np.random.default_rng(0).random((3, 400))
    axes.figure.colorbar(axes.scatter(*values[:2], c=values[2], cmap="PuOr", alpha=0.7, marker="$O$"))
    assert np.quantile(np.abs(changes(drawing.rendered(axes))), 0.999) <= 2


def test_a_translucent_fill_on_a_dark_page_stays_lighter_than_the_page():
    paper = drawing.PAPERS["dark"]
    axes, x = drawing.new_axes(paper), np.linspace(0, 1, 9)
    for n, color in enumerate(("#fe53bb", "#08f7fe")):
        axes.plot(x, 2 + np.sin(5 * x + 3 * n), color=color)
        axes.fill_between(x, 2 + np.sin(5 * x + 3 * n), color=color, alpha=0.1)
    picture = drawing.rendered(axes)
    gray = grays.auto(picture)
    assert gray(picture).min() >= gray([paper])[0] - 1


def test_jpeg_halos_on_black_stay_dark():
    clean = drawing.line_chart(drawing.palette("primaries", 6), 3, 0, drawing.BLACK)
    is_paper = ~ndimage.binary_dilation(clean.any(axis=2))
    assert (changes(pictures.as_jpeg(clean, 75))[is_paper] > 5).mean() < 0.002


@pytest.mark.parametrize("name", pictures.PHOTOS)
def test_an_overexposed_photo_is_no_figure(name):
    picture = np.uint8(np.minimum(2.6 * pictures.photo(name), 255))
    auto, plain = (grisaille.score(picture, grisaille.to_gray(picture, strength=one)).e_score for one in (0.5, 0))
    assert auto >= plain - 0.005


@pytest.mark.parametrize(("name", "count", "paper"), [("red and green", 2, "dark"), ("ggplot2", 4, "cream")])
def test_the_lines_of_a_jpeg_at_print_size_are_found(name, count, paper):
    inks = drawing.palette(name, count)
    large = Image.fromarray(drawing.line_chart(inks, 2, 1, drawing.PAPERS[paper])).resize((1920, 1440))
    assert np.diff(np.sort(grays.auto(pictures.as_jpeg(np.array(large)))(inks))).min() >= 8


@pytest.mark.parametrize(("name", "count", "paper"), [("matplotlib", 5, "dark"), ("ggplot2", 6, "white")])
def test_text_too_small_to_show_its_full_color_keeps_its_contrast(name, count, paper):
    pairs = [(ink, drawing.PAPERS[paper]) for ink in drawing.palette(name, count)]
    small = np.array(Image.fromarray(text.page(pairs, drawing.PAPERS[paper])).resize((384, 288)))
    assert text.kept_contrast(grays.auto(small), pairs) >= 0.95


def test_a_scale_whose_pale_end_changes_only_in_chroma_gets_no_plateau():
    stops = np.array(drawing.colors("e2e6c8 e4e584 e3c465 d4904a b85a3a 8e063b"))
    value = np.exp(-6 * np.square(np.mgrid[-1:1:300j, -1:1:400j]).sum(axis=0))
    field = np.dstack([np.interp(value, np.linspace(0, 1, len(stops)), channel) for channel in stops.T])
    picture = np.pad(np.uint8(field), ((60, 60), (60, 60), (0, 0)), constant_values=255)
    for copy in (picture, pictures.as_jpeg(picture)):
        assert np.abs(changes(copy)).max() <= 1


def test_ripples_on_the_paper_beside_an_ordered_colorbar_do_not_make_it_a_rainbow():
    picture = np.full((120, 300, 3), 255, np.uint8)
    picture[50:64, 100:200] = scales.ramp("YlGnBu", np.linspace(0.0, 0.9, 100))
    picture[:, 68:99:5] = 230
    picture[:, 66] = 0
    assert np.abs(changes(picture)).max() <= 1


@pytest.mark.parametrize("gap", [4, 12, 24])
def test_the_paper_between_bars_is_no_white_text(gap):
    inks = everyday.PALETTES["vega"][:4]

    def grays_of_bars(gap):
        picture = np.full((400, 640, 3), 255, np.uint8)
        for left in range(20, 540, 70 + gap):
            tops = 380 - np.random.default_rng(left).integers(50, 90, len(inks)).cumsum()
            for top, ink in zip(tops[::-1], inks[::-1]):
                picture[top:380, left : left + 70] = ink
        return grays.auto(picture)(inks)

    assert grays_of_bars(gap) == pytest.approx(grays_of_bars(70), abs=3)


def test_markers_are_no_words_and_do_not_darken_as_pale_text_does():
    inks = everyday.PALETTES["office"][:4]
    yellows = [grays.auto(everyday.chart("scatter", inks, seed, 130, on_panel=True))(inks)[3] for seed in range(6)]
    assert min(yellows) > 72


@pytest.mark.parametrize("seed", range(3))
def test_the_markers_of_a_jpeg_are_found(seed):
    inks = everyday.PALETTES["ggplot2"]
    copy = pictures.as_jpeg(everyday.chart("scatter", inks, seed, 170, on_panel=True), 85)
    assert np.diff(np.sort(grays.auto(copy)(inks))).min() >= 4.5


@pytest.mark.parametrize("seed", range(3))
def test_a_stacked_bar_in_a_jpeg_is_no_colorbar(seed):
    inks = everyday.PALETTES["ggplot2"]
    mapping = grisaille.fit([pictures.as_jpeg(everyday.chart("stack", inks, seed, 80), 85)])
    assert len(mapping.series) >= len(inks)


@pytest.mark.parametrize("ink", ["#1a1a8c", "#8c1a1a", "#0645ad"])
def test_links_of_one_color_in_a_jpeg_are_one_series(ink):
    page = Image.new("RGB", (800, 600), "white")
    pen, font, random = ImageDraw.Draw(page), ImageFont.load_default(13), np.random.default_rng(0)
    for top in range(20, 580, 18):
        for left in range(20, 760, 95):
            pen.text((left, top), "Wickham, 2011", ink if random.random() < 0.3 else "black", font)
    assert len(grisaille.fit([pictures.as_jpeg(np.array(page), 85)]).series) == 1


@pytest.mark.parametrize("name", ["matlab", "tab10", "paired"])
def test_a_table_so_compressed_that_it_passes_for_a_photo_keeps_its_numbers_readable(name):
    fills = everyday.PALETTES[name][:4]
    case = Case(
        name,
        lambda: tables.table(fills, drawing.BLACK, 18, 2, 70),
        pairs=[(drawing.BLACK, one) for one in fills],
        fills=[],
    )
    assert text.judge(case, grays.auto)[0][0] >= 0.95


@pytest.mark.parametrize("seed", range(3))
def test_pale_lines_of_opposite_hues_come_apart_though_they_cross(seed):
    inks = everyday.PALETTES["pastel1"][:6]
    assert np.diff(np.sort(grays.auto(everyday.chart("lines", inks, seed, 170))(inks))).min() >= 6


def test_a_dense_map_is_a_figure_as_a_jpeg_too():
    random, fills = np.random.default_rng(0), [(232, 146, 162), (170, 211, 223), (200, 250, 204), (217, 208, 201)]
    picture = np.uint8(fills)[random.integers(0, 4, (10, 14))].repeat(40, axis=0).repeat(40, axis=1)
    for streets in (picture, picture.swapaxes(0, 1)):
        streets[::13], streets[1::13] = 255, 110
    assert len(grisaille.fit([pictures.as_jpeg(picture, 85)]).series) >= 3


@pytest.mark.parametrize("name", ["tab10", "ggplot2"])
@pytest.mark.parametrize("kind", ["lines", "bars"])
def test_a_smaller_copy_keeps_the_order_of_nearly_equal_series(name, kind):
    inks = everyday.PALETTES[name][:4]
    picture = everyday.chart(kind, inks, 1, 170)
    smaller = np.array(Image.fromarray(picture).resize((816, 561), Image.Resampling.LANCZOS))
    assert np.argsort(grays.auto(smaller)(inks)).tolist() == np.argsort(grays.auto(picture)(inks)).tolist()


@pytest.mark.parametrize("quality", [None, 85])
@pytest.mark.parametrize("ink", [(34, 34, 34), (68, 68, 68), (20, 30, 90)])
@pytest.mark.parametrize("name", ["set2", "google", "ggplot2"])
def test_dark_gray_or_navy_labels_are_not_taken_for_black(name, ink, quality):
    fills = everyday.PALETTES[name][:4]
    picture = drawing.filled_chart("pie", fills, 0, labels=[ink] * 4)
    copy = pictures.as_jpeg(picture, quality) if quality else picture
    case = Case(name, copy.copy, pairs=[(ink, fill) for fill in fills], fills=fills)
    (kept, gap), _ = text.judge(case, grays.auto)
    assert kept >= 0.95
    assert gap >= 6


def test_a_table_s_pale_rules_are_no_white_text():
    fills = everyday.PALETTES["tab10"][:5]
    picture = tables.table(fills, drawing.BLACK, 18, 5, quality=None)
    assert np.diff(np.sort(grays.auto(picture)(fills))).min() >= 6
