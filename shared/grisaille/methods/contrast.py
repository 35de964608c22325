"""Lu, Xu and Jia 2012: Contrast Preserving Decolorization."""

from __future__ import annotations

import math

import numpy as np

from ..catalog.parameters import Color, Settings, hex_color
from ..color import lab, srgb
from ..core.mapping import Mapping
from ..numerics.arrays import Array
from ..numerics.picture import Picture
from ..numerics.sampling import Pairs, neighbors
from .interface import Algorithm, Learning

WORKING_PIXELS = 400 * 400
ORDER_THRESHOLD = 0.05
INITIAL_WEIGHTS = np.array([0.33, 0.33, 0.33, 0, 0, 0, 0, 0, 0])


def sample(picture: Picture, settings: Settings) -> Pairs:
    """Samples pairs of neighbors as they would be at the working size.

    Nothing is averaged, so a thin line keeps its color.
    """
    return Pairs.of(picture, neighbors(picture, max(1, round(math.sqrt(picture.size / WORKING_PIXELS)))))


def fit(pairs: Pairs, settings: Settings) -> Mapping:
    """Returns the polynomial mapping that best keeps the pairs' contrast (algorithm 1)."""
    first, second = srgb.encoded_planes(pairs.first), srgb.encoded_planes(pairs.second)
    differ = (first != second).any(axis=0)
    is_gray = bool((first == first[0]).all() and (second == second[0]).all())
    if not differ.any() or (is_gray and not settings["lighter"]):
        return Mapping(srgb.ordinary_gray, keeps_neutrals=True)
    weights = _weights(first.compress(differ, axis=1), second.compress(differ, axis=1), settings)

    # Line 10: back to the range of the input.
    colors = np.concatenate([first, second], axis=1)
    values = _polynomial(colors, weights)
    if np.ptp(values) < 1e-9:
        return Mapping(srgb.ordinary_gray, keeps_neutrals=True)
    gain = float(np.ptp(colors) / np.ptp(values))
    offset = float(colors.min() - gain * values.min())
    scaled = gain * weights
    return Mapping(lambda pixels: _polynomial(srgb.encoded_planes(pixels), scaled) + offset)


def _monomials(rgb: Array) -> Array:
    r, g, b = rgb.astype(np.float64)
    return np.stack([r, g, b, r * g, r * b, g * b, r * r, g * g, b * b])


def _polynomial(rgb: Array, weights: Array) -> Array:
    """Evaluates the color polynomial on encoded planes (equation 2, factored)."""
    r, g, b = rgb
    w_r, w_g, w_b, w_rg, w_rb, w_gb, w_rr, w_gg, w_bb = weights.tolist()
    return r * (w_r + w_rr * r + w_rg * g + w_rb * b) + g * (w_g + w_gg * g + w_gb * b) + b * (w_b + w_bb * b)


def _contrast(first: Array, second: Array) -> Array:
    """Returns |δ|, the color contrast of each pair, as ΔE / 100."""
    return lab.distance(lab.from_pixels(first.T), lab.from_pixels(second.T)) / 100


def _weights(first: Array, second: Array, settings: Settings) -> Array:
    differences = _monomials(first) - _monomials(second)  # l
    delta = _contrast(first, second)
    # The weak color order (equations 5 and 7): +1 or -1 where one color is lighter in every channel.
    change = first - second
    order = (change.min(axis=0) >= ORDER_THRESHOLD).astype(np.float32) - (change.max(axis=0) <= -ORDER_THRESHOLD)
    sigma = _sigma_that_keeps_contrast(settings["sigma"], delta, order)
    system = differences @ differences.T
    pull, free = differences * delta, order == 0
    ordered_pull = pull @ order
    free_pull = pull.compress(free, axis=1)

    def iterate(system: Array, fixed_pull: Array) -> Array:
        inverse = np.linalg.pinv(system, 1e-10, hermitian=True)  # singular on gray and few-color pictures
        weights = INITIAL_WEIGHTS
        for _ in range(settings["iterations"]):
            # 2β - 1 of equation 12 is tanh(Δg·δ/σ²). Then equation 14.
            sign = np.tanh((weights / sigma**2) @ free_pull, dtype=np.float32)
            weights = inverse @ (fixed_pull + free_pull @ sign)
        return weights

    if not settings["lighter"]:
        return iterate(system, ordered_pull)

    # Section 7: the user's pairs join as ordered ones, and count for more until they hold.
    lighter, darker = np.array(settings["lighter"], np.float32).transpose(1, 2, 0)
    wished, wished_delta = _monomials(lighter) - _monomials(darker), _contrast(lighter, darker)
    for share in (0.1, 1, 10, 1000):
        emphasis = share * np.trace(system) / np.square(wished).sum(axis=0)
        weights = iterate(system + (wished * emphasis) @ wished.T, ordered_pull + wished @ (emphasis * wished_delta))
        if (weights @ wished > 0.25 * wished_delta).all():
            break
    if (weights @ wished <= 1e-4).any():
        raise ValueError(f"these orders cannot all hold: {', '.join(map(_wish, settings['lighter']))}")
    return weights


def _sigma_that_keeps_contrast(sigma: float, delta: Array, order: Array) -> float:
    """Returns σ, capped at half the typical δ if the ordered pairs have almost none of the contrast.

    Without ordered pairs to hold them, the weights shrink to nothing wherever σ exceeds the typical δ.
    """
    energy = np.square(delta, dtype=np.float64)
    if energy[order != 0].sum() > 0.01 * energy.sum():
        return sigma
    return min(sigma, 0.5 * math.sqrt(np.square(energy).sum() / (energy.sum() + 1e-30)) + 1e-9)


def _wish(pair: tuple[Color, Color]) -> str:
    return f"{hex_color(pair[0])} lighter than {hex_color(pair[1])}"


ALGORITHM = Algorithm(Learning(sample, fit))
