"""Files from phones, cameras and editors that are easily misread, and folders of them."""

import io
import sys
from pathlib import Path
from xml.etree import ElementTree

import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import Image, ImageOps, IptcImagePlugin
from PIL.ExifTags import IFD, Base

import grisaille
from tests import pictures
from tests.command_line import writers
from tests.command_line.test_convert import listing
from tests.command_line.writers import saved
from tests.pictures import RED, levels_apart

PICTURE, FLAT = pictures.colorful(), pictures.patches(RED, size=64)
GRAY = grisaille.to_gray(PICTURE, strength=0)
XMP = b"""<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:xmp="http://ns.adobe.com/xap/1.0/"
 xmlns:tiff="http://ns.adobe.com/tiff/1.0/" xmlns:ps="http://ns.adobe.com/photoshop/1.0/"
 xmlns:hdrgm="http://ns.adobe.com/hdr-gain-map/1.0/" xmp:Rating="4" tiff:Orientation="6" hdrgm:Version="1.0">
<dc:title><rdf:Alt><rdf:li xml:lang="x-default">Harbor</rdf:li></rdf:Alt></dc:title>
<ps:ICCProfile>ProPhoto</ps:ICCProfile>
</rdf:Description></rdf:RDF></x:xmpmeta>"""
IPTC_FIELDS = ((120, "Boats at dawn, café".encode()), (25, b"sea"), (25, b"boats"), (116, b"(c) The artist"))
IPTC = b"".join(bytes([0x1C, 2, number, 0, len(value)]) + value for number, value in IPTC_FIELDS)


@pytest.fixture
def convert(grisaille_command):
    def run(name, content, output="gray.png", *flags, status=0):
        Path(name).write_bytes(content)
        return grisaille_command("convert", name, "-o", output, "--strength", 0, *flags, status=status).err

    return run


def gray(name="gray.png"):
    return np.asarray(Image.open(name))


def raw_with_preview():
    stream = io.BytesIO()
    with tifffile.TiffWriter(stream) as writer:
        writer.write(PICTURE, photometric="rgb", subfiletype=1, subifds=1)
        writer.write(np.zeros((400, 560), np.uint16), photometric="cfa")
    return stream.getvalue()


def test_a_phones_folder(grisaille_command):
    files = {
        "a.jpg": saved(FLAT, "JPEG"),
        "a.heic": writers.heic(FLAT),
        "b.HEIC": writers.heic(FLAT),
        "deep.heic": writers.heic(FLAT * np.uint16(257)),
        "c.jxl": bytes(imagecodecs.jpegxl_encode(FLAT)),
        "d.mpo": saved(FLAT, "MPO", save_all=True, append_images=[Image.fromarray(FLAT)]),
        "e.download": saved(FLAT, "PNG"),
        "f.dng": raw_with_preview(),
        "g.exr": b"v/1\x01" + bytes(99),
        **dict.fromkeys(("a.xmp", "a.AAE", "notes.txt", ".DS_Store", "script.ts"), b"a note"),
    }
    Path("phone").mkdir()
    for name, content in files.items():
        Path("phone", name).write_bytes(content)
    said = grisaille_command("convert", "phone", "-o", "out", "--strength", 0).err
    assert listing("out") == ["a.heic.jpg", "a.jpg", "b.jpg", "c.png", "d.jpg", "deep.png", "e.png"]
    assert all(
        levels_apart(gray(path) // (257 if "deep" in path.name else 1), 127) <= 1 for path in Path("out").iterdir()
    )
    assert "b.HEIC: it is written as b.jpg" in said
    assert "f.dng: skipped, since it is a camera raw file: develop it first" in said
    assert "g.exr: skipped, since it is an OpenEXR picture" in said
    assert said.splitlines()[-2:] == [
        "7 converted, 7 skipped, 0 failed.",
        "Skipped as hidden or not pictures: .DS_Store, a.AAE, a.xmp, notes.txt, script.ts.",
    ]
    again = grisaille_command("convert", "phone/[a-c].*", "-o", "out", "--skip-existing").err
    assert again.startswith("0 converted, 6 skipped, 0 failed.\nSkipped because their results exist: 4.")


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("renamed.tif", raw_with_preview, "camera raw file"),
        ("a.nef", lambda: writers.tiff(PICTURE), "camera raw file"),
        ("a.jpg", lambda: b"FUJIFILMCCD-RAW " + saved(PICTURE, "JPEG"), "camera raw file"),
        ("a.jpg", lambda: bytes(imagecodecs.jpeg8_encode(np.uint16(PICTURE), bitspersample=12)), "12-bit JPEG"),
        ("a.kra", lambda: writers.layered(None, "application/x-krita"), "no merged picture"),
        ("a.psd", lambda: writers.psd(PICTURE, "multichannel"), "multichannel"),
        ("a.psd", lambda: writers.psd(PICTURE, "rgb", resources={1057: b"\0\0\0\1\0" + bytes(12)}), "Maximize Comp"),
        ("a.jxl", lambda: bytes(imagecodecs.jpegxl_encode(np.stack([PICTURE] * 2))), "animated JPEG XL"),
        ("a.tif", lambda: writers.tiff(np.complex64(GRAY)), "color model"),
        ("a.png", lambda: b'<?xml version="1.0"?>\n<svg/>', "SVG drawing"),
    ],
)
def test_what_cannot_be_read_is_refused_by_name_and_not_called_damaged(convert, name, content, cause):
    said = convert(name, content(), status=1)
    assert cause in said
    assert "damaged" not in said


