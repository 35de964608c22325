"""What the worker can be asked. A request's `op` names the method, and its other fields are the arguments."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..bridge.protocol import Display, Header, Layout
from ..bridge.recipe import Recipe
from ..core import cube
from ..core.mapping import Mapping
from ..disk import formats
from ..disk.causes import LACKS_LIBRARY
from ..finishing import Finish
from ..methods import runner
from ..numerics import progress
from ..numerics.arrays import Array
from ..quality import comparison
from . import spots, strokes
from .layer import Layer
from .views import Views, Window

if TYPE_CHECKING:
    from ..jobs.job import Job

Answer = tuple[Header, bytes | memoryview]


class Operations:
    def __init__(self) -> None:
        self._layers: dict[int, Layer] = {}
        self._views: dict[int, Views] = {}
        self._learner: runner.Learner | None = None
        self._learned: Mapping | None = None
        self._job: Job | None = None

    def perform(self, request: Header, payload: bytes) -> Answer:
        arguments = dict(request)
        operation = getattr(self, "_" + arguments.pop("op"))
        if "recipe" in arguments:
            arguments["recipe"] = Recipe.from_fields(arguments["recipe"])
        if payload:
            arguments["data"] = payload
        return operation(**arguments) or ({}, b"")

    def _prepare(self, recipe: Recipe) -> None:
        """Loads what the method needs while the editor is still reading its layer."""
        runner.load(recipe.method)

    def _open(self, layer: int, shape: list[int], layout: Header, other_frames: list[int], **options: Any) -> None:
        frames = [self._layers[frame] for frame in other_frames]
        self._layers[layer] = Layer((shape[0], shape[1]), Layout(**layout), other_frames=frames, **options)

    def _pixels(self, layer: int, top: int, data: bytes) -> None:
        self._layers[layer].receive_pixels(top, data)

    def _selection(self, layer: int, top: int, data: bytes) -> None:
        self._layers[layer].receive_selection(top, data)

    def _close(self, layer: int) -> None:
        self._layers.pop(layer, None)
        self._views.pop(layer, None)

    def _preview(
        self, layer: int, window: Header, is_exact: bool, is_first: bool, display: Header, **choices: Any
    ) -> Answer:
        views, seen = self._views.get(layer), Window(**window)
        if views is None or views.window != seen or (is_exact and views.is_rough):
            views = self._views[layer] = Views(self._layers[layer], seen, is_rough=not (is_exact or is_first))
        shown = Display(**display)
        frames, is_exact = views.draw(is_exact=is_exact, is_first=is_first, display=shown, **choices)
        source, recipe = self._layers[layer], choices["recipe"]
        mapping, finish = source.mapping(recipe), Finish.of(recipe.settings)
        return _frames(
            frames,
            is_exact=is_exact,
            is_gray=source.is_gray,
            is_photo=spots.is_photo(mapping),
            swatch_value=spots.value(mapping, shown.swatch),
            series=spots.series(mapping),
            needs_patterns=finish.lacks_patterns(source.whole, mapping),
            remark=source.remark if source.known_gray(recipe) is not None else "",
        )

    def _examine(self, layer: int, recipe: Recipe) -> Answer:
        return {"is_photo": spots.is_photo(self._layers[layer].mapping(recipe))}, b""

    def _spot(self, layer: int, recipe: Recipe, **where: int) -> Answer:
        source = self._layers[layer]
        return spots.at(source.whole, source.mapping(recipe), **where), b""

    def _lut(self, layer: int, recipe: Recipe) -> Answer:
        recipe.method.require_mapping(recipe.settings)
        mapping = self._layers[layer].mapping(recipe)
        assert mapping is not None
        return {}, cube.text(mapping.apply_to_pixels(cube.nodes(cube.DEFAULT_SIZE))).encode("ascii")

    def _prepare_drafts(self, layer: int) -> None:
        with progress.stage(0, 0):
            self._views[layer].prepare_drafts()

    def _compare(self, layer: int, box: list[int]) -> Answer:
        tiles = list(comparison.tiles(self._layers[layer].converter, (box[0], box[1])))
        described = [{"id": tile.id, "label": tile.label, "caption": tile.caption} for tile in tiles]
        return _frames([tile.rgb for tile in tiles], tiles=described)

    def _sheet(self, layer: int) -> Answer:
        return _frames([comparison.sheet(list(comparison.tiles(self._layers[layer].converter, comparison.SHEET_TILE)))])

    def _learn(self, layer: int, recipe: Recipe) -> None:
        self._learner = self._learner or runner.Learner(recipe.method, recipe.settings)
        self._learner.add(self._layers[layer].converter.picture)

    def _convert(self, layer: int, recipe: Recipe, consistent: bool, like: int | None) -> Answer:
        target, mapping = self._layers[layer], None
        if consistent and self._learner is not None:
            mapping = self._learned = self._learned or self._learner.mapping()
        elif like is not None:
            with progress.stage(0, 0):
                mapping = self._layers[like].mapping(recipe)
        target.result = target.converted(recipe, mapping) if mapping else target.gray(recipe)
        return {"is_translucent": target.is_translucent}, b""

    def _look(self, layer: int, recipe: Recipe) -> Answer:
        return {"look": self._layers[layer].converter.look(recipe.method, recipe.settings)}, b""

    def _differ(self, first: int, second: int) -> Answer:
        return {"differ": strokes.are_in(self._layers[first].pixels, self._layers[second].pixels)}, b""

    def _convert_file(self, source: str, target: str, recipe: Recipe, consistent: bool, quality: int | None) -> Answer:
        """Converts a picture file as the command does, if it is of kinds that the command reads and writes."""
        from ..jobs.job import Job
        from ..jobs.source import Source

        given = Source.at(Path(source))
        if not given.is_readable_picture or Path(target).suffix.lower() not in formats.IMAGE_FORMATS:
            return {"is_known": False}, b""
        self._job = self._job or Job(
            recipe.method, recipe.settings, Finish.of(recipe.settings, recipe.output == "color"), True, quality, None,
            learner=self._learner if consistent else None,
        )  # fmt: skip
        outcome = self._job.attempt(given, Path(target))
        return {"is_known": not (outcome.failure or "").startswith(LACKS_LIBRARY), **outcome._asdict()}, b""

    def _result(self, layer: int, top: int, rows: int, layout: Header, output: str, as_cover: bool) -> Answer:
        source, strip = self._layers[layer], slice(top, top + rows)
        if source.result is None:
            raise RuntimeError("a result was asked for before the conversion")
        values = Finish(in_color=output == "color").output(source.pixels[strip], source.result[strip])
        return {}, _bytes(source.exported(values, strip, Layout(**layout), as_cover))

    def _blend(self, dtype: str, count: int, data: bytes) -> Answer:
        before, after = np.frombuffer(memoryview(data)[:-count], dtype).reshape(2, count, -1)
        selection = np.frombuffer(data, np.uint8, offset=len(data) - count)
        blended = after.copy()
        np.copyto(blended, before, where=selection[:, None] == 0)
        soft = np.flatnonzero((selection > 0) & (selection < 255))
        start = np.nan_to_num(before[soft].astype(np.float64))
        mixed = start + selection[soft, None] / 255 * (after[soft] - start)
        blended[soft] = mixed if blended.dtype.kind == "f" else np.rint(mixed)
        return {}, _bytes(blended)


def _frames(pictures: list[Array], **fields: Any) -> Answer:
    height, width = pictures[0].shape[:2]
    return {"width": width, "height": height, **fields}, _bytes(np.stack(pictures))


def _bytes(array: Array) -> memoryview:
    return np.ascontiguousarray(array).reshape(-1).view(np.uint8).data
