"""Krita's part of the editors' benchmark."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from statistics import median
from typing import Any

import numpy as np

from benchmarks.common import print_table
from benchmarks.dialogs import (
    COLUMNS,
    DOCUMENT_COLUMNS,
    document_row,
    drag_seconds,
    has_ended,
    rows,
    seconds_until,
    slider_seconds,
    zoom_and_pan_seconds,
)
from grisaille import catalog
from grisaille.color import srgb
from grisaille.numerics.arrays import Array, from_unit
from tests import pictures
from tests.editors import remote
from tests.editors.machine import Machine, wait_until
from tests.editors.screen import Screen

KRITA_SLIDERS = {
    "auto": "strength", "apparent": "adapting_luminance", "color2gray": "alpha", "decolorize": "effect",
    "contrast": "iterations", "adaptive": "weight_a",
}  # fmt: skip


def by_method(krita: Any, photo: Array) -> Iterator[list[str]]:
    screen, dialog = krita.screen, "grisaille_dialog"
    remote.open_in_krita(krita, photo)
    copying = median(krita.seconds_to_read_and_write("Picture") for _ in range(3))

    def visit(method: catalog.Method) -> tuple[float, float, float]:
        screen.look_when_still(seconds=2)
        first = seconds_until(partial(krita.trigger, f"grisaille_{method.id}"), partial(krita.has_preview, dialog))
        left, top, _, bottom = krita.screen_box(dialog, KRITA_SLIDERS[method.id])
        screen.wait_for(f"^{method.title}")
        # A click beside the handle moves it by a page.
        slider = (left + 2, left + krita.slider_width(dialog, KRITA_SLIDERS[method.id]) - 3, (top + bottom) // 2)
        following = slider_seconds(screen, krita.screen_box(dialog, "picture"), slider)
        # Krita is asked only at the end, since answering would take one of the worker's cores.
        worker = krita.machine.workers()[0]
        ok = seconds_until(partial(krita.press, dialog, "Ok"), lambda: has_ended(worker) and not krita.is_open(dialog))
        krita.trigger("edit_undo")
        wait_until(lambda: len(krita.names()) == 2)
        return first, following, ok

    return rows(photo, visit, copying)


def by_document(krita: Any, photo: Array) -> Iterator[list[str]]:
    """Auto on the whole picture."""
    screen, dialog = krita.screen, "grisaille_dialog"
    height, width = photo.shape[:2]
    bgra = pictures.with_alpha(photo[..., ::-1], 255)
    for name, depth, layers in (("8-bit", "U8", 1), ("16-bit, linear", "U16", 1), ("ten layers", "U8", 10)):
        krita.close_document()
        wait_until(krita.is_without_views)
        krita.new_document(width, height, ("RGBA", depth, ""), is_shown=True)
        stored = bgra if depth == "U8" else from_unit(srgb.decode(np.arange(256) / 255), np.uint16)[bgra]
        for number in range(layers):  # each begins lower down, and is translucent
            top = number * height // layers
            krita.add_8_bit_layer(f"Layer {number}", stored[: height - top].tobytes(), (0, top, width, height - top))
            krita.call_node(f"Layer {number}", "setOpacity", 128 if number else 255)
        runs: list[tuple[float, ...]] = []
        for _ in range(3):
            krita.forget("auto")
            screen.look_when_still(seconds=2)
            first = seconds_until(partial(krita.trigger, "grisaille_auto"), partial(krita.has_preview, dialog))
            screen.wait_for("^Grisaille: Auto")
            preview = krita.screen_box(dialog, "picture")
            screen.look_when_still(preview)
            runs.append((first, drag_seconds(screen, preview), *zoom_and_pan_seconds(screen, preview)))
            krita.press(dialog, "Cancel")
        yield document_row(name, runs)


def docker_in(krita: Any) -> Iterator[list[str]]:
    docker = "grisaille_docker"
    krita.show_docker(True, alone=True)
    wait_until(lambda: krita.is_open("convert") and krita.has_preview(docker))
    box, delays, pauses = krita.screen_box(docker, "picture"), [], []
    for color in ("#000000", "#ffffff") * 3:
        before = krita.screen.look_when_still(box, 2)
        remote.paint_in_krita(krita, color)
        krita.longest_pause()
        delays.append(seconds_until(lambda: None, lambda: not np.array_equal(krita.screen.look(box), before)))
        pauses.append(krita.longest_pause())
    yield [f"{median(delays):.2f} s", f"{1000 * median(pauses):.0f} ms"]


def measure(machine: Machine, screen: Screen, photo: Array) -> None:
    krita = remote.start_krita(machine, screen)
    print_table([f"Krita {krita.version()}", *COLUMNS], by_method(krita, photo))
    print_table(["docker follows a stroke", "longest pause of Krita meanwhile"], docker_in(krita))
    krita.show_docker(False)
    print_table([f"Krita {krita.version()}, Auto", *DOCUMENT_COLUMNS], by_document(krita, photo))
    krita.close()
