"""What darkening does to a sky that was saved as a JPEG."""

import numpy as np
from scipy import ndimage

import grisaille
from grisaille.color import lab
from tests import pictures


def pale_sky(seed=0, height=300, width=480):
    """From blue to cyan, with a little grain, over a textured meadow in its lowest fifth."""
    random = np.random.default_rng(seed)
    sky = np.linspace((180, 202, 228), (205, 222, 232), height)[:, None] + np.linspace(-6, 6, width)[:, None] * (
        1,
        0.4,
        0,
    )
    sky += random.normal(0, 1.5, sky.shape)
    sky[-height // 5 :] = pictures.photo("coffee.png", (width, height // 5)) * (0.5, 0.9, 0.4)
    return np.uint8(np.clip(sky, 0, 255))


def damage_and_darkening(clean, is_sky, **settings):
    """Returns the fine damage from a JPEG as a multiple of plain gray's, and by how many L* the sky darkens."""

    def lightness(picture, **own):
        return lab.lightness_of_gray(grisaille.to_gray(picture, strength=0, **own))

    def damage(**own):
        error = lightness(jpeg, **own) - lightness(clean, **own)
        return (error - ndimage.gaussian_filter(error, 6))[is_sky].std()

    jpeg = pictures.as_jpeg(clean, 80)
    return damage(**settings) / damage(), (lightness(jpeg) - lightness(jpeg, **settings))[is_sky].mean()
