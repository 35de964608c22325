"""Installed outside the checkout, with pip, and without the codecs."""

import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from PIL import Image

import install
from grisaille.setup import packages
from grisaille.setup.system import SetupError, System
from release import parts, trial
from tests import pictures
from tests.command_line.samples import SAMPLES
from tests.conftest import require_programs
from tests.editors.machine import CHECKOUT, copy_checkout
from tests.installing.test_packages import PIP

WITHOUT_CODECS = (
    "import sys; sys.modules.update(dict.fromkeys(['imagecodecs', 'tifffile', 'pillow_jxl', 'psd_tools']));"
    "from grisaille.cli import program; program()"
)


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_it_converts_a_picture_and_a_pdf(way, tmp_path):
    if way == "wheel":
        (tmp_path / "store").mkdir()
        requirement = f"{parts.Store(tmp_path / 'store').own_wheel}[pdf]"
    else:
        require_programs("git")
        repository = copy_checkout(tmp_path / "repository")
        for words in ("init -q", "add .", "-c user.name=test -c user.email=test@example.org commit -qm All"):
            subprocess.run(["git", *words.split()], cwd=repository, check=True)
        requirement = f"grisaille[pdf] @ git+file://localhost{repository.as_posix()}"  # an older pip wants a host
    trial.try_with_pip(requirement, tmp_path)
    assert Image.open(tmp_path / "out/in.png").mode == "L"


def test_pip_asks_for_the_jpeg_xl_plug_in_only_where_it_has_wheels():
    line = re.search(r'"(pillow-jxl-plugin.*?;.*?)"', (CHECKOUT / "pyproject.toml").read_text())[1]
    assert [Requirement(line).marker.evaluate({"python_version": one}) for one in ("3.14", "3.15")] == [True, False]


def test_the_pinned_wheels_are_those_that_the_project_asks_for():
    pinned = dict(re.findall(r"^(\S+)==(\S+) --hash=sha256:[0-9a-f]{64}$", parts.PINS.read_text(), re.M))
    for wanted in (
        Requirement(line) for extra in ("dependencies", *install.EXTRAS) for line in install.requirements(extra)
    ):
        assert pinned[wanted.name.replace("-", "_")] in wanted.specifier


def offline(folder, **traits):
    return System(variables={"PIP_CONFIG_FILE": "/dev/null", "PIP_INDEX_URL": folder.as_uri()}, **traits)


def test_a_codec_without_a_wheel_is_named_with_its_formats_and_stops_nothing(tmp_path):
    pip = [*PIP, "--python", str(tmp_path / "bare/bin/python")]
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "bare"], check=True)
    (lost,) = packages.install_codecs(offline(tmp_path), pip, ["pillow-jxl-plugin>=1"])
    assert lost.startswith("Grisaille will not read JPEG XL. There is no ready-made pillow-jxl-plugin")
    assert [line.partition(">")[0] for line in packages.essential(install.requirements())] == list(packages.ESSENTIAL)


def test_a_wheel_for_a_newer_macos_is_not_blamed_on_python(tmp_path, monkeypatch):
    monkeypatch.setattr(packages.platform, "machine", lambda: "arm64")
    name = "easel-1.0-py3-none-macosx_14_0_arm64.whl"
    (tmp_path / "easel").mkdir()
    (tmp_path / "easel/index.html").write_text(f'<a href="{name}">{name}</a>')
    with zipfile.ZipFile(tmp_path / "easel" / name, "w") as wheel:
        wheel.writestr("easel-1.0.dist-info/METADATA", "Metadata-Version: 2.1\nName: easel\nVersion: 1.0\n")
        wheel.writestr("easel-1.0.dist-info/WHEEL", "Wheel-Version: 1.0\n")
    with pytest.raises(SetupError, match="needs a newer macOS"):
        packages.install(offline(tmp_path, platform="darwin"), PIP, "easel>=1")


def test_without_the_codecs_the_usual_files_convert_and_the_others_name_what_they_need(tmp_path):
    Image.fromarray(pictures.photo(size=(2000, 1200))).save(tmp_path / "large.jpg")
    for name in ("rgb-8.tif", "lossy.jxl", "rgba-8.psd", "rgba-16.png"):
        Path(tmp_path, name).write_bytes(SAMPLES[name].content())
    command = [sys.executable, "-c", WITHOUT_CODECS, "convert", ".", "-o", "out"]
    said = subprocess.run(command, cwd=tmp_path, env={"GRISAILLE_THREADS": "1"}, capture_output=True, text=True).stderr
    assert sorted(re.findall(r"needs the library ([\w-]+)", said)) == [
        "imagecodecs",
        "imagecodecs",
        "psd-tools",
        "tifffile",
    ]
    assert "1 converted, 0 skipped, 4 failed" in said
