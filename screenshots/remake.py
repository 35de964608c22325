"""Remakes every picture in this folder, the editors' ones from the real editors: python -m screenshots.remake"""

from __future__ import annotations

import time
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

import grisaille
from grisaille import sample
from grisaille.methods import Converter
from grisaille.numerics.arrays import Array
from grisaille.picture import Picture
from grisaille.quality import comparison
from tests import pictures
from tests.editors.machine import Machine, wait_until
from tests.editors.remote import open_in_gimp, open_in_krita, search_in_gimp, start_gimp, start_krita
from tests.editors.screen import Screen

HERE = Path(__file__).parent


def save(pixels: Array, name: str) -> None:
    Image.fromarray(pixels).save(HERE / name, optimize=True)
    print(name)


def side_by_side(picture: Array) -> Array:
    height, width = picture.shape[:2]
    panels = {
        "Color": picture,
        "Desaturate": grisaille.to_gray(picture, strength=0),
        "Grisaille": grisaille.to_gray(picture),
    }
    page = Image.new("RGB", (3 * width + 80, height + 84), "#f2f2f2")
    for place, (label, pixels) in enumerate(panels.items()):
        left = 20 + place * (width + 20)
        page.paste(Image.fromarray(pixels), (left, 20))
        ImageDraw.Draw(page).text((left, height + 32), label, "black", ImageFont.load_default(34))
    return np.asarray(page)


def sheet(picture: Array) -> Array:
    return comparison.sheet(list(comparison.tiles(Converter(Picture(picture)), (260, 340))))


def from_gimp(machine: Machine, screen: Screen, photo: Array) -> None:
    gimp = start_gimp(machine, screen)
    open_in_gimp(gimp, sample.draw())
    box = search_in_gimp(gimp, "keeps colors apart", "^Auto$")
    screen.look_when_still()
    screen.click(box[0] + 0.39 * (box[2] - box[0]), box[1] + 200)
    save(screen.look_when_still(), "gimp-dialog.png")
    screen.do("key", "Escape")
    gimp.close()

    gimp = start_gimp(machine, screen, is_dark=False)
    open_in_gimp(gimp, photo)
    for words, title, name in (
        ("Apparent Grayscale", "^Apparent Grayscale$", "gimp-dialog-light.png"),
        ("Compare Gray Filters", "^Compare Gray Filters$", "gimp-compare.png"),
        ("Convert a Folder", "^Convert a Folder to Gray$", "gimp-batch.png"),
    ):
        search_in_gimp(gimp, words, title)
        screen.look_when_still(seconds=2)
        save(screen.look_when_still(screen.wait_for(title)), name)
        screen.do("key", "Escape")
        screen.wait_until_gone(title)
    gimp.close()


def from_krita(machine: Machine, screen: Screen, photo: Array) -> None:
    krita = start_krita(machine, screen)
    open_in_krita(krita, sample.draw())
    krita.show_docker(True, alone=True)
    wait_until(lambda: krita.preview("grisaille_docker"))
    time.sleep(4)  # until Krita's own note on the zoom has faded
    save(screen.look_when_still(), "krita-docker.png")
    krita.show_docker(False)
    krita.trigger("grisaille_color2gray")
    krita.widget("grisaille_dialog", "alpha", "set_value", 3)
    krita.widget("grisaille_dialog", "lost", "click")
    save(screen.look_when_still(seconds=2), "krita-dialog.png")
    krita.close()

    krita = start_krita(machine, screen, is_dark=False)
    open_in_krita(krita, photo)
    for action, place, name in (
        ("grisaille_apparent", "grisaille_dialog", "krita-dialog-light.png"),
        ("grisaille_compare", "grisaille_comparison", "krita-compare.png"),
    ):
        krita.trigger(action)
        screen.look_when_still(seconds=3)
        save(screen.look(krita.screen_box(place)), name)
        krita.widget(place, None, "reject")
    krita.close()


def main() -> None:
    photo = pictures.photo("astronaut.png")
    save(side_by_side(sample.draw()), "before-after.png")
    save(sheet(sample.draw()), "methods-chart.png")
    save(sheet(pictures.photo("coffee.png")), "methods-photo.png")
    machine, screen = Machine(is_inside=True), Screen()
    try:
        machine.install()
        from_gimp(machine, screen, photo)
        from_krita(machine, screen, photo)
    finally:
        machine.close()
        screen.close()


if __name__ == "__main__":
    main()
