"""Keeps a preview up to date. The dialogs of both editors, and the docker, only draw its frames."""

from __future__ import annotations

import time
from contextlib import closing

from .. import catalog
from .engine import Engine, GrisailleError
from .frames import NO_COLOR, Frame, frames_in
from .layers import Recipe, RemoteLayer, Source
from .steps import Steps, Task

SETTLE_SECONDS = 0.3
SHOWS_THROUGH = "This layer is partly transparent, so its color will show through the new layer: hide it afterwards."


class Preview:
    """Each change gives a quick draft from a reduced copy, and then the full-size result itself, reduced.

    Call `advance` from a timer while `is_busy`.
    """

    def __init__(self, recipe: Recipe, size: tuple[int, int]) -> None:
        self.engine = Engine()
        self.engine.tell("prepare", **recipe.fields())
        self.layer: RemoteLayer | None = None
        self.message = ""  # what went wrong
        self.split: float | None = None  # where the result begins, from 0 at the left to 1
        self._recipe, self._size, self._view = recipe, size, catalog.VIEWS[0].id
        self._sketch: RemoteLayer | None = None
        self._frames: dict[str, Frame] = {}
        self._task: Task[None] | None = None
        self._is_stale = self._has_news = self._is_translucent = False

    @property
    def is_busy(self) -> bool:
        return self._task is not None

    @property
    def progress(self) -> float:
        return self._task.progress if self._task else 0.0

    def show_source(self, source: Source, sketch: Source | None = None) -> None:
        """A sketch is a reduced copy that the editor has at hand, to show while the source is still being sent."""
        self.stop()
        if self.engine.has_failed:
            self.engine = Engine()
        else:
            for old in filter(None, (self.layer, self._sketch)):
                old.close()
        self.layer = RemoteLayer(self.engine, source)
        self._sketch = RemoteLayer(self.engine, sketch, stands_for=source) if sketch else None
        self._refresh()

    def show_recipe(self, recipe: Recipe) -> None:
        if recipe != self._recipe or self.message:
            self._recipe = recipe
            self._refresh()

    def show_view(self, view: str) -> None:
        self._view = view
        if view == "lost":
            self._refresh()

    def resize(self, size: tuple[int, int]) -> None:
        if size != self._size:
            self._size = size
            if not self.message:  # a message takes room from the picture, and would so clear itself
                self._refresh()

    def show_failure(self, message: str) -> None:
        """Stops, and keeps the message until there is another recipe or source."""
        self.stop()
        self.message, self._has_news = message, True

    def frame(self) -> Frame | None:
        if not self._frames:
            return None
        chosen = self._frames.get(self._view, self._frames["result"])
        if self.split is None:
            return chosen
        if self._view in ("result", "lost"):
            return self._frames["original"].beside(chosen, self.split)
        return chosen.beside(self._frames["result"], self.split)

    def remark(self, keeps_source: bool) -> str:
        """What would surprise the user after OK."""
        if self._frames and self._frames["original"].is_gray:
            return NO_COLOR
        return SHOWS_THROUGH if keeps_source and self._is_translucent else ""

    def advance(self, seconds: float = 0.012) -> bool:
        """Works for a moment, and tells whether there is a new frame or message."""
        try:
            if self._task is not None and self._task.advance(seconds):
                self._task = None
        except (GrisailleError, ValueError) as error:
            self.show_failure(str(error))
        has_news, self._has_news = self._has_news, False
        return has_news

    def stop(self) -> None:
        if self._task is not None:
            self._task.cancel()
        self._task = None

    def hand_over(self) -> RemoteLayer:
        """Ends the previewing. The layer comes with what the worker has computed already."""
        self._revive()
        self.stop()
        if self.layer is None:
            raise RuntimeError("there is no layer before show_source")
        return self.layer

    def close(self) -> None:
        self.stop()
        self.engine.close()

    def _revive(self) -> None:
        if self.engine.has_failed and self.layer is not None:
            self.engine = Engine()
            self.layer, self._sketch = RemoteLayer(self.engine, self.layer.source), None
            self.stop()

    def _refresh(self) -> None:
        self._revive()
        self._is_stale = True
        if self._task is None and self.layer is not None:
            self._task = Task(self._catch_up(self.layer))

    def _catch_up(self, layer: RemoteLayer) -> Steps[None]:
        if self._sketch is not None:
            yield from self._sketch.upload()
            yield from self._render(self._sketch, is_exact=False)
            for progress in layer.upload():
                yield progress
                if self._is_stale:
                    yield from self._render(self._sketch, is_exact=False)
            self._sketch.close()
            self._sketch = None
        else:
            yield from layer.upload()
        self._is_stale = True
        while self._is_stale:
            # A draft is never cancelled, or a dragged slider would show nothing until it stopped.
            yield from self._render(layer, is_exact=False)
            with closing(self._exact_when_settled(layer)) as steps:
                for progress in steps:
                    if self._is_stale:
                        break
                    yield progress

    def _exact_when_settled(self, layer: RemoteLayer) -> Steps[None]:
        settled = time.monotonic() + SETTLE_SECONDS
        yield 0.0
        while time.monotonic() < settled:
            yield None
        yield from self._render(layer, is_exact=True)

    def _render(self, layer: RemoteLayer, is_exact: bool) -> Steps[None]:
        self._is_stale = False
        width, height = self._size
        header, payload = yield from self.engine.request(
            "preview",
            layer=layer.name,
            box=[height, width],
            is_exact=is_exact,
            with_lost=self._view == "lost",
            **self._recipe.fields(),
        )
        self._frames = dict(zip(header["views"], frames_in(payload, header["width"], header["height"])))
        self.message, self._has_news, self._is_translucent = "", True, header["is_translucent"]
