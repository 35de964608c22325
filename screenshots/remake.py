"""Remakes the pictures in this folder: python -m screenshots.remake [results] [gimp] [krita] [steering]"""

from __future__ import annotations

import sys
import tempfile

import numpy as np
from PIL import Image, ImageDraw, ImageFont, ImageOps

import grisaille
from grisaille.catalog.parameters import Settings
from grisaille.cli import main as command
from grisaille.methods.runner import Converter
from grisaille.numerics.arrays import Array
from grisaille.numerics.picture import Picture
from grisaille.quality import comparison
from grisaille.setup import sample
from screenshots import HERE, figures, from_gimp, from_krita, save, steering
from tests import pictures
from tests.editors.machine import Machine
from tests.editors.screen import Screen
from tests.harm import skies
from tests.pdf import poppler


def before_and_after() -> Array:
    photo = np.asarray(ImageOps.fit(Image.open(HERE / "lighthouse.jpg"), (600, 600), centering=(0.5, 0.75)))
    rows: dict[str, Settings] = {"Desaturate": {"strength": 0}, "Grisaille": {"patterns": "needed"}}
    return table([photo, figures.crowded_bars(200), figures.heat_map(dpi=200)], rows)


def patterns() -> Array:
    charts = [figures.crowded_bars(200), figures.crowded_lines(200), figures.heat_map("RdBu", 200)]
    return table(charts, {"Auto": {}, "Patterns": {"patterns": "needed"}})


def table(originals: list[Array], rows: dict[str, Settings]) -> Array:
    """Returns pictures of 600 pixels in height, in color and with each row's settings. Each is converted by itself."""
    page = Image.new("RGB", (340 + sum(one.shape[1] + 24 for one in originals), 624 * (len(rows) + 1) + 24), "#f2f2f2")
    for row, (label, settings) in enumerate({"Color": None, **rows}.items()):
        top, left = 24 + 624 * row, 340
        ImageDraw.Draw(page).text((28, top + 270), label, "black", ImageFont.load_default(54))
        for picture in originals:
            shown = picture if settings is None else grisaille.to_gray(picture, **settings)
            page.paste(Image.fromarray(shown), (left, top))
            left += picture.shape[1] + 24
    return np.asarray(page.resize((page.width * 2 // 3, page.height * 2 // 3), Image.Resampling.LANCZOS))


def paper() -> Array:
    """A PDF's page, as Poppler shows it."""
    with tempfile.TemporaryDirectory() as folder:
        color, plain, ours = (f"{folder}/{name}.pdf" for name in ("color", "plain", "ours"))
        figures.handout().savefig(color)
        command(["convert", color, "-o", plain, "--strength", "0"])
        command(["convert", color, "-o", ours])
        pages = {"A PDF": color, "Ordinary gray": plain, "Grisaille": ours}
        sheet = Image.new("RGB", (1240, 520), "#f2f2f2")
        for column, (label, path) in enumerate(pages.items()):
            ImageDraw.Draw(sheet).text((13 + 409 * column, 8), label, "black", ImageFont.load_default(24))
            sheet.paste(Image.fromarray(poppler.pages(path, 90)[0]), (13 + 409 * column, 44))
    return np.asarray(sheet)


def strip(pictures_by_label: dict[str, Array]) -> Array:
    """Returns pictures of one size side by side, at 100%."""
    height, width = next(iter(pictures_by_label.values())).shape[:2]
    page = Image.new("RGB", ((width + 13) * len(pictures_by_label) + 13, height + 57), "#f2f2f2")
    for column, (label, picture) in enumerate(pictures_by_label.items()):
        ImageDraw.Draw(page).text((13 + (width + 13) * column, 8), label, "black", ImageFont.load_default(24))
        page.paste(Image.fromarray(picture), (13 + (width + 13) * column, 44))
    return np.asarray(page)


def sky() -> Array:
    photo = pictures.as_jpeg(skies.pale_sky(width=400), 70)
    rough, smooth = (grisaille.to_gray(photo, blues=-30, smooth=one) for one in (False, True))
    return strip({"A JPEG": photo, "Blues at -30": rough, "With smoothing": smooth})


def devices() -> Array:
    slide = np.asarray(Image.fromarray(pictures.slide()).resize((560, 315), Image.Resampling.LANCZOS))
    white, bilevel = (grisaille.to_gray(slide, white_paper=True, levels=count) for count in (0, 2))
    return strip({"A slide": slide, "White paper": white, "White paper, 2 levels": bilevel})


def sheet(picture: Array) -> Array:
    return comparison.sheet(list(comparison.tiles(Converter(Picture(picture)), (260, 340))))


def results() -> None:
    save(before_and_after(), "before-after.png")
    save(patterns(), "patterns.png")
    save(paper(), "pdf.png")
    save(sky(), "sky.png")
    save(devices(), "devices.png")
    save(sheet(sample.draw()), "methods-chart.png")
    save(sheet(pictures.photo("coffee.png")), "methods-photo.png")


def main() -> None:
    wanted = sys.argv[1:] or ["results", "gimp", "krita", "steering"]
    if "results" in wanted:
        results()
    editors = [take for name, take in (("gimp", from_gimp.take), ("krita", from_krita.take)) if name in wanted]
    if not editors and "steering" not in wanted:
        return
    machine, screen = Machine(is_inside=True), Screen()
    try:
        machine.install()
        for take in editors:
            take(machine, screen, pictures.photo("astronaut.png"))
        if "steering" in wanted:
            steering.take(machine, screen)
    finally:
        machine.close()
        screen.close()


if __name__ == "__main__":
    main()
