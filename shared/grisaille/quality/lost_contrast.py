"""What a gray picture has lost of the color one: series that print alike, scales, text and edges."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from weakref import WeakKeyDictionary

import numpy as np

from ..analysis import MOST_PIXELS, Analysis, analyze, edges
from ..analysis.colormap import STEP_BACK, Colormap, step_back
from ..analysis.fills import COLORED
from ..analysis.palette import LIKELY, SAME_INK, Ink, lab_of
from ..catalog.parameters import Color
from ..color import contrast, lab
from ..methods.auto.verification import Limits
from ..numerics.arrays import Array, with_depth
from ..numerics.paper import Grid, levels_at
from ..numerics.picture import Picture
from ..numerics.sampling import Positions
from ..numerics.segments import chebyshev_distance, project_onto_segments
from .lost_edges import CLEAR_COLOR_STEP, Edges, Merge, color_of

LEAST_GRAY_STEP = 4.5  # L*: below this, two grays print as one
LEAST_SCALE_SPAN = 20  # L*
MARK = (255, 0, 255)
_SURE = 0.8  # the confidence that text needs to be reported
_ON_RAY = 6  # levels from a mix of an ink and the paper

_MOST_SAMPLED = 1 << 14

_analyses: WeakKeyDictionary[Picture, tuple[Analysis, Positions]] = WeakKeyDictionary()  # a preview asks at every zoom


@dataclass(frozen=True)
class AmbiguousScale:
    """A colormap on which different values get the same gray."""

    lowest: Color
    highest: Color
    is_diverging: bool


@dataclass(frozen=True)
class UnreadableText:
    """Text with too little contrast in gray, since mostly its color set it off."""

    text: Color
    ground: Color
    contrast: float


@dataclass(eq=False)
class Loss:
    marks: Array  # on the reduced picture
    merges: list[Merge] = field(default_factory=list)
    scales: list[AmbiguousScale] = field(default_factory=list)
    texts: list[UnreadableText] = field(default_factory=list)

    @property
    def findings(self) -> list[Merge | AmbiguousScale | UnreadableText]:
        return [*self.merges, *self.scales, *self.texts]


class Finder:
    """Finds what a gray has lost of one picture.

    A figure is analyzed in the picture itself. Edges and marks are on the reduced copy.
    """

    def __init__(self, picture: Picture, reduced: Picture) -> None:
        self._whole, self._picture, self._reduced = picture, picture.visible, reduced
        self._edges = Edges(reduced)

    def find(self, reduced_gray: Array, gray: Array | None, least_step: float = LEAST_GRAY_STEP) -> Loss:
        """Returns what the gray has lost. Without the full-size gray, only edges are found."""
        lightness = lab.lightness_of_gray(reduced_gray)
        marks, merges = self._edges.lost(lightness, least_step)
        if gray is None or self._picture is None:
            return Loss(marks, merges)
        gray, has_photo = gray[self._whole.visible_box or np.s_[:]], self._analysis.photo.confidence > LIKELY
        loss = Loss((marks & has_photo) | self._harmed(lightness), texts=self._unreadable(gray))
        reported = [{text.text, text.ground} for text in loss.texts]
        loss.merges = [one for one in self._merged(gray, least_step) if {one.first, one.second} not in reported]
        colors = {color for merge in loss.merges for color in (merge.first, merge.second)}
        for color in colors | {text.text for text in loss.texts}:
            loss.marks |= self._outline(self._inked(255 * np.array(color, np.float32)))
        for scale in self._analysis.colormaps:
            if scale.confidence >= LIKELY and self._is_ambiguous(scale, gray):
                lowest, highest = (color_of(scale.colors[end] / 255) for end in (0, -1))
                loss.scales.append(AmbiguousScale(lowest, highest, scale.kind == "diverging"))
                loss.marks |= self._outline(self._on_scale(scale))
        if has_photo and not loss.findings:  # or they repeat the inks, in the paler colors of antialiasing
            loss.merges = merges
        return loss

    @cached_property
    def _analysis(self) -> Analysis:
        return self._analyzed()[0]

    @cached_property
    def _samples(self) -> tuple[Positions, Array]:
        assert self._picture is not None
        where = self._analyzed()[1]
        return where, levels_at(self._picture, where)

    def _analyzed(self) -> tuple[Analysis, Positions]:
        """Returns the picture's cached analysis, and the positions of some pixels of every color in it."""
        picture = self._picture
        assert picture is not None
        if picture not in _analyses:
            grid = Grid(picture, MOST_PIXELS)
            is_colored, is_edge = grid.channel_range > COLORED, grid.roughness > SAME_INK
            kinds = (is_colored & is_edge, is_colored & ~is_edge, ~is_colored & is_edge, ~is_colored & ~is_edge)
            places = np.concatenate([grid.some(kind, _MOST_SAMPLED // 4)[0] for kind in kinds])
            _analyses[picture] = analyze(picture, grid), grid.positions(places)
        return _analyses[picture]

    def _harmed(self, lightness: Array) -> Array:
        """The mask of where Auto's verification would find an invented edge or a faded stroke."""
        marks, shown = np.zeros(lightness.shape, np.bool_), self._reduced.shown()
        if np.abs(lightness - self._edges.color[0]).max() < 1:
            return marks
        before, middle, after = np.s_[:-4], np.s_[2:-2], np.s_[4:]
        for places in (
            [(..., n, slice(None)) for n in (before, middle, after)],
            [(..., n) for n in (before, middle, after)],
        ):
            limits = Limits(np.stack([self._edges.color[at] for at in places], axis=1))
            is_broken = np.any(limits.broken(np.array([lightness[at] for at in places])), axis=(0, 1))
            marks[places[1]] |= is_broken & np.all([shown[at] for at in places], axis=0)
        return marks

    def _lightness(self, color: Array, gray: Array) -> float:
        """Returns a color's L* in the gray: its own, moved as far as the pixel most like it was.

        A thin line may never show its ink in full.
        """
        where, levels = self._samples
        distances = chebyshev_distance(levels, color)
        nearest = int(distances.argmin())
        moved = lab.lightness_of_gray(gray[where.at(slice(nearest, nearest + 1))])[0] - lab_of(levels[nearest])[0]
        return float(lab_of(color)[0] + moved * (distances[nearest] <= 3 * SAME_INK))

    def _merged(self, gray: Array, least_step: float) -> list[Merge]:
        palette = self._analysis.palette
        inks = [ink for ink in palette.inks if ink.confidence >= LIKELY and not _is_axis(ink)]
        grays = [self._lightness(ink.color, gray) for ink in inks]
        merges = []
        for (first, here), (second, there) in combinations(zip(inks, grays, strict=True), 2):
            step = float(np.linalg.norm(lab_of(first.color) - lab_of(second.color)))
            if step >= CLEAR_COLOR_STEP and abs(here - there) < least_step:
                merges.append(Merge(color_of(first.color / 255), color_of(second.color / 255), step, abs(here - there)))
        return merges

    def _unreadable(self, gray: Array) -> list[UnreadableText]:
        found = {}
        for label in self._analysis.palette.contacts:
            if label.confidence * label.text < _SURE or not label.differ_in_color:
                continue
            ratio = contrast.ratio(*(self._lightness(color, gray) for color in label[:2]))
            if ratio < contrast.UNREADABLE:
                colors = color_of(label.mark / 255), color_of(label.ground / 255)
                found[colors] = UnreadableText(*colors, ratio)
        return list(found.values())

    def _is_ambiguous(self, scale: Colormap, gray: Array) -> bool:
        grays = np.array([self._lightness(color, gray) for color in scale.colors])
        return bool(step_back(grays) > STEP_BACK or np.ptp(grays) < LEAST_SCALE_SPAN)

    @cached_property
    def _levels(self) -> Array:
        return with_depth(self._reduced.pixels[..., :3], np.uint8).astype(np.float32)

    def _inked(self, color: Array) -> Array:
        """Returns the mask of the reduced copy's pixels that show this ink.

        Its mixes with the paper count too, since reducing pales thin lines.
        """
        paper = self._analysis.palette.paper
        if chebyshev_distance(color, paper) <= _ON_RAY:  # its partner shows where they meet
            return np.zeros(self._reduced.shape, np.bool_)
        along, squares = project_onto_segments(self._levels.reshape(-1, 3), paper[None], color[None])
        least = 0.95 if np.ptp(color) < SAME_INK else 0.15  # the mixes of a gray are those of black text too
        inked = ((along > least) & (squares < _ON_RAY**2)).reshape(self._reduced.shape)
        rows, columns = np.nonzero(self._outline(inked))
        inked[rows, columns] = ~edges.are_fringes(self._reduced, Positions(rows, columns))
        return inked

    def _on_scale(self, scale: Colormap) -> Array:
        cells, places = np.unique(np.rint(self._levels / 8).reshape(-1, 3) @ (1, 64, 64**2), return_inverse=True)
        colors = 8 * np.column_stack([cells % 64, cells // 64 % 64, cells // 64**2])
        return ((scale.distance(colors) <= SAME_INK) & (np.ptp(colors, axis=1) > SAME_INK))[places].reshape(
            self._reduced.shape
        )

    def _outline(self, inked: Array) -> Array:
        inked = inked & self._reduced.shown()
        inner = np.pad(inked, 2, mode="edge")
        return inked & ~(inner[:-4, 2:-2] & inner[4:, 2:-2] & inner[2:-2, :-4] & inner[2:-2, 4:])


def _is_axis(ink: Ink) -> bool:
    """Whether the ink is that of black lines. They are a figure's frame, which no reader takes for a series."""
    return bool(ink.thinness > 0.5 and ink.is_neutral and lab_of(ink.color)[0] < 25)


def marked(rgb: Array, marks: Array) -> Array:
    """A copy of 8-bit colors with the marks painted in, enlarged if they were made on a reduced copy."""
    rows, columns = (np.arange(size) * small // size for size, small in zip(rgb.shape[:2], marks.shape, strict=True))
    painted = rgb.copy()
    painted[marks[rows][:, columns]] = MARK
    return painted
