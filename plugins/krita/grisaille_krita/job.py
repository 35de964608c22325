"""What converting the whole picture and converting layers have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import replace as changed
from functools import cached_property
from typing import Any, Sequence

from grisaille.bridge.engine import Engine, GrisailleError
from grisaille.bridge.layers import RemoteLayer
from grisaille.bridge.recipe import Recipe
from grisaille.bridge.record import Record
from grisaille.bridge.scopes import ScopeFacts
from grisaille.bridge.steps import Steps

from . import records
from .pixels import Pixels
from .snapshot import Snapshot

_MOST_LEARNED_PIXELS = 150_000_000  # the worker holds the frames that it learns from


class Job(ABC):
    """Making one only asks questions. Its pixels are taken when they are first needed, and kept until `close`."""

    replace_obstacle = ""  # why these layers cannot be replaced, where others could

    def __init__(self, document: Any, has_all_frames: bool) -> None:
        """Raises, with what to do about it, if there is nothing to convert."""
        self._document, self._has_all_frames = document, has_all_frames
        self._snapshots: list[Snapshot] = []
        self._require_open()
        self._time: int = document.currentTime()
        selection = document.selection()
        self._selection = selection.duplicate() if selection is not None and selection.width() else None

    @cached_property
    def shown(self) -> tuple[Pixels, dict[str, Any]]:
        """What the preview shows and the mapping learns from, with the options of a `RemoteLayer`."""
        self._require_open()
        return self._take_pixels()

    def remote(self, engine: Engine) -> RemoteLayer:
        source, options = self.shown
        return RemoteLayer(engine, source, **options)

    def facts(self) -> ScopeFacts:
        return ScopeFacts()

    def tone_curve(self) -> tuple[int, ...]:
        """Returns what live filters will do to the result's tones, if there are any."""
        return ()

    def shows_through(self, source: str) -> bool:
        """Whether a layer that was built has to hide its color layer."""
        return False

    @abstractmethod
    def build(self, remote: RemoteLayer, recipe: Recipe) -> Steps[dict[str, Any]]:
        """The gray layers, not yet in any document, by the identity of their source. The whole picture has none."""

    @abstractmethod
    def convert(self, remote: RemoteLayer, recipe: Recipe, replace: bool) -> Steps[list[Any]]:
        """The new layers. The document changes only in the very last step."""

    def wait(self) -> None:
        """Until Krita has finished what was done to the layers that were built."""
        for snapshot in self._snapshots:
            snapshot.document.waitForDone()

    def close(self) -> None:
        while self._snapshots:
            self._snapshots.pop().close()

    @abstractmethod
    def _take_pixels(self) -> tuple[Pixels, dict[str, Any]]: ...

    def _snapshot(self) -> Snapshot:
        self._require_open()
        self._snapshots.append(Snapshot(self._document))
        return self._snapshots[-1]

    def new_record(self, remote: RemoteLayer, recipe: Recipe, scope: str) -> Steps[Record]:
        """What all the layers of this job remember."""
        look = yield from remote.look(recipe)
        frames, area = "all" if self._has_all_frames else "current", records.area_of(self._selection, self._document)
        return Record(changed(recipe, look=look), scope, frames=frames, area=area)

    def own_record(self, record: Record, gray: Any, source: str) -> Record:
        """Returns the record of one layer that was built, and gives that layer the selection to hold."""
        area = record.area and records.hold(record.area, self._selection, gray, self._snapshots[0].document)
        return changed(record, source=source, area=area, appearance=records.appearance(self._document, gray))

    def _current(self, times: Sequence[int]) -> int:
        """The keyframe that shows now."""
        return max((time for time in times if time <= self._time), default=min(times))

    def _with_other_frames(self, frames: dict[int, Pixels]) -> tuple[Pixels, dict[str, Any]]:
        now = frames[self._current(list(frames))]
        return self._with_others(now, [frame for frame in frames.values() if frame is not now and self._has_all_frames])

    def _with_others(self, now: Pixels, others: Sequence[Pixels]) -> tuple[Pixels, dict[str, Any]]:
        step = 1 + len(others) * now.width * now.height // _MOST_LEARNED_PIXELS
        return now, {"is_shared": bool(others), "other_frames": others[::step]}

    def _is_selected_in(self, bounds: Any) -> bool:
        chosen = self._selection
        return chosen is None or bounds.intersects(
            type(bounds)(chosen.x(), chosen.y(), chosen.width(), chosen.height())
        )

    def _require_open(self) -> None:
        require_open(self._document)


def require_open(document: Any) -> None:
    if document is None:
        raise GrisailleError("No document is open: open a picture first.")
    if document.rootNode() is None:
        raise GrisailleError("The document has been closed, so nothing was changed.")
