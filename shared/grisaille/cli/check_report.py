"""What `grisaille check` found, in words and for JSON."""

from __future__ import annotations

import colorsys
from typing import Any

from ..catalog.parameters import Color, hex_color
from ..quality.lost_contrast import AmbiguousScale, UnreadableText
from ..quality.lost_edges import Merge

Finding = Merge | AmbiguousScale | UnreadableText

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


def sentence(finding: Finding) -> str:
    first, second = map(named, _colors(finding))
    if isinstance(finding, Merge):
        return f"{first} and {second} merge: their grays are {finding.gray_step:.1f} L* apart"
    if isinstance(finding, UnreadableText):
        return f"{first} text on {second} is unreadable: its contrast is {finding.contrast:.1f} to 1"
    cause = "its two halves get the same grays" if finding.is_diverging else "different values get the same gray"
    return f"the color scale from {first} to {second} is ambiguous: {cause}"


def described(finding: Finding) -> dict[str, Any]:
    both = {"colors": list(map(hex_color, _colors(finding))), "names": list(map(_name, _colors(finding)))}
    if isinstance(finding, Merge):
        return {
            **both,
            "color_difference": round(finding.color_step, 1),
            "gray_difference": round(finding.gray_step, 1),
        }
    if isinstance(finding, UnreadableText):
        return {**both, "contrast": round(finding.contrast, 2)}
    return {**both, "diverging": finding.is_diverging}


def named(color: Color) -> str:
    return f"{_name(color)} ({hex_color(color)})"


def _colors(finding: Finding) -> tuple[Color, Color]:
    if isinstance(finding, Merge):
        return finding.first, finding.second
    return (finding.text, finding.ground) if isinstance(finding, UnreadableText) else (finding.lowest, finding.highest)


def _name(color: Color) -> str:
    turn, tone, _ = colorsys.rgb_to_hls(*color)
    if max(color) - min(color) < 0.08:
        return "black" if tone < 0.12 else "white" if tone > 0.92 else "gray"
    hue = next(name for end, name in _HUES.items() if 360 * turn < end)
    if hue in ("red", "orange") and tone < 0.45 and (hue == "orange" or max(color) - min(color) < 0.35):
        return "brown"
    return f"dark {hue}" if tone < 0.22 else f"light {hue}" if tone > 0.75 else hue
