"""Every format that is accepted is read rightly, and a broken file of it ends in one line."""

import subprocess
from pathlib import Path

import numpy as np
import pytest
import tifffile
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import grisaille
from grisaille.cli import main
from grisaille.core import cube
from grisaille.disk import formats
from grisaille.files import sniffing
from grisaille.numerics.arrays import to_unit
from tests import docs, pictures
from tests.command_line.samples import SAMPLES
from tests.command_line.writers import saved
from tests.conftest import require_programs

BROKEN = ["rgba-16.png", "rgb-8.jpg", "rgb-8.tif", "fax.tif", "rgba-8.webp", "rgb-8.avif", "rgba-10.avif", "rgb-8.heic"]
BROKEN += ["lossy.jxl", "rgb-16.jxl", "rgb-16.jp2", "rgba-8.psd", "rgb-16.pnm", "rgb-8.bmp", "palette.gif", "rgb-8.tga"]
BROKEN += ["rgb-8.qoi", "rgba-8.ico", "rgba-8.kra", "two-views.mpo", "look.cube", "clip.mp4", "clip.mkv"]


def by_ffmpeg(name):
    """As RGBA. FFmpeg shares no code with the decoders under test, except libjxl."""
    require_programs("ffmpeg")
    is_deep = SAMPLES[name].bits > 8
    command = ["ffmpeg", "-v", "error", "-i", name, "-frames:v", "1", "-sws_flags", "accurate_rnd+full_chroma_int"]
    raw = subprocess.check_output([*command, "-f", "rawvideo", "-pix_fmt", "rgba64le" if is_deep else "rgba", "-"])
    return to_unit(np.frombuffer(raw, "<u2" if is_deep else "u1").reshape(40, 56, 4))


@pytest.mark.parametrize("name", SAMPLES)
def test_a_format_at_a_depth_in_a_color_model(grisaille_command, name):
    sample = SAMPLES[name]
    Path(name).write_bytes(sample.content())
    expected = by_ffmpeg(name) if sample.truth is None else sample.truth
    grisaille_command("convert", name, "-o", "gray.tif", "--strength", 0)
    written = np.atleast_3d(tifffile.imread("gray.tif"))
    gray, alpha = to_unit(written[..., 0]), to_unit(written[..., 1]) if written.shape[2] > 1 else 1
    assert 255 * np.abs(gray - grisaille.to_gray(expected, strength=0)).mean() < sample.tolerance
    assert 255 * np.abs(alpha - expected[..., 3]).max() < 2
    assert (len(np.unique(gray)) > 256) == (sample.bits > 8)


def test_the_table_and_the_manual_have_every_format():
    tested = {sniffing.kind_of(sample.content(), Path(name).suffix) for name, sample in SAMPLES.items()}
    assert tested == {*sniffing.SIGNATURES, "TGA"} - {"raw"}
    page = (docs.CHECKOUT / "docs/files.md").read_text(encoding="utf-8")
    accepted = (*formats.IMAGE_FORMATS, *formats.READ_ONLY_IMAGES, *formats.VIDEOS)
    assert [extension for extension in accepted if f"`{extension}`" not in page] == []


def whole(name):
    if name == "look.cube":
        return cube.text(grisaille.to_gray(cube.nodes(3))).encode()
    if name.startswith("clip"):
        require_programs("ffmpeg")
        inputs = ["-f", "lavfi", "-i", "testsrc=duration=0.3:size=64x48", "-f", "lavfi", "-i", "sine=duration=0.3"]
        subprocess.run(["ffmpeg", "-v", "error", *inputs, "-pix_fmt", "yuv420p", "-bitexact", name], check=True)
        return Path(name).read_bytes()
    return SAMPLES[name].content()


@pytest.mark.parametrize("name", BROKEN)
def test_a_broken_file_gives_a_result_or_one_line(grisaille_command, capfd, name):
    content, output = whole(name), Path("out/gray" + (".mkv" if name.startswith("clip") else ".png"))
    inputs = ["photo.png", "--lut", name] if name.endswith(".cube") else [name, "--strength", "0"]
    places = st.one_of(st.integers(0, min(300, len(content) - 1)), st.integers(0, len(content) - 1))

    @settings(max_examples=30, suppress_health_check=list(HealthCheck))
    @given(st.dictionaries(places, st.integers(0, 255), max_size=4), st.one_of(st.none(), places))
    def check(changes, end):
        altered = bytearray(content)
        for place, value in changes.items():
            altered[place] = value
        Path(name).write_bytes(altered[:end])
        status = main(["convert", *inputs, "-o", str(output), "--max-megapixels", "4"])
        lines = capfd.readouterr().err.splitlines()
        assert all(line.startswith(f"grisaille: {name}") for line in lines), lines
        assert (status == 0) or len(lines) == 1
        assert not [line for line in lines if "Grisaille failed" in line]
        assert list(output.parent.glob("*")) == [output] * (status == 0)
        output.unlink(missing_ok=True)

    check()


def test_a_truncated_large_jpeg_is_not_filled_in(grisaille_command):
    content = saved(pictures.photo(size=(2000, 1500)), "JPEG")
    Path("whole.jpg").write_bytes(content)
    Path("half.jpg").write_bytes(content[: len(content) // 2])
    assert grisaille_command("convert", "whole.jpg", "half.jpg", "-o", "out", status=1).err == (
        "grisaille: half.jpg: it is truncated or damaged\n"
    )
