"""The screenshots of Krita."""

from __future__ import annotations

import time

from grisaille.numerics.arrays import Array
from grisaille.setup import sample
from screenshots import save
from tests.editors import test_krita_documents as documents
from tests.editors.machine import Machine, wait_until
from tests.editors.remote import open_in_krita, start_krita
from tests.editors.screen import Screen


def take(machine: Machine, screen: Screen, photo: Array) -> None:
    krita = start_krita(machine, screen)
    open_in_krita(krita, photo)
    krita.show_docker(True, alone=True)
    wait_until(lambda: krita.preview("grisaille_docker"))
    krita.set_colors("#e06030", "#ffffff")
    krita.widget("grisaille_docker", "values_5", "click")
    left, top, right, bottom = krita.screen_box("grisaille_docker", "picture")
    screen.do("mousemove", (left + right) // 2, (top + bottom) // 2 - 40)
    time.sleep(4)  # until Krita's own note on the zoom has faded
    save(screen.look_when_still(), "krita-docker.png")
    krita.show_docker(False)
    krita.close_document()
    wait_until(krita.is_without_views)
    open_in_krita(krita, sample.draw())
    krita.trigger("grisaille_color2gray")
    krita.widget("grisaille_dialog", "alpha", "set_value", 3)
    krita.widget("grisaille_dialog", "lost", "click")
    save(screen.look_when_still(seconds=2), "krita-dialog.png")
    krita.close_document()
    wait_until(krita.is_without_views)
    documents.build_shapes(krita)
    krita.add_node("Words", "vectorlayer", documents.TEXT)
    krita.call_node("Blue", "setBlendingMode", "multiply")
    documents.select_layers(krita, "Paper", "Shapes", "Orange", "Words")
    krita.trigger("grisaille_auto")
    krita.widget("grisaille_dialog", "scope", "set_value", "layers")
    krita.widget("grisaille_dialog", "split", "click")
    screen.look_when_still(seconds=2)
    save(screen.look(krita.screen_box("grisaille_dialog")), "krita-layers.png")
    krita.close()

    krita = start_krita(machine, screen, is_dark=False)
    open_in_krita(krita, photo)
    krita.trigger("grisaille_apparent")
    screen.look_when_still(seconds=3)
    save(screen.look(krita.screen_box("grisaille_dialog")), "krita-dialog-light.png")
    krita.close()
