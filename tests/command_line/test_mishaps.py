"""Signals, rival runs, odd surroundings, and faults of our own."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from grisaille.disk.atomic_write import atomic_write
from grisaille.jobs import check
from grisaille.jobs.converter import FrameConverter
from tests.editors.machine import wait_until
from tests.pdf import building

COMMAND = [sys.executable, "-m", "grisaille"]


def start_a_book(count):
    """Returns once a page is being written."""
    Path("book").mkdir()
    Image.fromarray(np.random.default_rng(0).integers(0, 255, (1500, 1500, 3), np.uint8)).save("book/0.bmp")
    for number in range(1, count):
        os.link("book/0.bmp", f"book/{number}.bmp")

    def restore():  # a background job ignores some
        for number in (signal.SIGINT, signal.SIGHUP):
            signal.signal(number, signal.SIG_DFL)

    command = [*COMMAND, "convert", "book", "-o", "out", "--format", "png", "-m", "decolorize"]
    variables = {**os.environ, "GRISAILLE_THREADS": "2"}
    process = subprocess.Popen(
        command, stderr=subprocess.PIPE, text=True, start_new_session=True, preexec_fn=restore, env=variables
    )
    wait_until(unfinished, pause=0.002)
    return process


def unfinished():
    return list(Path("out").glob(".grisaille-*"))


@pytest.mark.parametrize("count", [2, 12], ids=["one process", "several"])
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_that_comes_again_and_again_leaves_only_whole_files(grisaille_command, name, count):
    with start_a_book(count) as process:
        wait_until(lambda: process.poll() is not None or os.killpg(process.pid, getattr(signal, name)), 20, 0.003)
        assert process.stderr.read() == "grisaille: stopped; no file was left half-written\n"
    assert (process.returncode, unfinished()) == (130, [])


def test_a_killed_child_costs_only_its_own_file(grisaille_command):
    with start_a_book(6) as process:
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
        os.kill(next(int(one) for one in children if b"spawn_main" in Path(f"/proc/{one}/cmdline").read_bytes()), 9)
        assert "5 converted, 0 skipped, 1 failed" in process.stderr.read()
    assert (process.returncode, unfinished()) == (1, [])


def test_a_resumed_run_clears_what_a_killed_one_left_but_not_what_another_is_writing(grisaille_command):
    with start_a_book(1) as process:
        process.kill()
    assert len(unfinished()) == 1
    with atomic_write("out/other.png") as own:
        grisaille_command("convert", "photo.png", "-o", "out", "--skip-existing")
        assert [path.name for path in unfinished()] == [own.name]


def test_a_file_that_another_run_has_written_meanwhile_stays(grisaille_command, monkeypatch):
    convert = FrameConverter.convert
    monkeypatch.setattr(
        FrameConverter, "convert", lambda *given: Path("gray.png").write_text("theirs") and convert(*given)
    )
    assert "exists already" in grisaille_command("convert", "photo.png", "-o", "gray.png", status=1).err
    assert (Path("gray.png").read_text(), sorted(os.listdir())) == ("theirs", ["gray.png", "photo.png"])


@pytest.mark.parametrize("words", [("check", "."), ("convert", ".", "-o", "gray")], ids=["check", "convert"])
def test_a_drawing_or_a_raw_file_in_a_folder_is_named_and_skipped(grisaille_command, words):
    Image.new("RGB", (20, 20), "gray").save("photo.png")
    Path("plot.svg").write_text("<svg/>")
    Path("IMG.cr2").write_bytes(b"II*\0\x10\0\0\0CR")
    said = grisaille_command(*words).err
    assert "plot.svg: skipped, since it is an SVG drawing, which Grisaille cannot read: export it as PDF" in said
    assert "IMG.cr2: skipped, since it is a camera raw file" in said


def test_control_characters_in_names_are_spelled_out(grisaille_command):
    os.rename("photo.png", "a\x1b[2J\nb.png")
    Path("c\x07.txt").touch()
    Path("d\x9b.png").touch()
    grisaille_command("presets", "--save", "e\x1b[31m")
    runs = [
        ("check", ".", 2),
        ("convert", ".", "-o", "out", 1),
        ("explain", "a\x1b[2J\nb.png", 0),
        ("presets", 0),
        ("presets", "\x1b", 2),
    ]
    said = "".join(
        done.out + done.err for done in (grisaille_command(*words, status=status) for *words, status in runs)
    )
    assert not set(said) & set("\x1b\x07\x9b")
    assert all(name in said for name in (r"a\x1b[2J\nb.png", r"c\x07.txt", r"e\x1b[31m"))


@pytest.mark.parametrize(
    ("line", "status", "said"),
    [
        ("convert photo.png -o a.png <&- >&- 2>&-", 0, ""),
        ("convert - -o a.png <&-", 2, "standard input is closed"),
        ("convert photo.png -o - >&-", 1, "standard output is closed"),
        ("presets >/dev/full", 1, "no space left"),
        ("check photo.png >/dev/full", 2, "no space left"),
    ],
)
def test_a_closed_or_full_stream(grisaille_command, line, status, said):
    done = subprocess.run(["sh", "-c", f'"$@" {line}', "sh", *COMMAND], capture_output=True, text=True)
    assert (done.returncode, said in done.stderr, "Error" in done.stderr) == (status, True, False), done.stderr
    assert Path("a.png").exists() == (status == 0)


def test_a_loop_of_links(grisaille_command):
    os.symlink("loop", "loop")
    Path("sub").mkdir()
    Path("sub/a.png").touch()
    for source, target in (("loop", "a.png"), (".", "loop"), ("photo.png", "loop/a.png")):
        assert "Grisaille failed" not in grisaille_command("convert", source, "-o", target, status=1).err


def test_a_full_disk_under_a_pdf(grisaille_command):
    building.document(*[building.bars(building.equally_light())[0]] * 40).save("in.pdf")
    limited = ["sh", "-c", 'ulimit -f 1; exec "$@"', "sh", *COMMAND, "convert", "in.pdf", "-o", "out.pdf"]
    done = subprocess.run(limited, capture_output=True, text=True)
    assert (done.returncode, done.stderr, sorted(os.listdir())) == (
        1,
        "grisaille: in.pdf: file too large\n",
        ["in.pdf", "photo.png"],
    )


@pytest.mark.parametrize("fault", [lambda *given: {}[0], lambda *given: np.ones(2) + np.ones(3)], ids=["key", "numpy"])
def test_a_fault_of_ours_exits_with_2_and_debug_shows_where(grisaille_command, monkeypatch, fault):
    monkeypatch.setattr(check.media.Pictures, "samples", fault)
    monkeypatch.setattr(check.media.Pictures, "rewrite", fault)
    for words in (("check",), ("convert", "-o", "a.png"), ("explain",), ("compare",), ("lut", "-o", "a.cube")):
        said = grisaille_command(*words, "photo.png", status=2).err
        assert ("a fault of its own" in said, said.count("\n"), "operands" in said) == (True, 1, False)
    assert "Traceback" in grisaille_command("check", "photo.png", "--debug", status=2).err


def test_presets_that_are_saved_at_once_are_all_kept(tmp_path):
    script = "import sys; from grisaille.catalog.presets import *;"
    script += "[save(f'{sys.argv[1]}{n}', Preset('auto', {})) for n in range(15)]"
    variables = {**os.environ, "XDG_CONFIG_HOME": str(tmp_path)}
    savers = [subprocess.Popen([sys.executable, "-c", script, name], env=variables) for name in "abc"]
    assert [saver.wait() for saver in savers] == [0] * 3
    (stored,) = tmp_path.iterdir()
    assert len(json.loads(stored.read_text())["presets"]) == 45
