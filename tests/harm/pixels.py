"""Harm that shows in three pixels of a row or a column: invented edges and faded strokes, beside rescued edges.

It knows only the color picture and the gray one, and shares no code with Auto's own verification.
"""

from typing import NamedTuple

import numpy as np
from PIL import Image

import grisaille
from tests.engine import literal

PLACES = 400_000
MOST_INVENTED, MOST_FADED = 0.01, 0.03


class Shares(NamedTuple):
    invented: float  # of the edges
    faded: float  # of the strokes
    rescued: float  # of the edges

    @property
    def is_harmed(self):
        return self.invented > MOST_INVENTED or self.faded > MOST_FADED


def on_white(pixels, alpha):
    return pixels if alpha is None else 255 - (255.0 - pixels) * alpha / 255


def load(path):
    """8-bit RGB, or RGBA if any of it is translucent."""
    with Image.open(path) as image:
        pixels = np.array(image.convert("RGBA"))
    return pixels if pixels[..., 3].min() < 255 else np.ascontiguousarray(pixels[..., :3])


def flattened(picture):
    """As it looks on white paper."""
    return picture if picture.shape[2] == 3 else np.rint(on_white(picture[..., :3], picture[..., 3:])).astype(np.uint8)


def shares(picture, gray):
    """Of an 8-bit RGB or RGBA picture and its 8-bit gray, both as they look on white paper."""
    (height, width), random = gray.shape, np.random.default_rng(0)
    step = max(2, round(max(height, width) / 500))
    is_down = random.random(PLACES) < 0.5
    reach = np.outer((-step, 0, step), np.ones(PLACES, int))
    rows = random.integers(step, height - step, PLACES) + reach * is_down
    columns = random.integers(step, width - step, PLACES) + reach * ~is_down
    found = picture[rows, columns]
    is_varied = (found[0] != found[1]).any(axis=1)
    found, grays = found[:, is_varied], gray[rows, columns][:, is_varied]
    alpha = found[..., 3:] if picture.shape[2] == 4 else None
    color = literal.lab(on_white(found[..., :3], alpha) / 255)
    plain, result = color[..., 0], literal.lightness(on_white(grays[..., None], alpha)[..., 0] / 255)

    distance, gap = np.linalg.norm(color[0] - color[1], axis=1), np.abs(result[0] - result[1])
    edges = max(1, np.sum(distance >= 8))
    invented = (distance < 15) & (gap > 1.25 * distance + 3)
    rescued = (distance >= 15) & (np.abs(plain[0] - plain[1]) < 5) & (gap >= 8)

    sides = plain[1] - plain[::2]
    had = np.abs(sides.mean(axis=0))
    is_stroke = (np.abs(sides).min(axis=0) >= 10) & (sides[0] * sides[1] > 0)
    had = np.where(np.hypot(color[1, :, 1], color[1, :, 2]) >= 12, np.minimum(had, 40), had)
    faded = is_stroke & (np.abs(result[1] - result[::2].mean(axis=0)) < 0.7 * had)
    return Shares(invented.sum() / edges, faded.sum() / max(1, is_stroke.sum()), rescued.sum() / edges)


def of_auto(picture):
    gray = grisaille.to_gray(picture)
    return shares(picture, gray[..., 0] if gray.ndim == 3 else gray)
