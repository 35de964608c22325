"""Recognizes the well-known colormaps, with or without a colorbar: the picture's colors crowd along their path."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array
from ..numerics.fast_math import smoothstep
from ..numerics.segments import channel_range, project_onto_segments
from .colormap import MOST_COLORMAPS, Colormap, unshaded
from .known_colormaps import STOPS

BINS = 32
ON_PATH, AROUND_PATH = 10, 30  # levels
CROWDED = 0.3, 0.55  # of the colors around a stretch of the path lie on it; of a photo's, a ninth do
STEPS = 5.0, 8.0  # stretches in use; a chart's palette meets a few by chance
WIDEST_GAP = 5  # bins
USED_PART = 0.3, 0.5  # of the path, from the first stretch in use to the last
WHOLE_PART = 0.7  # from which on it is taken whole, so that every copy of a figure gets the same
NEARLY_ALL = 0.8
SHADED_PART = 0.7, 0.9  # of the colors lie on a shaded one; any vivid photo has some that do
LEAST_TURN = np.radians(50)  # of hue; less is one ink with its tints
SHADED_TURN = np.radians(130)  # less is a sunset
SHADED_STEPS = 10.0, 14.0
DARKEST_SHADE = 60
VIVID = 20  # chroma


class _Match(NamedTuple):
    score: float
    colormap: Colormap
    is_explained: Array


def find(colors: Array, is_shaded: bool = False) -> list[Colormap]:
    """Returns the well-known colormaps that a sample of (n, 3) colors holds, the likeliest first."""
    if is_shaded:
        colors = unshaded(colors[colors.max(axis=1) > DARKEST_SHADE])
    _, places, counts = np.unique(np.rint(colors / 3) @ (1, 128, 128**2), return_index=True, return_counts=True)
    colors = colors[places]
    found: list[Colormap] = []
    names = _touched(colors, is_shaded)
    while names and len(found) < (1 if is_shaded else MOST_COLORMAPS):
        matches = {name: one for name in names if (one := _match(name, colors, counts, is_shaded)) is not None}
        if not matches:
            break
        best = max(matches.values(), key=lambda match: match.score)
        found.append(best.colormap)
        counts = counts * ~best.is_explained
        names = [name for name in matches if name != best.colormap.name]
    return found


@cache
def _path(name: str, is_shaded: bool) -> tuple[Array, Array]:
    """Returns the named colormap's (n, 3) stops, and how far along it each lies, from 0 to 1."""
    stops = np.array([list(bytes.fromhex(code)) for code in STOPS[name].split()], np.float32)
    shown = unshaded(np.maximum(stops, 1)) if is_shaded else stops
    travelled = np.append(np.zeros(1), np.linalg.norm(np.diff(shown, axis=0), axis=1).cumsum())
    return stops, travelled / travelled[-1]


def _along(name: str, is_shaded: bool, places: Array) -> Array:
    stops, travelled = _path(name, is_shaded)
    return np.column_stack([np.interp(places, travelled, channel) for channel in stops.T]).astype(np.float32)


