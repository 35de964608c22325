"""Gives a figure's inks grays that stand apart, in the order of their own lightness and as near to it as will do.

With the order settled the cost is convex, so a small change in an ink or in its confidence is a small change in grays.
"""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from ....analysis.mixtures import hue_turns
from ....analysis.palette import MINOR, Palette, lab_of
from ....numerics import hinges
from ....numerics.arrays import Array
from ....numerics.fast_math import smoothstep
from ..order import GREEN, ranking
from ..verification import SLACK, STEEPEST, STEEPEST_ON_PAPER
from . import constraints, emphasis
from .constraints import GAP_PER_DELTA_E, LEAST_GAP, NEEDED, PAPER_GAP, WISHED, Reason

# Gaps, in L*. A needed one is had at nearly any price; a wished one, where it comes cheap.
NEEDED_GAP = 9.3  # for up to six series
SHARED_RANGE, WHOLE_RANGE = 52.0, 66.0  # which more series divide among them, and very many
WIDEST_PART = (1, 2), (0.29, 0.26)  # of the wished range, by the number of gaps between series
SAFE_GAP = 6.7  # even if an ink was found a little off
THIN_FACTOR = 0.18  # more, since antialiasing pales a line
JPEG_FACTOR = 1.4  # times as much again
GRAY_LINE_DOUBT = 1.8  # a gray one may be this much darker than it was found
WIDEST_PAPER_GAP = 18.0
WIDE_GAP_SHARES = 0.02, 0.1  # of the picture: a gray gets wide gaps if it is as large as the series, within these
GROUND_SHARE = 0.2
CLEARLY_DIFFERENT = 4.0, 16.0  # ΔE
SAME_HUE, SAME_FAMILY = np.radians([4, 9]), (22.0, 38.0)  # the second in ΔE

# Weights. Moving an ink by 1 L* costs 1.
MERGING = 9 * NEEDED  # where two grays would print as one
BORDER = 3 * NEEDED  # where the edge between two fills would fade
STEPPING_ASIDE = 3.0  # so that a minor ink moves by a few L* at most
NEW_MERGE = 900.0  # where a minor ink would print like one from which plain gray sets it off
AREA = 4.0  # more, for an ink that fills the picture
FADING = 3.0  # more, for a line that moves toward the paper
FAR, FAR_MOVE = 6.0, 6.0  # more, for a line that moves beyond so many L*
DOUBTFUL, DOUBTFUL_MOVE = (0.3, 0.75), 400.0  # and for any ink, where so many are uncertain
TOO_MANY = 10.5, 14.0  # series, or where gray has no room for them all
SPECK = 0.3  # for the least prominent
CROSSING = 40000.0  # of two inks changing places, which the slider would show
CROSSING_PIN = 6000.0  # and of one passing a pinned one
FIXED = 1e8
MOST_SWAPS = 4  # rounds, and pairs that each tries