def test_heic_without_the_extra(convert, monkeypatch):
    content = writers.heic(FLAT)
    monkeypatch.setitem(sys.modules, "pillow_heif", None)
    assert "-m pip install pillow-heif" in convert("a.heic", content, status=1)


def test_a_photoshop_files_saved_selection_is_no_transparency(convert):
    convert("a.psd", writers.psd(np.dstack([PICTURE, GRAY // 9]), "rgb"))
    assert np.array_equal(gray(), GRAY)
    convert("b.psd", writers.psd(np.dstack([GRAY, 0 * GRAY + 9]), "gray"), "b.png")
    assert np.array_equal(gray("b.png"), GRAY)


def test_a_palette_of_one_bit(convert):
    palette = np.zeros((3, 2), np.uint16)
    palette[2, 0] = palette[0, 1] = 65535
    tags = [(320, "H", 6, palette.ravel().tolist(), True)]
    content = writers.tiff(np.eye(16, dtype=bool), photometric="minisblack", extratags=tags)
    convert("a.tif", content.replace(b"\x06\x01\x03\0\1\0\0\0\1", b"\x06\x01\x03\0\1\0\0\0\3"))
    assert np.array_equal(gray(), np.where(np.eye(16), 127, 76))


@pytest.mark.parametrize("bits", [1, 2, 4])
def test_the_transparent_value_of_a_shallow_gray(convert, bits):
    convert("a.png", writers.shallow_png(np.uint8([[1, 0]]), bits, key=1))
    assert gray()[0].tolist() == [[255 // (2**bits - 1), 0], [0, 255]]


@pytest.mark.parametrize("output", ["gray.webp", "gray.png", "gray.avif"])
def test_a_sprite_stays_transparent(convert, output):
    frames = [Image.fromarray(pictures.with_alpha(FLAT, 255 * (np.arange(64) // 16 == n))) for n in range(3)]
    convert("a.gif", saved(frames[0], "GIF", save_all=True, append_images=frames[1:], disposal=2, duration=50), output)
    with Image.open(output) as written:
        for number, frame in enumerate(frames):
            written.seek(number)
            assert levels_apart(np.asarray(written.convert("RGBA"))[..., 3], np.asarray(frame)[..., 3]) < 9


def test_an_avif_is_cropped(convert):
    whole = saved(PICTURE, "AVIF", quality=100, subsampling="4:4:4", icc_profile=bytes(28))
    convert("a.avif", writers.with_crop(whole, 4, 2, 30, 20, (56, 40)))
    assert levels_apart(gray(), GRAY[2:22, 4:34]) <= 1


def test_a_deep_avif_stays_deep(convert):
    ramp = np.tile(np.arange(4096, dtype=np.uint16)[:, None], (8, 1, 3))
    convert("a.avif", bytes(imagecodecs.avif_encode(ramp, level=100, bitspersample=12)), "gray.avif")
    assert len(np.unique(imagecodecs.avif_decode(Path("gray.avif").read_bytes()))) > 2000


@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_heic_is_turned_once(convert, orientation):
    exif = Image.Exif()
    exif.update({Base.Orientation: orientation, Base.Make: "Acme"})
    convert("a.heic", writers.heic(PICTURE, exif=exif.tobytes()))
    upright = ImageOps.exif_transpose(Image.open(io.BytesIO(saved(GRAY, "PNG", exif=exif.tobytes()))))
    assert levels_apart(gray(), upright) <= 1
    assert dict(Image.open("gray.png").getexif()) == {Base.Make: "Acme"}


def captioned(kind):
    exif = Image.Exif()
    exif.update({Base.Make: "Acme", IFD.GPSInfo: {1: "N"}})
    if kind == "psd":
        return writers.psd(PICTURE * np.uint16(257), "rgb", resources={1060: XMP, 1028: IPTC, 1058: exif.tobytes()[6:]})
    if kind == "tif":
        tags = [(700, "B", len(XMP), XMP, True), (33723, "B", len(IPTC), IPTC, True), (271, "s", 0, "Acme", True)]
        return writers.tiff(PICTURE, extratags=tags)
    block = b"Photoshop 3.0\0" + b"8BIM\4\4\0\0" + len(IPTC).to_bytes(4, "big") + IPTC + bytes(len(IPTC) % 2)
    extra = b"\xff\xed" + (len(block) + 2).to_bytes(2, "big") + block
    return saved(PICTURE, "JPEG", xmp=XMP, extra=extra, exif=exif.tobytes())


@pytest.mark.parametrize("output", ["jpg", "png", "tif", "webp", "avif"])
@pytest.mark.parametrize("source", ["jpg", "tif", "psd"])
def test_captions_are_kept_less_what_is_no_longer_true(convert, source, output):
    convert(f"a.{source}", captioned(source), f"gray.{output}")
    with Image.open(f"gray.{output}") as written:
        xmp, iptc = ElementTree.fromstring(written.info["xmp"]), IptcImagePlugin.getiptcinfo(written)
    kept = {*xmp.itertext(), *(value for element in xmp.iter() for value in element.attrib.values())}
    assert {"Harbor", "4"} <= kept
    assert not kept & {"6", "1.0", "ProPhoto"}
    if output in ("jpg", "tif"):
        assert iptc == {(2, 120): IPTC_FIELDS[0][1], (2, 25): [b"sea", b"boats"], (2, 116): b"(c) The artist"}
    else:
        assert {value.decode() for _, value in IPTC_FIELDS} <= kept


@pytest.mark.parametrize("output", ["jpg", "png", "tif", "webp", "avif"])
def test_strip_leaves_all_metadata_out(convert, output):
    assert convert("a.jpg", captioned("jpg"), f"gray.{output}", "--strip") == ""
    assert not any(word in Path(f"gray.{output}").read_bytes() for word in (b"Acme", b"Harbor", b"Boats"))
    assert IFD.GPSInfo not in Image.open(f"gray.{output}").getexif()


@pytest.mark.parametrize(
    ("name", "content", "output", "notice"),
    [
        ("a.jpg", lambda: captioned("jpg"), "gray.bmp", "captions and camera data are left out"),
        ("a.png", lambda: writers.png(PICTURE * np.uint16(257)), "gray.jpg", "reduced to 8 bits"),
        ("a.png", lambda: writers.png(pictures.with_alpha(PICTURE, 99)), "gray.jpg", "put on white"),
        ("a.jpg", lambda: saved(PICTURE, "JPEG", xmp=b"<broken"), "gray.jpg", "XMP data cannot be read"),
        ("a.png", lambda: writers.png(PICTURE, eXIf=b"nonsense"), "gray.jpg", "EXIF data cannot be read"),
    ],
)
def test_whatever_is_dropped_is_named(convert, name, content, output, notice):
    assert notice in convert(name, content(), output)
