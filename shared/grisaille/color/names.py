"""Everyday names for colors, for messages."""

from __future__ import annotations

import colorsys

from ..catalog.parameters import Color, hex_color

_HUES = {
    15: "red",
    45: "orange",
    70: "yellow",
    165: "green",
    195: "cyan",
    255: "blue",
    290: "purple",
    340: "pink",
    361: "red",
}


def named(color: Color) -> str:
    """Returns words such as "dark blue (#14192b)"."""
    return f"{name_of(color)} ({hex_color(color)})"


def name_of(color: Color) -> str:
    """Returns words such as "dark blue"."""
    turn, tone, _ = colorsys.rgb_to_hls(*color)
    if max(color) - min(color) < 0.08:
        return "black" if tone < 0.12 else "white" if tone > 0.92 else "gray"
    hue = next(name for end, name in _HUES.items() if 360 * turn < end)
    if hue in ("red", "orange") and tone < 0.45 and (hue == "orange" or max(color) - min(color) < 0.35):
        return "brown"
    if hue == "yellow" and tone < 0.4:
        return "olive"
    hue = "purple" if hue == "pink" and tone < 0.6 and 360 * turn < (325 if tone < 0.45 else 305) else hue
    return f"dark {hue}" if tone < 0.22 else f"light {hue}" if tone > 0.75 else hue
