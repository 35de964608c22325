"""The grays of a repainted page's texts, each set against what a rendering shows around its letters."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import compress

import numpy as np

from ..color import contrast, lab
from ..finishing import Finish, white_paper
from ..numerics.arrays import Array
from .clearing import UNCHANGED
from .grounds import ALIKE
from .objects import PageObject
from .plan import Plan
from .roles import Roles
from .scene import SAMPLES, Scene

LIGHT = 140  # levels: the ground from which on text is made black
DIMMED, DIMMED_INK = 56, 0.66  # levels from its ground, for words that are meant to recede; and of their new ground


class Lettering:
    """A page's texts, each with a pixel of its ground."""

    def __init__(self, scene: Scene, roles: Roles) -> None:
        texts, samples = scene.text_grounds
        is_word = [text not in roles.symbols for text in texts]
        self._texts, samples = list(compress(texts, is_word)), samples[np.array(is_word, np.bool_)]
        middles = np.argsort(scene.gray.take(samples), axis=1, kind="stable")[:, SAMPLES // 2]
        self._places = samples[np.arange(len(samples)), middles]
        inks = np.reshape([text.color or () for text in self._texts], (-1, 3))
        steps = np.abs(scene.colors.reshape(-1, 3)[self._places] - inks).max(axis=1, initial=0)
        is_veiled = np.array([text.alpha < 0.9 or text in roles.veiled for text in self._texts], np.bool_)
        self._traits = np.column_stack([scene.gray.take(self._places), is_veiled | (steps <= ALIKE), steps <= DIMMED])

    def levels(self, gray: Array, plan: Plan, finish: Finish) -> Iterator[tuple[PageObject, float]]:
        """Yields their levels on this rendering. What was hidden in its ground stays so, and a watermark faint."""
        decide, grounds = cache(_level), gray.take(self._places).tolist()
        for text, new, (old, *traits) in zip(self._texts, grounds, self._traits.tolist(), strict=True):
            own = round(255 * plan.gray(text))
            level = decide(own, old, new, *traits, finish.white_paper, finish.black_text)
            if level != own or finish.white_paper:
                yield text, level


def _level(level: float, old: int, new: int, is_faint: bool, is_dimmed: bool, is_white: bool, is_black: bool) -> int:
    is_plain = abs(new - old) > UNCHANGED and min(level, 255 - level) <= 3 * UNCHANGED  # white or black words
    if abs(new - old) > UNCHANGED:
        turned = float(white_paper.turned(np.array(level), old, new))
        level = min(level, turned) if level < old < new and not is_faint else turned  # dark text stays as dark
    if is_faint:
        return round(level)
    if is_plain:
        return 0 if new >= white_paper.DARK else 255
    if is_black and new >= LIGHT:
        return 0
    readable = round(float(white_paper.readable(np.array([new], float))[0]))
    if is_white and abs(new - old) > UNCHANGED and level < new and readable < new:
        palest = DIMMED_INK * new if is_dimmed else readable
        return round(level * palest / new)  # all of it, so that words keep their order of emphasis
    is_weak = is_white and contrast.ratio(*lab.lightness_of_gray(np.array([level, new]) / 255)) < contrast.READABLE
    return round(level) if not is_weak else 255 if new < level and new < white_paper.DARK else readable
