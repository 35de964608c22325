"""Turns a drag on the preview into settings: hue sliders on a photo, a pin on a figure."""

from __future__ import annotations

from typing import Any, NamedTuple, TypeVar

from ..catalog import hues
from ..catalog.parameters import Color, Pin, Settings

LIGHTNESS_PER_PIXEL = 0.25
GRAY_SPOT = "That spot has too little color to be told from the rest. Select it afterwards, and use Levels or Curves."
HINT = "Or drag up or down on a color in the preview; when zoomed in, hold Shift."
_Value = TypeVar("_Value")
_FAINTEST = 0.4  # of a slider's effect; with less, a drag would move a face far more than its pale backdrop


class Series(NamedTuple):
    """One of a figure's colors, and the L* that it gets."""

    color: Color
    gray: float


class Spot(NamedTuple):
    color: Color
    gray: float
    is_series: bool

    @property
    def is_gray(self) -> bool:
        return not self.is_series and sum(hues.shares_of(self.color).values()) < _FAINTEST


def moved(settings: Settings, spot: Spot, change: float) -> Settings:
    """The values that make the spot so much lighter than it is with these settings."""
    if spot.is_series:
        return {"pins": with_pin(settings["pins"], spot.color, round(min(max(spot.gray + change, 0), 100)))}
    shares = hues.shares_of(spot.color)
    scale = change / max(0.25, sum(share**2 for share in shares.values()))
    sliders = {slider.name: slider for slider in hues.SLIDERS}
    return {
        name: round(min(max(settings[name] + scale * share, sliders[name].minimum), sliders[name].maximum), 1)
        for name, share in shares.items()
    }


def with_pin(pins: tuple[tuple[Color, _Value], ...], color: Color, value: _Value | None) -> tuple[Any, ...]:
    """Returns the colors' grays or patterns, with this one's changed. Without a value, the color is let go."""
    others = tuple(pin for pin in pins if not _is_same(pin[0], color))
    return others if value is None else (*others, (color, value))


def rows(series: list[Series], pins: tuple[Pin, ...]) -> list[tuple[Series, bool]]:
    """What a dialog lists, each with whether it is pinned. Other pins come last."""
    listed = []
    for color, gray in series:
        pinned = next((value for own, value in pins if _is_same(own, color)), None)
        listed.append((Series(color, gray if pinned is None else pinned), pinned is not None))
    return listed + [(Series(*pin), True) for pin in pins if not any(_is_same(pin[0], one.color) for one in series)]


def pattern_rows(series: list[Color], chosen: tuple[tuple[Color, str], ...]) -> list[tuple[Color, str]]:
    """Returns what a dialog lists, each with its chosen pattern or nothing. Other choices come last."""
    listed = [(color, next((name for own, name in chosen if _is_same(own, color)), "")) for color in series]
    return listed + [one for one in chosen if not any(_is_same(one[0], color) for color in series)]


def _is_same(first: Color, second: Color) -> bool:
    """A thin line's color is read a little differently each time that the picture changes."""
    return max(abs(a - b) for a, b in zip(first, second)) < 8 / 255
