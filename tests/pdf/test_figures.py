"""Which grays a document's colors get."""

import json
from pathlib import Path

import numpy as np
import pikepdf
import pytest
from matplotlib import colormaps
from matplotlib.figure import Figure
from pikepdf import Name
from PIL import Image

import grisaille
from grisaille.color import contrast
from tests import pictures
from tests.harm.grays import lab
from tests.pdf import building, poppler
from tests.pdf.building import (
    HELVETICA,
    add_page,
    bars,
    blend,
    document,
    equally_light,
    form,
    image,
    least_gap,
    lightness,
)

CHART, BARS = bars(equally_light())
OTHER_CHART, OTHER_BARS = bars(equally_light(level=62, turn=1.2), 350, 350)


@pytest.mark.parametrize("alpha", [1, 0.5])
@pytest.mark.parametrize("level", [45, 60, 75])
def test_equally_light_bars_end_apart(converted, level, alpha):
    chart, places = bars(equally_light(level=level))
    result = converted(document(f"/A gs {chart}", ExtGState={"/A": {"/ca": alpha}}))
    assert least_gap([lightness(result.before[0], *place) for place in places]) < 1
    assert least_gap([*result.lightness(places), 100]) >= 8


def test_each_figure_on_a_page_has_room_for_its_own_palette(converted):
    third, more = bars(equally_light(level=58, turn=0.8), 50, 350)
    result = converted(document(CHART + OTHER_CHART + third))
    assert min(least_gap(result.lightness(places)) for places in (BARS, OTHER_BARS, more)) >= 8


def test_shaded_bars_end_apart_and_stay_shaded(converted):
    shadings, content = {}, ""
    for n, ends in enumerate(zip(equally_light(3, 55), equally_light(3, 75))):
        function = blend(*([float(part) for part in end.split()] for end in ends))
        shadings[f"/S{n}"] = {
            "/ShadingType": 2,
            "/ColorSpace": Name.DeviceRGB,
            "/Coords": [0, 50, 0, 150],
            "/Function": function,
        }
        content += f"q {50 + 40 * n} 50 30 100 re W n /S{n} sh Q "
    result = converted(document(content, Shading=shadings))
    assert least_gap(result.lightness(BARS[:3])) >= 8
    assert 4 < np.diff(result.lightness([(65, 55), (65, 145)]))[0] < 12


def test_a_legend_matches_its_figure(converted):
    keys = "".join(f"{color} rg 280 {60 + 14 * n} 10 10 re f " for n, color in enumerate(equally_light()))
    third, _ = bars(equally_light(level=58, turn=0.8), 50, 350)
    result = converted(document(CHART + keys + OTHER_CHART + third))
    assert list(result.lightness([(285, 65 + 14 * n) for n in range(4)])) == list(result.lightness(BARS))


def test_a_color_has_one_gray_on_every_page(converted):
    alone = f"{equally_light()[0]} rg 50 50 100 100 re f"
    result = converted(document(CHART, alone, CHART))
    assert len({result.lightness(BARS[:1], page)[0] for page in range(3)}) == 1


def test_consistent_gives_a_color_one_gray_in_every_figure(converted):
    shared = equally_light()[0]
    charts = [
        bars([shared, *equally_light(level=level, turn=turn)[1:]])[0]
        for level, turn in ((56, 0), (60, 1), (64, 2), (60, 0.4))
    ]
    for flags, is_one in (((), False), (("--consistent",), True)):
        result = converted(document(*charts), *flags)
        assert (len({result.lightness(BARS[:1], page)[0] for page in range(4)}) == 1) == is_one


def test_a_form_that_two_figures_share_matches_each(converted):
    pdf, shared = pikepdf.new(), equally_light()[0]
    key = form(pdf, f"{shared} rg 60 170 10 10 re f")
    for level, turn in ((56, 0), (60, 1), (64, 2), (60, 0.4)):
        add_page(pdf, bars([shared, *equally_light(level=level, turn=turn)[1:]])[0] + "/K Do", XObject={"/K": key})
    result = converted(pdf)
    grays = [tuple(result.lightness([BARS[0], (65, 175)], page)) for page in range(4)]
    assert all(bar == own for bar, own in grays)
    assert len(set(grays)) > 1


