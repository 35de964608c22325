"""Decides which kind of mark each of a picture's series can hold: a hatch, dashes or open markers."""

from __future__ import annotations

from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from ..catalog.patterns import OFF
from ..numerics.arrays import Array
from . import dashing, hatching, markers
from .key_forms import Key
from .legend import OWN, Legend
from .overlay import Overlay
from .shapes import Shapes

SIGNS = 3  # kinds of key, from which on the author is taken to have given each series its own
MOST = 0.6  # of the series that need a mark must hold one: where fewer do, the figure is too crowded for any


def has_own_signs(dashed: int, keys: int, kinds: int) -> bool:
    """Whether the author has told the series apart by dashes or kinds of marker, which ours would imitate or spoil."""
    return dashed > max(1, keys / 3) or kinds >= SIGNS


class Marks(NamedTuple):
    """The numbers of the series that get each kind."""

    hatched: list[int]
    dashed: list[int]
    opened: list[int]


class Figure:
    def __init__(self, shapes: Shapes, keys: dict[int, Key]) -> None:
        self._shapes, self.keys, self._series = shapes, keys, dict(enumerate(shapes.legend.series, 1))
        self._scales = range(len(self._series) + 1, shapes.count + 1)
        self._wanted = [number for number, one in self._series.items() if one.pattern != OFF]

    def marks(self) -> Marks:
        """Returns the kinds that each series can take. Its key tells whether it is a line."""
        marks = Marks(list(self._scales), [], [])
        for number in self._wanted:
            key, dots = self._key(number), self._markers.get(number)
            if dots and dots.size >= markers.SMALLEST:
                marks.opened.append(number)
            elif not dots and not (key and key.is_line):
                marks.hatched.append(number)
            if (key.is_line if key else self._series[number].ink.thinness > 0.2) and self._lines.width_of(number):
                marks.dashed.append(number)
        return marks

    def sparing_marks(self, own_dashes: int, is_in_set: bool) -> Marks:
        """Returns the marks that will show clearly in the legend and in the data. `own_dashes` counts dashed keys.

        Without a legend there is nothing to match, but in a set of pictures another may have one.
        """
        shapes, marks = self._shapes, self.marks()
        is_coded = has_own_signs(own_dashes, len(self.keys), len(set(self._signs.values())))
        textured = [one for one in self._scales if self._areas.hold(one, hatching.LEAST_OF_SCALE)]
        if is_coded or not (self.keys or (is_in_set and not shapes.is_field)):
            return Marks(textured, [], [])
        listed = [number for number in self._wanted if self._key(number) or not self.keys]
        dashed = [one for one in marks.dashed if one in listed and self._lines.hold(one, self._key(one))]
        clear = Marks(
            [one for one in marks.hatched if one in listed and self._areas.hold(one)],
            dashed,
            [one for one in marks.opened if one in {*listed} - {*dashed} and self._markers[one].hold(self._key(one))],
        )
        counted = {one for one in listed if one in self.keys or not self.keys}  # without the tints
        is_most = len(counted.intersection(chain(*clear))) > MOST * len(counted)
        return clear._replace(hatched=clear.hatched + textured) if is_most else Marks(textured, [], [])

    def draw(self, marks: Marks, gray: Array, overlay: Overlay) -> None:
        """Paints the marks on the overlay. `gray` is in 8 bits, on white."""
        shapes = self._shapes
        grounds = gray[::7, ::7][shapes.owner[::7, ::7] == 0]
        paper = float(np.median(grounds)) if len(grounds) else 255.0
        if marks.hatched:
            step = hatching.spacing(shapes, self.keys.values())
            hatching.draw(shapes, self._areas, marks.hatched, step, gray, overlay)
        if widths := {number: self._lines.width_of(number) for number in marks.dashed}:
            dashing.draw(shapes, self._lines, widths, gray, paper, overlay)
        for number in marks.opened:
            markers.draw(shapes, self._markers[number], gray, paper, overlay)

    def legend_with(self, marks: Marks) -> Legend:
        """Returns the legend as these marks draw it."""
        names = {number: f"{OWN} {sign}" if sign else OFF for number, sign in self._signs.items()}
        if 2 * len(self.keys) >= sum(one.ink.is_movable for one in self._series.values()):  # the rest is no data
            names |= {number: f"unlisted {number}" for number in self._series.keys() - self.keys}
        plain = self._series.keys() - chain(*marks)
        return self._shapes.legend.with_patterns({self._series[number]: names.get(number, OFF) for number in plain})

    def _key(self, number: int) -> Key | None:
        """Returns the series' key, or that of the series whose tint it is, and whose pattern it has."""
        same = (key for other, key in self.keys.items() if self._series[other].pattern == self._series[number].pattern)
        return self.keys.get(number) or next(same, None)

    @cached_property
    def _signs(self) -> dict[int, int]:
        """Numbers the keys' forms from 0."""
        keys = list(self.keys.values())
        return {
            number: next(n for n, one in enumerate(keys) if key.looks_like(one)) for number, key in self.keys.items()
        }

    @cached_property
    def _markers(self) -> dict[int, markers.Markers]:
        found = (markers.Markers.of(self._shapes, number, self._key(number)) for number in self._wanted)
        return {one.number: one for one in found if one}

    @cached_property
    def _lines(self) -> dashing.Lines:
        return dashing.Lines(self._shapes)

    @cached_property
    def _areas(self) -> hatching.Areas:
        return hatching.Areas(self._shapes, self.keys)
