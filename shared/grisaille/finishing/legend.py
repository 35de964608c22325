"""Decides which of a figure's series get a pattern, and which one. Pictures and PDFs share this."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations

import numpy as np

from ..analysis.colormap import ON_COLORMAP, Colormap
from ..analysis.palette import LIKELY, SAME_INK, Ink, Palette, lab_of
from ..catalog.parameters import Color
from ..catalog.patterns import OFF, PATTERNS
from ..color import lab
from ..color.names import named
from ..core.mapping import Mapping
from ..methods.auto.figure import PINNED_INK
from ..numerics.arrays import Array
from ..numerics.segments import chebyshev_distance, distance_to_path

FEW = 3  # series, as publishers allow grays
GAP_AMONG_FEW, GAP = 11.0, 19.0  # L* from which on a key can be matched by its gray alone
DIFFERENT, KEY_OF_INK = 10.0, 24.0  # ΔE
FAINT_LINE = 25.0  # L* from the paper, within which a solid line is lost among dashed ones
ON_TINT_LINE = 5  # levels
MOST_SERIES, MOST_NAMED = 15, 3
PLAIN_DASHES = "rising", "dots"
OWN = "own"  # in place of a pattern, for a series that is drawn in dashes or small marks already


@dataclass(frozen=True, eq=False)
class Series:
    ink: Ink
    gray: float  # L*, as it looks on the paper
    pattern: str = OFF
    is_text: bool = False  # letters have its color too

    @cached_property
    def lab(self) -> Array:
        return lab_of(self.ink.color)

    @property
    def color(self) -> Color:
        red, green, blue = (np.rint(self.ink.stored_color).astype(float) / 255).tolist()
        return red, green, blue


@dataclass(frozen=True, eq=False)
class Legend:
    series: Sequence[Series] = ()  # the gray ones too, which get no pattern
    palette: Palette = field(default_factory=Palette)
    textured: Sequence[Colormap] = ()  # one half of each diverging scale
    gap_among_few: float = GAP_AMONG_FEW
    has_keys: bool = True  # or else no pattern was drawn, for want of them

    @staticmethod
    def serves(mapping: Mapping | None) -> bool:
        """Whether Auto has found a figure, which is not just part of a photo."""
        found = mapping and mapping.analysis
        return bool(
            found and found.is_figure and (found.photo.confidence <= LIKELY or found.palette.print_confidence >= LIKELY)
        )

    @classmethod
    def of(
        cls, mapping: Mapping | None, mode: str, chosen: Sequence[tuple[Color, str]] = (), keys: Sequence[Ink] = ()
    ) -> Legend:
        """Returns the legend of what Auto found. The `mode` is a value of the parameter `patterns`."""
        if mapping is None or not cls.serves(mapping):
            return cls()
        palette = mapping.analysis.palette
        inks = [ink for ink in palette.inks if ink.confidence >= LIKELY and not ink.is_paper and not ink.is_shaded]
        for scale in (one for one in mapping.analysis.colormaps if one.confidence > LIKELY):  # its steps are no series
            inks = [ink for ink in inks if ink.thinness > 0.5 or scale.distance(ink.color[None])[0] > 2 * ON_COLORMAP]
        inks = _with_keys(inks, keys)
        stored = np.array([ink.stored_color for ink in inks], np.float32).reshape(1, -1, 3) / 255
        grays = mapping.apply_to_pixels(stored)[0] if inks else []
        halves = [] if mode == OFF else cool_halves(mapping.analysis.colormaps)
        return replace(cls.of_inks(palette, dict(zip(inks, grays, strict=True)), mode, chosen), textured=halves)

    @classmethod
    def of_inks(
        cls,
        palette: Palette,
        grays: dict[Ink, float],
        mode: str,
        chosen: Sequence[tuple[Color, str]],
        gap_among_few: float = GAP_AMONG_FEW,
    ) -> Legend:
        """Returns the legend of these inks, from the encoded grays that are stored for them."""
        letters = [one.mark for one in palette.contacts if one.text * one.confidence > LIKELY]
        series = [
            Series(
                ink,
                float(lab.lightness_of_gray(np.array([1 - ink.opacity * (1 - gray)]))[0]),
                is_text=any(chebyshev_distance(ink.color, one) <= 2 * SAME_INK for one in letters),
            )
            for ink, gray in sorted(grays.items(), key=lambda both: -both[0].confidence)[:MOST_SERIES]
        ]
        by_gray, gap = sorted(series, key=lambda one: one.gray), _gap(series, gap_among_few)
        names = _assigned(by_gray, gap, palette.paper, mode, _matched(series, chosen))
        return cls([replace(one, pattern=names.get(one, OFF)) for one in series], palette, (), gap_among_few)

    @property
    def has_patterns(self) -> bool:
        return bool(self.textured) or any(one.pattern != OFF for one in self.series)

    def with_patterns(self, names: dict[Series, str]) -> Legend:
        """Returns the legend as it was drawn, where these series got something else."""
        return replace(self, series=[replace(one, pattern=names.get(one, one.pattern)) for one in self.series])

    def with_familiar(self, familiar: dict[Ink, str], chosen: Sequence[tuple[Color, str]]) -> Legend:
        """Returns the legend with patterns exchanged, so that inks have their `familiar` ones if none is chosen."""
        new = {name: name for name in (OFF, *_matched(self.series, chosen).values())}
        for wishes in ((familiar.get(one.ink) for one in self.series), (one.pattern for one in self.series)):
            for one, wish in zip(self.series, wishes, strict=True):
                if wish and wish not in new.values():
                    new.setdefault(one.pattern, wish)
        for one in self.series:
            new.setdefault(one.pattern, next((name for name in PATTERNS if name not in new.values()), one.pattern))
        return self.with_patterns({one: new[one.pattern] for one in self.series})

    def without_plain_dashes(self) -> Legend:
        """Returns the legend with other patterns in place of even dashes and dots, which the chart has already."""
        unused = [
            name for name in PATTERNS if all(one.pattern != name for one in self.series) and name not in PLAIN_DASHES
        ]
        others = dict(zip(PLAIN_DASHES, unused, strict=False))
        return self.with_patterns({one: others.get(one.pattern, one.pattern) for one in self.series})

    def with_dashes_on_faint(self, lines: Collection[Ink], paper: float) -> Legend:
        """Returns the legend with dashes on each of these `lines` that is solid and faint on paper of this L*."""
        plain = (one for one in self.series if one.ink in lines and one.ink.is_movable and one.pattern == OFF)
        unused = (name for name in PATTERNS if all(one.pattern != name for one in self.series))
        faint = (one for one in plain if abs(one.gray - paper) < FAINT_LINE)
        return self.with_patterns(dict(zip(faint, unused, strict=False)))

    @property
    def alike(self) -> list[tuple[Series, Series]]:
        """The pairs that neither their grays nor their patterns tell apart."""
        gap = _gap(self.series, self.gap_among_few)
        return [(a, b) for a, b in combinations(self.series, 2) if a.pattern == b.pattern and _are_alike(a, b, gap)]

    @property
    def is_hard_to_match(self) -> bool:
        """Whether it is a chart whose series call for patterns. Colored words and drawings have no legend."""
        pairs = (pair for pair in self.alike if not any(one.is_text and one.ink.thinness > 0.5 for one in pair))
        return self.palette.print_confidence > LIKELY and any(pairs)


def still_alike(pairs: Sequence[tuple[Series, Series]]) -> str:
    """Returns the notice of series that patterns have not told apart."""
    words = [" and ".join(named(one.color) for one in pair) for pair in pairs[:MOST_NAMED]]
    start = f"some series still look alike: {'; '.join(words)}"
    if more := len(pairs[MOST_NAMED:]):
        return f"{start}; and {more} more. That is too many for gray: label them in the chart, or print it in color"
    return f"{start}. Pin one of each pair to another gray"


def _with_keys(inks: list[Ink], keys: Sequence[Ink]) -> list[Ink]:
    """Adds the keys that no ink stands for. An ink that is a blend of two keys makes way for them."""
    colored = [ink for ink in inks if ink.is_movable]
    if not (keys and colored):
        return inks
    own, found = (lab_of(np.array([ink.color for ink in some])) for some in (keys, colored))
    distances = np.linalg.norm(own[:, None] - found, axis=2)
    nearest = np.where(distances.min(axis=1) < KEY_OF_INK, distances.argmin(axis=1), -1).tolist()
    blends = [ink for place, ink in enumerate(colored) if nearest.count(place) > 1]
    missing = [key for key, place in zip(keys, nearest, strict=True) if place < 0 or nearest.count(place) > 1]
    return [ink for ink in inks if ink not in blends] + missing


def _gap(series: Sequence[Series], among_few: float) -> float:
    return among_few if sum(one.ink.is_movable or one.gray > GAP for one in series) <= FEW else GAP


def _are_alike(first: Series, second: Series, gap: float) -> bool:
    """Whether they differ in color and hardly in gray. Black lines are a chart's axes, and no series."""
    for one in (first, second):
        if not one.ink.is_movable and one.ink.thinness > 0.5 and one.gray < GAP:
            return False
    differ = np.linalg.norm(first.lab - second.lab) >= DIFFERENT
    return bool(abs(first.gray - second.gray) < gap and differ and (first.ink.is_movable or second.ink.is_movable))


