"""Hidden pixels take the color of the nearest visible one, so that a spatial method sees no edge there."""

from __future__ import annotations

from .bands import from_bands
from .picture import Picture


def with_holes_filled(picture: Picture) -> Picture:
    if picture.weight is None or (shown := picture.shown()).all():
        return picture
    from scipy.ndimage import distance_transform_edt

    row, column = distance_transform_edt(~shown, return_distances=False, return_indices=True)
    pixels = picture.pixels
    filled = from_bands(lambda rows: pixels[row[rows], column[rows], :3], (*picture.shape, 3), pixels.dtype)
    return Picture(filled, picture.weight)
