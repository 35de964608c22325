"""Video, made and examined with the real ffmpeg."""

import json
import os
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pytest

import grisaille
from grisaille.files import video
from tests import pictures
from tests.conftest import require_programs
from tests.pictures import GREEN, RED

WIDTH, HEIGHT, COUNT = 96, 64, 20
SOUND = ("-f", "lavfi", "-i", "sine=duration=2")


@pytest.fixture(autouse=True)
def _ffmpeg():
    require_programs("ffmpeg", "ffprobe")


def clip():
    """A red patch that stands still, white and black corners, and a green object that enters halfway."""
    frames = np.full((COUNT, HEIGHT, WIDTH, 3), 128, np.uint8)
    frames[:, :32, :32], frames[:, 48:, :16], frames[:, 48:, 16:32] = RED, 255, 0
    for number in range(COUNT // 2, COUNT):
        frames[number, :, WIDTH - 6 * (number - 9) :] = GREEN
    return frames


def encode(name, *options, inputs=()):
    raw = ("-f", "rawvideo", "-pix_fmt", "rgb24", "-s", f"{WIDTH}x{HEIGHT}", "-r", "10", "-i", "-")
    subprocess.run(
        ["ffmpeg", "-v", "error", *raw, *inputs, *options, f"file:{name}"], input=clip().tobytes(), check=True
    )


def probe(name, *options):
    return json.loads(subprocess.check_output(["ffprobe", "-v", "error", "-of", "json", *options, f"file:{name}"]))


def decode(name, *options):
    options = options or ("-fps_mode", "passthrough", "-f", "rawvideo", "-pix_fmt", "rgb24")
    return np.frombuffer(subprocess.check_output(["ffmpeg", "-v", "error", "-i", f"file:{name}", *options, "-"]), "u1")


@pytest.mark.parametrize("method", ["auto", "apparent", "color2gray", "decolorize", "contrast"])
def test_a_still_patch_keeps_its_gray_before_encoding(grisaille_command, monkeypatch, method):
    encode("in.mkv", "-c:v", "ffv1", "-pix_fmt", "bgr0")
    painted, to_frame = [], video.frames.from_array
    monkeypatch.setattr(
        video.frames, "from_array", lambda pixels, context: painted.append(pixels) or to_frame(pixels, context)
    )
    grisaille_command("convert", "in.mkv", "-o", "out.mkv", "-m", method)
    assert len(painted) == COUNT
    assert np.ptp([frame[10, 10] for frame in painted]) <= 1
    assert abs(int(painted[-1][10, 10]) - int(painted[-1][10, 80])) >= 5


@pytest.mark.parametrize(
    ("scale", "tags"),
    [
        ("out_color_matrix=bt709:out_range=tv,format=yuv420p", ("-colorspace", "bt709", "-color_range", "tv")),
        ("out_color_matrix=bt601:out_range=pc,format=yuv420p", ("-colorspace", "smpte170m", "-color_range", "pc")),
        ("out_color_matrix=bt709:out_range=tv,format=yuv420p10le", ("-colorspace", "bt709", "-color_range", "tv")),
    ],
    ids=["limited", "full", "10-bit"],
)
@pytest.mark.parametrize("flags", [[], ["--color"]], ids=["gray", "color"])
def test_the_matrix_the_range_and_the_depth(grisaille_command, scale, tags, flags):
    encode("in.mp4", "-vf", f"scale={scale}", *tags, "-crf", "5")
    grisaille_command("convert", "in.mp4", "-o", "out.mp4", "-m", "apparent", "--k1", 0, "--k2", 0, *flags)
    before, after = (probe(name, "-show_streams")["streams"][0] for name in ("in.mp4", "out.mp4"))
    for trait in ("color_range", "color_space", "pix_fmt", "nb_frames", "duration"):
        assert after[trait] == before[trait]
    expected = grisaille.to_gray(clip()[-1], "apparent", k1=0, k2=0)
    expected = grisaille.recolor(clip()[-1], expected) if flags else expected[..., None]
    places = ([10, 56, 56, 30], [10, 8, 24, 80])
    assert pictures.levels_apart(decode("out.mp4").reshape(clip().shape)[-1][places], expected[places]) <= (
        6 if flags else 3
    )


@pytest.mark.parametrize("name", ["in.mp4", "take 1: é.mkv", "in.mov"])
def test_sound_and_uneven_timestamps_carry_over(grisaille_command, name):
    encode(name, "-vf", "select='not(between(n,3,6))'", "-fps_mode", "vfr", "-pix_fmt", "yuv420p", inputs=SOUND)
    output = "out" + Path(name).suffix
    grisaille_command("convert", name, "-o", output)

    def times(name):
        return [float(frame["pts_time"]) for frame in probe(name, "-select_streams", "v", "-show_frames")["frames"]]

    assert np.ptp(np.diff(times(name))) > 0.3
    assert times(output) == pytest.approx(times(name), abs=0.002)
    assert np.array_equal(decode(output, "-f", "s16le"), decode(name, "-f", "s16le"))


@pytest.mark.parametrize("output", ["out.webm", "out.avi", "out.mkv"])
def test_another_container_and_an_odd_size(grisaille_command, output):
    encode("in.mp4", "-vf", "crop=95:63", "-pix_fmt", "yuv444p", inputs=SOUND)
    grisaille_command("convert", "in.mp4", "-o", output)
    assert decode(output).size == COUNT * 63 * 95 * 3
    assert decode(output, "-f", "s16le", "-ar", "8000").size == pytest.approx(32000, rel=0.05)


def test_a_phones_rotation(grisaille_command):
    encode("plain.mp4", "-pix_fmt", "yuv420p")
    turn = ["-i", "plain.mp4", "-c", "copy", "-metadata:s:v", "rotate=90", "in.mp4"]
    if subprocess.run(["ffmpeg", "-v", "quiet", "-display_rotation", "90", *turn[:4], "in.mp4"]).returncode:
        subprocess.run(["ffmpeg", "-v", "error", *turn], check=True)  # before ffmpeg 6
    grisaille_command("convert", "in.mp4", "-o", "out.mp4", "--strength", 0)
    before, after = (decode(name).reshape(COUNT, WIDTH, HEIGHT, 3)[-1] for name in ("in.mp4", "out.mp4"))
    assert np.abs(after[..., 0] - grisaille.to_gray(before, strength=0).astype(int)).mean() < 3


@pytest.mark.parametrize("name", ["in.mp4", "fast.mp4", "in.mkv"])
def test_a_truncated_clip_gets_one_line_and_no_output(grisaille_command, name):
    encode(name, "-vf", "noise=alls=40:allf=t", *(["-movflags", "faststart"] if name == "fast.mp4" else []))
    os.truncate(name, os.path.getsize(name) // 2)
    (line,) = grisaille_command("convert", name, "-o", "out/gray.mp4", status=1).err.splitlines()
    assert line.startswith(f"grisaille: {name}: it is truncated")
    assert not list(Path().glob("out/*"))


def test_a_method_that_would_flicker_is_refused(grisaille_command):
    encode("in.mp4")
    assert (
        "the methods that have one"
        in grisaille_command("convert", "in.mp4", "-o", "o.mp4", "-m", "adaptive", status=1).err
    )


def test_without_the_extra_the_message_gives_the_command(grisaille_command, monkeypatch):
    encode("in.mp4")
    monkeypatch.setitem(sys.modules, "av", None)
    assert "-m pip install av" in grisaille_command("convert", "in.mp4", "-o", "out.mp4", status=1).err


def streams(name):
    return probe(name, "-show_streams")["streams"]


@pytest.mark.parametrize("extension", ["mp4", "mkv"])
def test_chapters_and_the_default_track_are_kept_or_stripped(grisaille_command, extension):
    Path("chapters").write_text(
        ";FFMETADATA1\nlocation=+48.8+002.3/\n[CHAPTER]\nTIMEBASE=1/1000\nSTART=0\nEND=1000\ntitle=One\n"
    )
    tracks = (
        "-map",
        "0",
        "-map",
        "1",
        "-map",
        "1",
        "-map_metadata",
        "2",
        "-disposition:a:0",
        "0",
        "-disposition:a:1",
        "default",
    )
    encode(f"in.{extension}", *tracks, "-metadata:s:a:1", "language=fra", inputs=(*SOUND, "-i", "chapters"))
    assert grisaille_command("convert", f"in.{extension}", "-o", f"out.{extension}").err == ""
    sound = [one for one in streams(f"out.{extension}") if one["codec_type"] == "audio"]
    assert [one["disposition"]["default"] for one in sound] == [0, 1]
    assert sound[1]["tags"]["language"] == "fra"
    (chapter,) = probe(f"out.{extension}", "-show_chapters")["chapters"]
    assert (chapter["tags"]["title"], float(chapter["start_time"])) == ("One", 0)
    assert "48.8" in str(probe(f"out.{extension}", "-show_format"))
    grisaille_command("convert", f"in.{extension}", "-o", f"bare.{extension}", "--strip")
    assert "+48.8" not in str(probe(f"bare.{extension}", "-show_format", "-show_streams"))


def test_attachments_and_subtitles_are_kept_or_named(grisaille_command):
    Path("font.ttf").write_bytes(b"a font")
    Path("words.srt").write_text("1\n00:00:00,000 --> 00:00:01,000\nHello\n")
    attach = ("-attach", "font.ttf", "-metadata:s:t", "mimetype=font/ttf", "-c:s", "srt", "-disposition:s", "forced")
    encode("in.mkv", *attach, inputs=("-i", "words.srt"))
    assert grisaille_command("convert", "in.mkv", "-o", "out.mkv").err == ""
    _, words, font = streams("out.mkv")
    assert (words["disposition"]["forced"], font["tags"]["filename"], font["extradata_size"]) == (1, "font.ttf", 6)
    said = grisaille_command("convert", "in.mkv", "-o", "out.avi").err
    assert "subtitle track 2 is left out" in said
    assert "attachment “font.ttf” is left out" in said


@pytest.mark.parametrize("order", ["tff", "bff"])
@pytest.mark.parametrize("name", ["in.mts", "in.ts"])
def test_a_broadcast_stream_keeps_its_field_order(grisaille_command, name, order):
    encode(
        name,
        "-vf",
        f"setfield={order}",
        "-flags",
        "+ildct+ilme",
        "-top",
        str(int(order == "tff")),
        "-r",
        "25",
        "-f",
        "mpegts",
    )
    is_guessed = "top field first" in grisaille_command("convert", name, "-o", "out.mp4").err
    assert is_guessed == (version("av") < "18")
    frame = probe("out.mp4", "-show_frames")["frames"][0]
    assert (frame["interlaced_frame"], frame["top_field_first"]) == (1, is_guessed or order == "tff")
    assert "marked as progressive" in grisaille_command("convert", name, "-o", "out.webm").err


def test_transparency_goes_on_white_with_a_notice(grisaille_command):
    encode("in.mov", "-vf", "colorkey=0x000000:0.01", "-c:v", "qtrle")
    assert "put on white" in grisaille_command("convert", "in.mov", "-o", "out.mov").err
    assert decode("out.mov").reshape(clip().shape)[0, 56, 24, 0] > 250


def test_surround_sound_to_webm(grisaille_command):
    encode("in.mkv", "-af", "aformat=channel_layouts=5.1(side)", "-c:a", "ac3", inputs=SOUND)
    assert "is encoded again" in grisaille_command("convert", "in.mkv", "-o", "out.webm").err
    assert streams("out.webm")[1]["channels"] == 6


@pytest.mark.parametrize(("curve", "white"), [("smpte2084", 0.58), ("arib-std-b67", 0.75)])
def test_hdr_has_its_white_near_white(grisaille_command, curve, white):
    scaled = ":".join(f"{channel}=val*{white}" for channel in "rgb")
    tags = ("-color_primaries", "bt2020", "-color_trc", curve, "-colorspace", "bt2020nc")
    encode("in.mp4", "-vf", f"lutrgb={scaled},scale=out_color_matrix=bt2020,format=yuv420p10le", *tags)
    assert "HDR" in grisaille_command("convert", "in.mp4", "-o", "out.mp4").err
    assert 236 <= decode("out.mp4").reshape(clip().shape)[0, 56, 8, 0] <= 250
    assert streams("out.mp4")[0]["color_transfer"] == "bt709"


@pytest.mark.parametrize("flag", ["--patterns=needed", "--levels=4", "--white-paper"])
def test_a_finishing_that_would_flicker_is_refused_with_what_to_do(grisaille_command, flag):
    encode("in.mkv")
    assert "single frames" in grisaille_command("convert", "in.mkv", "-o", "out.mkv", flag, status=1).err
    assert not Path("out.mkv").exists()
