"""Files as cameras, editors and scanners save them give the gray of a clean sRGB copy."""

from pathlib import Path

import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import Image, ImageCms, ImageOps, ImageSequence
from PIL.ExifTags import IFD, Base

import grisaille
from tests import pictures
from tests.command_line import icc
from tests.pictures import GREEN, RED, levels_apart

PICTURE = pictures.colorful()
ALPHA = np.tile(np.linspace(0, 255, 56).astype(np.uint8), (40, 1))
DEEP = (np.linspace(0.2, 1, 40 * 56).reshape(40, 56, 1) * PICTURE * 257).astype(np.uint16)


@pytest.fixture
def convert(grisaille_command):
    def run(source, output="gray.png", *flags):
        grisaille_command("convert", source, "-o", output, "--method", "decolorize", *flags)
        return Path(output)

    return run


def expected(picture):
    return grisaille.to_gray(picture, "decolorize")


def pixels(path):
    with Image.open(path) as image:
        return np.asarray(image)


@pytest.mark.parametrize(
    ("name", "mode", "options"),
    [
        *((f"a.{extension}", "RGB", {}) for extension in ("png", "jpg", "tif", "webp", "avif", "bmp", "gif")),
        *(("a.png", mode, {}) for mode in ("P", "L", "1")),
        *(("a.tif", mode, {"compression": "tiff_lzw"}) for mode in ("RGB", "P", "L", "CMYK")),
        ("a.tif", "1", {"compression": "group4"}),
        ("a.tif", "RGB", {"compression": "jpeg"}),
        ("a.jpg", "CMYK", {"progressive": True}),
        ("a.bmp", "P", {}),
        ("IMG 0001.JPG", "RGB", {}),
        ("really a jpeg.png", "RGB", {"format": "JPEG"}),
        ("really a png.mp4", "RGB", {"format": "PNG"}),
        ("снимок [1] 写真 é.png", "RGB", {}),
        ("a.png", "RGB", {"icc_profile": ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()}),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_kind_of_file(convert, name, mode, options):
    Image.fromarray(PICTURE).convert(mode).save(name, **options)
    with Image.open(name) as stored, Image.open(convert(name)) as gray:
        assert gray.mode == "L"
        assert "icc_profile" not in gray.info
        assert levels_apart(gray, expected(np.asarray(stored.convert("RGB")))) <= 1


@pytest.mark.parametrize(
    "kind", ["RGBA.png", "RGBA.tif", "RGBA.webp", "LA.png", "LA.tif", "palette.png", "key.png", "key.gif"]
)
def test_transparency(convert, kind):
    image, options = Image.fromarray(pictures.with_alpha(PICTURE, ALPHA)), {}
    if kind.startswith("LA"):
        image = image.convert("LA")
    elif kind == "palette.png":
        image = image.quantize(64)
    elif kind == "key.png":
        image, options = Image.fromarray(PICTURE), {"transparency": RED}
    elif kind == "key.gif":
        image, options = Image.fromarray(PICTURE).quantize(16), {"transparency": 3}
    image.save(kind, **options)
    with Image.open(kind) as stored:
        clean = np.asarray(stored.convert("RGBA"))
    assert clean[..., 3].min() < 30
    gray, alpha = np.moveaxis(pixels(convert(kind)), -1, 0)
    assert np.array_equal(alpha, clean[..., 3])
    assert np.array_equal(gray, expected(clean))


def test_premultiplied_tiff(convert):
    tifffile.imwrite(
        "a.tif", np.dstack([DEEP // 2, np.full((40, 56), 32768, "u2")]), photometric="rgb", extrasamples=[1]
    )
    assert levels_apart(tifffile.imread(convert("a.tif", "gray.tif"))[..., 0], expected(DEEP)) < 40


def test_a_lab_tiff(convert):
    to_lab = ImageCms.buildTransform(ImageCms.createProfile("sRGB"), ImageCms.createProfile("LAB"), "RGB", "LAB")
    ImageCms.applyTransform(Image.fromarray(PICTURE), to_lab).save("a.tif")
    assert np.abs(pixels(convert("a.tif")) - expected(PICTURE).astype(int)).mean() < 1


@pytest.mark.parametrize("output", ["gray.jpg", "gray.bmp"])
def test_alpha_goes_on_white_where_the_format_has_none(convert, output):
    Image.fromarray(pictures.with_alpha(PICTURE, ALPHA)).save("a.png")
    on_white = 255 - ALPHA / 255 * (255 - expected(pictures.with_alpha(PICTURE, ALPHA)))
    assert np.abs(pixels(convert("a.png", output)) - on_white).mean() < 1


@pytest.mark.parametrize("extension", ["png", "jpg", "tif", "webp", "avif", "bmp", "gif"])
@pytest.mark.parametrize("flags", [[], ["--color"]], ids=["gray", "color"])
def test_every_output_format(convert, extension, flags):
    wanted = grisaille.recolor(PICTURE, expected(PICTURE)) if flags else expected(PICTURE)[..., None]
    with Image.open(convert("photo.png", f"out.{extension}", *flags)) as written:
        if extension == "avif":  # older Pillow opens every one as RGB
            assert flags or imagecodecs.avif_decode(Path("out.avif").read_bytes()).ndim == 2
        else:
            assert flags or written.mode == {"webp": "RGB", "gif": written.mode}.get(extension, "L")
        assert flags or not np.ptp(np.asarray(written.convert("RGB")), axis=2).any()
        assert np.abs(np.asarray(written.convert("RGB"), int) - wanted).mean() < (6 if flags else 1)


@pytest.mark.parametrize("name", ["adobe.png", "adobe.tif", "p3.png", "p3.webp", "cmyk.tif", "gray.png"])
def test_an_embedded_profile(convert, name):
    space, clean = name.split(".")[0], PICTURE
    if space == "gray":
        clean = PICTURE[..., 1]
    make = {"cmyk": icc.in_cmyk, "gray": icc.in_gamma_18_gray}.get(space, lambda srgb: icc.in_wide_gamut(srgb, space))
    profile, values = make(clean / 255)
    stored = np.uint8(255 * values + 0.5)
    image = Image.frombytes("CMYK", (56, 40), stored.tobytes()) if space == "cmyk" else Image.fromarray(stored)
    image.save(name, icc_profile=profile, lossless=True)
    assert np.abs(expected(np.asarray(image.convert("RGB"))) - expected(clean).astype(int)).mean() > 1
    with Image.open(convert(name, "out.png")) as gray:
        assert "icc_profile" not in gray.info
        assert np.abs(np.asarray(gray, int) - expected(clean)).mean() < 0.6


def test_a_turned_fax_of_several_pages(convert):
    pages = [Image.fromarray(PICTURE[..., channel] > 128) for channel in range(3)]
    pages[0].save("a.tif", save_all=True, append_images=pages[1:], compression="group4", tiffinfo={Base.Orientation: 6})
    found = [page.asarray() > 0 for page in tifffile.TiffFile(convert("a.tif", "out.tif")).pages]
    assert np.array_equal(found, [np.rot90(page, -1) for page in pages])


def test_a_16_bit_file_with_a_profile_keeps_its_precision(convert):
    profile, values = icc.in_wide_gamut(DEEP / 65535, "adobe")
    tifffile.imwrite("a.tif", np.uint16(65535 * values + 0.5), photometric="rgb", iccprofile=profile)
    assert np.abs(tifffile.imread(convert("a.tif", "gray.tif")) - expected(DEEP).astype(int)).mean() < 20


@pytest.mark.parametrize("source", ["png", "tif", "planar.tif", "big-endian.tif"])
@pytest.mark.parametrize("output", ["gray.png", "gray.tif"])
@pytest.mark.parametrize("channels", [[1], [1, 3], [0, 1, 2], [0, 1, 2, 3]], ids=str)
def test_16_bits_stay_16_bits(convert, source, output, channels):
    rgba = np.dstack([DEEP, ALPHA * np.uint16(250) + 3])
    stored, has_alpha = np.ascontiguousarray(rgba[..., channels]).squeeze(), 3 in channels
    if source == "png":
        Path("a.png").write_bytes(imagecodecs.png_encode(stored))
    else:
        is_planar = source == "planar.tif" and len(channels) > 1
        tifffile.imwrite(
            f"a.{source}",
            np.moveaxis(stored, -1, 0) if is_planar else stored,
            photometric="rgb" if len(channels) > 2 else "minisblack",
            planarconfig="separate" if is_planar else "contig" if len(channels) > 1 else None,
            extrasamples=[2] * has_alpha or None,
            byteorder=">" if source == "big-endian.tif" else "<",
            compression="lzw",
        )
    written = np.atleast_3d(imagecodecs.imread(convert(f"a.{source}", output)))
    clean = rgba[..., (channels[:3] if len(channels) > 2 else [1, 1, 1]) + [3] * has_alpha]
    assert (written.dtype, written.shape[2]) == (np.uint16, 1 + has_alpha)
    assert np.array_equal(written[..., 0], expected(clean))
    assert not has_alpha or np.array_equal(written[..., 1], rgba[..., 3])


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("name", ["a.jpg", "a.png", "a.tif", "a.webp", "a.avif"])
def test_exif_rotation_is_applied_once(convert, orientation, name):
    exif = Image.Exif()
    exif[Base.Orientation] = orientation
    Image.fromarray(PICTURE).save(name, exif=exif.tobytes(), quality=95)
    with open(name, "rb") as stream, Image.open(convert(name, "gray" + Path(name).suffix)) as gray:
        upright = np.asarray(ImageOps.exif_transpose(Image.open(stream)))
        assert gray.getexif().get(Base.Orientation, 1) == 1
        assert np.abs(np.asarray(gray.convert("L"), int) - expected(upright)).mean() < 1.5


@pytest.mark.parametrize("output", ["gray.jpg", "gray.png", "gray.tif", "gray.webp", "gray.avif"])
@pytest.mark.parametrize("source", ["a.jpg", "deep.tif"])
def test_resolution_and_exif_are_kept(convert, source, output):
    exif = Image.Exif()
    exif.update({Base.Orientation: 6, Base.Make: "Acme", IFD.Exif: {Base.DateTimeOriginal: "2026:01:02 03:04:05"}})
    Image.fromarray(PICTURE if source == "a.jpg" else DEEP[..., 0]).save(source, exif=exif.tobytes(), dpi=(300, 600))
    with Image.open(convert(source, output)) as gray:
        kept = gray.getexif()
        assert gray.info.get("dpi", (kept[Base.XResolution], kept[Base.YResolution])) == pytest.approx(
            (600, 300), abs=0.1
        )
        assert (kept[Base.Make], kept.get_ifd(IFD.Exif)[Base.DateTimeOriginal]) == ("Acme", "2026:01:02 03:04:05")


def test_a_multi_page_tiff_keeps_every_page(convert, grisaille_command):
    pages = [PICTURE, DEEP[:20], pictures.colorful(70, 30, seed=2)]
    with tifffile.TiffWriter("a.tif") as writer:
        for page in pages:
            writer.write(page, photometric="rgb", resolution=(200, 200))
        writer.write(PICTURE[::8, ::8], photometric="rgb", subfiletype=1)  # a thumbnail
    mapping = grisaille.fit(pages, "decolorize")
    with tifffile.TiffFile(convert("a.tif", "gray.tif")) as written:
        assert len(written.pages) == 3
        for page, result in zip(pages, written.pages):
            assert np.array_equal(result.asarray(), mapping.apply(page))
            assert result.resolution == (200, 200)
    assert "3 pages, which PNG would lose" in grisaille_command("convert", "a.tif", "-o", "b.png", status=1).err


@pytest.mark.parametrize("source", ["a.gif", "a.png", "a.webp"])
@pytest.mark.parametrize("output", ["gray.gif", "gray.png", "gray.webp"])
@pytest.mark.parametrize("is_see_through", [False, True])
def test_an_animation_keeps_its_frames_and_timing_and_does_not_flicker(convert, source, output, is_see_through):
    frames = [pictures.patches(RED, other, (90, 90, 90)) for other in (GREEN, (0, 0, 255), (250, 250, 0))]
    if is_see_through:
        frames = [pictures.with_alpha(frame, 255 * (np.arange(72) < 70 - 5 * n)) for n, frame in enumerate(frames)]
    first, *rest = map(Image.fromarray, frames)
    options = {"a.gif": {"disposal": 2}, "a.webp": {"lossless": True}}.get(source, {})
    first.save(source, save_all=True, append_images=rest, duration=[40, 250, 100], loop=3, **options)
    mapping = grisaille.fit(frames, "decolorize")
    with Image.open(convert(source, output)) as written:
        assert written.info["loop"] + output.endswith("gif") == 3 + source.endswith("gif")  # GIF counts repeats
        durations = []
        for frame, result in zip(frames, ImageSequence.Iterator(written)):
            shown, opaque = np.asarray(result.convert("RGBA")), pictures.with_alpha(frame, 255)[..., 3] > 0
            assert np.array_equal(shown[..., 3] > 0, opaque)
            assert levels_apart(shown[opaque][:, 0], mapping.apply(frame)[opaque]) <= 1
            durations.append(result.info["duration"])
    assert durations == [40, 250, 100]


def test_a_200_megapixel_scan(convert):
    scan = Image.new("RGB", (16000, 12500), RED)
    scan.paste(GREEN, (0, 0, 8000, 12500))
    scan.save("scan.jpg")
    del scan
    with Image.open(convert("scan.jpg", "gray.jpg")) as gray:
        assert gray.size == (16000, 12500)
        assert abs(gray.getpixel((0, 0)) - gray.getpixel((15999, 12499))) > 20
