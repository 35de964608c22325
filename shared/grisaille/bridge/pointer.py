"""What the left mouse button does on a preview. A drag's first few pixels decide."""

from __future__ import annotations

from typing import TYPE_CHECKING, Callable

from ..catalog.parameters import Color, Settings
from . import steering
from .steering import Spot
from .viewport import Point

if TYPE_CHECKING:
    from .preview import Preview

_SPLIT_GRIP = 12  # pixels on each side of the line
_UNDECIDED = 5  # pixels


class Pointer:
    """Up and down steers the gray. Sideways, or a click, moves the split.

    A zoomed picture is moved instead, so that looking around never edits. There, steering takes the Shift key.
    """

    def __init__(self, preview: Preview) -> None:
        self._preview = preview
        self.on_steer: Callable[[Settings, object], None] | None = None  # is given the new values, and which drag
        self.on_pick: Callable[[Color], None] | None = None  # for the next press alone
        self._gesture = ""
        self._start = self._last = (0.0, 0.0)
        self._spot: Spot | None = None
        self._settings: Settings = {}

    def press(self, x: float, y: float, with_shift: bool = False) -> None:
        preview, viewport = self._preview, self._preview.viewport
        self._start = self._last = x, y
        self._spot, self._settings, self._gesture = None, preview.recipe.settings, ""
        if self.on_pick is not None:
            pick, self.on_pick = self.on_pick, None
            preview.probe(self._start, lambda spot: pick(spot.color))
            return
        if preview.split is not None and abs(self._across((x, y)) - preview.split) * self._width < _SPLIT_GRIP:
            self._gesture = "split"
        elif self.on_steer and "pins" in self._settings and (viewport.shows_everything or with_shift):
            self._gesture = "undecided"
            preview.probe(self._start, self._take_spot)
        else:
            self._gesture = self._sideways
        self.drag(x, y)

    def drag(self, x: float, y: float) -> None:
        if self._gesture == "undecided":
            across, down = abs(x - self._start[0]), abs(y - self._start[1])
            if max(across, down) < _UNDECIDED:
                return
            self._gesture = "steer" if down > across else self._sideways
        before, self._last = self._last, (x, y)
        if self._gesture == "pan":
            self._preview.pan_by(x - before[0], y - before[1])
        elif self._gesture == "split":
            self._split_at((x, y))
        elif self._gesture == "steer":
            self._steer()

    def release(self) -> None:
        """A steering drag that was quicker than the worker ends when its spot is known."""
        if self._gesture == "undecided" and self._sideways == "split":
            self._split_at(self._start)
        if self._gesture != "steer" or self._spot is not None:
            self._gesture = ""

    @property
    def _sideways(self) -> str:
        return "split" if self._preview.viewport.shows_everything else "pan"

    @property
    def _width(self) -> int:
        return min(self._preview.viewport.size[0], self._preview.viewport.box[0])

    def _across(self, point: Point) -> float:
        return self._preview.viewport.in_frame(point)[0] / self._width

    def _split_at(self, point: Point) -> None:
        if self._preview.frame() is not None:
            self._preview.split = min(max(self._across(point), 0), 1)

    def _take_spot(self, spot: Spot) -> None:
        self._spot = spot
        if self._gesture == "steer":
            self._steer()

    def _steer(self) -> None:
        if self._spot is None or self.on_steer is None:
            return
        if self._spot.is_gray:
            self._preview.hint(steering.GRAY_SPOT)
        else:
            change = steering.LIGHTNESS_PER_PIXEL * (self._start[1] - self._last[1])
            self.on_steer(steering.moved(self._settings, self._spot, change), self._spot)
