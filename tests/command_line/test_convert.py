"""`grisaille convert`: flags, sets, pipes, and never losing anything."""

import io
import os
import pty
import signal
import struct
import subprocess
import sys
import zlib
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image

import grisaille
from grisaille.jobs.converter import FrameConverter
from tests import pictures
from tests.editors.machine import wait_until
from tests.pictures import GREEN, RED, levels_apart

PICTURE = pictures.colorful()
COMMAND = [sys.executable, "-m", "grisaille", "convert"]


def listing(folder="."):
    return sorted(path.relative_to(folder).as_posix() for path in Path(folder).rglob("*") if path.is_file())


def make_pages(*names):
    for number, name in enumerate(names):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Image.fromarray(pictures.patches(RED, [GREEN, (250, 250, 0), (0, 0, 255)][number % 3])).save(name)


@pytest.mark.parametrize(
    ("flags", "arguments"),
    [
        ("", {}),
        ("--strength 0,8", {"strength": 0.8}),
        (
            "-m adaptive --formula coloroid --strength 12 --stretch",
            {"formula": "coloroid", "strength": 12, "stretch": True},
        ),
        ("-m color2gray --auto_theta --alpha=20 --radius 2", {"auto_theta": True, "alpha": 20, "radius": 2}),
        ("-m color2gray --auto-theta off --theta 100", {"theta": 100}),
        ("-m apparent --p 1 --adapting-luminance 90", {"p": 1, "adapting_luminance": 90}),
        ("-m contrast --lighter 009400,#ff0000", {"lighter": [(GREEN, RED)]}),
    ],
)
def test_flags_give_the_librarys_result(grisaille_command, flags, arguments):
    grisaille_command("convert", *flags.split(), "photo.png", "-o", "gray.png")
    method = flags.split()[1] if flags.startswith("-m") else "auto"
    assert levels_apart(Image.open("gray.png"), grisaille.to_gray(PICTURE, method, **arguments)) == 0


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("photo.png -o g.png --theta 9", "--theta is not a parameter of auto: it goes with --method color2gray"),
        ("photo.png -o g.png --strength 3", "strength must be a number from 0 to 1, not 3"),
        ("photo.png g.png", "required: -o/--output\nFor example: grisaille convert photo.jpg -o gray.jpg"),
        ("photo.png -o g.png -m sepia", "method must be one of auto"),
        ("photo.png -o photo.png --force", "inputs are never overwritten"),
        ("photo.png -o link.png --force", "inputs are never overwritten"),
        (". -o . --force", "inputs are never overwritten"),
        ("photo.png other/PHOTO.png -o out", "would both be written to"),
        ("photo.png other -o g.png", "need a folder"),
        ("*.jpg -o out", "no file matches"),
        ("other -o out --consistent -m adaptive", "adaptive has no color-to-gray mapping"),
        ("other -o out --format doc", "--format must be one of png"),
    ],
)
def test_refused_before_any_work(grisaille_command, words, message):
    make_pages("other/PHOTO.png")
    os.link("photo.png", "link.png")
    before = {name: Path(name).read_bytes() for name in listing()}
    assert message in grisaille_command("convert", *words.split(), status=2).err
    assert {name: Path(name).read_bytes() for name in listing()} == before


@pytest.mark.parametrize("name", ["Adaptive Gradient", "Adaptive"])
def test_a_method_may_be_named_as_in_the_menus(grisaille_command, name):
    grisaille_command("convert", "photo.png", "-o", "gray.png", "--method", name)
    assert levels_apart(Image.open("gray.png"), grisaille.to_gray(PICTURE, "adaptive")) == 0


@pytest.mark.parametrize(("start", "advice"), [(b"%!PS-Adobe", "export it as PDF"), (b"PK\3\4", "unpack an archive")])
def test_a_document_or_an_archive_gets_advice(grisaille_command, start, advice):
    Path("file").write_bytes(start + b" and so on" * 9)
    assert advice in grisaille_command("convert", "file", "-o", "gray.png", status=1).err


