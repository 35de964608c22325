"""The reduced copy on which a large picture's shapes are found."""

from __future__ import annotations

import numpy as np
from PIL import Image

from ..numerics.arrays import Array, to_unit, with_depth
from ..numerics.bands import from_bands
from ..numerics.paper import on_white

LONGEST_SIDE = 2400  # pixels


def working_copy(values: Array, weight: Array | None, longest_side: int = LONGEST_SIDE) -> tuple[Array, int]:
    """Returns (H, W, 1 or 3) values on white in 8 bits, reduced if they are large, and by what factor."""
    factor, values = -(-max(values.shape[:2]) // longest_side), values[..., :3]
    if factor == 1 and weight is None:
        return with_depth(values, np.uint8), 1
    shape = -(-values.shape[0] // factor), -(-values.shape[1] // factor), values.shape[2]

    def band(small_rows: slice) -> Array:
        rows = slice(small_rows.start * factor, small_rows.stop * factor)
        seen = on_white(with_depth(values[rows], np.uint8), None if weight is None else to_unit(weight[rows]))
        reduced = Image.fromarray(seen if seen.shape[2] == 3 else seen[..., 0]).reduce(factor)
        return np.asarray(reduced).reshape(-1, *shape[1:])

    return from_bands(band, shape, np.uint8), factor
