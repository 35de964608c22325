"""What a file says about its colors is followed, in the order of the formats' specifications."""

import struct
import subprocess
import zlib
from pathlib import Path

import colour
import imagecodecs
import numpy as np
import pytest
from PIL import Image
from PIL.ExifTags import IFD, Base

import grisaille
from tests.command_line import icc, writers
from tests.command_line.writers import saved
from tests.conftest import require_programs
from tests.engine import literal
from tests.pictures import levels_apart, patches

COLORS = patches((200, 60, 40), (40, 160, 70), (60, 80, 210), (128, 128, 128), size=16)
GRAY = grisaille.to_gray(COLORS, strength=0)
ADOBE, IN_ADOBE = icc.in_wide_gamut(COLORS / 255, "adobe")
IN_ADOBE = np.uint8(255 * IN_ADOBE + 0.5)
LIGHT_2020 = colour.RGB_to_RGB(literal.decode(COLORS / 255), "sRGB", "ITU-R BT.2020")
IN_2020 = np.uint8(255 * colour.cctf_encoding(LIGHT_2020, "sRGB") + 0.5)
LINEAR = np.uint16(65535 * literal.decode(COLORS / 255) + 0.5)
ADOBE_CHUNKS = {
    "gAMA": struct.pack(">I", 45471),
    "cHRM": struct.pack(">8I", 31270, 32900, 64000, 33000, 21000, 71000, 15000, 6000),
}
PROFILE_CHUNK, LINEAR_CHUNK = b"Adobe\0\0" + zlib.compress(ADOBE), struct.pack(">I", 100000)


def camera_exif(space=0xFFFF):
    exif = Image.Exif()
    exif[IFD.Exif] = {Base.ColorSpace: space, IFD.Interop: {1: "R03"}}
    return exif.tobytes()


def avif(pixels, bits=8):
    if imagecodecs.__version__ < "2025.8":
        pytest.skip("the last imagecodecs for Python 3.10 cannot write color codes")
    return bytes(imagecodecs.avif_encode(pixels, level=100, bitspersample=bits, primaries=1, transfer=13))


def jxl(png, *tags):
    require_programs("ffmpeg")
    command = ["ffmpeg", "-v", "quiet", "-i", "-", *tags, "-distance", "0", "-f", "image2pipe", "-c:v", "libjxl", "-"]
    return subprocess.check_output(command, input=png)


FILES = {
    "gamma.png": lambda: writers.png(LINEAR, gAMA=LINEAR_CHUNK),
    "usual-gamma.png": lambda: writers.png(COLORS, gAMA=struct.pack(">I", 45455)),
    "primaries.png": lambda: writers.png(IN_ADOBE, **ADOBE_CHUNKS),
    "srgb-over-gamma.png": lambda: writers.png(COLORS, sRGB=b"\0", gAMA=LINEAR_CHUNK),
    "profile-over-srgb.png": lambda: writers.png(IN_ADOBE, iCCP=PROFILE_CHUNK, sRGB=b"\0"),
    "cicp-over-profile.png": lambda: writers.png(IN_2020, cICP=bytes([9, 13, 0, 1]), iCCP=PROFILE_CHUNK),
    "camera.jpg": lambda: saved(IN_ADOBE, "JPEG", quality=100, subsampling=0, exif=camera_exif()),
    "camera-in-srgb.jpg": lambda: saved(COLORS, "JPEG", quality=100, subsampling=0, exif=camera_exif(1)),
    "gamma-over-camera.png": lambda: writers.png(LINEAR, gAMA=LINEAR_CHUNK, eXIf=camera_exif()[6:]),
    "profile.bmp": lambda: writers.bmp_with_profile(IN_ADOBE, ADOBE),
    "profile.jp2": lambda: writers.jp2_with_profile(IN_ADOBE, ADOBE),
    "profile.psd": lambda: writers.psd(IN_ADOBE, "rgb", resources={1039: ADOBE}),
    "profile.avif": lambda: saved(IN_ADOBE, "AVIF", quality=100, subsampling="4:4:4", icc_profile=ADOBE),
    "profile.heic": lambda: writers.heic(IN_ADOBE, icc_profile=ADOBE),
    "profile.jxl": lambda: jxl(saved(IN_ADOBE, "PNG", icc_profile=ADOBE)),
    "profile.kra": lambda: writers.layered(writers.png(IN_ADOBE, iCCP=PROFILE_CHUNK), "application/x-krita"),
    "nclx.avif": lambda: writers.with_nclx(avif(IN_2020), 9, 13),
    "nclx.heic": lambda: writers.heic(IN_2020, color_primaries=9, transfer_characteristics=13),
    "linear.jxl": lambda: bytes(imagecodecs.jpegxl_encode(LINEAR, lossless=True)),
}


@pytest.fixture
def gray_of(grisaille_command):
    def run(name, content):
        Path(name).write_bytes(content)
        grisaille_command("convert", name, "-o", "gray.bmp", "--strength", 0)
        return np.asarray(Image.open("gray.bmp"))

    return run


@pytest.mark.parametrize("name", FILES)
def test_the_same_colors_in_other_words(gray_of, name):
    assert levels_apart(gray_of(name, FILES[name]()), GRAY) <= 1


def hdr(curve, nits):
    """Gray patches of so many cd/m², as a share of the signal's range."""
    light = np.float64(nits).repeat(16)[None, :, None].repeat(16, axis=0).repeat(3, axis=2)
    with np.errstate(invalid="ignore"):  # colour works out both branches of HLG's curve
        return (colour.models.eotf_inverse_BT2100_PQ if curve == 16 else colour.models.eotf_inverse_BT2100_HLG)(light)


@pytest.mark.parametrize("curve", [16, 18], ids=["PQ", "HLG"])
@pytest.mark.parametrize("extension", ["png", "avif", "heic", "jxl"])
def test_hdr_has_its_white_near_white_and_keeps_its_highlights(gray_of, curve, extension):
    signal = hdr(curve, [0.001, 203 * 0.216, 203, 400, 1000])
    deep = np.uint16(65535 * signal + 0.5)
    content = {
        "png": lambda: writers.png(deep, cICP=bytes([9, curve, 0, 1])),
        "avif": lambda: writers.with_nclx(avif(deep >> 6, 10), 9, curve),
        "heic": lambda: writers.heic(deep, color_primaries=9, transfer_characteristics=curve),
        "jxl": lambda: jxl(writers.png(deep), "-vf", f"setparams=color_primaries=9:color_trc={curve}"),
    }[extension]()
    black, middle, white, bright, brightest = gray_of(f"hdr.{extension}", content)[8, 8::16]
    assert (black, middle) == pytest.approx((0, 128), abs=1)
    assert 240 <= white < bright < brightest


def test_an_unknown_color_space_is_named(grisaille_command):
    Path("a.png").write_bytes(writers.png(COLORS, cICP=bytes([10, 9, 0, 1])))
    assert (
        "does not know its color space (CICP 10/9)"
        in grisaille_command("convert", "a.png", "-o", "b.png", status=1).err
    )
