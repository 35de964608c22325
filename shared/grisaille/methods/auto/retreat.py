"""Takes a fit back toward a safe gray in the colors where verification finds harm, and nowhere else."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, cached_property, lru_cache, partial

import numpy as np

from ...color import srgb
from ...core.mapping import GrayFunction
from ...numerics.arrays import Array
from ...numerics.lattice import Lattice
from .verification import MARGIN, MOST_FADED, MOST_INVENTED, Triples

NODES = 13
BROAD = 5.0  # nodes; a photo or a gradient gives way broadly, so that its shades keep their direction
ROUNDS, BISECTIONS = 14, 2
STEP, LEAST_STEP = 0.2, 0.004  # shares of the fit's change
LOCAL_SHARE = 0.15  # of the strokes or edges in any one color may be harmed, however rare that color is
RAREST = 0.002  # of them all: a color with less counts as if it had this
NEGLIGIBLE = 0.1  # of the limits


class Retreat:
    """How much of a fit's change each color gives back, from 0 to 1, on a coarse lattice of colors."""

    def __init__(self, triples: Triples, fitted: GrayFunction, safe: GrayFunction, is_photo: bool = False) -> None:
        """Finds the least that mends the harm. The colors around a harmed one give way with it."""
        self._fitted, self._safe = fitted, safe
        start = triples.grays(safe)
        change = triples.grays(fitted) - start
        width = BROAD if is_photo or triples.has_bands(triples.lightness(start + change)) else 1
        members, spread = partial(_corners, triples), partial(_blurred, width=width)
        shares = Concession(triples, start, change, NODES**3, members, spread).least_shares()
        self._lattice = Lattice(shares.reshape((NODES,) * 3)) if shares.any() else None

    def share(self, pixels: Array) -> Array:
        """Returns the share of the change, from 0 to 1, that each of (n, 3) stored pixels gives back."""
        return self._lattice(*srgb.encoded_planes(pixels) * (NODES - 1)) if self._lattice else np.zeros(len(pixels))

    def gray_function(self) -> GrayFunction:
        if self._lattice is None:
            return self._fitted

        def gray(pixels: Array) -> Array:
            fitted = self._fitted(pixels)
            return fitted + self.share(pixels) * (self._safe(pixels) - fitted)

        return gray


class Concession:
    """Finds how much of its change each group of pixels must give back: a lattice's nodes, or a PDF's colors."""

    def __init__(
        self,
        triples: Triples,
        start: Array,
        change: Array,
        count: int,
        members: Callable[[], tuple[Array, Array]],
        spread: Callable[[Array], Array] = np.asarray,
    ) -> None:
        """Sets up the search among `count` groups, from the (3, n) safe grays in `start` and the fit's `change`.

        `members` returns (m, 3, n) twice: each pixel's groups, and its parts. It is called only if there is harm.
        `spread` shares out the groups' sums among their neighbors.
        """
        self._triples, self._start, self._change, self._count = triples, start, change, count
        self._members, self._spread, self._base = cache(members), spread, triples.lightness(start)
        self._excused = np.array(triples.limits.broken(self._base))  # what is safe is not held against the fit

    def least_shares(self) -> Array:
        """Returns a share from 0 to 1 for each group."""
        shares = last = np.zeros(self._count)
        for done in range(ROUNDS):
            if (step := self._step(shares, done)) is None:
                break
            last, shares = shares, np.minimum(shares + step, 1)
        for _ in range(BISECTIONS if shares.any() else 0):  # the last step may have been longer than was needed
            middle = (last + shares) / 2
            last, shares = (last, middle) if self._step(middle, done) is None else (middle, shares)
        return shares

    def _step(self, shares: Array, done: int) -> Array | None:
        """Returns how much more each group should give back, if any should."""
        triples, kept = self._triples, self._change
        if shares.any():
            groups, parts = self._members()
            kept = (1 - (shares[groups] * parts).sum(axis=0).astype(np.float32)) * kept
        lightness = triples.lightness(self._start + kept)
        is_invented, is_faded = np.array(triples.limits.broken(lightness)) & ~self._excused
        excess = triples.shares(is_invented, is_faded).excess
        if excess < NEGLIGIBLE:
            return None
        local = self._by_group(self._blame(lightness, is_invented, is_faded)) / self._exposure
        urgency = np.clip(2 * (excess / MARGIN - 1), 0, 1) * (1 + done / 2) / min(local.max() + 1e-9, LOCAL_SHARE)
        step: Array = STEP * np.clip(np.maximum(local / LOCAL_SHARE - 1, urgency * local), 0, 1)
        return step if step.max() >= LEAST_STEP else None

    def _blame(self, lightness: Array, is_invented: Array, is_faded: Array) -> Array:
        """(3, n): each pixel's part in its triple's harm, by how far its own move took the gap the wrong way."""
        triples, moves = self._triples, lightness - self._base
        harm = is_invented * triples.edge_shares * (MOST_FADED / MOST_INVENTED) - is_faded * triples.stroke_shares
        way = np.sign(harm * (lightness[1] - lightness[::2]))
        middle, sides = np.maximum(moves[1] * way, 0), np.maximum(-moves[::2] * way, 0)
        rate = np.abs(harm) / (middle + sides + 1e-6)
        return np.array([sides[0] * rate[0], (middle * rate).sum(axis=0), sides[1] * rate[1]])

    @cached_property
    def _exposure(self) -> Array:
        """For each group, the share of edges and strokes that have about its color."""
        triples, limits = self._triples, self._triples.limits
        shares = limits.is_edge.sum(axis=0) * triples.edge_shares + limits.is_stroke * triples.stroke_shares
        return self._by_group(shares) + RAREST

    def _by_group(self, values: Array) -> Array:
        groups, parts = self._members()
        return self._spread(np.bincount(groups.ravel(), (parts * values).ravel(), self._count))


@lru_cache(1)  # a slider asks again for the same
def _corners(triples: Triples) -> tuple[Array, Array]:
    """Returns (8, 3, n) twice: the nodes around each pixel's color, and the part that it has in them."""
    position = np.moveaxis(triples.colors, -1, 0) * np.float32((NODES - 1) / 255.001)
    low = position.astype(np.intp)
    offsets = np.indices((2, 2, 2)).reshape(3, 8, 1, 1)
    parts = np.abs(1 - offsets - (position - low)[:, None]).prod(axis=0)
    return np.tensordot((NODES**2, NODES, 1), low[:, None] + offsets, 1), parts


def _blurred(sums: Array, width: float) -> Array:
    cube = sums.reshape((NODES,) * 3)
    closeness = np.exp(-0.5 * np.square(np.subtract.outer(np.arange(NODES), np.arange(NODES)) / width))
    for _ in range(3):
        cube = np.tensordot(cube, closeness, (0, 0))
    return cube.ravel()
