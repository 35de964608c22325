"""What a survey of a page finds: the objects on it, and where in its streams each one gets its color."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any, Literal, NamedTuple

from .content import Instruction, outline
from .geometry import EVERYWHERE, IDENTITY, Box, Matrix

Color = tuple[int, int, int]  # sRGB
Kind = Literal["fill", "stroke", "text", "image", "shading"]
WHITE: Color = (255, 255, 255)
BLACK: Color = (0, 0, 0)


@lru_cache(1024)
def is_gray(color: Color) -> bool:
    """Whether it is gray, within what a color profile's rounding does."""
    return max(color) - min(color) <= 2


def is_mid_gray(color: Color) -> bool:
    return is_gray(color) and 40 < color[1] < 215


@dataclass(slots=True, eq=False)
class PageObject:
    """One thing that is painted. The box of a text covers only its first few letters, since no font is read."""

    kind: Kind
    box: Box  # on the page
    color: Color | None = None  # of a flat one
    alpha: float = 1.0
    blend: str = "/Normal"
    resource: Any = None  # the Image or the Shading
    sign: bytes = b""  # how a text is written, if it is one sign and may be no letter or digit
    has_color: bool = field(init=False)

    def __post_init__(self) -> None:
        self.has_color = self.resource.has_color if self.color is None else not is_gray(self.color)

    @property
    def can_make_way(self) -> bool:
        """Whether it is a text whose gray can follow that of its ground. Black and white have nowhere to go."""
        return self.kind == "text" and self.color is not None and (self.has_color or is_mid_gray(self.color))

    @property
    def series_color(self) -> Color | None:
        return self.resource.tint if self.kind == "shading" else self.color

    @property
    def area(self) -> float:
        left, bottom, right, top = self.box
        return max(0, right - left) * max(0, top - bottom)

    @property
    def reach(self) -> Box:
        """A box that surely holds all of it."""
        return EVERYWHERE if self.kind == "text" else self.box

    @property
    def is_shown(self) -> bool:
        return self.box[0] <= self.box[2] and self.box[1] <= self.box[3] and self.alpha > 0


class Ground(NamedTuple):
    """What a text stands on."""

    color: Color  # as it is rendered
    point: tuple[float, float]  # where it shows between the letters
    owner: PageObject | None  # None for the paper, or for several things that show through each other


@dataclass(slots=True, eq=False)
class Paint:
    """What one operator sets as the color of fills or of strokes."""

    stream: ContentStream | None  # None for the black that a page starts with
    at: Instruction | None
    is_stroke: bool
    color: Color | None = None
    gray: float | None = None  # of a color that is none
    is_kept: bool = False  # the operator can stay as it is
    pattern: bytes = b""  # its name
    pattern_object: Any = None
    painted: list[tuple[int, PageObject | ContentStream]] = field(default_factory=list)  # each with its place


class ResourceUse(NamedTuple):
    """An operator that names a resource."""

    category: str
    at: Instruction
    name: bytes
    target: Any  # a PageObject, ContentStream, Type3Font or ExtGState; a resource that stays; None to leave it out


class PaintedPath(NamedTuple):
    """A path with color, as a pattern needs it."""

    start: int
    at: Instruction  # of the operator that paints it
    segments: bytes
    matrix: Matrix
    line_width: float
    is_dashed: bool
    item: PageObject  # its fill, or its stroke if it has none


@dataclass(slots=True, eq=False)
class ContentStream:
    """One run through a content stream. A form that is placed twice has two."""

    owner: Any
    data: bytes
    resources: Any
    paints: list[Paint] = field(default_factory=list)
    uses: list[ResourceUse] = field(default_factory=list)
    overprints: list[tuple[int, int]] = field(default_factory=list)  # the start and end of each such object
    paths: list[PaintedPath] = field(default_factory=list)
    matrix: Matrix = IDENTITY  # at its start, which is that of its patterns
    place: int = 0  # where the run stands, for the colors that a form takes from its caller
    unclosed: int = 0  # states that it saved and never restored


@dataclass(eq=False)
class Type3Font:
    font: Any
    glyphs: dict[str, ContentStream]


@dataclass(eq=False)
class ExtGState:
    """A graphics state dictionary that can bring color."""

    dictionary: Any
    soft_mask: ContentStream | None
    backdrop: Color | None
    font: Type3Font | None


@dataclass(eq=False)
class Annotation:
    dictionary: Any
    colors: list[tuple[Any, str, PageObject]]  # each in a dictionary, under a key
    appearances: list[tuple[Any, str, ContentStream]]


@dataclass(eq=False)
class Page:
    number: int  # from 0
    box: Box
    contents: ContentStream | None = None  # None if they cannot be read
    objects: list[PageObject] = field(default_factory=list)  # from the bottom up; none, if none of them has color
    paths: dict[PageObject, PaintedPath] = field(default_factory=dict)
    dashed_levels: list[Box] = field(default_factory=list)  # level dashed lines of any color, as keys are
    content_count: int = 0  # how many of them are not an annotation's
    annotations: list[Annotation] = field(default_factory=list)
    grounds: dict[PageObject, Ground] = field(default_factory=dict)  # of texts, and of shapes that may be letters
    has_transparency: bool = False
    unverifiable: list[Box] = field(default_factory=list)  # where PDFium shows the original otherwise than a press
    cutting_inks: set[str] = field(default_factory=set)
    overprinting_inks: set[str] = field(default_factory=set)

    @cached_property
    def lone_signs(self) -> set[PageObject]:
        """The colored texts of one sign that no letter of their color comes just before or after."""
        texts = [None, *(item.color if item.kind == "text" else None for item in self.objects), None]
        around = zip(self.objects, texts, texts[2:], strict=False)
        return {item for item, *others in around if item.sign and item.has_color and item.color not in others}

    def ground_color(self, text: PageObject) -> Color:
        return self.grounds[text].color if text in self.grounds else WHITE

    def is_rectangle(self, item: PageObject) -> bool:
        """Whether it is a colored path with level and upright sides."""
        points = outline(self.paths[item].segments) if item in self.paths else []
        return len(set(points[::2])) == len(set(points[1::2])) == 2
