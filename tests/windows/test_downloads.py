"""The two zip files, under Wine."""

import json
import shutil
import subprocess
import zipfile

import numpy as np
import pytest
from PIL import Image

import grisaille
from grisaille.setup.packages import ESSENTIAL
from release import BuildError, downloads, native, parts, trial
from tests import pictures
from tests.command_line import writers
from tests.conftest import require_programs
from tests.editors import provide
from tests.editors.machine import CHECKOUT
from tests.installing.test_launchers import set_traps
from tests.pdf import building, poppler
from tests.windows import editor
from tests.windows.editor import PICTURE

IMPORTER = provide.ROOT / "usr/share/krita/pykrita/plugin_importer/plugin_importer.py"
LISTED = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Grisaille"


@pytest.fixture(scope="module")
def unpacked(running_wine, dist):
    folder = running_wine.home / "Downloads/grisaille-windows (1)"
    return running_wine.write(folder, parts.unzipped((dist / downloads.FOR_ALL).read_bytes()))


def test_both_carry_their_licenses_and_a_test_build_says_that_it_is_one(dist):
    assert (dist / downloads.FOR_KRITA).stat().st_size <= 70e6
    for name, more in ((downloads.FOR_KRITA, ()), (downloads.FOR_ALL, ("imagecodecs", "pikepdf", "av", "distlib"))):
        names = zipfile.ZipFile(dist / name).namelist()
        licensed = {name.partition("Licenses/")[2].replace("-", "/").split("/")[0] for name in names}
        assert licensed >= {"Python", "grisaille", *ESSENTIAL, *more}
        assert "NOT FOR SHIPPING.txt" in names


def test_every_native_library_is_covered_and_the_checksums_hold(dist):
    trial.check_sums(dist)
    with zipfile.ZipFile(dist / downloads.FOR_ALL) as archive:
        listing = archive.read(f"Licenses/{native.LISTING}").decode()
        assert all(f"\n{name}\r" in listing for name in ("FFmpeg", "x264", "x265", "LAME", "libde265"))
        assert b"GNU GENERAL PUBLIC LICENSE" in archive.read("Licenses/GPL-2.txt")
    for wheel in ({"easel.libs/libeasel-1.dll": b""}, {"av.libs/avutil-61-ab.dll": b"--enable-libeasel"}):
        with pytest.raises(BuildError, match="easel is not covered"):
            native.covered([wheel], {"a/GPL-3.0.txt": b"terms"})


def test_the_release_trial_passes_on_both(wine, dist, python):
    checkout = wine.machine.new_folder()
    for name in ("release", "shared"):
        shutil.copytree(CHECKOUT / name, checkout / name)
    script = "import sys, pathlib; from release import trial; trial.try_downloads(*map(pathlib.Path, sys.argv[1:]))"
    wine.run(python, "-c", script, dist, wine.give(wine.machine.new_folder()), folder=wine.give(checkout))


def test_a_real_build_takes_only_an_embeddable_python_and_has_no_mark(dist, tmp_path):
    files = parts.unzipped((dist / downloads.FOR_ALL).read_bytes())
    names = ("python.exe", "python313._pth", "LICENSE.txt")
    (tmp_path / "embed.zip").write_bytes(downloads.zipped({name: files[f"program/{name}"] for name in names}))
    laid_out = downloads.for_krita(parts.embeddable(tmp_path / "embed.zip"), [], {})
    assert not [name for name, data in laid_out.items() if "SHIPPING" in name or b"not for shipping" in data]
    with pytest.raises(BuildError, match="embeddable package"):
        parts.embeddable(dist / downloads.FOR_KRITA)
    with pytest.raises(BuildError, match="without its license"):
        parts.licenses({"LICENSE.txt": b""}, [{"easel-1.dist-info/METADATA": b""}])


