"""Harm to PDF pages, as Poppler shows them: python -m benchmarks.pdf_harm [FOLDER] [--sheets FOLDER]

Without a folder, it takes PDFs from Debian's packages that Grisaille was not developed with.
"""

from __future__ import annotations

import argparse
import gzip
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pikepdf
from PIL import Image

import grisaille
from benchmarks import debian
from benchmarks.common import print_table
from grisaille.methods import runner
from tests.harm import pixels
from tests.pdf import poppler

# Nothing must be tuned on these. They were drawn by lot from the packages that hold a few PDFs.
PACKAGES = (
    *(f"r-cran-{name}" for name in ("aer", "brms", "car", "earth", "epi", "glmnet", "gwidgets", "kedd", "laeken")),
    *(f"r-cran-{name}" for name in ("lavasearch2", "matrix", "maxlik", "mlmrev", "nmf", "qtl")),
    *(f"r-cran-{name}" for name in ("robustbase", "sp", "spacetime", "surveillance", "thematic", "xts")),
    *(f"r-bioc-{name}" for name in ("affy", "geneplotter", "genomeinfodb", "iranges")),
    *(f"r-bioc-{name}" for name in ("metagenomeseq",)),
    *(f"{name}-doc" for name in ("abinit", "bash", "dblatex", "debmake", "gcl", "gprolog")),
    *(f"{name}-doc" for name in ("libags-audio", "libcfitsio", "libisospec++", "python-simpy")),
    *(f"{name}-doc" for name in ("tablix2", "tipa", "winff", "xotcl")),
)
PER_PACKAGE, MOST_PAGES = 2, 30
SIDE, SHEETS = 1100, 20


class Judged(NamedTuple):
    name: str
    shares: pixels.Shares
    change: float  # from plain gray, in levels on average
    has_color: bool
    color_left: int  # pixels


def judge(original: Path, result: Path, sheets: Path | None = None) -> Iterator[Judged]:
    for number, (before, after) in enumerate(
        zip(*(poppler.fitted(path, SIDE) for path in (original, result)), strict=True), 1
    ):
        plain, name = runner.ordinary().apply_to_pixels(before), f"{original.stem} {number}"
        change, has_color = float(np.abs(plain.astype(int) - after[..., 1]).mean()), poppler.colored_pixels(before) > 0
        if sheets and has_color:
            Image.fromarray(np.hstack([before, np.dstack([plain] * 3), after])).save(
                sheets / f"{name}.png", compress_level=1
            )
        yield Judged(name, pixels.shares(before, after[..., 1]), change, has_color, poppler.colored_pixels(after))


def unseen(folder: Path) -> list[Path]:
    """Each package's first files with color, by their checksums, cut to their first pages."""
    found = []
    for package in PACKAGES:
        own: list[Path] = []
        for path in debian.shuffled(package, (".pdf", ".pdf.gz")):
            copy = folder / f"{package} {path.name.removesuffix('.gz')}"
            copy.write_bytes(gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes())
            try:
                with pikepdf.open(copy, allow_overwriting_input=True) as pdf:
                    count = len(pdf.pages)
                    del pdf.pages[MOST_PAGES:]
                    pdf.save(copy)
            except pikepdf.PdfError:
                continue
            if count > 1 and any(map(poppler.colored_pixels, poppler.fitted(copy, 200))):
                own.append(copy)
            if len(own) == PER_PACKAGE:
                break
        found += own
    return found


def _converted(original: Path, folder: Path, sheets: Path | None) -> tuple[list[Judged], list[str]]:
    result = folder / f"gray {original.name}"
    notices = grisaille.convert_file(original, result)
    if poppler.text(result) != poppler.text(original):
        notices.append("ITS TEXT DIFFERS")
    if poppler.faults(result) > poppler.faults(original):
        notices.append("QPDF FINDS NEW FAULTS")
    return list(judge(original, result, sheets)), [f"{original.name}: {notice}" for notice in notices]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--sheets", type=Path, help=f"keep the {SHEETS} pages that differ most from plain gray here")
    options = parser.parse_args()
    if options.sheets:
        options.sheets.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor() as pool:
        files = sorted(options.folder.glob("*.pdf")) if options.folder else unseen(Path(scratch))
        files = [path for path in files if not path.name.startswith("pdfa-")]
        results = list(pool.map(partial(_converted, folder=Path(scratch), sheets=options.sheets), files))
    pages = [page for own, _ in results for page in own]
    harmed = [page for page in pages if page.shares.is_harmed]
    counts = [
        files,
        pages,
        [page for page in pages if page.has_color],
        harmed,
        [one for one in pages if one.color_left],
    ]
    rescued = f"{sum(page.shares.rescued for page in pages):.3f}"
    header = ["files", "pages", "with color", "harmed", "with color left", "sum of the rescued shares"]
    print_table(header, [[*(str(len(own)) for own in counts), rescued]])
    for page in harmed:
        print(f"{page.name}: {page.shares.invented:.1%} invented, {page.shares.faded:.1%} faded")
    print(*(f"{page.name}: color is left" for page in pages if page.color_left), sep="\n")
    print(*(notice for _, notices in results for notice in notices), sep="\n")
    for page in sorted(pages, key=lambda page: -page.change)[SHEETS:] if options.sheets else ():
        if not page.shares.is_harmed:
            (options.sheets / f"{page.name}.png").unlink(missing_ok=True)


if __name__ == "__main__":
    main()
