"""The screenshots of steering a landscape in GIMP, and a chart in Krita."""

from __future__ import annotations

import numpy as np
from PIL import Image

from screenshots import HERE, figures, save
from tests.editors.machine import Machine, wait_until
from tests.editors.remote import gimps_preview_box, open_in_gimp, open_in_krita, search_in_gimp, start_gimp, start_krita
from tests.editors.screen import Screen


def take(machine: Machine, screen: Screen) -> None:
    gimp = start_gimp(machine, screen)
    open_in_gimp(gimp, np.array(Image.open(HERE / "lighthouse.jpg")))
    box = search_in_gimp(gimp, "keeps colors apart", "^Grisaille: Auto$")
    screen.look_when_still()
    screen.do("key", "alt+w")
    screen.look_when_still()
    left, top, right, bottom = gimps_preview_box(box)
    screen.drag((left + right) / 2 - 120, top + 0.75 * (bottom - top), 0, 50)
    screen.look_when_still()
    screen.drag((left + right) / 2, top + 0.92 * (bottom - top), 0, -50)
    save(screen.look_when_still(box), "steer-landscape.png")
    gimp.close()

    krita, dialog = start_krita(machine, screen), "grisaille_dialog"
    open_in_krita(krita, figures.labelled_chart(200))
    krita.trigger("grisaille_auto")
    wait_until(lambda: krita.is_settled(dialog))
    krita.widget(dialog, "more", "click")
    krita.widget(dialog, "gray_f8766d", "setValue", 85)
    screen.look_when_still(seconds=2)
    save(screen.look(krita.screen_box(dialog)), "steer-chart.png")
    krita.close()