@cache
def _cells_on_paths(is_shaded: bool) -> Array:
    nodes = np.array([_along(name, is_shaded, np.linspace(0, 1, 2 * BINS)) for name in STOPS])
    return ((unshaded(nodes) if is_shaded else nodes) // 16).astype(np.intp) @ (1, 16, 256)


def _touched(colors: Array, is_shaded: bool) -> list[str]:
    """The names that are worth a closer look."""
    is_used = np.bincount((colors // 16).astype(np.intp) @ (1, 16, 256), minlength=4096) > 0
    cells = _cells_on_paths(is_shaded)
    touched = (is_used[cells[:, 1:]] & (np.diff(cells) != 0)).sum(axis=1)
    return [name for name, count in zip(STOPS, touched, strict=True) if count >= STEPS[0] * (1 + is_shaded)]


def _match(name: str, colors: Array, counts: Array, is_shaded: bool) -> _Match | None:
    stops, travelled = _path(name, is_shaded)
    shown = unshaded(np.maximum(stops, 1)) if is_shaded else stops
    along, squares = project_onto_segments(colors, shown[:-1], shown[1:])
    index, segments = np.arange(len(colors)), squares.argmin(axis=1)
    distances = np.sqrt(squares[index, segments])
    if is_shaded and counts @ (distances <= AROUND_PATH) <= SHADED_PART[0] * counts.sum():
        return None
    places = travelled[segments] + along[index, segments] * np.diff(travelled)[segments]
    bins = np.minimum(BINS * places, BINS - 1).astype(np.intp)
    on, around = (np.bincount(bins, counts * (distances <= reach), BINS) for reach in (ON_PATH, AROUND_PATH))
    in_use = smoothstep(on / (around + 1), *CROWDED)
    # A color profile can shift all of it a little. That is told from chance only if no stretch is missing.
    near, far = (np.bincount(bins, counts * (distances <= reach), BINS) for reach in (2 * ON_PATH, 1.7 * AROUND_PATH))
    nearly = smoothstep(near / (far + 2), *CROWDED) * (not is_shaded)
    if nearly.mean() > NEARLY_ALL > in_use.mean():
        on, in_use = near, nearly

    used = np.flatnonzero(in_use > 0.5)
    if not len(used) or in_use.sum() <= STEPS[0]:
        return None
    run = max(np.split(used, np.flatnonzero(np.diff(used) > WIDEST_GAP) + 1), key=len)
    first, last = run[0], run[-1] + 1
    evenness = np.square(np.sqrt(on[first:last]).sum()) / on[first:last].sum()  # how many stretches share the colors
    confidence = smoothstep(min(in_use[first:last].sum(), 1.5 * evenness), *(SHADED_STEPS if is_shaded else STEPS))
    confidence *= smoothstep((last - first) / BINS, *USED_PART)
    if is_shaded:
        confidence *= smoothstep(around.sum() / counts.sum(), *SHADED_PART)
        confidence *= smoothstep(in_use[first:last].mean(), 0.6, 0.8)
    has_gray_middle = first < 0.4 * BINS and last > 0.6 * BINS and channel_range(stops[len(stops) // 2]) < 10
    if last - first >= WHOLE_PART * BINS or has_gray_middle:
        first, last = 0, BINS
    if not confidence or not _is_telling(colormap := _part(name, is_shaded, first / BINS, last / BINS, confidence)):
        return None
    closeness = np.bincount(bins, counts * np.maximum(1 - distances / ON_PATH, 0), BINS) / (on + 1)
    score = confidence * (in_use * (1 + closeness)).mean() * np.linalg.norm(np.diff(shown, axis=0), axis=1).sum()
    return _Match(float(score), colormap, (distances <= 2 * ON_PATH) & (channel_range(colors) > 0))


def _part(name: str, is_shaded: bool, start: float, end: float, confidence: float) -> Colormap:
    """The colormap between two places on its path. Shading hides the darkness of its ends, which leaves their hue."""
    stops, travelled = _path(name, is_shaded)
    nodes = np.unique(np.r_[np.linspace(start, end, 25), np.clip(travelled, start, end)].round(3))
    values = nodes if is_shaded else np.interp(nodes, travelled, np.linspace(0, 1, len(stops)))
    colors = unshaded(_along(name, is_shaded, nodes)) if is_shaded else _along(name, is_shaded, nodes)
    return Colormap(colors, (values - values[0]) / np.ptp(values), float(confidence), name, is_shaded=is_shaded)


def _is_telling(colormap: Colormap) -> bool:
    """Whether it is more than one ink's tints. Under shading it must be vivid, and more than a sunset."""
    tints = colormap.lab @ (0, 1, 1j)
    vivid, middle = tints[np.abs(tints) > VIVID], tints[len(tints) // 4 : -len(tints) // 4]
    turn = np.abs(np.angle(vivid[:, None] * vivid.conj())).max(initial=0)
    if colormap.is_shaded:
        return bool(colormap.kind and turn >= SHADED_TURN and np.abs(middle).min() >= VIVID)
    return bool(colormap.kind and turn >= LEAST_TURN)
