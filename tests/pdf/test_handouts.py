"""Dark slides as the usual programs write them, on white paper."""

import numpy as np
import pikepdf
import pytest
from matplotlib import colormaps, style
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from pikepdf import Dictionary, Name
from PIL import Image, ImageDraw, ImageFont

from tests import pictures
from tests.pdf import building
from tests.pdf.building import HELVETICA, bars, blend, document, equally_light, keyed_bars, least_gap
from tests.pdf.test_paper import darkest, words

NAVY = "0.08 0.1 0.17 rg 0 0 600 600 re f "
TITLE = words("1 g", 520)


def with_image(pixels, content=f"{NAVY} {TITLE}", place="400 0 0 400 100 50", pages=1, over=""):
    pdf, size = pikepdf.new(), pixels.shape[1::-1]
    mask = {"SMask": building.image(pdf, pixels[..., 3].copy(), size, Name.DeviceGray)} if pixels.shape[2] == 4 else {}
    image = pdf.make_indirect(building.image(pdf, pixels[..., :3].copy(), size, Name.DeviceRGB, **mask))
    for _ in range(pages):
        building.add_page(pdf, f"{content} q {place} cm /P Do Q {over}", XObject={"/P": image}, **HELVETICA)
    return pdf


def labelled(ground, ink):
    picture = Image.new("RGBA", (400, 400), ground)
    for top in (320, 350):
        ImageDraw.Draw(picture).text((20, top), "Hello, all of Hill Hall", ink, ImageFont.load_default(24))
    return np.array(picture)


def test_a_gradient_of_many_strips_is_one_ground(converted):
    strips = " ".join(f"{0.004 * n:.3f} 0 {0.2 + 0.002 * n:.3f} rg {3 * n} 0 3.2 600 re f" for n in range(200))
    result = converted(document(f"{strips} {TITLE}", **HELVETICA), "--white-paper")
    assert (result.said, result.after[0][150:].min(), darkest(result.after[0], 520)) == ("", 255, 0)


def test_a_themes_picture_fades_and_a_photo_behind_one_title_stays(converted):
    sky = pictures.photo("rocket.jpg", (300, 300))
    theme, single = (
        converted(with_image(sky, "", "600 0 0 600 0 0", pages, TITLE), "--white-paper") for pages in (3, 1)
    )
    assert (theme.said, theme.after[2].mean() > 235, darkest(theme.after[2], 520)) == ("", True, 0)
    assert ("no paper was found" in single.said, single.after[0].mean() < 100) == (True, True)


def test_a_dim_photo_with_a_label_is_no_panel(converted):
    dim = pictures.photo("coffee.png", (400, 400)) // 3
    page = converted(with_image(dim, over=words("1 g", 400).replace("50 400", "110 400")), "--white-paper").after[0]
    assert np.corrcoef(page[250:550, 100:500, 0].ravel(), dim[100:, :, 1].ravel())[0, 1] > 0.8


def test_a_chart_on_its_own_white_ground_is_no_negative_for_having_a_mask(converted):
    page = converted(with_image(labelled("white", "black")), "--white-paper").after[0]
    assert (page[200:400, 120:480].min(), page[470:530, 120:400].min() < 60) == (255, True)


@pytest.mark.parametrize("kind", ["a stencil", "a color key", "one bit"])
def test_white_words_in_an_image_become_dark_however_they_are_cut_out(converted, kind):
    pdf, size, is_ink = pikepdf.new(), (400, 400), labelled((0, 0, 0, 0), "white")[..., 3] > 127
    levels, space, bits = np.uint8(255) * is_ink, Name.DeviceGray, 8
    if kind == "a stencil":
        bitmap = np.packbits(~is_ink).tobytes()
        mask = {"Mask": pikepdf.Stream(pdf, bitmap, Subtype=Name.Image, ImageMask=True, Width=400, Height=400)}
    elif kind == "a color key":
        mask = {"Mask": [0, 0]}
    else:
        levels, bits, mask = np.packbits(is_ink), 1, {"SMask": building.image(pdf, levels, size, space)}
    image = building.image(pdf, levels, size, space, bits, **mask)
    building.add_page(pdf, f"{NAVY} {TITLE} 400 0 0 400 100 50 cm /P Do", XObject={"/P": image}, **HELVETICA)
    page = converted(pdf, "--white-paper").after[0]
    assert (page[200:400, 120:480].min(), page[470:530, 120:400].min() < 60) == (255, True)


