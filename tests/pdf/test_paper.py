"""White paper and black text."""

import numpy as np
import pikepdf
import pytest
from pikepdf import Dictionary, Name
from PIL import Image, ImageDraw, ImageFont

from grisaille.pdf import grounds, lettering
from grisaille.pdf.objects import Page, PageObject
from tests import pictures
from tests.pdf import building
from tests.pdf.building import HELVETICA, bars, blend, document, equally_light, least_gap


def words(color, y):
    return f"BT {color} /F 30 Tf 50 {y} Td (Hello, all of Hill Hall) Tj ET "


def darkest(page, y):
    return page[570 - y : 602 - y, 50:340].min()


@pytest.mark.parametrize(
    "ground", ["0.1 0.15 0.3 rg 0 0 600 600 re f", "0 0 600 600 re f", "/S sh", "q 600 0 0 600 0 0 cm /G Do Q"],
    ids=["navy", "the first black", "a gradient", "an image"],
)  # fmt: skip
def test_a_dark_slide_gets_a_white_ground_dark_text_and_its_bars_apart(converted, ground):
    chart, places = bars(equally_light(3))
    content = f"{ground} {words('1 g', 520)} {words('1 0.7 0.2 rg', 460)} {chart} q 200 0 0 200 350 50 cm /P Do Q"
    pdf, photo = pikepdf.new(), pictures.photo("coffee.png", (200, 200))
    shading = Dictionary(
        ShadingType=2, ColorSpace=Name.DeviceRGB, Coords=[0, 0, 0, 600], Function=blend([0, 0, 0.1], [0.2, 0.1, 0.4])
    )
    backdrop = np.linspace(20, 60, 300).astype(np.uint8).repeat(300)
    images = {
        "/P": building.image(pdf, photo, (200, 200), Name.DeviceRGB),
        "/G": building.image(pdf, backdrop, (300, 300), Name.DeviceGray),
    }
    building.add_page(pdf, content, Shading={"/S": shading}, XObject=images, **HELVETICA)
    result = converted(pdf, "--white-paper")
    page = result.after[0]
    assert (page[200:300].min() >= 254, darkest(page, 520) < 30, darkest(page, 460) < 118) == (True,) * 3
    assert least_gap([100, *result.lightness(places)]) > 6
    assert np.corrcoef(page[350:550, 350:550, 0].ravel(), photo[..., 1].ravel())[0, 1] > 0.8
    with pikepdf.open(result.path) as written:
        assert len(written.pages[0].Resources.XObject) == content.count(" Do")


def headline(pdf, level):
    """As PowerPoint writes one with a shadow: an image that a mask cuts out."""
    mask = Image.new("L", (600, 80))
    ImageDraw.Draw(mask).text((0, 0), "Hello, all of Hill Hall", 255, ImageFont.load_default(60))
    cut = building.image(pdf, np.array(mask), mask.size, Name.DeviceGray)
    return building.image(pdf, np.full((80, 600, 3), level, np.uint8), mask.size, Name.DeviceRGB, SMask=cut)


def test_a_handouts_dark_slide_is_cleared_and_both_slides_keep_their_headlines_and_underlines(converted):
    pdf, navy = pikepdf.new(), "0.2745 0.2745 0.3255 rg"
    light = f"q 300 0 0 40 50 515 cm /D Do Q {words(navy, 460)} 50 450 200 1 re f"
    dark = f"{navy} 30 30 540 270 re f q 300 0 0 40 50 215 cm /L Do Q {words('1 g', 160)} 50 150 200 1 re f"
    building.add_page(
        pdf, f"{light} {dark}", XObject={"/D": headline(pdf, (70, 70, 83)), "/L": headline(pdf, 255)}, **HELVETICA
    )
    result = converted(pdf, "--white-paper")
    page = result.after[0]
    assert (result.said, page[480:560, 40:560].min() > 240) == ("", True)
    assert max(darkest(page, y) for y in (520, 460, 220, 160)) < 110
    assert max(page[596 - y : 603 - y, 100].min() for y in (450, 150)) < 170


def test_a_cut_out_photo_on_a_dark_slide_is_no_negative(converted):
    pdf, photo = pikepdf.new(), pictures.photo("coffee.png", (300, 300))
    disc = np.uint8(255) * (np.hypot(*np.mgrid[-150:150, -150:150]) < 100)
    mask = building.image(pdf, disc, (300, 300), Name.DeviceGray)
    cut = building.image(pdf, photo, (300, 300), Name.DeviceRGB, SMask=mask)
    content = f"0.1 g 0 0 600 600 re f {words('1 g', 520)} q 300 0 0 300 100 100 cm /P Do Q"
    building.add_page(pdf, content, XObject={"/P": cut}, **HELVETICA)
    page = converted(pdf, "--white-paper").after[0]
    assert page[100:180].min() == 255
    assert np.corrcoef(page[200:500, 100:400, 0][disc > 0], photo[..., 1][disc > 0])[0, 1] > 0.8


