"""Lists every object on a page with its place and its color, through forms, patterns, glyphs and masks."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from typing import Any

import pikepdf
from pikepdf import Name

from ..files.document import FileError
from ..numerics import progress
from ..numerics.arrays import Array
from . import content, images
from .color_spaces import ColorSpaces
from .content import Instruction
from .geometry import EVERYWHERE, IDENTITY, Box, Matrix, common, placed, rectangle, times
from .interpreter import GraphicsState, Interpreter
from .objects import ContentStream, ExtGState, Page, PageObject, Type3Font
from .shadings import Shading
from .streams import content_of, identity

DEEPEST = 32  # forms, patterns and masks within each other
MOST_INSTRUCTIONS = 20_000_000  # on a page, with each form counted as often as it is placed
_FORM_COST = 40  # instructions
_MAY_HAVE_COLOR = re.compile(rb"(?<![A-Za-z])(rg|RG|k|K|cs|CS|scn?|SCN?|sh|Do|gs|Tf)(?![A-Za-z])|/(CS|ColorSpace)")


class Surveyor:
    """Surveys the pages of one document. What they share is looked at once."""

    def __init__(self, pdf: pikepdf.Pdf, most_pixels: float) -> None:
        self.spaces, self._most_pixels = ColorSpaces(pdf), most_pixels
        self.lists_grays = False  # so that black and white can be given other grays too
        self.page = Page(0, EVERYWHERE)
        self.objects: list[PageObject] = []  # where those at hand are listed
        self.unplaced: list[PageObject] = []  # of glyphs and links, which belong to no figure
        self.masking: list[PageObject] = []  # of soft masks, which only give transparency
        self._shared: dict[Hashable, Any] = {}
        self._samples: dict[Hashable, Array] = {}
        self._inside: list[Hashable] = []
        self._work = 0

    def start(self, page: Page) -> None:
        self.page, self.objects, self._work = page, page.objects, 0

    def contents(self, dictionary: Any) -> ContentStream:
        """Runs the content streams of the page at hand."""
        streams, resources = dictionary.get("/Contents"), dictionary.get("/Resources")
        listed = streams if isinstance(streams, pikepdf.Array) else [streams]
        data = b"\n".join(content_of(stream) for stream in listed if isinstance(stream, pikepdf.Stream))
        if self.lists_grays:  # the black that a page starts with has no operator to change
            data = b"0 g 0 G\n" + data
        instructions, state = content.instructions(data), GraphicsState.initial(self.spaces, clip=self.page.box)
        self._require_room_for(self._steps(instructions, resources, 0))
        return Interpreter(self, ContentStream(dictionary, data, resources), instructions, state).run()

    def form(self, form: Any, resources: Any, state: GraphicsState) -> ContentStream:
        """Runs a form, or anything else that is drawn like one."""
        key, number = form.objgen, self.page.number + 1
        if key in self._inside:
            raise FileError(f"a drawing on page {number} contains itself")
        if len(self._inside) >= DEEPEST:
            raise FileError(f"the drawings on page {number} are nested deeper than the limit of {DEEPEST}")
        data, instructions, own_resources, matrix, box, is_group = self._parsed(form)
        self._work += len(instructions) + _FORM_COST
        self._require_room_for(self._work)
        progress.report(0)  # a chance to stop
        state = state.copy()
        state.matrix = times(matrix, state.matrix)
        state.clip = common(state.clip, placed(box, state.matrix)) if box else state.clip
        if is_group:
            state.group_alpha, state.alphas = state.group_alpha * state.alphas[0], (1.0, 1.0)
            self.page.has_transparency = True
        self._inside.append(key)
        try:
            stream = ContentStream(form, data, resources if own_resources is None else own_resources)
            return Interpreter(self, stream, instructions, state).run()
        finally:
            self._inside.pop()

    def image(self, stream: Any, resources: Any) -> images.Image:
        if ("image", stream.objgen) not in self._shared:
            self._shared["image", stream.objgen] = images.Image(stream, self.spaces, resources, self._most_pixels)
        image: images.Image = self._shared["image", stream.objgen]
        image.pages.add(self.page.number)
        return image

    def shading(self, dictionary: Any, resources: Any) -> Shading:
        if ("shading", key := identity(dictionary)) not in self._shared:
            self._shared["shading", key] = Shading(dictionary, self.spaces, resources, self._samples)
        return self._shared["shading", key]

    def type_3_font(self, font: Any, resources: Any) -> Type3Font | None:
        """Returns None for a font whose glyphs bring no color of their own."""
        if ("font", key := identity(font)) not in self._shared:
            self._shared["font", key] = None  # its glyphs may use it
            procedures = font.get("/CharProcs", {}) if font.get("/Subtype") == Name.Type3 else {}
            own = font.get("/Resources", resources)
            with self._listing_in(self.unplaced):
                colored = {name: one for name, one in procedures.items() if _MAY_HAVE_COLOR.search(content_of(one))}
                glyphs = {
                    name: self.form(one, own, GraphicsState.initial(self.spaces)) for name, one in colored.items()
                }
            self._shared["font", key] = Type3Font(font, glyphs) if glyphs else None
        return self._shared["font", key]

    def ext_g_state(self, dictionary: Any, resources: Any) -> ExtGState | None:
        """Returns None for one that has no soft mask, colored glyphs or transfer function for each ink."""
        if ("state", key := identity(dictionary)) not in self._shared:
            self._shared["state", key] = None  # its mask may use it
            mask, font, state = (
                dictionary.get("/SMask"),
                dictionary.get("/Font"),
                ExtGState(dictionary, None, None, None),
            )
            if isinstance(mask, pikepdf.Dictionary) and isinstance(mask.get("/G"), pikepdf.Stream):
                with self._listing_in(self.masking):
                    state.soft_mask = self.form(mask.G, resources, GraphicsState.initial(self.spaces))
                if "/BC" in mask and (space := mask.G.get("/Group", {}).get("/CS")) is not None:
                    state.backdrop = self.spaces.of(space, resources).color([float(one) for one in mask["/BC"]])[0]
            if isinstance(font, pikepdf.Array):
                state.font = self.type_3_font(font[0], resources)
            has_transfers = any(isinstance(dictionary.get(name), pikepdf.Array) for name in ("/TR", "/TR2"))
            self._shared["state", key] = state if state.soft_mask or state.font or has_transfers else None
        return self._shared["state", key]

    def _parsed(self, form: Any) -> tuple[bytes, list[Instruction], Any, Matrix, Box | None, bool]:
        if ("form", form.objgen) not in self._shared:
            data, box = content_of(form), form.get("/BBox")
            matrix = tuple(map(float, form.get("/Matrix", IDENTITY)))
            traits = form.get("/Resources"), matrix, box and rectangle(box), "/Group" in form
            self._shared["form", form.objgen] = data, content.instructions(data), *traits
        return self._shared["form", form.objgen]

    def _steps(self, instructions: list[Instruction], resources: Any, depth: int) -> int:
        """Counts the instructions ahead, so that forms which multiply each other are refused at once."""
        steps, named = len(instructions), None if resources is None else resources.get("/XObject")
        if not isinstance(named, pikepdf.Dictionary) or depth >= DEEPEST:
            return steps
        for name, count in Counter(content.name(at.operands) for at in instructions if at.operator == b"Do").items():
            form = named.get(pikepdf.Object.parse(name)) if name else None
            if isinstance(form, pikepdf.Stream) and form.get("/Subtype") == Name.Form:
                if (key := ("steps", form.objgen)) not in self._shared:
                    self._shared[key] = 0  # it may contain itself
                    self._shared[key] = self._steps(self._parsed(form)[1], form.get("/Resources", resources), depth + 1)
                steps += count * (self._shared[key] + _FORM_COST)
        return steps

    def _require_room_for(self, steps: int) -> None:
        if steps > MOST_INSTRUCTIONS:
            most = MOST_INSTRUCTIONS // 10**6
            raise FileError(f"page {self.page.number + 1} has more than the limit of {most} million drawing steps")

    @contextmanager
    def _listing_in(self, objects: list[PageObject]) -> Iterator[None]:
        before, self.objects = self.objects, objects
        try:
            yield
        finally:
            self.objects = before
