"""Files for e-paper, thermal printers, fax and OCR."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageDraw
from scipy import ndimage

from grisaille.color import contrast, lab
from tests import pictures
from tests.conftest import require_programs

LINES = ["Keep this ticket with you", "Doors open at seven sharp", "Coats stay in the lobby", "Phones must be silent"]


def converted(command, image, *flags, name="in.png"):
    image.save(name)
    command("convert", name, "-o", "out.png", "--force", *flags)
    return np.array(Image.open("out.png").convert("L"))


def written(size, text, place, font):
    """Returns the mask of a text."""
    mask = Image.new("L", size)
    ImageDraw.Draw(mask).text(place, text, 255, font)
    return np.array(mask)


def test_every_part_of_a_logo_shows_at_two_levels_and_its_letters_are_solid(grisaille_command):
    logo = Image.new("RGB", (440, 220), "white")
    pen, letters = ImageDraw.Draw(logo), written(logo.size, "SEEDS", (200, 80), pictures.font(54, "DejaVuSans-Bold"))
    pen.rounded_rectangle((10, 10, 430, 210), 24, "#1f5fa8")
    pen.ellipse((30, 35, 180, 185), "#b8402a")
    pen.rectangle((70, 75, 140, 145), "#1d7a3a")
    logo.paste("#d0609a", mask=Image.fromarray(letters))
    result = converted(grisaille_command, logo, "--levels", 2)
    paper, plate, disc, square = (
        result[y : y + 8, x : x + 8].mean() for x, y in ((0, 0), (300, 40), (44, 106), (100, 106))
    )
    assert min(abs(paper - plate), abs(plate - disc), abs(disc - square)) >= 30
    (ink,) = np.unique(result[letters == 255])
    assert abs(ink - plate) > 128


@pytest.mark.parametrize("flags", [(), ("--levels", 2)], ids=["gray", "two levels"])
def test_tesseract_reads_every_highlighted_line_on_white_paper(grisaille_command, flags):
    require_programs("tesseract")
    page = Image.new("RGB", (820, 340), "#efe8d6")
    pen = ImageDraw.Draw(page)
    for row, (line, color) in enumerate(zip(LINES, ["#ff6fb5", "#f8e83a", "#4aa8f5", "#4fd45c"])):
        pen.rectangle((24, 24 + 76 * row, 640, 78 + 76 * row), color)
        pen.text((36, 32 + 76 * row), line, "#26262c", pictures.font(31, "DejaVuSerif"))
    grain = np.random.default_rng(0).normal(0, 4, (340, 820, 1))
    scan = Image.fromarray(np.uint8(np.clip(ndimage.gaussian_filter(page, (0.7, 0.7, 0)) + grain, 0, 255)))
    result = converted(grisaille_command, scan, "--white-paper", *flags, name="in.jpg")
    variables = {**os.environ, "OMP_THREAD_LIMIT": "1"}
    read = subprocess.run(["tesseract", "out.png", "-"], capture_output=True, text=True, env=variables).stdout
    assert [line for line in LINES if line not in read] == []
    assert result[:, 680:].min() == 255


@pytest.mark.parametrize("ground", ["#ffffff", "#20242c"])
def test_pale_code_is_readable_on_white_paper_and_solid_at_two_levels(grisaille_command, ground):
    code, masks = Image.new("RGB", (600, 400), ground), []
    ImageDraw.Draw(code).rectangle((20, 250, 380, 380), "#31506e")
    for row, color in enumerate(
        ["#58b0e8", "#e8b020", "#9cc89c", "#f49090", "#b8b8b8", "#2f6fb8", "#909090", "#ffffff"]
    ):
        place = 30, 20 + 42 * row + 30 * (row > 4)
        masks.append(written(code.size, "# a sum = total(rows) * 2", place, pictures.font(22, "DejaVuSansMono")))
        code.paste(color, mask=Image.fromarray(masks[-1]))
    white, bilevel = (converted(grisaille_command, code, flag) for flag in ("--white-paper", "--levels=2"))
    for mask in masks:
        is_beside = (ndimage.maximum_filter(mask, 3) > 160) & (mask == 0)
        grays = np.uint8([white[mask == 255].max(), np.median(white[is_beside])])
        assert contrast.ratio(*lab.lightness_of_gray(grays)) >= 4.5
        (ink,) = np.unique(bilevel[mask > 230])
        assert (bilevel[is_beside] != ink).all()


@pytest.mark.parametrize(
    ("levels", "bits", "is_gray"), [(2, 1, 1), (3, 2, 0), (4, 2, 1), (9, 4, 0), (16, 4, 1), (64, 8, 1)]
)
def test_a_png_has_as_few_bits_as_its_levels_need_and_no_alpha(grisaille_command, levels, bits, is_gray):
    Image.fromarray(pictures.with_alpha(pictures.photo(size=(99, 70)), 255 * (np.arange(99) > 9))).save(
        "in.png", dpi=(300, 300)
    )
    for name in ("out.png", "out.webp"):
        grisaille_command("convert", "in.png", "-o", name, "--levels", levels)
    assert list(Path("out.png").read_bytes()[24:26]) == [bits, 0 if is_gray else 3]
    result = Image.open("out.png")
    assert (result.has_transparency_data, round(result.info["dpi"][0])) == (False, 300)
    assert np.array_equal(result.convert("L"), Image.open("out.webp").convert("L"))
    assert (np.array(result.convert("L"))[:, :8] == 255).all()


def test_two_levels_give_a_group_4_tiff_of_every_page_and_a_pbm(grisaille_command):
    page = Image.fromarray(pictures.slide())
    page.save("in.tif", save_all=True, append_images=[page])
    expected = converted(grisaille_command, page, "--levels=2", "-m", "apparent")
    grisaille_command("convert", "in.tif", "-o", "fax.tif", "--levels=2", "-m", "apparent")
    grisaille_command("convert", "in.png", "-o", "out.pbm", "--levels=2", "-m", "apparent")
    fax = Image.open("fax.tif")
    fax.seek(1)
    assert (fax.mode, fax.info["compression"], Path("out.pbm").read_bytes()[:2]) == ("1", "group4", b"P4")
    assert all(np.array_equal(one.convert("L"), expected) for one in (fax, Image.open("out.pbm")))


def test_what_cannot_be_done_is_said(grisaille_command):
    assert "add --levels 2" in grisaille_command("convert", "photo.png", "-o", "a.pbm", status=1).err
    assert "png and tif keep them" in grisaille_command("convert", "photo.png", "-o", "a.jpg", "--levels=4").err
    assert "only for PDFs" in grisaille_command("convert", "photo.png", "-o", "a.png", "--black-text").err
    assert "no paper was found" in grisaille_command("convert", "photo.png", "-o", "b.png", "--white-paper").err
    assert "leaves out “Levels”" in grisaille_command("lut", "photo.png", "-o", "a.cube", "--levels=4").err
