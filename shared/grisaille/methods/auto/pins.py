"""Pins: each gives one color an exact gray, and takes similar colors along."""

from __future__ import annotations

import numpy as np

from ...catalog.parameters import Pin, hex_color
from ...color import lab, srgb
from ...core.mapping import GrayFunction
from ...numerics.arrays import Array
from ...numerics.segments import channel_range

REACH = 24.0  # ΔE at which a color goes half as far as its pin
LIGHTNESS_WEIGHT = 0.45  # so that the shades of a pinned color follow it, and keep their order
HALF_CHROMA = 0.05  # toward gray, the change fades
STEEPEST = 300  # L* that a photo's color may be moved, for each unit between its channels


def pinned(base: GrayFunction, pins: tuple[Pin, ...]) -> GrayFunction:
    """Returns `base`, changed so that each pin's color gets the pin's gray.

    What `base` leaves to be done is spread by Shepard's interpolation, which cannot overshoot.
    """
    if not pins:
        return base
    colors = np.array([color for color, _ in pins], np.float32)
    places, clearness = _places(colors).T, _clearness(colors)
    missing = np.array([gray for _, gray in pins], np.float32) - lab.lightness_of_gray(base(colors))

    def gray(pixels: Array) -> Array:
        place, clear = _places(pixels), _clearness(srgb.encoded_planes(pixels).T)
        change, weights = np.zeros_like(clear), np.full_like(clear, REACH**-4)
        for pin_place, pin_clearness, needed in zip(places, clearness, missing, strict=True):
            weight = 1 / np.square(np.square(place - pin_place[:, None]).sum(axis=0) + 0.01)
            change += weight * needed * np.minimum(clear / pin_clearness, 1)
            weights += weight
        return lab.gray_of_lightness(lab.lightness_of_gray(base(pixels)) + change / weights)

    return gray


def require_clear(base: GrayFunction, pins: tuple[Pin, ...]) -> None:
    """Raises ValueError if a pin moves a nearly gray color too far.

    In a photo, noise tosses a pale color to and from gray, which cannot move. A far pin would speckle it.
    """
    for color, gray in pins:
        own = float(lab.lightness_of_gray(base(np.array([color], np.float32)))[0])
        reach = STEEPEST * (max(color) - min(color))
        if abs(gray - own) > reach:
            raise ValueError(
                f"the pin {hex_color(color)}={gray:g} would speckle this photo, since that color is nearly gray: keep "
                f"it between {max(0, own - reach):.0f} and {min(100, own + reach):.0f}, or select the area in an editor"
            )


def _places(pixels: Array) -> Array:
    return lab.from_pixels(pixels) * np.array([[LIGHTNESS_WEIGHT], [1], [1]], np.float32)


def _clearness(colors: Array) -> Array:
    squares = np.square(channel_range(colors))
    return squares / (squares + HALF_CHROMA**2)
