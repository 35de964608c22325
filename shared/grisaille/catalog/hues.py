"""The eight hue sliders, and which colors each of them reaches."""

from __future__ import annotations

import colorsys

from .parameters import Color, Number

# Where on the color wheel each has its full effect, in degrees. Blue's range is wide enough for any clear sky.
RANGES = {
    "reds": (-10, 8), "oranges": (30, 32), "yellows": (55, 62), "greens": (100, 135),
    "cyans": (175, 180), "blues": (205, 240), "purples": (272, 278), "magentas": (305, 320),
}  # fmt: skip
HALF_CHROMA = 0.09  # at which a color gets half of the change; noise around a gray has far less
_SWATCHES = ("#e03030", "#f08820", "#f0d820", "#38b038", "#28c8d0", "#3070e0", "#9040d8", "#e038c0")
_SCALE = "From black to white is 100 (L*). Pale colors move less than vivid ones."

SLIDERS = tuple(
    Number(name, name.title(), f"Lighten or darken the {name}. {_SCALE}", 0, -50, 50, 1, colors=(swatch,))
    for name, swatch in zip(RANGES, _SWATCHES)
)


def shares(degrees: float) -> dict[str, float]:
    """How much of each slider this hue gets. They add up to 1."""
    names = list(RANGES)
    for name, following in zip(names, [*names[1:], names[0]]):
        start, end = RANGES[name]
        past, gap = (degrees - start) % 360 - (end - start), (RANGES[following][0] - end) % 360
        if past <= gap:
            along = max(0.0, past / gap)
            eased = along * along * (3 - 2 * along)
            return {name: 1 - eased, following: eased}
    raise ValueError(f"{degrees} is no hue")


def shares_of(color: Color) -> dict[str, float]:
    """The same for a color, which gets less the nearer it is to gray."""
    chroma = max(color) - min(color)
    clearness = chroma**2 / (chroma**2 + HALF_CHROMA**2)
    return {name: clearness * share for name, share in shares(360 * colorsys.rgb_to_hsv(*color)[0]).items()}
