"""`grisaille convert`: plans the work, and spreads it over the cores."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Generator
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

from .. import catalog
from ..core import cube
from ..disk import formats, paths
from ..disk.atomic_write import remove_abandoned
from ..finishing import Finish
from ..jobs import media
from ..jobs.failures import FAILURES
from ..jobs.job import Job, Outcome, Task
from ..jobs.source import Source
from ..numerics import progress
from ..numerics.bands import core_count
from . import console, flags, sources
from .shared_fit import learn

_FEWEST_FOR_PROCESSES = 4  # for fewer files, starting processes costs more than it saves
_PIXELS_AT_ONCE = 200e6


def run(options: argparse.Namespace) -> int:
    job, found = _job(options), sources.find(options.inputs, options)
    inputs = found.sources
    tasks = list(zip(inputs, sources.outputs(inputs, options.inputs, options.output, job.extension), strict=True))
    folders = {Path(os.path.realpath(target)).parent for _, target in tasks if target}
    try:
        return _convert(job, found, tasks, options)
    finally:  # what this run or an earlier one could not finish
        for folder in folders:
            remove_abandoned(folder)


def _convert(job: Job, found: sources.Found, tasks: list[Task], options: argparse.Namespace) -> int:
    inputs, status = found.sources, 0
    if options.skip_existing:
        tasks = [(source, target) for source, target in tasks if target is None or not target.exists()]
    existing, failures, written = len(inputs) - len(tasks), 0, []
    if tasks and options.consistent and job.lut is None and job.method.needs_shared_mapping(job.settings):
        # From every input, the skipped ones too, so that a resumed run gives the same grays.
        learner, readable, status = learn(inputs, job.method, job.settings)
        job, failures = replace(job, learner=learner), len(inputs) - len(readable)
        usable = set(readable)
        tasks = [task for task in tasks if task[0] in usable]
        existing = len(readable) - len(tasks)

    targets, had_results = dict(tasks), any(target and target.exists() for _, target in tasks)
    with console.ProgressBar("Converting", len(tasks)) as bar:
        processes = _process_count(tasks)
        if processes > 1:
            from .process_pool import in_processes

            outcomes = in_processes(job, tasks, processes)
        else:
            outcomes = _here(job, tasks, bar)
        with closing(outcomes):
            for done, (source, outcome) in enumerate(outcomes, 1):
                if outcome.failure:
                    failures, status = failures + 1, max(status, outcome.status)
                else:
                    written.append(source)
                lines = (
                    [outcome.failure]
                    if outcome.failure
                    else [*_renaming(source, targets[source], options), *outcome.notices]
                )
                for line in lines:
                    console.complain(f"{source}: {line}")
                bar.show(done)
    if written and options.output != sources.STANDARD:
        console.reassure(
            f"Wrote {targets[written[0]] if len(written) == 1 else f'{len(written)} files into {options.output}'}"
        )
    if found.is_search or existing:
        print(paths.summary(len(written), failures, found.others, existing, len(found.unreadable)), file=sys.stderr)
    if len(tasks) > 1 and had_results and not options.force:
        print("To convert only what has no result yet, add --skip-existing.", file=sys.stderr)
    return status


def _renaming(source: Source, target: Path | None, options: argparse.Namespace) -> list[str]:
    """Tells of a name or a format that the user has not chosen."""
    if target is None or target == Path(options.output) or target.name == source.name.name:
        return []
    if target.suffix[1:] == (options.format or "").lower().lstrip(".") and target.stem == source.name.stem:
        return []
    return [f"it is written as {target.name}"]


def _job(options: argparse.Namespace) -> Job:
    of_method = flags.given_parameters(options).keys() - {one.name for one in catalog.FOR_DEVICES}
    if options.lut and (options.method or options.preset or of_method):
        raise ValueError("--lut takes the place of a method: leave out --method and its parameters")
    if options.lut:
        cube.read(options.lut)  # a bad one is refused once, not for every file
    extension = options.format and options.format.lower().lstrip(".")
    known = [suffix[1:] for suffix in (*formats.WRITABLE_IMAGES, *formats.VIDEO_FORMATS, formats.PDF)]
    if extension and extension not in known:
        raise ValueError(f"--format must be one of {', '.join(known)}, not {options.format!r}")
    method, settings = flags.method_and_settings(options)
    return Job(
        method,
        settings,
        Finish.of(settings, options.color, options.black_text),
        options.force,
        options.quality,
        extension,
        options.lut,
        not options.strip,
    )


def _here(job: Job, tasks: list[Task], bar: console.ProgressBar) -> Generator[tuple[Source, Outcome], None, None]:
    for done, (source, target) in enumerate(tasks):
        with progress.listening(lambda fraction, done=done: bar.show(done + 0.99 * fraction)):  # type: ignore[misc]
            outcome = job.attempt(source, target)
        yield source, outcome


def _process_count(tasks: list[Task]) -> int:
    """One for each core, as far as memory allows."""
    if len(tasks) < _FEWEST_FOR_PROCESSES:
        return 1
    largest = 1
    for source, _ in tasks:
        with suppress(*FAILURES):
            largest = max(largest, media.Pictures(source).document.pixels)
    return max(1, min(core_count(), len(tasks), int(_PIXELS_AT_ONCE / largest), 60))  # Windows allows 61
