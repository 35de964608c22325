"""What smoothing, levels and white paper cost, and what smoothing does for a sky: python -m benchmarks.finishing"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
from PIL import Image

import grisaille
from benchmarks.common import LARGE, hardware, megabytes, noisy_photo, print_table, seconds
from grisaille.catalog.parameters import Settings
from tests import pictures
from tests.harm import skies

FINISHES: dict[str, Settings] = {
    "smooth": {"smooth": True},
    "2 levels": {"levels": 2},
    "16 levels": {"levels": 16},
    "white paper": {"white_paper": True},
}


def costs() -> Iterator[list[str]]:
    slide = np.array(Image.fromarray(pictures.slide()).resize(LARGE, Image.Resampling.BICUBIC))
    for name, picture in (("a photo", noisy_photo(*LARGE)), ("a slide with a photo", slide)):
        plain = partial(grisaille.to_gray, picture)
        time, memory = seconds(plain), megabytes(plain)
        runs = [partial(plain, **finish) for finish in FINISHES.values()]
        yield [name, *(f"+{seconds(run, 5, 10) - time:.2f} s, +{megabytes(run) - memory:.0f} MB" for run in runs)]


def sky_rows() -> Iterator[list[str]]:
    for is_smooth in (False, True):
        damage, darkening = skies.damage_and_darkening(skies.pale_sky(7), np.s_[:220], blues=-30, smooth=is_smooth)
        yield ["with smoothing" if is_smooth else "without", f"{damage:.2f}×", f"{darkening:.1f} L*"]


if __name__ == "__main__":
    print(hardware())
    print_table(["added at 24 MP", *FINISHES], costs())
    print_table(["a pale sky, Blues −30", "JPEG damage, against plain gray", "darkening"], sky_rows())
