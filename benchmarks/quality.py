"""The scores of every method, and of OpenCV's decolor, over a folder of pictures; then the harm Auto does."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterator
from dataclasses import astuple
from functools import partial
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

import grisaille
from benchmarks.common import print_table
from benchmarks.harm import print_harm
from grisaille import catalog
from grisaille.analysis.palette import lab_of
from grisaille.disk.formats import IMAGE_FORMATS
from grisaille.numerics.arrays import Array


def converters() -> dict[str, Callable[[Array], Array]]:
    return {
        "plain L*": partial(grisaille.to_gray, strength=0),
        **{method.label: partial(grisaille.to_gray, method=method.id) for method in catalog.METHODS},
        "Auto, strength 1": partial(grisaille.to_gray, strength=1),
        f"OpenCV {cv2.__version__} `decolor`": lambda rgb: cv2.decolor(np.ascontiguousarray(rgb[..., ::-1]))[0],
    }


def wide_e_score(picture: Array, gray: Array) -> float:
    """Returns the E-score by the protocol of the repository rayeedaabir/decolorization."""
    pairs = np.random.default_rng(0).integers(0, gray.size, (2, 4000))
    color_steps = np.linalg.norm(np.subtract(*lab_of(picture.reshape(-1, 3)[pairs])), axis=1)
    gray_steps, thresholds = np.abs(np.subtract(*gray.ravel()[pairs] / 2.55)), np.arange(1, 41)[:, None]
    in_color, in_gray = color_steps >= thresholds, gray_steps >= thresholds
    ccpr, ccfr = (((in_color & in_gray).sum(axis=1) + 1e-9) / (one.sum(axis=1) + 1e-9) for one in (in_color, in_gray))
    return float(np.mean(2 * ccpr * ccfr / (ccpr + ccfr)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--longest-side", type=int, default=1024, help="larger pictures are reduced to this")
    parser.add_argument("--scores-only", action="store_true")
    options = parser.parse_args()
    pictures = []
    for path in sorted(options.folder.iterdir()):
        if path.suffix.lower() in IMAGE_FORMATS:
            image = Image.open(path).convert("RGB")
            image.thumbnail((options.longest_side,) * 2)
            pictures.append(np.asarray(image))
    if not pictures:
        parser.error(f"{options.folder} holds no pictures")

    def rows() -> Iterator[list[str]]:
        plain = None
        for name, convert in converters().items():
            pairs = [(picture, convert(picture)) for picture in pictures]
            scores = np.array([astuple(grisaille.score(*pair)) for pair in pairs])
            wide = np.mean([wide_e_score(*pair) for pair in pairs])
            plain = scores if plain is None else plain
            ccpr, ccfr, e_score, drift = scores.mean(axis=0)
            worst = (scores - plain)[:, 2].min()
            yield [name, f"{ccpr:.3f}", f"{ccfr:.3f}", f"{e_score:.3f}", f"{drift:.1f}", f"{worst:+.3f}", f"{wide:.3f}"]

    print_table(
        [
            f"mean of {len(pictures)}",
            "CCPR",
            "CCFR",
            "E-score",
            "drift",
            "worst E-score against plain L*",
            "wide E-score",
        ],
        rows(),
    )
    if not options.scores_only:
        print_harm()


if __name__ == "__main__":
    main()
