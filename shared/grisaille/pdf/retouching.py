"""What white paper does to an image or a shading."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..core.recoloring import recolored
from ..methods.runner import ordinary
from ..numerics.arrays import Array, with_depth
from ..numerics.color_table import packed
from ..numerics.morphology import dilated, eroded
from ..numerics.picture import Picture
from ..numerics.segments import channel_range

THINNEST_PHOTO = 0.012  # its radius, as a share of the image's longer side
FLAT, LEAST_FLAT = 6, 0.3  # levels around a pixel; and so much of a drawing is flat
MOST_COLORS, DRAWN_PART = 12, 0.9  # so many colors make up so much of that
COLORED, LEAST_COLORED = 40, 0.2  # levels between channels; of a piece
LEAST_CARD, WHITE = 0.25, 232  # of the image, and levels: a chart's own white ground
PALE, DARK = 100, 128  # levels
_UNCHANGED = bytes(range(256))


class Retouching(NamedTuple):
    curve: bytes  # the new level of each level
    may_be_page: bool  # a scan or a screenshot gets white paper of its own instead
    spares_photos: bool  # among the pieces of an image with transparency

    @classmethod
    def by(cls, levels: Array, may_be_page: bool = False, spares_photos: bool = False) -> Retouching:
        return cls(np.rint(levels).clip(0, 255).astype(np.uint8).tobytes(), may_be_page, spares_photos)

    def turned(self, pixels: Array) -> Array | None:
        """Returns a chart that was made for a dark ground in colors for a white one, so that Auto can read it."""
        plain, colors = ordinary().apply_to_pixels(pixels), pixels[..., :3]
        if self.spares_photos and self.curve[255] < DARK <= self.curve[0]:
            new = np.where(_photos(pixels, plain)[..., None], colors, _inverted(colors))
            return np.dstack([new, pixels[..., 3]])
        is_dark = self.may_be_page and self.curve == _UNCHANGED and np.median(plain[::7, ::7]) < DARK
        if not is_dark or (gray := _as_page(colors, plain)) is None:
            return None
        # Pale inks would turn so dark that no color was left to know them by.
        is_pale = (
            (channel_range(colors) > COLORED / 2) & (colors.min(axis=2) >= PALE) & (gray < np.minimum(plain, DARK))
        )
        return np.where(is_pale[..., None], _inverted(colors), recolored(colors, gray))

    def applied(self, pixels: Array, result: Array) -> Array:
        """Returns the `result` of converting (H, W, 3 or 4) pixels, in grays or colors, as it is on white paper."""
        colors, gray = pixels[..., :3], result if result.ndim == 2 else ordinary().apply_to_pixels(result)
        if not self.may_be_page or (new := _as_page(colors, gray)) is None:
            new = with_depth(np.frombuffer(self.curve, np.uint8)[with_depth(gray, np.uint8)], gray.dtype)
        if self.spares_photos and pixels.shape[2] == 4:
            new = np.where(_photos(pixels, gray), gray, new)
        return new if result.ndim == 2 else recolored(colors, new)


def _as_page(colors: Array, gray: Array) -> Array | None:
    """Returns the gray on white paper of its own, if the image is a scan or a screenshot."""
    from ..finishing import layout, white_paper  # they load SciPy

    picture = Picture(colors)
    found = layout.find(picture)
    is_page = found and white_paper.is_page(found, may_be_drawing=False)  # or a heat map would be one
    return white_paper.whitened(picture, gray, found) if found and is_page else None


def _inverted(colors: Array) -> Array:
    """Returns 8-bit colors with their HSL lightness inverted. Hues stay, and so does a soft edge's even run."""
    return colors - colors.min(axis=2, keepdims=True) + (255 - colors.max(axis=2, keepdims=True))


def _photos(pixels: Array, gray: Array) -> Array:
    """Returns the pieces of a cut-out that must not become negatives: photos, heat maps and white cards."""
    from scipy import ndimage

    is_opaque, planes = pixels[..., 3] >= 128, pixels[..., :3].transpose(2, 0, 1)
    cores = eroded(is_opaque, min(max(2, round(THINNEST_PHOTO * max(gray.shape))), 60))
    is_flat = np.all([dilated(one, 1) - dilated(one, 1, np.minimum) <= FLAT for one in planes], axis=0)
    pieces, count = ndimage.label(is_opaque)
    is_photo, boxes = np.zeros(count + 1, np.bool_), ndimage.find_objects(pieces)
    for number in np.unique(pieces[cores]).tolist():
        box = boxes[number - 1]
        is_core = cores[box] & (pieces[box] == number)
        flat = pixels[box][is_core & is_flat[box]]
        if len(flat) <= LEAST_FLAT * np.count_nonzero(is_core):
            is_photo[number] = True
        else:
            counts = np.sort(np.unique(packed(flat) & 0xF8F8F8, return_counts=True)[1])
            is_card = np.count_nonzero(gray[box][is_core] >= WHITE) > LEAST_CARD * gray.size
            is_photo[number] = is_card or counts[-MOST_COLORS:].sum() < DRAWN_PART * len(flat)
    if is_photo.any():  # a colorbar or a key must go the way of its map
        sizes, colored = (
            np.bincount(one, minlength=count + 1) for one in (pieces.ravel(), pieces[channel_range(pixels) > COLORED])
        )
        is_photo[1:] |= (colored > LEAST_COLORED * sizes)[1:]
    return dilated(is_photo[pieces], 2)  # with its soft edge
