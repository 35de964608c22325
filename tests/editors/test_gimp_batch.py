"""`grisaille-batch` in a real GIMP."""

import numpy as np
import pytest
from PIL import Image
from PIL.ExifTags import IFD, Base

import grisaille
from grisaille.cli import main
from tests import pictures
from tests.editors.remote import RaisedInEditor, start_gimp
from tests.pictures import GREEN, RED, levels_apart

PICTURE = pictures.colorful()


@pytest.fixture(scope="module")
def gimp(gimp_machine):
    started = start_gimp(gimp_machine)
    yield started
    started.close()


@pytest.fixture
def folders(gimp):
    given = gimp.machine.new_folder()
    Image.fromarray(PICTURE).save(given / "página 1.png")
    return given, gimp.machine.new_folder() / "gray"


def batch(gimp, given, output, /, **options):
    gimp.run("grisaille-batch", input=str(given), output_folder=str(output), **options)


def test_a_folder_of_many_kinds_with_a_bad_file(gimp, folders):
    given, output = folders
    Image.fromarray(PICTURE).quantize(32).save(given / "indexed.gif")
    Image.fromarray(pictures.with_alpha(PICTURE, 128)).save(given / "alpha.png")
    (given / "bad.png").write_text("not a picture")
    (given / "ComicInfo.xml").write_text("<ComicInfo/>")
    image = gimp.new_image(56, 40)
    gimp.add_layer(image, bytes(56 * 40 * 3), 56, 40, name="Under")
    gimp.add_layer(image, PICTURE.tobytes(), 56, 40)
    assert gimp.save(image, str(given / "layers.xcf"))

    with pytest.raises(
        RaisedInEditor,
        match=r"(?s)4 converted, 1 skipped, 1 failed.*ComicInfo\.xml.*bad\.png: GIMP cannot open it as PNG",
    ):
        batch(gimp, given, output, method="color2gray", parameters="theta=90 alpha=12,5")
    assert sorted(path.name for path in output.iterdir()) == ["alpha.png", "indexed.gif", "layers.xcf", "página 1.png"]
    expected = grisaille.to_gray(PICTURE, "color2gray", theta=90, alpha=12.5)
    with Image.open(output / "página 1.png") as plain, Image.open(output / "alpha.png") as see_through:
        assert (plain.mode, see_through.mode) == ("L", "LA")
        assert levels_apart(plain, expected) <= 1
        assert (np.asarray(see_through)[..., 1] == 128).all()
    layers = gimp.layers(gimp.load(str(output / "layers.xcf")))
    assert [name for _, name, _ in layers] == ["layers (Color2Gray)", "Picture", "Under"]
    assert levels_apart(np.frombuffer(gimp.pixels(layers[0][0], "R'G'B' u8"), "u1")[::3], expected.ravel()) <= 1


def test_a_pattern_and_another_format(gimp, folders):
    given, output = folders
    Image.fromarray(PICTURE).save(given / "left out.jpg")
    batch(gimp, given / "*.png", output, format="tif")
    assert [path.name for path in output.iterdir()] == ["página 1.tif"]


def test_an_input_is_never_overwritten(gimp, folders):
    given, _ = folders
    before = (given / "página 1.png").read_bytes()
    with pytest.raises(RaisedInEditor, match="inputs are never overwritten"):
        batch(gimp, given, given, overwrite=True)
    assert (given / "página 1.png").read_bytes() == before


def test_an_output_is_overwritten_only_when_asked(gimp, folders):
    given, output = folders
    batch(gimp, given, output)
    first = (output / "página 1.png").read_bytes()
    with pytest.raises(RaisedInEditor, match="exists already"):
        batch(gimp, given, output, method="decolorize")
    assert (output / "página 1.png").read_bytes() == first
    batch(gimp, given, output, method="decolorize", overwrite=True)
    assert (output / "página 1.png").read_bytes() != first


def test_a_format_that_cannot_be_written_leaves_no_file(gimp, folders):
    given, output = folders
    with pytest.raises(RaisedInEditor, match="GIMP cannot write"):
        batch(gimp, given, output, format="nonsense")
    assert not list(output.iterdir())


def test_consistent_gives_a_color_one_gray_on_every_page(gimp):
    given = gimp.machine.new_folder()
    for name, other in (("a.png", GREEN), ("b.png", (250, 250, 0))):
        Image.fromarray(pictures.patches(RED, other)).save(given / name)
    reds = {}
    for consistent in (False, True):
        output = gimp.machine.new_folder()
        batch(gimp, given, output, consistent=consistent)
        reds[consistent] = {Image.open(path).getpixel((0, 0)) for path in output.iterdir()}
    assert (len(reds[False]), len(reds[True])) == (2, 1)
    with pytest.raises(RaisedInEditor, match="adaptive has no color-to-gray mapping"):
        batch(gimp, given, output, consistent=True, method="adaptive")


def tagged_photo(path):
    """A flat color that is far duller if its Adobe RGB numbers are taken for sRGB."""
    exif = Image.Exif()
    exif[Base.Copyright], exif[Base.Model] = "A. Painter", "Box"
    exif.get_ifd(IFD.Exif)[Base.ColorSpace] = 2
    Image.fromarray(pictures.patches((60, 160, 90), (180, 70, 60))).save(path, exif=exif, quality=98)


def test_a_folder_run_writes_what_the_command_writes(gimp, folders, tmp_path):
    given, output = folders
    tagged_photo(given / "photo.jpg")
    for quality in (0, 60):
        batch(gimp, given / "*.jpg", output, quality=quality, overwrite=True, output="color")
        flags = ["--color", "-f", *["--quality", "60"] * bool(quality)]
        assert main(["convert", str(given / "photo.jpg"), "-o", str(tmp_path / "own.jpg"), *flags]) == 0
        with Image.open(output / "photo.jpg") as written, Image.open(tmp_path / "own.jpg") as own:
            assert (written.getexif()[Base.Copyright], written.quantization) == ("A. Painter", own.quantization)
            assert levels_apart(written, np.asarray(own)) <= 1


def test_a_file_that_only_gimp_reads_keeps_its_copyright_and_its_colors(gimp, folders, tmp_path):
    given, output = folders
    tagged_photo(given / "photo.jpg")
    image = gimp.load(str(given / "photo.jpg"))
    shown = np.frombuffer(gimp.canvas(image), "u1").reshape(24, 48, 4)[..., :3]
    gimp.save(image, str(given / "photo.xcf"))
    batch(gimp, given / "*.xcf", output, format="jpg", quality=100, parameters="strength=0", output="color")
    with Image.open(output / "photo.jpg") as written:
        assert (written.getexif()[Base.Copyright], max(written.quantization[0])) == ("A. Painter", 1)
        assert levels_apart(np.asarray(written)[8, [8, 40]], shown[8, [8, 40]]) <= 3
