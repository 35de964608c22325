"""Sending a layer to the worker and getting its result back, in strips of rows."""

from __future__ import annotations

import itertools
import zlib
from dataclasses import asdict, dataclass
from typing import Iterator, Protocol, Sequence

from .engine import Engine
from .protocol import Header, Layout
from .recipe import Recipe
from .steps import Steps, part

_STRIP_PIXELS = 1 << 19
_TILE_ROWS = 128  # a multiple of both editors' tile height
_names = itertools.count(1)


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
        header, _ = yield from part(self.engine.request("look", layer=self.name, recipe=recipe.fields()), 1, 1)
        return str(header["look"])

    def convert(
        self,
        recipe: Recipe,
        layout: Layout,
        consistent: bool = False,
        like: RemoteLayer | None = None,
        as_cover: bool = False,
    ) -> Steps[list[bytes]]:
        """The result for each of `strips`, with the source's alpha. The selection is learned from, not applied.

        A cover has another alpha: it is opaque wherever the source shows at all, and only as far as it is selected.
        """
        if like is not None:
            yield from part(like.upload(), 0, 0)
        yield from part(self.upload(), 0, 0.2)
        converting = self.engine.request(
            "convert", layer=self.name, consistent=consistent, like=like and like.name, recipe=recipe.fields()
        )
        header, _ = yield from part(converting, 0.2, 0.9)
        self.is_translucent = header["is_translucent"]
        wanted = {"layer": self.name, "layout": asdict(layout), "output": recipe.output, "as_cover": as_cover}
        replies = [self.engine.ask("result", b"", top=top, rows=rows, **wanted) for top, rows in strips(self.source)]
        results = []
        for reply in replies:
            _, pixels = yield from part(self.engine.answer(reply), 0.9, 0.9)
            results.append(pixels)
            yield 0.9 + 0.1 * len(results) / len(replies)
        return results

    def close(self) -> None:
        for layer in (self, *self._other_frames):
            self.engine.tell("close", layer=layer.name)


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