def test_a_photo_on_black_is_no_backdrop(converted):
    pdf, photo = pikepdf.new(), np.zeros((500, 500, 3), np.uint8)
    fading = np.clip(2 - np.hypot(*np.mgrid[-100:100, -100:100]) / 50, 0, 1)[..., None]
    photo[150:350, 150:350] = fading * pictures.photo("coffee.png", (200, 200))
    content = f"0 g 0 0 600 600 re f {words('1 g', 540)} q 500 0 0 500 50 10 cm /P Do Q"
    building.add_page(pdf, content, XObject={"/P": building.image(pdf, photo, (500, 500), Name.DeviceRGB)}, **HELVETICA)
    page = converted(pdf, "--white-paper").after[0]
    assert np.corrcoef(page[300:380, 260:340, 0].ravel(), photo[210:290, 210:290, 1].ravel())[0, 1] > 0.8


def test_black_words_on_a_dark_panel_stay_black(converted):
    pdf = document(f"0.35 g 40 100 500 400 re f 1 g 300 120 200 200 re f {words('0 g', 440)}", **HELVETICA)
    page = converted(pdf, "--white-paper").after[0]
    assert (darkest(page, 440), page[200, 100, 0] > 240) == (0, True)


def test_a_short_label_beside_a_taller_bar_is_set_against_the_slide(converted):
    chart = "1 0.75 0 rg 100 100 40 100 re 142 100 100 300 re f BT 1 g /F 20 Tf 122 205 Td [ (\\062) 0 () 0 () ] TJ ET"
    result = converted(document(f"0.1 g 0 0 600 600 re f {words('1 g', 520)} {chart}", **HELVETICA), "--white-paper")
    assert (result.said, np.ptp(result.after[0][378:397, 120:136]) > 200) == ("", True)


def test_every_title_bar_is_cleared_however_short_its_title(converted):
    titles = "Goals", "Hello, all of Hill Hall and Dale"
    pdf = document(
        *(f"0.1 0.2 0.2 rg 0 540 600 60 re f BT 1 g /F 30 Tf 20 560 Td ({one}) Tj ET" for one in titles), **HELVETICA
    )
    first, second = converted(pdf, "--white-paper").after
    assert first[30, 580, 0] == second[30, 580, 0] > 230


def test_the_cells_of_a_table_keep_their_order(converted):
    cells = "1 0.6 0.6 rg 100 300 150 40 re f 1 0.9 0.65 rg 260 200 250 250 re f "
    labels = "BT 0 g /F 20 Tf 110 312 Td (Hello, all) Tj 200 0 Td (Hello, all) Tj ET"
    dark, light = converted(document(cells + labels, **HELVETICA), "--white-paper").lightness([(245, 305), (500, 210)])
    assert dark < light - 5


def test_what_a_veil_dims_on_a_light_slide_is_left_as_it_is(converted):
    table = "0.45 0.49 0.64 rg 40 60 400 320 re f " + "".join(words("1 g", y) for y in range(80, 360, 40))
    content = f"{table} 1 G 4 w 40 192 m 440 192 l S /A gs 0.45 0.49 0.64 rg 20 20 440 400 re f"
    pdf = document(content, ExtGState={"/A": Dictionary(ca=0.4)}, **HELVETICA)
    assert np.array_equal(converted(pdf).after[0], converted(pdf, "--white-paper").after[0])


def test_a_word_that_has_faded_is_given_another_gray(converted, monkeypatch):
    monkeypatch.setattr(lettering, "_level", lambda level, *_: 255 if level > 250 else 0)
    lines = "".join(words("0.8 g", y) for y in range(60, 480, 40))
    result = converted(document(f"0.1 g 0 0 600 600 re f {lines} {words('1 g', 520)}", **HELVETICA), "--white-paper")
    assert (result.said, result.after[0].mean() > 200, darkest(result.after[0], 520) < 190) == ("", True, True)


def test_a_page_on_which_no_gray_would_show_a_word_is_named_and_keeps_its_tones(converted):
    content = f"0.1 g 0 0 600 600 re f {words('1 g', 440)} /B gs {words('1 g', 520)}"
    result = converted(document(content, ExtGState={"/B": Dictionary(BM=Name.Screen)}, **HELVETICA), "--white-paper")
    assert ("white paper was left out on page 1" in result.said, result.after[0].mean() < 100) == (True, True)


def test_a_scanned_page_turns_white(converted):
    pdf, slide = pikepdf.new(), pictures.slide()
    building.add_page(
        pdf, "600 0 0 600 0 0 cm /P Do", XObject={"/P": building.image(pdf, slide, (800, 450), Name.DeviceRGB)}
    )
    page = converted(pdf, "--white-paper").after[0]
    assert (page[310:330, :350].min(), page[30:110].min() < 80) == (255, True)


def test_a_page_that_is_a_photo_is_named_and_keeps_its_tones(converted):
    pdf = pikepdf.new()
    photo = building.image(pdf, pictures.photo("rocket.jpg", (600, 600)), (600, 600), Name.DeviceRGB)
    building.add_page(pdf, "600 0 0 600 0 0 cm /P Do", XObject={"/P": photo})
    result = converted(pdf, "--white-paper")
    assert ("no paper was found to make white on page 1" in result.said, result.after[0].mean() < 100) == (True, True)


