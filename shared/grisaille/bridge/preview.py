"""Keeps a preview up to date. The dialogs of both editors, and the docker, only draw its frames."""

from __future__ import annotations

import time
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any, Callable

from .. import catalog
from ..disk.atomic_write import atomic_write
from .engine import Engine, GrisailleError
from .frames import Frame, frames_in
from .layers import RemoteLayer, Source
from .pointer import Pointer
from .protocol import Display, Header
from .recipe import Recipe
from .steering import Series, Spot
from .steps import Steps, Task, part
from .viewport import Point, Size, Viewport
from .warnings import NO_COLOR

SETTLE_SECONDS = 0.3
_SPOT_REACH = 3  # pixels of the box


class Preview:
    """Each change gives a quick draft, and then the result itself. No frame is fitted to less than the whole picture.

    Call `advance` from a timer while `is_busy`. Points are in the pixels of the box that the frames are centered in.
    """

    def __init__(self, recipe: Recipe, size: Size) -> None:
        self.engine = Engine()
        self.engine.tell("prepare", recipe=recipe.fields())
        self.layer: RemoteLayer | None = None
        self.message = ""  # what went wrong
        self.is_refused = False  # the message is about the settings, so that trying again will not help
        self.viewport = Viewport((1, 1), size)
        self._recipe, self._view = recipe, catalog.VIEWS[0].id
        self._split: float | None = None
        self.pointer = Pointer(self)
        self.series: list[Series] = []
        self.needs_patterns, self.finishing_remark = False, ""
        self.is_photo: bool | None = None  # known with the first frame, to a method that tells
        self.swatch_value: float | None = None  # the L* that the display's swatch gets
        self._display = Display()
        self._probe: tuple[Header, Callable[[Spot], None]] | None = None
        self._hint = ""
        self._frames: dict[str, Frame] = {}
        self._task: Task[None] | None = None
        self._is_stale = self._has_news = self._has_result = self._is_exact = self._is_gray = False

    @property
    def is_busy(self) -> bool:
        return self._task is not None

    @property
    def recipe(self) -> Recipe:
        return self._recipe

    @property
    def progress(self) -> float:
        return self._task.progress if self._task else 0.0

    @property
    def split(self) -> float | None:
        """Where the result begins, from 0 at the left to 1."""
        return self._split

    @split.setter
    def split(self, position: float | None) -> None:
        self._split = position
        self._fetch_missing_views()

    @property
    def remark(self) -> str:
        """What the pixels themselves give reason to say before OK."""
        return NO_COLOR if self._is_gray else self._hint

    @property
    def zoom_label(self) -> str:
        return f"{self.viewport.scale:.0%}" if self.layer else ""

    def show_source(self, source: Source, **options: Any) -> None:
        """The options are those of `RemoteLayer`."""
        self.stop()
        if self.engine.has_failed:
            self.engine = Engine()
        elif self.layer is not None:
            self.layer.close()
        self.layer, self._has_result = RemoteLayer(self.engine, source, **options), False
        if self.viewport.picture != (source.width, source.height):
            self.viewport = Viewport((source.width, source.height), self.viewport.box)
        self._refresh()

    def show_recipe(self, recipe: Recipe) -> None:
        if recipe != self._recipe or self.message:
            self._recipe, self._hint, self.is_refused = recipe, "", False
            self._refresh()

    def show_display(self, display: Display) -> None:
        if display != self._display:
            self._display = display
            self._refresh()

    def examine(self) -> Steps[None]:
        """Finds out whether it is a photo, if no frame has told yet. It ends the previewing."""
        if self.is_photo is None or not self._has_result:  # without a frame, it is that of the source before
            layer = self.hand_over()
            yield from part(layer.upload(), 0, 0)
            asking = self.engine.request("examine", layer=layer.name, recipe=self._recipe.fields())
            self.is_photo = (yield from part(asking, 0, 0))[0]["is_photo"]

    def show_view(self, view: str) -> None:
        self._view = view
        self._fetch_missing_views()

    def show_failure(self, message: str, is_refused: bool = False) -> None:
        """Stops, and keeps the message until there is another recipe or source."""
        self.stop()
        self.message, self.is_refused, self._has_news = message, is_refused, True

    def resize(self, size: Size) -> None:
        self._look(replace(self.viewport, box=(max(1, size[0]), max(1, size[1]))))

    def zoom(self, button: str) -> None:
        """As one of `catalog.ZOOMS` does."""
        if button in ("in", "out"):
            self.zoom_by(1 if button == "in" else -1)
        else:
            self.zoom_to(None if button == "fit" else 1.0)

    def zoom_by(self, steps: int, at: Point | None = None) -> None:
        self._look(self.viewport.zoomed_by(steps, at))

    def zoom_to(self, zoom: float | None) -> None:
        self._look(self.viewport.zoomed_to(zoom))

    def pan_by(self, across: float, down: float) -> None:
        self._look(self.viewport.panned_by(across, down))

    def probe(self, point: Point, take: Callable[[Spot], None]) -> None:
        """Asks what lies under a point of the box."""
        x, y = self.viewport.in_picture(point)
        if (
            self.layer is not None
            and self._has_result
            and all(0 <= a < b for a, b in zip((x, y), self.viewport.picture))
        ):
            where = {"x": int(x), "y": int(y), "reach": round(_SPOT_REACH / max(self.viewport.scale, 1e-3))}
            self._probe, self._hint = (where, take), ""
            self._refresh()

    def hint(self, text: str) -> None:
        """A remark that stays until the next press or change."""
        self._hint, self._has_news = text, True

    def save_lut(self, path: Path) -> Steps[None]:
        """Of the mapping that the preview shows."""
        self._revive()
        assert self.layer is not None
        self.stop()
        try:
            yield from self.layer.upload()
            _, text = yield from self.engine.request("lut", layer=self.layer.name, recipe=self._recipe.fields())
        finally:
            self._refresh()
        try:
            with atomic_write(path) as unfinished:
                unfinished.write_bytes(text)
        except OSError:
            raise GrisailleError(f"{path} cannot be written: choose another folder.") from None

    def frame(self) -> Frame | None:
        """Until a newly chosen view has come, the one before stays."""
        frames = [self._frames[view] for view in self._wanted_views() if view in self._frames]
        if len(frames) == 2 and self.split is not None:
            return frames[0].beside(frames[1], self.split)
        return next(iter(frames or self._frames.values()), None)

    def advance(self, seconds: float = 0.012) -> bool:
        """Works for a moment, and tells whether there is a new frame or message."""
        try:
            if self._task is not None and self._task.advance(seconds):
                self._task = None
        except (GrisailleError, ValueError) as error:
            self.show_failure(str(error), is_refused=isinstance(error, ValueError))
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

    def _wanted_views(self) -> list[str]:
        """From left to right."""
        if self.split is None:
            return [self._view]
        return ["original", self._view] if self._view in ("result", "lost") else [self._view, "result"]

    def _fetch_missing_views(self) -> None:
        if not self.message and not all(view in self._frames for view in self._wanted_views()):
            self._refresh()

    def _look(self, viewport: Viewport) -> None:
        before, self.viewport = self.viewport, viewport
        is_new = (before.region, before.size, before.box) != (viewport.region, viewport.size, viewport.box)
        if is_new and not self.message:  # a message takes room from the picture, and would so clear itself
            self._refresh()

    def _revive(self) -> None:
        if self.engine.has_failed and self.layer is not None:
            self.engine = Engine()
            self.layer, self._has_result = self.layer.moved_to(self.engine), False
            self.stop()

    def _refresh(self) -> None:
        self._revive()
        self._is_stale = True
        if self._task is None and self.layer is not None:
            self._task = Task(self._catch_up(self.layer))

    def _catch_up(self, layer: RemoteLayer) -> Steps[None]:
        yield from part(layer.upload(), 0, 0.5)
        while not self._has_result:
            recipe = self._recipe
            yield from _until(part(self._render(layer, is_exact=False), 0.5, 1), lambda: self._recipe != recipe)  # noqa: B023
        while self._is_stale or not self._is_exact:
            if self._probe is not None:
                (where, take), self._probe = self._probe, None
                spot, _ = yield from self.engine.request(
                    "spot", layer=layer.name, **where, recipe=self._recipe.fields()
                )
                take(Spot(tuple(spot["color"]), spot["gray"], spot["is_series"]))
            elif self._is_stale:  # a draft is never cancelled, or a dragged slider would show nothing until it stopped
                yield from self._render(layer, is_exact=False)
            else:
                yield from _until(self._exact_when_settled(layer), lambda: self._is_stale)

    def _exact_when_settled(self, layer: RemoteLayer) -> Steps[None]:
        settled = time.monotonic() + SETTLE_SECONDS
        yield 0.0
        while time.monotonic() < settled:
            yield None
        yield from self._render(layer, is_exact=True)

    def _render(self, layer: RemoteLayer, is_exact: bool) -> Steps[None]:
        """Where it costs the worker little or cannot be avoided, a draft is exact too."""
        self._is_stale, views, is_first = False, self._wanted_views(), not self._has_result
        header, payload = yield from self.engine.request(
            "preview",
            layer=layer.name,
            window={"region": self.viewport.region, "size": self.viewport.size, "box": self.viewport.box},
            views=views,
            is_exact=is_exact,
            is_first=is_first,
            display=self._display._asdict(),
            recipe=self._recipe.fields(),
        )
        self._frames = dict(zip(views, frames_in(payload, header["width"], header["height"])))
        self.message, self._has_news, self._has_result, self._is_gray = "", True, True, header["is_gray"]
        self._is_exact, self.is_refused = header["is_exact"], False
        self.series = [Series(tuple(color), gray) for color, gray in header["series"]]
        self.needs_patterns, self.finishing_remark = header["needs_patterns"], header["remark"]
        self.is_photo, self.swatch_value = header["is_photo"], header["swatch_value"]
        if is_first:
            self.engine.tell("prepare_drafts", layer=layer.name)


def _until(steps: Steps[None], is_outdated: Callable[[], bool]) -> Steps[None]:
    with closing(steps):
        for progress in steps:
            if is_outdated():
                return
            yield progress