def _matched(series: Sequence[Series], chosen: Sequence[tuple[Color, str]]) -> dict[Series, str]:
    colored, found = [one for one in series if one.ink.is_movable], {}
    for color, name in chosen if colored else ():
        distances = [chebyshev_distance(one.ink.stored_color, 255 * np.array(color)) for one in colored]
        if min(distances) <= PINNED_INK:
            found[colored[int(np.argmin(distances))]] = name
    return found


def _assigned(
    by_gray: list[Series], gap: float, paper: Array, mode: str, chosen: dict[Series, str]
) -> dict[Series, str]:
    """Returns the patterns. The darkest, lightest and middle series stay plain first, and the rest go by hue."""
    free = [one for one in by_gray if one.ink.is_movable and one not in chosen]
    if mode == OFF or not free:
        return chosen
    plain = [one for one in by_gray if not one.ink.is_movable or chosen.get(one) == OFF]
    families = _by_hue(_families(free, paper))
    family_of = {one: family for family in families for one in family}
    for one in (free[0], free[-1], free[len(free) // 2], *free) if mode == "needed" else ():
        if not any(_are_alike(own, other, gap) for own in family_of[one] for other in plain):
            plain += family_of[one]
    names = [name for name in PATTERNS if name not in chosen.values()] or list(PATTERNS)
    patterned = (family for family in families if family[0] not in plain)
    return chosen | {one: names[place % len(names)] for place, family in enumerate(patterned) for one in family}


def _families(series: list[Series], paper: Array) -> list[list[Series]]:
    """Groups each color with its tints, which may be one series at several opacities, if their grays are apart."""
    families: list[list[Series]] = []
    for one in sorted(series, key=lambda one: -chebyshev_distance(one.ink.color, paper)):
        for family in families:
            is_tint = distance_to_path(one.ink.color[None], np.array([family[0].ink.color, paper]))[0] <= ON_TINT_LINE
            if is_tint and abs(one.gray - family[0].gray) >= (GAP_AMONG_FEW if one.ink.thinness < 0.5 else GAP):
                family.append(one)
                break
        else:
            families.append([one])
    return families


def _by_hue(families: list[list[Series]]) -> list[list[Series]]:
    """Sorts them around the hue circle from its widest gap on, which no JPEG noise moves."""
    _, a, b = lab_of(np.array([family[0].ink.color for family in families])).T
    hues = np.arctan2(b, a) % (2 * np.pi)
    order = np.argsort(hues)
    gaps = np.diff(hues[order], prepend=hues[order[-1]] - 2 * np.pi)
    start = int(np.argmax(gaps > 0.8 * gaps.max()))
    return [families[place] for place in np.roll(order, -start)]


def cool_halves(colormaps: Sequence[Colormap]) -> list[Colormap]:
    return [_cool_half(one) for one in colormaps if one.kind == "diverging" and one.confidence > LIKELY]


def _cool_half(colormap: Colormap) -> Colormap:
    """Returns the bluer or greener side of a diverging scale, which usually stands for the negative values."""
    middle = int(np.argmax(colormap.lab[:, 0]))
    sides = np.s_[: middle + 1], np.s_[middle:]
    cool = min(sides, key=lambda side: colormap.lab[side, 1:].mean(axis=0).sum())
    return Colormap(colormap.colors[cool], colormap.values[cool])
