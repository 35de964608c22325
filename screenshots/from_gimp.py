"""The screenshots of GIMP."""

from __future__ import annotations

from grisaille.numerics.arrays import Array
from grisaille.setup import sample
from screenshots import save
from tests.editors import gimp_documents
from tests.editors.machine import Machine
from tests.editors.remote import open_in_gimp, search_in_gimp, show_in_gimp, start_gimp
from tests.editors.screen import Screen


def take(machine: Machine, screen: Screen, photo: Array) -> None:
    gimp = start_gimp(machine, screen)
    open_in_gimp(gimp, sample.draw())
    box = search_in_gimp(gimp, "keeps colors apart", "^Grisaille: Auto$")
    screen.look_when_still()
    screen.click(box[0] + 438, box[1] + 200)
    save(screen.look_when_still(), "gimp-dialog.png")
    screen.do("key", "Escape")
    screen.wait_until_gone("^Grisaille: Auto$")

    document = gimp_documents.with_everything(gimp)
    gimp.select_layers(document.image, [document.shade, document.photo, document.text, document.shapes])
    show_in_gimp(gimp, document.image)
    search_in_gimp(gimp, "keeps colors apart", "^Grisaille: Auto$")
    screen.look_when_still()
    screen.do("getactivewindow", "windowsize", 1, 640, "windowmove", 0, 50)  # as narrow as it goes, off the layers
    box = screen.wait_for("^Grisaille: Auto$")
    screen.click(box[0] + 300, box[1] + 200)
    save(screen.look_when_still(), "gimp-whole-picture.png")
    gimp.close()

    gimp = start_gimp(machine, screen, is_dark=False)
    open_in_gimp(gimp, photo)
    for words, title, name in (
        ("Apparent Grayscale", "^Grisaille: Apparent Grayscale$", "gimp-dialog-light.png"),
        ("Compare Gray Filters", "^Compare Gray Filters$", "gimp-compare.png"),
        ("Convert a Folder", "^Convert a Folder to Gray$", "gimp-batch.png"),
    ):
        search_in_gimp(gimp, words, title)
        screen.look_when_still(seconds=2)
        save(screen.look_when_still(screen.wait_for(title)), name)
        screen.do("key", "Escape")
        screen.wait_until_gone(title)
    gimp.close()
