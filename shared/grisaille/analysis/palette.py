"""The flat colors of a figure, and how they meet. It can be found in pixels, or be known from a document."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..color import lab
from ..numerics.arrays import Array
from ..numerics.memo import remembered
from ..numerics.segments import chebyshev_distance

WHITE, BLACK = np.full(3, 255, np.float32), np.zeros(3, np.float32)
LUMA = np.array([0.299, 0.587, 0.114], np.float32)  # what JPEG keeps sharp
MOST_INKS = 32
SAME_INK = 14  # levels, with room for JPEG's noise
NEUTRAL_CHROMA = 5.0
TELLING_CHROMA = 25.0
LIKELY = 0.5  # the confidence from which on something is named to the user
MINOR = 0.35  # the confidence of a color that is surely there, but is no series: an overlap, a side shade, a speck


@remembered
def lab_of(colors: Array) -> Array:
    """Lab of (..., 3) levels, in the same shape."""
    return lab.from_pixels(colors.reshape(-1, 3) / 255).T.reshape(colors.shape).astype(np.float64)


@dataclass(frozen=True, eq=False)
class Ink:
    color: Array  # as it looks on the paper
    share: float = 0.0  # of the picture, as a fill
    confidence: float = 1.0  # from 0 to 1, that a reader must tell it from the others
    thinness: float = 0.0  # from 0 for a fill to 1 for lines and letters
    is_shaded: bool = False  # a gradient around this color
    is_paper: bool = False
    opacity: float = 1.0

    @cached_property
    def is_neutral(self) -> bool:
        return bool(np.hypot(*lab_of(self.color)[1:]) < NEUTRAL_CHROMA)

    @property
    def is_movable(self) -> bool:
        return not (self.is_paper or self.is_neutral)

    @property
    def stored_color(self) -> Array:
        """The color in the file, without the paper that shows through it."""
        return np.clip(255 - (255 - self.color) / np.float32(self.opacity), 0, 255)


class Contact(NamedTuple):
    """Strokes of one color on a ground of another. Neither need be an ink."""

    mark: Array
    ground: Array
    confidence: float = 1.0  # that there are enough of them to matter
    text: float = 1.0  # the confidence that they are letters
    least_gap: float = 0.0  # L*; marks that stand out less must not fade at all, and vivid ones gain

    @property
    def differ_in_color(self) -> bool:
        """Whether hue or chroma sets the two apart, as it will not in gray."""
        return bool(np.linalg.norm(np.subtract(*lab_of(np.array(self[:2]))[:, 1:])) >= TELLING_CHROMA)


class Border(NamedTuple):
    """Two fills that touch."""

    first: Array
    second: Array
    confidence: float = 0.0  # that the edge is long enough to matter


@dataclass(frozen=True, eq=False)
class Palette:
    inks: tuple[Ink, ...] = ()
    contacts: tuple[Contact, ...] = ()
    borders: tuple[Border, ...] = ()
    noise: float = 0.0  # from 0 for a clean rendering to 1 for a JPEG
    print_confidence: float = 0.0  # the confidence that black words or axes stand on the paper
    fades: tuple[tuple[Array, Array], ...] = ()  # an ink, and the ground that it fades into from frame to frame
    line_art: float = 0.0  # from 0 to 1, how far its colors are lines on light paper

    @property
    def paper(self) -> Array:
        return next((ink.color for ink in self.inks if ink.is_paper), WHITE)

    @cached_property
    def colors(self) -> Array:
        return np.array([ink.color for ink in self.inks], np.float32).reshape(-1, 3)

    @cached_property
    def series(self) -> list[Ink]:
        """The inks whose gray is open to choice."""
        return [ink for ink in self.inks if ink.is_movable]

    def place_of(self, color: Array) -> int | None:
        """The index of the ink of this color."""
        distances = chebyshev_distance(self.colors, color)
        return int(distances.argmin()) if distances.min(initial=np.inf) <= SAME_INK else None
