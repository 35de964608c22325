"""Copies of a figure that should get its grays."""

import numpy as np
from PIL import Image

from tests import pictures
from tests.harm.grays import chroma


def mirrored(picture):
    return np.ascontiguousarray(picture[:, ::-1])


def cropped(picture):
    return np.ascontiguousarray(picture[1:, 1:])


def smaller(picture):
    image = Image.fromarray(picture)
    return np.array(image.resize([round(0.75 * side) for side in image.size], Image.Resampling.LANCZOS))


def jpeg(picture):
    return pictures.as_jpeg(picture, 85)


def move(picture, copy, fit):
    """The mean change in L* of the picture's own colored pixels, when the fit sees the copy."""
    pixels = picture.reshape(-1, 3)[::7]
    colored = pixels[chroma(pixels) > 10]
    return float(abs(fit(copy(picture))(colored) - fit(picture)(colored)).mean())
