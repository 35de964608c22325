"""Tries a built release on this system, outside the checkout: python3 -m release.trial FOLDER"""

from __future__ import annotations

import hashlib
import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from release import CHECKSUMS, BuildError
from release.downloads import FOR_ALL, FOR_KRITA

# Red beside a green of its lightness must end apart, as a picture and in a PDF.
_CONVERT = """
import subprocess, sys, numpy, pypdfium2
from PIL import Image
picture = Image.new("RGB", (200, 100), (255, 0, 0))
picture.paste((0, 148, 0), (100, 0, 200, 100))
Image.init()
for name in ("in.png", "in.pdf"):
    picture.save(name)
subprocess.run([sys.executable, "-I", "-m", "grisaille", "convert", "in.png", "in.pdf", "-o", "out"], check=True)
for result in (Image.open("out/in.png"), pypdfium2.PdfDocument("out/in.pdf")[0].render().to_pil()):
    left, right = numpy.array(result.convert("RGB"), int)[50, [50, 150]]
    assert numpy.ptp(left) == numpy.ptp(right) == 0 and abs(left[0] - right[0]) > 20, (left, right)
"""
_WORK = """
import pathlib, sys
sys.path.insert(0, sys.argv[1])
from grisaille.bridge import engine, layers, protocol, recipe, steps
with engine.Engine(pathlib.Path(sys.argv[1], "engine.json")) as worker:
    layer = layers.RemoteLayer(worker, layers.Still(1, 1, protocol.Layout("u1", "RGB"), b"@@@"))
    assert steps.finish(layer.convert(recipe.Recipe.checked("auto", {}), protocol.Layout("u1", "Y"))) == [b"@"]
"""


def check_sums(dist: Path) -> None:
    for line in (dist / CHECKSUMS).read_text().splitlines():
        digest, name = line.split("  ")
        if hashlib.sha256((dist / name).read_bytes()).hexdigest() != digest:
            raise BuildError(f"{name} does not have its checksum.")


def try_with_pip(requirement: str, folder: Path) -> None:
    """Installs it into a new environment, and converts a picture and a PDF."""
    python = folder / "environment" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    _run(folder, sys.executable, "-m", "venv", "environment")
    _run(folder, python, "-m", "pip", "install", "--quiet", "--no-compile", requirement)
    _run(folder, python, "-I", "-c", _CONVERT)


def try_downloads(dist: Path, folder: Path) -> None:
    """Converts with the Python of each Windows download."""
    for name in (FOR_ALL, FOR_KRITA):
        with zipfile.ZipFile(dist / name) as archive:
            archive.extractall(folder)
    _run(folder, folder / "program/python.exe", "-I", "-c", _CONVERT)
    _run(folder, sys.executable, "-I", "-c", _WORK, folder / "grisaille_krita/lib")


def _run(folder: Path, *command: str | Path) -> None:
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, cwd=folder, env=variables, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise BuildError(f"{done.stderr.strip()}\nThe trial failed, for the reason above.")


def main() -> None:
    dist = Path(sys.argv[1]).absolute()
    try:
        check_sums(dist)
        with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as second:
            try_with_pip(f"{next(dist.glob('*.whl'))}[pdf]", Path(first))
            if os.name == "nt":
                try_downloads(dist, Path(second))
    except BuildError as error:
        sys.exit(str(error))
    print("The release works here.")


if __name__ == "__main__":
    main()
