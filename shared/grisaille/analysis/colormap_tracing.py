"""Finds a colormap that is not a well-known one, as the curve that a picture's colors lie on."""

from __future__ import annotations

import numpy as np

from ..numerics.arrays import Array
from ..numerics.segments import distance_to_path, project_onto_segments
from .colormap import Colormap, Colormaps
from .palette import TELLING_CHROMA, lab_of

CELL = 5.0  # ΔE
MOST_CELLS = 200  # a photo's colors fill many more
MOST_NEIGHBORS = 14  # of a cell on a curve, within two cells
FEWEST_STEPS, MOST_STEPS = 5, 9
DENSE = 16  # colors, from which on a colormap is told from a palette by more than its lightness
WIDEST_GAP, WIDEST_DENSE_GAP = 55.0, 28.0  # ΔE
ON_CURVE = 4.0
ON_CURVE_PART = 0.88
STRIDE = 12.0  # ΔE over which a curve's direction is taken
SHARPEST_TURN, MEAN_TURN = np.radians([125, 42])  # jet turns sharply at its blue; a palette zigzags throughout
LEAST_LOCAL_RISE = 0.1  # L* for each ΔE
RISING_PART = 0.95  # of a colormap's stretches; at its pale end only the chroma may change
NODES = 40
REDS, YELLOWS, GREENS = (0, 50), (80, 115), (125, 180)  # Lab hues
WIDEST_STEP = 62.0  # ΔE; the colors of a chart's palette lie further apart
STEPS_PART = 0.75  # of the colored area; a street map has these hues too, among many others


def find(colors: Array) -> Colormaps:
    """Returns the colormap that (n, 3) colors lie on, as a tuple of one, or an empty tuple."""
    colormap = _trace(colors)
    return () if colormap is None else (colormap,)


def from_red_to_green(fills: Array, shares: Array, colored_share: float) -> Colormaps:
    """The steps from red through yellow to green of a spreadsheet's cells, if every vivid fill is one of them."""
    colors = lab_of(fills)
    hues = np.degrees(np.arctan2(colors[:, 2], colors[:, 1]))
    places = np.flatnonzero(np.hypot(colors[:, 1], colors[:, 2]) >= TELLING_CHROMA)
    places = places[shares[places] >= 0.2 * shares[places].sum() / max(1, len(places))]
    places = places[np.argsort(hues[places])]
    if not FEWEST_STEPS <= len(places) <= MOST_STEPS or shares[places].sum() < STEPS_PART * colored_share:
        return ()
    steps, peak = np.diff(colors[places], axis=0), int(colors[places, 0].argmax())
    low, high = np.transpose([REDS, YELLOWS, GREENS])
    is_arched = (steps[:peak, 0] > 0).all() and (steps[peak:, 0] < 0).all()
    has_its_hues = (np.abs(hues[places[[0, peak, -1]]] - (low + high) / 2) <= (high - low) / 2).all()
    if is_arched and has_its_hues and np.linalg.norm(steps, axis=1).max() <= WIDEST_STEP:
        return (Colormap(fills[places], np.linspace(0, 1, len(places)), is_stepped=True),)
    return ()


def _is_steady(path: Array) -> bool:
    """Whether a path through Lab goes on its way, and never back over itself."""
    kept = [path[0]]
    for point in path[1:]:
        if np.square(point - kept[-1]).sum() >= STRIDE**2:
            kept.append(point)
    if len(kept) < 4:
        return False
    points = np.array(kept)
    moves = np.diff(points, axis=0)
    moves /= np.linalg.norm(moves, axis=1, keepdims=True)
    turns = np.arccos(np.clip((moves[1:] * moves[:-1]).sum(axis=1), -1, 1))
    _, squares = project_onto_segments(points[:-2], points[:-1], points[1:])  # not its end: a circle of hues closes
    is_retraced = np.tril(squares < (STRIDE / 2) ** 2, -3).any()
    return bool(turns.max() <= SHARPEST_TURN and turns.mean() <= MEAN_TURN and not is_retraced)


