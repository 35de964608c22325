"""Pieces and dilation, against SciPy's."""

import numpy as np
import pytest
from scipy import ndimage

from grisaille.numerics.morphology import dilated
from grisaille.numerics.runs import ColorRuns, Pieces

SHAPES = [(1, 1), (1, 9), (7, 1), (23, 31)]


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("density", [0, 0.3, 0.7, 1])
def test_pieces_are_the_connected_parts_of_each_value(shape, density):
    random = np.random.default_rng(0)
    plane = np.uint8(random.integers(1, 3, shape) * (random.random(shape) < density))
    pieces, expected = Pieces(plane), set()
    for value in (1, 2):
        labels, _ = ndimage.label(plane == value, np.ones((3, 3)))
        for label, box in enumerate(ndimage.find_objects(labels), 1):
            expected.add((value, str(box), np.count_nonzero(labels == label)))
    assert {(pieces.owners[n], str(pieces.box(n)), area) for n, area in enumerate(pieces.areas)} == expected
    assert np.array_equal(pieces.spread(pieces.owners), plane)
    assert np.array_equal(np.bincount(pieces.labels.ravel())[1:], pieces.areas)


def test_a_gap_joins_like_runs_of_one_row():
    pieces = Pieces(np.uint8([[1, 0, 0, 1, 0, 2, 0, 0, 0, 2], [0] * 10, [2, 0, 0, 0, 0, 0, 0, 0, 0, 0]]), gap=2)
    assert (pieces.areas.tolist(), pieces.gaps.tolist()) == ([4, 1, 1, 1], [2, 0, 0, 0])


@pytest.mark.parametrize("shape", SHAPES)
def test_a_picture_comes_back_from_its_runs(shape):
    picture = np.uint8(np.random.default_rng(0).random((*shape, 4)) < 0.2)[..., :3]
    runs = ColorRuns(picture)
    assert np.array_equal(np.dstack([runs.spread(channel) for channel in runs.colors.T]), picture)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("radius", [0, 1, 2, 5, 18])
def test_dilation_takes_the_extreme_of_a_square(shape, radius):
    plane = np.random.default_rng(0).integers(-99, 99, shape, np.int16)
    assert np.array_equal(dilated(plane, radius), ndimage.maximum_filter(plane, 2 * radius + 1))
    assert np.array_equal(dilated(plane, radius, np.minimum), ndimage.minimum_filter(plane, 2 * radius + 1))
