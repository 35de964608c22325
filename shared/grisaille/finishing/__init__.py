"""The one step after the mapping: whatever depends on a pixel's place, or on the device."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields

from ..catalog.parameters import Color, Settings
from ..core.mapping import Mapping
from ..core.recoloring import recolored
from ..numerics.arrays import Array
from ..numerics.picture import Picture
from .legend import Legend, still_alike
from .overlay import Overlay
from .patterns import drawn, has_keys
from .quantizing import posterized
from .smoothing import Smoother

Notify = Callable[[str], None]
NO_LEGEND = "no legend was found to match, so no patterns were added: choose them for every series to get them anyway"
HARD_TO_MATCH = "some series will be hard to match to their legend in gray: try --patterns needed"
NO_PAPER = "no paper was found to make white: it looks like a photo, and keeps its tones"


@dataclass(frozen=True)
class Finish:
    """The finishing that the user has asked for. The fields are named as the catalog's parameters."""

    patterns: str = "off"
    series_patterns: tuple[tuple[Color, str], ...] = ()
    smooth: bool = False
    white_paper: bool = False
    levels: int = 0
    dither: bool = True
    in_color: bool = False
    black_text: bool = False

    @classmethod
    def of(cls, settings: Settings, in_color: bool = False, black_text: bool = False) -> Finish:
        own = {one.name: settings[one.name] for one in fields(cls) if one.name in settings}
        return cls(**own, in_color=in_color, black_text=black_text)

    @property
    def has_patterns(self) -> bool:
        return self.patterns != "off" or any(name != "off" for _, name in self.series_patterns)

    @property
    def is_sparing(self) -> bool:
        """Whether it is left to us which series get a pattern."""
        return self.patterns == "needed" and not self.series_patterns

    def legend(self, mapping: Mapping | None) -> Legend:
        return Legend.of(mapping, self.patterns, self.series_patterns)

    def gray(
        self,
        picture: Picture,
        gray: Array,
        mapping: Mapping | None,
        notify: Notify | None = None,
        smoother: Smoother | None = None,
    ) -> Array:
        """Returns the finished (H, W) gray, from the one that the mapping or the method gave.

        Whoever finishes one picture again and again keeps a `smoother` for it.
        """
        if self.smooth:
            gray = (smoother or Smoother(picture))(gray)
        page, remarks = None, []
        if self.white_paper or (self.levels and self.dither):
            from . import layout, white_paper  # they load SciPy

            page = layout.find(picture)
            if self.white_paper and page and white_paper.is_page(page):
                gray = white_paper.whitened(picture, gray, page)
            elif self.white_paper:
                remarks.append(NO_PAPER)
        overlay, legend = self.overlay(picture, gray, mapping) if self.has_patterns else (None, Legend())
        if legend.is_hard_to_match:
            remarks.append(still_alike(legend.alike) if legend.has_keys else NO_LEGEND)
        if notify:
            for remark in remarks + [HARD_TO_MATCH] * self.lacks_patterns(picture, mapping):
                notify(remark)
        patterned = gray if overlay is None else overlay.on(gray)
        if self.levels and self.dither:
            from .levels import leveled

            return leveled(picture, gray, patterned, self.levels, page, self.white_paper)
        return posterized(patterned, self.levels) if self.levels else patterned

    def for_draft(self) -> Finish:
        """Returns the part that shows on a reduced copy too, and costs little there."""
        return Finish(white_paper=self.white_paper, levels=self.levels, dither=self.dither)

    def overlay(self, picture: Picture, gray: Array, mapping: Mapping | None) -> tuple[Overlay | None, Legend]:
        """Returns the patterns by themselves, and the legend as they draw it."""
        return drawn(picture, gray, mapping, self.patterns, self.series_patterns)

    def lacks_patterns(self, picture: Picture, mapping: Mapping | None) -> bool:
        """Whether it has none, though the picture has a legend whose series will be hard to match."""
        if self.has_patterns or mapping is None:
            return False
        return self.legend(mapping).is_hard_to_match and has_keys(picture, mapping)

    def output(self, pixels: Array, gray: Array) -> Array:
        """Returns the finished gray as it is, or the pixels' own colors on it."""
        return recolored(pixels, gray) if self.in_color else gray
