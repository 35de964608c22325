"""Finds what is drawn on what, and tells from a patch of pixels around each stroke whether that is text."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..color import contrast
from ..numerics.arrays import Array
from ..numerics.fast_math import smoothstep
from ..numerics.paper import levels_at
from ..numerics.picture import Picture
from ..numerics.sampling import Positions
from ..numerics.segments import channel_range, chebyshev_distance
from .edges import FAINTEST, Edges
from .fills import Fills
from .mixtures import coverage_gauge
from .palette import BLACK, LIKELY, LUMA, SAME_INK, WHITE, Contact, Ink, lab_of

MOST_CONTACTS, MOST_PATCHES = 40, 24
ENOUGH = 10, 50  # pixels of edge
BAR = 7.0, 4.0  # pixels wide, in a picture of up to 1000: a bar or a legend's key, and a line
RADIUS = 10  # of a patch, in steps of about half a stroke's width
BASELINE = 0.3  # of a patch's width turns from ground to ink between two rows; markers stand in no row
LEADING, RULE = 0.15, 0.85  # of its rows are blank; and only a line inks this much of one
CROSSINGS = 1.4  # edges in each of its rows and columns; a straight line has none one way
OPEN, WIDE_OPEN = 0.4, 0.55  # of it is ground, unlike the markers around a speck of paper
LETTERS, LETTERS_ON_FILL = (0.22, 0.45), (0.12, 0.3)  # of the patches look like that; a table has rules too
MOST_FILLS = 0.2, 0.45
LEGIBLE = 1.6  # the contrast below which an author would have chosen another ink


def contacts(
    picture: Picture, strokes: Edges, colors: Array, owners: Array, fills: Fills, inks: list[Ink]
) -> tuple[Contact, ...]:
    """The commonest pairs of a mark and a ground. A stroke's owner is the index of its color, or -1 if it has none."""
    is_telling = (owners >= 0) | (channel_range(strokes.before) > FAINTEST / 2)
    strokes, owners, grounds = strokes.at(is_telling), owners[is_telling], fills.colors[fills.is_crisp]
    owners = owners - ((owners < 0) & ((strokes.colors - strokes.before) @ LUMA < 0))  # -2 is the darker kind
    marks = np.vstack([colors, *(_neutral_ink(strokes.at(owners == n), end) for n, end in ((-2, BLACK), (-1, WHITE)))])
    distances = chebyshev_distance(strokes.before[:, None], np.vstack([grounds, WHITE]))
    cells = len(grounds) + 1 + (strokes.before // 24).astype(np.intp) @ (1, 16, 256)
    places = np.where(distances.min(axis=1) <= 2 * SAME_INK, distances.argmin(axis=1), cells)
    _, groups = np.unique(places * 256 + owners, return_inverse=True)
    weights, by_color, found = np.bincount(groups, strokes.weights), {ink.color.tobytes(): ink for ink in inks}, []
    for group in np.argsort(-weights, kind="stable")[:MOST_CONTACTS]:
        members = np.flatnonzero(groups == group)
        if weights[group] <= ENOUGH[0] or len(members) < 2:
            continue
        own, place, owner = strokes.at(members), places[members[0]], owners[members[0]]
        mark, ground = marks[owner], grounds[place] if place < len(grounds) else own.before.mean(axis=0)
        is_paper = bool(chebyshev_distance(mark, fills.paper_color) <= 3 * SAME_INK)
        text = _is_text(picture, own, owner < 0, is_paper)
        # Crowded lines have the paper between them, and each other on top.
        if (under := by_color.get(ground.tobytes())) and is_paper:
            text *= 1 - under.thinness * (1 - strokes.noise)
        elif under and (over := by_color.get(mark.tobytes())):
            text *= float(smoothstep(over.share, 0.005, 0.001))
        pixels = own.weights @ np.maximum(smoothstep(own.widths / max(1, max(picture.shape) / 1000), *BAR), text)
        found.append(Contact(mark, ground, float(smoothstep(pixels, *ENOUGH)), text))
    likely = [ink.color for ink in inks if ink.confidence > LIKELY]
    return (*found, *(one for mark in marks[-2:] for one in _likely_labels(mark, found, likely)))


def _likely_labels(mark: Array, found: list[Contact], fills: list[Array]) -> Iterator[Contact]:
    """Yields a contact for each fill that probably carries text in this mark's color.

    Where most fills carry text in one ink, the rest may too: a name that fills its road has no fill around it.
    """
    on_fills = [one for one in found if any(chebyshev_distance(fill, one.ground) <= 2 * SAME_INK for fill in fills)]
    sure = sum(one.confidence * one.text for one in on_fills if np.array_equal(one.mark, mark))
    taken = [one.ground for one in on_fills if one.text > LIKELY and not np.array_equal(one.mark, mark)]
    text = float(smoothstep(sure / (len(fills) + 1), *MOST_FILLS) * smoothstep(sure, 1, 2))
    for fill in fills if text else ():
        is_taken = any(chebyshev_distance(ground, fill) <= SAME_INK for ground in taken)
        if not is_taken and contrast.ratio(*lab_of(np.array([mark, fill]))[:, 0]) >= LEGIBLE:
            yield Contact(mark, fill, 1.0, text)


def _neutral_ink(strokes: Edges, end: Array) -> Array:
    """Returns the color of the strokes that come nearest to `end`, which is black or white.

    A figure's labels share their ink, and a small letter seldom shows it.
    """
    if not len(strokes.rows):
        return end
    order = np.argsort(np.abs(strokes.colors @ LUMA - end[0]), kind="stable")
    ink = strokes.colors[order[: len(order) // 4 + 1]].mean(axis=0)
    ink = ink if channel_range(ink) > 2 * SAME_INK and strokes.noise < 0.5 else np.full(3, ink @ LUMA)
    return ink if chebyshev_distance(ink, end) > SAME_INK else end


def _is_text(picture: Picture, strokes: Edges, is_neutral: bool, is_paper: bool) -> float:
    """Returns the confidence, from 0 to 1, that the strokes are text.

    On a colored fill, a single digit or an error bar must stay as readable as a word.
    """
    widths = np.sort(strokes.widths[strokes.is_single])
    steps = np.arange(-RADIUS, RADIUS + 1) * max(1, round(float(widths[len(widths) // 2]) / 1.6) if len(widths) else 1)
    strokes = strokes.at(slice(None, None, len(strokes.rows) // MOST_PATCHES + 1))
    where = Positions(strokes.rows[:, None, None] + steps[:, None], strokes.columns[:, None, None] + steps)
    offsets, own = levels_at(picture, where) - strokes.before[:, None, None], strokes.colors - strokes.before
    coverage, size = np.einsum("nijc,nc->nij", offsets, coverage_gauge(own)), np.abs(own).max(axis=1)[:, None, None]
    is_inked, is_ground = coverage > 0.45, (np.abs(coverage) < 0.3) & (chebyshev_distance(offsets, BLACK) < 0.6 * size)
    if not is_neutral:  # a legend's keys stand beside black text
        misfits = chebyshev_distance(offsets, coverage[..., None] * own[:, None, None])
        is_inked &= (coverage < 1.4) & (misfits < 0.4 * size)

    cross, by_row = np.array([is_ground[:, RADIUS], is_ground[:, :, RADIUS]]), is_inked.mean(axis=2)
    is_letter = (cross[..., :RADIUS].any(axis=2) & cross[..., RADIUS:].any(axis=2)).all(axis=0)
    is_letter &= (is_ground.mean(axis=(1, 2)) > OPEN) & (np.abs(np.diff(by_row)).max(axis=1) > BASELINE)
    for axis in (1, 2):
        is_letter &= np.diff(is_inked, axis=axis).sum(axis=(1, 2)) > CROSSINGS * len(steps)
    if not is_neutral:
        is_letter &= ((by_row == 0).mean(axis=1) > LEADING) & (by_row.max(axis=1) < RULE)
    is_on_fill = is_neutral and (not is_paper or is_ground.mean() > WIDE_OPEN)
    return float(smoothstep(is_letter.mean(), *(LETTERS_ON_FILL if is_on_fill else LETTERS)))
