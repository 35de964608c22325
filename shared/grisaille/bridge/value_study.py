"""A painter's check of values: a steady gray, a study in a few values, and a squint."""

from __future__ import annotations

from dataclasses import dataclass

from .. import catalog
from ..catalog.parameters import Color
from .frames import Frame
from .protocol import Display
from .recipe import Recipe

COUNTS = (2, 3, 5, 9)
SQUINT = catalog.Entry("squint", "Squint", "Blur the details, so that only the large shapes remain")
CONVERT = catalog.Entry("convert", "Convert", "Choose a filter, and apply it to the picture")
_METHOD = catalog.method("apparent")  # a color's gray depends on nothing else in the painting


@dataclass(frozen=True)
class ValueStudy:
    count: int = 0  # of values; 0 is all
    squints: bool = False

    def recipe(self) -> Recipe:
        study = {catalog.LEVELS.name: self.count, catalog.DITHER.name: False}
        return Recipe(_METHOD, {**_METHOD.value_check_defaults(), **study})

    def display(self, brush: Color | None) -> Display:
        return Display(self.squints, swatch=brush or ())


def lightness_at(frame: Frame, x: int, y: int) -> float | None:
    """Returns the L* of a gray frame's pixel, if it has one there."""
    if not (0 <= x < frame.width and 0 <= y < frame.height):
        return None
    gray = frame.rgb[3 * (y * frame.width + x) + 1] / 255
    light = gray / 12.92 if gray <= 0.04045 else ((gray + 0.055) / 1.055) ** 2.4
    return float(116 * light ** (1 / 3) - 16 if light > 216 / 24389 else light * 24389 / 27)


def gray_of(lightness: float) -> int:
    """Returns the 8-bit gray of an L*."""
    light = ((lightness + 16) / 116) ** 3 if lightness > 8 else lightness * 27 / 24389
    return round(255 * float(12.92 * light if light <= 0.0031308 else 1.055 * light ** (1 / 2.4) - 0.055))


def label(name: str, lightness: float | None) -> str:
    """Painters count values from 0 for black to 10 for white."""
    return "" if lightness is None else f"{name} {max(0.0, lightness) / 10:.1f}"
