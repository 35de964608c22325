"""Finds what each text stands on, in a rendering of its page."""

from __future__ import annotations

import numpy as np

from ..numerics.arrays import Array
from ..numerics.segments import chebyshev_distance
from .objects import BLACK, WHITE, Ground, Page, PageObject
from .rendering import pixel_places

LARGEST_LETTER = 24.0  # points, for text that was turned into outlines
ALIKE, NEAR_INK = 4, (24, 64)  # levels
INK_WEIGHT = 0.3  # of a sample that has about the text's own color, and so is likely a letter
MOST_OWNERS, AT_ONCE = 1500, 1024
_ACROSS, _UP = (part.ravel() for part in np.meshgrid(np.linspace(0.03, 0.97, 8), (0.12, 0.5, 0.95)))


def texts_near_color(page: Page) -> list[PageObject]:
    """Returns the texts that have color or may stand on some, with small black or white shapes as letters."""
    texts = [item for item in page.objects if (item.kind == "text" or _may_be_a_letter(item)) and item.is_shown]
    colored = [item for item in page.objects if item.has_color and item.kind != "text" and item.is_shown]
    if not texts or not colored:
        return [text for text in texts if text.has_color]
    boxes, own = np.array([item.box for item in colored]), np.array([text.box for text in texts])
    is_near = (own[:, 2:] >= boxes[:, :2].min(axis=0)).all(axis=1) & (own[:, :2] <= boxes[:, 2:].max(axis=0)).all(
        axis=1
    )
    return [text for text, near in zip(texts, is_near.tolist(), strict=True) if near or text.has_color]


def find(page: Page, texts: list[PageObject], pixels: Array) -> dict[PageObject, Ground]:
    """Returns the grounds that are not bare paper. Each is the commonest color between a text's first letters."""
    order = {item: place for place, item in enumerate(page.objects)}
    owners = [item for item in page.objects if item.kind != "text" and item.is_shown]
    owners = sorted(sorted(owners, key=lambda item: -item.area)[:MOST_OWNERS], key=order.__getitem__, reverse=True)
    boxes, places = np.reshape([item.box for item in owners], (-1, 4)), np.array([order[item] for item in owners])
    seen = np.reshape([_on_white(item) for item in owners], (-1, 3))
    is_flat = np.array([item.color is not None for item in owners], np.bool_)
    is_opaque = is_flat & np.array([item.alpha == 1 and item.blend == "/Normal" for item in owners], np.bool_)
    is_fill, found = np.array([item.kind == "fill" for item in owners], np.bool_), {}
    for start in range(0, len(texts), AT_ONCE):
        some = texts[start : start + AT_ONCE]
        colors, points = commonest(page, some, pixels)
        for row in np.flatnonzero(colors.min(axis=1) < 255).tolist():
            text, color, point = some[row], colors[row], points[row]
            is_under = (
                (boxes[:, :2] <= point).all(axis=1) & (point <= boxes[:, 2:]).all(axis=1) & (places < order[text])
            )
            is_like = is_under & (~is_flat | (chebyshev_distance(seen, color) <= ALIKE))
            if not is_like.any() and is_opaque[is_under].all():  # other letters were sampled
                is_like = is_under & is_fill & (text.kind == "text")
                if not is_like.any():
                    continue
            owner = owners[int(is_like.argmax())] if is_like.any() else None
            if text.kind == "text" or owner is not None:
                exact = owner.color if owner and owner.color and owner.alpha == 1 else tuple(color.tolist())
                found[text] = Ground(exact, tuple(point.tolist()), owner)
    return found


def commonest(page: Page, texts: list[PageObject], pixels: Array) -> tuple[Array, Array]:
    """Returns each text's ground color as (n, 3), and a point that has it as (n, 2)."""
    left, bottom, right, top = np.array([text.box for text in texts]).T[..., None]
    x, y = left + _ACROSS * (right - left), bottom + _UP * (top - bottom)
    samples = pixels[pixel_places(page, pixels.shape, x, y)].astype(np.int16)
    inks = np.array([text.color for text in texts], np.int16)[:, None]
    from_ink = chebyshev_distance(samples, inks)
    votes = (chebyshev_distance(samples[:, :, None], samples[:, None]) <= ALIKE).sum(axis=2)
    scores = votes * np.interp(from_ink, NEAR_INK, (INK_WEIGHT, 1)) + from_ink / 256  # soft edges lie toward the ink
    best = np.arange(len(texts)), scores.argmax(axis=1)
    return samples[best], np.column_stack([x[best], y[best]])


def _on_white(item: PageObject) -> list[float]:
    return [255 - item.alpha * (255 - level) for level in item.color or WHITE]


def _may_be_a_letter(item: PageObject) -> bool:
    is_small = max(item.box[2] - item.box[0], item.box[3] - item.box[1]) < LARGEST_LETTER
    return item.kind == "fill" and is_small and item.color in (BLACK, WHITE)
