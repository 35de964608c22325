"""Which part of a picture a preview shows, and how large."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Tuple

Size = Tuple[int, int]  # width and height
Point = Tuple[float, float]

LARGEST_ZOOM = 16.0
_STEPS_PER_DOUBLING = 2


@dataclass(frozen=True)
class Viewport:
    picture: Size
    box: Size
    zoom: float | None = None  # None fits the picture to the box
    center: Point = (0.5, 0.5)  # as shares of the picture's width and height

    @property
    def fitting_scale(self) -> float:
        return min(self.box[0] / self.picture[0], self.box[1] / self.picture[1])

    @property
    def scale(self) -> float:
        return self.zoom or self.fitting_scale

    @property
    def region(self) -> tuple[int, int, int, int]:
        """The left, top, width and height of the picture's pixels that are in view."""
        (left, width), (top, height) = map(self._span, (0, 1))
        return left, top, width, height

    @property
    def size(self) -> Size:
        """Of the region once it is scaled. Enlarged pixels are whole, so the last may reach past the box."""
        width, height = (max(1, round(length * self.scale)) for length in self.region[2:])
        return width, height

    @property
    def shows_everything(self) -> bool:
        return self.region[2:] == self.picture

    def in_frame(self, point: Point) -> Point:
        """A point of the box, counted from the corner of the frame that is centered in it."""
        x, y = (point[axis] - max(0, self.box[axis] - self.size[axis]) / 2 for axis in (0, 1))
        return x, y

    def in_picture(self, point: Point) -> Point:
        x, y = self.in_frame(point)
        return self.region[0] + x / self.scale, self.region[1] + y / self.scale

    def zoomed_to(self, zoom: float | None, at: Point | None = None) -> Viewport:
        """What lies under the point of the box stays there."""
        if zoom is None:
            return Viewport(self.picture, self.box)
        at = at or (self.box[0] / 2, self.box[1] / 2)
        held = self.in_picture(at)
        x, y = ((held[axis] + (self.box[axis] / 2 - at[axis]) / zoom) / self.picture[axis] for axis in (0, 1))
        return replace(self, zoom=zoom, center=(x, y)).panned_by(0, 0)

    def zoomed_by(self, steps: int, at: Point | None = None) -> Viewport:
        """The steps meet 100%, and end at the whole picture."""
        notch = round(_STEPS_PER_DOUBLING * math.log2(self.scale), 6)
        zoom = 2 ** (((math.floor(notch) if steps > 0 else math.ceil(notch)) + steps) / _STEPS_PER_DOUBLING)
        if zoom <= self.fitting_scale < 1:
            return self.zoomed_to(None)
        return self.zoomed_to(min(max(zoom, min(self.fitting_scale, 1)), max(LARGEST_ZOOM, self.fitting_scale)), at)

    def panned_by(self, *shift: float) -> Viewport:
        """The picture moves by so many pixels of the box, and stops at its edges."""
        center = []
        for axis in (0, 1):
            extent = self.picture[axis] * self.scale
            margin = min(0.5, self.box[axis] / extent / 2)
            center.append(min(max(self.center[axis] - shift[axis] / extent, margin), 1 - margin))
        return replace(self, center=(center[0], center[1]))

    def _span(self, axis: int) -> tuple[int, int]:
        whole = self.picture[axis]
        length = min(whole, max(1, math.ceil(self.box[axis] / self.scale - 1e-6)))
        return min(max(round(self.center[axis] * whole - length / 2), 0), whole - length), length
