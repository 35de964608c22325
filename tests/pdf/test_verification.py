"""The conversion looks at its own result: it gives way, falls back, or fails."""

import os
import zlib

import numpy as np
import pikepdf
import pytest
from pikepdf import Name

from grisaille.color import contrast
from grisaille.pdf import content, images, palettes, rewriting
from tests.harm import pixels
from tests.harm.grays import lab
from tests.pdf import poppler
from tests.pdf.building import HELVETICA, add_page, bars, document, equally_light, image, least_gap

CHART, BARS = bars(equally_light())
PROSE = "0 g BT /F 11 Tf 50 500 Td (Only a few words) Tj ET "
OTHER = bars(equally_light(level=70, turn=1))[0]


def assert_shows_the_same(result, page=0):
    before, after = (
        lab(np.array(one[page]).reshape(150, 4, 150, 4, 3).mean(axis=(1, 3)).astype(np.uint8)) for one in result[:2]
    )
    assert np.abs(before - after)[..., 0].mean() < 0.5
    assert after[22:26, 12:30, 0].mean() < 95  # the words
    assert poppler.colored_pixels(result.after[page]) == 0


@pytest.mark.parametrize(
    "fault",
    [
        lambda data: data.replace(b"BT", b"BT 3 Tr"),
        lambda data: data[: data.index(b"re f") + 4],
        lambda data: data + b" 0 g 300 300 9 9 re f",
        lambda data: data + b" 1 0.9 0.9 rg 300 300 9 9 re f",
    ],
    ids=["words vanish", "the rest is lost", "a black box", "color is left"],
)
def test_a_page_that_the_rewriting_breaks_becomes_a_picture_and_is_named(converted, monkeypatch, fault):
    spliced = content.spliced
    monkeypatch.setattr(
        content, "spliced", lambda data, edits: (fault if b"BT" in data else bytes)(spliced(data, edits))
    )
    result = converted(document(OTHER, CHART + PROSE, **HELVETICA))
    assert "page 2 could not be converted shape by shape" in result.said
    assert "page 1" not in result.said
    assert least_gap(result.lightness(BARS)) > 8
    assert_shows_the_same(result, 1)


def test_if_no_result_is_right_nothing_is_written(grisaille_command, monkeypatch):
    new = images.new
    monkeypatch.setattr(rewriting, "operator", lambda value, is_stroke: b"0 0 600 600 re f")
    monkeypatch.setattr(images, "new", lambda pdf, pixels: new(pdf, 0 * pixels))
    document(CHART).save("color.pdf")
    said = grisaille_command("convert", "color.pdf", "-o", "gray.pdf", status=1).err
    assert "its page 1 cannot be converted so that it still shows the same" in said
    assert not os.path.exists("gray.pdf")


def test_a_page_that_cannot_be_read_becomes_a_picture_and_is_named(converted):
    result = converted(document(CHART + PROSE + "/S sh", Shading={"/S": {"/ShadingType": 2}}, **HELVETICA))
    assert "page 1 could not be converted shape by shape" in result.said
    assert_shows_the_same(result)


def test_a_choice_that_fades_text_is_taken_back_and_the_others_stay(converted, monkeypatch):
    fitted, header = palettes.FigureColors.fitted, (255, 242, 204)
    monkeypatch.setattr(palettes.FigureColors, "fitted", lambda *given: fitted(*given) | {header: 0.3})
    table = "1 0.949 0.8 rg 50 170 300 100 re f 0 g BT /F 10 Tf 12 TL 55 268 Td " + "(A heading in small print) ' " * 7
    result = converted(document(CHART + table + "ET", **HELVETICA))
    assert result.lightness([(340, 200)])[0] > 66
    assert least_gap(result.lightness(BARS)) > 6
    assert not pixels.shares(result.before[0], result.after[0][..., 1]).is_harmed


GROUNDS = {
    "gradient": "/S sh",
    "image": "q 600 0 0 600 0 0 cm /I Do Q",
    "thick stroke": "0 0 .5 RG 300 w 0 170 m 600 170 l S",
    "translucent panel": "0 0 .4 rg 0 0 600 600 re f q /A gs 1 g 10 50 500 300 re f Q",
}


def with_grounds(*contents):
    pdf = pikepdf.new()
    navy = {"/FunctionType": 2, "/Domain": [0, 1], "/N": 1, "/C0": [0.1, 0.2, 0.5], "/C1": [0.2, 0.3, 0.65]}
    resources = {
        "Shading": {
            "/S": {"/ShadingType": 2, "/ColorSpace": Name.DeviceRGB, "/Coords": [0, 0, 600, 0], "/Function": navy}
        },
        "XObject": {"/I": image(pdf, [20, 40, 90, 30, 50, 80], (2, 1), Name.DeviceRGB)},
        "ExtGState": {"/A": {"/ca": 0.2}},
    }
    for one in contents:
        add_page(pdf, one, **resources, **HELVETICA)
    return pdf


@pytest.mark.parametrize("ground", GROUNDS)
def test_light_text_stays_light_on_a_dark_ground_and_is_dark_on_white(converted, ground):
    gold = " 1 .75 0 rg BT /F 200 Tf 60 100 Td (III) Tj ET"
    result = converted(with_grounds(gold, GROUNDS[ground] + gold))
    on_white, on_dark = (result.lightness([(88, 160), (115, 160)], page) for page in (0, 1))
    assert contrast.ratio(*on_white) > 4.5
    assert on_dark[0] > 78
    assert contrast.ratio(*on_dark) > 4.5


