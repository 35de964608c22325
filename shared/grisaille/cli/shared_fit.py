"""One mapping for a whole set of files."""

from __future__ import annotations

from ..catalog import Method
from ..catalog.parameters import Settings
from ..jobs import media
from ..jobs.source import Source
from ..methods.runner import Learner
from ..numerics import progress
from . import console
from .reporting import report


def learn(sources: list[Source], method: Method, settings: Settings) -> tuple[Learner, list[Source], int]:
    """Returns the learner, the sources that could be read, and an exit status. The others have been complained of."""
    learner, readable, status = Learner(method, settings), [], 0
    with console.ProgressBar("Looking", len(sources)) as bar:
        for done, source in enumerate(sources):
            try:
                with progress.listening(lambda fraction, done=done: bar.show(done + fraction)):  # type: ignore[misc]
                    for picture in media.of(source).samples():
                        with progress.listening(lambda fraction: None):
                            learner.add(picture)
                readable.append(source)
            except Exception as error:
                status = max(status, report(error, source))
            bar.show(done + 1)
    return learner, readable, status