@pytest.mark.parametrize(
    ("ink", "ground", "wanted"),
    [
        ("1 0 0", "1 1 1", 6.8),
        ("1 0.9 0", "1 1 1", 6.8),
        ("0.9 0.1 0.1", "0.1 0.6 0.2", 3),
        ("0 0 0", "0.3 0.5 0.9", 4.5),
    ],
)
def test_text_stays_readable(converted, ink, ground, wanted):
    content = f"{ground} rg 50 50 400 300 re f BT /F 200 Tf {ink} rg 60 100 Td (III) Tj ET"
    result = converted(document(content, **HELVETICA))
    assert contrast.ratio(*result.lightness([(88, 160), (400, 60)])) >= wanted - 0.05


def test_a_photo_gets_what_it_would_as_a_picture(converted):
    photo, pdf = pictures.photo(pictures.PHOTOS[0]), pikepdf.new()
    add_page(
        pdf,
        CHART + "200 0 0 150 350 400 cm /I Do",
        XObject={"/I": image(pdf, photo, photo.shape[1::-1], Name.DeviceRGB)},
    )
    with pikepdf.open(converted(pdf).path) as gray:
        assert np.array_equal(
            pikepdf.PdfImage(gray.pages[0].Resources.XObject.I).as_pil_image(), grisaille.to_gray(photo)
        )


@pytest.mark.parametrize("is_vector", [False, True])
def test_a_rainbow_heat_map_becomes_one_ramp_with_its_colorbar(converted, is_vector):
    figure, values = Figure(figsize=(600 / 72,) * 2), np.linspace(0, 1, 64)[None].repeat(8, 0)
    axes = figure.add_axes((0.1, 0.1, 0.6, 0.6))
    shown = axes.pcolormesh(values, cmap="jet") if is_vector else axes.imshow(values, colormaps["jet"], aspect="auto")
    figure.colorbar(shown, figure.add_axes((0.75, 0.1, 0.04, 0.6)))
    figure.savefig("made.pdf")
    result, steps = converted(pikepdf.open("made.pdf")), range(70, 415, 15)
    across, up = result.lightness([(x, 200) for x in steps]), result.lightness([(462, y) for y in steps])
    assert np.ptp(across) > 60
    assert abs(np.corrcoef(across, steps)[0, 1]) > 0.98
    assert np.abs(across - up).max() < 4


def test_swatches_of_ordered_scales_keep_their_plain_grays(converted):
    cells = [(name, 20 * row, step) for row, name in enumerate(("Greens", "Oranges", "Purples")) for step in range(12)]
    content = "".join(
        "{:.3f} {:.3f} {:.3f} rg {} {} 20 20 re f ".format(
            *colormaps[name](0.2 + step / 15)[:3], 50 + 20 * step, 50 + up
        )
        for name, up, step in cells
    )
    result, places = converted(document(content)), [(60 + 20 * step, 60 + up) for _, up, step in cells]
    assert np.abs(result.lightness(places) - [lightness(result.before[0], *place) for place in places]).max() < 1


def test_a_pin_holds_and_the_others_make_room(converted):
    color = "#{:02x}{:02x}{:02x}".format(*(round(255 * float(part)) for part in equally_light()[2].split()))
    grays = converted(document(CHART), "--pin", f"{color}=20").lightness(BARS)
    assert abs(grays[2] - 20) <= 1
    assert least_gap(grays) >= 8


def test_a_hue_slider_moves_its_color(converted):
    pdf = document("0.35 0.55 0.9 rg 50 50 200 200 re f")
    plain, darker = (converted(pdf, "--blues", amount).lightness([(99, 99)])[0] for amount in (0, -20))
    assert plain - darker > 12


@pytest.mark.parametrize("method", ["decolorize", "contrast"])
def test_another_method_gives_the_document_one_mapping(converted, method):
    pair = "{} rg 50 50 200 200 re f {} rg 250 50 200 200 re f ".format(*equally_light(2))
    result, places = converted(document(pair, pair + OTHER_CHART), "--method", method), [(99, 99), (299, 99)]
    assert list(result.lightness(places, 0)) == list(result.lightness(places, 1))
    assert least_gap(result.lightness(places)) > 8
    assert poppler.colored_pixels(result.after[1]) == 0


def test_a_method_without_a_mapping_is_refused(grisaille_command):
    document(CHART).save("color.pdf")
    said = grisaille_command("convert", "color.pdf", "-o", "gray.pdf", "--method", "apparent", status=1).err
    assert "no color-to-gray mapping" in said
    assert not Path("gray.pdf").exists()


