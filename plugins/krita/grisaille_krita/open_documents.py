"""Every open document gets a gray layer on top, all by one mapping."""

from __future__ import annotations

from dataclasses import replace as changed
from typing import Any, Sequence

from grisaille.bridge.layers import RemoteLayer
from grisaille.bridge.recipe import Recipe
from grisaille.bridge.steps import Steps, part

from .job import Job, require_open
from .pixels import Pixels
from .whole_picture import WholePicture


class OpenDocuments(Job):
    def __init__(self, documents: Sequence[Any], has_all_frames: bool) -> None:
        """The first is the one that the preview shows."""
        super().__init__(documents[0], has_all_frames)
        self._documents, self._pages = documents, [WholePicture(one, has_all_frames) for one in documents]

    def build(self, remote: RemoteLayer, recipe: Recipe) -> Steps[dict[str, Any]]:
        """Returns the layers by their documents' places."""
        covers, count = {}, len(self._pages)
        for place, page in enumerate(self._pages):
            covers[str(place)] = (yield from part(page.build(remote, recipe), place / count, (place + 1) / count))[""]
        return covers

    def convert(self, remote: RemoteLayer, recipe: Recipe, replace: bool) -> Steps[list[Any]]:
        covers, records = (yield from self.build(remote, recipe)), []
        shared = changed(recipe, look=(yield from remote.look(recipe)))
        for page in self._pages:
            records.append((yield from page.new_record(remote, shared, "picture")))
        for document in self._documents:  # before any has changed
            require_open(document)
        return [page.commit(*both)[0] for page, *both in zip(self._pages, covers.values(), records)]

    def close(self) -> None:
        for page in self._pages:
            page.close()

    def _take_pixels(self) -> tuple[Pixels, dict[str, Any]]:
        shown = [page.shown for page in self._pages]
        now, *others = (one for pixels, options in shown for one in (pixels, *options["other_frames"]))
        return self._with_others(now, others)
