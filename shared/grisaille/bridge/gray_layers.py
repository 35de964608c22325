"""A document's gray layers, and how they belong to its color layers. Layers are known by their lasting ids."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Generic, Iterable, Sequence, TypeVar

from .engine import GrisailleError
from .recipe import Recipe
from .record import Record

NO_RECORD = (
    "Select a gray layer that Grisaille added. It cannot be one that replaced its color layer, and it remembers how it "
    "was made only in a .kra or .xcf file."
)
SOURCE_IS_GONE = "The layer that “{}” was made from is gone, so it cannot be made again: undo that, or delete it."

Handle = TypeVar("Handle")


@dataclass(frozen=True, eq=False)
class Layer(Generic[Handle]):
    handle: Handle  # the editor's own object
    id: str
    name: str
    is_visible: bool
    stored: bytes | None = None  # its record


class GrayLayers(Generic[Handle]):
    def __init__(self, layers: Iterable[Layer[Handle]]) -> None:
        """From all the layers of a document, the lowest first."""
        self.by_id = {layer.id: layer for layer in layers}
        self.records: dict[str, Record] = {}
        self._unreadable: dict[str, GrisailleError] = {}
        for layer in self.by_id.values():
            try:
                if layer.stored is not None:
                    self.records[layer.id] = Record.decoded(layer.stored)
            except GrisailleError as error:
                self._unreadable[layer.id] = error

    def color_layer(self, layer: str) -> str:
        """Returns the layer that a gray copy was made from, and for any other that layer itself."""
        record = self.records.get(layer)
        return record.source if record and record.source in self.by_id else layer

    def is_copy(self, layer: str) -> bool:
        return self.color_layer(layer) != layer

    def visible_copies(self, source: str) -> list[Layer[Handle]]:
        copies = (self.by_id[gray] for gray, record in self.records.items() if record.source == source)
        return [copy for copy in copies if copy.is_visible]

    def covers(self) -> list[Layer[Handle]]:
        return [self.by_id[gray] for gray, record in self.records.items() if record.is_cover]

    def meant_by(self, selected: Sequence[str], may_guess: bool) -> str:
        """Returns the gray layer to edit or update. With `may_guess`, that need not be selected if it is plain."""
        for layer in selected:
            if layer in self._unreadable:
                raise self._unreadable[layer]
            if layer in self.records:
                return layer
        own = [gray for gray, record in self.records.items() if record.source in selected]
        for grays in (own, list(self.records)) if may_guess else ():
            for some in (grays, [gray for gray in grays if self.by_id[gray].is_visible]):
                if len({self.records[gray].run for gray in some}) == 1:
                    return some[-1]
        raise next(iter(self._unreadable.values())) if may_guess and self._unreadable else GrisailleError(NO_RECORD)

    def run_of(self, gray: str) -> list[Layer[Handle]]:
        """Returns the layers that share its mapping and so are made again with it, itself last."""
        record = self.records[gray]
        others = [other for other, one in self.records.items() if one.run == record.run and other != gray]
        run = [self.by_id[one] for one in (*([] if record.is_cover else others), gray)]
        for layer in run:
            if not record.is_cover and not self.is_copy(layer.id):
                raise GrisailleError(SOURCE_IS_GONE.format(layer.name))
        return run

    def repeated_by(self, recipe: Recipe, sources: Sequence[str] | None) -> str | None:
        """Returns a gray layer that this recipe has made already of these layers, or without any of the whole picture.

        Repeating the filter then means updating that layer.
        """
        for gray, record in reversed(list(self.records.items())):
            if replace(record.recipe, look="") == recipe and record.area is None and self.by_id[gray].is_visible:
                made_from = {one.source for one in self.records.values() if one.run == record.run}
                if record.is_cover if sources is None else made_from >= set(sources):
                    return gray
        return None