def test_black_text_is_for_light_grounds_and_shows_nothing_that_was_hidden(converted):
    light = words("0.2 0.4 0.9 rg", 520) + words("0.5 g", 460) + words("1 g", 400)
    pdf = document(f"{light} 0.1 0.1 0.4 rg 0 100 600 100 re f {words('1 1 0.6 rg', 130)}", **HELVETICA)
    page = converted(pdf, "--black-text").after[0]
    assert [darkest(page, y) for y in (520, 460, 400)] == [0, 0, 255]
    assert page[440:472, 50:340].max() > 220


def test_levels_are_refused_with_what_to_do(grisaille_command):
    document(words("0 g", 100), **HELVETICA).save("in.pdf")
    assert "export the pages" in grisaille_command("convert", "in.pdf", "-o", "out.pdf", "--levels=2", status=1).err


def test_series_that_give_way_to_their_outlines_stay_apart(converted):
    colors = equally_light(5, level=75)
    cells = (
        f"{colors[(x + 2 * y) % 5]} rg {50 + 40 * x} {50 + 14 * y} 40 14 re B" for x in range(10) for y in range(30)
    )
    result = converted(document("0.5 w " + " ".join(cells)))
    assert least_gap(result.lightness([(70 + 40 * x, 57) for x in range(5)])) > 4


def test_the_soft_edges_of_letters_are_not_taken_for_their_grainy_ground():
    page, text = Page(0, (0, 0, 80, 30)), PageObject("text", (0, 0, 80, 30), (0, 0, 0))
    pixels = np.random.default_rng(0).integers(130, 200, (30, 80, 3), np.uint8)
    pixels[12:18, 20:40] = 26
    assert grounds.commonest(page, [text], pixels)[0].min() >= 130


def test_a_diagrams_boxes_stand_out_from_their_panel(converted):
    content = "0.08 0.1 0.17 rg 0 0 600 600 re f 0.11 0.14 0.25 rg 20 100 560 400 re f "
    for color, y in (("0.18 0.49 0.2", 400), ("0.08 0.4 0.75", 290), ("0.56 0.14 0.67", 180)):
        content += f"{color} rg 40 {y - 25} 320 70 re f {words('1 g', y)}"
    result = converted(document(content, **HELVETICA), "--white-paper")
    panel, *boxes = result.lightness([(480, 300), (200, 437), (200, 327), (200, 217)])
    assert 75 < min(boxes) <= max(boxes) < panel - 4.5


def test_an_arrow_in_the_color_of_the_box_that_it_leaves_stays_dark(converted):
    content = f"0.08 0.1 0.17 rg 0 0 600 600 re f 0.2 0.5 0.9 rg 40 375 320 70 re f {words('1 g', 400)}"
    content += f"{words('1 g', 520)} 0.2 0.5 0.9 rg 200 390 m 205 390 l 405 200 l 400 200 l f"
    box, arrow = converted(document(content, **HELVETICA), "--white-paper").lightness([(200, 437), (302, 295)])
    assert arrow < 70 < 80 < box


def test_white_labels_on_a_dark_slides_fills_become_fully_white_or_black(converted):
    content = f"0.08 0.1 0.17 rg 0 0 600 600 re f {words('1 g', 520)}"
    for color, x in (("0.93 0.79 0.28", 20), ("0.35 0.75 0.4", 300)):
        content += f"{color} rg {x} 50 270 400 re f BT 1 g /F 24 Tf {x + 100} 240 Td (18%) Tj ET "
    page = converted(document(content, **HELVETICA), "--white-paper").after[0]
    for x in (120, 400):
        label = page[335:365, x : x + 50]
        assert label.max() == 255 or label.min() == 0


def test_dimmed_words_stay_paler_than_the_current_ones(converted):
    content = f"0.23 0.26 0.32 rg 0 0 600 600 re f {words('0.38 0.42 0.49 rg', 520)} {words('0.5 0.63 0.76 rg', 460)}"
    page = converted(document(content, **HELVETICA), "--white-paper").after[0]
    assert darkest(page, 460) + 50 < darkest(page, 520) < 160


def test_a_white_panel_stays_white_however_much_of_it_its_bars_cover(converted):
    content = f"0.08 0.1 0.17 rg 0 0 600 600 re f {words('1 g', 520)} 1 g 50 50 500 400 re f 0 G 52 60 m 548 60 l S "
    content += " ".join(f"0.2 0.4 0.8 rg {60 + 98 * n} 62 88 340 re f" for n in range(5))
    content += " BT 0 g /F 14 Tf 60 410 Td (Hello, all of Hill Hall, and all of the valley below it) Tj ET"
    panel, bar = converted(document(content, **HELVETICA), "--white-paper").lightness([(500, 440), (100, 200)])
    assert bar + 20 < 90 < panel
