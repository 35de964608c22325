"""`grisaille lut`, `convert --lut`, and the .cube format."""

import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import grisaille
from tests import pictures
from tests.conftest import require_programs
from tests.engine import literal
from tests.pictures import levels_apart

# Gray is the red channel.
RED_CUBE = "LUT_3D_SIZE 2\n" + "0.0 0.0 0.0\n1.0 1.0 1.0\n" * 4


@pytest.mark.parametrize("method", ["auto", "color2gray", "decolorize", "contrast"])
def test_ffmpeg_and_our_own_reader_give_the_mappings_grays(grisaille_command, method):
    require_programs("ffmpeg")
    photo = pictures.photo(size=(256, 256))
    Image.fromarray(photo).save("a.png")
    grisaille_command("lut", "a.png", "photo.png", "-o", "look.cube", "-m", method)
    subprocess.run(["ffmpeg", "-v", "error", "-i", "a.png", "-vf", "lut3d=look.cube", "theirs.png"], check=True)
    grisaille_command("convert", "a.png", "-o", "ours.png", "--lut", "look.cube")
    expected = literal.lightness(grisaille.fit([photo, pictures.colorful()], method).apply(photo))
    for name, most in (("theirs.png", 1), ("ours.png", 0.1)):
        assert np.abs(literal.lightness(np.asarray(Image.open(name).convert("L"))) - expected).mean() <= most


def test_save_cube_writes_what_the_command_does(grisaille_command):
    grisaille.fit([pictures.colorful()]).save_cube("look.cube", size=9)
    assert grisaille_command("lut", "photo.png", "-o", "-", "--size", 9).out == Path("look.cube").read_text()


@pytest.mark.parametrize(
    "content",
    [
        RED_CUBE.encode(),
        RED_CUBE.replace("\n", "\r\n").encode("utf-8-sig"),
        RED_CUBE.replace("\n", "\r").encode("utf-16"),
        RED_CUBE.replace(" ", "\t").rstrip().encode(),
        ('# Made by Zoë\n\nTITLE "Noël # 2"\nDOMAIN_MIN 0 0 0\nDOMAIN_MAX 1.0 1.0 1.0\n' + RED_CUBE).encode("cp1252"),
        ("LUT_3D_INPUT_RANGE 0 2\n" + RED_CUBE.replace("1.0 1.0 1.0", "  2e0  2 +2.  # white")).encode(),
    ],
    ids=["plain", "windows", "utf-16", "tabs", "comments and title", "input range"],
)
def test_cube_files_as_other_programs_write_them(grisaille_command, content):
    Path("look.cube").write_bytes(content)
    grisaille_command("convert", "photo.png", "-o", "gray.png", "--lut", "look.cube")
    assert levels_apart(Image.open("gray.png"), pictures.colorful()[..., 0]) == 0


def test_a_color_lut_is_followed_by_an_ordinary_desaturate(grisaille_command):
    Path("same.cube").write_text("LUT_3D_SIZE 2\n" + "".join(f"{n & 1} {n >> 1 & 1} {n >> 2}\n" for n in range(8)))
    grisaille_command("convert", "photo.png", "-o", "gray.png", "--lut", "same.cube")
    assert levels_apart(Image.open("gray.png"), grisaille.to_gray(pictures.colorful(), strength=0)) == 0


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no LUT_3D_SIZE"),
        (RED_CUBE[:-12], "calls for 8 entries, but it has 7"),
        (RED_CUBE.replace(".", ","), "line 2 should hold numbers"),
        (RED_CUBE.replace("1.0", "nan"), "not finite"),
        ("LUT_1D_SIZE 2\n0 0 0\n1 1 1\n", "1D table"),
    ],
)
def test_a_bad_cube_file_is_refused_with_the_cause(grisaille_command, content, message):
    Path("look.cube").write_text(content)
    complaint = grisaille_command("convert", "photo.png", "-o", "gray.png", "--lut", "look.cube", status=2).err
    assert "look.cube" in complaint
    assert message in complaint


def test_a_method_without_a_mapping_names_those_with_one(grisaille_command):
    complaint = grisaille_command("lut", "photo.png", "-o", "look.cube", "-m", "adaptive", status=2).err
    assert "the methods that have one are auto" in complaint
    assert not Path("look.cube").exists()