def test_an_output_is_replaced_only_with_force(grisaille_command):
    Path("gray.png").write_text("mine")
    assert "exists already: add --force" in grisaille_command("convert", "photo.png", "-o", "gray.png", status=1).err
    assert Path("gray.png").read_text() == "mine"
    grisaille_command("convert", "photo.png", "-o", "gray.png", "--force")
    assert Image.open("gray.png").mode == "L"


def test_each_bad_file_gets_one_line_and_the_others_go_on(grisaille_command):
    causes = {"missing.png": "no such file", "empty.png": "it is empty", "text.jpg": "it is not an image"}
    Path("empty.png").touch()
    Path("text.jpg").write_text("Dear all,\n" * 9)
    for extension in ("png", "jpg", "tif", "webp", "avif", "bmp", "gif"):
        for name, keep in ((f"half.{extension}", 0.5), (f"stub.{extension}", 0.002)):
            Image.fromarray(pictures.photo(size=(200, 200))).save(name)
            os.truncate(name, max(20, round(keep * os.path.getsize(name))))
            causes[name] = "it is truncated or damaged"
    lines = grisaille_command("convert", *causes, "photo.png", "-o", "out", status=1).err.splitlines()
    assert len(lines) == len(causes)
    for name, cause in causes.items():
        assert any(line.startswith(f"grisaille: {name}: {cause}") for line in lines), (name, lines)
    assert listing("out") == ["photo.png"]


def test_the_pixel_limit_is_checked_in_the_header_and_can_be_raised(grisaille_command):
    data = bytearray(Path("photo.png").read_bytes())
    data[16:24] = struct.pack(">II", 90000, 90000)
    data[29:33] = struct.pack(">I", zlib.crc32(data[12:29]))
    Path("huge.png").write_bytes(data)
    refusal = grisaille_command("convert", "huge.png", "-o", "g.png", status=1).err
    assert "8100 megapixels (90000×90000), and the limit is 300: raise it with --max-megapixels" in refusal
    grisaille_command("convert", "photo.png", "-o", "g.png", "--max-megapixels", 0.002, status=1)
    grisaille_command("convert", "photo.png", "-o", "g.png", "--max-megapixels", 0.003)


def test_folders_patterns_and_resuming(grisaille_command):
    make_pages("book/1.png", "book/2.JPG", "book/extra/3.png", "book/._1.png")
    Path("book/notes.txt").write_text("not a picture")
    assert "subfolders are left out; --recursive" in grisaille_command("convert", "book", "-o", "flat").err
    assert listing("flat") == ["1.png", "2.JPG"]
    grisaille_command("convert", "book/**/*.png", "-o", "matched", "--format", "webp")
    assert listing("matched") == ["1.webp", "3.webp"]
    grisaille_command("convert", "book", "-r", "-o", "book/gray")
    Path("book/gray/1.png").write_text("done")
    Path("book/gray/2.JPG").unlink()
    grisaille_command("convert", "book", "-r", "-o", "book/gray", "--skip-existing")
    assert listing("book/gray") == ["1.png", "2.JPG", "extra/3.png"]
    assert Path("book/gray/1.png").read_text() == "done"


def test_consistent_gives_a_color_one_gray_also_in_processes_and_when_resumed(grisaille_command):
    make_pages(*(f"book/{number}.png" for number in range(5)))

    def reds(folder):
        return {Image.open(path).getpixel((0, 0)) for path in Path(folder).iterdir()}

    grisaille_command("convert", "book", "-o", "each")
    assert len(reds("each")) > 1
    grisaille_command("convert", "book", "-o", "set", "--consistent")
    Path("set/1.png").unlink()
    grisaille_command("convert", "book", "-o", "set", "--consistent", "--skip-existing")
    assert (len(listing("set")), len(reds("set"))) == (5, 1)


@pytest.mark.parametrize(("flags", "kind"), [([], "PNG"), (["--format", "tif"], "TIFF")])
def test_standard_input_and_output(grisaille_command, flags, kind):
    done = subprocess.run([*COMMAND, "-", "-o", "-", *flags], input=Path("photo.png").read_bytes(), capture_output=True)
    gray = Image.open(io.BytesIO(done.stdout))
    assert (done.returncode, done.stderr, gray.format) == (0, b"", kind)
    assert levels_apart(gray, grisaille.to_gray(PICTURE)) == 0


