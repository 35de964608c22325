"""Runs through one content stream as a viewer would, and lists the objects that it paints."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from typing import Any, Protocol

import pikepdf
from pikepdf import Dictionary, Name

from . import content, images
from .color_spaces import ColorSpace, ColorSpaces
from .content import Instruction
from .geometry import EVERYWHERE, IDENTITY, Box, Matrix, common, placed, times
from .objects import (
    BLACK,
    ContentStream,
    ExtGState,
    Kind,
    Page,
    PageObject,
    Paint,
    PaintedPath,
    ResourceUse,
    Type3Font,
    is_mid_gray,
)
from .shadings import Shading

_DEVICE = {b"g": Name.DeviceGray, b"rg": Name.DeviceRGB, b"k": Name.DeviceCMYK}
_COLORS = {*_DEVICE, b"cs", b"sc", b"scn", b"G", b"RG", b"K", b"CS", b"SC", b"SCN"}
# Whether each fills, and whether it strokes.
_PAINTING = {
    **dict.fromkeys((b"f", b"F", b"f*"), (True, False)), **dict.fromkeys((b"S", b"s"), (False, True)),
    **dict.fromkeys((b"B", b"B*", b"b", b"b*"), (True, True)), b"n": (False, False),
}  # fmt: skip
_SHOWING, _MOVING = (b"Tj", b"TJ", b"'", b'"'), (b"BT", b"Tm", b"Td", b"TD", b"T*")
_INLINE_GRAY = re.compile(rb"/(CS|ColorSpace)\s*/(G|DeviceGray)\b")
_LETTER = re.compile(rb"\([0-9A-Za-z]\)")
_LETTER_WIDTH, _LONGEST_GUESS = 0.25, 4  # in the font's size, for each byte of a string; no font is read
_MOST_READ = 160  # bytes of operands
_DISC, _DISC_BOX = b"(l)", (0.03, -0.02, 0.76, 0.71)  # in Zapf Dingbats, with which R draws a plot's points
_OF_TEXT: tuple[Kind, Kind] = "text", "text"  # what is filled, and what is stroked
_OF_SHAPE: tuple[Kind, Kind] = "fill", "stroke"


@dataclass
class GraphicsState:
    matrix: Matrix
    clip: Box
    paints: tuple[Paint, Paint]  # of fills, and of strokes
    spaces: tuple[ColorSpace, ColorSpace]
    alphas: tuple[float, float] = (1.0, 1.0)
    group_alpha: float = 1.0  # the alpha of the groups around
    blend: str = "/Normal"
    line_width: float = 1.0
    is_dashed: bool = False
    font_size: float = 1.0
    has_dingbats: bool = False
    has_wide_codes: bool = False  # its font takes two bytes for a letter
    leading: float = 0.0
    text_mode: int = 0
    overprints: tuple[bool, bool] = (False, False)
    overprint_mode: int = 0
    frame: Box | None = None  # where everything in a pattern's cell is taken to lie

    @classmethod
    def initial(
        cls, spaces: ColorSpaces, matrix: Matrix = IDENTITY, clip: Box = EVERYWHERE, frame: Box | None = None
    ) -> GraphicsState:
        black, gray = Paint(None, None, False, BLACK, 0.0), spaces.of(Name.DeviceGray)
        return cls(matrix, clip, (black, black), (gray, gray), frame=frame)

    def copy(self) -> GraphicsState:
        return GraphicsState(*vars(self).values())


class Resources(Protocol):
    """What a document's streams share. The forms among them are interpreted in turn."""

    spaces: ColorSpaces
    page: Page
    objects: list[PageObject]
    lists_grays: bool

    def form(self, form: Any, resources: Any, state: GraphicsState) -> ContentStream: ...
    def image(self, stream: Any, resources: Any) -> images.Image: ...
    def shading(self, dictionary: Any, resources: Any) -> Shading: ...
    def type_3_font(self, font: Any, resources: Any) -> Type3Font | None: ...
    def ext_g_state(self, dictionary: Any, resources: Any) -> ExtGState | None: ...


