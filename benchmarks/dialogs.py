"""Timing a dialog from outside, by what the screen shows."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import mean, median

import numpy as np

import grisaille
from grisaille import catalog
from grisaille.numerics.arrays import Array
from tests.editors.machine import wait_until
from tests.editors.screen import Screen

Box = tuple[int, int, int, int]
Visit = Callable[[catalog.Method], tuple[float, float, float]]  # seconds for the first preview, the slider and OK
COLUMNS = ["first preview", "slider", "OK", "OK may take"]
DOCUMENT_COLUMNS = ["first preview", "hue drag", "zoom", "pan"]


def seconds_until(act: Callable[[], object], has_happened: Callable[[], object]) -> float:
    start = time.perf_counter()
    act()
    wait_until(has_happened, pause=0.004)
    return time.perf_counter() - start


def has_ended(process: int) -> bool:
    """Whether it is gone, or only waits for its parent to notice, which a busy editor may do seconds later."""
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(") ")[2].startswith("Z")
    except OSError:
        return True


def middle_of(box: Box) -> Box:
    x, y = (box[0] + box[2]) // 2, (box[1] + box[3]) // 2
    return x - 100, y, x + 100, y + 100


def is_a_gray_photo(pixels: Array) -> bool:
    return bool(np.ptp(pixels, axis=2).max() == 0 and len(np.unique(pixels)) > 100 and np.median(pixels) > 0)


def slider_seconds(screen: Screen, preview: Box, slider: tuple[int, int, int]) -> float:
    """The mean of a jump to the left and one to the right, each from a preview that has settled."""
    left, right, y = slider
    times = []
    for x in (left, right):
        before = screen.look_when_still(middle_of(preview), 2)
        click = partial(screen.do, "mousemove", x, y, "mousedown", 1, "mouseup", 1)
        times.append(seconds_until(click, lambda: not np.array_equal(screen.look(middle_of(preview)), before)))
    return mean(times)


def zoom_and_pan_seconds(screen: Screen, preview: Box) -> tuple[float, float]:
    """The slowest of four turns of the wheel from the fitted view, and of two drags after that."""
    x, y, _, _ = box = middle_of(preview)

    def seconds(*words: object) -> float:
        before = screen.look_when_still(box, 0.7)
        return seconds_until(partial(screen.do, *words), lambda: not np.array_equal(screen.look(box), before))

    screen.do("mousemove", x, y - 40)
    zoom = max(seconds("click", "--delay", 0, 4) for _ in range(4))
    screen.do("mousedown", 1)
    pan = max(seconds("mousemove", x + step, y - 40) for step in (60, 120))
    screen.do("mouseup", 1)
    return zoom, pan


def drag_seconds(screen: Screen, preview: Box) -> float:
    """The median of six steps of a drag up and down on the rocket, whose orange no layer pales."""
    width = min(preview[2] - preview[0], 1.5 * (preview[3] - preview[1]))
    x, y = round((preview[0] + preview[2]) / 2 + 0.315 * width), round((preview[1] + preview[3]) / 2 - 0.28 * width)
    box, times = (x - 60, y - 60, x + 60, y + 60), []
    screen.do("mousemove", x, y, "mousedown", 1, "sleep", 0.3, "mousemove", x, y - 10)
    for step in (-40, -80, -40, 20, 60, 20):
        before = screen.look_when_still(box, 0.15)
        move = partial(screen.do, "mousemove", x, y + step)
        times.append(seconds_until(move, lambda: not np.array_equal(screen.look(box), before)))
    screen.do("mouseup", 1)
    return median(times)


def rows(photo: Array, visit: Visit, copying: float) -> Iterator[list[str]]:
    """The methods take turns, so that none has the editor's first, slow runs to itself."""
    measured: dict[str, list[tuple[float, ...]]] = {method.id: [] for method in catalog.METHODS}
    for method in catalog.METHODS * 3:
        alone = seconds_until(partial(grisaille.to_gray, photo, method.id), lambda: True)
        measured[method.id].append((*visit(method), copying + alone + 0.5))
    for name, runs in measured.items():
        first, slider, ok, allowed = map(median, zip(*runs, strict=True))
        yield [name, f"{first:.2f} s", f"{1000 * slider:.0f} ms", f"{ok:.2f} s", f"{allowed:.2f} s"]


def document_row(name: str, runs: list[tuple[float, ...]]) -> list[str]:
    first, *others = map(median, zip(*runs, strict=True))
    return [name, f"{first:.2f} s", *(f"{1000 * seconds:.0f} ms" for seconds in others)]
