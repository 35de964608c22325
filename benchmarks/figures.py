"""Auto on real figures that it was not developed with, and its analysis on drawn ones whose truth is known."""

from __future__ import annotations

import argparse
import subprocess
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import blind, debian
from benchmarks.common import print_table
from tests.harm import copies, grays, pixels, truth

# Auto must not be tuned on these. After a change to it, judge with packages that nobody has looked at.
PACKAGES = (
    *(f"lib{name}-doc" for name in ("boost1.81", "lemon", "openmesh", "qglviewer", "tbb", "fftw3", "hwloc")),
    *(f"{name}-doc" for name in ("opencv", "racket", "calculix-ccx", "regina-normal", "therion", "csound")),
    *(f"{name}-doc" for name in ("msc-generator", "mricron", "opendrop", "dpdk", "llvm-16", "trilinos")),
    *(f"{name}-doc" for name in ("apbs", "simbody", "snakemake", "hackrf", "netcdf", "lp-solve", "mapnik")),
)
FROM_EACH = 24
COPIES = copies.mirrored, copies.cropped, copies.smaller, copies.jpeg
MOVED = 5  # L*
TRUTH_SEED = 2


def measure(path: Path) -> tuple[pixels.Shares, list[float]]:
    """Its harm, and how far its grays move with each copy."""
    picture = pixels.load(path)
    return pixels.of_auto(picture), [copies.move(pixels.flattened(picture), copy, grays.auto) for copy in COPIES]


def print_real(paths: list[Path], list_cases: bool) -> None:
    with ProcessPoolExecutor() as pool:
        shares, moves = zip(*pool.map(measure, paths), strict=True)
    is_moved = np.array(moves) > MOVED
    rows: dict[str, Any] = {
        "harmed": np.array([one.is_harmed for one in shares]),
        f"move by over {MOVED} L* when mirrored, or cropped by a pixel": is_moved[:, :2].any(axis=1),
        "move so at 75% of the size, or as a JPEG of quality 85": is_moved[:, 2:].any(axis=1),
        "have over 1% of their edges rescued": np.array([one.rescued > 0.01 for one in shares]),
    }
    print_table(
        [f"of {len(paths)} figures", "number", "share"],
        ([name, str(chosen.sum()), f"{chosen.mean():.1%}"] for name, chosen in rows.items()),
    )
    for name, chosen in list(rows.items())[:3] if list_cases else ():
        print(f"\n{name}:", *(path for path, is_chosen in zip(paths, chosen, strict=True) if is_chosen), sep="\n")


def print_truth() -> None:
    totals: dict[str, Counter[str]] = {}
    for case in truth.cases(TRUTH_SEED):
        totals.setdefault(f"JPEG {case.quality}" if case.quality else "clean", Counter()).update(truth.counts(case))
    scores = [truth.scores(total) for total in totals.values()]

    def rows() -> Iterator[list[str]]:
        for name in scores[0]:
            yield [name, *(format(one[name], ".2f" if "L*" in name else ".1%") for one in scores)]

    print_table(["", *(f"{total['figures']} {name}" for name, total in totals.items())], rows())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("packages", nargs="*", default=PACKAGES, help="of Debian's documentation")
    parser.add_argument("--cases", action="store_true", help="also list the figures that fail")
    parser.add_argument("--truth", action="store_true", help="score the analysis instead")
    parser.add_argument("--sheets", type=Path, metavar="FOLDER", help="write sheets for a blind comparison instead")
    options = parser.parse_args()
    if options.truth:
        print_truth()
        return
    paths = []
    for package in options.packages:
        try:
            paths += debian.figures(package, FROM_EACH)
        except (subprocess.CalledProcessError, FileNotFoundError):
            parser.error(f"{package} could not be fetched: that takes Debian's apt-get, after apt-get update")
    if not paths:
        parser.error("those packages hold no figures in color")
    if options.sheets:
        blind.write(paths, options.sheets)
    else:
        print_real(paths, options.cases)


if __name__ == "__main__":
    main()
