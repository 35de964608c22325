"""Laplacian pyramids with the 1-4-6-4-1 filter (Burt and Adelson 1983), mirrored at the borders.

Every function takes planes (..., H, W) and computes only the rows asked for.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from . import progress
from .arrays import Array
from .bands import for_bands, from_bands
from .sampling import mirrored

Rows = Callable[[slice], Array]
_STRIP_ROWS = 1088  # a multiple of every level's spacing


def reduced(planes: Array, rows: slice) -> Array:
    """These rows of the next coarser level."""
    fine = _with_margin(planes, 2 * rows.start - 2, 2 * rows.stop + 1)
    width = fine.shape[-1]
    wide = np.empty((*fine.shape[:-2], rows.stop - rows.start, width + 4), np.float32)
    _binomial([fine[..., shift::2, :][..., : wide.shape[-2], :] for shift in range(5)], wide[..., 2:-2])
    wide[..., [0, 1, -2, -1]] = wide[..., 2 + mirrored(np.array([-2, -1, width, width + 1]), width)]
    half = (width + 1) // 2
    even, odd = np.ascontiguousarray(wide[..., ::2]), np.ascontiguousarray(wide[..., 1::2])
    taps = [even[..., :half], odd[..., :half], even[..., 1 : half + 1], odd[..., 1 : half + 1], even[..., 2 : half + 2]]
    coarse = _binomial(taps, np.empty(taps[0].shape, np.float32))
    coarse *= 1 / 256
    return coarse


def expanded(coarse: Array, rows: slice, shape: tuple[int, ...]) -> Array:
    """These rows, of which the first is even, of the finer level with this (H, W)."""
    height, width = shape
    wanted = np.arange(rows.start // 2 - 1, (rows.stop + 1) // 2 + 1)
    part = coarse[..., _coarse_indices(wanted, height), :]
    edges = _coarse_indices(np.array([-1, part.shape[-1]]), width)
    part = np.concatenate([part[..., edges[:1]], part, part[..., edges[1:]]], axis=-1)
    part *= 1 / 64
    wide = np.empty((*part.shape[:-1], 2 * (part.shape[-1] - 2)), np.float32)
    _interpolate(part[..., :-2], part[..., 1:-1], part[..., 2:], wide[..., ::2], wide[..., 1::2])
    fine = np.empty((*wide.shape[:-2], 2 * (wide.shape[-2] - 2), wide.shape[-1]), np.float32)
    _interpolate(wide[..., :-2, :], wide[..., 1:-1, :], wide[..., 2:, :], fine[..., ::2, :], fine[..., 1::2, :])
    return fine[..., : rows.stop - rows.start, :width]


def sum_over_bands(planes: Array, terms: Sequence[Callable[[Array], Array] | None]) -> Rows:
    """Σ terms[i](band i of the planes), each brought to full size, as a function of rows that start on an even one."""
    shape = planes.shape[-2:]
    coarse_shape = ((shape[0] + 1) // 2, (shape[1] + 1) // 2)
    coarse = np.empty((len(planes), *coarse_shape), np.float32)

    def reduce(rows: slice) -> None:
        coarse[:, rows] = reduced(planes, rows)

    with progress.stage(0, 0.5):
        for_bands(reduce, coarse_shape, pixels=1 << 14)
    term, *deeper = terms
    below = None
    if any(deeper):
        with progress.stage(0.5, 0.7):
            deeper_rows = sum_over_bands(coarse, deeper)
        with progress.stage(0.7, 1):
            below = from_bands(deeper_rows, coarse_shape, np.float32, multiple=2)

    def total(rows: slice) -> Array:
        result = np.zeros_like(planes[0, rows]) if below is None else expanded(below, rows, shape)
        if term is not None:
            band = expanded(coarse, rows, shape)
            result += term(np.subtract(planes[:, rows], band, out=band))
        return result

    return total


def in_strips(work: Callable[[Array], Array], pixels: Array, levels: int) -> Array:
    """`work(pixels)`, for work on this many levels, without ever holding the pyramid of the whole picture."""
    reach, height = 4 << levels, len(pixels)  # in rows, down to the last level and up again
    result = np.empty(pixels.shape[:2], pixels.dtype)
    for top in range(0, height, _STRIP_ROWS):
        start, bottom = max(0, top - reach), min(top + _STRIP_ROWS, height)
        with progress.stage(top / height, bottom / height):
            result[top:bottom] = work(pixels[start : bottom + reach])[top - start : bottom - start]
    return result


def _with_margin(planes: Array, start: int, stop: int) -> Array:
    if start >= 0 and stop <= planes.shape[-2]:
        return planes[..., start:stop, :]
    return planes[..., mirrored(np.arange(start, stop), planes.shape[-2]), :]


def _coarse_indices(indices: Array, fine_size: int) -> Array:
    """Returns the coarse indices, mirrored at the finer level's border. Coarse sample i lies at 2i there."""
    return mirrored(2 * indices, fine_size) // 2


def _binomial(taps: list[Array], out: Array) -> Array:
    np.add(taps[1], taps[3], out=out)
    out += taps[2] * 1.5
    out *= 4
    out += taps[0]
    out += taps[4]
    return out


def _interpolate(before: Array, at: Array, after: Array, on_sample: Array, between: Array) -> None:
    work = at * 6
    work += before
    np.add(work, after, out=on_sample)
    np.add(at, after, out=work)
    np.multiply(work, 4, out=between)
