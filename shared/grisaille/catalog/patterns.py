"""The patterns that a series can get. Each has a form for fills, one for lines and one for markers."""

from __future__ import annotations

from typing import NamedTuple

OFF = "off"


class Pattern(NamedTuple):
    """The hatch repeats on a square cell, in which x runs right and y down from 0 to 1."""

    label: str
    cell: float  # in spacings of a plain hatch
    strokes: tuple[tuple[float, float, float, float], ...]  # each from one point to another
    dots: tuple[tuple[float, float, float], ...]  # each a center and a radius
    dashes: tuple[float, ...]  # on and off in turn, in widths of the line
    marker: str  # the part of a marker that is left open


_RISING, _FALLING, _ACROSS, _DOWN = (0, 1, 1, 0), (0, 0, 1, 1), (0, 0.5, 1, 0.5), (0.5, 0, 0.5, 1)

# The most distinct come first.
PATTERNS = {
    "rising": Pattern("Rising lines, dashed", 1.4, (_RISING,), (), (3.6, 2.2), "inside"),
    "dots": Pattern("Dots, dotted", 1.4, (), ((0.25, 0.25, 0.17), (0.75, 0.75, 0.17)), (1.1, 1.5), "left"),
    "falling": Pattern("Falling lines, dash and dot", 1.4, (_FALLING,), (), (4.6, 1.6, 1.2, 1.6), "top"),
    "grid": Pattern("Grid, long dashes", 1.3, (_ACROSS, _DOWN), (), (8, 2.2), "quarters"),
    "horizontal": Pattern("Level lines, dash and two dots", 1, (_ACROSS,), (), (3.6, 1.3, 1, 1.3, 1, 1.3), "right"),
    "crosshatch": Pattern("Crosshatch, pairs of dots", 1.8, (_RISING, _FALLING), (), (1.1, 1.3, 1.1, 4.2), "bottom"),
    "vertical": Pattern("Upright lines, far dots", 1, (_DOWN,), (), (1.3, 3.9), "ring"),
    "spots": Pattern("Spots, far dashes", 1.7, (), ((0.5, 0.5, 0.33),), (3.4, 5), "band"),
    "zigzag": Pattern(
        "Zigzag, three dots", 1.5, ((0, 0.7, 0.5, 0.3), (0.5, 0.3, 1, 0.7)), (), (1, 1.2, 1, 1.2, 1, 4), "pillar"
    ),
    "ticks": Pattern(
        "Short strokes, pairs of dashes",
        2,
        ((0.05, 0.25, 0.45, 0.25), (0.55, 0.75, 0.95, 0.75)),
        (),
        (2.6, 1, 2.6, 4),
        "slash",
    ),
    "crosses": Pattern(
        "Crosses, short dashes", 1.8, ((0.2, 0.5, 0.8, 0.5), (0.5, 0.2, 0.5, 0.8)), (), (2.2, 1), "backslash"
    ),
}
CHOICES = {OFF: "No pattern", **{name: pattern.label for name, pattern in PATTERNS.items()}}
MENU = {"": "Automatic", **CHOICES}  # of each series in a dialog
