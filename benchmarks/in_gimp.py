"""GIMP's part of the editors' benchmark."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from statistics import median
from typing import Any

from benchmarks.common import print_table
from benchmarks.dialogs import (
    COLUMNS,
    DOCUMENT_COLUMNS,
    document_row,
    drag_seconds,
    has_ended,
    is_a_gray_photo,
    middle_of,
    rows,
    seconds_until,
    slider_seconds,
    zoom_and_pan_seconds,
)
from grisaille import catalog
from grisaille.numerics.arrays import Array
from tests.editors import gimp_documents, remote
from tests.editors.machine import Machine
from tests.editors.screen import Screen

# How far below the preview's top GIMP's dialog has a slider that shows in the picture.
GIMP_SLIDERS = {"auto": 52, "apparent": 92, "color2gray": 124, "decolorize": 52, "contrast": 84, "adaptive": 92}


def by_method(gimp: Any, photo: Array, layer: int) -> Iterator[list[str]]:
    screen = gimp.screen
    copying = median(gimp.seconds_to_read_and_write(layer) for _ in range(3))

    def visit(method: catalog.Method) -> tuple[float, float, float]:
        title = f"^{method.title}$"
        preview = remote.gimps_preview_box(remote.search_in_gimp(gimp, method.use_when[:40], title))
        screen.do("key", "Escape")
        screen.wait_until_gone(title)
        remote.type_into_gimps_search(gimp, method.use_when[:40])
        first = seconds_until(
            partial(screen.do, "key", "Return"), lambda: is_a_gray_photo(screen.look(middle_of(preview)))
        )
        _, _, right, bottom = screen.wait_for(title)
        slider = slider_seconds(
            screen, preview, (preview[2] + 60, preview[2] + 230, preview[1] + GIMP_SLIDERS[method.id])
        )
        worker = gimp.machine.workers()[0]
        # By mouse, since GTK holds a button down for a quarter of a second after its key.
        ok = seconds_until(partial(screen.click, right - 66, bottom - 42), partial(has_ended, worker))
        screen.look_when_still()
        screen.wait_for("GIMP$")
        screen.do("key", "ctrl+z")
        screen.look_when_still()
        return first, slider, ok

    return rows(photo, visit, copying)


def by_document(gimp: Any, name: str) -> list[str]:
    """Auto's dialog on the image that GIMP shows."""
    screen, title, words = gimp.screen, "^Grisaille: Auto$", catalog.method("auto").use_when[:40]
    preview = remote.gimps_preview_box(remote.search_in_gimp(gimp, words, title))
    runs: list[tuple[float, ...]] = []
    for _ in range(3):
        screen.do("key", "Escape")
        screen.wait_until_gone(title)
        remote.type_into_gimps_search(gimp, words)
        first = seconds_until(
            partial(screen.do, "key", "Return"), lambda: is_a_gray_photo(screen.look(middle_of(preview)))
        )
        screen.wait_for(title)
        screen.look_when_still(preview)
        runs.append((first, drag_seconds(screen, preview), *zoom_and_pan_seconds(screen, preview)))
    screen.do("key", "Escape")
    screen.wait_until_gone(title)
    return document_row(name, runs)


def documents(gimp: Any, photo: Array) -> Iterator[list[str]]:
    for name, make in (
        ("8-bit", lambda: gimp_documents.one_layer(gimp, photo)),
        ("16-bit", lambda: gimp_documents.one_layer(gimp, photo, "U16_NON_LINEAR")),
        ("ten layers", lambda: gimp_documents.ten_layers(gimp, photo)),
    ):
        display = remote.show_in_gimp(gimp, make())
        gimp.screen.look_when_still(seconds=3)
        yield by_document(gimp, name)
        gimp.hide(display)


def measure(machine: Machine, screen: Screen, photo: Array) -> None:
    gimp = remote.start_gimp(machine, screen)
    name = f"GIMP {gimp.version_and_numpy()[0]}"
    print_table([f"{name}, Auto", *DOCUMENT_COLUMNS], documents(gimp, photo))
    _, layer = remote.open_in_gimp(gimp, photo)
    print_table([name, *COLUMNS], by_method(gimp, photo, layer))
    gimp.close()