def test_a_progress_bar_shows_only_on_a_terminal(grisaille_command):
    assert grisaille_command("convert", "photo.png", "-o", "a.png").err == ""
    ours, theirs = pty.openpty()
    subprocess.run([*COMMAND, "photo.png", "-o", "b.png"], stderr=theirs, check=True)
    shown = b""
    while not shown.endswith(b"\n"):
        shown += os.read(ours, 10000)
    assert b"Converting [########################] 100%  1/1" in shown
    assert b"Wrote b.png" in shown
    os.close(ours)
    os.close(theirs)


@pytest.mark.parametrize("output", ["gray.png", "gray.jpg", "gray.tif"])
def test_a_full_disk_leaves_the_old_output(grisaille_command, output):
    Image.fromarray(pictures.photo()).save("large.png")
    Path(output).write_text("mine")
    limited = ["sh", "-c", 'ulimit -f 16; exec "$@"', "sh", *COMMAND]
    done = subprocess.run([*limited, "large.png", "-o", output, "--force"], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (1, "grisaille: large.png: file too large\n")
    assert (listing(), Path(output).read_text()) == (sorted([output, "large.png", "photo.png"]), "mine")


@pytest.mark.parametrize("count", [2, 12], ids=["one process", "several"])
def test_ctrl_c_leaves_only_whole_files(grisaille_command, count):
    Path("book").mkdir()
    Image.fromarray(np.random.default_rng(0).integers(0, 255, (2000, 2000, 3), np.uint8)).save("book/0.bmp")
    for number in range(1, count):
        os.link("book/0.bmp", f"book/{number}.bmp")
    command = [*COMMAND, "book", "-o", "out", "--format", "png", "--color"]
    restore = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731 (a background job ignores it)
    with subprocess.Popen(command, stderr=subprocess.PIPE, start_new_session=True, preexec_fn=restore) as process:
        wait_until(lambda: list(Path("out").glob(".grisaille-*")), pause=0.002)
        os.killpg(process.pid, signal.SIGINT)
        assert process.stderr.read() == b"grisaille: stopped; no file was left half-written\n"
    assert process.returncode == 130
    assert len(listing("out")) < count
    for name in listing("out"):
        assert not name.startswith(".")
        Image.open(f"out/{name}").load()


def test_a_fault_of_ours_costs_one_file_of_a_folder(grisaille_command, monkeypatch):
    Image.fromarray(PICTURE[:9]).save("odd.png")
    convert = FrameConverter.convert
    monkeypatch.setattr(
        FrameConverter, "convert", lambda self, pixels, notify: convert(self, pixels) if len(pixels) > 9 else {}["it"]
    )
    said = grisaille_command("convert", ".", "-o", "gray", status=2).err
    assert "odd.png: Grisaille failed by a fault of its own (KeyError in " in said
    assert [path.name for path in Path("gray").iterdir()] == ["photo.png"]


def test_a_second_run_over_a_folder_tells_how_to_go_on(grisaille_command):
    grisaille_command("convert", ".", "-o", "gray")
    Image.fromarray(PICTURE).save("new.png")
    assert "add --skip-existing" in grisaille_command("convert", ".", "-o", "gray", status=1).err


def test_a_description_of_the_old_channels_is_dropped(grisaille_command):
    tifffile.imwrite("color.tif", PICTURE)
    grisaille_command("convert", "color.tif", "-o", "gray.tif")
    assert [270 in Image.open(name).tag_v2 for name in ("color.tif", "gray.tif")] == [True, False]


def test_a_small_jpeg_waits_for_no_library_that_it_does_not_need(grisaille_command):
    Image.fromarray(pictures.photo("coffee.png")).save("photo.jpg")
    script = "import sys, grisaille.cli as c; c.main(['convert', 'photo.jpg', '-o', 'gray.jpg']); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], check=True, capture_output=True, text=True).stdout.split()
    assert Image.open("gray.jpg").format == "JPEG"
    assert not {"scipy", "imagecodecs", "tifffile", "av", "pikepdf", "pillow_heif"}.intersection(loaded)
