"""Real figures from Debian's documentation packages, chosen by a rule that knows nothing of Auto."""

from __future__ import annotations

import base64
import gzip
import hashlib
import io
import re
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pypdfium2
from PIL import Image

from grisaille.color import lab
from grisaille.numerics.arrays import Array
from tests.harm.pixels import flattened, load

CACHE = Path(tempfile.gettempdir(), "grisaille-debian-packages")
SMALLEST, LARGEST = 240, 3000  # pixels, of the shorter and the longer side
DPI = 110
LEAST_COLOR = 0.003  # of the picture
LEAST_HUE = 0.03  # of its colored pixels
_EMBEDDED = re.compile(rb"data:image/png;base64,([A-Za-z0-9+/=\s]+)")
_DECORATION = re.compile(r"thumb|logo|icon|banner|hires|_static/|graph\.png")


def unpacked(package: str) -> Path:
    """The folder of a package's files. It is downloaded once, and not installed."""
    folder = CACHE / package
    if not folder.is_dir():
        CACHE.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=CACHE) as scratch:
            subprocess.run(["apt-get", "download", "-qq", package], cwd=scratch, check=True, capture_output=True)
            subprocess.run(["dpkg-deb", "-x", next(Path(scratch).glob("*.deb")), Path(scratch, "files")], check=True)
            Path(scratch, "files").rename(folder)
    return folder


def picture(package: str, name: str) -> Array:
    """Returns a picture by its path in a package. `PATH#N` is a page of a PDF, or a PNG in a web page, from 0."""
    path, _, number = name.partition("#")
    content = (unpacked(package) / path).read_bytes()
    content = gzip.decompress(content) if path.endswith(".gz") else content
    if content.startswith(b"%PDF"):
        return np.array(pypdfium2.PdfDocument(content)[int(number or 0)].render(DPI / 72).to_pil().convert("RGBA"))
    content = base64.b64decode(_EMBEDDED.findall(content)[int(number)]) if number else content
    with Image.open(io.BytesIO(content)) as image:
        return np.array(image.convert("RGBA"))


def shuffled(package: str, suffixes: Iterable[str]) -> list[Path]:
    """A package's distinct files of these kinds, in the order of their checksums."""
    paths = (path for suffix in suffixes for path in sorted(unpacked(package).rglob(f"*{suffix}")))
    by_checksum = {hashlib.sha256(path.read_bytes()).digest(): path for path in paths if path.is_file()}
    return [by_checksum[checksum] for checksum in sorted(by_checksum)]


def figures(package: str, most: int) -> list[Path]:
    """The first pictures that are large enough to print and have two different hues."""
    found: list[Path] = []
    for path in shuffled(package, (".png", ".jpg")):
        if len(found) == most:
            break
        if _DECORATION.search(str(path.relative_to(CACHE))):
            continue
        try:
            with Image.open(path) as image:
                fits = min(image.size) >= SMALLEST and max(image.size) <= LARGEST
            if fits and _has_two_hues(flattened(load(path))):
                found.append(path)
        except OSError:
            continue
    return found


def _has_two_hues(picture: Array) -> bool:
    _, a, b = lab.from_pixels(np.array(Image.fromarray(picture).reduce(3)).reshape(-1, 3))  # without text's fringes
    is_colored = np.hypot(a, b) > 10
    counts = np.bincount((np.arctan2(b, a)[is_colored] // (np.pi / 6)).astype(np.intp) % 12, minlength=12)
    used = np.flatnonzero(counts > LEAST_HUE * counts.sum())
    return bool(is_colored.mean() >= LEAST_COLOR and (np.abs((used[:, None] - used + 6) % 12 - 6) >= 2).any())
