"""Captions in other encodings, rare forms of formats, and files that would take too much."""

import gc
import io
import struct
import tracemalloc
import zipfile
import zlib
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image, ImageSequence, PngImagePlugin

import grisaille
from grisaille.files import document
from tests import pictures
from tests.command_line.writers import saved

PICTURE = pictures.colorful()
# 8 by 8 pixels of gray 100 and alpha 128, marked as premultiplied.
PREMULTIPLIED_JXL = "ff0a41c000088a0b010808100058004b188b15c24182e10524001849180000000000000000"


def peak_megabytes(work):
    """Cycles are not collected meanwhile, as the command seldom does."""
    gc.disable()
    tracemalloc.start()
    try:
        work()
    finally:
        gc.enable()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


@pytest.mark.parametrize("extension", ["jpg", "png", "tif", "webp", "avif"])
def test_exif_keeps_its_bytes_in_any_encoding(grisaille_command, extension):
    texts = {0x8298: "© 2026 Zoë".encode(), 0x013B: "Müller".encode("cp1252"), 0x010E: "富士山".encode("shift_jis")}
    exif, lens = Image.Exif(), "Trioplan ƒ".encode()
    exif.update({**texts, 0x8769: {0xA434: "?" * len(lens)}})
    Path("in.jpg").write_bytes(saved(PICTURE, "JPEG", exif=exif).replace(b"?" * len(lens), lens))
    grisaille_command("convert", "in.jpg", "-o", f"out.{extension}")
    assert all(text in Path(f"out.{extension}").read_bytes() for text in (*texts.values(), lens))


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8"])
def test_iptc_comments_and_png_texts_are_read_in_their_encoding(grisaille_command, encoding):
    caption = "“Café” – 5 €\rtwo".encode(encoding)
    field = b"\x1c\2\x78" + struct.pack(">H", len(caption)) + caption
    block = b"Photoshop 3.0\0008BIM\4\4\0\0" + struct.pack(">I", len(field)) + field + bytes(len(field) % 2)
    texts = PngImagePlugin.PngInfo()
    texts.add_text("Description", caption)
    contents = {
        "iptc.jpg": saved(PICTURE, "JPEG", extra=b"\xff\xed" + struct.pack(">H", len(block) + 2) + block),
        "comment.jpg": saved(PICTURE, "JPEG", comment=caption),
        "text.png": saved(PICTURE, "PNG", pnginfo=texts),
    }
    for name, content in contents.items():
        Path(name).write_bytes(content)
        grisaille_command("convert", name, "-o", "out.png", "--force")
        assert "“Café” – 5 €\ntwo".encode() in Image.open("out.png").info["xmp"]
    grisaille_command("convert", "comment.jpg", "-o", "out.jpg")
    assert Image.open("out.jpg").info["comment"] == caption


def test_a_big_endian_bigtiff(grisaille_command):
    tags = [(315, "s", 0, "Ada", True), (274, "H", 1, 6, True)]
    tifffile.imwrite("in.tif", PICTURE, bigtiff=True, byteorder=">", resolution=(300, 300), extratags=tags)
    grisaille_command("convert", "in.tif", "-o", "out.png", "--strength", 0)
    result = Image.open("out.png")
    assert np.array_equal(result, np.rot90(grisaille.to_gray(PICTURE, strength=0), -1))
    assert (result.getexif()[315], round(result.info["dpi"][0])) == ("Ada", 300)


