"""The mapping that comes nearest to a spatial method's result, for layers and frames that must match."""

from __future__ import annotations

import numpy as np

from ..color import srgb
from ..core.mapping import Mapping
from ..numerics.arrays import Array, to_unit
from ..numerics.lattice import Lattice
from ..numerics.picture import Picture

_NODES = 33
_REACH = 1.5  # nodes over which one color's change spreads to its neighbors
_DOUBT = 0.01  # pixels: far from every color that was seen, the gray is the ordinary one


def mapping(results: list[tuple[Picture, Array]]) -> Mapping:
    """Each color moves from its ordinary gray as far as it does on average in these pictures and their grays."""
    sums = np.zeros((2, _NODES**3))
    for picture, gray in results:
        nodes = np.rint(srgb.encoded_planes(picture.pixels) * (_NODES - 1)).astype(np.intp)
        index = np.ravel_multi_index(tuple(nodes), (_NODES,) * 3).ravel()
        weight = np.ones(picture.shape) if picture.weight is None else to_unit(picture.weight)
        change = to_unit(gray) - srgb.ordinary_gray(picture.pixels)
        sums += [np.bincount(index, values.ravel(), _NODES**3) for values in (weight * change, weight)]
    spread = np.exp(-0.5 * (np.subtract.outer(np.arange(_NODES), np.arange(_NODES)) / _REACH) ** 2)
    total, count = np.einsum("sabc,ai,bj,ck->sijk", sums.reshape(2, *[_NODES] * 3), *[spread] * 3, optimize=True)
    lattice = Lattice(total / (count + _DOUBT))
    return Mapping(lambda pixels: srgb.ordinary_gray(pixels) + lattice(*srgb.encoded_planes(pixels) * (_NODES - 1)))
