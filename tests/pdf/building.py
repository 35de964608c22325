"""Small PDFs, written by hand."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pikepdf
from pikepdf import Dictionary, Name
from skimage.color import lab2rgb

from tests.harm.grays import lab

SIDE = 600  # points, and pixels at 72 dpi
HELVETICA = {"Font": {"/F": {"/Type": Name.Font, "/Subtype": Name.Type1, "/BaseFont": Name.Helvetica}}}


class Result(NamedTuple):
    before: list
    after: list
    said: str
    path: Path

    def lightness(self, places, page=0):
        return np.array([lightness(self.after[page], *place) for place in places])


def lightness(page, x, y):
    return float(lab(page[SIDE - 1 - y, x][None])[0, 0])


def least_gap(values):
    return np.diff(np.sort(values)).min()


def equally_light(count=4, level=60, turn=0.4):
    angles = turn + 2 * np.pi * np.arange(count) / count
    colors = lab2rgb(np.column_stack([np.full(count, level), 30 * np.cos(angles), 30 * np.sin(angles)]))
    return ["{:.3f} {:.3f} {:.3f}".format(*color) for color in colors]


def bars(colors, left=50, bottom=50):
    """A chart's content, and the middle of each bar."""
    content = f"0 G {left - 10} {bottom + 150} m {left - 10} {bottom} l {left + 40 * len(colors)} {bottom} l S "
    content += " ".join(f"{color} rg {left + 40 * n} {bottom} 30 {100 + 5 * n} re f" for n, color in enumerate(colors))
    return content + " ", [(left + 40 * n + 15, bottom + 50) for n in range(len(colors))]


def add_page(pdf, content, **resources):
    page = pdf.add_blank_page(page_size=(SIDE, SIDE))
    page.Contents = pdf.make_stream(content.encode("latin-1"))
    page.Resources = Dictionary(**resources)
    return page


def document(*contents, **resources):
    pdf = pikepdf.new()
    for content in contents:
        add_page(pdf, content, **resources)
    return pdf


def form(pdf, content, **traits):
    return pikepdf.Stream(pdf, content.encode(), **{"Subtype": Name.Form, "BBox": [0, 0, SIDE, SIDE], **traits})


def image(pdf, data, size, space, bits=8, **traits):
    traits.update(Subtype=Name.Image, Width=size[0], Height=size[1], ColorSpace=space, BitsPerComponent=bits)
    return pikepdf.Stream(pdf, bytes(data), **traits)


def blend(start, end):
    return Dictionary(FunctionType=2, Domain=[0, 1], N=1, C0=start, C1=end)


def keyed_bars(colors, ink="0 g", bottom=50, key="500 {y} 10 10 re f"):
    """A chart's content with a legend, the middle of each bar, and that of each key."""
    content, places = bars(colors, 430 - 40 * len(colors), bottom)
    rows = [bottom + 40 * number for number in range(len(colors))]
    for color, y in zip(colors, rows, strict=True):
        content += f"{color} rg {key.format(y=y, top=y + 10)} BT {ink} /F 10 Tf 520 {y} Td (Kind of {y}) Tj ET "
    return content, places, [(505, y + 5) for y in rows]
