"""Predictors of the Helmholtz-Kohlrausch effect: a vivid color looks lighter than a gray of its luminance.

Equation numbers are those of Smith et al. 2008.
"""

from __future__ import annotations

import numpy as np

from ..numerics.arrays import Array
from ..numerics.fast_math import TINY, FourierSeries, length
from . import srgb

# Equation 10: q(θ).
_HUE_EFFECT = FourierSeries(
    cosines=[-0.01585, -0.03017, -0.04556, -0.02667, -0.00295], sines=[0, 0.14592, 0.05084, -0.01900, -0.00764]
)
HUE_WEIGHTS = {"vac": -0.1340, "vcc": -0.8660}

_WHITE_X, _, _WHITE_Z = srgb.WHITE.tolist()
_WHITE_SUM = _WHITE_X + 15 + 3 * _WHITE_Z
_WHITE_U, _WHITE_V = 4 * _WHITE_X / _WHITE_SUM, 9 / _WHITE_SUM


def fairchild(lab: Array) -> Array:
    """Returns Fairchild's apparent lightness of Lab planes, in L* (equation 1)."""
    lightness, a, b = lab
    chroma = length(a, b)
    # |sin((H - 90°) / 2)| · C, with sin H = b / C
    hue_term = np.sqrt(np.abs(0.5 * chroma * (chroma - b)))
    return lightness + (2.5 - 0.025 * lightness) * (0.116 * hue_term + 0.085 * chroma)


def nayatani(relative_xyz: Array, lightness: Array, hue_weight: float, adapting_luminance: float) -> Array:
    """Returns Nayatani's apparent lightness, in L*. Equations 2 (VAC) and 3 (VCC) differ only in the weight of q(θ)."""
    adaptation = adapting_luminance**0.4495
    k_br = 0.2717 * (6.469 + 6.362 * adaptation) / (6.469 + adaptation)  # equation 7
    u, v = _chromaticity_from_white(relative_xyz)
    radius = length(u, v)
    radius += TINY
    factor = _HUE_EFFECT(u / radius, v / radius)
    factor *= 13 * hue_weight  # the saturation s_uv of equation 8 is 13 times the radius
    factor += 13 * 0.0872 * k_br
    factor *= radius
    factor += 1
    factor *= lightness
    return factor


def _chromaticity_from_white(relative_xyz: Array) -> tuple[Array, Array]:
    """u' - u'_c and v' - v'_c, written so that a neutral, black included, gives exactly 0."""
    x, y, z = relative_xyz
    x_excess = x - y
    excess = _WHITE_X * x_excess + (3 * _WHITE_Z) * (z - y)
    total = _WHITE_SUM * y + excess
    total += 1e-12
    return ((4 * _WHITE_X) * x_excess - _WHITE_U * excess) / total, -_WHITE_V * excess / total