@pytest.mark.parametrize("is_packed", [False, True])
@pytest.mark.parametrize(("across", "down"), [(2, 2), (2, 1), (4, 2)])
def test_a_subsampled_ycbcr_tiff(grisaille_command, across, down, is_packed):
    picture = PICTURE[:9, :7].repeat(2, axis=0).repeat(4, axis=1)
    planes = np.array(Image.fromarray(picture).convert("YCbCr"))
    luma = planes[..., 0].reshape(18 // down, down, -1, across).swapaxes(1, 2).reshape(18 // down, -1, across * down)
    data = np.dstack([luma, planes[::down, ::across, 1:]]).tobytes()
    data = zlib.compress(data) if is_packed else data
    tags = {256: 27, 257: 17, 258: 8, 259: 8 if is_packed else 1, 262: 6, 273: 8, 277: 3, 278: 18, 279: len(data)}
    entries = b"".join(struct.pack("<HHIHH", tag, 3, 1, value, 0) for tag, value in tags.items())
    directory = struct.pack("<H", 10) + entries + struct.pack("<HHIHHI", 530, 3, 2, across, down, 0)
    Path("in.tif").write_bytes(b"II*\0" + struct.pack("<I", 8 + len(data)) + data + directory)
    grisaille_command("convert", "in.tif", "-o", "out.png", "--strength", 0)
    assert pictures.levels_apart(Image.open("out.png"), grisaille.to_gray(picture, strength=0)[:17, :27]) <= 2


def test_a_premultiplied_jpeg_xl(grisaille_command):
    Path("in.jxl").write_bytes(bytes.fromhex(PREMULTIPLIED_JXL))
    grisaille_command("convert", "in.jxl", "-o", "out.png")
    assert Image.open("out.png").getpixel((3, 3)) == (199, 128)


def test_a_picture_too_wide_for_avif_names_the_limit(grisaille_command):
    Image.new("RGB", (70000, 1), "red").save("in.png")
    assert "at most 65536 pixels" in grisaille_command("convert", "in.png", "-o", "out.avif", status=1).err


@pytest.mark.parametrize("extension", ["webp", "gif", "png"])
def test_a_sprite_stays_transparent(grisaille_command, extension):
    frames = np.zeros((4, 32, 32, 4), np.uint8)
    for frame, (top, left) in zip(frames, np.ndindex(2, 2)):
        frame[16 * top : 16 * top + 16, 16 * left : 16 * left + 16] = (220, 40, 40, 255)
    first, *rest = map(Image.fromarray, frames)
    first.save("in.gif", save_all=True, append_images=rest, disposal=2, duration=50)
    grisaille_command("convert", "in.gif", "-o", f"out.{extension}")
    alphas = [np.array(one.convert("RGBA"))[..., 3] for one in ImageSequence.Iterator(Image.open(f"out.{extension}"))]
    assert np.array_equal(alphas, frames[..., 3])


def test_a_long_gif_takes_no_more_memory_than_a_short_one(grisaille_command):
    def converted(count):
        picture = np.pad(
            pictures.patches(pictures.RED, pictures.GREEN, size=60), ((90,), (60,), (0,)), constant_values=255
        )
        frames = [Image.fromarray(np.roll(picture, shift, 0)) for shift in range(count)]
        frames[0].save("in.gif", save_all=True, append_images=frames[1:])
        peak = peak_megabytes(lambda: grisaille_command("convert", "in.gif", "-o", "out.gif", "-f"))
        first, *rest = (np.array(one.convert("L")) for one in ImageSequence.Iterator(Image.open("out.gif")))
        assert np.array_equal(rest, [np.roll(first, shift, 0) for shift in range(1, count)])
        assert len(np.unique(first)) == 3
        return peak

    assert converted(48) + 5 > converted(144)


def test_too_many_frames_or_pages_are_refused(grisaille_command, monkeypatch):
    first, *rest = (Image.fromarray(pictures.colorful(seed=seed)) for seed in range(8))
    for name in ("in.gif", "in.tif"):
        first.save(name, save_all=True, append_images=rest)
    said = grisaille_command("convert", "in.gif", "-o", "out.webp", "--max-megapixels", 0.003, status=1).err
    assert "write it as gif" in said
    monkeypatch.setattr(document, "MOST_FRAMES", 7)
    assert grisaille_command("convert", "in.gif", "in.tif", "-o", "out", status=1).err.count("the limit is 7") == 2


@pytest.mark.parametrize(
    ("start", "cause"),
    [("LUT_3D_SIZE 300\n", "from 2 to 256"), ("LUT_3D_SIZE 2\n", "it has more"), ("0" * 10**5, "longer than")],
    ids=["size", "entries", "line"],
)
def test_an_oversized_lut_is_refused_from_its_start(grisaille_command, start, cause):
    Path("a.cube").write_text(start + "0 0 0\n" * 2_000_000)
    said = []
    assert (
        peak_megabytes(
            lambda: said.append(
                grisaille_command("convert", "photo.png", "-o", "a.png", "--lut", "a.cube", status=2).err
            )
        )
        < 8
    )
    assert cause in said[0]


def test_a_padded_krita_file_is_refused_from_its_header(grisaille_command):
    merged = io.BytesIO(saved(PICTURE, "PNG"))
    merged.seek(16)
    merged.write(struct.pack(">II", 15000, 15000))
    with zipfile.ZipFile("in.kra", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mergedimage.png", merged.getvalue() + bytes(100_000_000))
    said = []
    assert peak_megabytes(lambda: said.append(grisaille_command("convert", "in.kra", "-o", "a.png", status=1).err)) < 20
    assert "padded to 100 MB" in said[0]