def test_a_lut_gives_its_grays(converted):
    Path("red.cube").write_text("LUT_3D_SIZE 2\n" + "0 0 0\n1 1 1\n" * 4)
    result = converted(document(CHART), "--lut", "red.cube")
    for x, y in BARS:
        assert abs(int(result.after[0][599 - y, x, 1]) - int(result.before[0][599 - y, x, 0])) <= 1


def test_color_keeps_the_hues_and_passes_the_check(converted, grisaille_command):
    result = converted(document(CHART), "--color")
    before, after = (lab(np.array([page[0][599 - y, x] for x, y in BARS])) for page in (result.before, result.after))
    assert least_gap(after[:, 0]) >= 7.5
    assert np.abs(np.angle((after[:, 1] + 1j * after[:, 2]) / (before[:, 1] + 1j * before[:, 2]))).max() < 0.15
    grisaille_command("check", result.path)


def test_check_names_the_page_and_the_colors_and_marks_them(grisaille_command):
    document("0 0 1 rg 50 50 99 99 re f", bars(["0.8 0.2 0.2", "0.1 0.5 0.1"])[0], "", CHART).save("color.pdf")
    said = grisaille_command("check", "color.pdf", "-o", "marked.pdf", status=1).out
    assert "page 2: " in said
    assert "#cc3333" in said
    assert "page 4: " in said
    assert "page 1" not in said
    assert [poppler.colored_pixels(page) > 0 for page in poppler.pages("marked.pdf")] == [True, True]
    (found,) = json.loads(grisaille_command("check", "color.pdf", "--json", "--pages", "1-3", status=1).out)
    assert [merge["page"] for merge in found["merges"]] == [2]


def test_check_gives_a_few_lines_for_each_figure_worst_first(grisaille_command):
    mild, crowded = bars(["0.55 0.45 0.45", "0.42 0.5 0.5"])[0], bars(equally_light(8))[0]
    document(mild, crowded, crowded).save("color.pdf")
    worst, second, least, verdict = grisaille_command("check", "color.pdf", status=1).out.splitlines()
    assert ["page 2: " in worst, "page 2: " in second, "page 1: " in least] == [True] * 3
    assert second.endswith("26 more in this figure; the same on page 3")
    assert "on pages 1, 2, 3" in verdict
    assert len(json.loads(grisaille_command("check", "color.pdf", "--json", status=1).out)[0]["merges"]) == 57


