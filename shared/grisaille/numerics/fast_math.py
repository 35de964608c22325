"""Elementary functions on float32, from the operations that NumPy vectorizes on every processor.

Without AVX-512, NumPy's own power, cbrt and arctan2 take several times as long as these.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from .arrays import Array

TINY = 1e-30


def power(positive: Array, exponent: float) -> Array:
    result = np.log(positive)
    result *= exponent
    return np.exp(result, out=result)


def cube_root(values: Array) -> Array:
    """The real cube root, with the sign of its argument."""
    magnitude = np.abs(values)
    magnitude += TINY
    root = power(magnitude, -2 / 3)
    root *= values
    return root


def length(*components: Array) -> Array:
    total = np.square(components[0])
    for component in components[1:]:
        total += np.square(component)
    return np.sqrt(total, out=total)


def polynomial(x: Array, coefficients: Sequence[float]) -> Array:
    """Evaluates a polynomial at x. The coefficients run from the constant term up."""
    result = x * coefficients[-1]
    for coefficient in coefficients[-2:0:-1]:
        result += coefficient
        result *= x
    result += coefficients[0]
    return result


@cache
def _arctangent_series() -> list[float]:
    x = np.linspace(1e-6, 1, 200)
    return [float(c) for c in np.polynomial.polynomial.polyfit(x * x, np.arctan(x) / x, 5)]


def angle(x: Array, y: Array) -> Array:
    """The direction of (x, y) in -π..π, within 2e-5."""
    across, up = np.abs(x), np.abs(y)
    tangent = (up - across) / (up + across + TINY)  # of the first-quadrant angle less 45°
    from_vertical = np.pi / 4 - tangent * polynomial(tangent * tangent, _arctangent_series())
    return np.copysign(np.pi / 2 - np.copysign(from_vertical, x), y)


class FourierSeries:
    """Σ cosines[n]·cos nθ + sines[n]·sin nθ, evaluated from cos θ and sin θ without any angle."""

    def __init__(self, cosines: Sequence[float], sines: Sequence[float]) -> None:
        # cos nθ is the Chebyshev polynomial T_n(cos θ), and sin nθ is sin θ · T_n'(cos θ) / n.
        chebyshev = np.polynomial.chebyshev
        self._even = chebyshev.cheb2poly(cosines).tolist()
        self._odd = chebyshev.cheb2poly(chebyshev.chebder([s / max(n, 1) for n, s in enumerate(sines)])).tolist()

    def __call__(self, cosine: Array, sine: Array) -> Array:
        result = polynomial(cosine, self._odd)
        result *= sine
        result += polynomial(cosine, self._even)
        return result


def huber(excess: Array, knee: float) -> tuple[Array, Array]:
    """A cost that grows like `excess` beyond the knee and like its square before, and its slope."""
    slope = np.clip(excess * (1 / knee), 0, 1)
    return slope * (excess - (0.5 * knee) * slope), slope


def smoothstep(value: Any, none: Any, full: Any) -> Any:
    """0 up to `none` and 1 from `full` on, with a smooth rise between. `full` may be the smaller."""
    along = np.minimum(np.maximum((value - none) / (full - none), 0), 1)
    return along * along * (3 - 2 * along)