def _trace(colors: Array) -> Colormap | None:
    colors = colors[:: len(colors) // 4096 + 1]
    if len(colors) < FEWEST_STEPS:
        return None
    points = lab_of(colors)
    _, cells, counts = np.unique(np.rint(points / CELL) @ (1, 128, 128**2), return_inverse=True, return_counts=True)
    used = counts >= 1 + len(colors) // 1500
    if not FEWEST_STEPS <= used.sum() <= MOST_CELLS:
        return None
    parts = counts[used] / counts[used].sum()
    if np.exp(-parts @ np.log(parts)) < FEWEST_STEPS - 1.5:  # an ink or two, and the mixes at their edges
        return None
    means = (np.stack([np.bincount(cells, channel) for channel in colors.T], axis=1) / counts[:, None])[used]
    points, is_dense = lab_of(means), used.sum() >= DENSE
    distances = np.sqrt(np.square(points[:, None] - points).sum(axis=2))
    if np.median((distances < 2 * CELL).sum(axis=1)) > MOST_NEIGHBORS:
        return None
    path, members = _longest_path(distances, WIDEST_DENSE_GAP if is_dense else WIDEST_GAP)
    if len(path) < FEWEST_STEPS or members.mean() < (0.7 if is_dense else 1):
        return None
    weights = np.sqrt(counts[used][members])
    if weights @ (distance_to_path(points[members], points[path]) <= ON_CURVE) < ON_CURVE_PART * weights.sum():
        return None
    if not _is_steady(points[path]):
        return None
    if points[path[0], 2] - points[path[0], 1] > points[path[-1], 2] - points[path[-1], 1]:
        path = path[::-1]  # from the cooler end
    path = [path[place] for place in np.unique(np.linspace(0, len(path) - 1, NODES).round().astype(np.intp))]
    travelled = np.append(np.zeros(1), np.linalg.norm(np.diff(means[path], axis=0), axis=1).cumsum())
    colormap = Colormap(means[path].astype(np.float32), travelled / travelled[-1])
    is_known = _rises_throughout(colormap.lab) if colormap.kind == "ordered" else colormap.kind and len(path) >= DENSE
    return colormap if is_known else None


def _rises_throughout(path: Array) -> bool:
    """Whether the lightness changes along nearly every stretch of a path through Lab.

    A highlighter on a shaded page makes a curve too, but along its vivid part the lightness stands still.
    """
    steps = np.sqrt(np.square(path[:, None] - path).sum(axis=2))
    rises = (np.abs(path[:, None, 0] - path[:, 0]) >= LEAST_LOCAL_RISE * steps)[steps > WIDEST_DENSE_GAP]
    return bool(rises.sum() >= RISING_PART * len(rises))


def _longest_path(distances: Array, widest_gap: float) -> tuple[list[int], Array]:
    """Returns the longest path through the points' minimum spanning tree (Prim), and the mask of the part it is in.

    The tree is cut at gaps wider than `widest_gap`, and only its largest part is searched.
    """
    count = len(distances)
    parents, parts, order = np.zeros(count, np.intp), np.zeros(count, np.intp), [0]
    nearest, is_out = distances[0].copy(), np.arange(count) > 0
    walked = np.zeros((count, count))  # along the tree
    for _ in range(count - 1):
        new = int(np.where(is_out, nearest, np.inf).argmin())
        parent, is_out[new] = parents[new], False
        parts[new] = parts[parent] if nearest[new] <= widest_gap else parts.max() + 1
        walked[new, order] = walked[order, new] = walked[parent, order] + nearest[new]
        order.append(new)
        is_nearer = is_out & (distances[new] < nearest)
        nearest[is_nearer], parents[is_nearer] = distances[new, is_nearer], new
    members = parts == np.bincount(parts).argmax()
    first, last = np.unravel_index((walked * np.outer(members, members)).argmax(), walked.shape)
    on_path = np.flatnonzero(walked[first] + walked[last] < walked[first, last] + 1e-6)
    return on_path[np.argsort(walked[first, on_path])].tolist(), members
