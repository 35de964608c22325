"""What a gray layer remembers, inside its document, so that it can be edited and made again."""

from __future__ import annotations

import base64
import json
import uuid
import zlib
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .engine import GrisailleError
from .recipe import Recipe

FORMAT = 2


class Appearance(NamedTuple):
    """How a layer is composed with the others, in the editor's own terms."""

    opacity: float = 100.0
    mode: str = ""  # nothing for the normal one
    masks: str = ""  # their checksum
    style: str = ""


@dataclass(frozen=True)
class Area:
    """A selection, over the canvas as it was."""

    width: int
    height: int
    packed: str
    holder: str = ""  # the id of a channel or mask with the same selection, which is cropped and scaled with the canvas

    @classmethod
    def of(cls, width: int, height: int, levels: bytes) -> Area:
        return cls(width, height, base64.b64encode(zlib.compress(levels, 1)).decode("ascii"))

    def levels(self) -> bytes:
        """One byte for each pixel."""
        try:
            levels = zlib.decompressobj().decompress(base64.b64decode(self.packed), self.width * self.height + 1)
        except (ValueError, zlib.error):
            levels = b""
        if len(levels) != self.width * self.height:
            raise GrisailleError("This layer's selection cannot be read: apply the filter anew.")
        return levels


@dataclass(frozen=True)
class Record:
    recipe: Recipe
    scope: str
    source: str = ""  # the editor's own lasting id of the color layer; none for the whole picture
    frames: str = "current"
    area: Area | None = None
    run: str = field(default_factory=lambda: uuid.uuid4().hex)  # the same for layers that share a mapping
    # Format 1 has none of the following, and no look.
    canvas: str = ""  # its size and color space
    checksum: str = ""  # of the gray layer's pixels
    appearance: Appearance | None = None  # that the gray layer took from its color layer

    @property
    def is_cover(self) -> bool:
        """Whether it is the gray of the whole picture."""
        return self.scope == "picture"

    def encoded(self) -> bytes:
        area = self.area and [self.area.width, self.area.height, self.area.packed, self.area.holder]
        fields = {name: getattr(self, name) for name in (*_TEXTS, "appearance")}
        return json.dumps({"format": FORMAT, **self.recipe.fields(), **fields, "area": area}).encode("ascii")

    @classmethod
    def decoded(cls, data: bytes) -> Record:
        try:
            stored: dict[str, Any] = json.loads(data)
            if stored["format"] > FORMAT:
                raise GrisailleError("A newer Grisaille made this layer: install that version to edit it.")
            if stored["format"] == 1:
                stored.update(canvas="", checksum="", appearance=None)
            own = stored["area"]
            area = own and Area(int(own[0]), int(own[1]), *map(str, own[2:]))
            appearance = stored["appearance"] and Appearance(*stored["appearance"])
            texts = {name: str(stored[name]) for name in _TEXTS}
            return cls(Recipe.from_fields(stored), area=area, appearance=appearance, **texts)
        except (ValueError, KeyError, TypeError, IndexError):
            raise GrisailleError("This layer's settings cannot be read: apply the filter anew.") from None


_TEXTS = ("scope", "source", "frames", "run", "canvas", "checksum")
