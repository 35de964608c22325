"""Sending a layer to the worker and getting its result back, in strips of rows."""

from __future__ import annotations

import itertools
import zlib
from dataclasses import asdict, dataclass
from typing import Any, Iterator, List, Protocol, Sequence

from .engine import Engine, Reply
from .protocol import Header, Layout
from .recipe import Recipe
from .steps import Steps, part

_STRIP_PIXELS = 1 << 19
_TILE_ROWS = 128  # a multiple of both editors' tile height
_names = itertools.count(1)

Arriving = List[Steps[bytes]]  # one for each of `strips`, so that an editor stores the first while the others arrive


class Source(Protocol):
    """An editor's layer."""

    width: int
    height: int
    layout: Layout
    has_selection: bool

    def read(self, top: int, rows: int) -> bytes: ...

    def read_selection(self, top: int, rows: int) -> bytes:
        """One byte for each pixel."""


@dataclass
class Still:
    """A source that is in memory already."""

    width: int
    height: int
    layout: Layout
    pixels: bytes
    selection: bytes = b""

    def __post_init__(self) -> None:
        self.has_selection = bool(self.selection)

    def read(self, top: int, rows: int) -> bytes:
        stride = len(self.pixels) // self.height
        return self.pixels[top * stride : (top + rows) * stride]

    def read_selection(self, top: int, rows: int) -> bytes:
        return self.selection[top * self.width : (top + rows) * self.width]


