"""Matches a legend's keys to their series as a reader does: by how both look in the result, and by nothing else."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage, signal

FILL_PATCH, MARKER_PATCH, KEY_LENGTH = (10, 16), (15, 15), 36  # pixels
SAME_GRAY = 22  # levels, or 9 L*: two grays so near cannot be told apart from across a page


def matches(gray, kind, series_masks, key_masks):
    """Returns for each key the number of the series that has the place most like it, and by what margin in levels."""
    smooth = ndimage.gaussian_filter(gray.astype(float), 0.8)
    if kind == "lines":
        keys = [_along(smooth, mask)[3 : 3 + 2 * KEY_LENGTH] for mask in key_masks]
        windows = [sliding_window_view(_along(smooth, mask), len(keys[0])) for mask in series_masks]
        misfits = [
            [_distance((own - key).mean(axis=1), (own - key).var(axis=1)).min() for own in windows] for key in keys
        ]
    else:
        shape = MARKER_PATCH if kind == "scatter" else FILL_PATCH
        room = (5, 5) if kind == "scatter" else np.add(shape, 2)
        places = [ndimage.minimum_filter(mask, room) for mask in series_masks]
        everywhere = (_misfit(smooth, _patch(smooth, mask, shape)) for mask in key_masks)
        misfits = [[one[own].min() for own in places] for one in everywhere]
    best, second = np.sort(misfits, axis=1).T[:2]
    return np.argmin(misfits, axis=1).tolist(), second - best


def _patch(gray, mask, shape):
    top, left = np.rint(np.subtract(ndimage.center_of_mass(mask), np.subtract(shape, 1) / 2)).astype(int)
    return gray[top : top + shape[0], left : left + shape[1]]


def _misfit(gray, patch):
    """Returns at each place how unlike the patch it is, in levels."""
    squares = ndimage.uniform_filter(np.square(gray), patch.shape) + np.square(patch).mean()
    products = signal.fftconvolve(gray, patch[::-1, ::-1])
    top, left = ((side - 1) // 2 for side in patch.shape)
    products = products[top : top + gray.shape[0], left : left + gray.shape[1]]
    means = ndimage.uniform_filter(gray, patch.shape) - patch.mean()
    return _distance(means, np.maximum(squares - 2 * products / patch.size - np.square(means), 0))


def _distance(mean_difference, variance):
    return np.sqrt(variance + np.square(np.maximum(np.abs(mean_difference) - SAME_GRAY, 0)))


def _along(gray, mask):
    """Returns the darkest gray across a line that runs from left to right, at every half pixel of its length."""
    columns = np.flatnonzero(mask.any(axis=0))
    rows = ndimage.uniform_filter1d(
        (mask * np.arange(len(mask))[:, None]).sum(axis=0)[columns] / mask.sum(axis=0)[columns], 7
    )
    way = np.append(0, np.hypot(np.diff(rows), np.diff(columns)).cumsum())
    y, x = (np.interp(np.arange(0, way[-1], 0.5), way, own) for own in (rows, columns))
    return np.min([ndimage.map_coordinates(gray, (y + off, x), order=1) for off in (-0.5, 0, 0.5)], axis=0)
