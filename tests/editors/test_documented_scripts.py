"""The manual's lines for the editors, run as they stand."""

import os

import numpy as np
from PIL import Image

import grisaille
from tests import docs, pictures
from tests.editors.remote import GIMP_BATCH, open_in_krita
from tests.pictures import levels_apart

PICTURE = pictures.colorful()


def folder_with_photo(machine):
    folder = machine.new_folder()
    Image.fromarray(PICTURE).save(folder / "photo.png")
    return folder


def assert_is_gray(path, **arguments):
    assert levels_apart(Image.open(path).convert("L"), grisaille.to_gray(PICTURE, **arguments)) <= 1


def run_gimps_line(machine):
    (line,) = docs.blocks("docs/gimp.md", "sh")
    folder = folder_with_photo(machine)
    (folder / "pages").mkdir()
    os.link(folder / "photo.png", folder / "pages/1.png")
    machine.run("sh", "-c", line, folder=folder)
    assert_is_gray(folder / "gray/1.png")
    return line, folder


def run_kritarunner_example(machine):
    folder = folder_with_photo(machine)
    (machine.home / ".local/share/kritarunner/pykrita/to_gray.py").write_text(docs.blocks("docs/krita.md", "python")[1])
    (line,) = docs.blocks("docs/krita.md", "sh")
    done = machine.run("sh", "-c", line, folder=folder, QT_QPA_PLATFORM="offscreen", check=False)
    assert (folder / "gray.png").exists(), done.stdout
    assert_is_gray(folder / "gray.png")


def test_the_batch_line_and_its_exit_status(gimp_machine):
    line, folder = run_gimps_line(gimp_machine)
    (folder / "gray/1.png").unlink()
    (folder / "pages/0.png").write_text("not a picture")
    done = gimp_machine.run("sh", "-c", line, folder=folder, check=False)
    assert done.returncode != 0
    assert "0.png: GIMP cannot open it" in done.stdout
    assert (folder / "gray/1.png").exists()


def test_the_python_fu_example(gimp_machine):
    folder = folder_with_photo(gimp_machine)
    gimp_machine.run(
        "gimp-console", "-idf", *GIMP_BATCH, *docs.blocks("docs/gimp.md", "python"), "--quit", folder=folder
    )
    assert_is_gray(folder / "gray.png", method="color2gray", theta=90)


def test_the_script_fu_example_and_every_other_procedure(gimp_machine):
    folder = folder_with_photo(gimp_machine)
    (example,) = docs.blocks("docs/gimp.md", "scheme")
    calls = ["auto #:strength 0.7", "apparent #:p 1 #:k3 1", "decolorize #:effect 0.3", "contrast #:iterations 3"]
    calls += ['adaptive #:formula "coloroid" #:stretch TRUE #:output "color" #:new-layer TRUE', "compare"]
    others = "".join(
        f"(grisaille-{call} #:image image #:drawables (car (gimp-image-get-layers image)))" for call in calls
    )
    script = f'{example} (define image (car (gimp-file-load RUN-NONINTERACTIVE "photo.png"))) {others}'
    interpreter = ("--batch-interpreter", "plug-in-script-fu-eval", "-b")
    gimp_machine.run("gimp-console", "-idf", *interpreter, script, "--quit", folder=folder)
    assert_is_gray(folder / "gray.png", method="color2gray", theta=90)


def test_the_scripter_example(krita):
    open_in_krita(krita, PICTURE)
    output = krita.run_in_scripter(docs.blocks("docs/krita.md", "python")[0])
    assert "Error" not in output, output
    result = np.frombuffer(krita.stored("Picture (Auto)", (0, 0, 56, 40)), "u1")[::4]
    assert levels_apart(result, grisaille.to_gray(PICTURE, strength=0.7).ravel()) == 0


def test_the_kritarunner_example(krita_machine):
    run_kritarunner_example(krita_machine)
