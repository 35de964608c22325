"""Puts a figure's palette together from its fills and its edges."""

from __future__ import annotations

import numpy as np

from ..numerics.arrays import Array
from ..numerics.fast_math import smoothstep
from ..numerics.paper import Grid
from ..numerics.picture import Picture
from ..numerics.segments import chebyshev_distance
from . import gradients, lines, neutrals, text
from .colormap import ON_COLORMAP, Colormaps, distance_to_colormaps
from .confidence import Candidates, confidences
from .edges import FAINTEST, Edges
from .fills import Fills
from .mixtures import unmix
from .palette import MOST_INKS, SAME_INK, Border, Ink, Palette

THIN = 1.0, 0.15  # pixels of area for each pixel of edge
CLEAR = 14, 34  # levels between a stroke and its ground; a grid that shows through a fill has less
LEAST_INK = 0.15  # of an edge's pixel; with less, any ink would explain a gray
FEWEST_BORDERS = 3
LONG_BORDER = 0.002, 0.012  # of all edges
MOST_GRAYS = 6


def find(picture: Picture, grid: Grid, fills: Fills, edges: Edges, colormaps: Colormaps) -> Palette:
    paper, is_gray = fills.paper_color, neutrals.among_fills(fills, edges.noise)
    shaded, shaded_shares = gradients.find(grid, fills, colormaps)
    is_fill = ~is_gray & fills.is_crisp & (distance_to_colormaps(fills.colors, colormaps) > ON_COLORMAP)
    is_fill &= ~gradients.are_parts(fills.colors, shaded, paper) | (fills.shares > shaded_shares.max(initial=0) / 2)
    flat = np.flatnonzero(is_fill)[:MOST_INKS]
    solids = np.vstack([fills.colors[flat], shaded])
    is_neutral = neutrals.among_edges(edges, solids, paper)
    drawn = lines.find(edges.at(~is_neutral), solids, paper)
    colors = np.vstack([solids, drawn[~gradients.are_parts(drawn, shaded, paper)]])
    shares, crispness = np.zeros((2, len(colors)))
    shares[: len(solids)], crispness[: len(flat)] = np.r_[fills.shares[flat], shaded_shares], fills.crispness[flat]

    owners, meetings = np.full(len(edges.rows), -1), _meetings(edges, colors)
    owners[~is_neutral] = _owners(edges.at(~is_neutral), colors, paper)
    strengths = np.where(edges.is_stroke, smoothstep(chebyshev_distance(edges.colors, edges.before), *CLEAR), 1)
    outlines = np.bincount(owners + 1, edges.weights * strengths, len(colors) + 1)[1:]
    outlines = np.maximum(outlines, meetings.sum(axis=1) / 2)
    thinness = smoothstep(grid.size * shares / (outlines + 1), *THIN)
    found = Candidates(colors, grid.size * shares, outlines, thinness, crispness, meetings)
    sure = fills.confidence * confidences(found, edges, paper, colormaps, grid.stride)

    is_shaded = (shares > 0) & (crispness == 0)
    inks = list(map(Ink, colors, shares.tolist(), sure.tolist(), thinness.tolist(), is_shaded.tolist()))
    inks = sorted((ink for ink in inks if ink.confidence > 0.02), key=lambda ink: -ink.confidence)
    inks = inks[: MOST_INKS - MOST_GRAYS]
    grays = neutrals.fill_inks(fills, is_gray, inks)
    grays += neutrals.line_inks(picture, edges, is_neutral, paper, inks, found.masses)
    is_mark = edges.is_stroke & (is_neutral | (owners >= 0))
    contacts = text.contacts(picture, edges.at(is_mark), colors, owners[is_mark], fills, inks)
    touching = np.argwhere(np.triu(meetings[:, :-1], 1) >= FEWEST_BORDERS)
    lengths = smoothstep(meetings / (edges.weights.sum() + 1), *LONG_BORDER)
    borders = tuple(Border(colors[a], colors[b], float(lengths[a, b])) for a, b in touching)
    print_confidence = neutrals.print_confidence(edges.at(is_neutral), fills)
    return Palette((*grays[:MOST_GRAYS], *inks), contacts, borders, edges.noise, print_confidence)


def _owners(edges: Edges, inks: Array, paper: Array) -> Array:
    """The index of each edge's ink, or -1."""
    if not len(inks):
        return np.full(len(edges.rows), -1)
    mixture, distances = unmix(edges.colors, inks, paper, False), chebyshev_distance(edges.colors[:, None], inks)
    owners = np.where((mixture.misfit < 1.5 * FAINTEST) & (mixture.amounts[:, 0] > LEAST_INK), mixture.inks[:, 0], -1)
    owners = np.where(distances.min(axis=1) <= SAME_INK, distances.argmin(axis=1), owners)
    singles = np.flatnonzero(edges.is_single)
    fits = lines.drawn_in(edges.at(singles), inks) / (1 + distances[singles] / 64)
    owners[singles] = np.where(fits.any(axis=1), fits.argmax(axis=1), owners[singles])
    return owners


def _meetings(edges: Edges, inks: Array) -> Array:
    """(inks, inks + 1): the pixels of border between each two inks, and between each and anything else."""
    borders = edges.at(~edges.is_stroke & (chebyshev_distance(edges.before, edges.after) > SAME_INK))
    count = len(inks) + 1
    distances = chebyshev_distance(np.array([borders.before, borders.after])[:, :, None], inks)
    first, second = np.concatenate([distances, np.full((2, len(borders.rows), 1), SAME_INK)], axis=2).argmin(axis=2)
    counts = np.bincount(first * count + second, borders.weights, count**2).reshape(count, count)
    np.fill_diagonal(counts, 0)
    return (counts + counts.T)[:-1]