class Assignment:
    def __init__(self, palette: Palette, reluctance: Array | float = 0.0) -> None:
        """Works out the weights and constraints for the palette. `reluctance` is an extra cost of moving each ink."""
        inks, color = palette.inks, lab_of(palette.colors)
        self.lightness = color[:, 0]
        confidence, self._shares, self._thinness, self._is_paper, self.is_movable = (
            np.array([getattr(ink, trait) for ink in inks])
            for trait in ("confidence", "share", "thinness", "is_paper", "is_movable")
        )
        self.presence = smoothstep(confidence, 0, MINOR)
        is_unsure = smoothstep(confidence, 0.12, 0.55) * smoothstep(confidence, 0.9, 0.65)
        self._doubt = smoothstep(is_unsure @ (self._thinness * self.is_movable), *DOUBTFUL)
        self.standing = np.where(self.is_movable, np.clip((confidence - MINOR) / (1 - MINOR), 0, 1), confidence)
        self._doubt = max(self._doubt, smoothstep(self.standing @ self.is_movable, *TOO_MANY))
        self._distances = np.linalg.norm(color[:, None] - color, axis=2)
        self._room = GAP_PER_DELTA_E * self._distances * smoothstep(self._distances, *CLEARLY_DIFFERENT)
        paper = lab_of(palette.paper)
        self._paper, self._noise, self._start = paper[0], palette.noise, emphasis.ink_lightness(palette)
        self._rank, self._differ = self._ranked(color, paper), self._distinctness(palette)
        if not self._is_paper.any():  # then any ground that fills much of the picture is to be stood out from
            self._is_paper = (self._shares == self._shares.max()) & (self._shares >= GROUND_SHARE) & (len(inks) > 3)
        self._stiffness = SPECK + (1 - SPECK) * self.standing + AREA * self._shares + reluctance
        self._labelled = np.zeros(len(inks))
        for contact in palette.contacts:
            if (place := palette.place_of(contact.ground)) is not None and self.is_movable[place]:
                self._labelled[place] = max(self._labelled[place], contact.confidence * contact.text)
        self._touch = np.zeros(self._distances.shape, np.bool_)
        self._long_border = np.zeros(self._distances.shape)
        for border in palette.borders:
            first, second = map(palette.place_of, border[:2])
            if first is not None and second is not None:
                self._touch[first, second] = self._touch[second, first] = True
                self._long_border[first, second] = self._long_border[second, first] = border.confidence
        self._constraints = constraints.on(palette, self._rank)
        self._rows = np.zeros((len(self._constraints), len(inks)))
        for row, constraint in zip(self._rows, self._constraints, strict=True):
            row[list(constraint.factors)] = list(constraint.factors.values())
        self._floors, self._weights = np.array([one[1:3] for one in self._constraints]).reshape(-1, 2).T

    def of_series(self, wished_range: float, pinned: dict[int, float], order: Array | None = None) -> Array:
        """The L* of every ink, with the minor ones still at their own. With an `order`, no two change places."""
        anchors, is_free = self._with_pins(self._start, pinned)
        stiffness = np.where(is_free, self._stiffness, FIXED)
        gaps = self._gaps(wished_range)
        rank = self._rank + anchors - self._start if order is None else order
        grays, cost = self._solve(anchors, stiffness, rank, gaps)
        # A gray series cannot move, and text holds some fills up and others down. Where that leaves no room, two swap.
        for _ in range(MOST_SWAPS if order is None else 0):
            tried = [
                (*self._solve(anchors, stiffness, swapped, gaps), swapped, price)
                for swapped, price in self._swaps(rank, grays, is_free, gaps[0][0])
                if price < cost
            ]
            best = min(tried, key=lambda one: one[1] + one[3], default=None)
            if best is None or best[1] + best[3] >= cost:
                break
            grays, cost, rank, _ = best
        return grays

    def of_all(self, grays: Array, pinned: dict[int, float]) -> Array:
        """Returns the L* of every ink, after the minor ones have stepped aside from `grays` as far as there is room."""
        anchors, is_free = self._with_pins(grays, pinned)
        stiffness = np.where(is_free, 1 + 3000 * self.standing**3, FIXED)
        had = np.abs(self.lightness[:, None] - self.lightness)
        had = np.minimum(had, LEAST_GAP * smoothstep(self._distances, 9, 15))
        both = np.outer(self.presence, self.presence) * self._differ
        apart = np.minimum(LEAST_GAP, self._room) * both
        gaps = [(apart, STEPPING_ASIDE * both), (had * self._differ, NEW_MERGE * both)]
        return self._solve(anchors, stiffness, anchors + 1e-3 * self._rank, gaps)[0]

    def reasons(self, grays: Array) -> list[Reason | None]:
        """For each ink, what presses on it most, if anything does."""
        forces = np.abs(self._rows) * (self._weights * np.maximum(self._floors - self._rows @ grays, 0))[:, None]
        return [self._constraints[column.argmax()].reason if column.max(initial=0) > 1 else None for column in forces.T]

    def _ranked(self, color: Array, paper: Array) -> Array:
        """The L* that the inks start from, with near ties settled by hue, and every tint of the paper below it."""
        # In the common chart palettes green and blue are already a little lighter than red, so this makes no new ties.
        rank = ranking(color.T, GREEN) + self._start - self.lightness
        is_tint = self.is_movable & ~constraints.is_above(color, paper)
        return np.where(is_tint, np.minimum(rank, self._paper - 1 + rank / 1000), rank)

    def _distinctness(self, palette: Palette) -> Array:
        """For each two inks, the confidence that they are not one line's ink that was found twice."""
        turns = hue_turns(palette.colors, palette.colors, palette.paper) / (1 + 0.5 * palette.noise)
        differ = np.maximum(smoothstep(turns, *SAME_HUE), smoothstep(self._distances, *SAME_FAMILY))
        differ *= smoothstep(self._distances, *CLEARLY_DIFFERENT)
        is_line = np.maximum.outer(self._thinness, self._thinness) * np.outer(self.is_movable, self.is_movable)
        return (1 - (1 - differ) * is_line) * (1 - np.eye(len(differ)))

    def _with_pins(self, grays: Array, pinned: dict[int, float]) -> tuple[Array, Array]:
        grays, is_free = grays.copy(), self.is_movable.copy()
        grays[list(pinned)], is_free[list(pinned)] = list(pinned.values()), False
        return grays, is_free

    def _gaps(self, wished_range: float) -> list[tuple[Array, Array]]:
        """The safe, the needed and the wished gap between each two inks, each with its weight."""
        series = self.standing * self.is_movable
        spaces = max(1.0, (series / np.maximum((1 - self._differ) @ series, 1)).sum() - 1)
        needed = min(np.clip(SHARED_RANGE / spaces, LEAST_GAP, NEEDED_GAP), WHOLE_RANGE / spaces)
        wished = wished_range * min(np.interp(spaces, *WIDEST_PART), 1 / spaces)
        both = np.minimum.outer(self.standing, self.standing) * self._differ
        safe = min(needed, SAFE_GAP) * np.minimum(7 * both, 1)
        thin = 1 + THIN_FACTOR * np.maximum.outer(self._thinness, self._thinness)
        safe *= 1 + JPEG_FACTOR * self._noise * (thin - 1)  # JPEG pales a line once more
        # Wide gaps to a grid or a window's frame would only crowd the series together.
        typical = np.clip(np.median(self._shares[self.is_movable]), *WIDE_GAP_SHARES)
        parts = np.where(self.is_movable, 1, np.minimum(self._shares / typical, 1))
        # Two fills that carry their names need not be matched to a legend.
        unnamed = 1 - np.outer(self._labelled, self._labelled)
        bare = np.maximum(unnamed, self._touch)  # but the edge between them must show
        gaps = np.array([safe * thin, needed * both * thin * bare, wished * both * np.outer(parts, parts) * unnamed])
        for gap, to_paper in zip(gaps, (SAFE_GAP, PAPER_GAP, min(wished, WIDEST_PAPER_GAP)), strict=True):
            is_wished = 1 - self._labelled if to_paper > PAPER_GAP else 1
            gap[self._is_paper] = to_paper * (1 + 0.09 * self._thinness) * self.standing * is_wished
            gap[:, self._is_paper] = gap[self._is_paper].T
        is_gray_line = self._thinness * ~self.is_movable
        gaps[:2] += GRAY_LINE_DOUBT * both * np.maximum.outer(is_gray_line, is_gray_line)
        gaps = np.minimum(gaps, self._room)
        weighted = [(gap, weight * both**2) for gap, weight in zip(gaps, (MERGING, NEEDED, WISHED), strict=True)]
        fills = self.presence * (1 - self._thinness) * ~self._is_paper * (1 - self._labelled)  # overlaps too
        at_border = np.minimum(min(NEEDED_GAP, WHOLE_RANGE / spaces), self._room)
        return [*weighted, (at_border, BORDER * self._long_border**2 * np.outer(fills, fills))]

    def _solve(
        self, anchors: Array, stiffness: Array, rank: Array, gaps: list[tuple[Array, Array]]
    ) -> tuple[Array, float]:
        is_free, identity = stiffness < FIXED, np.eye(len(anchors))
        lighter, darker = np.nonzero((rank[:, None] > rank) & (is_free[:, None] | is_free))
        differences, distances = identity[lighter] - identity[darker], self._distances[lighter, darker]
        terms = [(differences, gap[lighter, darker], weight[lighter, darker]) for gap, weight in gaps]
        # Like colors must not get unlike grays, which would invent an edge.
        alike = NEEDED * smoothstep(distances, 25, 15) * self.presence[lighter] * self.presence[darker]
        is_drawn = self._is_paper[lighter] | self._is_paper[darker]
        alike *= ~is_drawn
        widest = np.maximum(STEEPEST * distances + SLACK / 2, anchors[lighter] - anchors[darker])
        terms.append((-differences, -widest, alike))
        is_drawn = is_drawn * np.maximum(self._thinness[lighter], self._thinness[darker])
        terms.append((-differences, -STEEPEST_ON_PAPER * distances, 4 * NEEDED * is_drawn))
        away = np.sign(anchors - self._paper)
        terms.append((identity * away, away * anchors, FADING * self._thinness))
        far_weights = FAR_MOVE * (0.15 + self._thinness) + DOUBTFUL_MOVE * self._doubt
        terms += [(side * identity, side * anchors - FAR, far_weights) for side in (1, -1)]
        terms.append((self._rows, self._floors, self._weights * (np.abs(self._rows) @ is_free > 0)))
        rows, floors, weights = map(np.concatenate, zip(*terms, strict=True))
        grays, cost = hinges.solve(anchors, stiffness, rows[weights > 0], floors[weights > 0], weights[weights > 0])
        return np.where(np.abs(grays - anchors) > 0.02, grays, anchors), cost

    def _swaps(self, rank: Array, grays: Array, is_free: Array, safe: Array) -> list[tuple[Array, float]]:
        """Other orders worth trying, each with its price."""
        found = []
        order = [n for n in np.argsort(rank, kind="stable") if self.standing[n] > 0.1 and not self._is_paper[n]]
        by_gap = sorted(pairwise(order), key=lambda pair: (is_free[list(pair)].all(), np.ptp(grays[list(pair)])))
        for darker, lighter in by_gap:
            pair, gap = [darker, lighter], grays[lighter] - grays[darker]
            # A series that is caught between others and a gray may be better off on its other side.
            if is_free[pair].any() and gap < (safe[darker, lighter] - 0.3 if is_free[pair].all() else 1.3 * NEEDED_GAP):
                swapped = rank.copy()
                swapped[pair] = rank[pair[::-1]]
                is_clear = max(not is_free[pair].all(), smoothstep(np.ptp(rank[pair]), 1, 3))
                price = CROSSING if is_free[pair].all() or not self.is_movable[pair].all() else CROSSING_PIN
                found.append((swapped, price * (0.2 + 0.8 * is_clear)))
        return found[:MOST_SWAPS]