def test_explain_shows_the_page_that_changed_most_first(grisaille_command):
    document("", "0 0 1 rg 50 50 99 99 re f", CHART).save("color.pdf")
    grisaille_command("explain", "color.pdf", "-o", "sheet.png")
    first, second = np.vsplit(np.array(Image.open("sheet.png")), 2)
    original, plain, auto = (lab(first[590, left + np.array(BARS)[:, 0] * 640 // 600]) for left in (16, 672, 1328))
    assert np.hypot(*original.T[1:]).min() > 20
    assert least_gap(plain[:, 0]) < 1 < 8 < least_gap(auto[:, 0])
    assert (second == (0, 0, 255)).all(axis=2).any()


@pytest.mark.parametrize("mode", [0, 2])
def test_points_that_are_dingbats_match_their_keys_on_any_ground(converted, mode):
    """R draws a plot's points so."""
    content, places = "1 0.75 0.72 rg 50 50 300 200 re f 0.5 0.88 0.88 rg 50 250 300 200 re f ", []
    for color, y in (("0.97 0.46 0.43", 200), ("0 0.75 0.77", 300)):
        places.append([(100, y - 100), (200, y), (250, y + 100), (365, y)])
        content += f"{color} rg {color} RG " + "".join(
            f"BT /D 1 Tf {mode} Tr 14 0 0 14 {x - 5.5} {y - 5} Tm (l) Tj 0 Tr ET " for x, y in places[-1]
        )
    dingbats = pikepdf.Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.ZapfDingbats)
    result = converted(document(content, Font={"/D": dingbats}))
    red, cyan = (result.lightness(own) for own in places)
    assert (np.ptp(red), np.ptp(cyan), abs(red[0] - cyan[0]) > 12, result.said) == (0, 0, True, "")


def test_the_medians_of_a_box_plot_stay_visible(converted):
    colors = ["0.35 0.46 0.64", "0.8 0.54 0.39", "0.37 0.62 0.43", "0.71 0.36 0.38", "0.52 0.48 0.67"]
    content = "".join(f"{color} rg {100 + 22 * n} 300 20 60 re f " for n, color in enumerate(colors))
    content += "0.3 G 1.5 w " + "".join(f"{100 + 22 * n} 330 m {120 + 22 * n} 330 l S " for n in range(5))
    for x in range(100, 500, 6):  # so that the medians are few among the page's strokes
        content += f"0 G {x} 60 m {x} 280 l S "
    result, places = converted(document(content)), [(110 + 22 * n, 345) for n in range(5)]
    assert min(result.lightness(places)) > 32.5 + 8
    assert least_gap(result.lightness(places)) > 5
    hatched = converted(document(content), "--patterns", "all").after[0][..., 0]
    beside, away = ([np.ptp(hatched[row, x - 8 : x + 8]) for x, _ in places] for row in (268, np.s_[245:260]))
    assert (max(beside), min(away) > 20) == (0, True)


def test_pale_dots_get_dark_enough_to_print(converted):
    yellow, cyan = "0.96 0.78 0.06", "0.16 0.88 0.89"
    content = f"{yellow} rg 50 50 100 100 re f 160 50 6 6 re f {cyan} rg 180 50 100 100 re f "
    content += "0.4 0.82 0.3 rg 290 50 100 100 re f"
    dot, other = converted(document(content)).lightness([(163, 53), (230, 100)])
    assert dot < 78
    assert abs(other - dot) > 4


def test_red_dots_keep_clear_of_black_ones_though_red_is_dark_on_another_page(converted):
    pdf = pikepdf.new()
    building.add_page(pdf, bars(["1 0 0", *equally_light(8, level=62)])[0])
    dots = (f"{n % 2} 0 0 rg {50 + 8 * n} 100 5 5 re f" for n in range(40))
    building.add_page(pdf, " ".join(dots))
    assert converted(pdf).after[1][497, 60].max() > 100


def test_a_few_cells_keep_the_grays_of_their_colorbar(converted):
    pdf, ramp = (
        pikepdf.new(),
        np.linspace((255, 255, 255), (0, 255, 0), 100).astype(np.uint8)[:, None].repeat(4, axis=1),
    )
    cells = (f"{rest} 1 {rest} rg {50 + 100 * n} 100 100 200 re f" for n, rest in enumerate((0, 0.25, 0.5)))
    bar = building.image(pdf, ramp, (4, 100), Name.DeviceRGB)
    building.add_page(pdf, " ".join(cells) + " q 15 0 0 200 360 100 cm /B Do Q", XObject={"/B": bar})
    page = converted(pdf).after[0][..., 0].astype(int)
    assert np.diff(page[302:498, 367]).max() <= 1
    assert np.abs(page[400, [100, 200, 300]] - page[[499, 450, 400], 367]).max() <= 3


@pytest.mark.parametrize("ground", ["", "0.97 g 0 0 600 600 re f"], ids=["paper", "a box of code"])
def test_words_of_one_color_get_one_gray_wherever_their_soft_edges_fall(converted, ground):
    random, words = np.random.default_rng(0), ["5", "Roasting", "The", "mmm", "4.2", "WWW", "8"]
    places = zip(random.uniform(20, 500, 300), np.linspace(10, 590, 300), random.choice(words, 300), strict=True)
    lines = " ".join(f"BT 1 0 0 rg /F 5 Tf {x:.2f} {y:.2f} Td ({word}) Tj ET" for x, y, word in places)
    with pikepdf.open(converted(document(f"{ground} {lines}", **HELVETICA)).path) as written:
        grays = [float(own[0]) for own, _ in pikepdf.parse_content_stream(written.pages[0], "g")]
    assert len(set(grays[-300:])) == 1


def test_small_print_on_its_boxes_does_not_count_as_their_gray(converted):
    random, content = np.random.default_rng(0), ""
    for number, color in enumerate(equally_light(3, level=80)):
        content += f"{color} rg {20 + 190 * number} 20 180 560 re f 0 0 0.6 rg "
        for y in np.linspace(60, 570, 100):
            content += f"BT /F 5 Tf {40 + 190 * number + 90 * random.random():.2f} {y:.2f} Td (mmm WWW) Tj ET "
    result = converted(document(content, **HELVETICA))
    assert result.said == ""
    assert least_gap(result.lightness([(30, 30), (220, 30), (410, 30)])) > 4
