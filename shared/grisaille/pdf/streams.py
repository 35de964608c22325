"""Reading streams within limits, and writing changed ones without disturbing those who share them."""

from __future__ import annotations

import zlib
from collections.abc import Callable, Hashable
from typing import Any

import pikepdf
from pikepdf import Name

from ..files.document import FileError

MOST_BYTES = 256 << 20
Changes = dict[str, Any]  # None removes a key; under DATA are a stream's encoded bytes
DATA = "data"


def identity(value: Any) -> Hashable:
    return value.objgen if value.is_indirect else value.unparse()


def content_of(stream: Any) -> bytes:
    """Returns a stream's decoded bytes. The size of what was deflated is checked before it is held."""
    filters = stream.get("/Filter")
    names = list(filters) if isinstance(filters, pikepdf.Array) else [filters]
    data = stream.read_raw_bytes() if names[:1] == [Name.FlateDecode] else b""
    for _ in range(next((n for n, name in enumerate(names) if name != Name.FlateDecode), len(names))):
        try:
            data = zlib.decompressobj().decompress(data, MOST_BYTES + 1)
        except zlib.error:  # the library may yet make sense of it
            data = b""
            break
        if len(data) > MOST_BYTES:
            raise FileError(f"a part of it unpacks to more than the limit of {MOST_BYTES >> 20} MB")
    is_done = data and names == [Name.FlateDecode] and "/DecodeParms" not in stream
    return data if is_done else stream.read_bytes(pikepdf.StreamDecodeLevel.specialized)


def deflated(data: bytes) -> Changes:
    return {DATA: zlib.compress(data, 5), "/Filter": Name.FlateDecode, "/DecodeParms": None, "/DL": None}


class Versions:
    """Changes a document's objects in a way that can be undone.

    An object may be wanted with other grays in another figure. The first version takes its place, so that tags and
    links keep pointing at what the page shows. The others are copies.
    """

    def __init__(self, pdf: pikepdf.Pdf, keeps_originals: bool) -> None:
        self.pdf, self._keeps_originals = pdf, keeps_originals
        self._made: dict[tuple[Hashable, Hashable], Any] = {}
        self._waiting: dict[Hashable, tuple[Any, Changes]] = {}
        self._before: list[tuple[Any, Changes]] = []

    def of(self, original: Any, key: Hashable, changes: Callable[[], Changes]) -> Any:
        """Returns the version for this key. The original stays readable until `finish`."""
        own = identity(original)
        if (own, key) not in self._made:
            wanted = changes()
            if original.is_indirect and own not in self._waiting and not (self._keeps_originals and wanted):
                self._made[own, key], self._waiting[own] = original, (original, wanted)
            else:
                self._made[own, key] = self._copy(original, wanted)
        return self._made[own, key]

    def change(self, target: Any, changes: Changes) -> None:
        """Changes an object at once."""
        before = {name: target.get(name) for name in changes if name != DATA}
        if DATA in changes:
            before |= {
                DATA: target.read_raw_bytes(),
                **{name: target.get(name) for name in ("/Filter", "/DecodeParms")},
            }
        self._before.append((target, before))
        _changed(target, changes)

    def finish(self) -> None:
        for original, changes in self._waiting.values():
            self.change(original, changes)

    def undo(self) -> None:
        while self._before:
            _changed(*self._before.pop())

    def _copy(self, original: Any, changes: Changes) -> Any:
        made: Any = pikepdf.Dictionary()
        if isinstance(original, pikepdf.Stream):
            made = pikepdf.Stream(self.pdf, b"" if DATA in changes else original.read_raw_bytes())
        kept = {name: value for name, value in original.items() if name not in ("/Length", "/StructParents")}
        return self.pdf.make_indirect(_changed(made, {**kept, **changes}))


def _changed(target: Any, changes: Changes) -> Any:
    if DATA in changes:
        target.write(changes[DATA])
    for name, value in changes.items():
        if name != DATA and value is not None:
            target[name] = value
        elif name != DATA and name in target:
            del target[name]
    return target
