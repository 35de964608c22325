"""Converting one file."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..catalog import Method
from ..catalog.parameters import Settings
from ..core import cube
from ..core.mapping import Mapping
from ..finishing import Finish
from ..methods.runner import Learner
from ..numerics import progress
from ..numerics.picture import Picture
from . import media
from .converter import FrameConverter
from .failures import described
from .output import Output, require_free
from .source import Source

Task = tuple[Source, Path | None]


class Outcome(NamedTuple):
    failure: str | None = None
    notices: Sequence[str] = ()
    status: int = 0  # for the command to exit with


@dataclass(frozen=True, eq=False)
class Job:
    """What is the same for every file of one command. It can be sent to another process."""

    method: Method
    settings: Settings
    finish: Finish
    force: bool
    quality: int | None
    extension: str | None  # for standard output
    lut: Path | None = None
    keeps_metadata: bool = True
    learner: Learner | None = None  # has seen the whole set

    @cached_property
    def shared_mapping(self) -> Mapping | None:
        if self.lut is not None:
            return Mapping(cube.read(self.lut))
        return self.learner.mapping() if self.learner else None

    def attempt(self, source: Source, target: Path | None) -> Outcome:
        try:
            return Outcome(notices=self.run(source, target))
        except BrokenPipeError:
            raise
        except Exception as error:  # not even a fault of ours must cost the rest of a folder
            failure = described(error, source)
            return Outcome(failure.text, status=failure.status)

    def run(self, source: Source, target: Path | None) -> list[str]:
        """Converts one file. Returns what was dropped or changed on the way."""
        notices: list[str] = []
        require_free(target, self.force)
        medium, output = (
            media.of(source),
            Output(target, self.extension, self.quality, self.keeps_metadata, notices.append, self.force),
        )
        medium.require_room_in(output)
        medium.require_able_to(self.finish)
        if self.finish.black_text and not source.is_pdf:
            notices.append("--black-text is only for PDFs: --white-paper makes a picture's text readable")
        converter = FrameConverter(self.method, self.settings, self.finish, self.shared_mapping)
        share = 0.0
        if converter.mapping is None and medium.is_one_set(converter):
            share = medium.sampling_share
            with progress.stage(0, share):
                converter = replace(converter, mapping=self._own_mapping(medium))
        with progress.stage(share, 1):
            medium.rewrite(output, converter)
        return list(dict.fromkeys(notices))

    def _own_mapping(self, medium: media.Medium) -> Mapping | None:
        """None for a method that learns nothing, and looks at each pixel's surroundings."""
        learner = Learner(self.method, self.settings)
        if not self.method.needs_shared_mapping(self.settings):
            learner.add(Picture(np.zeros((1, 1, 3), np.uint8)))
            return learner.mapping() if self.method.has_mapping(self.settings) else None
        for picture in medium.samples():
            with progress.listening(lambda fraction: None):
                learner.add(picture)
        return learner.mapping()