def test_krita_imports_its_zip_and_a_newer_one_while_a_worker_runs(wine, dist, python):
    importer = wine.write(wine.machine.new_folder(), {"importer.py": IMPORTER.read_bytes()}) / "importer.py"
    resources, runtimes = wine.roaming / "krita", wine.local / "grisaille/runtimes"
    plugin = resources / "pykrita/grisaille_krita"
    assert "Imported plugin: Grisaille" in wine.run(python, importer, dist / downloads.FOR_KRITA, resources)
    assert (resources / "actions/grisaille_krita.action").is_file()

    files = parts.unzipped((dist / downloads.FOR_KRITA).read_bytes())
    settings = json.loads(files["grisaille_krita/lib/engine.json"])
    files["grisaille_krita/lib/newer.zip"] = files.pop(f"grisaille_krita/lib/{settings['archive']}")
    files["grisaille_krita/lib/engine.json"] = json.dumps({**settings, "archive": "newer.zip"}).encode()
    (dist / "newer.zip").write_bytes(downloads.zipped({"grisaille_krita/": b"", **files}))
    with editor.working(wine, python, plugin):
        assert "Overwriting" in wine.run(python, importer, dist / "newer.zip", resources)
    with editor.working(wine, python, plugin):
        assert [folder.name for folder in runtimes.iterdir()] == ["newer"]
    shutil.rmtree(resources)


def test_install_upgrade_while_an_editor_runs_and_uninstall(wine, unpacked, python):
    kritarc = (wine.local / "kritarc").read_bytes()
    said = wine.run("cmd", "/c", "call", unpacked / "Install.cmd")
    assert "GIMP 3.0: installed in C:\\users\\Zoë Müller" in said
    assert b"enable_grisaille_krita=true" in (wine.local / "kritarc").read_bytes()
    assert "grisaille.cli.desktop uninstall" in wine.run("reg", "query", LISTED)

    with editor.working(wine, python, wine.roaming / "GIMP/3.0/plug-ins/grisaille-filters"):
        assert "close it and start it again" in wine.run("cmd", "/c", "call", unpacked / "Install.cmd")
        assert "close GIMP and Krita" in wine.run("cmd", "/c", "call", unpacked / "Uninstall.cmd", status=1)
    wine.run("cmd", "/c", "call", unpacked / "Uninstall.cmd")
    assert wine.traces() == []
    assert (wine.local / "kritarc").read_bytes() == kritarc
    wine.run("reg", "query", LISTED, status=1)


def test_install_from_within_the_zip_says_to_unpack_it(wine, unpacked):
    alone = wine.write(wine.machine.new_folder(), {"Install.cmd": (unpacked / "Install.cmd").read_bytes()})
    assert "Extract All" in wine.run("cmd", "/c", "call", alone / "Install.cmd", status=1)


def test_what_is_dropped_on_the_converter_gets_a_gray_copy_beside_it(wine, unpacked):
    require_programs("ffmpeg", "pdftoppm")
    photo, desk = writers.saved(PICTURE, "PNG"), wine.home / "Pictures"
    phone = {"1.heic": writers.heic(PICTURE), "2.jpg": writers.saved(PICTURE, "JPEG"), "old/3.png": photo}
    wine.write(desk / "Été", phone)
    wine.write(desk, {"R&D 100%.png": photo, "R&D 100%-gray.png": b"the user's own", "IMG.heic": phone["1.heic"]})
    building.document(building.bars(building.equally_light())[0]).save(desk / "Été/paper.pdf")
    subprocess.run(
        ["ffmpeg", "-v", "error", "-f", "lavfi", "-i", "testsrc=duration=0.2", desk / "Été/4.mp4"], check=True
    )
    set_traps(desk)
    dropped = (desk / name for name in ("R&D 100%.png", "IMG.heic", "Été"))
    assert "5 converted, 0 skipped, 0 failed" in wine.run(unpacked / "Convert to Gray.exe", *dropped, folder=desk)

    assert pictures.levels_apart(Image.open(desk / "R&D 100%-gray-2.png"), grisaille.to_gray(PICTURE)) <= 1
    assert (desk / "R&D 100%-gray.png").read_bytes() == b"the user's own"
    assert np.asarray(Image.open(desk / "IMG-gray.jpg")).shape == PICTURE.shape[:2]
    made = sorted(path.relative_to(desk / "Été-gray").as_posix() for path in desk.glob("Été-gray/**/*.*"))
    assert made == ["1.jpg", "2.jpg", "4.mp4", "old/3.png", "paper.pdf"]
    assert poppler.colored_pixels(poppler.pages(desk / "Été-gray/paper.pdf")[0]) == 0
    assert not (desk / "sprung").exists()
    assert "Drop pictures" in wine.run(unpacked / "Convert to Gray.exe")
