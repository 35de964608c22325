"""The speed and memory of `to_gray`, beside OpenCV's decolor in the same run. Memory is measured on Linux only."""

from __future__ import annotations

import argparse
import multiprocessing
import re
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from PIL import Image

import grisaille
from benchmarks.common import (
    LARGE,
    hardware,
    noisy_photo,
    noisy_wallpaper,
    print_table,
    screenshot,
    seconds,
    smooth_photo,
)
from grisaille.numerics.arrays import Array
from tests.editors import provide
from tests.editors.machine import Machine

SMALL, AWKWARD = (1920, 1080), (5987, 3989)


@dataclass(frozen=True)
class Case:
    name: str
    arguments: dict[str, Any]
    large_target: float | None  # as multiples of decolor's speed
    small_target: float
    megabytes: int

    def __call__(self, picture: Array) -> Array:
        return grisaille.to_gray(picture, **self.arguments)


CASES = (
    Case("auto", {}, 20, 4, 200),
    Case("decolorize", {"method": "decolorize"}, 40, 10, 200),
    Case("contrast", {"method": "contrast"}, 40, 10, 200),
    Case("color2gray", {"method": "color2gray"}, 40, 10, 200),
    Case("apparent, k = 0", {"method": "apparent", "k1": 0, "k2": 0}, 40, 10, 200),
    Case("apparent", {"method": "apparent"}, 8, 8, 600),
    Case("adaptive, Lab", {"method": "adaptive"}, 8, 8, 600),
    Case("adaptive, Coloroid", {"method": "adaptive", "formula": "coloroid"}, 4, 4, 700),
    Case("color2gray, radius 4", {"method": "color2gray", "radius": 4}, None, 0.5, 1200),
)


def peak_megabytes(case: Case, picture: Array) -> float:
    """Resident memory beyond the input, in a new process."""
    if not Path("/proc/self/clear_refs").exists():
        return np.nan
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure_peak, case, picture).result()


def _measure_peak(case: Case, picture: Array) -> float:
    def status(name: str) -> float:
        return 1024e-6 * int(re.findall(rf"{name}:\s*(\d+)", Path("/proc/self/status").read_text())[0])

    case(picture[:16, :16])  # so that imports do not count
    Path("/proc/self/clear_refs").write_text("5")
    before = status("VmRSS")
    case(picture)
    return status("VmHWM") - before


def gegl_seconds(picture: Array) -> float:
    """GIMP's own Color to Gray, less the time to load and save."""
    machine = Machine(is_inside=True)
    try:
        Image.fromarray(picture).save(machine.home / "in.png")
        c2g, copy = (partial(machine.run, "gegl", "in.png", "-o", "out.png", "--", step) for step in ("c2g", "nop"))
        return seconds(c2g, 1) - seconds(copy, 2)
    finally:
        machine.close()


def against_opencv() -> Iterator[list[str]]:
    large, small = noisy_photo(*LARGE), noisy_photo(*SMALL)
    peer = [seconds(partial(cv2.decolor, picture), 3, 15) for picture in (large, small)]

    def cell(taken: float, peers: float, target: float | None = None) -> str:
        ratio = peers / taken
        aim = "" if target is None else f" (target {target:g}×{'' if ratio >= target else ', missed'})"
        return f"{taken:.3g} s, {ratio:.{0 if ratio > 20 else 2 if ratio < 1 else 1}f}×{aim}"

    for case in CASES:
        memory = peak_megabytes(case, large)
        yield [
            case.name,
            cell(seconds(partial(case, large)), peer[0], case.large_target),
            cell(seconds(partial(case, small), 9), peer[1], case.small_target),
            f"{memory:.0f} MB (target {case.megabytes}{', missed' * (memory > case.megabytes)})",
        ]
    yield [f"OpenCV {cv2.__version__} `decolor`", cell(peer[0], peer[0]), cell(peer[1], peer[1]), ""]
    if provide.is_ready():
        yield ["GEGL `c2g`", "", cell(gegl_seconds(small), peer[1]), ""]
    floors = (seconds(partial(Image.fromarray(picture).convert, "L")) for picture in (large, small))
    yield ['Pillow `convert("L")`', *map(cell, floors, peer), ""]


def on_a_wallpaper() -> Iterator[list[str]]:
    picture = noisy_wallpaper(*LARGE)
    peer = seconds(partial(cv2.decolor, picture), 3, 15)
    for case in CASES[:5]:
        taken = seconds(partial(case, picture))
        yield [case.name, f"{taken:.3g} s, {peer / taken:.0f}×"]


def by_kind() -> Iterator[list[str]]:
    auto = CASES[0]
    for name, draw in (("a smooth photo", smooth_photo), ("a screenshot", screenshot)):
        picture = draw(*LARGE)
        taken, peer = seconds(partial(auto, picture)), seconds(partial(cv2.decolor, picture), 3, 15)
        yield [name, f"{taken:.3g} s, {peer / taken:.0f}×", f"{peak_megabytes(auto, picture):.0f} MB"]


def depths_and_sizes() -> Iterator[list[str]]:
    large, ten, hundred = noisy_photo(*LARGE), noisy_photo(4000, 2500), noisy_photo(12500, 8000)
    others = large * np.uint16(257), large / np.float32(255), np.ascontiguousarray(large[: AWKWARD[1], : AWKWARD[0]])
    for case in CASES:
        base, *changed = (seconds(partial(case, picture), 3, 2) for picture in (large, *others))
        time_growth = seconds(partial(case, hundred), 5, 25) / seconds(partial(case, ten), 5, 25)
        memory_growth = peak_megabytes(case, hundred) / peak_megabytes(case, ten)
        yield [
            case.name,
            *(f"{taken / base:.1f}×" for taken in changed),
            f"{time_growth:.1f}×",
            f"{memory_growth:.1f}×",
        ]


def video_rates() -> Iterator[list[str]]:
    """On a pan across the photo."""
    wide = noisy_photo(SMALL[0] + 1200, SMALL[1])
    frames = [np.ascontiguousarray(wide[:, left : left + SMALL[0]]) for left in range(0, 1200, 10)]
    for case in CASES[:5]:
        mapping = grisaille.fit(frames[::30], **case.arguments)
        start = time.perf_counter()
        for frame in frames:
            mapping.apply(frame)
        yield [case.name, f"{len(frames) / (time.perf_counter() - start):.0f}"]


def main() -> None:
    tables = {
        "peers": (["", "6000×4000", "1920×1080", "peak memory at 24 MP"], against_opencv),
        "kinds": (["Auto", "6000×4000", "peak memory"], by_kind),
        "wallpaper": (["", "a 6000×4000 wallpaper"], on_a_wallpaper),
        "growth": (
            ["", "16-bit", "float", "5987×3989", "time, 10 to 100 MP", "memory, 10 to 100 MP"],
            depths_and_sizes,
        ),
        "video": (["mapping", "1080p frames a second"], video_rates),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=tables, help="print one table")
    only = parser.parse_args().only
    print(hardware())
    for name, (header, rows) in tables.items():
        if only in (None, name):
            print_table(header, rows())


if __name__ == "__main__":
    main()
