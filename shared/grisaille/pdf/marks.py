"""The patterns that are drawn on a page's objects, and their operators. Sizes are in points on the page."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import pikepdf

from ..catalog.patterns import PATTERNS
from ..finishing.dashing import DASH_GRAY, PALING
from ..finishing.hatching import WEIGHT
from ..finishing.markers import RIM, RIM_GRAY
from ..numerics.arrays import Array
from . import content
from .geometry import Box, Matrix, inverse, scale_of, size_of, times
from .objects import PaintedPath

Edit = tuple[int, int, bytes]
_OUTLINE, _OUTLINED_INK = 0.9, 0.4  # points; of its ink, so that dashes show where several fills overlap
_ARC = 0.5523  # how far a quarter circle's control points lie out
# What stays solid of a marker, as polygons from -1 to 1 with y upwards.
_SOLID_PARTS = {
    "inside": (),
    "left": ((0, -1, 1, -1, 1, 1, 0, 1),),
    "right": ((0, -1, -1, -1, -1, 1, 0, 1),),
    "top": ((-1, 0, -1, -1, 1, -1, 1, 0),),
    "bottom": ((-1, 0, -1, 1, 1, 1, 1, 0),),
    "quarters": ((0, 0, 1, 0, 1, 1, 0, 1), (0, 0, -1, 0, -1, -1, 0, -1)),
    "ring": ((-0.33, 0, -0.23, 0.23, 0, 0.33, 0.23, 0.23, 0.33, 0, 0.23, -0.23, 0, -0.33, -0.23, -0.23),),
    "band": ((-1, -0.22, 1, -0.22, 1, 0.22, -1, 0.22),),
    "pillar": ((-0.22, -1, -0.22, 1, 0.22, 1, 0.22, -1),),
    "slash": ((-1.3, -1, 0.7, 1, 1.3, 1, -0.7, -1),),
    "backslash": ((-1.3, 1, 0.7, -1, 1.3, -1, -0.7, 1),),
}


@dataclass(frozen=True)
class Hatch:
    pattern: str
    spacing: float
    gray: float  # of its lines, encoded
    spared: Sequence[Box] = ()  # the labels on it

    def edits(self, path: PaintedPath, name: bytes) -> list[Edit]:
        """`name` is that of its tiling pattern."""
        clips = b"".join(_outside(box, inverse(path.matrix)) for box in self.spared)
        paint = (b"/Pattern CS %s SCN" if path.item.kind == "stroke" else b"/Pattern cs %s scn") % name
        return [_after(path, b"q %s%s %s %s Q" % (clips, paint, path.segments, path.at.operator))]

    def tiling(self, pdf: pikepdf.Pdf, matrix: Matrix) -> Any:
        """Returns the tiling pattern, for a stream that starts with this matrix."""
        pattern = PATTERNS[self.pattern]
        side = round(pattern.cell * self.spacing, 2)
        drawn = [_numbers(self.gray), b"g"]  # fills alone: some viewers give a cell the page's alpha for strokes
        for across, up in product((-side, 0, side), repeat=2):
            for x0, y0, x1, y1 in pattern.strokes:
                start, end = (complex(across + side * x, up + side * (1 - y)) for x, y in ((x0, y0), (x1, y1)))
                aside = (end - start) / abs(end - start) * 0.5j * WEIGHT * self.spacing
                corners = start - aside, end - aside, end + aside, start + aside
                drawn += [_polygon([part for one in corners for part in (one.real, one.imag)]), b"f"]
        drawn += [_disc(side * x, side * (1 - y), side * radius) for x, y, radius in pattern.dots]
        return pdf.make_stream(
            b" ".join(drawn), PatternType=1, PaintType=1, TilingType=1, BBox=[0, 0, side, side], XStep=side, YStep=side,
            Resources=pikepdf.Dictionary(), Matrix=[round(one, 6) for one in inverse(matrix)],
        )  # fmt: skip


@dataclass(frozen=True)
class Dashes:
    pattern: str
    unit: float
    paper: float  # encoded

    def edits(self, path: PaintedPath, value: tuple[float, ...]) -> list[Edit]:
        """`value` is the line's gray or color. A pale line stays in the gaps."""
        pale = [one + PALING * (self.paper - one) for one in value]
        strongest = DASH_GRAY / 255 if self.paper > 0.5 else 1.0
        strong = value if len(value) > 1 else [(min if self.paper > 0.5 else max)(value[0], strongest)]
        lengths = _numbers(*(self.unit / scale_of(path.matrix) * one for one in PATTERNS[self.pattern].dashes))
        color = b"G" if len(value) == 1 else b"RG"
        under = b"q %s %s %s %s" % (_numbers(*pale), color, path.segments, path.at.operator)
        over = b" %s %s 0 J [%s] 0 d" % (_numbers(*strong), color, lengths)
        return [(path.start, path.start, under + over), _after(path, b"Q")]


