"""Least squares over all pairs of pixels that share a square window."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

from . import poisson, progress
from .arrays import Array
from .bands import for_bands
from .sampling import generator

# Given the planes of pixels i and of pixels j, the wanted g_i - g_j. It must be antisymmetric.
Difference = Callable[[Array, Array], Array]

_MOST_ITERATIONS = 40


def solve(planes: Array, difference: Difference, radius: int, *, pair_budget: float, tolerance: float) -> Array:
    """The g, up to a constant, that minimizes Σ (g_i - g_j - difference_ij)².

    Where the picture has more pairs than the budget, the window's offsets are sampled. `tolerance` is in g's unit.
    """
    height, width = planes.shape[1:]
    reach = min(radius, height - 1), min(radius, width - 1)
    offsets = _offsets(reach, int(pair_budget / (height * width)))
    with progress.stage(0, 0.6):
        sums = _sum_of_differences(planes, difference, offsets)
    with progress.stage(0.6, 1):
        return _conjugate_gradients(sums, reach, tolerance)


def _offsets(reach: tuple[int, int], most: int) -> dict[int, list[tuple[int, int]]]:
    """Returns, by row offset, the column offsets to visit and how many offsets each stands for.

    They cover half the window; the rest is its mirror.
    """
    down, across = reach
    cell = 1
    while -(-(down + 1) // cell) * -(-(2 * across + 1) // cell) > max(most, 4):
        cell += 1
    random = generator()
    offsets: dict[int, list[tuple[int, int]]] = {}
    for top in range(0, down + 1, cell):
        for left in range(-across, across + 1, cell):
            dy, dx = np.mgrid[top : min(top + cell, down + 1), left : min(left + cell, across + 1)].reshape(2, -1)
            in_half = np.flatnonzero((dy > 0) | (dx > 0))
            if in_half.size:
                chosen = random.choice(in_half)
                offsets.setdefault(int(dy[chosen]), []).append((int(dx[chosen]), in_half.size))
    return offsets


def _sum_of_differences(planes: Array, difference: Difference, offsets: dict[int, list[tuple[int, int]]]) -> Array:
    """Σ_j difference_ij for every pixel i: the right side of the normal equations."""
    height, width = planes.shape[1:]
    # Two planes, so that a band's own rows and its partners' rows never meet in two threads.
    as_first, as_second = np.zeros((height, width), np.float32), np.zeros((height, width), np.float32)

    def add(dy: int, rows: slice) -> None:
        below = slice(rows.start + dy, rows.stop + dy)
        for dx, count in offsets[dy]:
            own, other = slice(max(0, -dx), width - max(0, dx)), slice(max(0, dx), width - max(0, -dx))
            wanted = difference(planes[:, rows, own], planes[:, below, other])
            if count > 1:
                wanted *= count
            as_first[rows, own] += wanted
            as_second[below, other] += wanted

    for done, dy in enumerate(offsets):
        with progress.stage(done / len(offsets), (done + 1) / len(offsets)):
            for_bands(partial(add, dy), (height - dy, width))
    as_first -= as_second
    return as_first


def _conjugate_gradients(residual: Array, reach: tuple[int, int], tolerance: float) -> Array:
    solution, direction, work = (np.zeros_like(residual) for _ in range(3))
    padded = np.zeros(poisson.fast_shape(residual.shape), np.float32)
    previous = 1.0
    for iteration in range(_MOST_ITERATIONS):
        done = 1 - 0.7**iteration
        with progress.stage(done, done):
            estimate = _mirrored_solution(residual, reach, padded)
            current = _dot(residual, estimate)
            if current <= 1e-20:
                break
            direction *= current / previous
            direction += estimate
            _apply_normal_matrix(direction, reach, work)
            curvature = _dot(direction, work)
            if curvature <= 0:
                break
            step, previous = current / curvature, current
            residual -= np.multiply(work, step, out=work)
            solution += np.multiply(direction, step, out=work)
            if max(work.max(), -work.min()) < tolerance:
                break
    return solution


def _dot(first: Array, second: Array) -> float:
    return sum(for_bands(lambda rows: float((first[rows] * second[rows]).sum()), first.shape))


def _apply_normal_matrix(plane: Array, reach: tuple[int, int], out: Array) -> None:
    """out_i = Σ_j (plane_i - plane_j) over i's window, which is a box filter."""
    from scipy.ndimage import uniform_filter1d

    sizes = [2 * half + 1 for half in reach]
    down, across = (
        (np.minimum(np.arange(length), half) + np.minimum(np.arange(length)[::-1], half) + 1).astype(np.float32)
        for length, half in zip(plane.shape, reach, strict=True)
    )

    def along_columns(columns: slice) -> None:
        out[:, columns] = uniform_filter1d(np.ascontiguousarray(plane[:, columns]), sizes[0], axis=0, mode="constant")

    def along_rows(rows: slice) -> None:
        box = uniform_filter1d(out[rows], sizes[1], axis=1, mode="constant")
        out[rows] = down[rows, None] * across * plane[rows] - (sizes[0] * sizes[1]) * box

    for_bands(along_columns, plane.T.shape, multiple=16)
    for_bands(along_rows, plane.shape)


def _mirrored_solution(residual: Array, reach: tuple[int, int], padded: Array) -> Array:
    """The preconditioner: the same problem with mirrored borders, which the cosine transform solves outright."""
    height, width = residual.shape
    padded[height:] = padded[:, width:] = 0
    padded[:height, :width] = residual
    down, across = map(_shortfall, padded.shape, reach)
    tall, wide = 2 * reach[0] + 1, 2 * reach[1] + 1
    down = down[:, None]
    poisson.divide_spectrum(padded, lambda columns: wide * down + (tall - down) * across[columns] + 1e-12)
    return padded[:height, :width]


@lru_cache(4)
def _shortfall(length: int, half: int) -> Array:
    """By how much a box filter's response to each cosine falls short of the box's size."""
    half_frequencies = np.pi / 2 * np.arange(length) / length
    shortfall = np.zeros(length)
    for step in range(1, half + 1):
        shortfall += 4 * np.sin(step * half_frequencies) ** 2
    return shortfall.astype(np.float32)
