"""Small statistics that the methods share."""

from __future__ import annotations

import numpy as np

from .arrays import Array


def quantiles(values: Array, *shares: float) -> list[float]:
    """Returns the quantile for each share, with the k-th of n sorted values at (k - ½) / n."""
    return np.quantile(values, shares, method="hazen").tolist()


def principal_axis(x: Array, y: Array) -> tuple[Array, float]:
    """The unit vector along which points around the origin spread most, and its share of their spread.

    Of its two directions, the one nearer to (1, 1) is returned.
    """
    xx, xy, yy = (float(np.sum(product, dtype=np.float64)) for product in (x * x, x * y, y * y))
    spreads, axes = np.linalg.eigh([[xx, xy], [xy, yy]])
    axis = axes[:, 1]
    return (axis if axis.sum() >= 0 else -axis), (float(spreads[1] / (xx + yy)) if xx + yy > 0 else 0.0)


def representatives(points: Array, count: int) -> Array:
    """Indices of `count` of the (3, n) points, one from each of as many equally filled boxes. Both are powers of 2."""
    groups = np.arange(points.shape[1])[None]
    while len(groups) < count:
        members = points[:, groups]
        widest = (members.max(axis=2) - members.min(axis=2)).argmax(axis=0)
        order = np.argsort(members[widest, np.arange(len(groups))], axis=1, kind="stable")
        groups = np.take_along_axis(groups, order, axis=1).reshape(2 * len(groups), -1)
    members = points[:, groups]
    central = np.square(members - members.mean(axis=2, keepdims=True)).sum(axis=0).argmin(axis=1)
    return groups[np.arange(count), central]


def peaks(points: Array, radius: float, count: int) -> list[Array]:
    """The densest balls among (3, n) points, largest first: for each, which points are in it and in no earlier one."""
    near = np.sum([np.square(axis[:, None] - axis) for axis in points], axis=0) < radius**2
    left, found = np.ones(points.shape[1], np.bool_), []
    for _ in range(count):
        found.append(near[np.count_nonzero(near & left, axis=1).argmax()] & left)
        left &= ~found[-1]
    return found


def clusters(points: Array, count: int) -> Array:
    """k-means labels of (3, n) points. It splits the widest cluster again and again, so no luck is involved."""
    labels = np.zeros(points.shape[1], np.intp)
    spread = np.ones(len(labels))
    for newest in range(1, count):
        widest = np.flatnonzero(labels == np.bincount(labels, spread).argmax())
        offsets = points[:, widest] - points[:, widest].mean(axis=1, keepdims=True)
        axis = np.linalg.eigh(np.einsum("in,jn->ij", offsets, offsets))[1][:, -1]
        labels[widest[np.einsum("i,in->n", axis, offsets) > 0.01]] = newest
        for _ in range(6):
            sizes = np.bincount(labels)
            centers = np.array([np.bincount(labels, plane)[sizes > 0] for plane in points]) / sizes[sizes > 0]
            distances = np.square(points[:, None] - centers[:, :, None]).sum(axis=0)
            labels, spread = distances.argmin(axis=0), distances.min(axis=0)
    return labels
