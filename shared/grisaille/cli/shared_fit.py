"""One mapping for a whole set of files."""

from __future__ import annotations

from ..catalog import Method
from ..catalog.parameters import Settings
from ..disk.causes import cause
from ..jobs import media
from ..jobs.failures import FAILURES
from ..jobs.source import Source
from ..methods.runner import Learner
from ..numerics import progress
from . import console


def learn(sources: list[Source], method: Method, settings: Settings) -> tuple[Learner, list[Source]]:
    """Also returns the sources that could be read. The others have been complained of."""
    learner, readable = Learner(method, settings), []
    with console.ProgressBar("Looking", len(sources)) as bar:
        for done, source in enumerate(sources):
            try:
                with progress.listening(lambda fraction, done=done: bar.show(done + fraction)):  # type: ignore[misc]
                    for picture in media.of(source).samples():
                        with progress.listening(lambda fraction: None):
                            learner.add(picture)
                readable.append(source)
            except FAILURES as error:
                console.complain(f"{source}: {cause(error, source)}")
            bar.show(done + 1)
    return learner, readable