class Interpreter:
    """Runs one stream. An operator with the wrong operands is passed over, as viewers do."""

    def __init__(
        self, shared: Resources, stream: ContentStream, instructions: list[Instruction], state: GraphicsState
    ) -> None:
        self._shared, self._stream, self._instructions, self._state = shared, stream, instructions, state
        self._line, self._is_at_line_start, self._end = IDENTITY, True, 0
        self._found: dict[tuple[str, bytes], Any] = {}
        self._cells: dict[Paint, ContentStream] = {}

    def run(self) -> ContentStream:
        saved, path, is_clipping = [], b"", False
        self._stream.matrix = self._state.matrix
        for at in self._instructions:
            operator, state, self._end = at.operator, self._state, at.end
            if operator is content.PATH:
                self._stream.place, path = self._stream.place if path else at.start, path + b" " + at.operands
            elif operator in _PAINTING:
                self._path(path, at, is_clipping)
                path, is_clipping = b"", False
            elif operator in _SHOWING:
                self._text(at)
            elif operator in _MOVING:
                self._move(operator, content.numbers(at.operands))
            elif operator in _COLORS:
                self._color(at)
            elif operator == b"q":
                saved.append(state)
                self._state = state.copy()
            elif operator == b"Q":
                self._state = saved.pop() if saved else state
            elif operator in (b"W", b"W*"):
                is_clipping = True
            elif operator == b"d":
                state.is_dashed = len(content.numbers(at.operands)) > 1
            elif operator in (b"cm", b"w", b"Tr", b"TL"):
                self._set(operator, content.numbers(at.operands))
            elif operator in (b"Do", b"sh", b"gs", b"Tf", content.INLINE_IMAGE):
                self._stream.place = at.start
                {b"Do": self._object, b"sh": self._shading, b"gs": self._settings, b"Tf": self._font}.get(
                    operator, self._inline
                )(at)
        self._stream.unclosed = len(saved)
        return self._stream

    def _resource(self, category: str, name: bytes) -> Any:
        if (category, name) not in self._found:
            named = None if self._stream.resources is None else self._stream.resources.get(category)
            found = named.get(pikepdf.Object.parse(name)) if name and isinstance(named, pikepdf.Dictionary) else None
            self._found[category, name] = found if isinstance(found, pikepdf.Dictionary | pikepdf.Stream) else None
        return self._found[category, name]

    def _set(self, operator: bytes, values: list[float]) -> None:
        state = self._state
        if operator == b"cm" and len(values) == 6:
            state.matrix = times(tuple(values), state.matrix)
        elif operator == b"w" and values:
            state.line_width = values[-1]
        elif operator == b"TL" and values:
            state.leading = values[-1]
        elif operator == b"Tr" and values:
            state.text_mode = int(values[-1]) % 4

    def _color(self, at: Instruction) -> None:
        state, operator, is_stroke = self._state, at.operator.lower(), at.operator.isupper()
        space, values = state.spaces[is_stroke], content.numbers(at.operands)
        if operator in _DEVICE or operator == b"cs":
            name = content.name(at.operands) if operator == b"cs" else operator
            if ("space", name) not in self._found:
                written = _DEVICE.get(operator) or pikepdf.Object.parse(name or b"/DeviceGray")
                self._found["space", name] = self._shared.spaces.of(written, self._stream.resources)
            space = self._found["space", name]
            state.spaces = (state.spaces[0], space) if is_stroke else (space, state.spaces[1])
            values = space.first_color if operator == b"cs" else values
        paint = Paint(self._stream, at, is_stroke, is_kept=space.is_kept or (operator == b"g" and space.is_gray))
        if space.family == "/Pattern":
            paint.pattern = content.name(at.operands) if operator == b"scn" else b""
            paint.pattern_object = self._resource("/Pattern", paint.pattern)
            if (
                space.base is not None
                and paint.pattern_object is not None
                and paint.pattern_object.get("/PaintType") == 2
            ):
                paint.color, paint.gray = space.base.color(values)
        elif not space.is_kept:
            paint.color, paint.gray = space.color(values)
        self._stream.paints.append(paint)
        state.paints = (state.paints[0], paint) if is_stroke else (paint, state.paints[1])

    def _path(self, path: bytes, at: Instruction, is_clipping: bool) -> None:
        (fills, strokes), objects, count = _PAINTING[at.operator], self._shared.objects, len(self._shared.objects)
        points, state = content.outline(path) if fills or strokes or is_clipping else [], self._state
        if len(points) < 2:
            return
        across, up = points[::2], points[1::2]
        box = min(across), min(up), max(across), max(up)
        if fills:
            self._paint("fill", placed(box, state.matrix), False)
        if strokes:
            half = state.line_width / 2
            self._paint(
                "stroke", placed((box[0] - half, box[1] - half, box[2] + half, box[3] + half), state.matrix), True
            )
        if is_clipping:
            state.clip = common(state.clip, placed(box, state.matrix))
        elif len(objects) > count and not (state.frame or state.paints[not fills].pattern):
            first, stream = objects[count], self._stream
            if strokes and state.is_dashed and box[1] == box[3]:
                self._shared.page.dashed_levels.append(first.box)
            if first.has_color:
                painted = PaintedPath(stream.place, at, path, state.matrix, state.line_width, state.is_dashed, first)
                stream.paths.append(painted)
                self._shared.page.paths[first] = painted

    def _move(self, operator: bytes, values: list[float]) -> None:
        self._is_at_line_start = True
        if operator == b"BT" or (operator == b"Tm" and len(values) == 6):
            self._line = tuple(values) if operator == b"Tm" else IDENTITY
        elif operator == b"T*" or len(values) == 2:
            across, up = (0, -self._state.leading) if operator == b"T*" else values
            self._state.leading = -up if operator == b"TD" else self._state.leading
            self._line = times((1, 0, 0, 1, across, up), self._line)

    def _text(self, at: Instruction) -> None:
        state, self._stream.place = self._state, at.start
        if at.operator in (b"'", b'"'):
            self._move(b"T*", [])
        size, kinds, length = state.font_size, _OF_TEXT, content.string_length(at.operands[:_MOST_READ])
        if state.has_dingbats and self._is_at_line_start and at.operands.strip() == _DISC:
            box, kinds = placed(_DISC_BOX, (size, 0, 0, size, 0, 0)), _OF_SHAPE
        else:
            box = 0, 0, min(_LONGEST_GUESS, _LETTER_WIDTH * max(4, length)) * size, 0.7 * size
        self._is_at_line_start = False  # no widths are read, so where the next letters stand is not known
        box = placed(box, times(self._line, state.matrix))
        is_sign = length == 1 + state.has_wide_codes and not _LETTER.search(at.operands)
        for is_stroke in ((False,), (True,), (False, True), ())[state.text_mode]:
            self._paint(kinds[is_stroke], box, is_stroke, sign=at.operands.strip() if is_sign else b"")

    def _paint(self, kind: Kind, box: Box, is_stroke: bool, sign: bytes = b"") -> None:
        paint, space = self._state.paints[is_stroke], self._state.spaces[is_stroke]
        pattern = paint.pattern_object
        painted: PageObject | ContentStream
        if space.is_cutting:
            self._shared.page.cutting_inks.update(space.inks)
            self._shared.page.unverifiable.append(EVERYWHERE if kind == "text" else box)
        if paint.color is not None:
            kind = "stroke" if pattern is not None else kind
            painted = self._add(kind, box, space, is_stroke, color=paint.color, sign=sign)
        elif pattern is None or paint.stream is None:
            return
        elif "/Shading" in pattern:
            shading = self._shared.shading(pattern.Shading, paint.stream.resources)
            reach = self._state.clip if kind == "text" else box
            painted = self._add("shading", reach, shading.space, is_stroke, resource=shading)
        elif paint in self._cells:
            painted = self._cells[paint]
        else:
            state = GraphicsState.initial(self._shared.spaces, frame=self._state.frame or common(box, self._state.clip))
            painted = self._cells[paint] = self._shared.form(pattern, paint.stream.resources, state)
        if paint.stream is not None and (
            paint.gray is None or self._shared.lists_grays or is_mid_gray(paint.color or BLACK)
        ):
            paint.painted.append((paint.stream.place, painted))

    def _add(self, kind: Kind, box: Box, space: ColorSpace | None, is_stroke: bool = False, **more: Any) -> PageObject:
        state, page = self._state, self._shared.page
        box = state.frame or common(box, state.clip)
        box = box if math.isfinite(sum(box)) else state.clip
        item = PageObject(kind, box, alpha=state.group_alpha * state.alphas[is_stroke], blend=state.blend, **more)
        self._shared.objects.append(item)
        if space is not None and space.tone is not None and item.color != BLACK:
            page.unverifiable.append(item.reach)
        if space is not None and state.overprints[is_stroke] and self._lets_through(item, space):
            self._stream.overprints.append((self._stream.place, self._end))
            page.overprinting_inks.update(space.inks or ["/CMYK"])
            page.unverifiable.append(item.reach)
        return item

    def _lets_through(self, item: PageObject, space: ColorSpace) -> bool:
        """Whether an overprinting object leaves black ink under it on the page, which in gray it would erase."""
        if item.color is not None and space.family == "/DeviceCMYK":
            leaves_ink = self._state.overprint_mode == 1
        else:
            leaves_ink = bool(space.inks) and not {"/All", "/Black"} & set(space.inks)
        return leaves_ink and item.color != BLACK and item.blend in ("/Normal", "/Compatible")

    def _object(self, at: Instruction) -> None:
        name = content.name(at.operands)
        target = self._resource("/XObject", name)
        if not isinstance(target, pikepdf.Stream):
            return
        if target.get("/Subtype") == Name.Form:
            target = self._shared.form(target, self._stream.resources, self._state)
        elif target.get("/Subtype") == Name.Image:
            target = self._image(target)
        self._stream.uses.append(ResourceUse("/XObject", at, name, target))

    def _inline(self, at: Instruction) -> None:
        written = self._stream.data[at.start : at.end]
        header, spaces = content.inline_parts(written)[0], self._shared.spaces
        if re.search(rb"/(IM|ImageMask)\s*true", header):
            self._paint("fill", placed((0, 0, 1, 1), self._state.matrix), False)
        elif not (_INLINE_GRAY.search(header) and spaces.of(Name.DeviceGray, self._stream.resources).is_gray):
            self._stream.uses.append(
                ResourceUse("/XObject", at, b"", self._image(images.from_inline(spaces.pdf, written)))
            )

    def _image(self, stream: Any) -> Any:
        """Returns the target of a ResourceUse."""
        box = placed((0, 0, 1, 1), self._state.matrix)
        if stream.get("/ImageMask", False):  # a stencil for the fill color
            self._paint("stroke", box, False)
            return stream
        image = self._shared.image(stream, self._stream.resources)
        self._shared.page.has_transparency |= image.soft_mask is not None
        return self._unless_invisible("image", box, image)

    def _shading(self, at: Instruction) -> None:
        name = content.name(at.operands)
        if (dictionary := self._resource("/Shading", name)) is not None:
            shading = self._shared.shading(dictionary, self._stream.resources)
            target = self._unless_invisible("shading", self._state.clip, shading)
            self._stream.uses.append(ResourceUse("/Shading", at, name, target))

    def _unless_invisible(self, kind: Kind, box: Box, resource: images.Image | Shading) -> PageObject | None:
        if resource.space is not None and resource.space.is_invisible:
            self._shared.page.unverifiable.append(box)
            return None
        return self._add(kind, box, resource.space, resource=resource)

    def _settings(self, at: Instruction) -> None:
        name, state = content.name(at.operands), self._state
        if (dictionary := self._resource("/ExtGState", name)) is None:
            return
        if ("entries", name) not in self._found:
            self._found["entries", name] = dict(dictionary.items())
            if (target := self._shared.ext_g_state(dictionary, self._stream.resources)) is not None:
                self._shared.page.has_transparency |= target.soft_mask is not None
                self._stream.uses.append(ResourceUse("/ExtGState", at, name, target))
        entries = self._found["entries", name]
        state.alphas = float(entries.get("/ca", state.alphas[0])), float(entries.get("/CA", state.alphas[1]))
        fills, strokes = entries.get("/op", entries.get("/OP", state.overprints[0])), entries.get("/OP")
        state.overprints = fills is True, state.overprints[1] if strokes is None else strokes is True
        state.overprint_mode = int(entries.get("/OPM", state.overprint_mode))
        blend = entries.get("/BM", state.blend)
        state.blend = str(blend[0] if isinstance(blend, pikepdf.Array) else blend)
        self._shared.page.has_transparency |= min(state.alphas) < 1 or state.blend not in ("/Normal", "/Compatible")

    def _font(self, at: Instruction) -> None:
        name = content.name(at.operands)
        self._state.font_size = (content.numbers(at.operands[at.operands.rfind(name) + len(name) :]) or [1.0])[-1]
        if ("traits", name) not in self._found:
            font = self._resource("/Font", name)
            known = Dictionary() if font is None else font
            self._found["traits", name] = b"Dingbats" in _base_name(known), known.get("/Subtype") == Name.Type0
            if font is not None and (target := self._shared.type_3_font(font, self._stream.resources)) is not None:
                self._stream.uses.append(ResourceUse("/Font", at, name, target))
        self._state.has_dingbats, self._state.has_wide_codes = self._found["traits", name]


def _base_name(font: Any) -> bytes:
    """Returns a font's name as it is written, since it may be in any encoding."""
    name = font.get("/BaseFont")
    return name.unparse() if isinstance(name, Name) else b""
