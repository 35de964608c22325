"""The picture whose gradients are nearest to a given field, by a cosine transform."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from . import blas, progress
from .arrays import Array
from .bands import for_bands

# Given (planes of from-pixels, planes of to-pixels), the wanted difference: to less from.
Gradient = Callable[[Array, Array], Array]

_TRANSFORM_PIXELS = 1 << 18
_WORTH_PADDING = 1 << 18  # pixels; below this, even a prime size transforms quickly
_NEAR_COLUMNS = 128


def integrate(planes_of: Callable[[slice], Array], gradient: Gradient, shape: tuple[int, int]) -> Array:
    """The least-squares integral, up to a constant, of the gradients between right and down neighbors."""
    height, width = shape
    dtype = np.float64 if max(shape) > 16 * min(shape) else np.float32  # along a thin strip, rounding adds up
    padded = np.zeros(fast_shape(shape) if height * width > _WORTH_PADDING else shape, dtype)
    upward = {}

    def inflow(rows: slice) -> None:
        planes = planes_of(slice(rows.start, min(rows.stop + 1, height)))
        count = rows.stop - rows.start
        across = gradient(planes[:, :count, :-1], planes[:, :count, 1:])
        down = gradient(planes[:, :-1], planes[:, 1:])
        band = padded[rows, :width]
        band[:, 1:] = across
        band[:, :-1] -= across
        band[: len(down)] -= down
        band[1:] += down[: count - 1]
        if rows.stop < height:
            upward[rows.stop] = down[-1].copy()  # belongs to the next band, which another thread may be filling

    with progress.stage(0, 0.7):
        for_bands(inflow, shape, multiple=4)
    for row, flow in upward.items():
        padded[row, :width] += flow

    down, across = (_eigenvalues(size).astype(np.float32) for size in padded.shape)
    with progress.stage(0.7, 1):
        divide_spectrum(padded, lambda columns: down[:, None] + across[columns])
    with progress.stage(1, 1):
        _cut_off_padding(padded.T, height)
        _cut_off_padding(padded[:height], width)
    return padded[:height, :width]


def fast_shape(shape: tuple[int, ...]) -> tuple[int, int]:
    from scipy import fft

    return fft.next_fast_len(shape[0], real=True), fft.next_fast_len(shape[1], real=True)


def divide_spectrum(plane: Array, divisor_of: Callable[[slice], Array]) -> None:
    """Divides the cosine spectrum by `divisor_of(columns)`, in place. The mean becomes 0."""
    from scipy import fft

    def along_rows(transform: Callable[..., Array]) -> Callable[[slice], None]:
        def work(rows: slice) -> None:
            plane[rows] = transform(plane[rows], axis=1)

        return work

    def along_columns(columns: slice) -> None:
        spectrum = fft.dct(np.ascontiguousarray(plane[:, columns]), axis=0, overwrite_x=True)
        divisor = divisor_of(columns)
        if columns.start == 0:
            divisor[0, 0] = np.inf
        spectrum /= divisor
        plane[:, columns] = fft.idct(spectrum, axis=0, overwrite_x=True)

    with progress.stage(0, 0.25):
        for_bands(along_rows(fft.dct), plane.shape, pixels=_TRANSFORM_PIXELS, multiple=8)
    with progress.stage(0.25, 0.75):
        for_bands(along_columns, plane.T.shape, pixels=_TRANSFORM_PIXELS // 2, multiple=16)
    with progress.stage(0.75, 1):
        for_bands(along_rows(fft.idct), plane.shape, pixels=_TRANSFORM_PIXELS, multiple=8)


def _eigenvalues(size: int) -> Array:
    return 4 * np.sin(np.pi / 2 * np.arange(size) / size) ** 2


def _cut_off_padding(solution: Array, width: int) -> None:
    """Turns the solution on a wider grid into the exact one on its first `width` columns.

    The two differ by a harmonic function that takes back what leaked into the padding. Each vertical cosine of the
    leak fades exponentially away from the cut, so far from it only the slowest few are left.
    """
    from scipy import fft

    height = len(solution)
    if solution.shape[1] == width or height == 1:
        return
    leak = fft.dct((solution[:, width - 1] - solution[:, width]).astype(np.float64), norm="ortho")[1:]
    decay = np.arccosh(1 + _eigenvalues(height)[1:] / 2)
    amplitude = leak / (np.expm1(decay) * -np.expm1(-2 * decay * width))

    def spectrum(distances: Array, modes: int) -> Array:
        rate = decay[:modes, None]
        fading = np.exp(-np.minimum(rate * distances, 40)) + np.exp(-np.minimum(rate * (2 * width - 1 - distances), 40))
        return (amplitude[:modes, None] * fading).astype(np.float32)

    far = max(0, width - _NEAR_COLUMNS)
    distances = np.arange(width)[::-1]
    near = np.pad(spectrum(distances[far:], height - 1), [(1, 0), (0, 0)])
    solution[:, far:width] += fft.idct(near, axis=0, norm="ortho")

    slow = int(np.searchsorted(decay, 10 / _NEAR_COLUMNS))
    phases = np.pi / height * np.outer(np.arange(height) + 0.5, np.arange(1, slow + 1))
    cosines = (np.sqrt(2 / height) * np.cos(phases)).astype(np.float32)
    profiles = spectrum(distances[:far], slow)

    def add(rows: slice) -> None:
        solution[rows, :far] += cosines[rows] @ profiles

    with blas.one_thread():
        for_bands(add, solution.shape, pixels=_TRANSFORM_PIXELS, multiple=64)