def test_a_transparent_heat_map_keeps_its_tones_and_its_colorbars_and_gets_dark_labels(converted):
    picture, ramp = labelled((255, 255, 255, 0), "white"), colormaps["viridis"](np.linspace(0, 1, 280), bytes=True)
    picture[20:300, 20:340], picture[20:300, 370:376] = ramp[:, None], ramp[:, None]
    page = converted(with_image(picture), "--white-paper").after[0][..., 0].astype(int)
    assert page[470:530, 120:400].min() < 60
    assert page[440, 200] - page[180, 200] > 120
    assert np.abs(page[180:440, 200] - page[180:440, 473]).max() < 8


@pytest.mark.parametrize(("count", "is_transparent"), [(5, True), (5, False), (4, True)])
def test_the_lines_of_a_dark_chart_that_is_an_image_are_told_apart(converted, count, is_transparent):
    with style.context("dark_background"):
        axes = Figure((5, 5), 160, facecolor="none" if is_transparent else "black").add_subplot(facecolor="none")
        for number in range(count):
            axes.plot([0, 6], [number, number], linewidth=2.5, label=f"Kind {number}")
        axes.set(xlim=(0, 10), ylim=(-1, 5))
        axes.legend(loc="upper right")
        pixels, _ = FigureCanvasAgg(axes.figure).print_to_buffer()
    picture = np.frombuffer(pixels, np.uint8).reshape(800, 800, 4)
    result = converted(with_image(picture), "--white-paper", "--patterns=needed")
    rows = [round(550 - 400 * (0.11 + 0.77 * (number + 1) / 6)) for number in range(count)]
    lines = [result.after[0][row - 2 : row + 3, 170:320, 0].min(axis=0).astype(float) for row in rows]
    solid = [line.mean() for line in lines if np.ptp(line) < 20]
    assert (result.said, max(line.min() for line in lines) < 190) == ("", True)
    assert least_gap([*solid, 255]) > 40


def test_white_labels_do_not_hold_a_dark_slides_series_dark(converted):
    content, places, _ = keyed_bars(equally_light(4, level=45), "1 g")
    content += " ".join(f"BT 1 g /F 14 Tf {x - 8} {y + 20} Td (18) Tj ET" for x, y in places)
    result = converted(document(f"{NAVY} {TITLE} {content}", **HELVETICA), "--white-paper")
    assert least_gap(result.lightness(places)) > 11


def test_a_heat_map_of_cells_and_a_shaded_field_keep_their_direction(converted):
    colors = colormaps["magma"](np.linspace(0, 1, 30))[:, :3]
    cells = " ".join(f"{r:.3f} {g:.3f} {b:.3f} rg {50 + 10 * n} 300 10 150 re f" for n, (r, g, b) in enumerate(colors))
    field = Dictionary(
        ShadingType=2, ColorSpace=Name.DeviceRGB, Coords=[50, 0, 350, 0], Function=blend([0.2, 0, 0.4], [1, 1, 0.3])
    )
    content = f"{NAVY} {TITLE} {cells} q 50 50 300 150 re W n /S sh Q"
    result = converted(document(content, Shading={"/S": field}, **HELVETICA), "--white-paper")
    for y in (350, 100):
        assert np.diff(result.lightness([(55, y), (200, y), (345, y)])).min() > 20


def test_the_white_middle_of_a_scale_does_not_turn_black(converted):
    colors = np.roll(colormaps["bwr"](np.linspace(0, 1, 31))[:, :3], 1, axis=0)
    colors[[0, 16]] = 1, 1, 1
    cells = " ".join(f"{r:.2f} {g:.2f} {b:.2f} rg {50 + 10 * n} 300 10 30 re f" for n, (r, g, b) in enumerate(colors))
    result = converted(document(f"{NAVY} {TITLE} {cells}", **HELVETICA), "--white-paper")
    assert result.lightness([(55, 315), (215, 315)]).min() > 95


def test_a_box_of_words_that_is_shaded_in_strips_becomes_pale(converted):
    strips = " ".join(f"{0.2 + 0.01 * n:.2f} {0.2 + 0.008 * n:.3f} 0.3 rg 40 {280 + n} 320 1.2 re f" for n in range(70))
    page = converted(document(f"{NAVY} {TITLE} {strips} {words('1 g', 300)}", **HELVETICA), "--white-paper").after[0]
    assert (page[252:318, 350].min() > 200, darkest(page, 300)) == (True, 0)


