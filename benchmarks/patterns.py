"""The time and memory that patterns add, and sheets for a blind test: python -m benchmarks.patterns [--blind FOLDER]"""

from __future__ import annotations

import argparse
import io
import json
import random
import string
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage

import grisaille
from benchmarks import blind, debian
from benchmarks.commands import by_turns
from benchmarks.common import hardware, megabytes, print_table
from grisaille.numerics.arrays import Array
from tests import charts
from tests.harm import pixels

FIGURES = Path(__file__).with_name("legend_figures.txt")  # each has a legend; nothing must be tuned on them
MOST_PROBES, SAME, WIDTH = 12, 14, 1400  # levels; pixels


def costs() -> Iterator[list[str]]:
    for kind, count in (("bars", 10), ("lines", 8), ("scatter", 8)):
        row, figure = [kind], charts.drawn(kind, count).figure
        for inches, dpi in (((9.6, 5.4), 200), ((7.5, 5), 800)):
            figure.set_size_inches(inches)
            figure.savefig(stored := io.BytesIO(), format="raw", dpi=dpi)
            chart = np.frombuffer(stored.getvalue(), np.uint8).reshape(round(inches[1] * dpi), -1, 4)[..., :3].copy()
            runs = [partial(grisaille.to_gray, chart, patterns=mode) for mode in ("off", "needed")]
            plain, patterned = map(min, by_turns(runs, 25 if dpi == 200 else 3))
            row.append(f"{patterned / plain:.1f}× of {plain:.2f} s" if dpi == 200 else f"+{patterned - plain:.2f} s")
        yield [*row, f"+{max(0, megabytes(runs[1]) - megabytes(runs[0])):.0f} MB"]


def probes(picture: Array) -> list[tuple[int, int]]:
    """Returns a clear spot in the data for each of the commonest colors. It knows nothing of Auto's analysis."""
    is_colored, colors, spots = np.ptp(picture, axis=2) > 20, list[Array](), []
    distinct, counts = np.unique(picture[is_colored], axis=0, return_counts=True)
    for color in distinct[np.argsort(-counts)[: min(np.count_nonzero(counts > 30), 3 * MOST_PROBES)]].astype(int):
        if any(np.abs(color - other).max() <= SAME or _is_fringe(picture, color, other) for other in colors):
            continue
        colors.append(color)
        is_own = np.abs(picture - color).max(axis=2) <= SAME
        labels, _ = ndimage.label(ndimage.maximum_filter(is_own, 7))
        in_data = is_own & (labels == np.bincount(labels[is_own]).argmax())
        others = ndimage.gaussian_filter((is_colored & ~ndimage.maximum_filter(is_own, 5)).astype(float), 8)
        clearness = ndimage.gaussian_filter(is_own.astype(float), 3) - 3 * others
        row, column = np.unravel_index(np.where(in_data, clearness, -9).argmax(), is_own.shape)
        spots.append((int(row), int(column)))
    return spots[:MOST_PROBES]


def _is_fringe(picture: Array, color: Array, other: Array) -> bool:
    is_own, is_other = (np.abs(picture - one).max(axis=2) <= 3 for one in (color, other))
    return bool(ndimage.maximum_filter(is_other, 5)[is_own].mean() > 0.6)


def write_sheets(folder: Path) -> None:
    """Each judge gets one of the four folders. The answers on the colored sheets are taken for the truth.

    `pairs` has the figures that patterns change, and `FOLDER.json` tells which of the two grays has them.
    """
    patterned = {}
    for number, line in enumerate(FIGURES.read_text().splitlines(), 1):
        picture = pixels.flattened(debian.picture(*line.split()))
        spots = probes(picture)
        random.Random(number).shuffle(spots)
        versions = {
            "color": picture,
            "first": grisaille.to_gray(picture),
            "second": grisaille.to_gray(picture, patterns="needed"),
        }
        for version, shown in versions.items():
            (folder / version).mkdir(parents=True, exist_ok=True)
            _with_probes(shown, spots).save(folder / version / f"{number:02}.png")
        if not np.array_equal(versions["first"], versions["second"]):
            letter = random.Random(-number).choice("AB")
            grays = [versions["second"], versions["first"]][:: 1 if letter == "A" else -1]
            (folder / "pairs").mkdir(exist_ok=True)
            blind.sheet([Image.fromarray(one) for one in (picture, *grays)]).save(folder / "pairs" / f"{number:02}.png")
            patterned[f"{number:02}"] = letter
    folder.with_suffix(".json").write_text(json.dumps(patterned, indent=1))


def _with_probes(picture: Array, spots: list[tuple[int, int]]) -> Image.Image:
    scale = WIDTH / picture.shape[1]
    size = WIDTH, round(scale * len(picture))
    sheet = Image.fromarray(picture).convert("RGB").resize(size, Image.Resampling.LANCZOS)
    pen = ImageDraw.Draw(sheet)
    for letter, (row, column) in zip(string.ascii_uppercase, spots, strict=False):
        x, y = scale * (column + 0.5), scale * (row + 0.5)
        pen.ellipse((x - 7, y - 7, x + 7, y + 7), outline="#ff00ff", width=2)
        pen.text((x + 9, y - 28), letter, "#ff00ff", ImageFont.load_default(22), stroke_width=2, stroke_fill="white")
    return sheet


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--blind", type=Path, metavar="FOLDER")
    if folder := parser.parse_args().blind:
        write_sheets(folder)
    else:
        print(hardware())
        print_table(["chart", "1080p, against Auto alone", "24 MP, time", "24 MP, memory"], costs())


if __name__ == "__main__":
    main()
