"""Darkens the blue and the pale lines on light paper, before any series is told from another.

Yellow, cyan and bright green lines all but vanish in gray, and the usual chart blue is as light as the usual red. The
change depends on the color alone, so it is the same in a copy whose inks are found a little off, or not at all.
"""

from __future__ import annotations

import numpy as np

from ....analysis.palette import Palette, lab_of
from ....color import lab, srgb
from ....numerics.arrays import Array
from ....numerics.fast_math import smoothstep

# In encoded gray, for an ink at full strength.
PALE, PALE_LOSS = 0.62, 0.62  # an ink loses this share of what it is lighter
BLUE_LOSS = 0.13
TINT = 0.15, 0.55  # of an ink; with less, a color is a pale ground, or what JPEG has bled onto the paper
DARK = 0.24, 0.38  # a darker blue would pass for black
BLUE = 0.08, 0.3  # of the blue channel, beyond what makes a purple or a cyan


def change(colors: Array) -> Array:
    """Returns the change of the encoded gray of (n, 3) levels.

    Each color is taken for an ink thinned with white, and changes by its part of that ink. So edges get no outline.
    """
    density = 1 - np.asarray(colors, np.float32).reshape(-1, 3) / 255
    coverage = density.max(axis=1, initial=0)
    ink = 1 - density / np.maximum(coverage, 1e-6)[:, None]
    gray, (red, green, blue) = srgb.ordinary_gray(ink), ink.T
    is_blue = smoothstep(blue - np.maximum(1.5 * red, 0.9 * green), *BLUE) * smoothstep(gray, *DARK)
    loss = np.maximum(PALE_LOSS * np.maximum(gray - PALE, 0), BLUE_LOSS * is_blue)
    return -coverage * smoothstep(coverage, *TINT) * loss


def ink_lightness(palette: Palette) -> Array:
    """Returns the L* of the palette's inks after the change.

    A fill under darker marks would lose by it, and so would a line on a dark ground.
    """
    own = lab_of(palette.colors)[:, 0]
    shares = palette.line_art * np.array([ink.is_movable for ink in palette.inks], float)
    for contact in palette.contacts if palette.line_art else ():
        mark, ground = map(palette.place_of, contact[:2])
        is_mark_lighter = lab_of(contact.mark)[0] >= lab_of(contact.ground)[0]
        if is_mark_lighter and mark is not None and contact.ground.max() < 255 * PALE:
            shares[mark] *= 1 - contact.confidence
        if not is_mark_lighter and ground is not None:  # lines that cross are no ground
            shares[ground] *= 1 - contact.confidence * (1 - palette.inks[ground].thinness ** 4)
    darker = lab.lightness_of_gray(srgb.ordinary_gray(palette.colors / 255) + change(palette.colors))
    return own + shares * (darker - own)
