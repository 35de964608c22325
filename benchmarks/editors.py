"""How quickly the dialogs answer in the real editors, on a 24-megapixel layer.

Each figure is the median of three visits to the dialog. OK is pressed right after the slider has moved,
so the full-size result is not there yet.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import mean, median
from typing import Any

import numpy as np

import grisaille
from benchmarks.common import hardware, noisy_photo, print_table
from benchmarks.speed import LARGE
from grisaille import catalog
from grisaille.numerics.arrays import Array
from tests.editors import remote
from tests.editors.machine import Machine, wait_until
from tests.editors.screen import Screen

Box = tuple[int, int, int, int]
Visit = Callable[[catalog.Method], tuple[float, float, float]]  # seconds for the first preview, the slider and OK
# How far below the preview's top GIMP's dialog has a slider that shows in the picture.
GIMP_SLIDERS = {"auto": 52, "apparent": 92, "color2gray": 112, "decolorize": 52, "contrast": 84, "adaptive": 92}
KRITA_SLIDERS = {
    "auto": "strength", "apparent": "adapting_luminance", "color2gray": "alpha", "decolorize": "effect",
    "contrast": "iterations", "adaptive": "weight_a",
}  # fmt: skip


def seconds_until(act: Callable[[], object], has_happened: Callable[[], object]) -> float:
    start = time.perf_counter()
    act()
    wait_until(has_happened, pause=0.004)
    return time.perf_counter() - start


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


def rows(photo: Array, visit: Visit, copying: float) -> Iterator[list[str]]:
    """The methods take turns, so that none has the editor's first, slow runs to itself."""
    measured: dict[str, list[tuple[float, ...]]] = {method.id: [] for method in catalog.METHODS}
    for method in catalog.METHODS * 3:
        alone = seconds_until(partial(grisaille.to_gray, photo, method.id), lambda: True)
        measured[method.id].append((*visit(method), copying + alone + 0.5))
    for name, runs in measured.items():
        first, slider, ok, allowed = map(median, zip(*runs, strict=True))
        yield [name, f"{first:.2f} s", f"{1000 * slider:.0f} ms", f"{ok:.2f} s", f"{allowed:.2f} s"]


def in_gimp(gimp: Any, photo: Array) -> Iterator[list[str]]:
    screen = gimp.screen
    _, layer = remote.open_in_gimp(gimp, photo)
    copying = median(gimp.seconds_to_read_and_write(layer) for _ in range(3))

    def visit(method: catalog.Method) -> tuple[float, float, float]:
        title = f"^{method.label}$"
        preview = remote.gimps_preview_box(remote.search_in_gimp(gimp, method.use_when[:40], title))
        screen.do("key", "Escape")
        screen.wait_until_gone(title)
        remote.type_into_gimps_search(gimp, method.use_when[:40])
        first = seconds_until(
            partial(screen.do, "key", "Return"), lambda: is_a_gray_photo(screen.look(middle_of(preview)))
        )
        _, _, right, bottom = screen.wait_for(title)
        slider = slider_seconds(
            screen, preview, (preview[2] + 60, preview[2] + 180, preview[1] + GIMP_SLIDERS[method.id])
        )
        worker = Path(f"/proc/{gimp.machine.workers()[0]}")
        # By mouse, since GTK holds a button down for a quarter of a second after its key.
        ok = seconds_until(partial(screen.click, right - 66, bottom - 42), lambda: not worker.exists())
        screen.look_when_still()
        screen.wait_for("GIMP$")
        screen.do("key", "ctrl+z")
        screen.look_when_still()
        return first, slider, ok

    return rows(photo, visit, copying)


def in_krita(krita: Any, photo: Array) -> Iterator[list[str]]:
    screen, dialog = krita.screen, "grisaille_dialog"
    remote.open_in_krita(krita, photo)
    copying = median(krita.seconds_to_read_and_write("Picture") for _ in range(3))

    def visit(method: catalog.Method) -> tuple[float, float, float]:
        wait_until(lambda: krita.active_name() == "Picture")
        screen.look_when_still(seconds=2)
        first = seconds_until(partial(krita.trigger, f"grisaille_{method.id}"), partial(krita.has_preview, dialog))
        left, top, _, bottom = krita.screen_box(dialog, KRITA_SLIDERS[method.id])
        screen.wait_for(f"^{method.label}")
        # A click beside the handle moves it by a page.
        slider = (left + 2, left + krita.slider_width(dialog, KRITA_SLIDERS[method.id]) - 3, (top + bottom) // 2)
        following = slider_seconds(screen, krita.screen_box(dialog, "picture"), slider)
        # Krita is asked only at the end, since answering would take one of the worker's cores.
        worker = Path(f"/proc/{krita.machine.workers()[0]}")
        ok = seconds_until(partial(krita.press, dialog, "Ok"), lambda: not (worker.exists() or krita.is_open(dialog)))
        krita.trigger("edit_undo")
        wait_until(lambda: len(krita.names()) == 2)
        return first, following, ok

    return rows(photo, visit, copying)


def docker_in(krita: Any) -> Iterator[list[str]]:
    docker = "grisaille_docker"
    krita.show_docker(True, alone=True)
    wait_until(lambda: krita.is_open("apply") and krita.has_preview(docker))
    box, delays, pauses = krita.screen_box(docker, "picture"), [], []
    for color in ("#000000", "#ffffff") * 3:
        before = krita.screen.look_when_still(box, 2)
        remote.paint_in_krita(krita, color)
        krita.longest_pause()
        delays.append(seconds_until(lambda: None, lambda: not np.array_equal(krita.screen.look(box), before)))
        pauses.append(krita.longest_pause())
    yield [f"{median(delays):.2f} s", f"{1000 * median(pauses):.0f} ms"]


def main() -> None:
    print(hardware())
    photo, machine, screen = noisy_photo(*LARGE), Machine(is_inside=True), Screen()
    columns = ["first preview", "slider", "OK", "OK may take"]
    try:
        machine.install()
        gimp = remote.start_gimp(machine, screen)
        print_table([f"GIMP {gimp.version_and_numpy()[0]}", *columns], in_gimp(gimp, photo))
        gimp.close()
        krita = remote.start_krita(machine, screen)
        print_table([f"Krita {krita.version()}", *columns], in_krita(krita, photo))
        print_table(["docker follows a stroke", "longest pause of Krita meanwhile"], docker_in(krita))
    finally:
        machine.close()
        screen.close()


if __name__ == "__main__":
    main()
