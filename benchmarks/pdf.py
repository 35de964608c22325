"""Converting PDFs beside Ghostscript, as whole commands: python -m benchmarks.pdf FOLDER"""

from __future__ import annotations

import argparse
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pikepdf
from pikepdf import Name

from benchmarks.commands import command, grisaille
from benchmarks.common import hardware, noisy_photo, print_table, seconds
from tests.pdf import building, poppler

GHOSTSCRIPT = ("gs", "-q", "-sDEVICE=pdfwrite", "-sColorConversionStrategy=Gray", "-dProcessColorModel=/DeviceGray")
_PEAK = "import sys, grisaille.cli as c; c.main(sys.argv[1:]); print(open('/proc/self/status').read())"


def beside_ghostscript(files: list[Path], folder: Path) -> Iterator[list[str]]:
    """Ghostscript takes one file at a time, and one core."""
    theirs = sum(seconds(partial(command, *GHOSTSCRIPT, "-o", folder / "peer.pdf", file), 2, 9) for file in files)
    for name, groups in (("all in one command", [files]), ("a command for each", [[file] for file in files])):
        ours = sum(seconds(partial(grisaille, "convert", *group, "-o", folder), 2, 20) for group in groups)
        yield [name, f"{ours:.1f} s", f"{theirs:.1f} s", f"{theirs / ours:.1f}×"]


def merged_pairs(files: list[Path], folder: Path) -> Iterator[list[str]]:
    gaps = [gap for file in files for gap in poppler.gaps(file, folder / file.name, folder)]
    yield [str(len(gaps)), str(sum(gap >= poppler.APART for gap in gaps))]


def report(count: int, path: Path) -> None:
    """Each page has prose and a chart with a palette of its own, and every tenth a photo."""
    pdf, prose = pikepdf.new(), "BT /F 9 Tf 11 TL 50 580 Td " + "(Words of a long report) ' " * 30 + "ET "
    for number in range(count):
        content, _ = building.bars(building.equally_light(level=50 + number % 23, turn=number / 7))
        resources = dict(building.HELVETICA)
        if number % 10 == 0:
            resources["XObject"] = {"/I": building.image(pdf, noisy_photo(400, 300), (400, 300), Name.DeviceRGB)}
            content += "200 0 0 150 350 400 cm /I Do"
        building.add_page(pdf, prose + content, **resources)
    pdf.save(path)


def growth(folder: Path) -> Iterator[list[str]]:
    first: tuple[float, float] | None = None
    for count in (100, 1000):
        report(count, folder / "long.pdf")
        words = [sys.executable, "-c", _PEAK, "convert", f"{folder}/long.pdf", "-o", f"{folder}/gray.pdf", "--force"]
        start = time.perf_counter()
        status = subprocess.run(words, check=True, capture_output=True, text=True).stdout
        taken, peak = time.perf_counter() - start, int(status.partition("VmHWM:")[2].split()[0]) * 1024e-6
        first = first or (taken, peak)
        yield [str(count), f"{taken:.1f} s, {taken / first[0]:.1f}×", f"{peak:.0f} MB, {peak / first[1]:.1f}×"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    files = sorted(parser.parse_args().folder.glob("*.pdf"))
    print(hardware())
    with tempfile.TemporaryDirectory() as folder:
        header = [f"{len(files)} files", "Grisaille", "Ghostscript", "speed"]
        print_table(header, beside_ghostscript(files, Path(folder)))
        print_table(["pairs that plain gray merges", "end apart"], merged_pairs(files, Path(folder)))
        print_table(["pages", "time", "peak memory"], growth(Path(folder)))


if __name__ == "__main__":
    main()
