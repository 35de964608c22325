"""The public functions. Input is checked here; everything behind takes it on trust."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable
from typing import Any

from . import catalog
from .core import cube, inputs
from .core.mapping import Mapping
from .core.recoloring import recolored
from .finishing import Finish
from .methods import runner
from .quality import scores
from .quality.scores import Scores

__all__ = ["Mapping", "Scores", "fit", "recolor", "score", "to_gray"]


class _FinishedMapping(Mapping):
    """A mapping that finishes each gray as the settings ask."""

    def __init__(self, fitted: Mapping, finish: Finish, left_out: str) -> None:
        super().__init__(
            fitted.function, keeps_neutrals=fitted.keeps_neutrals, series=fitted.series, analysis=fitted.analysis
        )
        self._finish, self._left_out = finish, left_out

    def apply(self, image: Any) -> Any:
        picture = inputs.picture(image)
        return inputs.like(image, self._finish.gray(picture, self.apply_to_pixels(picture.pixels), self))

    def save_cube(self, path: str | os.PathLike[str], size: int = cube.DEFAULT_SIZE) -> None:
        super().save_cube(path, size)
        warnings.warn(self._left_out, stacklevel=2)


def to_gray(image: Any, method: str | None = None, **parameters: Any) -> Any:
    """The gray of an sRGB image: (H, W), sRGB-encoded, of the image's dtype, or a Pillow image for a Pillow image.

    `image` is (H, W), (H, W, 3) or (H, W, 4) with straight alpha; uint8, uint16 or float. Floats are clipped to 0..1,
    and NaN counts as 0. The method is Auto, or that of the `preset`.
    """
    chosen = catalog.method_for(method, parameters.get("preset"))
    settings = chosen.settings(parameters)
    picture = inputs.picture(image)
    gray, mapping = runner.Converter(picture).gray_and_mapping(chosen, settings)
    return inputs.like(image, Finish.of(settings).gray(picture, gray, mapping))


def fit(images: Iterable[Any], method: str | None = None, **parameters: Any) -> Mapping:
    """One color-to-gray mapping for all the images. They are looked at one by one, so a generator saves memory."""
    chosen = catalog.method_for(method, parameters.get("preset"))
    settings = chosen.settings(parameters)
    chosen.require_mapping(settings)
    if inputs.is_image(images) and getattr(images, "ndim", 0) != 4:
        images = [images]
    if not isinstance(images, Iterable):
        raise TypeError(f"images must be a list of arrays or Pillow images, not {type(images).__name__}")
    learner = runner.Learner(chosen, settings)
    for image in images:
        learner.add(inputs.picture(image))
    left_out = chosen.beyond_lut(settings)
    return _FinishedMapping(learner.mapping(), Finish.of(settings), left_out) if left_out else learner.mapping()


def recolor(image: Any, gray: Any) -> Any:
    """The image's own chroma on the lightness of `gray`, with the image's dtype and alpha."""
    picture = inputs.picture(image)
    return inputs.like(image, recolored(picture.pixels, inputs.gray_of(gray, picture)))


def score(image: Any, gray: Any) -> Scores:
    """How well `gray` keeps the image's contrast and lightness."""
    picture = inputs.picture(image)
    return scores.score(picture, inputs.gray_of(gray, picture))
