"""The public functions that do for one file what the commands do."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from .. import catalog
from ..catalog.parameters import Number
from ..disk import formats, paths
from ..disk.causes import cause
from ..disk.pages import page_ranges
from ..files.document import FileError
from ..finishing import Finish
from ..methods.runner import Learner
from . import check_report, media
from .check import check, check_legends
from .job import Job
from .source import Source

PathLike = str | os.PathLike[str]


def convert_file(
    source: PathLike,
    target: PathLike,
    method: str | None = None,
    *,
    color: bool = False,
    black_text: bool = False,
    consistent: bool = False,
    lut: PathLike | None = None,
    strip: bool = False,
    quality: int | None = None,
    force: bool = False,
    pages: str | Iterable[int] | None = None,
    password: str = "",
    max_megapixels: float = formats.MOST_MEGAPIXELS,
    **parameters: Any,
) -> list[str]:
    """Converts a picture, a PDF or a video as `grisaille convert` does, and returns the notices that it would print.

    The options are its flags, and the method's parameters or `preset`. A file that cannot be converted raises
    FileError or OSError, and a bad option ValueError or TypeError. Nothing is written then.
    """
    if lut is not None and (method or parameters.keys() - {one.name for one in catalog.FOR_DEVICES}):
        raise ValueError("lut takes the place of a method: leave out the method and its parameters")
    chosen = catalog.method_for(method, parameters.get("preset"))
    settings, given = chosen.settings(parameters), _source(source, pages, password, max_megapixels)
    paths.refuse_collisions([(given.path, Path(target))])
    quality = None if quality is None else int(Number("quality", "", "", 1, 1, 100, 0).check(quality))
    job = Job(
        chosen,
        settings,
        Finish.of(settings, color, black_text),
        force,
        quality,
        None,
        None if lut is None else Path(lut),
        not strip,
    )
    if consistent and lut is None and chosen.needs_shared_mapping(settings):
        learner = Learner(chosen, settings)
        for picture in media.of(given).samples():
            learner.add(picture)
        job = replace(job, learner=learner)
    try:
        return job.run(given, Path(target))
    except ImportError as error:
        raise FileError(cause(error)) from None


def check_file(
    source: PathLike,
    *,
    min_gap: float | None = None,
    legend: bool = False,
    pages: str | Iterable[int] | None = None,
    password: str = "",
    max_megapixels: float = formats.MOST_MEGAPIXELS,
) -> dict[str, Any]:
    """Returns what an ordinary gray print of a file loses, as `grisaille check --json` has it for that file."""
    given = _source(source, pages, password, max_megapixels)
    min_gap = None if min_gap is None else Number("min_gap", "", "", 0.5, 0.5, 50, 1).check(min_gap)
    found = {"file": str(given), **check_report.summary(check(given, min_gap).findings)}
    return {**found, "legend": check_report.of_legends(check_legends(given))[1]} if legend else found


def _source(path: PathLike, pages: str | Iterable[int] | None, password: str, max_megapixels: float) -> Source:
    ranges = () if pages is None else page_ranges(pages if isinstance(pages, str) else ",".join(map(str, pages)))
    return Source(Path(path), Path(Path(path).name), 1e6 * max_megapixels, None, ranges, password, may_ask=False)