def strips(source: Source) -> Iterator[tuple[int, int]]:
    """The top and the height of each."""
    step = _TILE_ROWS * max(1, _STRIP_PIXELS // (_TILE_ROWS * source.width))
    return ((top, min(step, source.height - top)) for top in range(0, source.height, step))


def _read(source: Source, top: int, rows: int) -> tuple[bytes, bytes, int]:
    """The pixels, the selection, and a checksum of both."""
    pixels, selection = source.read(top, rows), source.read_selection(top, rows) if source.has_selection else b""
    return pixels, selection, zlib.crc32(selection, zlib.crc32(pixels))


class RemoteLayer:
    """The worker's copy of a source."""

    def __init__(
        self,
        engine: Engine,
        source: Source,
        *,
        is_shared: bool = False,
        other_frames: Sequence[Source] = (),
        reduction: float = 1,
    ) -> None:
        """With `is_shared`, other layers will be converted `like` this one. Its mapping learns from `other_frames` too.

        With a `reduction`, the source stands for one that many times as wide, and sizes in pixels are scaled.
        """
        self.engine, self.source = engine, source
        self.name = next(_names)
        self.is_translucent = False  # known after `convert`
        self._options: Header = {"is_shared": is_shared, "reduction": reduction}
        self._other_frames = [RemoteLayer(engine, frame) for frame in other_frames]
        self._unsent = list(strips(source))
        self._count = len(self._unsent)
        self._checksums: dict[int, int] = {}
        self._coming_look: tuple[Recipe, Reply] | None = None
        engine.tell(
            "open",
            layer=self.name,
            shape=[source.height, source.width],
            layout=asdict(source.layout),
            has_selection=source.has_selection,
            other_frames=[frame.name for frame in self._other_frames],
            **self._options,
        )

    def moved_to(self, engine: Engine) -> RemoteLayer:
        """The same for another worker, with nothing sent yet."""
        options: Header = {**self._options, "other_frames": [frame.source for frame in self._other_frames]}
        return RemoteLayer(engine, self.source, **options)

    def upload(self) -> Steps[None]:
        """Sends what has not been sent. It can be cancelled and taken up again."""
        layers = [*self._other_frames, self]
        for done, layer in enumerate(layers):
            yield from part(layer._send(), done / len(layers), (done + 1) / len(layers))

    def _send(self) -> Steps[None]:
        while self._unsent:
            yield from self.engine.room()
            top, rows = self._unsent[0]
            pixels, selection, self._checksums[top] = _read(self.source, top, rows)
            self.engine.tell("pixels", pixels, layer=self.name, top=top)
            if selection:
                self.engine.tell("selection", selection, layer=self.name, top=top)
            del self._unsent[0]
            yield 1 - len(self._unsent) / self._count

    def is_copy_of(self, source: Source) -> bool:
        """Whether everything has been sent, and the source still holds exactly that."""
        size_and_layout = ((one.width, one.height, one.layout) for one in (self.source, source))
        if self._unsent or len(set(size_and_layout)) > 1:
            return False
        return all(_read(source, top, rows)[2] == self._checksums[top] for top, rows in strips(source))

    def teach(self, recipe: Recipe) -> Steps[None]:
        """Adds this layer to the set that `convert(consistent=True)` uses one mapping for."""
        yield from self.upload()
        yield from self.engine.request("learn", layer=self.name, recipe=recipe.fields())

    def look(self, recipe: Recipe) -> Steps[str]:
        """The look that `convert` gives with this recipe, for a gray layer's record."""
        if recipe.look:
            return recipe.look
        yield from part(self.upload(), 1, 1)
        reply, self._coming_look = self._ask_for_look(recipe), None
        header, _ = yield from part(self.engine.answer(reply), 1, 1)
        return str(header["look"])

    def _ask_for_look(self, recipe: Recipe) -> Reply:
        if self._coming_look is None or self._coming_look[0] != recipe:
            self._coming_look = recipe, self.engine.ask("look", layer=self.name, recipe=recipe.fields())
        return self._coming_look[1]

    def convert(self, recipe: Recipe, layout: Layout, **options: Any) -> Steps[list[bytes]]:
        """Returns the result for each of `strips`. The options are those of `stream`."""
        arriving = yield from part(self.stream(recipe, layout, **options), 0, 0.9)
        return (yield from part(gathered(arriving), 0.9, 1))

    def stream(
        self,
        recipe: Recipe,
        layout: Layout,
        consistent: bool = False,
        like: RemoteLayer | None = None,
        as_cover: bool = False,
        with_look: bool = False,
    ) -> Steps[Arriving]:
        """Converts the layer. The results have the source's alpha, and the selection is learned from, not applied.

        A cover has another alpha: it is opaque wherever the source shows at all, and only as far as it is selected.
        `with_look` lets the worker prepare the `look` while the editor stores the results.
        """
        if like is not None:
            yield from part(like.upload(), 0, 0)
        yield from part(self.upload(), 0, 0.2)
        converting = self.engine.request(
            "convert", layer=self.name, consistent=consistent, like=like and like.name, recipe=recipe.fields()
        )
        header, _ = yield from part(converting, 0.2, 1)
        self.is_translucent = header["is_translucent"]
        wanted = {"layer": self.name, "layout": asdict(layout), "output": recipe.output, "as_cover": as_cover}
        replies = [self.engine.ask("result", b"", top=top, rows=rows, **wanted) for top, rows in strips(self.source)]
        if with_look and not recipe.look:
            (like or self)._ask_for_look(recipe)
        return [self._payload(reply) for reply in replies]

    def _payload(self, reply: Reply) -> Steps[bytes]:
        _, pixels = yield from self.engine.answer(reply)
        return pixels

    def close(self) -> None:
        for layer in (self, *self._other_frames):
            self.engine.tell("close", layer=layer.name)


def gathered(results: Arriving) -> Steps[list[bytes]]:
    """Waits for all the strips."""
    arrived = []
    for result in results:
        arrived.append((yield from result))
        yield len(arrived) / len(results)
    return arrived


def differ(engine: Engine, first: Source, second: Source) -> Steps[bool]:
    """Whether two sources of one size differ by more than scaling one of them could explain."""
    layers = [RemoteLayer(engine, source) for source in (first, second)]
    try:
        for layer in layers:
            yield from layer.upload()
        header, _ = yield from engine.request("differ", first=layers[0].name, second=layers[1].name)
    finally:
        for layer in layers:
            layer.close()
    return bool(header["differ"])


def blend(engine: Engine, dtype: str, before: bytes, after: bytes, selection: bytes) -> Steps[bytes]:
    """`after` as far as it is selected and else `before`, for pixels of any color model."""
    _, blended = yield from engine.request("blend", before + after + selection, dtype=dtype, count=len(selection))
    return blended
