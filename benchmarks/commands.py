"""The time of whole commands, start-up and files included."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from PIL import Image

from benchmarks.common import LARGE, hardware, noisy_photo, print_table, seconds, smooth_photo
from tests import pictures
from tests.harm import scales, series

THUMBNAILS = 400
TURNS, THUMBNAIL_TURNS = 25, 7


def command(*words: object) -> None:
    """With compiled Python files, as after an install."""
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    subprocess.run([str(word) for word in words], check=True, capture_output=True, env=variables)


def grisaille(*words: object) -> None:
    command(Path(sys.executable).with_name("grisaille"), *words, "--force")


def by_turns(runs: Sequence[Callable[[], object]], turns: int) -> list[tuple[float, ...]]:
    """The times of each run. They take turns, so that all meet the machine's busy spells."""
    return list(zip(*([seconds(run, 1) for run in runs] for _ in range(turns)), strict=True))


def thumbnails(folder: Path) -> Iterator[list[str]]:
    figures = [case.picture for case in (*series.cases()[::3], *scales.rainbow_cases()[::4])]
    for name, originals in (("photos", [pictures.photo(name) for name in pictures.PHOTOS]), ("figures", figures)):
        (folder / name).mkdir()
        for number in range(THUMBNAILS):
            image = Image.fromarray(originals[number % len(originals)])
            image.thumbnail((160, 160))
            image.save(folder / name / f"{number}.{'jpg' if name == 'photos' else 'png'}")
        convert = partial(grisaille, "convert", folder / name, "-o", folder / "out", "--method")
        times = by_turns([partial(convert, "auto"), partial(convert, "decolorize")], THUMBNAIL_TURNS)
        auto, decolorize = np.median(times, axis=1)
        yield [name, f"{auto:.1f} s", f"{decolorize:.1f} s", f"{auto / decolorize:.1f}× (target 4×)"]


def beside_libvips(folder: Path) -> Iterator[list[str]]:
    """Both write a JPEG of quality 95."""
    source, target = folder / "photo.jpg", folder / "gray.jpg"
    plans = (
        ("noisy", noisy_photo, LARGE, 2.5),
        ("smooth", smooth_photo, LARGE, 3),
        ("noisy", noisy_photo, (1024, 768), 4),
    )
    for kind, draw, size, aim in plans:
        Image.fromarray(draw(*size)).save(source, quality=92)
        both = (
            partial(grisaille, "convert", source, "-o", target),
            partial(command, "vips", "colourspace", source, f"{target}[Q=95]", "b-w"),
        )
        times = by_turns(both, TURNS)
        for name, share in (("median", 0.5), ("best", 0)):
            ours, theirs = (float(np.quantile(own, share)) for own in times)
            ratio = f"{ours / theirs:.1f}× (target {aim}×{', missed' * (ours / theirs > aim)})"
            yield ["{}×{} {}, {}".format(*size, kind, name), f"{ours:.2f} s", f"{theirs:.2f} s", ratio]


def main() -> None:
    print(hardware())
    with tempfile.TemporaryDirectory() as folder:
        print_table(["JPEG", "Auto", "`vips colourspace`", "ratio"], beside_libvips(Path(folder)))
        print_table([f"{THUMBNAILS} thumbnails of 160 px", "Auto", "Decolorize", "ratio"], thumbnails(Path(folder)))


if __name__ == "__main__":
    main()
