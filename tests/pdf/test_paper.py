"""White paper and black text."""

import numpy as np
import pikepdf
import pytest
from pikepdf import Dictionary, Name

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