@dataclass(frozen=True)
class OpenMarker:
    pattern: str
    paper: float

    def edits(self, path: PaintedPath, value: tuple[float, ...]) -> list[Edit]:
        points = content.outline(path.segments)
        box = min(points[::2]), min(points[1::2]), max(points[::2]), max(points[1::2])
        width, height = size_of(box)
        ink = _numbers(*value) if len(value) > 1 else _numbers(RIM_GRAY / 255 if self.paper > 0.5 else 1)
        ink += b" g" if len(value) == 1 else b" rg"
        x, y, inner = box[0] + width / 2, box[1] + height / 2, 1 - 2 * RIM
        right, up = (1 if one >= 0 else -1 for one in (path.matrix[0], path.matrix[3]))
        smaller = _numbers(inner, 0, 0, inner, x * (1 - inner), y * (1 - inner))
        drawn = b"q %s %s f q %s cm %s g %s f Q" % (ink, path.segments, smaller, _numbers(self.paper), path.segments)
        if parts := b" ".join(map(_polygon, _SOLID_PARTS[PATTERNS[self.pattern].marker])):
            frame = _numbers(right * width / 2, 0, 0, up * height / 2, x, y)
            drawn += b" %s W n %s cm %s f" % (path.segments, frame, parts)
        return [_after(path, drawn + b" Q")]


class Contour(NamedTuple):
    segments: bytes
    matrix: Matrix
    dashes: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Outlines:
    """Makes a fill pale, and draws these contours after it."""

    box: Box  # around all that it changes
    paper: float
    contours: Sequence[Contour] = ()

    def edits(self, path: PaintedPath, value: tuple[float, ...], opaque: bytes) -> list[Edit]:
        """`opaque` is the name of a graphics state that takes transparency away."""
        pale = _numbers(*(self.paper + _OUTLINED_INK * (one - self.paper) for one in value))
        drawn = [b"%s gs 0 J 0 j %s G" % (opaque, _numbers(1 - self.paper))] if self.contours else []
        for segments, matrix, dashes in self.contours:
            unit, place = _OUTLINE / scale_of(matrix), _numbers(*times(matrix, inverse(path.matrix)), digits=7)
            lengths = _numbers(*(unit * one for one in dashes))
            drawn.append(b"q %s cm %s w [%s] 0 d %s S Q" % (place, _numbers(unit), lengths, segments))
        first = b"q %s %s" % (pale, b"g" if len(value) == 1 else b"rg")
        return [(path.start, path.start, first), _after(path, b" ".join([*drawn, b"Q"]))]


@dataclass(frozen=True, eq=False)
class Stencil:
    """Where an image gets hatches: each with a mask of the image's shape."""

    hatches: Sequence[tuple[Hatch, Array]]


@dataclass(frozen=True, eq=False)
class Overprint:
    """The patterns of a chart that is an image, as paint with its opacity."""

    levels: Array
    opacities: Array


Mark = Hatch | Dashes | OpenMarker | Outlines | Stencil | Overprint


def _after(path: PaintedPath, operators: bytes) -> Edit:
    return path.at.end, path.at.end, operators


def _numbers(*values: float, digits: int = 4) -> bytes:
    return b" ".join((b"%.*f" % (digits, one)).rstrip(b"0").rstrip(b".") for one in values)


def polyline(points: Sequence[float]) -> bytes:
    first, *others = (_numbers(*point) for point in zip(points[::2], points[1::2], strict=True))
    return b"%s m %s l" % (first, b" l ".join(others))


def _polygon(points: Sequence[float]) -> bytes:
    return polyline(points) + b" h"


def _disc(x: float, y: float, radius: float) -> bytes:
    arcs = [
        _numbers(*(part for one in (1 + _ARC * 1j, _ARC + 1j, 1j) for part in ((one * turn).real, (one * turn).imag)))
        for turn in (1, 1j, -1, -1j)
    ]
    return b"q %s cm 1 0 m %s c f Q" % (_numbers(radius, 0, 0, radius, x, y), b" c ".join(arcs))


def _outside(box: Box, to_own: Matrix) -> bytes:
    """Returns the operators that clip a box of the page away."""
    a, b, c, d, e, f = to_own
    rings = []
    for margin in (0, 3000):
        left, bottom, right, top = box[0] - margin, box[1] - margin, box[2] + margin, box[3] + margin
        corners = (left, bottom), (right, bottom), (right, top), (left, top)
        rings.append(_polygon([part for x, y in corners for part in (a * x + c * y + e, b * x + d * y + f)]))
    return b"%s %s W* n " % (rings[0], rings[1])