def test_a_smooth_heat_map_with_words_on_it_is_no_box_of_words(converted):
    places = [(x, y, colormaps["viridis"](x / 160 + y / 100)[:3]) for x in range(80) for y in range(30)]
    cells = " ".join(f"{r:.3f} {g:.3f} {b:.3f} rg {40 + 4 * x} {260 + 4 * y} 4 4 re f" for x, y, (r, g, b) in places)
    result = converted(document(f"{NAVY} {TITLE} {cells} {words('1 g', 300)}", **HELVETICA), "--white-paper")
    assert np.diff(result.lightness([(45, 265), (355, 375)]))[0] > 40


def test_a_shaded_mesh_is_not_taken_for_a_glow(converted):
    pdf, corners = pikepdf.new(), ((20, 20, 40, 10, 120), (200, 20, 250, 240, 60), (20, 200, 30, 150, 140))
    traits = {"BitsPerCoordinate": 8, "BitsPerComponent": 8, "BitsPerFlag": 8, "Decode": [0, 600] * 2 + [0, 1] * 3}
    data = b"".join(bytes((0, *corner)) for corner in corners)
    mesh = pikepdf.Stream(pdf, data, ShadingType=4, ColorSpace=Name.DeviceRGB, **traits)
    building.add_page(pdf, f"{NAVY} {TITLE} q 40 40 440 440 re W n /S sh Q", Shading={"/S": mesh}, **HELVETICA)
    dark, light = converted(pdf, "--white-paper").lightness([(60, 60), (430, 60)])
    assert dark + 40 < light


def test_a_series_as_dark_as_the_slide_shows_and_a_gray_one_stays_apart(converted):
    content, places, keys = keyed_bars(["0.27 0 0.33", "0.93 0.49 0.19", "0.65 0.65 0.65", "1 0.75 0"], "1 g")
    result = converted(document(f"0.13 g 0 0 600 600 re f {TITLE} {content}", **HELVETICA), "--white-paper")
    assert least_gap([100, *result.lightness(places)]) > 8
    assert np.allclose(result.lightness(places), result.lightness(keys), atol=0.5)


def test_a_white_panel_with_only_a_line_on_it_stays_white(converted):
    content = f"{NAVY} {TITLE} 1 g 50 50 200 120 re f 0 0 1 RG 60 60 m 240 160 l S"
    page = converted(document(content, **HELVETICA), "--white-paper").after[0]
    assert (page[440, 80, 0], page[470:510, 140:160].min() < 160) == (255, True)


def test_huge_letters_of_paths_with_outlines_become_solid(converted):
    letter = "100 100 m 300 100 l 300 140 l 140 140 l 140 400 l 100 400 l h B"
    content = f"{NAVY} {TITLE} 1 g 1 0 0 RG {letter}"
    assert converted(document(content, **HELVETICA), "--white-paper").lightness([(120, 300)])[0] < 5


def test_a_white_sign_on_a_colored_badge_stays_white(converted):
    content = f"{NAVY} {TITLE} 0.8 0 0.1 rg 100 100 60 60 re f 1 g 120 110 20 40 re f"
    badge, sign = converted(document(content, **HELVETICA), "--white-paper").lightness([(108, 130), (130, 130)])
    assert badge + 40 < 99 < sign


def test_white_words_on_yellow_become_readable(converted):
    content = f"{NAVY} {TITLE} 1 1 0 rg 40 280 320 60 re f {words('1 g', 300)}"
    assert darkest(converted(document(content, **HELVETICA), "--white-paper").after[0], 300) < 120


def test_a_pane_of_glass_stays_faint_under_its_chart(converted):
    chart, places = bars(equally_light(3, level=80))
    content = f"{NAVY} {TITLE} q /A gs 1 g 20 20 500 400 re f Q {chart}"
    result = converted(document(content, ExtGState={"/A": Dictionary(ca=0.25)}, **HELVETICA), "--white-paper")
    pane, *own = result.lightness([(450, 300), *places])
    assert 94 < pane < 99
    assert max(own) < pane - 8


@pytest.mark.parametrize("flags", [(), ("--color",)])
def test_a_sidebar_and_its_small_print_are_cleared_with_the_slide(converted, flags):
    small = "BT 0.7 g /F 5 Tf 8 400 Td (Hello,) Tj ( all) Tj 1 0.8 0 rg ( of Hill Hall) Tj ET"
    result = converted(document(f"{NAVY} 0.2 g 0 0 45 600 re f {small} {TITLE}", **HELVETICA), "--white-paper", *flags)
    assert (result.said, result.after[0][300:].min() > 240, result.after[0][192:203, :45].min() < 170) == (
        "",
        True,
        True,
    )
