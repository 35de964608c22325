"""Tabulating a function of Lab color."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from .arrays import Array
from .bands import from_bands
from .lattice import Lattice

LIGHTNESS_NODES = 101  # one for each L*
_CHROMA_NODES = 20  # on each side of neutral
_CHROMA_REACH = 135.0
_CHROMA_KNEE = 40.0  # nodes crowd toward neutral, where most pixels are
_NODE_SCALE = _CHROMA_NODES * (_CHROMA_REACH + _CHROMA_KNEE) / _CHROMA_REACH


class LabTable:
    def __init__(self, columns_at: Callable[[Array, Array], Array]) -> None:
        """Fills the table from `columns_at(a, b)`, which gives (n, LIGHTNESS_NODES) values at n chromas."""
        steps = np.arange(-_CHROMA_NODES, _CHROMA_NODES + 1, dtype=np.float32)
        axis = _CHROMA_KNEE * steps / (_NODE_SCALE - np.abs(steps))
        a, b = np.repeat(axis, len(axis)), np.tile(axis, len(axis))
        columns = from_bands(
            lambda rows: columns_at(a[rows], b[rows]), (len(a), LIGHTNESS_NODES), np.float32, pixels=1 << 14
        )
        self._lattice = Lattice(columns.reshape(len(axis), len(axis), LIGHTNESS_NODES))

    def __call__(self, color: Array) -> Array:
        chroma = color[1:]
        a, b = _NODE_SCALE * chroma / (np.abs(chroma) + _CHROMA_KNEE) + _CHROMA_NODES
        return self._lattice(a, b, color[0])


def mean_of_windows(centers: Array, targets: Array, shares: Array) -> Array:
    """For each row of targets and each L*: Σ_j share_j · (target_j - d) where |d| ≤ |target_j|, d = L* - center_j.

    Each term is a straight line over a range of nodes, so running sums of where they start and stop give all nodes
    for the price of one.
    """
    count, slots = len(targets), LIGHTNESS_NODES + 1
    reach = np.abs(targets)
    row_starts = np.arange(count, dtype=np.float32)[:, None] * slots
    starts = (np.clip(np.ceil(centers - reach), 0, LIGHTNESS_NODES) + row_starts).astype(np.intp).ravel()
    stops = (np.clip(np.ceil(centers + reach), 0, LIGHTNESS_NODES) + row_starts).astype(np.intp).ravel()

    def running_sum(values: Array | None) -> Array:
        flat = None if values is None else np.broadcast_to(values, targets.shape).ravel()
        steps = np.bincount(starts, flat, count * slots) - np.bincount(stops, flat, count * slots)
        return steps.reshape(count, slots).cumsum(axis=1)[:, :-1]

    slopes = running_sum(None) * shares[0] if np.ptp(shares) == 0 else running_sum(shares)  # counting is faster
    return running_sum(shares * (targets + centers)) - slopes * np.arange(LIGHTNESS_NODES)