def test_text_in_a_hollow_frame_stays_dark(converted):
    frame = "0 g 10 10 500 400 re 11 11 m 509 11 l 509 409 l 11 409 l h f* 0 0 1 rg BT /F 200 Tf 60 100 Td (III) Tj ET"
    assert converted(document(frame, **HELVETICA)).lightness([(88, 160)])[0] < 33


def test_colored_words_are_readable_and_apart(converted):
    inks = "1 0 0", "0 0.69 0.31", "1 0.65 0"
    words = " ".join(f"{ink} rg BT /F 200 Tf {60 + 150 * n} 100 Td (I) Tj ET" for n, ink in enumerate(inks))
    grays = converted(document(words, **HELVETICA)).lightness([(88 + 150 * n, 160) for n in range(3)])
    assert min(contrast.ratio(gray, 100) for gray in grays) > 4.4
    assert least_gap(grays) > 8


def test_a_veil_over_a_table_moves_nothing(converted):
    words = "BT /F 12 Tf 14 TL 60 290 Td " + "(A row of a table) ' " * 6 + "ET "
    veiled = f"{CHART} 0.45 0.49 0.64 rg 50 170 300 140 re f 1 g {words} /A gs 0.45 0.49 0.64 rg 30 30 400 300 re f"
    result = converted(document(veiled, ExtGState={"/A": {"/ca": 0.4}}, **HELVETICA))
    assert abs(result.lightness([(400, 100)])[0] - lab(result.before[0][499, 400][None])[0, 0]) < 1


def test_a_theme_keeps_its_grays_while_each_chart_gets_its_own(converted):
    theme = equally_light()[0]
    frame = f"{theme} rg 0 0 200 30 re f 380 300 150 60 re f 0 g BT /F 12 Tf 390 320 Td (Note) Tj ET "
    charts = [
        bars([theme, *equally_light(level=level, turn=turn)[1:]])[0]
        for level, turn in ((56, 0), (60, 0.8), (64, 0.1), (60, 0.4))
    ]
    result = converted(document(*(frame + chart for chart in charts), **HELVETICA))
    assert len({gray for page in range(4) for gray in result.lightness([(150, 15), (500, 330)], page)}) == 1
    assert min(least_gap(result.lightness(BARS, page)) for page in range(4)) > 5


def levels(color):
    return [round(255 * float(part)) for part in color.split()]


def test_vector_keys_match_a_rasterized_chart(converted):
    pdf, colors = pikepdf.new(), equally_light(5)
    clouds = np.full((100, 200, 3), 255, np.uint8)
    for n, color in enumerate(colors):
        clouds[20 + 5 * n : 90, 40 * n + 5 : 40 * n + 35] = levels(color)
    keys = "".join(f"{color} rg 470 {60 + 14 * n} 10 10 re f " for n, color in enumerate(colors[::-1]))
    add_page(pdf, keys + "400 0 0 200 50 50 cm /I Do", XObject={"/I": image(pdf, clouds, (200, 100), Name.DeviceRGB)})
    result = converted(pdf)
    series = result.lightness([(90 + 80 * n, 100) for n in range(5)])
    assert np.abs(result.lightness([(475, 65 + 14 * n) for n in range(5)])[::-1] - series).max() < 1
    assert least_gap(series) > 8


def test_a_logo_on_its_own_color_gets_no_box(converted):
    pdf, (ground, letters) = pikepdf.new(), equally_light(2)
    logo = np.full((60, 60, 3), levels(ground), np.uint8)
    logo[20:40, 20:40] = levels(letters)
    content = f"{ground} rg 0 0 600 600 re f 120 0 0 120 200 200 cm /I Do"
    add_page(pdf, content, XObject={"/I": image(pdf, logo, (60, 60), Name.DeviceRGB)})
    outside, inside, middle = converted(pdf).lightness([(100, 100), (210, 210), (260, 260)])
    assert abs(outside - inside) < 0.5
    assert abs(middle - inside) > 8


@pytest.mark.parametrize(
    ("data", "encoding", "notice"),
    [
        (b"x\xef\xbf\xbd" * 9, Name.FlateDecode, "cannot be decoded, and is left as it is"),
        (b"no JPEG at all", Name.DCTDecode, "cannot be decoded, and is left as it is"),
        (zlib.compress(bytes([200, 60, 60] * 32)), Name.FlateDecode, "is cut short"),
    ],
    ids=["Flate", "JPEG", "half of it"],
)
def test_what_cannot_be_decoded_is_named_and_not_painted_black(grisaille_command, data, encoding, notice):
    pdf = pikepdf.new()
    add_page(
        pdf, "300 0 0 300 100 100 cm /I Do", XObject={"/I": image(pdf, data, (8, 8), Name.DeviceRGB, Filter=encoding)}
    )
    pdf.save("color.pdf")
    assert f"an image on page 1 {notice}" in grisaille_command("convert", "color.pdf", "-o", "gray.pdf").err
    assert poppler.pages("gray.pdf")[0][480, 250].min() == poppler.pages("color.pdf")[0][480, 250].min()
