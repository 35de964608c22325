"""Rectangles and matrices in a page's user space, in points."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

Box = tuple[float, float, float, float]  # left, bottom, right, top
Matrix = tuple[float, ...]
IDENTITY: Matrix = (1, 0, 0, 1, 0, 0)
EVERYWHERE: Box = (-1e9, -1e9, 1e9, 1e9)


def rectangle(corners: Any) -> Box:
    """Returns the box of a PDF rectangle, whose corners may come in any order."""
    x0, y0, x1, y1 = map(float, corners)
    return min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)


def times(first: Matrix, then: Matrix) -> Matrix:
    a, b, c, d, e, f = first
    g, h, i, j, k, m = then
    return a * g + b * i, a * h + b * j, c * g + d * i, c * h + d * j, e * g + f * i + k, e * h + f * j + m


def placed(box: Box, matrix: Matrix) -> Box:
    left, bottom, right, top = box
    a, b, c, d, e, f = matrix
    across, up = (a * left, a * right, c * bottom, c * top), (b * left, b * right, d * bottom, d * top)
    return (
        e + min(across[:2]) + min(across[2:]),
        f + min(up[:2]) + min(up[2:]),
        e + max(across[:2]) + max(across[2:]),
        f + max(up[:2]) + max(up[2:]),
    )


def common(first: Box, second: Box) -> Box:
    return max(first[0], second[0]), max(first[1], second[1]), min(first[2], second[2]), min(first[3], second[3])


def encloses(outer: Box, inner: Box) -> bool:
    return common(outer, inner) == inner


def is_at_edge(box: Box, page: Box) -> bool:
    """Whether one of its sides lies on the page's edge."""
    return any(abs(own - edge) < 2 for own, edge in zip(box, page, strict=True))


def around(boxes: Iterable[Box]) -> Box:
    """Returns the least box that holds them all."""
    lefts, bottoms, rights, tops = zip(*boxes, strict=True)
    return min(lefts), min(bottoms), max(rights), max(tops)


def grown(box: Box, margin: float) -> Box:
    return box[0] - margin, box[1] - margin, box[2] + margin, box[3] + margin


def distance(first: Box, second: Box) -> float:
    """Returns the wider of the gaps across and up, or 0 if the boxes meet."""
    left, bottom, right, top = common(first, second)
    return max(0, left - right, bottom - top)


def inverse(matrix: Matrix) -> Matrix:
    """Returns the identity for a matrix that flattens everything."""
    a, b, c, d, e, f = matrix
    if not (size := a * d - b * c):
        return IDENTITY
    return d / size, -b / size, -c / size, a / size, (c * f - d * e) / size, (b * e - a * f) / size


def scale_of(matrix: Matrix) -> float:
    return float(abs(matrix[0] * matrix[3] - matrix[1] * matrix[2]) ** 0.5) or 1.0


def size_of(box: Box) -> tuple[float, float]:
    return box[2] - box[0], box[3] - box[1]
